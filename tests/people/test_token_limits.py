import datetime
import re

from django.test import Client
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import Token
from tests.conftest import PASSWORD


def ask(method, secret, site):
    headers = {"Authorization": f"Token {secret}"}
    url = f"/api/v1/sites/{site.pk}/"
    return Client().generic(method, url, '{"name": "New"}', "application/json", headers=headers)


def test_a_read_only_token_changes_nothing(ecologist, site, client_of):
    typed = {"password": PASSWORD, "name": "Отчёты", "read_only": "on"}
    secret = re.search(
        r'value="(\w{64})" readonly', client_of(ecologist).post(reverse("account-token-add"), typed).text
    )[1]
    assert [ask(method, secret, site).status_code for method in ("GET", "PATCH", "DELETE")] == [200, 403, 403]
    assert ask("PATCH", Token.issue(ecologist), site).status_code == 200


def test_a_token_works_through_its_last_day(ecologist, site):
    today = timezone.localdate()
    assert ask("GET", Token.issue(ecologist, until=today), site).status_code == 200
    refusal = ask("GET", Token.issue(ecologist, until=today - datetime.timedelta(days=1)), site)
    assert refusal.status_code == 401
    assert "истёк" in refusal.json()["detail"]
