import numpy as np
import pytest
from pytest import approx

from apps.common.errors import InputError
from apps.common.validation import validate
from apps.dispersion.study import WindRose, probe
from tests.dispersion.study.sites import CM, ROSE, XM, boiler, coarse_study, on_axis, request, square

TONNES_OF_1_G_S = 31.536
MEANS = [{"code": "0330", "one_time_mg_m3": 0.5, "daily_mg_m3": 0.05, "annual_mg_m3": 0.02}]
HALF_THE_YEAR = [{"code": "0330", "g_s": 12, "t_year": 6 * TONNES_OF_1_G_S}]


@pytest.mark.parametrize(("x", "y", "percent"), [(0, XM, 17), (0, -XM, 8), (XM, 0, 16), (-XM, 0, 7)])
def test_the_annual_mean_follows_the_wind_that_blows_from_the_source(x, y, percent):
    site = request([boiler(emissions=HALF_THE_YEAR)], substances=MEANS, wind_rose=ROSE)
    reading = probe(site, "0330", x, y, "annual")
    assert reading.mg_m3 == approx(0.1 * CM / 2 * percent / 12.5, rel=0.01)
    assert reading.wind_from_deg is None


def test_the_daily_mean_joins_both_concentrations_with_their_backgrounds():
    substances = [MEANS[0] | {"background_mg_m3": 0.02, "annual_background_mg_m3": 0.005}]
    reading = probe(request([boiler(emissions=HALF_THE_YEAR)], substances=substances), "0330", 0, XM, "daily")
    assert reading.share == approx((CM + 0.02) ** 0.6 * (0.1 * CM / 2 + 0.005) ** 0.4 / 0.05, rel=0.01)
    assert reading.background_share + reading.contributions[0].share == approx(reading.share, rel=1e-5)


def test_an_area_averages_its_points():
    yard = {"number": "6001", "x_m": -50, "y_m": 0, "x2_m": 50, "y2_m": 0, "width_m": 40, "height_m": 2}
    yard["emissions"] = [{"code": "0330", "g_s": 1}]
    x, y = np.meshgrid(np.arange(-49, 50, 2.0), np.arange(-19, 20, 2.0))
    expected = 0.1 * on_axis(yard, np.hypot(x - 20, y - 45).ravel()).mean()
    assert probe(request([yard], substances=MEANS), "0330", 20, 45, "annual").mg_m3 == approx(
        expected, rel=0.02
    )


@pytest.mark.parametrize(("tonnes", "mean_g_s"), [(None, 12), (TONNES_OF_1_G_S, 2)])
def test_tonnes_of_modes_add_up_but_only_one_mode_lasts_all_year(tonnes, mean_g_s):
    sources = [
        boiler(emissions=[{"code": "0330", "g_s": rate, "t_year": tonnes}], modes=[mode])
        for mode, rate in (("малый", 6), ("полный", 12))
    ]
    reading = probe(request(sources, substances=MEANS), "0330", 0, XM, "annual")
    assert reading.mg_m3 == approx(0.1 * CM * mean_g_s / 12, rel=0.01)


def test_benzopyrene_is_judged_by_estimates_and_not_in_an_accident():
    site = {
        "sources": [boiler(emissions=[{"code": "0703", "g_s": 12e-5, "t_year": 12e-5 * TONNES_OF_1_G_S}])],
        "substances": [{"code": "0703", "daily_mg_m3": 1e-6, "annual_mg_m3": 1e-7}],
        "zones": [square("sanitary", 150)],
    }
    result = coarse_study(**site)
    assert {v.averaging: (v.worst.share, v.exceeded, v.estimate) for v in result.verdicts} == {
        "annual": (approx(1.864, rel=0.01), True, True),
        "daily": (approx(1.864 * 0.1**0.4, rel=0.01), False, True),
    }
    assert result.field("0703").averaging == "annual"
    assert "оценки" in result.assumptions[0]
    accident = coarse_study(**site, means=False)
    assert (accident.verdicts, [s.code for s in accident.unjudged]) == ([], ["0703"])


def test_a_rose_must_add_up():
    with pytest.raises(InputError, match="80 %"):
        validate(WindRose, {"percent": [10] * 8})
