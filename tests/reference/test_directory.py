import re

import pytest

from apps.accounts import writes
from apps.accounts.models import Enterprise
from apps.inventory.snapshots import take_snapshot
from apps.reference import catalogue, names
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
    before = {group.code for group in take_snapshot(site).groups}
    assert "6204" in before
    off = OwnGroup(enterprise=site.enterprise, code="6204", members=[301, 330], active=False, origin="Письмо")
    writes.save(ecologist, off)
    assert {group.code for group in take_snapshot(site).groups} == before - {"6204"}


def test_the_directory_is_searched_and_downloaded(enterprise, ecologist, client_of):
    client, url = client_of(ecologist), f"/enterprises/{enterprise.pk}/substances/"
    text = client.get(url, {"q": "МЕТАНОЛ"}).text
    assert "1052" in text
    assert ">0337<" not in text
    assert "0301" in client.get(url, {"download": "substances.csv"}).content.decode("utf-8-sig")


def test_the_older_list_fills_gaps_and_overwrites_nothing():
    known = catalogue.substances()
    assert sum(bool(substance.limits) for substance in known.values()) == 2334
    assert sum(bool(substance.superseded_limits) for substance in known.values()) == 2334 - 87
    # The older list has 0.00005 and class 3 for the odorant, and a daily limit for NO that is now annual.
    assert (known["1716"].limits, known["1716"].hazard_class) == ({"one_time_mg_m3": 0.012}, 4)
    assert "daily_mg_m3" not in known["0304"].limits
    wood_dust = known["2936"]
    assert (wood_dust.limits, wood_dust.state) == ({"guide_mg_m3": 0.5}, "solid")
    assert wood_dust.marks == ["по перечню до 2021 г."]
    assert known["0602"].origins["annual_mg_m3"].kind == "disputed"


def test_every_built_in_substance_can_be_saved_as_an_own_one(enterprise):
    for substance in catalogue.substances().values():
        values = {name: getattr(substance, name) for name in OWN_FIELDS} | {"state": substance.state or "gas"}
        OwnSubstance(code=substance.code, origin="Письмо", **values).clean_fields(exclude=["enterprise"])


def test_saving_an_older_limit_with_a_document_confirms_it(enterprise, ecologist):
    values = {name: getattr(catalogue.substances()["0101"], name) for name in OWN_FIELDS}
    assert catalogue.substances()["0101"].superseded_limits == ["daily_mg_m3"]
    writes.save(
        ecologist, OwnSubstance(enterprise=enterprise, code="0101", origin="СанПиН, табл. 1.1", **values)
    )
    confirmed = substances_of(enterprise)["0101"]
    assert confirmed.superseded_limits == []
    assert confirmed.origins["daily_mg_m3"].text == "СанПиН, табл. 1.1"


def test_every_member_of_a_group_has_a_limit():
    assert len(catalogue.groups()) == 53
    for group in catalogue.groups().values():
        assert all(catalogue.substances()[code].limits for code in group.members), group.code


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("сажа", "0328"),
        ("сернистый ангидрид", "0330"),
        ("Ангидрид сернистый", "0330"),
        ("метиловый спирт", "1052"),
        ("СЕРОВОДОРОД", "0333"),
        ("угарный газ", "0337"),
        ("древесная пыль", "2936"),
        ("0150", "0150"),
    ],
)
def test_a_common_name_finds_its_substance_first(query, code, enterprise, ecologist, client_of):
    assert names.search(catalogue.substances().values(), query)[0].code == code
    client, url = client_of(ecologist), f"/enterprises/{enterprise.pk}"
    assert f">{code}<" in client.get(f"{url}/substances/", {"q": query}).text
    # A browser filters its suggestions by the typed text as a whole.
    option = re.search(f'value="{code}">[^<]*', client.get(f"{url}/substance-suggestions/").text)[0]
    assert query.casefold() in option.casefold()
