"""Letters go to a real SMTP server on loopback, which asks for TLS and a login."""

import ssl
from contextlib import contextmanager

import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from django.core.cache import cache
from django.urls import reverse

from config.mail import mail_server
from tests.installation import free_port

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")
AUTHORITY = trustme.CA()


class Mailbox:
    def __init__(self):
        self.letters, self.refusing = [], False

    async def handle_DATA(self, server, session, envelope):
        if self.refusing:
            return "451 try later"
        self.letters.append(envelope.rcpt_tos)
        return "250 taken"


def check_login(server, session, envelope, mechanism, given):
    return AuthResult(success=(given.login, given.password) == (b"predel", b"p@ss"), handled=False)


@pytest.fixture
def serving(settings, monkeypatch, tmp_path, ecologist):
    cache.clear()
    ecologist.email = "ecologist@example.org"
    ecologist.save()
    AUTHORITY.cert_pem.write_to_path(tmp_path / "authority.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))

    @contextmanager
    def serve(scheme="smtp+tls", password="p%40ss", certified_name="127.0.0.1"):
        tls, port, mailbox = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH), free_port(), Mailbox()
        AUTHORITY.issue_cert(certified_name).configure_cert(tls)
        options = {"tls_context": tls, "require_starttls": True}
        if scheme == "smtps":
            options = {"ssl_context": tls, "auth_require_tls": False}
        server = Controller(
            mailbox, "127.0.0.1", port, authenticator=check_login, auth_required=True, **options
        )
        monkeypatch.setenv("PREDEL_SMTP_URL", f"{scheme}://predel:{password}@127.0.0.1:{port}")
        for name, value in mail_server().django_settings().items():
            setattr(settings, name, value)
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        server.start()
        try:
            yield mailbox
        finally:
            server.stop()

    return serve


def forget(client, who):
    return client.post(reverse("password-forgotten"), {"who": who}, follow=True).text


@pytest.mark.parametrize("scheme", ["smtp+tls", "smtps"])
def test_a_letter_arrives_through_tls_with_a_login(serving, client, scheme):
    with serving(scheme) as mailbox:
        forget(client, "ecologist")
    assert mailbox.letters == [["ecologist@example.org"]]


@pytest.mark.parametrize("fault", [{"password": "wrong"}, {"certified_name": "other.example.org"}])
def test_a_refusal_is_told_alike_for_any_name(serving, client, fault):
    with serving(**fault) as mailbox:
        assert all("Письмо не отправлено" in forget(client, who) for who in ("ecologist", "nobody"))
    assert mailbox.letters == []


def test_a_letter_that_was_refused_can_be_asked_for_again_at_once(serving, client):
    with serving() as mailbox:
        mailbox.refusing = True
        assert all("Запрос принят" in forget(client, who) for who in ("ecologist", "nobody"))
        mailbox.refusing = False
        forget(client, "ecologist")
        forget(client, "ecologist")
    assert len(mailbox.letters) == 1
