"""The control schedule and the measures for adverse weather."""

import math

import pytest

from apps.norming.control import category
from tests.dispersion import oracle
from tests.dispersion.study.sites import XM, square
from tests.norming.plants import FULL, HOUSE, measure, norms_of, scenario, site, so2


@pytest.mark.parametrize(
    ("phi", "q", "reduced", "expected"),
    [
        (5.1, 0.5, False, "IА"),
        (5, 0.5, True, "IБ"),
        (5.1, 0.49, True, "IIА"),
        (0.001, 0.49, True, "IIБ"),
        (5.1, 0.49, False, "IIIА"),
        (0.001, 0.49, False, "IIIБ"),
        (0.0009, 0.49, False, "IV"),
        (0.0009, 0.5, False, "IБ"),
    ],
)
def test_categories(phi, q, reduced, expected):
    assert category(phi, q, reduced) == expected


def test_the_schedule_counts_cleaning_measures_and_flow():
    leak = {"number": "6001", "x_m": 0, "y_m": 0, "height_m": 0, "emissions": [{"code": "0330", "g_s": 1e-4}]}
    norms = norms_of(
        site([so2(12), so2(2, "0002"), leak]),
        cleaning=[{"source": "0001", "code": "0330", "efficiency_percent": 90}],
        measures=[measure("0002", "rate", 2027, percent=50)],
    )
    cleaned, reduced, fugitive = norms.control
    assert (cleaned.phi, cleaned.q) == pytest.approx((12 / (35 * 0.5) * 10, 12 / FULL * 10), rel=1e-3)
    assert cleaned.mg_m3 == pytest.approx(12_000 / (math.pi * 0.7**2 * 7 * 273.15 / 398.15))
    assert [(row.category, row.frequency, row.method, row.g_s) for row in norms.control] == [
        ("IА", "1 раз в месяц", "instrumental", 12),
        ("IIБ", "2 раза в год", "calculation", 1),
        ("IV", "1 раз в 5 лет", "calculation", 1e-4),
    ]
    assert reduced.q == pytest.approx(2 / FULL, rel=1e-3)
    assert (fugitive.phi, fugitive.mg_m3) == (pytest.approx(1e-4 / (2 * 0.5)), None)


def test_q_is_taken_at_the_nearest_part_of_the_zone():
    vent = so2(0.1, x=200, y=90, height_m=5, diameter_m=0.2)
    expected = oracle.dense_maximum(scenario([vent]), "0330", 300, 90, step_deg=90)
    assert norms_of(site([vent], [], [square("sanitary", 300)])).control[0].q == pytest.approx(
        expected, rel=5e-3
    )


def nmu(source, percent, forecast="general"):
    return {"name": "Снизить нагрузку", "source": source, "percent": percent, "forecast": forecast}


@pytest.mark.parametrize(
    ("regulated", "required", "needed"),
    [(False, [20, 15, 20, 40], [True, False, True, True]), (True, [15, 5, 10, 20], [False] * 3 + [True])],
)
def test_measures_are_needed_where_the_raised_share_breaks_the_limit(regulated, required, needed):
    norms = norms_of(site([so2(0.85 * FULL)]), regulated_activity=regulated)
    assert [check.required_percent for check in norms.nmu] == required
    assert [not check.enough for check in norms.nmu] == needed
    assert norms.nmu_codes == ["0330"]


def test_an_unlisted_substance_needs_no_measures():
    assert norms_of(site([so2(30)]), substances=[{"code": "0330", "listed": False}]).nmu_codes == []


def test_the_effect_is_that_at_the_points_and_not_in_grams():
    measures = [nmu("0002", 90), nmu("0001", 15, "degree_1"), nmu("0001", 20, "degree_3")]
    measures += [nmu("0001", 20, "degree_3"), nmu("0005", 50, "degree_2")]
    norms = norms_of(site([so2(30), so2(20, "0002", y=2 * XM)]), nmu_measures=measures)
    effects = [check.effects[0] for check in norms.nmu]
    assert [effect.effect_percent for effect in effects] == pytest.approx([0, 15, 0, 100 / 3], abs=0.05)
    assert [check.enough for check in norms.nmu] == [False, True, False, False]
    assert [row.changes[0].after_g_s for row in norms.nmu[3].rows] == pytest.approx([24, 19.2])
    assert "у источника 0005 нет выбросов" in norms.warnings[0]


def test_the_point_where_the_measures_do_least_decides():
    asked = site([so2(30), so2(29, "0002", x=30_000)], [HOUSE, HOUSE | {"x_m": 30_000}])
    (effect,) = norms_of(asked, nmu_measures=[nmu("0001", 50), nmu("0002", 10)]).nmu[0].effects
    assert (effect.x_m, effect.effect_percent, effect.enough) == (30_000, pytest.approx(10, abs=0.05), False)
