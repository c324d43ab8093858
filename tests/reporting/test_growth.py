"""Equipment that is yet to be commissioned, and the ecologist's changes to the control schedule."""

import pytest

from apps.accounts import writes
from apps.common.errors import InputError
from apps.common.validation import validate
from apps.inventory.checking import check_snapshot
from apps.inventory.records import Snapshot
from apps.reporting.comparison import standings
from apps.reporting.control import duties, norm_on
from apps.reporting.fee import forecast, year_fee
from apps.reporting.form_2tp import form_2tp
from apps.reporting.limits import permit_norms
from apps.reporting.records import PermitRecord
from apps.reporting.services import (
    Entry,
    close_period,
    copy_period,
    create_period,
    equipment_of,
    save_entries,
)
from apps.reporting.stored import ledger_of
from apps.reporting.tables.control import norms_table, permit_schedule_table, schedule_table
from apps.runs.computing import compute_run
from tests.reporting.sites import day, emitter, ledger, masses, period, set_today, snapshot_of, stored_site
from tests.runs.sites import boiler_house, entered, stack

CHOICE = {
    "method": "calculation",
    "times_a_year": 52,
    "place": "Люк 2",
    "performer": "ЦЛ",
    "reason": "Нет площадки",
}


@pytest.fixture(scope="module")
def growing():
    """0001 emits 10 t of NO2 today and twice that in 2030. 0002 adds 4 t from 2029. No limit is exceeded."""
    site = boiler_house(
        {"category": "II"},
        sources=[
            stack("0001", entered(1, "Котёл", 2, 10, "0301")),
            stack("0002", entered(1, "Новый котёл", 1, 4, "0301"), first_year=2029),
        ],
        planned_rates=[
            {"source": "0001", "first_year": 2030, "last_year": 2030, "t_year_factor": 2, "reason": "Ремонт"}
        ],
        control_choices=[{"source": "0001", **CHOICE}],
    )
    snapshot = check_snapshot(validate(Snapshot, site))
    result = compute_run(snapshot)
    norms = permit_norms(result.norms, result.totals)
    return snapshot, PermitRecord(number="1", start=day("2027-01-01"), end=day("2033-12-31"), norms=norms)


def test_a_source_has_no_norm_and_no_row_before_its_year(growing):
    snapshot, permit = growing
    year = ledger(snapshot, period(0, {"0001": {"0301": 10}}, year=2028), permits=[permit])
    assert year.actual(2028).complete
    assert [source.source for source in standings(year, 2028)[0].sources] == ["0001"]
    assert [form_2tp(year, 2028).sources[row].total for row in (301, 302)] == [1, 1]
    assert year.limits(2029).pairs["0002", "0301"].allowed == 4
    assert norm_on([permit], "0002", "0301", day("2028-12-31")) is None
    assert norms_table(permit.norms, year.terms).rows[1][2:5] == ["—", "—", 4]


def test_what_it_emits_before_its_year_is_above_the_norm(growing):
    snapshot, permit = growing
    early = period(0, {"0001": {"0301": 9}, "0002": {"0301": 1}}, year=2028)
    year = ledger(snapshot, early, permits=[permit])
    assert standings(year, 2028)[0].verdict == "source_over"
    assert [(one.source, one.band) for one in year_fee(year, 2028).charges] == [
        ("0001", "permanent"),
        ("0002", "above"),
    ]


def test_the_forecast_grows_with_and_without_the_plan(growing):
    snapshot, permit = growing
    outlooks = forecast(ledger(snapshot, permits=[permit]), 2028)
    for name in ("without_plan", "with_plan"):
        assert [sum(one.mass for one in getattr(year, name).charges) for year in outlooks] == [10, 14, 24]


def test_checks_begin_with_the_source(growing):
    _, permit = growing
    assert [duty.line.source for duty in duties([permit], [], day("2028-06-01"))] == ["0001"]
    states = {duty.line.source: duty.state for duty in duties([permit], [], day("2029-01-02"))}
    assert states["0002"] == "due"
    # 1 g/s in 7 m/s through 1.4 m, at 125 °C.
    assert norm_on([permit], "0002", "0301", day("2029-01-02")) == pytest.approx((1, 135.3), rel=0.001)


def test_the_ecologists_choice_reaches_both_tables_of_the_schedule(growing):
    snapshot, permit = growing
    site, today = ledger(snapshot, permits=[permit]), day("2027-01-02")
    [duty] = schedule_table(site, duties([permit], [], today), today, lambda _: "").rows
    for row in (duty, permit_schedule_table(permit.norms, site.substances).rows[0]):
        assert row[3:5] == ["1 раз в неделю", "расчётный"]
        assert row[-3:] == ["Люк 2", "ЦЛ", "Нет площадки"]
    assert "03.01.2027" in duty  # the Sunday


def test_a_period_asks_only_for_what_exists_in_its_year(ecologist, enterprise, monkeypatch):
    set_today(monkeypatch, "2029-04-01")
    units = [emitter(1, "0301"), emitter(2, "0330", first_year=2029)]
    site = stored_site(ecologist, enterprise, snapshot_of({"0001": units}))
    old, new = site.sources.get().equipment.all()
    early, late = (create_period(ecologist, site, year, 1) for year in (2028, 2029))
    assert (list(equipment_of(early)), list(equipment_of(late))) == ([old], [old, new])
    entries = {old.pk: Entry(masses({"0301": 1})), new.pk: Entry(masses({"0330": 2}))}
    with pytest.raises(InputError, match="ещё не введено"):
        save_entries(ecologist, early, entries)
    save_entries(ecologist, late, entries)
    copy = close_period(ecologist, copy_period(ecologist, late, 2028, 2))
    assert [outcome.number for outcome in copy.kept().outcomes] == [1]

    new.first_year = 2027
    writes.save(ecologist, new)
    first, second = ledger_of(ecologist, site).actual(2028).periods
    assert (first.lacking, second.lacking) == ({"0301", "0330"}, set())
