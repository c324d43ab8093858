"""Years of commissioning and planned rates. The inventory is of 2026, and the norms run from 2027 to 2033."""

import pytest

from apps.inventory.gaps import site_gaps
from apps.inventory.totals import compute_totals
from tests.inventory.plants import figures, groups, kinds, snapshot_of, totals_of, unit


def plans(*rows):
    return {"planned_rates": [{"source": 1, "reason": "ремонт", **row} for row in rows]}


def by_years(totals):
    return [(state.years, figures(state.substances)) for state in totals.years]


def test_equipment_of_the_future_keeps_its_sheet_and_emits_from_its_year():
    totals = totals_of([unit(1, 10), unit(2, 20, first_year=2031), unit(4, 40, first_year=2020)])
    assert figures(totals.substances) == {"0301": (5, 50)}
    assert [one.first_year for one in totals.sources[0].equipment] == [None, 2031, None]
    assert [feed.unit.number for feed in totals.feeds("0001")] == [1, 3]
    assert by_years(totals) == [([2031, 2032, 2033], {"0301": (7, 70)})]


def test_equipment_waits_for_its_source():
    later = {"first_year": 2032, "equipment": [unit(2, first_year=2028), unit(4, first_year=2033)]}
    totals = totals_of([unit(1)], later)
    assert (totals.sources[1].first_year, totals.sources[1].variants) == (2032, [])
    assert by_years(totals) == [([2032], {"0301": (3, 2)}), ([2033], {"0301": (7, 3)})]


def test_a_source_of_the_future_needs_a_position_too():
    snapshot = snapshot_of([unit(1)], {"first_year": 2030, "x_m": None, "y_m": None, "equipment": [unit(2)]})
    gaps = site_gaps(snapshot, compute_totals(snapshot))
    assert [(gap.kind, gap.source) for gap in gaps] == [("no_position", "0002")]


def test_a_fourth_unit_of_a_group_adds_tonnes_but_no_rate():
    turbines = [[unit(5, 100, group="ГПА", first_year=year)] for year in (None, None, None, 2033)]
    totals = totals_of(*turbines, lists=groups(ГПА=2))
    assert by_years(totals) == [([2033], {"0301": (10, 400)})]


def test_a_mode_of_the_future_does_not_split_the_present():
    totals = totals_of([unit(1), unit(2, modes=["работа"])], [unit(4, modes=["пуск"], first_year=2030)])
    assert [variant.equipment for variant in totals.sources[0].variants] == [[1, 2]]
    assert (totals.modes, totals.years[0].modes) == (["работа"], ["пуск", "работа"])


def test_two_repair_years_are_one_state():
    repairs = [{"equipment": 2, "first_year": y, "last_year": y, "t_year_factor": 3} for y in (2028, 2032)]
    totals = totals_of([unit(1, 10), unit(2, 20)], lists=plans(*repairs))
    assert by_years(totals) == [([2028, 2032], {"0301": (3, 70)})]
    assert totals.years[0].substances[0].masses.generated == 70
    assert totals.years[0].sources[0].variants[0].emissions[0].t_year == 70


def test_a_new_figure_is_that_of_the_worst_mode_and_the_higher_plan_holds():
    units = [unit(1, modes=["пуск"]), unit(2, modes=["работа"]), unit(5, code="0337")]
    rows = [{"first_year": 2032, "code": "0301", "g_s": 6}, {"first_year": 2033, "g_s_factor": 2}]
    assert by_years(totals_of(units, lists=plans(*rows))) == [
        ([2032], {"0301": (6, 2), "0337": (5, 1)}),
        ([2033], {"0301": (6, 2), "0337": (10, 1)}),
    ]


@pytest.mark.parametrize(
    "plan",
    [
        {"first_year": 2028, "code": "0301", "g_s": 0.5},
        {"first_year": 2028, "code": "0337", "g_s_factor": 2},
        {"first_year": 2034, "g_s_factor": 2},
    ],
)
def test_a_plan_that_changes_nothing_is_reported(plan):
    totals = totals_of([unit(1)], lists=plans(plan))
    assert totals.years == []
    assert "idle_plan" in kinds(totals)
