import math

import pytest

from tests.methods.gas_production.samples import (
    METHANE,
    SOUR,
    SOUR_MASS_PERCENT,
    changed,
    close,
    step_of,
    warned,
)
from tests.methods.helpers import emissions, value_of

# 360 m³/h at the peak and half of it on average, for 5000 h.
BASE = {
    "gas": METHANE,
    "volume_at_c": "0",
    "highest_gas_m3_h": 360,
    "gas_thousand_m3_year": 900,
    "hours_year": 5000,
    "burners": 4,
    "burner_output_mj_h": 3000,
    "excess_air": 1.2,
}
OIL = {
    "highest_liquid_kg_h": 108,
    "liquid_t_year": 270,
    "liquid_heat_mj_kg": 41.02,  # an equivalent of 1.4
    "sulphur_percent": 2,
    "dry_to_wet": 0.88,
}
BY_DENSITY = {"gas_data": "density", "gas_density_kg_m3": 0.7, "hydrogen_sulphide_mass_percent": 1}
HOURS_TO_TONNES = 5000 * 3600e-6


def furnace(**changes):
    return changed("tube-furnace", **BASE | changes)


def dioxide(flue_m3_s, equivalent_kg_h, ratio, liquid_share=0, burner=1.073):
    load = 29.4 * equivalent_kg_h / 4 / 3000
    g_s = 0.8 * flue_m3_s * burner * (180 + 60 * liquid_share) * load * math.sqrt(1.2) * ratio / 1000
    return close((g_s, g_s / 4 * HOURS_TO_TONNES))  # half the load halves both flow and concentration


@pytest.mark.parametrize(("burner", "factor"), [("flame", 1.073), ("flameless", 0.8)])
def test_gas_of_known_composition(burner, factor):
    sheet = furnace(burner=burner, flue_temperature_c=273.15)
    flue = 0.1 * (1 + 1.2 * 9.52)
    found = emissions(sheet)
    assert found["0301"] == dioxide(flue, 1.62 * 252, 0.84, burner=factor)
    assert found["0337"] == close((0.105, 0.945)) and found["0410"] == close((0.0105, 0.0945))
    assert "0330" not in found
    assert sheet.outlet.flow_m3_s == close(2 * flue)


def test_same_gas_measured_at_20_degrees_gives_the_same():
    warm = 293.15 / 273.15
    sheet = furnace(volume_at_c="20", highest_gas_m3_h=360 * warm, gas_thousand_m3_year=900 * warm)
    assert emissions(sheet) == {code: close(pair, 1e-9) for code, pair in emissions(furnace()).items()}


def test_sour_gas():
    assert emissions(furnace(gas=SOUR))["0330"] == close(
        (80 * 0.0188 * SOUR_MASS_PERCENT, 720 * 0.0188 * SOUR_MASS_PERCENT)
    )


def test_gas_known_by_density_takes_formula_20():
    found = emissions(furnace(**BY_DENSITY, gas_kind="oil_field"))
    assert found["0301"] == dioxide(7.84 * 1.2 * 252 * 1.5 / 3600, 1.5 * 252, 0.85)
    assert found["0330"] == close((70 * 0.0188, 630 * 0.0188))


def test_liquid_fuel():
    found = emissions(furnace(fuel="liquid", **OIL))
    assert found["0301"] == dioxide(7.84 * 1.2 * 108 * 1.4 / 3600, 1.4 * 108, 0.88, 1)
    assert found["0330"] == close((1.2, 10.8))


def test_both_fuels_at_once():
    found = emissions(furnace(fuel="mixed", **OIL, **BY_DENSITY))
    equivalent = 1.62 * 252 + 1.4 * 108
    assert found["0301"] == dioxide(7.84 * 1.2 * equivalent / 3600, equivalent, 0.88, 0.3)
    assert found["0330"] == close((1.2 + 1.316, 10.8 + 11.844))
    assert found["0337"] == close((0.15, 1.35))


@pytest.mark.parametrize(("alpha", "printed"), [(1, 0.81), (1.2, 0.84), (1.4, 0.86), (1.6, 0.88), (2, 0.9)])
def test_formula_18_gives_the_dry_shares_of_table_6(alpha, printed):
    sheet = furnace(excess_air=alpha)
    assert value_of(sheet, "V_{сг}") / value_of(sheet, "V_{г}") == pytest.approx(printed, abs=0.005)
    assert value_of(sheet, "k_{сг}") == printed


def test_beyond_table_6_the_composition_is_needed():
    sheet = furnace(excess_air=3)
    assert value_of(sheet, "k_{сг}") == close(1 - 2 / (1 + 3 * 9.52)) and warned(sheet, "табл. 6")
    without = changed("tube-furnace", **BY_DENSITY, excess_air=3)
    assert [gap.code for gap in without.missing if "состав газа" in gap.cause] == ["0301", "0304"]
    assert emissions(without)["0337"] == emissions(changed("tube-furnace", **BY_DENSITY))["0337"]


def test_misprints_are_footnoted_and_an_overload_is_warned_of():
    sheet = furnace(burners=1)
    assert "4,073" in step_of(sheet, "C_{NOx}").note and "10⁻⁷" in step_of(sheet, "M_{CO}").note
    assert warned(sheet, "выше паспортной")
