"""The maximum must not fall unnoticed below the period's mean. A year has 26,280 spans of 20 minutes."""

import pytest

from apps.methods.core import Context, get_method
from tests.methods.helpers import sheet_of

YEAR_S = 365 * 86_400
DISCHARGES = {"regime": "discharges", "discharge_m3": 600}


def brief(wells):
    return {"operations": [{"operation": "low_yield", "duration_h": 0.1, "times_year": 2000, "wells": wells}]}


# The method, releases that fit into a year, and too many.
CASES = [
    ("flare", {"duration_s": 300, "hours_year": 2190}, {"duration_s": 300, "hours_year": 8400}),
    ("blowdown", {"lines": 72, "times_year": 365}, {"lines": 100, "times_year": 365}),
    ("blowdown", {"times_year": 10_000}, {"times_year": 10_000, "averaging_s": "1800"}),
    ("vessel-purge", {"purges_year": 50_000, "purges_in_20_min": 2}, {"purges_year": 50_000}),
    ("well-blowdown", brief(13), brief(20)),
    (
        "gas-flare",
        {**DISCHARGES, "discharge_s": 7200, "discharges_year": 4380},
        {**DISCHARGES, "discharge_s": 7200, "discharges_year": 9000},
    ),
    ("large-breathing", {"turnovers_year": 600}, {"turnovers_year": 2000}),
]


def changed(method, changes, context=None):
    return sheet_of(method, {**get_method(method).example, **changes}, context)


def warned(sheet):
    return any("не умещаются в периоде" in warning for warning in sheet.warnings)


@pytest.mark.parametrize(("method", "fitting", "crowded"), CASES)
def test_releases_that_overfill_the_year_warn(method, fitting, crowded):
    assert not warned(changed(method, fitting))
    sheet = changed(method, crowded)
    assert all(one.g_s < one.t_year * 1e6 / YEAR_S for one in sheet.emissions)
    assert warned(sheet)


@pytest.mark.parametrize(("purges", "expected"), [(92 * 72, False), (92 * 72 + 1, True)])
def test_a_quarter_holds_92_days_of_them(purges, expected):
    assert warned(changed("vessel-purge", {"purges_year": purges}, Context(year_share=0.25))) is expected
