import base64
import hmac
import re
import time
from unittest import mock

import pytest
from django.core.management import call_command
from django.test import Client
from django.urls import reverse
from django_otp.plugins.otp_static.models import StaticToken

from apps.accounts.models import Change, Token
from apps.people import second_factor
from tests.conftest import PASSWORD


def phone_code(key, step=0):
    """RFC 6238, written out apart from the library."""
    counter = int(time.time() // 30) + step
    digest = hmac.digest(base64.b32decode(key), counter.to_bytes(8, "big"), "sha1")
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start : start + 4], 'big') & 0x7FFFFFFF) % 10**6:06}"


def enrol(client):
    """Returns the phone's key and the recovery codes."""
    url = reverse("second-factor-add")
    key = re.search(r'id="key">(\w+)', client.get(url).text)[1]
    shown = client.post(url, {"password": PASSWORD, "code": phone_code(key)})
    return key, re.findall(r"<li>(\w{4}-\w{4}-\w{4})</li>", shown.text)


def sign_in(code, username="ecologist"):
    client = Client()
    answer = client.post("/login/?next=/account/", {"username": username, "password": PASSWORD})
    assert answer.url == reverse("login-code")
    assert client.get("/account/").status_code == 302  # the password alone opens nothing
    client.post(answer.url, {"code": code})
    return client.get("/account/").status_code == 200


@pytest.fixture
def no_waiting(settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = settings.OTP_STATIC_THROTTLE_FACTOR = 0


def test_a_code_of_the_phone_or_a_recovery_code_works_once(ecologist, client_of, no_waiting):
    key, codes = enrol(client_of(ecologist))
    assert len(set(codes)) == 10
    code = phone_code(key, step=1)
    assert [sign_in(typed) for typed in ("12345", f"{code[:3]} {code[3:]}", code)] == [False, True, False]
    assert [sign_in(typed) for typed in (codes[3].upper(), codes[3])] == [True, False]
    assert not StaticToken.objects.filter(token__in=[code.replace("-", "") for code in codes]).exists()


def test_guessing_makes_even_the_right_code_wait(ecologist, client_of, settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 600
    key, _ = enrol(client_of(ecologist))
    assert not sign_in(phone_code(key, step=9))
    assert not sign_in(phone_code(key, step=1))


def test_a_wrong_code_or_password_switches_nothing_on(ecologist, client_of):
    client, url = client_of(ecologist), reverse("second-factor-add")
    key = re.search(r'id="key">(\w+)', client.get(url).text)[1]
    assert "не подошёл" in client.post(url, {"password": PASSWORD, "code": phone_code(key, 9)}).text
    assert "Неверный пароль" in client.post(url, {"password": "wrong", "code": phone_code(key)}).text
    assert not second_factor.is_set_up(ecologist)


def test_a_requirement_reaches_open_sessions_and_not_tokens(administrator, ecologist, neighbour, client_of):
    here, elsewhere, secret = client_of(ecologist), client_of(ecologist), Token.issue(ecologist)
    url = reverse("sign-in-rule", args=[ecologist.memberships.get().enterprise_id])
    assert here.post(url, {"second_factor": "on"}).status_code in (403, 404)
    assert client_of(administrator).post(url, {"second_factor": "on"}).status_code == 302
    assert here.get("/").url == reverse("second-factor-add")
    assert client_of(neighbour).get("/").status_code == 200
    assert Client().get("/api/v1/sites/", headers={"Authorization": f"Token {secret}"}).status_code == 200
    enrol(here)
    assert here.get("/").status_code == 200
    assert elsewhere.get("/").url.startswith("/login/")
    here.post(reverse("second-factor-remove"), {"password": PASSWORD})
    assert here.get("/").url == reverse("second-factor-add")


def test_a_lost_phone_is_mended_by_the_administrator_or_the_console(administrator, ecologist, client_of):
    enrol(client_of(ecologist))
    call_command("resetlink", "ecologist")
    assert second_factor.is_set_up(ecologist)  # a new password is not enough
    call_command("resetlink", "ecologist", "--second-factor")
    assert not second_factor.is_set_up(ecologist)
    enrol(client_of(ecologist))
    client_of(administrator).post(reverse("membership-second-factor", args=[ecologist.memberships.get().pk]))
    assert not second_factor.is_set_up(ecologist)
    assert Change.objects.filter(note="отключены одноразовые коды").count() == 1


def test_an_idle_session_ends_and_a_busy_one_does_not(ecologist):
    client, began = Client(), time.time()
    client.post("/login/", {"username": "ecologist", "password": PASSWORD})

    def status_after(minutes):
        with mock.patch("apps.people.sessions.time") as clock:
            clock.time.return_value = began + 60 * minutes
            return client.get("/account/").status_code

    assert [status_after(minutes) for minutes in (25, 50, 75)] == [200, 200, 200]
    assert status_after(110) == 302
    assert "вы долго ничего не делали" in client.get("/login/").text


def test_dropping_the_activity_cookie_does_not_keep_a_session(ecologist):
    client = Client()
    client.post("/login/", {"username": "ecologist", "password": PASSWORD})
    del client.cookies["active_at"]
    with mock.patch("apps.people.sessions.time") as clock:
        clock.time.return_value = time.time() + 31 * 60
        assert client.get("/account/").status_code == 302
