import math

import pytest

from tests.methods.gas_production.samples import (
    METHANE,
    SOUR,
    SOUR_MASS_PERCENT,
    changed,
    close,
    refusal,
    step_of,
    warned,
)
from tests.methods.helpers import emissions, value_of

# Rated 0.2 m³/s or kg/s, run at 90 % at the peak and 50 % on average; a 3 × 2.8 m furnace, air at 30 °C.
GAS = {
    "gas": METHANE,
    "volume_at_c": "0",
    "rated_gas_m3_h": 720,
    "highest_gas_m3_h": 648,
    "gas_thousand_m3_year": 1800,
    "hours_year": 5000,
}
OIL = {
    "fuel": "fuel_oil",
    "rated_liquid_kg_h": 720,
    "highest_liquid_kg_h": 648,
    "liquid_t_year": 1800,
    "liquid_heat_mj_kg": 40,
    "sulphur_percent": 2,
    "nitrogen_percent": 0.45,
    "dry_flue_m3_kg": 11,
}
LARGE = {"rated_gas_m3_h": 7200, "highest_gas_m3_h": 7200}


def boiler(**changes):
    return changed("small-boiler", **GAS | changes)


def dioxide(mw, factor, power, dry, from_fuel=0.0):
    size = 1 - math.exp(-(1.5 + mw**0.41) / 7.1)
    rated = factor * (mw / 12.6) ** power * size * (1 - 0.001 * (620 - 303.15)) * 1.3657
    peak, mean = (rated * load**1.25 + from_fuel for load in (0.9, 0.5))
    return close((0.8 * 0.18 * dry * peak, 0.8 * 1.8 * dry * mean))


def test_gas():
    sheet = boiler()
    found = emissions(sheet)
    assert found["0301"] == dioxide(7.16, 0.613, 0.88, dry=1.1 * 9.52 - 1)
    assert found["0337"] == close((0.18 * 35.8 * 0.25, 1.8 * 35.8 * 0.25))
    assert "0330" not in found and not sheet.warnings
    assert sheet.outlet.flow_m3_s == close(0.18 * (1.1 * 9.52 + 1) * 433.15 / 273.15)
    assert "15ab" in step_of(sheet, "q_{лг}").note


def test_same_gas_measured_at_20_degrees_gives_the_same():
    flows = ("rated_gas_m3_h", "highest_gas_m3_h", "gas_thousand_m3_year")
    sheet = boiler(volume_at_c="20", **{name: GAS[name] * 293.15 / 273.15 for name in flows})
    assert emissions(sheet) == {code: close(pair, 1e-9) for code, pair in emissions(boiler()).items()}


def test_sour_gas():
    share = 0.0188 * SOUR_MASS_PERCENT
    assert emissions(boiler(gas=SOUR | {"heat_mj_m3": 34}))["0330"] == close((144 * share, 1440 * share))


def test_fuel_oil():
    sheet = boiler(**OIL)
    found = emissions(sheet)
    assert found["0301"] == dioxide(8, 0.632, 0.62, dry=11, from_fuel=0.4 * 0.2 * 0.3)
    assert found["0330"] == close((0.02 * 180 * 2 * 0.98, 0.02 * 1800 * 2 * 0.98))
    assert found["0337"] == close((0.18 * 40 * 0.32, 1.8 * 40 * 0.32))
    assert warned(sheet, "(45)")


def test_light_oil_poor_in_nitrogen_with_no_flue_volume():
    found = emissions(boiler(**OIL | {"fuel": "light_oil", "nitrogen_percent": 0.1, "dry_flue_m3_kg": None}))
    assert found["0301"] == dioxide(8, 0.632, 0.62, dry=7.84 * 1.1 * 40 / 29.3)
    assert (found["0330"][0], found["0337"][0]) == close((7.2, 0.18 * 40 * 0.16))


@pytest.mark.parametrize(
    ("changes", "k_co"),
    [
        ({"household": True}, 0.08),
        ({"excess_air": 1.18}, 0.25),
        ({"excess_air": 1.18, "excess_air_measured": True}, 0),
        ({"excess_air": 1.15, "excess_air_measured": True}, 0.25),
        ({"excess_air": 1.05, "excess_air_measured": True}, 0.25 * 1.1 / 1.05),
        ({"excess_air": 1.1, "excess_air_measured": True, "standard_excess_air": 1.21}, 0.275),
        ({"excess_air": 1.18, "excess_air_measured": True, "household": True}, 0.08),
    ],
)
def test_carbon_monoxide_follows_table_4_and_the_measured_air(changes, k_co):
    sheet = boiler(**changes)
    assert emissions(sheet)["0337"][0] == close(0.18 * 35.8 * k_co)
    assert warned(sheet, "равным нулю") == (k_co == 0)


@pytest.mark.parametrize(
    ("changes", "factor"),
    [
        ({"recirculation": "floor", "recirculation_percent": 20}, 0.95),
        ({"recirculation": "slots", "recirculation_percent": 10}, 0.9),
        ({"recirculation": "throat", "recirculation_percent": 10}, 0.8),
        ({"recirculation": "blast", "recirculation_percent": 10}, 0.75),
        ({"second_air": "against", "second_air_percent": 20}, 0.7),
        ({"second_air": "above", "second_air_percent": 10}, 0.85),
        ({"second_air": "below", "second_air_percent": 10, "second_air_factor": 0.01}, 0.9),
        ({"moisture": "root", "moisture_percent": 8}, 0.8),
        ({"moisture": "wall", "moisture_percent": 5}, 0.935),
        ({"excess_air": 1.02}, 0.9993 / 1.3657),
    ],
)
def test_corrections_of_formula_34(changes, factor):
    assert value_of(boiler(**changes), "C_{в}") == close(factor * value_of(boiler(), "C_{в}"))


@pytest.mark.parametrize(
    ("layout", "height"),
    [
        ({"layout": "one_row"}, 3),
        ({"layout": "floor", "burning_zone_m": 8}, 8),
        ({"layout": "tiers", "tiers": 2, "tier_spacing_m": 2.5}, 5),
    ],
)
def test_burning_zone_of_a_large_boiler(layout, height):
    assert value_of(boiler(**LARGE, **layout), "q_{лг}") == close(71.6 / (11.6 * height + 12.6))


@pytest.mark.parametrize(
    ("changes", "place", "words"),
    [
        ({"second_air": "below", "second_air_percent": 10}, "second_air_factor", ""),
        ({"layout": "one_row"}, "layout", "3.6.4.1"),
        (LARGE, "layout", "3.6.4.1"),
        ({"gas": SOUR}, "gas.heat_mj_m3", "теплота"),
    ],
)
def test_refusals(changes, place, words):
    problem = refusal("small-boiler", **GAS | changes)
    assert problem.place == place and words in problem.cause


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"excess_air": 1.3}, "(40)"),
        ({"recirculation": "blast", "recirculation_percent": 21}, "(41)"),
        ({"second_air": "above", "second_air_percent": 70}, "(42)"),
        ({"moisture": "root", "moisture_percent": 10}, "(43)"),
    ],
)
def test_outside_a_formula_of_nitrogen_oxides_the_rest_is_given(changes, words):
    sheet = boiler(**changes)
    assert emissions(sheet) == {"0337": emissions(boiler())["0337"]} and sheet.outlet
    assert [gap.code for gap in sheet.missing if words in gap.cause] == ["0301", "0304"]


def test_warnings():
    assert warned(boiler(excess_air=1.25), "(40)")
    assert warned(boiler(highest_gas_m3_h=900), "(44)")
