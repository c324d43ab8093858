"""Compressor exhaust, ventilation, the equipment of table 5, and tanks."""

import pytest

from tests.methods.gas_production.samples import PENTANE, changed, close, refusal, step_of, warned
from tests.methods.helpers import emissions, value_of

FILLING = {"liquid": PENTANE, "vapour_pressure_mpa": "200 гПа", "mean_vapour_pressure_mpa": 0.01}
STORAGE = {"liquid": PENTANE, "vapour_pressure_kgf_cm2": 0.2, "diameter_m": 10, "gas_space_m": 6.1}


@pytest.mark.parametrize(("conditions", "flow"), [("0", 40), ("20", 20 * 546.3 / 293.15), ("actual", 20)])
def test_compressor_exhaust(conditions, flow):
    given = {
        "nox_mg_m3": 200,
        "co_mg_m3": 300,
        "exhaust_m3_s": 20,
        "temperature_c": 273.15,
        "hours_year": 1000,
    }
    sheet = changed("compressor-exhaust", **given, conditions=conditions)
    assert emissions(sheet) == {
        "0301": close((3.2, 11.52)),
        "0304": close((0.52, 1.872)),
        "0337": close((6, 21.6)),
    }
    assert sheet.outlet.flow_m3_s == close(flow)
    assert {line.origin for line in sheet.inputs if line.path.endswith("mg_m3")} == {"user"}


@pytest.mark.parametrize(("room", "k"), [("centrifugal_pumps", 1.5), ("piston_pumps", 3), ("compressors", 2)])
def test_ventilation(room, k):
    air = [{"code": "0415", "concentration_mg_m3": 50}]
    sheet = changed("room-ventilation", room=room, air_m3_h=18_000, hours_year=1000, substances=air)
    assert emissions(sheet) == {"0415": close((0.25 * k, 0.9 * k))}
    assert sheet.outlet.flow_m3_s == 5 and "3600" in step_of(sheet, "V").note


def test_ventilation_refuses_a_substance_given_twice():
    air = [{"code": "0415", "concentration_mg_m3": 50}] * 2
    assert refusal("room-ventilation", substances=air).place == "substances.1.code"


@pytest.mark.parametrize(
    ("equipment", "printed"),
    {
        "exchanger_tubes": (0.056, 0.028, 0.014),
        "exchanger_shell": (0.056, 0.028, 0.014),
        "cooler": (0.056, 0.028, 0.014),
        "reboiler": (0.056, 0.028, 0.014),
        "submerged_cooler": (0.278, 0.139, 0.003),
        "air_cooler": (0.028, 0.019, 0.011),
        "pump_one_seal": (0.022, 0.011, 0.005),
        "pump_one_gland": (0.039, 0.019, 0.008),
        "pump_two_seals": (0.039, 0.019, 0.008),
        "pump_two_glands": (0.072, 0.036, 0.014),
        "pump_sealed": (0.005, 0.003, 0.003),
        "centrifugal_compressor": (0.033,),
        "piston_compressor": (0.069,),
    }.items(),
)
def test_table_5(equipment, printed):
    for product, rate in zip(("light", "middle", "heavy"), printed, strict=False):
        sheet = changed(
            "process-equipment", equipment=equipment, product=product, liquid=PENTANE, hours_year=1000
        )
        assert emissions(sheet) == {"0415": close((rate, 3.6 * rate))}


def test_inert_part_of_a_gas_is_no_emission():
    gas = {"methane_percent": 50, "nitrogen_percent": 50}
    sheet = changed("process-equipment", equipment="piston_compressor", product="gas", gas=gas)
    assert emissions(sheet)["0410"][0] == close(0.069 * 16.04 / (16.04 + 28.01))


def test_doubtful_and_missing_cells_of_table_5():
    assert "110,0" in step_of(changed("process-equipment", product="middle"), "M").note
    cooler = changed("process-equipment", equipment="submerged_cooler", product="heavy")
    assert step_of(cooler, "M").mark == "unchecked"
    assert "табл. 5" in refusal("process-equipment", equipment="piston_compressor", product="heavy").cause
    assert refusal("process-equipment", liquid={"density_t_m3": 0.7}).place == "liquid.vapour"


@pytest.mark.parametrize(("fill_h", "seconds"), [(10, 36_000), (0.1, 1200)])
def test_large_breathing(fill_h, seconds):
    tank = {"tank_m3": 200, "fill_m3": 95, "fill_h": fill_h, "turnovers_year": 20}
    sheet = changed("large-breathing", **FILLING, **tank, vapour_density_kg_m3=3)
    assert emissions(sheet) == {"0415": close((57_000 / seconds, 1.14))}
    assert (sheet.salvo.times_year, sheet.salvo.duration_s) == close((40, 3600 * fill_h))


def test_vapour_density_is_that_of_an_ideal_gas():
    sheet = changed("large-breathing", **FILLING, temperature_c=30, gas_space_pressure_mpa=0.15)
    assert value_of(sheet, "ρ_{п}") == close(150_000 * 72 / (8314.5 * 303.15))
    assert value_of(sheet, "C") == close(0.02 / 0.15)


def test_large_breathing_outside_its_range():
    assert "(49)" in refusal("large-breathing", vapour_pressure_mpa=0.2).cause
    assert refusal("large-breathing", fill_m3=500).place == "fill_m3"
    assert refusal("large-breathing", liquid={"vapour": PENTANE["vapour"]}).place == "vapour_density_kg_m3"
    assert warned(changed("large-breathing", vapour_density_kg_m3=0.3), "выброс занижен")
    assert warned(changed("large-breathing", mean_vapour_pressure_mpa=0.05), "выброс занижен")


@pytest.mark.parametrize(("paint", "k"), [("aluminium", 1), ("white", 0.75), ("red", 1.25)])
def test_small_breathing(paint, k):
    sheet = changed("small-breathing", **STORAGE, paint=paint, hours_year=4380)
    tonnes = 1.37 * 0.2 * 63.096 * 0.9965 * k * 0.7
    assert emissions(sheet) == {"0415": close((tonnes / 31.536, tonnes / 2))}
    assert "0,4178" in step_of(sheet, "K_{н}").note  # what the printed formula gives


def test_small_breathing_takes_the_users_height_factor():
    sheet = changed("small-breathing", **STORAGE, height_factor=0.418)
    assert emissions(sheet)["0415"][1] == close(1.37 * 0.2 * 63.096 * 0.418 * 0.7)


def test_small_breathing_outside_its_range():
    assert warned(changed("small-breathing", vapour_pressure_kgf_cm2="0,2 МПа"), "(51)")
    assert refusal("small-breathing", liquid={"vapour": PENTANE["vapour"]}).place == "liquid.density_t_m3"
