"""Whole sites with groups, modes, seasons, means and rules at once."""

import pytest

from tests.norming.plants import HOUSE, dense_worst, emitting, measure, norms_of, overloaded, site


def as_site(plant, **so2_limits):
    substances = [dict(substance) for substance in plant["substances"]]
    for substance in substances:
        substance["one_time_mg_m3"] = substance.pop("limit_mg_m3")
    substances[1] |= so2_limits
    points = [
        {"x_m": p["x_m"], "y_m": p["y_m"], "kind": "housing" if p["allowed_share"] == 1 else "recreation"}
        for p in plant["points"]
    ]
    common = {"climate": plant["climate"], "groups": plant["groups"]}
    return site(plant["sources"], points, substances=substances, **common)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "strategy"), [(20, "optimal"), (21, "equal"), (20, "practical")])
def test_the_printed_norms_pass_the_dense_wind_search(seed, strategy):
    plant = overloaded(seed, sources=4, points=3, cases=True)
    norms = norms_of(
        as_site(plant, daily_mg_m3=0.1, annual_mg_m3=0.05),
        strategy=strategy,
        rules=[{"source": "0001", "floor_g_s": 0.05}],
        measures=[measure("0002", "rate", 2029, percent=30)],
    )
    assert norms.verdict == "plan_short"
    assert {e.averaging for e in norms.remaining} == {"one_time", "daily", "annual"}
    assert not any(row.permissible.exceeded for row in norms.comparison)
    rates = {(row.source, row.code): row.permissible.g_s for row in norms.sources}
    assert min(rates["0001", code] for code in ("0301", "0330")) > 0.05 - 1e-12
    assert strategy == "optimal" or min(rates.values()) > 0
    for source in plant["sources"]:
        for emission in source["emissions"]:
            emission["g_s"] = rates[source["number"], emission["code"]]
    assert dense_worst(plant, speeds=40, step_deg=1) <= 1


def test_the_advised_heights_do_as_a_plan_and_none_can_be_a_metre_lower():
    asked = as_site(overloaded(22, sources=3, points=3))
    stacks = norms_of(asked).advice.heights
    heights = {stack.source: stack.lowest_m for stack in stacks}

    def verdict(wanted):
        plan = [measure(number, "height", 2028, height_m=height) for number, height in wanted.items()]
        return norms_of(asked, measures=plan).verdict

    assert len(heights) > 1
    assert verdict(heights) == "plan_holds"
    last = max(stacks, key=lambda stack: stack.lowest_m - stack.height_m)
    assert verdict(heights | {last.source: last.lowest_m - 1}) == "plan_short"


def test_a_group_that_leans_on_a_substance_with_no_norm_is_pointed_out():
    substances = [
        {"code": "0301", "one_time_mg_m3": 0.2, "background_mg_m3": 0.22},
        {"code": "0330", "one_time_mg_m3": 0.5},
    ]
    groups = [{"code": "6204", "members": ["0301", "0330"], "factor": 1.6}]
    sources = [emitting(rates={"0301": 9, "0330": 9})]
    norms = norms_of(site(sources, [HOUSE], substances=substances, groups=groups))
    assert [obstacle.code for obstacle in norms.obstacles] == ["0301"]
    assert any("6204" in warning and warning.endswith("не установлен: 0301.") for warning in norms.warnings)
