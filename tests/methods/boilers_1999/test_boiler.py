"""The appendix's boiler, and cases computed independently for steam, fuel oil and measurements."""

import random
from math import exp, sqrt

import pytest

from apps.common.errors import InputError
from apps.methods.core import Context
from tests.methods.appendix_cases import APPENDIX_GAS, recomputed
from tests.methods.helpers import emissions, example, sheet_of, value_of

_, SMALL = example("gas-boiler")
STEAM_GAS = {
    **SMALL,
    "gas_m3_h": 720,
    "gas_thousand_m3_year": 1800,
    "hours_year": 5000,
    "heat_mj_m3": 34,
    "kind": "steam",
    "steam_t_h": 9,
    "regime_card": False,
    "furnace_kw_m3": 400,
    "excess_air": 1.1,
    "staging_factor": None,
}
OIL = {
    "fuel": "fuel_oil",
    "oil_kg_h": 360,
    "oil_t_year": 900,
    "hours_year": 5000,
    "heat_mj_kg": 40,
    "oil_sulphur_mass_percent": 2,
    "vanadium_g_t": 150,
    "vanadium_settled_share": 0.05,
    "kind": "hot_water",
    "atomiser": "steam_mechanical",
    "cleaning_interval_h": "24",
    "furnace_kw_m3": 400,
    "excess_air": 1.15,
    "load_factor": 1.2,
}
ANALYSED = {"gas_from": "analysis", "gas": {**APPENDIX_GAS, "heat_mj_m3": 33.17, "volume_at_c": "20"}}
NOX = {"M_NOx": "M_{NOx}", "G_NOx": "G_{NOx}", "M_NO2": "M_{NO2}", "G_NO2": "G_{NO2}", "K_NO2": "K_{NO2}"}


def approx(value, rel=1e-6):
    return pytest.approx(value, rel=rel, abs=0)


def boiler(base=SMALL, **changes):
    return sheet_of("boiler", {**base, **changes})


@pytest.mark.parametrize(
    ("case", "changes", "symbols"),
    [
        ("fuel", {}, {"B": "B", "B_mass": "B_{м}"}),
        ("co", {}, {"C_CO": "C_{CO}", "M_CO": "M_{CO}", "G_CO": "G_{CO}"}),
        ("so2", {}, {"S_total": "S^{r}", "M_SO2": "M_{SO2}", "G_SO2": "G_{SO2}"}),
        ("nox-method-regime-card", {}, {**NOX, "Qt": "Q_{т}", "M_NO": "M_{NO}", "G_NO": "G_{NO}"}),
        ("nox-method-general", {"regime_card": False}, NOX),
        ("nox-method-general-beta-t", {"regime_card": False, "hot_air_c": 16}, NOX),
        ("nox-method-injection", {"regime_card": False, "burner": "injection"}, NOX),
        ("bap-method", {}, {"c": "c_{БП}", "c_at_alpha_1.4": "c_{БП.н}", "V_dry": "V_{сг.н}"}),
        ("bap-method", {}, {"M_BaP": "M_{БП}", "G_BaP": "G_{БП}"}),
        ("volumes", ANALYSED, {"V0": "V^{0}", "V_dry_alpha_1.2": "V_{сг}"}),
        ("stack-flow", ANALYSED, {"V_out": "V_{1}"}),
    ],
)
def test_the_appendix_boiler(case, changes, symbols):
    sheet = boiler(**changes)
    for quantity, symbol in symbols.items():
        assert value_of(sheet, symbol) == recomputed(f"gd-0001-{case}", quantity), quantity


def test_the_older_coefficient_gives_the_appendix_as_printed():
    # The appendix also rounds 0.00783 MW up to 0.01, which adds 0.5 %.
    sheet = boiler(nox_coefficient="0.013")
    assert value_of(sheet, "K_{NO2}") == approx(0.013 * sqrt(0.85 / 3600 * 33.1678) + 0.03)
    assert value_of(sheet, "G_{NOx}") == recomputed("gd-0001-nox-as-printed", "G_NOx", rel=0.006)


def test_dry_gas_from_an_analysis_is_in_normal_cubic_metres():
    assert value_of(boiler(**ANALYSED), "V_{сг.н}") == approx(12.3147 * 273.15 / 293.15, 1e-4)


def test_the_stack_gets_its_flow_without_an_analysis_too():
    outlet = boiler().outlet
    assert outlet.flow_m3_s == recomputed("gd-0001-stack-flow", "V_out", rel=0.01)
    assert outlet.temperature_c == 60 and boiler(flue_temperature_c=None).outlet is None


def test_a_steam_boiler_on_gas_with_every_measure():
    measures = {"hot_air_c": 130, "recirculation_percent": 9, "staged_air_percent": 10}
    sheet = boiler(STEAM_GAS, **measures, recirculation_factor=1.4, staging_factor=1.7)
    betas = 1.2 * 1.225 * (1 - 0.48) * (1 - 0.22)
    assert value_of(sheet, "M_{NOx}") == approx(0.2 * 34 * 0.06 * betas)
    assert value_of(sheet, "G_{NOx}") == approx(1.8 * 34 * (0.01 * sqrt(4.5) + 0.03) * betas)
    c = 1e-3 * (0.059 + 0.0316) / exp(0.38) * 1.4 * 1.7 * 1.1 / 1.4
    assert emissions(sheet)["0703"] == approx((c * 11.73 * 0.2e-3, c * 11.73 * 1800e-6))


def test_a_hot_water_boiler_on_fuel_oil():
    sheet = boiler(OIL, hydrogen_mass_percent=11, flue_temperature_c=200)
    found = emissions(sheet)
    rate = 0.0999 * 40 * (0.0113 * sqrt(3.996) + 0.1) * 1.113
    mass = 0.8991 * 40 * (0.0113 * sqrt(1.998) + 0.1) * 1.113
    c = 1e-6 * 0.75 * 150 / exp(0.525) * 2 * 1.2 * 1.15 / 1.4
    assert found == {
        "0301": approx((0.8 * rate, 0.8 * mass)),
        "0304": approx((0.13 * rate, 0.13 * mass)),
        "0328": approx((4 / 32.68, 36 / 32.68)),
        "0330": approx((3.92, 35.28)),
        "0337": approx((0.0999 * 5.2, 0.8991 * 5.2)),
        "0703": approx((c * 14.2 * 0.0999e-3, c * 14.2 * 899.1e-6)),
        "2904": approx((0.01425, 0.12825)),
    }
    assert sheet.outlet.flow_m3_s == approx(0.0999 * (14.2 * 1.15 / 1.4 + 1.221) * 473.15 / 273.15)
    assert {"c_{БП}", "q_{4}", "M_{2904}"} <= {
        step.symbol for step in sheet.steps if step.mark == "unchecked"
    }


@pytest.mark.parametrize(
    ("base", "changes", "concentration"),
    [
        (STEAM_GAS, {}, 1e-3 * 0.0492 / exp(0.456)),
        (STEAM_GAS, {"kind": "hot_water"}, 1e-6 * 47 / (1.3 * exp(1.4))),
        (OIL, {}, 1e-6 * 175.5 / (1.16 * exp(1.4)) * 0.75 * 2 * 1.2),
        (OIL, {"kind": "steam", "steam_t_h": 5}, 1e-3 * 0.264 / exp(0.456) * 0.75 * 1.2),
        (OIL, {"kind": "steam", "steam_t_h": 5, "excess_air": 1.2}, 1e-3 * 0.508 / exp(0.76) * 0.75 * 1.2),
    ],
)
def test_the_other_benzopyrene_formulas(base, changes, concentration):
    assert value_of(boiler(base, **{"excess_air": 1.4, **changes}), "c_{БП}") == approx(concentration)


def test_heat_release_from_the_furnace_volume():
    assert value_of(boiler(STEAM_GAS, furnace_from="volume", furnace_m3=17), "q_{v}") == approx(400)


def test_sulphur_from_an_analysis_all_becomes_so2():
    gas = {"methane_percent": 99, "hydrogen_sulphide_percent": 1, "heat_mj_m3": 35.7, "volume_at_c": "0"}
    sheet = boiler(STEAM_GAS, gas_from="analysis", gas=gas, volume_at_c="0")
    assert emissions(sheet)["0330"][0] == approx(0.2 * 0.01 / 22.414 * 64_060, 2e-3)


def test_a_measurement_replaces_only_its_own_substance():
    nox = {"substance": "nox", "unit": "ppm", "highest": 60, "mean": 40, "oxygen_percent": 3}
    co = {"substance": "co", "unit": "mg_m3", "highest": 50, "oxygen_percent": 6}
    found = emissions(boiler(STEAM_GAS, measurements=[{**nox, "mean_oxygen_percent": 6}, co]))
    assert found["0301"] == approx((0.8 * 102.5 * 11.73 * 0.2e-3, 0.8 * 82 * 11.73 * 1800e-6))
    assert found["0337"] == approx((50 * 11.73 * 0.2e-3, 50 * 11.73 * 1800e-6))
    assert found["0330"] == emissions(boiler(STEAM_GAS))["0330"]


def test_nitrogen_oxides_follow_the_sites_factor():
    found = emissions(sheet_of("boiler", SMALL, Context(nox_factor=0.5)))
    assert (found["0301"][0], found["0304"][0]) == approx((0.5 * 0.00024267, 0.325 * 0.00024267), 1e-3)


SAMPLE = {"substance": "co", "unit": "ppm", "highest": 5, "oxygen_percent": 4}


@pytest.mark.parametrize(
    ("base", "changes", "place"),
    [
        (SMALL, {"gas_m3_h": 4000}, "gas_m3_h"),
        (SMALL, {"gas_thousand_m3_year": 5773.2}, "gas_thousand_m3_year"),
        (SMALL, {"load_factor": None}, "load_factor"),
        (SMALL, {"recirculation_percent": 5, "hot_air_c": 60}, "recirculation_factor"),
        (SMALL, {"gas_from": "analysis", "gas": APPENDIX_GAS}, "gas.heat_mj_m3"),
        (SMALL, {"gas_from": "analysis", "gas": {**APPENDIX_GAS, "oxygen_percent": 22.5}}, "gas"),
        (SMALL, {"measurements": [SAMPLE, SAMPLE]}, "measurements.1.substance"),
        (SMALL, {"measurements": [{**SAMPLE, "mean_oxygen_percent": 5}]}, "measurements.0.mean"),
        (STEAM_GAS, {"steam_t_h": 35}, "steam_t_h"),
        (STEAM_GAS, {"mean_steam_t_h": 10}, "mean_steam_t_h"),
        (STEAM_GAS, {"staged_air_percent": 10}, "staging_factor"),
        (OIL, {"vanadium_g_t": None}, "vanadium_g_t"),
    ],
)
def test_refusals_stand_beside_their_field(base, changes, place):
    with pytest.raises(InputError) as caught:
        boiler(base, **changes)
    assert [problem.place for problem in caught.value.problems] == [place]


def test_the_appendix_boiler_is_warned_of_its_furnace():
    assert any("250–500" in warning for warning in boiler().warnings)
    assert boiler(STEAM_GAS).warnings == boiler(OIL).warnings == []


def test_the_year_never_exceeds_the_highest_rate_for_all_hours():
    rng = random.Random(1999)
    for _ in range(60):
        hours, load = rng.uniform(100, 8760), rng.uniform(0.05, 1)
        base, year = rng.choice([(STEAM_GAS, "gas_thousand_m3_year"), (OIL, "oil_t_year")])
        hourly = base.get("gas_m3_h") or base["oil_kg_h"]
        changes = {"kind": rng.choice(["steam", "hot_water"]), "steam_t_h": rng.uniform(1, 30)}
        changes |= {year: hourly * hours * load / 1000, "excess_air": rng.uniform(1.05, 2)}
        for rate, mass in emissions(boiler(base, hours_year=hours, **changes)).values():
            assert 0 < mass <= rate * 3600e-6 * hours * load * (1 + 1e-9)
