"""Regimes, the equivalent source and balances. The method prints no example of these."""

import math
import random

import pytest
from pytest import approx

from apps.common.errors import InputError
from apps.methods.core import read_table
from apps.methods.flares_199 import gas as gas_module
from apps.methods.shared.materials import COMPONENTS
from tests.methods.helpers import emissions, example, sheet_of, value_of

_, SURGUT = example("flare-d1")
# For this gas, from tests/cases: kg/m³, m/s, m³/m³, K, and the flame in nozzle diameters.
DENSITY, SOUND, PRODUCTS, KELVIN, NOZZLES = 0.8555966, 406.6735, 12.18048, 1921.73, 189.564
PIT = {"kind": "horizontal", "nozzle_height_m": -0.5, "wall_distance_m": 12}


def flare(**changes):
    return sheet_of("flare", {**SURGUT, **changes})


def warned(sheet, text):
    return any(text in warning for warning in sheet.warnings)


def test_the_equivalent_source_of_an_elevated_flare():
    length, flow = 0.25 * NOZZLES, 5 * PRODUCTS * KELVIN / 273
    sheet = flare()
    assert sheet.warnings == []
    assert sheet.outlet.model_dump() == approx(
        {
            "equivalent": True,
            "height_m": 35 + length,
            "diameter_m": 0.189 * length,
            "flow_m3_s": flow,
            "speed_m_s": 1.274 * flow / (0.189 * length) ** 2,
            "temperature_c": KELVIN - 273,
        },
        rel=1e-5,
    )


def test_a_horizontal_flame_leaves_the_pit_at_45_degrees():
    assert flare(**PIT).outlet.height_m == approx(0.707 * (0.25 * NOZZLES - 12) - 0.5, rel=1e-5)


def test_a_flame_shorter_than_its_pit_is_a_ground_source():
    sheet = flare(**{**PIT, "wall_distance_m": 60})
    assert sheet.outlet.height_m == 2
    assert warned(sheet, "не достаёт до стены") and warned(sheet, "(8.2) даёт высоту")


@pytest.mark.parametrize(("share", "factor"), [(0.2001, 0.02), (0.1999, 0.25)])
def test_smoke_begins_below_a_fifth_of_the_speed_of_sound(share, factor):
    flow = 0.785 * 0.25**2 * share * SOUND
    sheet = flare(flow_m3_s=flow)
    assert emissions(sheet)["0337"][0] == approx(0.278 * factor * 3600 * DENSITY * flow)
    assert ("0328" in emissions(sheet)) == warned(sheet, "(6.1) не выполнено") == (factor == 0.25)


def test_a_flare_declared_smokeless_is_still_tested():
    sheet = flare(flow_m3_s=1, burning="smokeless")
    assert "0328" not in emissions(sheet) and warned(sheet, "по указанию пользователя")


@pytest.mark.parametrize(
    ("changes", "speed"),
    [
        ({"flow_from": "constant"}, 0.2 * SOUND),
        ({"flow_from": "periodic"}, 0.5 * SOUND),
        ({"flow_from": "speed", "speed_m_s": 120}, 120),
    ],
)
def test_an_unmetered_flow_follows_formula_5_2(changes, speed):
    sheet = flare(**changes)
    assert value_of(sheet, "W_{g}") == approx(2826 * speed * 0.25**2 * DENSITY)
    assert "0328" not in emissions(sheet)


def test_a_flow_metered_at_20_degrees_is_brought_to_zero():
    assert emissions(flare(volume_at_c="20"))["0337"][0] == approx(85.62811 * 273.15 / 293.15)


def test_the_year_by_hours_or_by_the_meter():
    assert emissions(flare(hours_year=1000))["0337"][1] == approx(0.001 * 0.02 * 15400.74 * 1000)
    metered = flare(hours_year=1000, gas_thousand_m3_year=16_000)
    assert emissions(metered)["0337"] == approx((85.62811, 0.02 * 16_000 * DENSITY))


def test_a_flare_that_smokes_at_its_mean_flow():
    sheet = flare(hours_year=1000, gas_thousand_m3_year=3600)  # 1 m³/s on average, against 5 at most
    found, tonnes = emissions(sheet), 3600 * DENSITY
    assert found["0337"] == approx((0.278 * 0.25 * 3600 * DENSITY, 0.25 * tonnes))
    assert found["0328"] == approx((0.278 * 0.03 * 3600 * DENSITY, 0.03 * tonnes))
    assert found["0301"] == approx((0.8 * 12.84422, 0.8 * 0.002 * tonnes))
    assert warned(sheet, "При среднем расходе")


def test_a_short_salvo_is_averaged_over_20_minutes():
    sheet = flare(duration_s=300, hours_year=2)
    assert emissions(sheet)["0337"] == approx((85.62811 / 4, 0.001 * 0.02 * 15400.74 * 2))
    assert (sheet.salvo.times_year, sheet.salvo.duration_s) == (24, 300)
    assert emissions(flare(duration_s=3600))["0337"][0] == approx(85.62811)


def test_a_measured_unburnt_share_replaces_the_default():
    assert emissions(flare(unburnt_share=0.006))["0410"][0] == approx(37.68027)


def test_a_flame_outside_the_table_keeps_its_emissions_and_gives_no_source():
    lean = flare(gas={"methane_percent": 4, "nitrogen_percent": 96}, burning="smokeless")
    assert lean.outlet is None and warned(lean, "1100–2300 К")
    # 5 m³/s is 5 / 22.4 kmol/s, and table 6.1 gives 0.02 kg of CO for a kilogram of gas.
    assert emissions(lean)["0337"][0] == approx(20 * 5 / 22.4 * (0.04 * 16.043 + 0.96 * 28.016), rel=5e-3)


def test_mercaptans_burn_to_so2_and_are_marked_as_outside_the_tables():
    sheet = flare(gas={"methane_percent": 99, "mercaptans_percent": 1})
    found, kmol_s = emissions(sheet), 0.05 / 22.4
    assert found["0330"][0] == approx(1000 * kmol_s * 64.066, rel=3e-3)
    assert found["1716"][0] == approx(1000 * kmol_s * 62.136 * 0.0006, rel=3e-3)
    assert warned(sheet, "нет данных для RSH")


@pytest.mark.parametrize(
    ("changes", "place", "cause"),
    [
        ({"gas": {"nitrogen_percent": 100}}, "gas", "нет углеводородов"),
        ({"gas": {"methane_percent": 20, "oxygen_percent": 80}}, "gas", "больше кислорода"),
        ({"gas": {"methane_percent": 15, "nitrogen_percent": 85}, "burning": "sooty"}, "", "прил. Е"),
        ({"gas": {"methane_percent": 90}}, "gas", "от 95 до 105"),
        ({"gas_thousand_m3_year": 4e6}, "gas_thousand_m3_year", "наибольший расход"),
        ({"gas_thousand_m3_year": 1, "hours_year": 0}, "gas_thousand_m3_year", "наибольший расход"),
        ({"volume_at_c": None}, "volume_at_c", "не задано"),
    ],
)
def test_refusals(changes, place, cause):
    with pytest.raises(InputError) as caught:
        flare(**changes)
    (problem,) = caught.value.problems
    assert problem.place == place and cause in problem.cause


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"stack_height_m": 3}, "п. 3.1.1"),
        ({"humidity_percent": 0.6}, "в процентах"),
        ({"flow_m3_s": 30}, "выше скорости звука"),
        ({"flow_from": "constant"}, "(5.1.2)"),
        ({"gas": {**SURGUT["gas"], "density_kg_m3": 1.2, "volume_at_c": "0"}}, "расходится с плотностью"),
    ],
)
def test_warnings(changes, text):
    assert warned(flare(**changes), text)


def test_the_table_agrees_with_each_components_formula():
    rows = {row["formula"]: row for row in read_table(gas_module.__file__, "components.csv")}
    for part in COMPONENTS.values():
        row = rows[part.formula]
        assert float(row["molar_mass"]) == approx(part.molar_mass, rel=1.5e-3)
        assert float(row["density"]) == approx(part.molar_mass / 22.4, rel=2e-3)
        for element, mass in {"c": 12.011, "h": 1.008, "s": 32.066, "n": 14.008, "o": 16}.items():
            assert float(row[element]) == approx(
                100 * getattr(part, element) * mass / part.molar_mass, abs=0.12
            )


def random_flare(rng):
    others = rng.sample([key for key in COMPONENTS if key not in ("methane", "helium")], 6)
    gas = {f"{key}_percent": rng.uniform(0, 7) for key in others}
    return {
        "gas": {**gas, "methane_percent": 100 - sum(gas.values())},
        "burning": rng.choice(["smokeless", "sooty"]),
        "excess_air": rng.uniform(1, 1.6),
        "air_temperature_c": rng.uniform(-50, 45),
        "humidity_percent": rng.uniform(0, 100),
        "air_pressure_mm_hg": rng.uniform(680, 790),
        **rng.choice([{}, PIT]),
    }


PRODUCT_ATOMS = {
    "CO2": (44.011, {"c": 1, "o": 2}),
    "H2O": (18.016, {"h": 2, "o": 1}),
    "N2": (28.016, {"n": 2}),
    "O2": (32, {"o": 2}),
    "SO2": (64.066, {"s": 1, "o": 2}),
    "CO": (28.011, {"c": 1, "o": 1}),
    "NOx": (30.008, {"n": 1, "o": 1}),
    "CH4": (16.043, {"c": 1, "h": 4}),
    "саж": (12.011, {"c": 1}),
}


def test_every_element_and_the_mass_balance_for_any_gas():
    rng = random.Random(199)
    for _ in range(60):
        changes = random_flare(rng)
        sheet = flare(**changes)
        step = {line.symbol: line.value for line in sheet.steps}
        air, mass_in = changes["excess_air"] * step["M"], 0
        for element, atomic_mass in {"c": 12.011, "h": 1.008, "s": 32.066, "n": 14.008, "o": 16}.items():
            entering = (step.get(element, 0) + air * step.get(f"K_{{{element}}}", 0)) / step["μ_{г}"]
            leaving = sum(
                step.get(f"q_{{{name}}}", 0) / mass * atoms.get(element, 0)
                for name, (mass, atoms) in PRODUCT_ATOMS.items()
            )
            assert leaving == approx(entering, rel=1e-9), (element, changes)
            mass_in += entering * atomic_mass
        assert sum(step.get(f"q_{{{name}}}", 0) for name in PRODUCT_ATOMS) == approx(mass_in, rel=1e-9)
        assert sum(step.get(f"σ_{{{part.formula}}}", 0) for part in COMPONENTS.values()) == approx(1)
        assert sum(step.get(f"σ_{{{element}}}", 0) for element in "CHSNO") == approx(100)
        assert all(0 <= value < math.inf for value in step.values()), changes
        mouth = sheet.outlet
        assert mouth.speed_m_s * math.pi * mouth.diameter_m**2 / 4 == approx(mouth.flow_m3_s, rel=1e-3)
