"""The practical cut. Stacks on one spot share the room of FULL g/s, so its rates can be found by hand."""

import json

import pytest

from tests.dispersion import oracle
from tests.dispersion.study.sites import XM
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

ROOM = 0.997 * FULL  # the optimiser leaves 0.3 % free
LOW = {"height_m": 20}  # a gram from this stack takes more of the room, so the optimum cuts it first


@pytest.fixture
def practical(limits):
    def run(sources, **more):
        code, out, err = limits(scenario(sources, **more), "--practical")
        assert (code, err) == (0, "")
        answer = json.loads(out)
        return [row["g_s"] for row in answer["limits"]], " ".join(answer["warnings"])

    return run


def small_stacks(count, g_s):
    return [so2(g_s, f"{number:04d}") for number in range(101, 101 + count)]


def test_a_negligible_source_is_left_alone_and_a_notable_one_keeps_a_tenth(practical):
    sources = [so2(60), so2(5, "0002", **LOW), so2(0.1, "0003", **LOW)]
    assert rates_of(scenario(sources))[1:].tolist() == [0, 0]
    rates, warnings = practical(sources)
    assert (rates[1:], warnings) == ([pytest.approx(0.5), 0.1], "")
    share = oracle.dense_maximum(with_rates(scenario(sources), rates), "0330", 0, XM, step_deg=180)
    assert 0.99 < share <= 1


def test_a_floor_above_the_tenth_is_kept(practical):
    held = emitting("0002", rates={"0330": {"g_s": 5, "least_g_s": 2}}, **LOW)
    assert practical([so2(60), held])[0][1] == 2


@pytest.mark.parametrize("apart", [{"y": 2 * XM}, {"modes": ["б"]}])
def test_a_source_that_fails_in_its_own_wind_or_mode_is_not_negligible(practical, apart):
    rates, warnings = practical([so2(60, modes=["а"]), so2(50, "0002", **apart)])
    assert (rates, warnings) == (pytest.approx([ROOM, ROOM], rel=1e-3), "")


def test_every_failing_point_counts_however_many_there_are(practical):
    points = [{"x_m": x, "y_m": XM} for x in range(60)] + [{"x_m": 50_000, "y_m": XM}]
    rates, warnings = practical([so2(90), so2(35, "0002", x=50_000)], points=points)
    assert (rates, warnings) == (pytest.approx([ROOM, ROOM], rel=2e-3), "")


def test_only_the_tenth_gives_way_where_that_is_enough(practical):
    rates, warnings = practical([so2(600), so2(2, "0002")])
    assert rates == [pytest.approx(ROOM - 2, rel=1e-3), 2]
    assert warnings.endswith("ниже десятой части снижены выбросы 0001 (0330).")


def test_negligible_sources_give_way_together_where_they_fill_the_room(practical):
    rates, warnings = practical([so2(60), *small_stacks(80, 0.5)])
    assert rates == pytest.approx([6] + [(ROOM - 6) / 80] * 80, rel=0.01)
    assert "с вкладом менее 1 %" in warnings
    assert "десятой" not in warnings


def test_both_rules_give_way_where_neither_alone_is_enough(practical):
    rates, warnings = practical([so2(600), *small_stacks(10, 4)])
    factor = ROOM / (60 + 40)
    assert rates == pytest.approx([60 * factor] + [4 * factor] * 10, rel=0.01)
    assert "десятой" in warnings
    assert "менее 1 %" in warnings


def test_a_rule_gives_way_only_at_the_point_that_needs_it(practical):
    far = {"x": 50_000}
    sources = [so2(900), so2(400, "0002", **far), so2(60, "0003", x=-30_000)]
    points = [{"x_m": x, "y_m": XM} for x in (0, 50_000, -30_000)]
    rates, warnings = practical(sources, points=points)
    assert rates == pytest.approx([ROOM] * 3, rel=0.01)
    assert warnings.endswith("0001 (0330), 0002 (0330).")


def test_the_two_flags_exclude_each_other(limits):
    with pytest.raises(SystemExit):
        limits(scenario([so2(60)]), "--practical", "--equal")


@pytest.mark.parametrize("seed", range(4))
def test_the_rates_pass_the_dense_wind_search_and_none_is_zero(seed):
    plant = overloaded(seed, sources=5, points=3, cases=seed % 2)
    cut = with_rates(plant, rates_of(plant, "practical"))
    optimum = weights(with_rates(plant, rates_of(plant)))
    assert optimum.min() == 0
    assert (weights(cut) > 0).all()
    assert (weights(cut) <= weights(plant)).all()
    assert weights(cut).sum() <= optimum.sum() * 1.003
    assert 0.98 < dense_worst(cut, speeds=60, step_deg=0.5) <= 1
