"""A save that breaks something else says so first, and a broken source is seen."""

import pytest

from apps.accounts import writes
from apps.common.errors import InputError
from apps.inventory.broken import broken_sources
from apps.inventory.claims import input_claim, step_claim
from apps.inventory.gaps import site_gaps
from apps.inventory.models import Background, Equipment, Material, Source
from apps.inventory.snapshots import take_snapshot
from apps.inventory.totals import compute_totals
from apps.methods.core import calculate, get_method
from apps.reference.confirmations import confirm, rule_claim
from apps.reference.models import OwnGroup, OwnSubstance
from tests.web.forms import fields_of, submit

pytestmark = pytest.mark.slow
GAS = {"methane_percent": 100, "heat_mj_m3": 34, "volume_at_c": "20"}


@pytest.fixture
def client(client_of, ecologist):
    return client_of(ecologist)


@pytest.fixture
def add(source, ecologist):
    def equipment(method, to=source, **inputs):
        typed = {**get_method(method).example, **inputs}
        return writes.save(ecologist, Equipment(source=to, name="Факел", method=method, inputs=typed))

    return equipment


@pytest.fixture
def gas(enterprise, ecologist):
    return writes.save(ecologist, Material(enterprise=enterprise, kind="gas", name="Газ", inputs=GAS))


def test_two_people_change_different_rows_of_a_leak_list(add, client):
    unit = add("leaks-valve-seats")
    url = f"/equipment/{unit.pk}/edit/"
    seen = fields_of(client.get(url))
    assert client.post(url, {**seen, "in.valves.0.count": "40"}).status_code == 302
    clash = client.post(url, {**seen, "in.valves.1.count": "20"})
    assert client.post(url, fields_of(clash)).status_code == 302
    assert [row["count"] for row in Equipment.objects.get().inputs["valves"]] == [40, 20]


def test_an_analysis_shows_its_users_and_cannot_break_them(gas, add, client):
    add("flare", gas="Газ")
    url = f"/materials/{gas.pk}/"
    assert "«Факел» (Площадка, 0001" in submit(client, url, {"action": "preview"}).text
    richer = {"action": "preview", "in.methane_percent": "90", "in.ethane_percent": "10"}
    assert "0301: было" in submit(client, url, richer).text
    refusal = submit(client, url, {"in.methane_percent": "", "in.nitrogen_percent": "100"}).text
    assert "«Факел» перестанет считаться (объект «Площадка», источник 0001" in refusal
    assert Material.objects.get().inputs == GAS


def test_equipment_follows_a_renamed_analysis_even_from_the_history(gas, add, client, ecologist, site):
    add("gas-flare", gas="Газ")
    other = writes.save(ecologist, Source(site=site, number="0002", name="Свеча", height_m=5, x_m=0, y_m=0))
    add("gas-flare", other, gas="Газ")
    deletion = writes.delete(ecologist, other)
    for name in ("Газ 2025", "Газ 2026"):
        assert submit(client, f"/materials/{gas.pk}/", {"name": name}).status_code == 302
    writes.save(ecologist, Material(enterprise=site.enterprise, kind="gas", name="Газ", inputs=GAS))
    assert client.post(f"/changes/{deletion.pk}/restore/").status_code == 302
    assert [unit.inputs["gas"] for unit in Equipment.objects.all()] == ["Газ 2026"] * 2
    assert broken_sources(site) == []


def test_restoring_a_source_that_no_longer_computes_asks_first(gas, add, client, ecologist, site):
    deletion = writes.delete(ecologist, add("gas-flare", gas="Газ").source)
    writes.delete(ecologist, gas)
    url = f"/changes/{deletion.pk}/restore/"
    question = client.post(url)
    assert "Источник 0001 не будет считаться" in question.text
    assert not Source.objects.exists()
    assert client.post(url, fields_of(question)).status_code == 302
    assert [source.number for source in broken_sources(site)] == ["0001"]


def test_ready_values_without_tonnes_are_saved_only_on_insisting(add, client, site):
    url = f"/equipment/{add('entered').pk}/edit/"
    warning = submit(client, url, {"in.emissions.0.t_year": ""})
    assert "источник 0001 не будет считаться" in warning.text
    assert broken_sources(site) == []
    assert client.post(url, fields_of(warning)).status_code == 302
    assert "нет валового выброса вещества 0301" in broken_sources(site)[0].text
    assert submit(client, url, {"release": "accident"}).status_code == 302
    assert broken_sources(site) == []


def test_broken_sources_are_those_that_a_run_refuses(add, site, ecologist):
    lineups = [[], ["entered"], ["flare"], ["flare", "entered"]]
    for index, methods in enumerate(lineups * 2):
        place = {"x_m": 0, "y_m": 0} if index < len(lineups) else {"height_m": 5}
        source = writes.save(ecologist, Source(site=site, number=f"{index + 10:04d}", name="Труба", **place))
        for method in methods:
            add(method, source)
    snapshot = take_snapshot(site)
    refused = sorted({gap.source for gap in site_gaps(snapshot, compute_totals(snapshot))})
    assert [source.number for source in broken_sources(site)] == refused == ["0011", "0015", "0016", "0017"]


def test_an_own_substance_in_use_keeps_its_code(add, client, ecologist, site):
    own = OwnSubstance(enterprise=site.enterprise, code="9901", name="Своё", state="gas", origin="Письмо")
    writes.save(ecologist, own)
    users = {
        "«Факел» (Площадка, 0001": add("entered", emissions=[{"code": "9901", "g_s": 1, "t_year": 1}]),
        "группа суммации 6999": writes.save(
            ecologist, OwnGroup(enterprise=site.enterprise, code="6999", members=["0301", "9901"], origin="П")
        ),
        "(Площадка)": writes.save(ecologist, Background(site=site, code="9901", mg_m3=0.1)),
    }
    assert "код 9901 менять нельзя" in submit(client, own.get_absolute_url(), {"code": "9902"}).text.lower()
    for name, user in users.items():
        with pytest.raises(InputError, match="удалить нельзя") as refusal:
            writes.delete(ecologist, own)
        assert name in refusal.value.text
        writes.delete(ecologist, user)
    writes.delete(ecologist, own)


def test_a_built_in_substance_is_not_replaced_unseen(add, client, enterprise):
    add("entered")
    url = f"/enterprises/{enterprise.pk}/own-substances/add/"
    warning = submit(client, url, {"code": "301", "name": "Одорант", "state": "gas", "origin": "Письмо"})
    for words in ("Код 0301 уже занят", "было 0,2, станет не задано", "«Факел»"):
        assert words in warning.text
    assert not OwnSubstance.objects.exists()
    other = client.post(url, {**fields_of(warning), "code": "330"})
    assert "Код 0330 уже занят" in other.text
    assert client.post(url, fields_of(other)).status_code == 302


@pytest.mark.parametrize("method", ["diesel", "oil-trap", "small-breathing", "tank-station"])
def test_a_sheet_shows_what_the_enterprise_has_confirmed(method, add, client, ecologist, enterprise):
    unit = add(method)
    sheet = calculate(unit.method, unit.inputs).record()
    claims = [step_claim(sheet, step) for step in sheet.steps if step.mark in ("unchecked", "corrected")]
    claims.append(rule_claim("Показатель степени 0,7 в формуле Р 51-141-89, (57)"))
    claims += [input_claim(sheet, line) for line in sheet.inputs if line.origin == "unchecked"]
    urls = [unit.get_absolute_url(), f"{unit.get_absolute_url()}?download=sheet.csv"]
    assert all("не сверено" in client.get(url).text for url in urls)
    confirm(ecologist, enterprise, claims, "Официальное издание")
    for url in urls:
        assert "не сверен" not in client.get(url).text
        assert "сверено по документу: Официальное издание" in client.get(url).text
