import math

import pytest

from tests.methods.gas_production.samples import changed, close, refusal, warned
from tests.methods.helpers import emissions, unprinted, value_of

# Pure methane of 0.68 kg/m³ that leaves at 20 °C, so that standard and actual volumes are the same.
GAS = {"density_kg_m3": 0.68, "methane_mass_percent": 100, "temperature_c": 20}
ONCE = {"times_year": 1, "duration_s": 30}
LINE = {"pressure_mpa": 5.5, "pressure_is": "absolute", "temperature_c": 10}
TWO_ENDS = {**LINE, "outlet_pressure_mpa": 7.5, "outlet_temperature_c": 30, "space_m3": 10, "z": 0.9}


def vent(*operations, **changes):
    return changed("gas-vent", operations=[ONCE | one for one in operations], **GAS | changes)


def known(gas_m3, duration_s, times_year, **more):
    return {"kind": "volume", "gas_m3": gas_m3, "duration_s": duration_s, "times_year": times_year, **more}


def test_a_purge_gives_the_tabulated_choked_flow():
    inputs, expected = unprinted("purge through a vent")
    purge = {
        "kind": "purge",
        **LINE,
        "bore_mm": 1000 * inputs["bore_m"],
        "z": inputs["z"],
        "adiabatic_index": inputs["k"],
    }
    assert value_of(vent(purge), "Q_{1}") == close(expected["m3"])
    assert value_of(vent(purge | {"line_factor": 0.5}), "Q_{1}") == close(expected["m3"] / 2)


VALVE = {"kind": "relief_valve", **LINE, "bore_mm": 50, "z": 0.89, "adiabatic_index": 1.31}


@pytest.mark.parametrize(
    ("operation", "m3"),
    [
        ({"kind": "start", "starter_m3": 150, "cranking_m3": 20, "valves_m3": 5, "circuit_m3": 25}, 250),
        ({"kind": "start", "starter_m3": 150, "stayed_full": True}, 150),
        ({"kind": "stop", **TWO_ENDS, "valves_m3": 5}, 10 * 6.5 / 0.101325 / 0.9 + 5),
        # The mean along a pipe is ⅔ (P1³ − P2³) / (P1² − P2²).
        ({"kind": "orifice", **TWO_ENDS}, 10 * 2 / 3 * 255.5 / 26 / 0.101325 / 0.9 + 30),
        (VALVE | {"lift_mm": 12.5}, 890.66),
        (VALVE | {"lift_mm": 5}, 890.66 * 2.22 * 50 * 5 / (math.pi * 625)),
        # M = 16.3574 gives A = 4313.3; the line takes 5.4211 m³ and the sample 0.0562 m³.
        ({"kind": "sample", **LINE, "bore_mm": 4, "sampler_l": 1}, 1.3 * (5.4211 + 0.0562)),
        ({"kind": "actuator", "gas_m3": 1.8}, 1.8),
        ({"kind": "flow", "flow_m3_h": 600}, 5),
    ],
)
def test_the_volume_of_each_operation(operation, m3):
    assert emissions(vent(operation))["0410"] == close((m3 * 680 / 1200, m3 * 0.68e-3))


def test_blank_properties_come_near_those_of_methane():
    """Reference tables give methane Z = 0.89 and k = 1.36 at 5.5 MPa and 10 °C."""
    sheet = vent({"kind": "purge", **LINE, "bore_mm": 50})
    assert (value_of(sheet, "Z"), value_of(sheet, "k")) == pytest.approx((0.89, 1.36), rel=0.015)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"pressure_mpa": 9}, "z"),
        ({"temperature_c": -5}, "z"),
        ({"pressure_mpa": 25, "z": 0.85}, "adiabatic_index"),
        ({"pressure_mpa": 0.05}, "pressure_mpa"),
    ],
)
def test_a_property_outside_its_formula_is_asked_for(changes, field):
    purge = ONCE | {"kind": "purge", **LINE, "bore_mm": 50} | changes
    assert refusal("gas-vent", operations=[known(1, 1, 1), purge]).place == f"operations.1.{field}"


def test_operations_that_never_coincide_give_the_worst_rate_and_its_jet():
    sheet = vent(known(240, 60, 10), known(600, 2400, 2), known(6, 1, 48))
    # Averaged, they give 0.2, 0.25 and 0.005 m³/s; the third has the fastest jet but the least gas.
    assert emissions(sheet)["0410"] == close((0.25 * 680, 3888 * 0.68e-3))
    assert (sheet.outlet.flow_m3_s, sheet.outlet.temperature_c) == close((0.25, 20))
    assert (sheet.salvo.times_year, sheet.salvo.duration_s) == close((60, 5448 / 60))
    assert sheet.warnings == []


def test_operations_of_one_group_are_added():
    sheet = vent(known(240, 60, 10, together=1), known(600, 2400, 2), known(120, 60, 4, together=1))
    assert (emissions(sheet)["0410"][0], sheet.outlet.flow_m3_s) == close((0.3 * 680, 6))
    assert warned(vent(known(240, 60, 10, together=1), known(120, 60, 4, together=2)), "только одна")


@pytest.mark.parametrize(("in_20_min", "m3_s"), [(4, 0.2), (40, 1)])
def test_operations_in_a_row_fill_the_twenty_minutes_and_no_more(in_20_min, m3_s):
    sheet = vent(known(60, 60, 100, in_20_min=in_20_min))
    assert emissions(sheet)["0410"] == close((m3_s * 680, 6000 * 0.68e-3))
    assert sheet.outlet.flow_m3_s == close(1)


def test_a_period_with_no_operations_has_no_mass():
    assert emissions(vent(known(240, 60, 0), known(6, 1, 0)))["0410"] == close((136, 0))


# 0.1 m³ at ten atmospheres holds 1 m³ of gas.
POT = {
    "kind": "pot",
    "space_m3": 0.1,
    "pressure_mpa": 1.01325,
    "pressure_is": "absolute",
    "temperature_c": 20,
    "z": 1,
}


def test_the_vapour_of_a_pot_has_its_own_worst_moment():
    pot = POT | {"liquid": "1716", "vapour_g_m3": 6, "times_year": 4}
    shared = vent(pot, known(120, 60, 10), odorant_g_m3=0.016)
    assert warned(shared, "при другой операции") and not vent(pot).warnings
    found = emissions(shared)
    assert found["0410"][0] == close(68)
    assert found["1716"] == close((6.016 / 1200, (4 * 6 + 1204 * 0.016) * 1e-6))
    assert emissions(vent(pot | {"liquid": "1052"}))["1052"] == close((0.005, 24e-6))
    assert warned(vent(pot | {"vapour_g_m3": 0}), "не учтены")


def test_a_known_volume_is_split_like_a_blowdown():
    gas = {
        "gas_from": "analysis",
        "gas": {"methane_percent": 94, "propane_percent": 4, "nitrogen_percent": 2},
    }
    emptied = changed("blowdown", **gas, lines=1, times_year=3)
    sheet = vent(known(value_of(emptied, "V_{г}"), 2, 3), **gas, odorant_g_m3=0.022)
    assert emissions(sheet) == {code: close(pair) for code, pair in emissions(emptied).items()}
