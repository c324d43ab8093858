"""Each method's greenhouse gases against arithmetic done by hand from the tables of order № 371."""

import math

import pytest

from apps.filings.greenhouse.potentials import BUILT_IN
from apps.filings.greenhouse.sheets import CLEANED, calculate_gases, gas_sheet
from apps.inventory.emissions import equipment_result
from apps.inventory.records import EquipmentRecord
from apps.methods.core import Context, all_methods
from apps.methods.core.greenhouse import COMBUSTION_PRODUCTS, METHANE, NoGasBasis
from apps.methods.turbines.own_unit import EXAMPLE_TYPE
from tests.methods.helpers import emissions, sheet_of, value_of
from tests.methods.test_every_method import SAMPLES, on_a_calculator

# Its carbon is 90 + 2·5 + 3·2 = 106 in the hydrocarbons, and 107 with the CO2.
GAS = {
    "methane_percent": 90,
    "ethane_percent": 5,
    "propane_percent": 2,
    "carbon_dioxide_percent": 1,
    "nitrogen_percent": 2,
    "heat_mj_m3": 35,
    "volume_at_c": "20",
}
MOLAR_MASS = 0.9 * 16.043 + 0.05 * 30.07 + 0.02 * 44.097 + 0.01 * 44.009 + 0.02 * 28.014
BURNT_20, BURNT_0 = 1.07 * 1.8393, 1.07 * 1.9768  # tonnes of CO2 from a thousand m³
BY_ANALYSIS = {"gas_from": "analysis", "gas": GAS}
TO_20 = 293.15 / 273.15
OIL_BOILER = {
    "fuel": "fuel_oil",
    "oil_kg_h": 100,
    "oil_t_year": 200,
    "heat_mj_kg": 40,
    "oil_sulphur_mass_percent": 1,
    "vanadium_g_t": 100,
    "atomiser": "other",
    "cleaning_interval_h": "12",
}
LIQUID = {"highest_liquid_kg_h": 100, "liquid_t_year": 300, "liquid_heat_mj_kg": 41, "sulphur_percent": 1}
SMALL_LIQUID = {**LIQUID, "rated_liquid_kg_h": 100, "nitrogen_percent": 0.3}
BY_DENSITY = {"gas_data": "density", "gas_density_kg_m3": 0.7, "hydrogen_sulphide_mass_percent": 0}
PASSPORT_BLEED = {"rate_from": "passport", "m3_h": 5, "devices": 2, "hours_year": 1000}
WELLS_THOUSAND_M3 = 150 * (4 * 2 * 4 + 36) / 24


def flared(thousand_m3, unburnt, co2=1.8393, ch4=0.668):
    return thousand_m3 * (1 + (1 - unburnt) * 106) * co2 / 100, thousand_m3 * 0.9 * unburnt * ch4


def vented(thousand_m3):
    return thousand_m3 * 0.01 * 1.8393, thousand_m3 * 0.9 * 0.668


def leaked(tonnes):
    return tonnes * 0.01 * 44.009 / MOLAR_MASS, tonnes * 0.9 * 16.043 / MOLAR_MASS


# The method, the changes to its example, and the tonnes of CO2 and of methane.
CASES = [
    ("boiler", {}, (380 * 33.5e-3 * 54.4, None)),
    ("boiler", {"heat_mj_m3": "8000 ккал/м³"}, (380 * 8 * 4.1868e-3 * 54.4, None)),
    ("boiler", BY_ANALYSIS, (380 * BURNT_20, None)),
    ("boiler", {**BY_ANALYSIS, "volume_at_c": "0"}, (380 * BURNT_0, None)),
    ("boiler", OIL_BOILER, (200 * 40e-3 * 77.4, None)),
    ("small-boiler", {"gas": GAS}, (2600 * BURNT_20, None)),
    ("small-boiler", {**SMALL_LIQUID, "fuel": "light_oil"}, (300 * 41e-3 * 77.4, None)),
    ("tube-furnace", {"gas": GAS}, (1700 * BURNT_20, None)),
    ("tube-furnace", {**BY_DENSITY, "volume_at_c": "0"}, (1700 * TO_20 * 33.08e-3 * 54.4, None)),
    ("tube-furnace", {**BY_DENSITY, "gas_kind": "oil_field"}, (1700 * 33.8e-3 * 60.4, None)),
    (
        "tube-furnace",
        {"gas": GAS, "fuel": "mixed", "dry_to_wet": 0.85, **LIQUID},
        (1700 * BURNT_20 + 300 * 41e-3 * 77.4, None),
    ),
    ("diesel", {}, (3.5 * 42.5e-3 * 74.1, None)),
    ("welding", {"process": "propane", "kg_year": 500}, (0.5 * 46e-3 * 63.2, None)),
    ("turbine", {}, (41_500 * 8.15 * 4.1868e-3 * 54.4, None)),
    ("turbine", {"heat_at_c": "0"}, (41_500 * 8.15 * 4.1868e-3 / TO_20 * 54.4, None)),
    ("turbine", {"gas": GAS}, (41_500 * BURNT_20, None)),
    ("turbine", {"unit_hours": 0, "fuel_million_m3": 0}, (0, None)),
    ("own-turbine", {}, (21_000 * 33.08e-3 * 54.4, None)),
    ("own-turbine", {"gas": GAS, "mode_by": "load", "mean_load_percent": 75}, (3.9 * 5000 * BURNT_20, None)),
    ("own-turbine", {"mode_by": "load", "mean_load_percent": 75, "hours_year": 0}, (0, None)),
    ("flare", {"gas": GAS, "burning": "smokeless"}, flared(0.8 * 3.6 * 8400, 0.0006)),
    ("flare", {"gas": GAS, "burning": "sooty", "gas_thousand_m3_year": 900}, flared(900, 0.035)),
    # The highest flow is smokeless here, and the mean one, which gives the tonnes, is not.
    ("flare", {"gas": GAS, "gas_thousand_m3_year": 900}, flared(900, 0.035)),
    ("flare", {"gas": GAS, "gas_thousand_m3_year": 900, "unburnt_share": 0.01}, flared(900, 0.01)),
    (
        "flare",
        {"gas": GAS, "flow_from": "speed", "speed_m_s": 100},
        flared(0.785 * 100 * 0.01 * 3.6 * 8400, 0.0006, 1.9768, 0.717),
    ),
    ("gas-flare", {"gas": GAS}, flared(700, 0.0006)),
    (
        "gas-flare",
        {"gas": GAS, "disposal": "plain_flare", "volume_at_c": "0"},
        flared(700, 0.035, 1.9768, 0.717),
    ),
    (
        "gas-flare",
        {"gas": GAS, "regime": "discharges", "discharge_m3": 500, "discharge_s": 60, "discharges_year": 8},
        flared(4, 0.0006),
    ),
    ("well-blowdown", {"gas": GAS}, flared(WELLS_THOUSAND_M3, 0.0006)),
    ("well-blowdown", {"gas": GAS, "disposal": "vent"}, vented(WELLS_THOUSAND_M3)),
    ("gas-bleed", {**PASSPORT_BLEED, **BY_ANALYSIS}, vented(10)),
    ("gas-bleed", PASSPORT_BLEED, (10 * 0.0004 * 1.8393, 10 * 0.69 * 0.97)),
    ("gas-bleed", {**PASSPORT_BLEED, "density_at_c": "0"}, (10 * 0.0004 * 1.8393, 10 * 0.69 * 0.97 / TO_20)),
    (
        "gas-vent",
        {**BY_ANALYSIS, "operations": all_methods()["gas-vent"].example["operations"][:1]},
        vented(12 * (160 + 3 * 30) / 1000),  # a start purges the circuit with three of its volumes
    ),
    ("valve-leaks", BY_ANALYSIS, leaked(0.021 * 0.293 * 36 * 2 * 24 / 1000)),
    ("entered", {"emissions": [{"code": "0410", "g_s": 1, "t_year": 7}]}, (None, 7)),
]


def inputs_of(method, changes):
    return {**all_methods()[method].example, **changes}


def tonnes(record):
    amounts = calculate_gases(record).amounts
    by_gas = ([getattr(one, gas) for one in amounts] for gas in ("co2_t", "ch4_t"))
    return tuple(None if None in values else sum(values) for values in by_gas)


def of_equipment(method, changes, **card):
    unit = EquipmentRecord(number=1, name="Проба", method=method, inputs=inputs_of(method, changes), **card)
    return equipment_result(unit, Context()).sheet


@pytest.mark.parametrize(("method", "changes", "expected"), CASES)
def test_one_unit_and_three_give_the_hand_calculation(method, changes, expected):
    for count in (1, 3):
        wanted = tuple(None if one is None else pytest.approx(count * one, rel=1e-5) for one in expected)
        assert tonnes(of_equipment(method, changes, count=count, simultaneous=1)) == wanted


@pytest.mark.parametrize(
    ("method", "changes"),
    [
        ("blowdown", {}),
        ("blowdown", BY_ANALYSIS),
        ("gas-vent", {}),
        ("vessel-purge", {}),
        ("valve-leaks", {}),
        ("leaks-seals", {}),
        ("leaks-valve-bodies", {"composition": "gas", "gas": GAS}),
        ("leaks-valve-seats", {"composition": "gas", "gas": GAS}),
        ("process-equipment", {"product": "gas", "gas": GAS}),
    ],
)
def test_unburnt_methane_is_that_of_the_emission_report(method, changes):
    """The order's density of methane is 0.16 % above the ideal gas's, which the emission methods use."""
    record = of_equipment(method, changes, count=2)
    assert emissions(record)[METHANE][1] > 0
    assert tonnes(record)[1] == pytest.approx(emissions(record)[METHANE][1], rel=2e-3)


NO_FUEL_TYPE = {
    **EXAMPLE_TYPE,
    "points_g_s": [{**point, "fuel_m3_h": None} for point in EXAMPLE_TYPE["points_g_s"]],
}


@pytest.mark.parametrize(
    ("method", "changes", "cause"),
    [
        ("compressor-exhaust", {}, "расход топлива"),
        ("entered", {}, "вид и расход"),
        ("measured", {}, "вид и расход"),
        ("car-park", {}, "машин"),
        ("welding", {"process": "acetylene"}, "ацетилена"),
        ("tube-furnace", {**BY_DENSITY, "gas_kind": "hydrogen_rich"}, "компонентный состав"),
        (
            "own-turbine",
            {"turbine_type": NO_FUEL_TYPE, "mode_by": "load", "mean_load_percent": 75},
            "нагрузкой",
        ),
    ],
)
def test_equipment_with_no_basis_says_why(method, changes, cause):
    with pytest.raises(NoGasBasis, match=cause):
        calculate_gases(of_equipment(method, changes))


def test_a_damaged_sheet_is_no_basis():
    record = of_equipment("diesel", {})
    next(line for line in record.inputs if line.path == "fuel_t_year").text = "много"
    with pytest.raises(NoGasBasis, match="не удалось прочитать"):
        calculate_gases(record)


def test_cleaning_of_methane_is_said_to_be_ignored():
    cleaning = [{"name": "Дожиг", "code": METHANE, "actual_percent": 90}]
    assert CLEANED in calculate_gases(of_equipment("gas-bleed", {}, cleaning=cleaning)).sheet.warnings


@pytest.mark.parametrize(("method", "inputs"), SAMPLES.values(), ids=SAMPLES)
def test_a_method_that_burns_or_lets_out_gas_states_its_basis(method, inputs):
    record, declared = sheet_of(method, inputs), all_methods()[method]
    takes_gas = "gas" in declared.inputs.model_fields
    if declared.burns_fuel or takes_gas or emissions(record).keys() & COMBUSTION_PRODUCTS:
        assert declared.greenhouse, "Give @method the argument `greenhouse`: see docs/greenhouse-gases.md"
    else:
        assert all(one.co2_t is None for one in calculate_gases(record).amounts)


@pytest.mark.parametrize(("method", "changes", "expected"), CASES)
def test_the_printed_sheet_can_be_followed_on_a_calculator(method, changes, expected):
    sheet = gas_sheet(calculate_gases(of_equipment(method, changes, count=2)), BUILT_IN)
    known = {f"input:{line.path}" for line in sheet.inputs}
    for index, step in enumerate(sheet.steps):
        assert step.clause and step.title and set(step.uses) <= known, step
        assert math.isclose(on_a_calculator(step.substituted), step.value, rel_tol=1e-4), step
        known.add(f"step:{index}")
    co2, methane = (one or 0 for one in expected)
    assert value_of(sheet, "E_{экв}") == pytest.approx(2 * (co2 + 25 * methane), rel=1e-5)
    assert any(step.mark == "unchecked" for step in sheet.steps)
