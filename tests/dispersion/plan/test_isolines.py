import math

import numpy as np
import pytest
from pytest import approx

from apps.dispersion.plan import Surface, field_csv, isolines_geojson
from tests.dispersion.study.sites import boiler, coarse_study, on_axis


def hill(top=4.0):
    """top / (1 + (r / 200)²) around (100, −50)."""
    x, y = np.meshgrid(np.arange(-2500, 2501, 50.0), np.arange(-2500, 2501, 50.0))
    return Surface(-2500, -2500, 50, top / (1 + ((x - 100) ** 2 + (y + 50) ** 2) / 200**2))


def test_isolines_and_the_filled_area_lie_where_the_formula_puts_them():
    isolines = hill().isolines()
    assert [isoline.level for isoline in isolines] == [0.05, 0.1, 0.2, 0.5, 0.8, 1, 1.5, 2, 3]
    for isoline in isolines:
        (ring,) = isoline.lines
        assert np.hypot(*(ring - (100, -50)).T) == approx(200 * math.sqrt(4 / isoline.level - 1), rel=0.02)
    assert hill().above(1).area == approx(math.pi * 200**2 * 3, rel=0.01)


@pytest.mark.parametrize("top", [1e-7, 0.01, 0.12, 900])
def test_a_weak_or_a_strong_field_still_has_a_readable_number_of_isolines(top):
    assert 3 <= len(hill(top).isolines()) <= 13


def test_a_flat_field_has_no_isolines():
    assert Surface(0, 0, 10, np.zeros((3, 3))).isolines() == []


def test_the_table_and_the_geojson_give_the_oracles_field():
    grid = {"x_min_m": -1800, "y_min_m": -1950, "step_m": 150, "columns": 25, "rows": 27}
    result = coarse_study(
        grid=grid, substances=[{"code": "0330", "one_time_mg_m3": 0.5, "background_mg_m3": 0.1}]
    )
    header, *rows = field_csv(result, "0330")
    own = 12 * on_axis(boiler(), math.hypot(1650, 1950)).item()
    assert (len(header), len(rows)) == (6, 25 * 27)
    assert rows[1] == approx([-1650, -1950, (own + 0.1) / 0.5, own / 0.5, own + 0.1, own], rel=0.01)

    features = isolines_geojson(result, "0330", background=False)["features"]
    lines = next(f["geometry"]["coordinates"] for f in features if f["properties"]["share"] == 0.2)
    outer = np.array(max(lines, key=len))
    assert 12 * on_axis(boiler(), np.hypot(*outer.T)) / 0.5 == approx(0.2, rel=0.02)
