"""Sections and branches with no printed example, computed independently from the document's figures."""

import pytest
from pytest import approx

from apps.methods.core import Context
from tests.methods.helpers import emissions, value_of
from tests.methods.tanks_199.common import changed, refusal, step_of, tank, vapour, warned

METHANOL_25, METHANOL_8 = 10 ** (8.349 - 1835 / 298), 10 ** (8.349 - 1835 / 281)
OWN = {"code": "1052", "molar_mass": 32.04, "density_t_m3": 0.792}


def methanol(high=METHANOL_25, low=METHANOL_8, kv=1):
    """900 t through two horizontal tanks of 50 m³: Kр is 1 and 0.7; n = 11, so Kоб = 2.5."""
    rate = 0.445 * high * 32.04 * kv * 12 / (100 * 298)
    return {"1052": approx((rate, 0.16 * (high * kv + low) * 32.04 * 0.7 * 2.5 * 900 / (1e4 * 0.792 * 579)))}


def test_crude_oil_under_a_pontoon():
    rate = 0.163e-4 * 320 * 72 * 0.66 * 0.16 * 60
    mass = 0.294e-7 * 320 * 72 * (0.66 + 0.35) * 0.11 * 2.0 * 120000 / 0.84  # n = 35.7
    assert vapour(changed("tank-oil")) == approx((rate, mass))


def test_a_pure_liquid():
    sheet = changed("tank-substance")
    assert emissions(sheet) == methanol()
    assert warned(sheet, "завышают")
    assert (sheet.outlet.flow_m3_s, sheet.outlet.temperature_c) == approx((12 / 3600, 25))


def test_a_pure_liquid_displaces_saturated_ideal_gas():
    grams_m3 = METHANOL_25 * 133.322 * 32.04 / (8.314 * 298.15)
    assert emissions(changed("tank-substance"))["1052"][0] == approx(grams_m3 * 12 / 3600, rel=0.005)


def test_fitted_constants_give_the_handbook_pressure_and_are_marked():
    sheet = changed("tank-substance", constants="fitted")
    step = step_of(sheet, "P_{t}^{max}")
    assert (step.value, step.mark) == (approx(127, rel=0.01), "unchecked")
    assert not sheet.warnings


def test_furfural_departs_from_the_print_and_says_so():
    step = step_of(changed("tank-substance", substance="furfural"), "P_{t}^{max}")
    assert step.value == approx(10 ** (7.6194 - 1856.5 / 255.61))
    assert step.mark == "corrected" and "4,427" in step.note


def test_constants_outside_their_range_are_warned_of():
    assert warned(changed("tank-substance", substance="diethylene_glycol"), "от 80 до 165 °C")


def test_each_temperature_takes_its_own_range_of_constants():
    sheet = changed("tank-substance", substance="benzene", min_temperature_c=0)
    assert value_of(sheet, "P_{t}^{max}") == approx(10 ** (6.9121 - 1214.64 / 246.2))
    assert value_of(sheet, "P_{t}^{min}") == approx(10 ** (6.48898 - 902.28 / 178.1))


def test_the_users_antoine_constants():
    constants = {"antoine_a": 8.349, "antoine_b": 1835, "antoine_c": 273}
    assert emissions(changed("tank-substance", substance="other_antoine", **OWN, **constants)) == methanol()


def test_the_users_pressures():
    pressures = {"max_pressure_mm_hg": 600, "min_pressure_mm_hg": 300}
    sheet = changed("tank-substance", substance="other_pressures", **OWN, **pressures)
    assert emissions(sheet) == methanol(600, 300, 1.24)


def test_a_boiling_substance_is_refused():
    problem = refusal("tank-substance", substance="pentane", max_temperature_c=40)
    assert problem.place == "max_temperature_c" and "прил. 9" in problem.cause


def test_a_mixture_of_one_is_the_pure_liquid():
    pure = {"tanks": [tank(50, 2, "horizontal")], "throughput_t": 900, "pump_m3_h": 12, "water_percent": 0}
    sheet = changed("tank-mixture", components=[{"substance": "methanol", "mass_percent": 100}], **pure)
    assert emissions(sheet) == methanol()


def test_methanol_in_water():
    moles, volume = 0.4 / 32.04 + 0.6 / 18, 0.4 / 0.792 + 0.6
    rate = 0.445 * METHANOL_25 * 0.4 * 0.95 * 10 / (100 * moles * 298)
    mass = 0.16 * (METHANOL_25 + METHANOL_8) * 0.4 * 0.67 * 2.5 * 2400 * volume / (1e4 * moles * 579)
    assert emissions(changed("tank-mixture")) == {"1052": approx((rate, mass))}


def test_a_hot_solution_is_warned_of():
    assert warned(changed("tank-mixture", max_temperature_c=70), "п. 5.1.8")
    assert not warned(changed("tank-mixture"), "п. 5.1.8")


def test_a_mixture_must_add_up():
    assert warned(changed("tank-mixture", water_percent=59), "99 %")
    assert refusal("tank-mixture", water_percent=50).place == "components"


def dissolved(high, low, x):
    """15 m³/h for 2900 h at 25 and 10 °C; Kр is 0.92 and 0.64."""
    return approx((0.08 * high * x * 0.92 * 15 / 298, 0.289 * (high + low) * x * 0.64 * 15 * 2900 / 581e3))


def test_gases_dissolved_in_water():
    sheet = changed("tank-water")
    wanted = {"0333": dissolved(414e3, 278e3, 12e-6), "0410": dissolved(31400e3, 22600e3, 8e-6)}
    assert emissions(sheet) == wanted
    assert step_of(sheet, "K_{г}^{max}").mark == "corrected"
    assert not sheet.warnings


def test_the_users_henry_constants():
    gas = {"gas": "other", "content_mg_kg": 5, "code": "1716", "molar_mass": 62}
    sheet = changed("tank-water", gases=[{**gas, "max_henry_mm_hg": 2e5, "min_henry_mm_hg": 1e5}])
    assert emissions(sheet) == {"1716": dissolved(2e5, 1e5, 5e-6)}


def test_supersaturated_water_is_warned_of():
    # Water holds about 22 mg/kg of methane at 25 °C and one atmosphere.
    assert not changed("tank-water", gases=[{"gas": "methane", "content_mg_kg": 20}]).warnings
    assert warned(changed("tank-water", gases=[{"gas": "methane", "content_mg_kg": 24}]), "пересыщена")


def test_a_temperature_beyond_appendix_4_is_refused():
    problem = refusal("tank-water", gases=[{"gas": "ammonia", "content_mg_kg": 5}], max_temperature_c=35)
    assert problem.place == "max_temperature_c" and "прил. 4" in problem.cause


def test_summer_and_winter_diesel():
    sheet = changed("tank-8.4", saturated_g_m3=3.1, winter_saturated_g_m3=4.2, vapour="diesel")
    mass = (3.1 * 2.88 + 4.2 * 1.2) * 0.63 * 2 * 500000 / (2e6 * 0.85)
    assert vapour(sheet) == approx((3.1 * 2.88 * 0.63 * 70 / 3600, mass))
    assert step_of(sheet, "G").mark == "corrected"


def test_a_depot_with_mixed_tanks():
    sheet = changed("tank-8.6", climate_zone="1", tanks=[tank(5000, 2, abatement="pontoon"), tank(1000, 5)])
    kr = (0.16 * 10000 + 0.83 * 5000) / 15000
    mass = (639.6 * 16000 + 880 * 24000) * kr / 1e6 + 0.92 * 2 + 1.21 * 5
    assert vapour(sheet) == approx((777.6 * 0.83 * 400 / 3600, mass))


@pytest.mark.parametrize(
    ("row", "wanted"),
    [
        (tank(25, construction="horizontal"), 0.22),
        (tank(1000, construction="horizontal"), 1.49),
        (tank(1500, construction="buried"), (0.45 + 0.8) / 2),
        (tank(50000, abatement="floating_roof"), 1.96),
        (tank(3000, abatement="manifold", inflow_m3_h=10, outflow_m3_h=5), 1.31),
    ],
)
def test_storage_loss(row, wanted):
    assert value_of(changed("tank-8.6", tanks=[row]), "G_{хр}") == approx(wanted)


def test_a_quarter_without_filling_keeps_a_fourth_of_the_storage_loss():
    sheet = changed("tank-8.6", Context(year_share=0.25), autumn_winter_t=0, spring_summer_t=0)
    assert value_of(sheet, "G") == approx(5.8 * 8 / 4)


MANIFOLD = [tank(10000, abatement="manifold", inflow_m3_h=10, outflow_m3_h=5)]


@pytest.mark.parametrize(
    ("name", "changes", "symbol", "used", "printed"),
    [
        ("tank-8.6", {}, "K_{нп}", 1, "1,1"),
        ("tank-8.6", {"product": "solvent_petrol"}, "У_{2}", 250, "360"),
        ("tank-8.6", {"climate_zone": "3", "tanks": MANIFOLD}, "G_{хр}", 4.34, "2,5"),
        ("tank-8.7", {"climate_zone": "1"}, "C_{р}^{вл}", 204, "255"),
        ("tank-oil", {}, "C_{C1–C10}", 99.26, "99,16"),
    ],
)
def test_a_corrected_cell_shows_the_print(name, changes, symbol, used, printed):
    step = step_of(changed(name, **changes), symbol)
    assert (step.value, step.mark) == (used, "corrected")
    assert f"Напечатано {printed}," in step.note


@pytest.mark.parametrize(
    ("product", "rate", "mass"),
    [
        ("diesel", 2.25 * 4 / 1200, ((1.19 + 1.98) * 310 + (1.6 + 2.66) * 380 + 50 * 690) / 1e6),
        ("mineral_oil", 0.24 * 4 / 3600, ((0.15 + 0.25) * 310 + (0.15 + 0.24) * 380 + 12.5 * 690) / 1e6),
    ],
)
def test_a_station_with_diesel_or_oil(product, rate, mass):
    sheet = changed("tank-station", product=product, climate_zone="3", construction="ground", vapour=None)
    assert vapour(sheet) == approx((rate, mass))
