import numpy as np
from pytest import approx

from apps.dispersion.study import default_grid
from tests.dispersion.study.sites import ROSE, XM, boiler, coarse_study, on_axis, request, square

DISTANCES = np.geomspace(10, 50_000, 1500)


def falls_to(share, source, standard="mrr-2017"):
    shares = on_axis(source, DISTANCES, standard) * source["emissions"][0]["g_s"] / 0.5
    return DISTANCES[shares > share].max()


def emitting(g_s, *place, **more):
    return boiler(*place, emissions=[{"code": "0330", "g_s": g_s}], **more)


def test_the_zone_of_influence_is_the_larger_of_ten_xm_and_the_isoline():
    weak = coarse_study([emitting(1)]).influence[0]
    assert (weak.radius_m, weak.isoline_m) == (approx(10 * XM, abs=2), None)
    strong = coarse_study([emitting(100)])
    assert strong.influence[0].radius_m == approx(falls_to(0.05, emitting(100)), rel=0.02)
    assert strong.peaks[0].influence_m == approx(falls_to(0.05, emitting(100)), rel=0.02)


def test_remote_sources_between_the_rays_are_within_the_zone():
    vent = {"height_m": 3, "diameter_m": 0.1, "speed_m_s": 1, "temperature_c": 25}
    pads = [emitting(0.1, "0001", 9900, 1300, **vent), emitting(0.1, "0002", -9900, -1300, **vent)]
    beyond_the_pad = coarse_study(pads).influence[0].isoline_m - np.hypot(9900, 1300)
    assert beyond_the_pad == approx(falls_to(0.05, pads[0]), rel=0.03)


def test_the_rose_stretches_the_sanitary_zone_downwind_and_never_shrinks_it():
    site = {"sources": [emitting(60)], "zones": [square("sanitary", 1400)], "wind_rose": ROSE}
    base = falls_to(1, emitting(60), "ond-86")
    result = coarse_study(**site, standard="ond-86")
    rows = {row.rhumb: row for row in result.sanitary_correction}
    assert (rows["СВ"].wind_from, rows["СВ"].corrected_m) == ("ЮЗ", approx(base * 25 / 12.5, rel=0.02))
    assert (rows["ЮЗ"].corrected_m, rows["ЮЗ"].sanitary_m) == (approx(base, rel=0.02), 1980)
    assert (rows["СВ"].enough, rows["ЮЗ"].enough) == (False, True)
    assert any("по румбам" in warning and "СВ" in warning for warning in result.warnings)
    assert coarse_study(**site).sanitary_correction == []


def test_the_default_grid_holds_the_zones_and_the_area_over_the_limit():
    zones = [square("sanitary", 300), square("housing", 100, 1500)]
    grid = default_grid(request([emitting(100)], zones))
    edge = falls_to(1, emitting(100))
    assert max(grid.x_min_m, grid.y_min_m) < -edge
    assert grid.x_min_m + (grid.columns - 1) * grid.step_m > max(edge, 1600)
    assert grid.y_min_m + (grid.rows - 1) * grid.step_m > edge
    assert max(grid.columns, grid.rows) < 100
