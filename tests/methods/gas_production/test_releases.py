"""Wells, vessel purges and flares."""

import math

import pytest

from apps.methods.core import Context, get_method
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
from tests.methods.helpers import emissions, sheet_of, value_of

# 1 m³/s of a 0.7 kg/m³ gas is 700 g/s; 1000 thousand m³ are 700 t.
FLARE = {"gas": METHANE, "volume_at_c": "0", "highest_flow_m3_h": 3600, "gas_thousand_m3_year": 1000}
FLAME = {"flame_known": True, "flame_height_m": 30, "flame_diameter_m": 2, "flame_temperature_c": 1500}
WELL = {"gas": METHANE, "volume_at_c": "0", "output_thousand_m3_day": 86.4}
REFERENCE = {
    "gas": {"methane_percent": 100, "density_kg_m3": 0.6 * 1.2044, "volume_at_c": "20"},
    "pressure_mpa": 5.5,
    "pressure_kind": "absolute",
    "temperature_c": 19.85,
    "compressibility": 0.887,
    "valve_diameter_mm": 50,
    "duration_s": 10,
}


def purge(**changes):
    return changed("vessel-purge", **REFERENCE | changes)


def test_smokeless_flare():
    assert emissions(changed("gas-flare", **FLARE)) == {
        "0337": close((14, 14)),
        "0410": close((0.35, 0.35)),
        "0301": close((1.68, 1.68)),
        "0304": close((0.273, 0.273)),
    }


@pytest.mark.parametrize("with_condensate", [False, True])
def test_plain_flare_makes_soot_only_from_condensate(with_condensate):
    sheet = changed("gas-flare", **FLARE, disposal="plain_flare", with_condensate=with_condensate)
    rates = {"0337": 175, "0410": 21, "0301": 1.12, "0304": 0.182} | ({"0328": 21} if with_condensate else {})
    assert emissions(sheet) == {code: close((rate, rate)) for code, rate in rates.items()}


def test_sour_flare_keeps_the_sulphur_balance_and_footnotes_the_misprint():
    sheet = changed("gas-flare", **FLARE | {"gas": SOUR})
    assert emissions(sheet)["0330"] == close((8 * SOUR_MASS_PERCENT * 64.06 / 34.08,) * 2)
    assert "4,88" in step_of(sheet, "M_{SO2}").note


def test_mercaptans_burn_to_sulphur_dioxide():
    sheet = changed("gas-flare", **FLARE | {"gas": {"methane_percent": 99, "mercaptans_percent": 1}})
    assert emissions(sheet)["0330"][0] == close(0.01 / 22.414 * 64.06 * 1000)


def test_volume_measured_at_20_degrees_weighs_less():
    sheet = changed("gas-flare", **FLARE | {"volume_at_c": "20"})
    assert emissions(sheet)["0337"][0] == close(14 * 273.15 / 293.15)


def test_site_factor_splits_nitrogen_oxides():
    sheet = sheet_of("gas-flare", get_method("gas-flare").example | FLARE, Context(nox_factor=0.6))
    assert emissions(sheet)["0301"][0] == close(0.6 * 2.1)


@pytest.mark.parametrize(("seconds", "averaged_m3_s"), [(300, 0.5), (1200, 0.5), (6000, 0.1)])
def test_discharge_is_averaged_over_20_minutes_but_its_flame_is_not(seconds, averaged_m3_s):
    discharges = {"regime": "discharges", "discharge_m3": 600, "discharge_s": seconds, "discharges_year": 5}
    sheet = changed("gas-flare", **FLARE, **FLAME, **discharges)
    assert emissions(sheet)["0337"] == close((14 * averaged_m3_s, 0.02 * 2.1))
    assert (sheet.salvo.times_year, sheet.salvo.duration_s) == (5, seconds)
    flow = 600 / seconds * 10.52 * 1773.15 / 273.15  # CH4 + 2 O2 + 7.52 N2 gives 10.52 volumes
    assert (sheet.outlet.flow_m3_s, sheet.outlet.speed_m_s) == close((flow, flow / math.pi))
    assert sheet.outlet.equivalent and sheet.outlet.height_m == 30


def test_flare_refuses_what_cannot_be():
    assert refusal("gas-flare", gas={"nitrogen_percent": 100}).place == "gas"
    assert refusal("gas-flare", hours_year=0).place == "hours_year"
    assert refusal("gas-flare", disposal="vent").place == "disposal"
    assert warned(changed("gas-flare", highest_flow_m3_h=10), "максимальный выброс занижен")


def test_wells_sum_their_operations():
    operations = [
        {"operation": "commissioning", "duration_h": 48, "times_year": 1, "wells": 3},
        {"operation": "testing", "times_year": 4, "wells": 12},
        {"operation": "overhaul", "times_year": 1, "wells": 2},
        {"operation": "low_yield", "times_year": 10},
    ]
    sheet = changed("well-blowdown", **WELL, operations=operations)
    days = [6, 8, 6, 5]  # table 2 gives the last three 4, 72 and 12 hours
    assert [value_of(sheet, f"V_{{п{i}}}") for i in (1, 2, 3, 4)] == close([86_400 * d for d in days])
    assert emissions(sheet)["0337"] == close((14, 0.02 * 0.7 * 86.4 * 25))
    assert (sheet.salvo.times_year, sheet.salvo.duration_s) == close((63, 25 * 86_400 / 63))
    assert not sheet.warnings


def test_short_unburnt_blowdown_is_averaged_and_warned_of():
    operations = [{"operation": "low_yield", "duration_h": 0.1, "times_year": 10}]
    sheet = changed("well-blowdown", **WELL, disposal="vent", operations=operations)
    assert emissions(sheet) == {"0410": close((700 * 6 / 20, 2.52))}
    assert warned(sheet, "п. 3.1") and warned(sheet, "табл. 2")


def test_blowdowns_longer_than_the_year_are_warned_of():
    sheet = changed("well-blowdown", operations=[{"operation": "overhaul", "times_year": 1, "wells": 200}])
    assert warned(sheet, "одновременно")


def test_purge_at_the_reference_state_is_nine_tenths_of_choked_flow():
    k, molar_mass = 1.3, 0.6 * 28.96
    flux = 5.5e6 * math.sqrt(k * molar_mass / (0.887 * 8314 * 293) * (2 / (k + 1)) ** ((k + 1) / (k - 1)))
    ideal_m3 = flux * math.pi * 0.025**2 * 10 / (0.6 * 1.2044)
    sheet = purge()
    assert value_of(sheet, "H_{пр}") == close(0.9 * ideal_m3, 5e-3)
    assert "864" in step_of(sheet, "H_{исх}").note and "τ/40" in step_of(sheet, "K_{τ}").note


def test_product_of_the_corrections_is_formula_14_at_the_actual_state():
    gas = {"methane_percent": 100, "density_kg_m3": 0.85, "volume_at_c": "20"}
    state = {
        "pressure_mpa": "30 кгс/см²",
        "pressure_kind": "gauge",
        "temperature_c": -5,
        "compressibility": 0.92,
    }
    sheet = purge(gas=gas, **state, valve_diameter_mm=20, duration_s=40, purges_in_20_min=3, purges_year=50)
    m3 = 2 * (2.942 + 0.1013) * 400 * 40 / (86.4 * math.sqrt(0.85 / 1.2044 * 268.15 * 0.92))
    assert emissions(sheet) == {"0410": close((3 * m3 * 850 / 1200, 50 * m3 * 0.85e-3))}


def test_long_purge_to_a_flare_is_not_averaged():
    sheet = purge(duration_s=1800, disposal="smokeless_flare")
    assert emissions(sheet)["0337"][0] == close(0.02 * 25.49 * 0.6 * 1204.4)


@pytest.mark.parametrize(
    ("name", "symbol", "printed"),
    [
        ("temperature_c", "K_{T}", {-20.15: 1.0762, -0.15: 1.0360, 39.85: 0.9675, 74.85: 0.9176}),
        ("pressure_mpa", "K_{p}", {0.5: 0.091, 2: 0.364, 5: 0.909, 7.5: 1.364}),
        ("valve_diameter_mm", "K_{d}", {12.7: 0.065, 25.4: 0.258, 38.1: 0.581, 100: 4, 150: 9, 300: 36}),
        ("duration_s", "K_{τ}", {5: 0.5, 10: 1, 15: 1.5}),
    ],
)
def test_corrections_give_table_1_of_appendix_1(name, symbol, printed):
    found = {x: value_of(purge(**{name: x}), symbol) for x in printed}
    assert found == pytest.approx(printed, abs=6e-4)


@pytest.mark.parametrize(("gamma", "printed"), [(0.5, 1.095), (0.62, 0.984), (0.74, 0.9), (0.88, 0.826)])
def test_density_correction_gives_table_1_of_appendix_1(gamma, printed):
    sheet = purge(gas=REFERENCE["gas"] | {"density_kg_m3": gamma * 1.2044})
    assert value_of(sheet, "K_{γ}") == close(printed, 1e-3)


@pytest.mark.parametrize(
    ("mpa", "celsius", "kz"),
    [
        (5.5, 20, 1),
        (1.2, -20, 0.9619),
        (7.5, 75, 0.9777),
        (2.25, 52.5, (0.9560 + 0.9552 + 0.9595 + 0.9585) / 4),
    ],
)
def test_compressibility_is_read_from_table_2(mpa, celsius, kz):
    sheet = purge(compressibility=None, pressure_mpa=mpa, temperature_c=celsius)
    assert value_of(sheet, "K_{z}") == close(kz, 1e-9)


def test_repaired_cell_is_footnoted():
    step = step_of(purge(compressibility=None, pressure_mpa=3.5, temperature_c=-10), "K_{z}")
    assert (step.value, step.mark) == (0.9974, "corrected") and "1,9974" in step.note


def test_purge_outside_its_range():
    for outside in ({"pressure_mpa": 9}, {"pressure_mpa": 0.5}, {"temperature_c": -30}):
        problem = refusal("vessel-purge", **outside)
        assert problem.place == "compressibility" and "табл. 2" in problem.cause
    assert refusal("vessel-purge", pressure_mpa=0.1, pressure_kind="absolute").place == "pressure_mpa"
    assert warned(purge(pressure_mpa=0.15), "критическое истечение")
    assert warned(changed("vessel-purge", gas={"propane_percent": 100}), "плотности 0,6")


# Methane is 16.043 / 24.055 = 0.667 kg/m³ at 20 °C, 0.716 at 0 °C, and 0.554 relative to air.
@pytest.mark.parametrize(
    ("density", "at", "expected"),
    [(0.668, "20", False), (0.717, "0", False), (0.554, "20", True), (0.717, "20", True)],
)
def test_a_passport_density_that_the_composition_contradicts_is_warned_of(density, at, expected):
    gas = {"methane_percent": 100, "density_kg_m3": density, "volume_at_c": at}
    assert warned(changed("gas-flare", gas=gas), "расходится с плотностью по составу") is expected
