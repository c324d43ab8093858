"""Groups, modes, seasons, background, contributions, fields and tiles."""

import numpy as np
import pytest
from pytest import approx

from apps.dispersion import model as model_module
from apps.dispersion.scenario import Grid
from apps.dispersion.tiles import join_tiles, tiles
from tests.dispersion import oracle
from tests.dispersion.plants import BOILER, model_of, plant, random_places, random_plant, source

PEAK, XM = 0.186424 / 0.5, 430.4  # the official example's boiler
GRID = Grid(x_min_m=-900, y_min_m=-350, step_m=75, columns=23, rows=11)
SIDES = {"calm": 0.0, "north": 0.0, "east": 0.0, "south": 0.0, "west": 0.0}


def worst(scenario, code="0330", place=(0, 0)):
    model = model_of(scenario)
    found = model.search([place])[code]
    return found.share[0], found.wind_from_deg[0], found.wind_m_s[0], model.cases[found.case[0]]


def with_background(**background):
    return plant(source(y_m=-XM), substances=[{"code": "0330", "limit_mg_m3": 0.5, **background}])


@pytest.mark.parametrize(("y_m", "peaks"), [(-XM, 2), (XM, 1)])
def test_a_group_is_summed_at_one_wind(y_m, peaks):
    """Stacks on opposite sides never add up."""
    other = source("0002", y_m=y_m) | {"emissions": [{"code": "0301", "g_s": 4.8}]}
    scenario = plant(source(y_m=-XM), other, groups=[{"code": "6204", "members": ["0301", "0330"]}])
    scenario["groups"][0]["factor"] = 1.6
    scenario["substances"].append({"code": "0301", "limit_mg_m3": 0.2, "background_mg_m3": 0.05})
    assert worst(scenario, "6204")[0] == approx((peaks * PEAK + 0.25) / 1.6, rel=1e-3)


def test_the_worst_mode_counts_and_a_source_without_modes_runs_in_all():
    day, night = source("1", y_m=XM) | {"modes": ["day"]}, source("2", y_m=XM, g_s=24) | {"modes": ["night"]}
    share, *_, case = worst(plant(day, night, source("3", y_m=XM)))
    assert (share, case.mode) == (approx(3 * PEAK, rel=1e-3), "night")


def test_a_heating_boiler_runs_only_in_winter_air():
    scenario = plant(source(y_m=XM, **BOILER | {"temperature_c": 80}) | {"season": "winter"})
    scenario["climate"]["winter_air_temperature_c"] = -20
    share, *_, case = worst(scenario)
    assert (share, case.season) == (approx(PEAK, rel=1e-3), "winter")


@pytest.mark.parametrize(("side", "centre"), [("north", 0), ("east", 90), ("west", 270)])
def test_a_high_background_from_another_side_wins_alone(side, centre):
    share, direction, speed, _ = worst(with_background(background_by_wind=SIDES | {side: 0.3}))
    assert share == approx(0.6, rel=1e-3)
    assert abs((direction - centre + 180) % 360 - 180) <= 45
    assert speed > 2


def test_the_background_of_a_calm_pulls_the_worst_wind_down_to_two_metres_a_second():
    scenario = with_background(background_by_wind=SIDES | {"calm": 0.1})
    share, _, speed, _ = worst(scenario)
    assert (share, speed) == approx((oracle.shares(scenario, "0330", 0, 0, 180, 2).item(), 2), rel=1e-4)


@pytest.mark.parametrize(("measured", "left"), [(0.2, 0.2 - 0.4 * 0.186424), (0.05, 0.01)])
def test_the_plants_own_share_is_removed_from_the_background(measured, left):
    scenario = with_background(background_mg_m3=measured) | {"background_post": {"x_m": XM, "y_m": -XM}}
    assert worst(scenario)[0] == approx(PEAK + left / 0.5, rel=1e-3)


def test_a_plant_with_no_sources_leaves_the_background():
    assert worst(with_background(background_mg_m3=0.1) | {"sources": []})[0] == approx(0.2)


@pytest.mark.parametrize("seed", range(6))
def test_contributions_and_background_add_up_to_the_share(seed):
    scenario = random_plant(seed, sources=6, extended=2)
    model, places = model_of(scenario), random_places(seed, scenario, 4)
    for code, found in model.search(places).items():
        for index, place in enumerate(places):
            wind = found.wind_from_deg[index], found.wind_m_s[index]
            parts = [share for _, share in model.contributions(code, *place, *wind, found.case[index])]
            assert parts == sorted(parts, reverse=True)
            assert found.background_share[index] == model.background_share(code, *wind)
            assert sum(parts) + found.background_share[index] == approx(found.share[index], rel=1e-9)


def test_other_rates_leave_the_model_as_it_was():
    model = model_of(plant())
    assert model.with_rates([6]).search([(0, XM)])["0330"].share == approx([PEAK / 2], rel=1e-3)
    assert model.search([(0, XM)])["0330"].share == approx([PEAK], rel=1e-3)
    with pytest.raises(ValueError, match="non-negative"):
        model.with_rates([-1])


def test_more_substances_than_one_batch_holds():
    codes = [f"{number:04d}" for number in range(1, 2 * model_module.TARGETS_AT_ONCE + 10)]
    stack = source(y_m=XM) | {"emissions": [{"code": code, "g_s": 12 * int(code)} for code in codes]}
    scenario = plant(stack, substances=[{"code": code, "limit_mg_m3": 0.5} for code in codes])
    found = model_of(scenario).search([(0, 0)])
    assert [found[code].share[0] / int(code) for code in codes] == approx([PEAK] * len(codes), rel=1e-3)


def test_rows_run_north_and_columns_east():
    scenario = plant()
    field = model_of(scenario).field(GRID)["0330"]
    assert field.shape == (11, 23)
    assert field[2, 19] == approx(oracle.dense_maximum(scenario, "0330", 525, -200), rel=2e-3)


@pytest.mark.parametrize("max_nodes", [7, 50, 1000])
def test_tiles_in_any_order_equal_the_whole(max_nodes):
    model = model_of(random_plant(3, sources=8, extended=2))
    parts = tiles(GRID, max_nodes)
    assert max(tile.rows * tile.columns for tile in parts) <= max_nodes
    joined = join_tiles(GRID, [(tile, model.field(tile)) for tile in reversed(parts)])
    np.testing.assert_equal(joined, model.field(GRID))


def test_a_missing_tile_is_an_error():
    model = model_of(plant())
    with pytest.raises(ValueError, match="do not cover"):
        join_tiles(GRID, [(tile, model.field(tile)) for tile in tiles(GRID, 50)[1:]])


def test_threads_and_parts_change_no_digit(monkeypatch):
    scenario = random_plant(4, sources=8, extended=2)
    whole = model_of(scenario).field(GRID)
    monkeypatch.setattr(model_module, "NODES_AT_ONCE", 100)
    np.testing.assert_equal(model_of(scenario, threads=3).field(GRID), whole)
