"""The default wind search against the oracle's dense one: 400 speeds, every 0.25°."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from tests.dispersion import oracle
from tests.dispersion.plants import BOILER, model_of, plant, random_places, random_plant, source

CODES = ("0301", "2902", "6204")  # a gas that may have a background by wind, a dust, a group


def check(scenario, places, codes=CODES, true_to=1e-6, **thinning):
    """The share is not over 1 % low, and it is what the formulas give at the reported wind."""
    model = model_of(scenario)
    maxima = model.search(places, codes)
    for index, (x, y) in enumerate(places):
        dense = oracle.dense_maxima(scenario, codes, x, y, **thinning)
        for code, found in maxima.items():
            wind, case = (found.wind_from_deg[index], found.wind_m_s[index]), model.cases[found.case[index]]
            assert 0.5 <= wind[1] <= model.max_wind_m_s
            there = oracle.shares(scenario, code, x, y, *wind, *case).item()
            assert found.share[index] == approx(there, rel=true_to), (code, x, y)
            assert found.share[index] >= 0.99 * dense[code], (code, x, y)


@pytest.mark.parametrize("seed", range(16))
def test_random_stacks(seed):
    scenario = random_plant(seed, sources=(1, 2, 4, 9)[seed % 4])
    check(scenario, random_places(seed, scenario, 3))


@pytest.mark.parametrize("seed", range(100, 106))
def test_random_stacks_on_rough_ground(seed):
    scenario = random_plant(seed, sources=3, rough=True)
    check(scenario, random_places(seed, scenario, 2))


@pytest.mark.parametrize("seed", range(200, 208))
def test_random_plants_with_lines_and_areas(seed):
    """The oracle cuts these into thousands of cells, so its mesh of winds is thinner here."""
    scenario = random_plant(seed, sources=3, extended=2)
    places = random_places(seed, scenario, 2)
    check(scenario, places, ["6204"], true_to=0.01, speeds=24, step_deg=2, fineness=0.06)


def test_the_random_plants_cover_every_feature():
    plants = [random_plant(seed, sources=(1, 2, 4, 9)[seed % 4]) for seed in range(16)]
    text = json.dumps(plants)
    assert all(word in text for word in ("ond-86", "mrr-2017", "winter", "night", "background_by_wind"))


@pytest.mark.slow
def test_two_hundred_stacks():
    scenario = json.loads((Path(__file__).parent.parent / "cases/plant-200.json").read_text("utf-8"))
    check(scenario, [(50, -100), (-1700, 2200)], [scenario["substances"][0]["code"]])


def test_a_far_maximum_on_the_cusp_at_a_quarter_of_um_is_found():
    """A fixed ladder of speeds steps over it."""
    scenario = plant(source(height_m=60, diameter_m=4, speed_m_s=25, temperature_c=400))
    um = oracle.peak(scenario["sources"][0], scenario["climate"])[2]
    found = model_of(scenario).search([(0, 20_000)])["0330"]
    assert found.wind_m_s[0] == approx(um / 4, rel=0.005)
    assert found.share[0] == approx(oracle.shares(scenario, "0330", 0, 20_000, 180, um / 4).item(), rel=1e-3)


@pytest.mark.parametrize("top", [0.5, 0.7, 2, 2.01, 50])
def test_any_range_of_speeds(top):
    scenario = random_plant(7, sources=3) | {"standard": "ond-86"}
    scenario["climate"]["max_wind_m_s"] = top
    sides = {"calm": 0.001, "north": 0.02, "east": 0.0, "south": 0.01, "west": 0.005}
    scenario["substances"][0]["background_by_wind"] = sides
    check(scenario, random_places(7, scenario, 2), ["0301"])


@pytest.mark.parametrize("g_s", [1e-18, 1e-9, 1e9])
def test_the_share_is_proportional_to_any_rate(g_s):
    places = [(3, 4), (0, 430), (60_000, 60_000)]
    usual, other = (model_of(plant(source(g_s=rate))).search(places)["0330"].share for rate in (1, g_s))
    assert other / g_s == approx(usual, rel=1e-4)


@pytest.mark.parametrize("shape", [{}, {"x2_m": 30, "y2_m": 40}, {"x2_m": 30, "y2_m": 40, "width_m": 10}])
def test_seven_digit_coordinates_lose_nothing(shape):
    def shares(east, north):
        moved = {name: value + {"x2_m": east, "y2_m": north}.get(name, 0) for name, value in shape.items()}
        vent = source("6001", east, north, 0.1, height_m=3, **moved)
        model = model_of(plant(vent, source("0001", east + 0.37, north - 210.11, **BOILER)))
        places = np.array([(0.03, -0.02), (1.3, 0.7), (15.2, 21.4), (400.5, 333.3)])
        return model.search(places + np.array([east, north]))["0330"].share

    assert shares(7_412_345.67, 6_187_654.32) == approx(shares(0, 0), rel=1e-6)


def test_a_place_on_a_stack_gets_nothing_from_it():
    found = model_of(plant(source(x_m=5, y_m=5))).search([(5, 5)])["0330"]
    assert found.share[0] == 0
    assert np.isfinite([found.wind_from_deg[0], found.wind_m_s[0]]).all()
