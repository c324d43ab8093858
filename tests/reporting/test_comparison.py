import pytest

from apps.reporting.comparison import exceeded_by, standings
from apps.reporting.records import Span
from apps.reporting.tables import actuals
from tests.reporting.sites import emitter, ledger, norm, period, permit, snapshot_of

NORMS = permit(norm("0001", "0301", 120, permanent=100), norm("0002", "0301", 40))


def two_stacks(*quarters, permits=(NORMS,), release="regular", more=()):
    """Each quarter is the NO2 of the first stack and of the second; ... means that nothing was entered."""
    second = emitter(1, "0301", **({"release": release} if release != "regular" else {}))
    periods = [
        period(number, {s: {"0301": t} for s, t in zip(("0001", "0002"), own, strict=True) if t is not ...})
        for number, own in enumerate(quarters, 1)
    ]
    snapshot = snapshot_of({"0001": [emitter(1, "0301")], "0002": [second]})
    return ledger(snapshot, *periods, *more, permits=list(permits))


@pytest.mark.parametrize(
    ("quarters", "verdict", "projected", "culprits"),
    [
        ([(30, 10)], "within", 160, []),
        ([(30, 11)], "heading", 164, ["0002"]),
        ([(10, 41)], "source_over", 204, ["0002"]),
        ([(60, 20), (61, 22)], "over", 326, ["0001", "0002"]),
        ([(30, 10)] * 4, "within", 160, []),
        ([(30, ...)], "unknown", 120, []),
        ([(30, 11), (30, ...)], "heading", 164, ["0002"]),
    ],
)
def test_the_verdict_the_pace_and_the_sources(quarters, verdict, projected, culprits):
    (one,) = standings(two_stacks(*quarters), 2026)
    assert (one.verdict, one.projected, one.permanent, one.allowed) == (verdict, projected, 140, 160)
    assert [source.source for source in one.culprits] == culprits


def test_an_accident_counts_but_is_not_expected_again():
    (one,) = standings(two_stacks((10, 15), release="accident"), 2026)
    assert (one.emitted, one.projected) == (25, 55)


def test_a_quarter_is_judged_by_the_year_up_to_it():
    site = two_stacks((100, 10), (70, 10))
    assert exceeded_by(site, Span(2026, 1)) == []
    assert [one.emitted for one in exceeded_by(site, Span(2026, 2))] == [190]


def test_no_permit_is_not_within_the_norm():
    (one,) = standings(two_stacks((1, 1), permits=[]), 2026)
    assert (one.verdict, one.allowed) == ("no_permit", None)


def test_a_new_permit_takes_over_from_its_first_day():
    first = permit(norm("0001", "0301", 365))
    second = permit(norm("0001", "0301", 730), number="2", start="2026-12-01")
    site = two_stacks((1, 0), permits=[first, second])
    assert standings(site, 2026)[0].allowed == 334 + 2 * 31
    assert len(site.limits(2026).notes) == 2


def test_what_is_missing_is_printed_as_missing():
    site = two_stacks((30, ...), (..., ...))
    (row,) = actuals.quarters_table(site, 2026).rows
    assert row[1].endswith("*") and row[2:] == [30, "нет данных", "нет данных", "нет данных", 30]
    assert [row[2] for row in actuals.sources_table(site, 2026).rows[1:]] == [30, "нет данных"]
    assert "нет данных за III, IV кварталы" in site.actual(2026).gaps


def test_earlier_years_and_the_plan_stand_beside_the_year():
    more = [
        period(0, {"0001": {"0301": 90}, "0002": None}, 2025),
        period(0, {"0001": {"0301": 110}, "0002": {"0301": 5}}, kind="planned"),
    ]
    table = actuals.years_table(two_stacks((30, 10), more=more), 2026)
    assert table.rows[0][2:] == [90, 40, 115]


def test_the_enterprise_sums_its_sites_but_names_the_one_that_is_over():
    table = actuals.enterprise_table([("Север", two_stacks((130, 40))), ("Юг", two_stacks((1, 1)))], 2026)
    assert table.rows[0][2:] == [172, 320, "Север"]
