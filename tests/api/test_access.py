import pytest

from apps.accounts.models import Membership, Role, Token
from apps.inventory.models import Source, Workshop
from apps.reporting.models import Period
from tests.conftest import example_inputs


def test_only_a_live_token_opens_the_api(ecologist, client, client_of):
    secret = Token.issue(ecologist)

    def status(header):
        return client.get("/api/v1/sites/", headers={"Authorization": header}).status_code

    assert status(f"Token {secret}") == 200
    assert Token.objects.get().used_at
    wrong = [
        "",
        "Token",
        secret,
        f"Bearer {secret}",
        f"Token {Token.digest_of(secret)}",
        "Token é",
        "Token a b",
    ]
    assert {status(header) for header in wrong} == {401}
    assert client_of(ecologist).get("/api/v1/sites/").status_code == 401
    Token.objects.all().delete()
    assert status(f"Token {secret}") == 401


def test_users_and_wrong_tokens_are_throttled_apart(api, api_of, neighbour, client, settings):
    settings.API_REQUESTS_A_MINUTE = settings.API_STRANGERS_A_MINUTE = 2
    guesses = [client.get("/api/v1/sites/", headers={"Authorization": f"Token {n}"}) for n in range(3)]
    assert [answer.status_code for answer in guesses] == [401, 401, 429]
    calls = [api.get("/api/v1/sites/") for _ in range(3)]
    assert [answer.status_code for answer in calls] == [200, 200, 429]
    assert 0 < int(calls[-1]["Retry-After"]) <= 60
    assert api_of(neighbour).rows("sites/") == []


def test_a_neighbours_rows_look_like_missing_ones(api_of, neighbour, boiler):
    api, source = api_of(neighbour), boiler.source
    for method in ("get", "patch", "delete"):
        api.ask(method, f"sources/{source.pk}/", {}, 404)
    assert api.rows("sources/", site=source.site_id) == api.rows("changes/") == []
    taken, missing = (
        api.faults("post", "sources/", {"site": pk, "number": "1"}) for pk in (source.site_id, 999)
    )
    assert taken == missing == {"site": "такой записи нет"}
    asked = {"inputs": example_inputs("gas-boiler")["inputs"], "site": source.site_id}
    assert "site" in api.faults("post", f"methods/{boiler.method}/calculate/", asked)


def test_a_link_stays_within_its_site_and_a_row_with_its_owner(api, source, enterprise):
    climate = {"coefficient_a": 200, "summer_temperature_c": 25, "max_wind_m_s": 9}
    other = api.add("sites/", enterprise=enterprise.pk, name="Вторая", **climate)["id"]
    workshop = Workshop.objects.create(site_id=other, number="1", name="Цех")
    assert "workshop" in api.faults("patch", f"sources/{source.pk}/", {"workshop": workshop.pk})
    assert "site" in api.faults("patch", f"sources/{source.pk}/", {"site": other})


@pytest.mark.parametrize("works_elsewhere", [False, True])
def test_a_regulator_sees_no_draft_and_writes_nothing(api_of, regulator, neighbour, boiler, works_elsewhere):
    site = boiler.source.site
    if works_elsewhere:
        elsewhere = neighbour.memberships.get().enterprise
        Membership.objects.create(enterprise=elsewhere, user=regulator, role=Role.ADMINISTRATOR)
    api = api_of(regulator)
    assert api.rows("sites/") == []
    Period.objects.create(site=site, year=2026, quarter=1, closed=True)
    name_only = {"id": site.pk, "enterprise": site.enterprise_id, "name": "Площадка"}
    assert api.rows("sites/") == [api.read(f"sites/{site.pk}/")] == [name_only]
    assert "category" in api.faults("get", "sites/", {"category": "II"})
    assert api.rows("sources/") == api.rows("equipment/") == api.rows("changes/") == []
    api.ask("get", f"sites/{site.pk}/history/", status=404)
    api.ask("patch", f"sites/{site.pk}/", {"name": "Моя"}, 403)
    api.ask("post", f"sites/{site.pk}/run/", status=403)
    api.ask("post", "sources/", {"site": site.pk, "number": "0001"}, 403)
    api.ask("post", f"methods/{boiler.method}/calculate/", {"inputs": {}, "site": site.pk}, 403)
    assert Source.objects.count() == 1
    regulator.memberships.update(revoked=True)
    assert api.rows("sites/") == []


def test_people_are_an_administrators_matter(api, api_of, administrator, ecologist, enterprise, client):
    boss, member = api_of(administrator), ecologist.memberships.get().pk
    invited = boss.add("invitations/", enterprise=enterprise.pk, name="Надзор", role="regulator")
    assert client.get(invited["link"]).status_code == 200
    assert boss.read(f"invitations/{invited['id']}/")["link"] is None
    assert "digest" not in str(boss.rows("changes/")) + str(invited)
    assert api.rows("members/") == api.rows("invitations/") == api.rows("changes/") == []
    api.ask("post", "invitations/", {"enterprise": enterprise.pk, "name": "Я", "role": "administrator"}, 403)
    api.ask("post", "enterprises/", {"name": "Моё"}, 403)
    api.ask("patch", f"enterprises/{enterprise.pk}/", {"name": "Моё"}, 403)
    assert "user" in boss.faults("patch", f"members/{member}/", {"user": administrator.pk})
    assert "revoked" in boss.faults(
        "patch", f"members/{administrator.memberships.get().pk}/", {"revoked": True}
    )
    boss.ask("patch", f"members/{member}/", {"revoked": True})
    assert api.read("users/me/")["access"] == []
    second = boss.add("enterprises/", name="Второе")["id"]
    assert {"enterprise": second, "role": "administrator"} in boss.read("users/me/")["access"]
