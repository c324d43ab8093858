import datetime
import json
import re

import pytest
from axes.models import AccessAttempt
from django.core.cache import cache
from django.core.management import call_command
from django.db.models import F
from django.test import Client
from django.urls import reverse

from apps.accounts.models import Change, Membership, Role, Token
from apps.people import resets
from tests.conftest import PASSWORD

NEW = "совсем другая фраза"
TWICE = {"new_password1": NEW, "new_password2": NEW}


def has_password(user, password):
    user.refresh_from_db()
    return user.check_password(password)


def sign_in(username, password, **options):
    return Client().post("/login/", {"username": username, "password": password}, **options)


def reset_link(client, user, enterprise):
    shown = client.post(
        reverse("membership-reset-link", args=[user.memberships.get(enterprise=enterprise).pk])
    )
    found = re.search(r"/password/[\w-]+/", shown.text)
    return found and found[0]


def test_five_wrong_passwords_lock_that_login_from_that_address_for_a_while(ecologist, regulator):
    assert [sign_in("ecologist", "wrong").status_code for _ in range(5)] == [200] * 4 + [429]
    assert "Слишком много попыток" in sign_in("ecologist", PASSWORD).text
    assert sign_in("regulator", PASSWORD).status_code == 302
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - datetime.timedelta(minutes=16))
    assert sign_in("ecologist", PASSWORD).status_code == 302


def test_the_login_does_not_lead_to_another_site(ecologist):
    assert sign_in("ecologist", PASSWORD, query_params={"next": "https://example.org/"}).url == "/"


def test_changing_the_password_ends_the_other_sessions(regulator, client_of):
    here, elsewhere = client_of(regulator), client_of(regulator)
    assert here.post(reverse("account-password"), {"password": PASSWORD, **TWICE}).status_code == 302
    assert has_password(regulator, NEW)
    assert (here.get("/").status_code, elsewhere.get("/").status_code) == (200, 302)


@pytest.mark.parametrize("route", ["account-password", "account-profile", "account-token-add"])
def test_an_open_session_gives_no_free_guesses_at_the_password(ecologist, client_of, route):
    client, typed = (
        client_of(ecologist),
        {"password": "wrong", "name": "n", "email": "a@example.org", **TWICE},
    )
    assert [client.post(reverse(route), typed).status_code for _ in range(5)] == [200] * 4 + [429]
    assert has_password(ecologist, PASSWORD)
    assert not ecologist.email
    assert not Token.objects.exists()
    assert NEW not in json.dumps(list(AccessAttempt.objects.values()), default=str, ensure_ascii=False)


def test_a_token_is_shown_once_and_revoked_only_by_its_owner(ecologist, neighbour, client_of):
    client = client_of(ecologist)
    shown = client.post(reverse("account-token-add"), {"name": "1С", "password": PASSWORD})
    secret, token = re.search(r'id="secret".*value="(\w+)"', shown.text)[1], Token.objects.get()
    assert token.digest == Token.digest_of(secret) != secret
    assert secret not in client.get(reverse("account")).text
    assert client_of(neighbour).post(reverse("account-token-revoke"), {"token": token.pk}).status_code == 404
    client.post(reverse("account-token-revoke"), {"token": token.pk})
    assert not Token.objects.exists()


def test_an_administrators_link_resets_once_and_is_logged(administrator, ecologist, enterprise, client_of):
    session = client_of(ecologist)
    Token.issue(ecologist)
    for _ in range(5):
        sign_in("ecologist", "forgotten")
    path = reset_link(client_of(administrator), ecologist, enterprise)
    assert (Change.objects.first().user, Change.objects.first().note) == (
        administrator,
        "выдана ссылка для смены пароля",
    )
    assert Client().post(path, TWICE).status_code == 302
    assert Client().get(path).status_code == 404
    assert session.get("/").status_code == 302
    assert not Token.objects.exists()
    assert sign_in("ecologist", NEW).status_code == 302


@pytest.mark.parametrize("revoked", [False, True])
def test_an_administrator_cannot_take_an_account_that_reaches_further(
    administrator, regulator, enterprise, neighbour, client_of, revoked
):
    client = client_of(administrator)
    earlier = reset_link(client, regulator, enterprise)
    other = neighbour.memberships.get().enterprise
    Membership.objects.create(enterprise=other, user=regulator, role=Role.REGULATOR, revoked=revoked)
    assert reset_link(client, regulator, enterprise) is None
    as_if_mailed = earlier.replace(f"-{administrator.pk}-", "-0-", 1)
    assert [Client().post(path, TWICE).status_code for path in (earlier, as_if_mailed)] == [404, 404]
    assert has_password(regulator, PASSWORD)


def test_a_mailed_link_tells_nothing_of_who_has_an_account(ecologist, settings, mailoutbox):
    cache.clear()
    settings.EMAIL_HOST = "mail.example.org"
    ecologist.email = "eco@example.org"
    ecologist.save()
    asked = ["ECO@example.org", "ecologist", "nobody"]
    answers = [Client().post("/password/", {"who": who}, follow=True) for who in asked]
    assert len({str(next(iter(answer.context["messages"]))) for answer in answers}) == 1
    (letter,) = mailoutbox  # the second request came too soon
    Client().post(re.search(r"http://\S+", letter.body)[0], TWICE)
    assert has_password(ecologist, NEW)


def test_with_no_mail_the_console_gives_a_link_that_expires(administrator, client, settings):
    assert "predel resetlink" in client.get("/password/").text
    secret = call_command("resetlink", "administrator").split("/")[-2]
    assert resets.holder_of(secret) == administrator
    settings.PASSWORD_RESET_TIMEOUT = -1
    assert resets.holder_of(secret) is None


@pytest.mark.parametrize("secret", ["x", "1-0-", "1-0-zz-zz", "9" * 30 + "-0-a-b", "1-0-" + "z" * 40 + "-a"])
def test_a_garbled_link_is_not_found(administrator, client, secret):
    assert client.get(f"/password/{secret}/").status_code == 404
