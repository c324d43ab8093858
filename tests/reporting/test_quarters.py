"""The inventory's methods on a period's own inputs."""

import pytest

from apps.inventory.emissions import equipment_result
from apps.inventory.records import EquipmentRecord
from apps.methods.core import Context, all_methods
from apps.reporting.actuals import unit_outcome
from apps.reporting.questions import questions
from apps.reporting.records import Span
from apps.reporting.services import Entry, create_period, save_entries, unit_sheet
from apps.reporting.stored import ledger_of
from tests.methods.helpers import ROOT, example
from tests.reporting.sites import snapshot_of, stored_site

SAMPLES = {f"own-{method.id}": (method.id, dict(method.example)) for method in all_methods().values()} | {
    path.stem: example(path.stem)
    for path in sorted((ROOT / "fixtures/examples").glob("*.json"))
    if not path.stem.startswith("turbine")  # these are quarters already
}
each_sample = pytest.mark.parametrize(("method", "inputs"), SAMPLES.values(), ids=SAMPLES)


def outcome_of(method, inputs, answers, quarter=3, **more):
    unit = EquipmentRecord(number=1, name="Проба", method=method, inputs=inputs, **more)
    return unit_outcome("0001", unit, False, answers, Span(2026, quarter), Context(year_share=0.25))[0]


def a_fourth(method, inputs):
    return {
        one.key: one.number(one.in_inventory) / 4 if one.spec.quarter == "sum" else one.in_inventory
        for one in questions(method, inputs, "actual")
        if not one.inherited and one.in_inventory is not None
    }


def annual(method, inputs):
    unit = EquipmentRecord(number=1, name="Проба", method=method, inputs=inputs, count=2)
    return {one.code: one.t_year for one in equipment_result(unit, Context()).emissions}


@each_sample
def test_four_equal_quarters_give_the_annual_figure(method, inputs):
    year, found = annual(method, inputs), {}
    quarters = [outcome_of(method, inputs, a_fourth(method, inputs), q, count=2) for q in (1, 2, 3, 4)]
    for mass in (mass for quarter in quarters for mass in quarter.masses):
        found[mass.code] = found.get(mass.code, 0) + mass.emitted
    # An example that gives only g/s has no annual figure, and so no quarter either.
    assert found == ({} if None in year.values() else pytest.approx(year, rel=1e-9))


@each_sample
def test_nothing_entered_is_missing(method, inputs):
    outcome = outcome_of(method, inputs, {})
    assert (outcome.status, outcome.masses) == ("missing", [])
    assert outcome.problems and outcome.codes == sorted(annual(method, inputs))


@each_sample
def test_one_blank_sum_is_missing_unless_the_mass_does_not_need_it(method, inputs):
    answers = a_fourth(method, inputs)
    whole = outcome_of(method, inputs, answers)
    for key in answers:
        outcome = outcome_of(method, inputs, {k: v for k, v in answers.items() if k != key})
        assert outcome.status == "missing" or outcome.masses == whole.masses, key


def turbine_site(user, enterprise, name):
    """Its inventory year has nothing in common with the example's quarter but the type of unit."""
    year = {"units_running": 2, "unit_hours": 12_000, "fuel_million_m3": 45, "heat_kcal_m3": 8000}
    inputs = {**example(name)[1], **year, "calculation": "reported", "temperature_c": 12, "k_nox": 0.95}
    unit = {"number": 1, "name": "Цех", "method": "turbine", "inputs": inputs}
    site = stored_site(user, enterprise, snapshot_of({"0001": [unit]}))
    return site, site.sources.get().equipment.get().pk


@pytest.mark.parametrize(
    ("name", "kind", "no2", "co"),
    [("turbine-4.1", "actual", 124.643, 748.32), ("turbine-4.2", "planned", 566.205, 107.11)],
)
def test_the_examples_of_rd_51_166_92_through_a_quarter(ecologist, enterprise, name, kind, no2, co):
    site, unit = turbine_site(ecologist, enterprise, name)
    asked = ("units_running", "unit_hours", "fuel_million_m3", "heat_kcal_m3", "temperature_c", "k_nox")
    period = create_period(ecologist, site, 2026, 1, kind)
    save_entries(ecologist, period, {unit: Entry({key: example(name)[1][key] for key in asked})})
    ledger = ledger_of(ecologist, site)
    found = ledger.of_kind(2026, kind).by_code
    assert (float(found["0301"]), float(found["0337"])) == pytest.approx((no2, co), rel=0.002)
    assert bool(ledger.actual(2026).by_code) == (kind == "actual")
    assert unit_sheet(period, "0001.1")[1].sheet.steps


def test_k_nox_of_the_inventory_year_is_not_reused():
    method, inputs = example("turbine-4.1")
    outcome = outcome_of(method, inputs, {"unit_hours": 6989, "fuel_million_m3": 41.5, "temperature_c": -7})
    ((key, cause),) = outcome.problems
    assert (outcome.status, key) == ("missing", "k_nox")
    assert "7 °C" in cause


def test_a_years_hours_do_not_fit_a_quarter():
    outcome = outcome_of(*example("gas-boiler"), {"gas_thousand_m3_year": 1, "hours_year": 6792})
    assert outcome.status == "refused"
    assert "в квартале 2208 ч" in dict(outcome.problems)["hours_year"]


def test_a_years_throughput_in_a_quarter_is_doubted():
    method, inputs = example("tank-8.1")
    outcome = outcome_of(method, inputs, {key: 4 * value for key, value in a_fourth(method, inputs).items()})
    assert any("за весь год" in warning for warning in outcome.warnings)
