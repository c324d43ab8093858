import os
import subprocess
import sys

import pytest
from django.test import Client

from apps.common.errors import InputError
from config.mail import mail_server
from tests.conftest import PASSWORD, ROOT

pytestmark = pytest.mark.slow
BEHIND_A_PROXY = """
import django
django.setup()
from django.core.management import call_command
from django.test import Client
call_command("check", deploy=True, fail_level="WARNING")
client = Client(headers={"Host": "predel.example.org"})
print(client.get("/password/")["Location"])
page = client.get("/password/", headers={"X-Forwarded-Proto": "https"})
print(page["Strict-Transport-Security"], page.cookies)
"""


def test_with_an_https_address_the_deploy_check_is_clean(tmp_path):
    given = {
        "PREDEL_URL": "https://predel.example.org",
        "PREDEL_DATA_DIR": str(tmp_path),
        "DJANGO_SETTINGS_MODULE": "config.settings",
    }
    command = [sys.executable, "-c", BEHIND_A_PROXY]
    done = subprocess.run(command, env={**os.environ, **given}, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    expected = ["no issues (0 silenced)", "https://predel.example.org/password/", "max-age=31536000"]
    for part in (*expected, "__Host-csrftoken", "HttpOnly", "Secure"):
        assert part in done.stdout


def test_pages_allow_no_inline_script_framing_sniffing_or_caching(ecologist, client_of):
    page = client_of(ecologist).get("/")
    policy = page["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy
    assert (page["X-Content-Type-Options"], page["Referrer-Policy"]) == ("nosniff", "same-origin")
    assert "no-store" in page["Cache-Control"]


def test_a_form_from_another_site_is_refused(ecologist, client_of):
    typed = {"username": "ecologist", "password": PASSWORD, "last_name": "Чужая"}
    assert Client(enforce_csrf_checks=True).post("/login/", typed).status_code == 403
    assert client_of(ecologist, enforce_csrf_checks=True).post("/account/profile/", typed).status_code == 403


def test_the_mail_address_is_read_or_refused_without_quoting_it(monkeypatch):
    monkeypatch.setenv("PREDEL_SMTP_URL", "smtp+tls://a%40b:p%2Fw@mail.example.org")
    assert mail_server() == ("smtp+tls", "mail.example.org", 587, "a@b", "p/w")
    monkeypatch.setenv("PREDEL_SMTP_URL", "smtp://a:hidden@mail.example.org:port")
    with pytest.raises(InputError, match=r"PREDEL_SMTP_URL(?!.*hidden)"):
        mail_server()
