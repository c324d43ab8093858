import math

import numpy as np
import pytest
from pytest import approx

from apps.common.errors import InputError
from apps.common.validation import validate
from apps.dispersion.model import Model
from apps.dispersion.study import Territory, find_maxima, probe
from tests.dispersion import oracle
from tests.dispersion.study.sites import CM, XM, boiler, coarse_study, on_axis, random_site, request, square


def test_outline_points_run_clockwise_from_north_after_the_users_own():
    territory = Territory(zones=[square("boundary", 100)], points=[{"x_m": 5, "y_m": 6}])
    ring = [(0, 100), (100, 100), (100, 0), (100, -100), (0, -100), (-100, -100), (-100, 0), (-100, 100)]
    assert [(p.x_m, p.y_m) for p in territory.receptors()] == [(5, 6), *ring]


def test_the_air_is_normed_beyond_the_zone_and_in_housing_even_inside_it():
    zones = [square("sanitary", 500), square("housing", 50, 300), square("recreation", 50, 900)]
    places = [(0, 0), (499, 0), (500, 0), (300, 0), (900, 0)]
    assert Territory(zones=zones).allowed_share(places).tolist() == [math.inf, math.inf, 1, 1, 0.8]


def test_a_crossed_outline_is_refused():
    with pytest.raises(InputError, match="пересекает сам себя"):
        validate(Territory, {"zones": [{"kind": "housing", "points": [[0, 0], [9, 9], [9, 0], [0, 9]]}]})


def test_the_official_boiler_peaks_beyond_a_short_zone():
    result = coarse_study(zones=[square("boundary", 50), square("sanitary", 150)])
    verdict = result.verdict("0330")
    point = result.point(verdict.worst.point)
    reading = point.reading("0330")
    assert (point.kind, point.origin, verdict.exceeded) == ("beyond", "maximum", False)
    assert math.hypot(point.x_m, point.y_m) == approx(XM, rel=0.06)
    assert reading.mg_m3 == approx(CM, rel=0.01)
    assert reading.wind_m_s == approx(2.22, rel=0.1)
    towards_source = math.degrees(math.atan2(-point.x_m, -point.y_m))
    assert math.cos(math.radians(reading.wind_from_deg - towards_source)) > 0.999
    assert verdict.by_kind["boundary"].allowed_share is None


def test_a_tall_flare_breaks_the_limit_kilometres_out_and_inside_a_village():
    mouth = {"height_m": 120, "diameter_m": 4, "speed_m_s": 10, "temperature_c": 1200}
    flare = boiler(emissions=[{"code": "0330", "g_s": 1500}], **mouth)
    distances = np.arange(500, 6000, 10.0)
    shares = on_axis(flare, distances) * 1500 / 0.5
    peak = distances[shares.argmax()]
    assert peak > 2000
    result = coarse_study([flare], [square("sanitary", 300), square("housing", 900, peak, 0, "Село")])
    verdict = result.verdict("0330")
    assert verdict.exceeded
    assert verdict.by_kind["sanitary"].share < 1
    assert verdict.by_kind["beyond"].share == approx(shares.max(), rel=0.01)
    assert verdict.by_kind["housing"].share == approx(shares.max(), rel=0.01)
    assert result.point(verdict.by_kind["housing"].point).name == "Село"


def test_a_recreation_area_is_held_to_eight_tenths():
    sources = [boiler(emissions=[{"code": "0330", "g_s": 12 * 0.9 * 0.5 / CM}])]
    for kind, exceeded in (("housing", False), ("recreation", True)):
        verdict = coarse_study(sources, points=[{"x_m": 0, "y_m": XM, "kind": kind}]).verdict("0330")
        assert (verdict.worst.share, verdict.exceeded) == (approx(0.9, rel=0.01), exceeded)


@pytest.mark.parametrize("seed", [1, 2])
def test_no_normed_place_is_higher_than_the_maximum_found(seed):
    site = random_site(seed, sources=3, substances=1, groups=0)
    model = Model(site.scenario())
    worst = find_maxima(model, site.territory)["0301"][0]
    places = np.random.default_rng(seed).uniform(-1400, 1400, (1500, 2))
    against_allowed = model.search(places)["0301"].share / site.territory.allowed_share(places)
    assert worst.share / worst.allowed_share >= 0.995 * against_allowed.max()


def test_a_probe_gives_each_sources_part_at_the_common_wind():
    sources = [boiler(), boiler("0002", 40, -200, [{"code": "0330", "g_s": 3}], height_m=20)]
    site = request(sources, substances=[{"code": "0330", "one_time_mg_m3": 0.5, "background_mg_m3": 0.05}])
    reading = probe(site, "0330", 0, 500)
    scenario = oracle.plain(site.scenario())
    assert reading.share == approx(oracle.dense_maximum(scenario, "0330", 0, 500, speeds=60), rel=0.01)
    wind = reading.wind_from_deg, reading.wind_m_s
    expected = {
        s["number"]: oracle.shares(
            scenario | {"sources": [s]}, "0330", 0, 500, *wind, background=False
        ).item()
        for s in scenario["sources"]
    }
    assert {part.source: part.share for part in reading.contributions} == approx(expected, rel=1e-3)
    assert reading.background_share == approx(0.1)
    cut = probe(site, "0330", 0, 500, most=1)
    assert (cut.rest_sources, cut.contributions[0].percent + cut.rest_percent) == (1, approx(100))


@pytest.mark.parametrize(
    ("code", "x", "cause"), [("0330", 2e5, "100 км"), ("0330", math.nan, "числами"), ("0301", 0, "0301")]
)
def test_a_probe_refuses_what_it_cannot_compute(code, x, cause):
    with pytest.raises(InputError, match=cause):
        probe(request(), code, x, 0)
