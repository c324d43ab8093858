from apps.accounts import writes
from apps.accounts.models import Enterprise
from apps.inventory.snapshots import take_snapshot
from apps.reference import catalogue
from apps.reference.models import OwnGroup, OwnSubstance
from apps.reference.services import OWN_FIELDS, substances_of


def test_every_built_in_value_has_an_origin():
    for substance in catalogue.substances().values():
        assert set(substance.limits) <= set(substance.origins)
    nitrogen_dioxide = catalogue.substances()["0301"]
    assert nitrogen_dioxide.limits == {"one_time_mg_m3": 0.2, "daily_mg_m3": 0.1, "annual_mg_m3": 0.04}
    assert catalogue.groups()["6204"].origin.mark == "не сверено"


def test_an_override_marks_only_what_it_changes_and_stays_in_its_enterprise(boiler, site, ecologist):
    values = {name: getattr(catalogue.substances()["0301"], name) for name in OWN_FIELDS}
    own = OwnSubstance(enterprise=site.enterprise, code="0301", origin="Письмо", **values)
    own.one_time_mg_m3 = 0.085
    writes.save(ecologist, own)
    used = take_snapshot(site).substance["0301"]
    assert used.one_time_mg_m3 == 0.085
    assert [name for name, origin in used.origins.items() if origin.kind == "enterprise"] == [
        "one_time_mg_m3"
    ]
    assert substances_of(Enterprise.objects.create(name="Другое"))["0301"].one_time_mg_m3 == 0.2


def test_a_group_can_be_switched_off(boiler, site, ecologist):
    assert [group.code for group in take_snapshot(site).groups] == ["6204"]
    off = OwnGroup(enterprise=site.enterprise, code="6204", members=[301, 330], active=False, origin="Письмо")
    writes.save(ecologist, off)
    assert take_snapshot(site).groups == []


def test_the_directory_is_searched_and_downloaded(enterprise, ecologist, client_of):
    client, url = client_of(ecologist), f"/enterprises/{enterprise.pk}/substances/"
    text = client.get(url, {"q": "МЕТАНОЛ"}).text
    assert "1052" in text
    assert ">0337<" not in text
    assert "0301" in client.get(url, {"download": "substances.csv"}).content.decode("utf-8-sig")
