import datetime
import json
import re

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from apps.accounts import writes
from apps.accounts.gate import role_in
from apps.accounts.models import Change, Enterprise, Role, User
from apps.common.errors import InputError
from apps.people import invitations
from apps.people.models import Invitation
from apps.people.setup import set_up, setup_path
from tests.conftest import member
from tests.web.forms import fields_of, submit

pytestmark = pytest.mark.slow
NEWCOMER = {"username": "ivanova", "password1": "три слова подряд", "password2": "три слова подряд"}
TODAY = timezone.localdate()


def link(administrator, enterprise, **fields):
    return invitations.invite(administrator, Invitation(enterprise=enterprise, name="Иванова", **fields))


def test_the_first_administrator_needs_the_printed_link_and_it_works_once(db, client):
    path = setup_path()
    assert client.post("/setup/guess/", {**NEWCOMER, "name": "Чужое"}).status_code == 404
    assert path not in client.get("/", follow=True).text
    assert client.post(path, {**NEWCOMER, "name": "ООО «Первое»"}, follow=True).status_code == 200
    assert role_in(User.objects.get(), Enterprise.objects.get(name="ООО «Первое»")) == Role.ADMINISTRATOR
    assert setup_path() is None
    assert Client().post(path, {**NEWCOMER, "username": "second", "name": "Второе"}).status_code == 404
    with pytest.raises(InputError):
        set_up(User(username="late"), Enterprise(name="Опоздавшее"))


def test_the_setup_link_differs_between_installations(db, settings):
    first = setup_path()
    settings.SECRET_KEY = "another installation"
    assert setup_path() != first


@pytest.mark.parametrize("weak", ["короткий", "123456789012345", "qwertyuiop123", "ivanova-ivanova"])
def test_a_weak_password_is_refused_and_the_rest_stays_typed(db, client, weak):
    typed = {"username": "ivanova-ivanov", "name": "ООО «Первое»", "password1": weak, "password2": weak}
    assert fields_of(client.post(setup_path(), typed))["name"] == "ООО «Первое»"
    assert not User.objects.exists()


def test_a_new_user_joins_by_a_link_that_works_once(administrator, enterprise, client_of, client):
    shown = submit(client_of(administrator), reverse("invitation-add", args=[enterprise.pk]), {"name": "И."})
    address = re.search(r"http://testserver/join/(\w+)/", shown.text)
    stored = json.dumps([*Invitation.objects.values(), *Change.objects.values()], default=str)
    assert address[1] not in stored
    assert client.get(address[0]).status_code == 200
    assert "ООО «Проба»" in client.post(address[0], NEWCOMER, follow=True).text
    assert role_in(User.objects.get(username="ivanova"), enterprise) == Role.ECOLOGIST
    assert Client().post(address[0], {**NEWCOMER, "username": "second"}).status_code == 404
    assert "ivanova" in Change.objects.first().note


def test_the_link_is_mailed_where_there_is_a_server(
    administrator, enterprise, client_of, settings, mailoutbox
):
    settings.EMAIL_HOST, settings.PUBLIC_URL = "mail.example.org", "https://predel.example.org"
    typed = {"name": "Иванова", "email": "ivanova@example.org"}
    shown = submit(client_of(administrator), reverse("invitation-add", args=[enterprise.pk]), typed)
    (letter,) = mailoutbox
    assert letter.to == ["ivanova@example.org"]
    assert re.search(r"https://predel.example.org/join/\w+/", letter.body)[0] in shown.text


def test_a_failed_letter_still_gives_the_link(administrator, enterprise, client_of, settings, monkeypatch):
    def refuse(*args):
        raise ConnectionRefusedError

    settings.EMAIL_HOST = "mail.example.org"
    monkeypatch.setattr("apps.people.letters.send_mail", refuse)
    typed = {"name": "Иванова", "email": "ivanova@example.org"}
    shown = submit(client_of(administrator), reverse("invitation-add", args=[enterprise.pk]), typed)
    assert "отправить не удалось" in shown.text
    assert "/join/" in shown.text


def test_a_regulator_holds_many_enterprises_each_until_its_date(administrator, enterprise, client_of):
    other = Enterprise.objects.create(name="Другое")
    inspector = member("inspector", other, Role.REGULATOR)
    client = client_of(inspector)
    client.post(link(administrator, enterprise, role=Role.REGULATOR, until=TODAY))
    assert role_in(inspector, enterprise) == role_in(inspector, other) == Role.REGULATOR
    access = enterprise.memberships.get(user=inspector)
    submit(client_of(administrator), access.get_absolute_url(), {"until": TODAY - datetime.timedelta(1)})
    assert client.get(enterprise.get_absolute_url()).status_code == 404
    assert role_in(inspector, other) == Role.REGULATOR


def test_a_link_lapses_with_time_withdrawal_or_its_authors_role(administrator, enterprise, client_of, client):
    old = link(administrator, enterprise, created_at=timezone.now() - datetime.timedelta(days=7, minutes=1))
    withdrawn = link(administrator, enterprise)
    client_of(administrator).post(Invitation.objects.first().get_absolute_url())
    leaver = member("leaver", enterprise, Role.ADMINISTRATOR)
    kept = link(leaver, enterprise, role=Role.ADMINISTRATOR)
    submit(client_of(administrator), leaver.memberships.get().get_absolute_url(), {"revoked": "on"})
    assert [client.post(path, NEWCOMER).status_code for path in (old, withdrawn, kept)] == [404] * 3
    assert not User.objects.filter(username="ivanova").exists()


def test_a_link_changes_no_present_role_and_undoes_no_later_revocation(
    administrator, ecologist, enterprise, client_of
):
    earlier = link(administrator, enterprise, role=Role.ADMINISTRATOR)
    assert "уже есть доступ" in client_of(ecologist).post(earlier).text
    submit(client_of(administrator), ecologist.memberships.get().get_absolute_url(), {"revoked": "on"})
    client_of(ecologist).post(earlier)
    assert role_in(ecologist, enterprise) is None
    client_of(ecologist).post(link(administrator, enterprise))
    assert role_in(ecologist, enterprise) == Role.ECOLOGIST


@pytest.mark.parametrize("change", [{"role": "ecologist"}, {"revoked": "on"}, {"until": "2100-01-01"}])
def test_the_last_administrator_stays(administrator, enterprise, client_of, change):
    client, own = client_of(administrator), administrator.memberships.get()
    assert "последний бессрочный администратор" in submit(client, own.get_absolute_url(), change).text
    with pytest.raises(InputError):
        writes.delete(administrator, own)
    member("deputy", enterprise, Role.ADMINISTRATOR)
    saved = submit(client, own.get_absolute_url(), change)
    assert client.get(saved.url).status_code == 200
    assert not administrator.memberships.get().keeps_enterprise


def test_only_an_administrator_manages_people_and_enterprises(
    administrator, ecologist, enterprise, client_of
):
    pages = [
        reverse(name, args=[enterprise.pk])
        for name in ("membership-list", "invitation-add", "enterprise-edit")
    ]
    for path in (*pages, reverse("enterprise-add")):
        assert client_of(ecologist).post(path, {"name": "Моё", "role": "administrator"}).status_code == 403
        assert client_of(administrator).get(path).status_code == 200
    own = ecologist.memberships.get().get_absolute_url()
    assert client_of(ecologist).post(own, {"role": "administrator"}).status_code == 404


def test_a_further_enterprise_and_a_clash_on_its_details(administrator, client_of):
    client = client_of(administrator)
    assert "10 или 12 цифр" in client.post(reverse("enterprise-add"), {"name": "Второе", "inn": "1"}).text
    client.post(reverse("enterprise-add"), {"name": "Второе"})
    path = reverse("enterprise-edit", args=[Enterprise.objects.get(name="Второе").pk])
    stale = fields_of(client.get(path))
    submit(client, path, {"okpo": "111"})
    clash = client.post(path, {**stale, "ogrn": "222"})
    assert (clash.status_code, fields_of(clash)["okpo"], fields_of(clash)["ogrn"]) == (409, "111", "222")


def test_the_member_list_takes_the_same_queries_for_many(
    administrator, enterprise, client_of, django_assert_max_num_queries
):
    for number in range(20):
        member(f"user{number}", enterprise, Role.ECOLOGIST)
        link(administrator, enterprise)
    client = client_of(administrator)
    with django_assert_max_num_queries(8):
        assert "user19" in client.get(reverse("membership-list", args=[enterprise.pk])).text
