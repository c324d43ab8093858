"""Formulas 1–3, table 2 and appendix 2."""

import pytest

from tests.methods.gas_production.samples import PENTANE, changed, close, refusal, step_of, warned
from tests.methods.helpers import emissions, value_of

GAS = {"gas": {"methane_percent": 100, "density_kg_m3": 0.7, "volume_at_c": "20"}}
LIQUID = {"composition": "liquid", "liquid": PENTANE}  # 700 kg/m³
SHARES = {"composition": "shares", "shares": [{"code": "0415", "mass_percent": 100}]}


def seats(stream, valve, **row):
    return {**stream, "valves": [{"valve": valve, "count": 10, **row}]}


def g_s_of_ten(stream, cm3_min):
    return close(10 * cm3_min / 60 * (0.7e-3 if stream is GAS else 0.7), 1e-3)


def g_s(sheet):
    (rate, _), *others = emissions(sheet).values()
    assert not others
    return rate


@pytest.mark.parametrize(
    ("stream", "pressure", "kind", "cm3_min"),
    [
        (GAS, "9 кгс/см²", "gauge", 1),
        (GAS, 1.701325, "absolute", 5.179),
        (GAS, 2.256, "gauge", 9),
        (GAS, 3, "gauge", 21.051),
        (GAS, "40 кгс/см²", "gauge", 36),
        (LIQUID, 0.98, "gauge", 0.2),
        (LIQUID, "40 кгс/см²", "gauge", 1.2),
    ],
)
def test_bodies(stream, pressure, kind, cm3_min):
    sheet = changed("leaks-valve-bodies", **stream, count=10, pressure_mpa=pressure, pressure_kind=kind)
    assert g_s(sheet) == g_s_of_ten(stream, cm3_min)
    assert not warned(sheet, "3,983")


@pytest.mark.parametrize(("stream", "mpa"), [(GAS, 0.88), (GAS, 3.93), (LIQUID, 0.97), (LIQUID, 4)])
def test_bodies_outside_the_range_of_the_formulas(stream, mpa):
    problem = refusal("leaks-valve-bodies", **stream, pressure_mpa=mpa)
    assert problem.place == "pressure_mpa" and "п. 4.6" in problem.cause


def test_doubtful_limit_of_formula_3_is_warned_of():
    assert warned(changed("leaks-valve-bodies", **LIQUID, pressure_mpa=3.95), "3,983")


def test_typed_density_must_fit_the_phase():
    sheet = changed(
        "leaks-valve-bodies", **SHARES, phase="liquid", density_kg_m3=700, count=10, pressure_mpa=0.98
    )
    assert g_s(sheet) == g_s_of_ten(LIQUID, 0.2)
    for phase, density in (("gas", 700), ("liquid", 0.7)):
        assert (
            refusal("leaks-valve-bodies", **SHARES, phase=phase, density_kg_m3=density).place
            == "density_kg_m3"
        )


@pytest.mark.parametrize(
    ("valve", "gas_times", "printed"),
    [
        ("1", 1000, {50: 1, 65: 2, 100: 2, 150: 3}),
        ("2", 1000, {15: 1, 50: 1, 80: 2, 150: 3}),
        ("4", None, {50: 1, 80: 4, 150: 7, 250: 15, 300: 25, 1000: 45}),
        ("5", None, {50: 1, 80: 2, 150: 3, 200: 7}),
        ("6", 1000, {50: 1, 100: 3, 125: 5, 200: 7, 400: 12, 500: 20, 800: 40}),
        ("22-class-1", 1, {25: 2, 40: 5, 100: 10, 200: 15}),
        ("22-class-2", 1, {25: 5, 50: 10, 80: 25, 150: 40}),
    ],
)
def test_appendix_2(valve, gas_times, printed):
    for bore, cm3_min in printed.items():
        liquid, gas = (seats(stream, valve, diameter_mm=bore) for stream in (LIQUID, GAS))
        assert g_s(changed("leaks-valve-seats", **liquid)) == g_s_of_ten(LIQUID, cm3_min)
        if gas_times:
            assert g_s(changed("leaks-valve-seats", **gas)) == g_s_of_ten(GAS, cm3_min * gas_times)
        else:
            assert "только для воды" in refusal("leaks-valve-seats", **gas).cause


@pytest.mark.parametrize(
    ("valve", "row", "cm3_min"),
    [
        ("23", {}, 6),
        ("39", {}, 0),
        ("12", {"leak_cm3_min": 2.5}, 2.5),
        ("24", {"leak_cm3_min": 0}, 0),
        # 6 m³/h is 100 000 cm³/min.
        ("34", {"capacity_m3_h": 6}, 1),
        ("35-control", {"capacity_m3_h": 6}, 5),
        ("36-control", {"capacity_m3_h": 6}, 10),
        ("37", {"capacity_m3_h": 6}, 50),
        ("38-shut-off", {"capacity_m3_h": 6}, 5),
        ("38-control", {"capacity_m3_h": 6, "diameter_mm": 200}, 4000),
        ("38-control", {"capacity_m3_h": 6, "diameter_mm": 300}, 3000),
        ("38-control", {"capacity_m3_h": 6, "diameter_mm": 1000}, 2000),
    ],
)
def test_table_2(valve, row, cm3_min):
    assert g_s(changed("leaks-valve-seats", **seats(GAS, valve, **row))) == g_s_of_ten(GAS, cm3_min)


@pytest.mark.parametrize(
    ("valve", "row", "words"), [("12", {}, "ГОСТ 9544-75"), ("1", {"diameter_mm": 125}, "П2.1")]
)
def test_leak_that_the_tables_lack_is_asked_for(valve, row, words):
    problem = refusal("leaks-valve-seats", **seats(GAS, valve, **row))
    assert problem.place == "valves.0.leak_cm3_min" and words in problem.cause


@pytest.mark.parametrize(
    ("valve", "symbol", "words"),
    [
        ("22-class-1", "u_{1}", "П2.7"),
        ("38-control", "p_{1}", "П1.6"),
        ("6", "u_{1}", "Керосин"),
        ("23", "u_{1}", "см³/м»"),
    ],
)
def test_misprints_are_footnoted(valve, symbol, words):
    sheet = changed("leaks-valve-seats", **seats(LIQUID, valve, diameter_mm=50, capacity_m3_h=6))
    assert words in step_of(sheet, symbol).note and value_of(sheet, "Y") > 0
