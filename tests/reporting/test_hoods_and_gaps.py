"""A hood's part is reported under the source that it leaves by. What a sheet cannot give is never a zero."""

from decimal import Decimal

import pytest

from apps.accounts import writes
from apps.common.errors import InputError
from apps.inventory.copying import next_number
from apps.reporting.comparison import standings
from apps.reporting.fee import year_fee
from apps.reporting.form_2tp import form_2tp
from apps.reporting.services import close_period
from apps.reporting.stored import ledger_of
from apps.reporting.tables import actuals, fee
from apps.reporting.tables.form_2tp import form_tables
from tests.conftest import example_inputs
from tests.reporting.sites import emitter, ledger, norm, period, permit, snapshot_of, stored_site

IRON = "0123"


def year_of(source, inputs, **more):
    return {"year": 2026, "activities": [{"source": source, "equipment": 1, "inputs": inputs}], **more}


@pytest.fixture(scope="module")
def workshop():
    """УОНИ-13/55 gives 13.9 g of iron oxide a kilogram, so 1,000 kg give 0.0139 t.

    The hood takes 80 % of it to stack 0001 and catches half. Of the rest, 40 % leaves by the doors, 6001.
    """
    inputs = {"electrode": "УОНИ-13/55", "kg_h": 1, "kg_year": 300}
    inputs |= {"hood": True, "hood_percent": 80, "settling": 0.4}
    cleaning = [{"name": "Фильтр", "code": IRON, "actual_percent": 50}]
    post = {"number": 1, "name": "Пост", "method": "welding", "hood_source": "0001", "cleaning": cleaning}
    return snapshot_of({"0001": [], "6001": [{**post, "inputs": inputs}]})


def iron_of(site):
    return {source: float(mass) for (source, code), mass in site.actual(2026).by_pair.items() if code == IRON}


def test_each_part_meets_the_norm_of_its_own_source(workshop):
    permits = [permit(norm("0001", IRON, 0.005), norm("6001", IRON, 0.002))]
    site = ledger(workshop, year_of("6001", {"kg_year": 1000}), permits=permits)
    assert iron_of(site) == {"0001": 0.00556, "6001": 0.001112}
    iron = next(one for one in standings(site, 2026) if one.code == IRON)
    assert [source.source for source in iron.culprits] == ["0001"]
    above = [
        (one.source, one.mass)
        for one in year_fee(site, 2026).charges
        if (one.code, one.band) == (IRON, "above")
    ]
    assert above == [("0001", Decimal("0.00056"))]


def test_form_2tp_counts_the_hood_as_organised_and_cleaned(workshop):
    form = form_2tp(ledger(workshop, year_of("6001", {"kg_year": 100_000})), 2026)
    solids = form.flows[102]
    assert (solids.to_cleaning, solids.caught) == (Decimal("1.112"), Decimal("0.556"))
    # Of 13.3 g of carbon monoxide a kilogram, the hood takes 80 %.
    assert (form.flows[105].uncleaned, form.flows[105].uncleaned_organised) == (
        Decimal("1.330"),
        Decimal("1.064"),
    )
    assert form.sources[301][:2] == (2, 1)


def test_equipment_without_data_leaves_both_sources_unknown_and_idle_leaves_both_zero(workshop):
    assert {("0001", IRON), ("6001", IRON)} <= ledger(workshop, period(0, {})).actual(2026).lacking_pairs
    assert iron_of(ledger(workshop, period(0, {"6001": None}))) == {"0001": 0, "6001": 0}


def test_an_open_period_follows_the_hoods_source_and_a_closed_one_holds_it(workshop, ecologist, enterprise):
    site = stored_site(ecologist, enterprise, workshop, year_of("6001", {"kg_year": 1000}))
    stack = site.sources.get(number="0001")
    for active, expected in ((False, {"6001": 0.006672}), (True, {"0001": 0.00556, "6001": 0.001112})):
        stack.active = active
        writes.save(ecologist, stack)
        assert iron_of(ledger_of(ecologist, site)) == expected
    close_period(ecologist, site.periods.get())
    writes.delete(ecologist, site.sources.get(number="6001").equipment.get())
    assert iron_of(ledger_of(ecologist, site)) == expected
    for source in site.sources.all():
        with pytest.raises(InputError, match="2026 год, факт"):
            writes.delete(ecologist, source)


def test_a_source_of_a_permit_is_not_deleted_nor_is_its_number_offered(administrator, enterprise):
    """Release 1.0.0 let 0002 be deleted, so a stored permit may name a source that is gone."""
    permits = [permit(norm("0001", "0301", 1), norm("0002", "0301", 1))]
    site = stored_site(
        administrator, enterprise, snapshot_of({"0001": [emitter(1, "0301")]}), permits=permits
    )
    with pytest.raises(InputError, match="Разрешение № 1"):
        writes.delete(administrator, site.sources.get())
    assert next_number(site) == "0003"
    writes.delete(administrator, site)


@pytest.mark.parametrize("closed", [False, True])
def test_a_substance_that_the_sheet_omits_is_missing_up_to_the_form_and_the_fee(
    closed, ecologist, enterprise
):
    snapshot = snapshot_of({"0001": [{"number": 1, "name": "Котёл", **example_inputs("large-furnace")}]})
    entered = year_of("0001", {"gas_thousand_m3_year": 30, "hours_year": 5000}, closed=closed)
    site = ledger_of(ecologist, stored_site(ecologist, enterprise, snapshot, entered))
    year = site.actual(2026)
    assert (year.entered, year.complete, year.lacking) == (True, False, {"0703"})
    assert year.by_code["0301"] > 0 and "0703 у источника 0001" in year.gaps
    assert year.gaps in fee.fee_warnings(site, 2026)
    tables = [
        actuals.outcomes_table(year.periods[0], lambda _: ""),
        actuals.comparison_table(site, 2026),
        actuals.sources_table(site, 2026),
        form_tables(site, 2026)["section2"],
        fee.summary_table(site, 2026),
    ]
    for table in tables:
        [row] = [row for row in table.rows if isinstance(row, list) and "0703" in row]
        assert actuals.NO_DATA in row, table.caption
