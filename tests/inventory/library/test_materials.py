"""Vehicle classes, turbine types and own methods, from their forms to quarters, templates and snapshots."""

import pytest
from pytest import approx

from apps.accounts import writes
from apps.accounts.models import Change
from apps.common.errors import InputError
from apps.exchange.exporting import method_template
from apps.exchange.importing import import_table
from apps.inventory.checking import check_snapshot
from apps.inventory.loading import load_snapshot
from apps.inventory.models import Equipment, Material
from apps.inventory.records import Snapshot
from apps.inventory.snapshots import take_snapshot
from apps.inventory.totals import compute_totals
from apps.methods.core import get_method
from apps.reporting.services import Entry, create_period, lines_of, save_entries, unit_sheet
from tests.exchange.tables import saved
from tests.exchange.test_templates import cell, opened
from tests.methods.helpers import emissions
from tests.methods.own.test_own_method import AREA, HOURS, SEWAGE, WIND
from tests.methods.turbines.test_own_type import TYPE
from tests.methods.vehicles.test_vehicles import BACK, OUT, TRUCK, days
from tests.web.forms import fields_of, submit

pytestmark = pytest.mark.slow
READY = {"origin": "Паспорт", "hours_year": 6000, "emissions": [{"code": "0337", "g_s": 1, "t_year": 20}]}


def ammonia(unit):
    return emissions(unit.checked(unit.source.site).record())["0303"]


@pytest.mark.parametrize("kind", ["vehicle", "turbine", "method"])
def test_each_kind_is_added_listed_and_copied(kind, enterprise, client):
    url = f"/enterprises/{enterprise.pk}/materials/add/{kind}/"
    assert url in client.get(f"/enterprises/{enterprise.pk}/materials/").text
    assert "Обязательное значение не задано" in submit(client, url, {"name": "Проба"}).text
    filled = {**fields_of(submit(client, url, {"action": "example"})), "name": "Проба"}
    assert "Замечаний нет" in client.post(url, {**filled, "action": "preview"}).text
    assert client.post(url, filled).status_code == 302
    material, changes = Material.objects.get(), Change.objects.count()
    assert material.inputs["document"] in client.get(f"/enterprises/{enterprise.pk}/materials/").text
    assert submit(client, f"/materials/{material.pk}/").status_code == 302
    assert Change.objects.count() == changes, "opening and saving a form must change nothing"
    assert submit(client, f"{url}?copy=Проба").status_code == 302
    assert Material.objects.get(name="Проба (копия)").inputs == material.inputs


def test_equipment_asks_for_the_named_inputs_of_its_own_method(definition, source, client):
    url = f"/sources/{source.pk}/equipment/add/own/"
    assert f"{url}?definition=%D0%9A" in client.get(f"/sources/{source.pk}/equipment/add/").text
    assert "in.S" in fields_of(submit(client, url, {"pick.definition": "@КОС", "action": "pick"}))
    refused = submit(client, f"{url}?definition=КОС", {"name": "Аэротенк", "in.S": "2000", "in.T": "1 000"})
    assert "Допустимо от 0 до 1000 м²" in refused.text and ">Площадь <i" in refused.text
    assert client.post(url, {**fields_of(refused), "in.S": "100,0"}).status_code == 302
    unit = Equipment.objects.get()
    assert unit.inputs == {"definition": "КОС", "S": 100, "T": 1000}
    page = client.get(unit.get_absolute_url()).text
    assert "СТО 1-2026" in page and "0,002 · 100 · 1,3" in page
    assert "Аэротенк" in client.get(f"/enterprises/{definition.enterprise_id}/materials/").text


DEPTH = {"symbol": "h", "label": "Глубина"}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"quantities": [AREA, WIND, HOURS, DEPTH]}, "Глубина: обязательное"),
        ({"quantities": [WIND, HOURS], "g_s_formula": "k * K"}, "«Аэротенк» перестанет считаться"),
        ({"quantities": [{**AREA, "most": 50}, WIND, HOURS]}, "Площадь: допустимо от 0 до 50"),
        ({"quantities": [{**AREA, "unit": "га"}, WIND, HOURS]}, "уже введены в «м²»"),
        ({"quantities": [AREA, WIND, {**HOURS, "quarter": "state", "unit": "ч"}]}, "уже спрашивается"),
        ({"g_s_formula": "(k - 0,001) * S * K"}, "вещество 0333"),
        ({"factors": [{"code": "9876", "factor": 1}]}, "9876 нет в справочнике"),
    ],
)
def test_an_edit_that_would_break_equipment_is_refused(changes, words, sewage, definition, ecologist):
    definition.inputs = {**SEWAGE, **changes}
    with pytest.raises(InputError, match=words):
        writes.save(ecologist, definition)
    assert ammonia(sewage) == approx((0.26, 0.936))


def test_a_sound_edit_names_what_it_changes_and_leaves_an_earlier_snapshot_alone(sewage, definition, client):
    frozen = take_snapshot(sewage.source.site).model_dump_json()
    url, doubled = f"/materials/{definition.pk}/", {"in.g_s_formula": "2 * k * S * K"}
    preview = submit(client, url, {**doubled, "action": "preview"}).text
    assert "изменятся выбросы: «Аэротенк»" in preview and "2 · k · S · K" in preview
    assert submit(client, url, doubled).status_code == 302
    assert ammonia(sewage) == approx((0.52, 1.872))
    assert "выбрана в «Аэротенк»" in client.post(f"{url}delete/").text

    snapshot = Snapshot.model_validate_json(frozen)
    assert emissions(compute_totals(snapshot).sources[0].equipment[0].sheet)["0303"] == approx((0.26, 0.936))


def test_a_snapshot_brings_its_own_definition_beside_another_of_that_name(sewage, definition, administrator):
    snapshot = Snapshot.model_validate_json(take_snapshot(sewage.source.site).model_dump_json())
    snapshot.site.name = "Вторая площадка"
    definition.inputs = {**SEWAGE, "g_s_formula": "2 * k * S * K"}
    writes.save(administrator, definition)
    site = load_snapshot(administrator, definition.enterprise, check_snapshot(snapshot)).site
    brought = Equipment.objects.get(source__site=site)
    assert brought.inputs["definition"] == "КОС (2)" and ammonia(brought) == approx((0.26, 0.936))


def test_each_own_method_has_its_sheet_in_the_template(sewage, site, enterprise, ecologist):
    pressure = {"symbol": "S", "label": "Давление", "unit": "МПа"}
    inputs = {**SEWAGE, "quantities": [pressure, WIND, HOURS]}
    writes.save(ecologist, Material(enterprise=enterprise, kind="method", name="Цех 1/2", inputs=inputs))
    book = opened(method_template(site, "own"))
    assert [cell(book[name], "S", 2).value for name in ("КОС", "Цех 1 2")] == [
        "Площадь, м² *",
        "Давление, МПа *",
    ]
    cell(book["КОС"], "S").value = "50,5"
    added = {"@source": 1, "@name": "Сброс", "definition": "Цех 1/2", "S": "500 кПа", "T": 1000}
    for name, value in added.items():
        cell(book["Цех 1 2"], name).value = value
    import_table(ecologist, site, saved(book), "шаблон")
    rates = [ammonia(unit)[0] for unit in Equipment.objects.all()]
    assert rates == approx([0.0026 * 50.5, 0.0026 * 0.5])


PARK = {**get_method("car-park").example, **days(150, 50, 60), "out_km": 0.5, "back_km": 0.5}
PARK |= {
    "out_idle_min": 2,
    "back_idle_min": 2,
    "groups": [{"vehicle": "КамАЗ", "count": 1, "leaving_in_peak": 1}],
}
TURBINE = {"turbine_type": "ГПА-16", "hours_year": 4000}
QUARTERS = {
    "own method": ("own", {"definition": "КОС", "S": 100, "T": 1000}, {"T": 100}, "0303", 0.0936),
    "tied to hours": ("entered", {**READY, "tied_to": "hours"}, {"hours_year": 1500}, "0337", 5),
    "tied to fuel": (
        "entered",
        {**READY, "tied_to": "fuel", "amount": 80, "amount_unit": "т"},
        {"amount": 8},
        "0337",
        2,
    ),
    "untied": ("entered", READY, {"emissions[0337].t_year": 3}, "0337", 3),
    "car park": ("car-park", PARK, days(cold=10), "0337", (OUT["cold"] + BACK["cold"]) * 1e-5),
    "turbine by fuel": (
        "own-turbine",
        {**TURBINE, "fuel_million_m3": 18},
        {"hours_year": 1000, "fuel_million_m3": 4},
        "0337",
        7 * 3.6,
    ),
    "turbine by load": (
        "own-turbine",
        {**TURBINE, "mode_by": "load", "mean_load_percent": 90},
        {"hours_year": 1000, "mean_load_percent": 50},
        "0337",
        6 * 3.6,
    ),
}


@pytest.mark.parametrize(("method", "inputs", "answers", "code", "tonnes"), QUARTERS.values(), ids=QUARTERS)
def test_a_quarter_needs_only_these_answers(
    method, inputs, answers, code, tonnes, definition, source, ecologist
):
    for kind, name, typed in (("vehicle", "КамАЗ", TRUCK), ("turbine", "ГПА-16", TYPE)):
        Material.objects.create(enterprise=definition.enterprise, kind=kind, name=name, inputs=typed)
    unit = writes.save(ecologist, Equipment(source=source, name="Проба", method=method, inputs=inputs))
    period = create_period(ecologist, source.site, 2026, 1)
    (line,) = lines_of(period, [unit])
    assert {question.key for question in line.asked if question.required} == answers.keys()
    if "tied_to" in inputs:
        assert len(line.asked) == 1
    save_entries(ecologist, period, {unit.pk: Entry(answers)})
    outcome, _ = unit_sheet(period, "0001.1")
    assert {mass.code: mass.emitted for mass in outcome.masses}[code] == approx(tonnes)
    assert outcome.warnings == []


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"tied_to": "hours", "hours_year": None}, "hours_year"),
        ({"tied_to": "output", "amount": 0, "amount_unit": "т"}, "amount"),
        ({"tied_to": "hours", "emissions": [{"code": 337, "g_s": 1}]}, "emissions.0.t_year"),
    ],
)
def test_tied_values_need_their_number_and_their_tonnes(changes, place, source, ecologist):
    with pytest.raises(InputError) as caught:
        writes.save(
            ecologist, Equipment(source=source, name="Проба", method="entered", inputs=READY | changes)
        )
    assert [problem.place for problem in caught.value.problems] == [f"inputs.{place}"]
