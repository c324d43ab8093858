"""Every figure of tests/cases/dispersion.json, the worked example of ОНД-86."""

import json
from pathlib import Path

import pytest
from pytest import approx

from apps.dispersion.stack import mouth_of, stack_of, terrain_reach, terrain_shortening
from tests.dispersion import oracle
from tests.dispersion.plants import model_of, plant, source

CASES = json.loads((Path(__file__).parent.parent / "cases/dispersion.json").read_text("utf-8"))["cases"]
every_case = pytest.mark.parametrize("case", CASES, ids=[case["id"] for case in CASES])


def scenario_of(inputs, standard):
    mouth = {"diameter_m": inputs["D"], "speed_m_s": inputs["w0"], "temperature_c": 25 + inputs["dT"]}
    boiler = source(g_s=inputs["M"], settling=inputs["F"], height_m=inputs["H"], **mouth)
    climate = {"a": inputs["A"], "air_temperature_c": 25, "max_wind_m_s": 9, "terrain": inputs["eta"]}
    return plant(boiler, standard=standard, climate=climate)


def figures(case, standard):
    inputs, model = case["inputs"], model_of(scenario_of(case["inputs"], standard))
    (boiler,), (peak,), eta = model.scenario.sources, model.peaks(), model.scenario.climate.terrain
    stack = stack_of(boiler, model.scenario.climate)
    found = {"V1": mouth_of(boiler).flow_m3_s, "f": stack.f, "vm": stack.vm, "eta": eta}
    found |= {"Cm": peak.cm_mg_m3, "Xm": peak.xm_m, "d": stack.d * terrain_shortening(eta)}
    found["x_limit"] = terrain_reach(eta) * stack.xm_m(inputs["F"])
    for x in (50, 100, 200, 400, 1000, 3000):
        found[f"c@{x}"] = inputs["M"] * model.unit_concentrations(0, x, 180, peak.um_m_s, 0)[0]
        # Beyond the terrain's reach the example relates c to the Cm of flat ground.
        found[f"s1@{x}"] = found[f"c@{x}"] / peak.cm_mg_m3 * (1 if x < found["x_limit"] else eta)
    return found


@every_case
def test_ond_86_gives_the_recomputed_figures(case):
    found = figures(case, "ond-86")
    assert {name: found[name] for name in case["recomputed"]} == approx(case["recomputed"], rel=1e-4)


@every_case
def test_ond_86_gives_the_printed_figures_within_their_rounding(case):
    found = figures(case, "ond-86")
    for name, text in case["printed"].items():
        last_digit = 10 ** -len(text.partition(".")[2])
        assert found[name] == approx(float(text), rel=0.01, abs=last_digit), name


@every_case
def test_mrr_2017_differs_only_beyond_eight_xm(case):
    found = figures(case, "mrr-2017")
    for name, expected in case["recomputed"].items():
        x = float(name.partition("@")[2] or 0)
        shortening = terrain_shortening(found["eta"]) if x > found["x_limit"] else 1
        if x <= 8 * found["Xm"] / shortening:
            assert found[name] == approx(expected, rel=1e-4), name
        else:
            assert 1.001 < found[name] / expected <= 1.023, name


@every_case
def test_the_oracle_agrees_with_the_example(case):
    scenario, expected = scenario_of(case["inputs"], "ond-86"), case["recomputed"]
    cm, _, um = oracle.peak(scenario["sources"][0], scenario["climate"], case["inputs"]["F"])
    assert um == approx(2.037223 * (1 + 0.12 * 0.56**0.5))
    for name, value in expected.items():
        kind, _, x = name.partition("@")
        if kind == "c" or (kind == "s1" and case["inputs"]["eta"] == 1):
            found = 0.5 * oracle.shares(scenario, "0330", 0, float(x), 180, um).item()
            assert found == approx(value * (1 if kind == "c" else cm * case["inputs"]["M"]), rel=1e-4), name


def test_the_search_finds_cm_at_xm_with_the_dangerous_wind():
    found = model_of(plant()).search([(0, 430.4), (430.4, 0), (0, -430.4), (-430.4, 0)])["0330"]
    assert found.share == approx([0.186424 / 0.5] * 4, rel=1e-3)
    assert (found.wind_from_deg - [180, 270, 0, 90] + 180) % 360 == approx([180] * 4, abs=0.2)
    assert found.wind_m_s == approx([2.22] * 4, rel=0.02)
