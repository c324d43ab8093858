"""One action, one result; and what the server tells a form whose session or row is gone."""

import datetime
import re
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from django.db import OperationalError, connection, connections
from django.urls import reverse
from django.utils import timezone

from apps.accounts import writes
from apps.accounts.models import Token
from apps.inventory.models import Source, Workshop
from apps.people.models import Invitation, SignInRule
from apps.web import once
from apps.web.models import Receipt
from tests.conftest import PASSWORD, ROOT
from tests.web.forms import fields_of
from tests.web.routes import Visitor, addresses

POSTING_FORM = re.compile(r'<form\b[^>]*method="post".*?</form>', re.DOTALL)


@pytest.fixture
def shop_form(site, ecologist, client_of):
    """A client, the address of a new workshop's form, and the form as filled in."""
    client, url = client_of(ecologist), reverse("workshop-add", args=[site.pk])
    return client, url, {**fields_of(client.get(url)), "number": "1", "name": "Цех"}


def test_every_posting_form_has_the_tag_that_gives_a_key():
    forms = {
        (path.name, form)
        for path in (ROOT / "templates").rglob("*.html")
        for form in POSTING_FORM.findall(path.read_text(encoding="utf-8"))
    }
    assert len(forms) > 40
    assert not [name for name, form in forms if "{% csrf_token %}" not in form]


@pytest.mark.slow
def test_no_route_writes_again_for_a_repeated_key(issued_site):
    visitor, wrote, faults = Visitor(issued_site.administrator), set(), []
    routes = {re.sub(r"/\d+/", "/N/", one.url): one for one in addresses(issued_site.enterprise)}
    for route, address in routes.items():
        if address.is_api or route == "/logout/":
            continue
        # Only a page that adds or edits is read for its fields: the rest take a bare press of a button.
        body = visitor.body_for(address) if re.search("/(add|edit)/", route) else {}
        body = {**body, "name": "Новое имя", "number": "77", "once_key": "abc"}
        with visitor.asking("POST", address.url, body) as first:
            if first.written:
                wrote.add(route)
                with visitor.asking("POST", address.url, body) as second:
                    if second.written or second.get("Location") != first.get("Location"):
                        faults.append(f"{route}: {second.status_code} {second.written}")
    assert not faults
    assert {"/sources/N/duplicate/", "/sites/N/workshops/add/", "/equipment/N/delete/"} <= wrote
    assert len(wrote) > 25


def test_a_repeat_leads_to_the_same_result_and_says_so(shop_form):
    client, url, fields = shop_form
    first, second = client.post(url, fields), client.post(url, fields, follow=True)
    assert second.redirect_chain == [(first.url, 302)]
    assert "второй раз не выполнялся" in second.text
    assert Workshop.objects.count() == 1


def test_without_a_key_each_post_acts(source, ecologist, client_of):
    client = client_of(ecologist)
    for _ in range(2):
        client.post(reverse("source-duplicate", args=[source.pk]))
    assert (Source.objects.count(), Receipt.objects.count()) == (3, 0)


def test_a_key_is_each_users_own(source, ecologist, administrator, client_of):
    for user in (ecologist, administrator):
        client_of(user).post(reverse("source-duplicate", args=[source.pk]), {"once_key": "abc"})
    assert Source.objects.count() == 3


def test_a_refusal_gives_the_key_back_and_other_values_after_a_save_are_refused(shop_form):
    client, url, fields = shop_form
    fields["once_strict"] = "1"
    refused = client.post(url, {**fields, "name": ""})
    assert (refused.status_code, f"saved_{fields['once_key']}" in refused.cookies) == (200, False)
    assert f"saved_{fields['once_key']}" in client.post(url, fields).cookies
    edited = client.post(url, {**fields, "number": "2"})
    assert (edited.status_code, "с прежними значениями" in edited.text) == (422, True)
    assert [shop.number for shop in Workshop.objects.all()] == ["1"]


def test_a_page_with_no_script_may_be_edited_and_sent_again(shop_form):
    client, url, fields = shop_form
    for number in "121":
        client.post(url, {**fields, "number": number})
    assert Workshop.objects.count() == 2


@pytest.mark.parametrize("model", [Token, Invitation])
def test_reloading_a_secret_makes_no_second_one_and_the_database_never_holds_it(
    model, administrator, enterprise, client_of
):
    client = client_of(administrator)
    url = reverse("account-token-add") if model is Token else reverse("invitation-add", args=[enterprise.pk])
    fields = {**fields_of(client.get(url)), "name": "Проба", "password": PASSWORD}
    secret = re.search(r'id="secret"[^>]*value="([^"]+)"', client.post(url, fields).text)[1]
    again = client.post(url, fields)
    assert "уже выполнено" in again.text
    assert secret not in again.text
    assert (model.objects.count(), Receipt.objects.get().body) == (1, None)


def test_a_wrong_password_does_not_spend_the_key(ecologist, client_of):
    client = client_of(ecologist)
    client.post(reverse("account-token-add"), {"name": "Проба", "password": "wrong", "once_key": "abc"})
    assert (Token.objects.count(), Receipt.objects.count()) == (0, 0)


def test_an_interrupted_request_is_not_run_again(shop_form, monkeypatch):
    client, url, fields = shop_form
    client.post(url, fields)
    Receipt.objects.update(status=None)
    monkeypatch.setattr(once, "WAIT_SECONDS", 0)
    answer = client.post(url, fields)
    assert (answer.status_code, "была прервана" in answer.text) == (409, True)


def test_old_receipts_are_forgotten(shop_form):
    client, url, fields = shop_form
    Receipt.objects.create(digest="old", created_at=timezone.now() - datetime.timedelta(days=8))
    client.post(url, fields)
    assert Receipt.objects.get().digest != "old"


@pytest.mark.parametrize("table", ["web_receipt", "inventory_workshop"])
def test_a_busy_database_leaves_the_key_for_the_next_try(shop_form, table):
    client, url, fields = shop_form

    def locked(execute, sql, *rest):
        if sql.startswith(f'INSERT INTO "{table}"'):
            raise OperationalError("database is locked")
        return execute(sql, *rest)

    with connection.execute_wrapper(locked):
        assert client.post(url, fields).status_code == 503
    assert client.post(url, fields).status_code == 302
    assert Workshop.objects.count() == 1


@pytest.mark.database
def test_two_simultaneous_requests_make_one_row(
    transactional_db, source, ecologist, client_of, monkeypatch, tmp_path
):
    """Both find the key free before either takes it."""
    both, claim = threading.Barrier(2), once.KeyedRequest._claim
    monkeypatch.setattr(once.KeyedRequest, "_claim", lambda self: [both.wait(30), claim(self)][1])
    clients, database = [client_of(ecologist), client_of(ecologist)], dict(connection.settings_dict)
    if connection.vendor == "sqlite":  # in memory it locks otherwise than in a file
        database["NAME"] = str(tmp_path / "copy.sqlite3")
        with closing(sqlite3.connect(database["NAME"])) as copy:
            connection.connection.backup(copy)

    def press(client):
        connections["default"] = type(connections["default"])(database)
        with closing(connections["default"]):
            answer = client.post(reverse("source-duplicate", args=[source.pk]), {"once_key": "abc"})
            return answer.url, Source.objects.count()

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(press, clients)
    assert first == second
    assert first[1] == 2


def test_signing_in_again_leads_back_to_the_page_of_the_form(source, client):
    url, page = reverse("source-duplicate", args=[source.pk]), source.get_absolute_url()
    for referer, back in [(f"http://testserver{page}", page), ("http://elsewhere.example/", url)]:
        assert (
            client.post(url, {"once_key": "abc"}, headers={"Referer": referer}).url == f"/login/?next={back}"
        )


def test_a_page_can_check_its_session_even_while_a_second_factor_is_being_set_up(
    ecologist, enterprise, client, client_of
):
    assert client.get(reverse("session")).url.startswith("/login/")
    SignInRule.objects.create(enterprise=enterprise, second_factor=True)
    assert client_of(ecologist).get(reverse("session")).json()["user"] == ecologist.pk


def test_saving_what_a_colleague_deleted_says_who_and_offers_it_back(
    boiler, ecologist, administrator, regulator, neighbour, client_of
):
    urls = [reverse("source-edit", args=[boiler.source_id]), reverse("equipment-edit", args=[boiler.pk])]
    deletion = writes.delete(administrator, boiler.source)
    for url in urls:
        answer = client_of(ecologist).post(url, {"name": "Новое имя"})
        assert answer.status_code == 404
        assert "удалил пользователь administrator" in answer.text
        assert reverse("change-restore", args=[deletion.pk]) in answer.text
        for outsider in (regulator, neighbour):
            answer = client_of(outsider).post(url)
            assert (answer.status_code, "Труба" in answer.text) == (404, False)
