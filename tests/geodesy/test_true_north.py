"""A plant on a turned grid is the same plant: it gets the figures that it has when drawn north up."""

import math

import pytest
from pytest import approx

from apps.common.validation import validate
from apps.dispersion.study import Air, probe, study
from apps.inventory.checking import check_snapshot
from apps.inventory.models.sites import WIND_FIELDS
from apps.inventory.records import Snapshot
from apps.inventory.totals import compute_totals
from apps.runs.air import present_request
from tests.runs.sites import boiler_house, entered, stack

ROSE = dict(zip(WIND_FIELDS, [40, 5, 5, 5, 10, 5, 25, 5], strict=True))
SIDES = {"mg_m3": 0.01, "north_mg_m3": 0.2, "east_mg_m3": 0.02, "south_mg_m3": 0.05, "west_mg_m3": 0.1}


def on_grid(east, north, turn_deg, names=("x_m", "y_m")):
    """By distance and bearing: on a grid turned clockwise every bearing is that much less."""
    distance, bearing = math.hypot(east, north), math.atan2(east, north) - math.radians(turn_deg)
    return dict(zip(names, (distance * math.sin(bearing), distance * math.cos(bearing)), strict=True))


def request_of(turn_deg, **site):
    area = on_grid(100, 40, turn_deg) | on_grid(180, 90, turn_deg, ("x2_m", "y2_m")) | {"width_m": 20}
    sources = [stack("0001", entered(1, "Котёл", 80, 900)), stack("0002", entered(1, "Печь", 4, 50), **area)]
    data = boiler_house(
        ROSE | {"turn_deg": turn_deg} | site, sources=sources, backgrounds=[{"code": "0330", **SIDES}]
    )
    snapshot = check_snapshot(validate(Snapshot, data))
    return present_request(snapshot, compute_totals(snapshot))


@pytest.mark.parametrize("turn_deg", [90, 340, -127.5])
def test_shares_winds_and_means_do_not_depend_on_the_grid(turn_deg):
    upright, turned = Air(request_of(0)), Air(request_of(turn_deg))
    for place in [(0, -600), (700, 100), (-300, 450)]:
        x, y = on_grid(*place, turn_deg).values()
        for criterion in upright.criteria:
            expected = probe(upright, "0330", *place, criterion.averaging)
            found = probe(turned, "0330", x, y, criterion.averaging)
            for name in ("share", "background_share", "wind_from_deg"):
                assert (getattr(found, name) or 0) == approx(getattr(expected, name) or 0, rel=1e-4)
            assert found.contributions[0].share == approx(expected.contributions[0].share, rel=1e-4)


def test_a_place_due_south_is_reached_by_a_north_wind_with_the_northern_background():
    # The grid's Y points east, so true south lies along its X.
    reading = probe(Air(request_of(90)), "0330", 600, 0, "one_time")
    assert min(reading.wind_from_deg, 360 - reading.wind_from_deg) < 3
    assert reading.background_share == approx(0.2 / 0.5)


@pytest.mark.slow
def test_the_sanitary_zone_is_corrected_by_true_rhumbs():
    upright, turned = (study(request_of(turn, standard="ond-86")).sanitary_correction for turn in (0, 90))
    assert len({row.base_m for row in upright}) > 2
    assert [row.base_m for row in turned] == approx([row.base_m for row in upright], abs=2)
