"""The rates of `predel limits`, against the worked example of ОНД-86 and the plain NumPy formulas."""

import json

import highspy
import numpy as np
import pytest

from tests.dispersion import oracle
from tests.dispersion.study.sites import CM, XM
from tests.norming.plants import (
    FULL,
    dense_worst,
    emitting,
    overloaded,
    rates_of,
    scenario,
    so2,
    weights,
    with_rates,
)


def near(value):
    """The optimiser leaves 0.3 % of the room free."""
    return pytest.approx(np.multiply(value, 0.997), rel=1e-3, abs=1e-12)


@pytest.mark.parametrize(("background", "allowed"), [(0, 1), (0.2, 1), (0.2, 0.8), (0.499, 1), (0.5, 1)])
def test_one_stack_keeps_the_room_over_its_peak(background, allowed):
    plant = scenario(
        [so2(60)],
        substances=[{"code": "0330", "limit_mg_m3": 0.5, "background_mg_m3": background}],
        points=[{"x_m": 0, "y_m": XM, "allowed_share": allowed}],
    )
    assert rates_of(plant) == near([(0.5 * allowed - background) * 12 / CM])


def test_rates_that_hold_come_back_untouched():
    assert rates_of(scenario([so2(12.345), so2(0, "0002")])).tolist() == [12.345, 0]


def test_stacks_on_opposite_sides_never_add_up():
    assert rates_of(scenario([so2(60), so2(60, "0002", y=2 * XM)])) == near([FULL, FULL])


@pytest.mark.parametrize("apart", [("modes", ["а"], ["б"]), ("season", "summer", "winter")])
def test_stacks_that_never_run_together_each_get_the_room(apart):
    field, one, other = apart
    assert rates_of(scenario([so2(60, **{field: one}), so2(60, "0002", **{field: other})])) == near(
        [FULL] * 2
    )


def test_a_group_shares_its_room():
    plant = scenario(
        [emitting(rates={"0301": 60, "0330": 60})],
        substances=[{"code": "0301", "limit_mg_m3": 0.25}, {"code": "0330", "limit_mg_m3": 0.5}],
        groups=[{"code": "6204", "members": ["0301", "0330"], "factor": 1.6}],
    )
    shares = rates_of(plant) / (FULL / 2, FULL)
    assert shares.sum() == near(1.6)
    assert shares.max() < 1


def test_a_floor_that_nearly_fills_the_room_does_not_starve_the_rest():
    held = emitting(rates={"0330": {"g_s": 32, "least_g_s": 32}})
    peak = oracle.peak(held, scenario([])["climate"])[0]
    assert rates_of(scenario([held, so2(60, "0002")])) == pytest.approx([32, 0.5 / peak - 32], rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["optimal", "equal"])
@pytest.mark.parametrize("seed", range(4))
def test_rates_pass_the_dense_wind_search_and_waste_no_room(seed, strategy):
    mesh = {"speeds": 400, "step_deg": 0.25} if strategy == "optimal" else {"speeds": 50, "step_deg": 1}
    plant = overloaded(seed, sources=5, points=3, cases=seed % 2)
    cut = with_rates(plant, rates_of(plant, strategy))
    assert (weights(cut) <= weights(plant)).all()
    assert 0.98 < dense_worst(cut, **mesh) <= 1


@pytest.mark.parametrize("seed", range(10, 13))
def test_the_sum_is_that_of_one_programme_with_every_wind(seed):
    plant = overloaded(seed, sources=5, points=3)
    winds = np.arange(0, 360, 1.0), np.geomspace(0.5, 7, 40)
    gains, solver = weights(plant), highspy.Highs()
    solver.silent()
    solver.addVars(len(gains), np.zeros(len(gains)), np.ones(len(gains)))
    solver.changeColsCost(len(gains), np.arange(len(gains)), -gains)
    for p in plant["points"]:
        units = [
            oracle.unit_concentration(plant, source, 1, "summer", p["x_m"], p["y_m"], *winds).ravel()
            for source in plant["sources"]
        ]
        load = np.repeat(units, 2, axis=0).T * gains
        for members, factor, background in [((1, 0), 1, 0.25), ((0, 1), 1, 0), ((1, 1), 1.6, 0.25)]:
            rows, room = load * np.tile(members, len(units)), p["allowed_share"] * factor - background
            for row in rows[rows.sum(axis=1) > room]:
                solver.addRow(-np.inf, room, len(row), np.arange(len(row)), row)
    solver.run()
    best = -solver.getObjectiveValue()
    assert best < 0.9 * gains.sum()
    assert 0.99 * best < weights(with_rates(plant, rates_of(plant))).sum() <= best
    assert weights(with_rates(plant, rates_of(plant, "equal"))).sum() < best


def test_the_command_prints_one_entry_for_each_emission(limits):
    substances = [{"code": "0330", "limit_mg_m3": 0.5}, {"code": "0337", "limit_mg_m3": 5}]
    sources = [emitting(rates={"0330": 60, "0337": 7}), so2(0, "0002")]
    code, out, err = limits(scenario(sources, substances=substances))
    assert (code, err) == (0, "")
    assert json.loads(out)["limits"] == [
        {"source": "0001", "code": "0330", "g_s": near(FULL)},
        {"source": "0001", "code": "0337", "g_s": 7},
        {"source": "0002", "code": "0330", "g_s": 0},
    ]


def test_the_command_can_cut_equally(limits):
    _, out, _ = limits(scenario([so2(60), so2(20, "0002")]), "--equal")
    assert [row["g_s"] for row in json.loads(out)["limits"]] == near([0.75 * FULL, 0.25 * FULL])


@pytest.mark.parametrize("plant", [scenario([so2(60)], points=[]), scenario([]), scenario([], points=[])])
def test_with_no_points_or_no_sources_nothing_is_cut(limits, plant):
    code, out, _ = limits(plant)
    assert code == 0
    assert [row["g_s"] for row in json.loads(out)["limits"]] == [60] * len(plant["sources"])


def test_hopeless_points_and_substances_are_named(limits):
    plant = scenario(
        [emitting(rates={"0330": {"g_s": 60, "least_g_s": 40}, "0301": 1, "0337": 900})],
        substances=[
            {"code": "0301", "limit_mg_m3": 0.2, "background_mg_m3": 0.18},
            {"code": "0330", "limit_mg_m3": 0.5},
            {"code": "0337", "limit_mg_m3": 5},
        ],
        points=[
            {"x_m": 0, "y_m": XM},
            {"x_m": 9000, "y_m": 0},
            {"x_m": 0, "y_m": -7000, "allowed_share": 0.8},
        ],
    )
    code, out, err = limits(plant)
    assert (code, out) == (2, "")
    floors, background = err.splitlines()
    assert "plant.json: points.0: точка (x = 0; y = 430,4), вещество 0330" in floors
    assert "остаётся 1,243 ПДК" in floors  # 40 g/s over FULL
    assert "points.2" in background
    assert "вещество 0301: один только фон даёт 0,9 ПДК при допустимых 0,8" in background


def test_a_floor_above_the_rate_is_bad_input(limits):
    code, _, err = limits(scenario([emitting(rates={"0330": {"g_s": 1, "least_g_s": 2}})]))
    assert code == 2
    assert "sources.0.emissions.0.least_g_s" in err
