"""Examples 4.1 to 4.3, and the branches without an example, computed independently."""

import math
import random

import pytest
from pytest import approx

from apps.common.errors import InputError
from apps.methods.core import Context, get_method
from apps.methods.core.paths import typed_fields, with_values
from apps.methods.turbines.inputs import UNIT_TYPES
from tests.methods.helpers import cases, emissions, example, sheet_of, value_of

CASES = {c["id"][4:]: c for c in cases("leaks-turbines-tanks-flares")["cases"] if c["id"].startswith("gtu-")}
SHIPPED = {entry["name"]: entry for entry in cases("examples")["examples"]}
SYMBOLS = {
    "q": "q",
    "t3": "t_{3}",
    "q relative": "q_{отн}",
    "m_NOx": "m_{NOx}",
    "M_NOx": "G^{в}_{NOx}",
    "M_CO": "G^{в}_{CO}",
    "M_NO2": "G^{тр}_{NO2}",
    "M_NO (as NO2)": "G^{тр}_{NO}",
    "NOx rate": "M^{ч}_{NOx}",
    "CO rate": "M^{ч}_{CO}",
}
QUARTER = Context(year_share=0.25)
FUEL_41 = 41.5 * 8150 / 8000  # million m³ at 8000 kcal/m³
FLOW_41 = FUEL_41 * 1e6 / 6989
NOX_41 = FUEL_41 * 0.83 * 4.44
GRAPH = [
    {"temperature_c": t, "relative_flow": flow, "k_nox": k}
    for t, flow, k in [(10, 1.0, 0.95), (-10, 0.8, 0.6), (10, 0.8, 0.75), (-10, 1.0, 0.7)]
]
PEAK = {"peak_mode": True, "peak_fuel_m3_h": 6400, "peak_temperature_c": 25, "peak_k_nox": 1.05}


def changed(number, context=None, **changes):
    method, inputs = example(f"turbine-{number}")
    return sheet_of(method, {**inputs, **changes}, context)


def refusal(number, **changes):
    with pytest.raises(InputError) as caught:
        changed(number, **changes)
    (problem,) = caught.value.problems
    return problem


def assert_shipped(sheet, number):
    entry = SHIPPED[f"turbine-{number}"]
    found = {emission.code: emission for emission in sheet.emissions}
    for code, wanted in entry["expected"].items():
        assert {key: getattr(found[code], key) for key in wanted} == approx(wanted, rel=entry["tolerance"])


@pytest.mark.parametrize("number", CASES)
def test_every_figure_of_a_worked_example(number):
    sheet = changed(number)
    for figure in CASES[number]["expected"]:
        wanted = approx(figure[figure["assert_against"]], rel=figure["rel_tolerance"])
        assert value_of(sheet, SYMBOLS[figure["quantity"]]) == wanted, figure["quantity"]
    assert_shipped(sheet, number)


@pytest.mark.parametrize("number", ["4.1", "4.2"])
def test_an_example_is_reached_from_a_year_through_the_inputs_of_a_quarter_alone(number):
    _, wanted = example(f"turbine-{number}")
    year = {
        **example("turbine-4.1")[1],
        "unit_type": wanted["unit_type"],
        "unit_hours": 20000,
        "fuel_million_m3": 75,
        "heat_kcal_m3": 8000,
        "temperature_c": 15,
        "k_nox": 1,
    }
    asked = [path for path, spec, _ in typed_fields(get_method("turbine").inputs, year) if spec.quarter]
    sheet = sheet_of("turbine", with_values(year, {path: wanted.get(path) for path in asked}), QUARTER)
    assert_shipped(sheet, number)
    assert not sheet.warnings


def test_emitted_oxides_follow_the_sites_factor():
    found = emissions(changed("4.1", Context(nox_factor=0.6)))
    assert (found["0301"][1], found["0304"][1]) == approx((0.6 * NOX_41, 0.65 * 0.4 * NOX_41))


@pytest.mark.parametrize(("number", "wanted"), [("4.1", 12.5), ("4.2", 15), ("4.3", 15)])
def test_inlet_temperature_from_the_outdoor_one(number, wanted):
    assert value_of(changed(number, temperature_c=10, temperature_at="outdoor"), "t_{3}") == wanted


@pytest.mark.parametrize(
    ("number", "words"), [("4.1", ("рис. 1", " 0 °C", "0,965")), ("4.2", ("рис. 2", " 10 °C", "0,968"))]
)
def test_without_k_nox_the_refusal_says_where_to_read_it(number, words):
    problem = refusal(number, k_nox=None)
    assert problem.place == "k_nox" and all(word in problem.cause for word in words)


def test_k_nox_from_the_users_table():
    along = (FLOW_41 / 6270 - 0.8) / 0.2
    cold, warm = 0.6 + 0.1 * along, 0.75 + 0.2 * along
    sheet = changed("4.1", k_nox=None, k_nox_table=GRAPH, temperature_c=5)
    (step,) = [step for step in sheet.steps if step.symbol == "K_{NOx}"]
    assert (step.value, step.mark) == (approx(0.25 * cold + 0.75 * warm), "user")
    on_a_curve = changed("4.1", k_nox=None, k_nox_table=GRAPH, temperature_c=10)
    assert value_of(on_a_curve, "K_{NOx}") == approx(warm)


@pytest.mark.parametrize("changes", [{"temperature_c": 11}, {"fuel_million_m3": 30}])
def test_the_users_table_is_never_extrapolated(changes):
    sheet = changed("4.1", k_nox=None, k_nox_table=GRAPH, **changes)
    assert [(one.code, "рис. 1" in one.cause) for one in sheet.missing] == [("0301", True), ("0304", True)]
    fuel = changes.get("fuel_million_m3", 41.5) * 8150 / 8000
    assert [(one.code, one.t_year) for one in sheet.emissions] == [("0337", approx(fuel * 17.7))]


def test_a_quarter_outside_the_users_table_asks_for_k_nox():
    problem = refusal("4.1", context=QUARTER, k_nox=None, k_nox_table=GRAPH, temperature_c=11)
    assert problem.place == "k_nox" and "рис. 1" in problem.cause


@pytest.mark.parametrize(
    ("changes", "factor"),
    [
        ({"heat_kcal_m3": "34,12242 МДж/м³"}, 1),
        ({"fuel_at_c": "0"}, 1),  # volume and heat are rebased in opposite directions
        ({"fuel_at_c": "0", "heat_at_c": "20"}, 293.15 / 273.15),
        (
            {
                "heat_kcal_m3": None,
                "gas": {"methane_percent": 100, "heat_mj_m3": 34.12242, "volume_at_c": "20"},
            },
            1,
        ),
    ],
)
def test_units_and_conditions_of_the_fuel(changes, factor):
    assert value_of(changed("4.1", **changes), "G^{в}_{NOx}") == approx(NOX_41 * factor)


@pytest.mark.parametrize(("measured", "factor"), [(110, 1), (90, 1), (111, 1.11), (80, 0.8)])
def test_a_measurement_counts_beyond_ten_per_cent(measured, factor):
    sheet = changed("4.1", units=[{"name": "1", "hours_run": 6989, "nox_mg_m3": measured}])
    assert value_of(sheet, "G^{в}_{NOx}") == approx(NOX_41 * factor)


def test_the_shops_mean_is_weighted_by_hours():
    units = [
        {"name": "1", "hours_run": 2000, "nox_mg_m3": 130, "co_mg_m3": 300},
        {"name": "2", "hours_run": 1500, "nox_g_m3": 2.2},
    ]
    sheet = changed("4.1", units=units)
    nox, co = (4.44 * 1.3 * 2000 + 2.2 * 1500 + 4.44 * 3489) / 6989, 17.7 * (0.75 * 2000 + 4989) / 6989
    assert value_of(sheet, "G^{в}_{NOx}") == approx(FUEL_41 * 0.83 * nox)
    assert emissions(sheet)["0337"][1] == approx(FUEL_41 * co)


def test_in_the_current_mode_running_units_weigh_the_same():
    sheet = changed("4.3", units=[{"name": "1", "co_mg_m3": 60}])
    assert value_of(sheet, "M^{ч}_{CO}") == approx(3543.75 * 1.7 * (2 + 4) / 1000)


def test_the_current_mode_has_a_mass_only_with_hours():
    assert emissions(changed("4.3"))["0337"][1] is None
    assert emissions(changed("4.3", hours_year=5000))["0337"][1] == approx(30.121875 * 5)


def test_a_modernised_nominal_flow_moves_the_point_on_the_graph():
    assert value_of(changed("4.1", nominal_fuel_m3_h=6000), "q_{отн}") == approx(FLOW_41 / 6000)


def test_the_peak_mode_sets_the_rate_and_leaves_the_mass():
    found, fuel = emissions(changed("4.1", **PEAK)), 4 * 6400 * 8150 / 8000 / 3600
    assert found["0301"] == approx((0.8 * fuel * 1.05 * 4.44, 0.8 * NOX_41))
    assert found["0337"][0] == approx(fuel * 17.7)


def test_a_quarter_busier_than_the_peak_is_computed_by_its_mean():
    sheet = changed("4.1", QUARTER, **PEAK | {"peak_fuel_m3_h": 5000, "peak_k_nox": 0.7})
    assert emissions(sheet) == {code: approx(pair) for code, pair in emissions(changed("4.1")).items()}
    assert any("наибольший расход" in warning for warning in sheet.warnings)


def test_an_idle_quarter_emits_nothing_and_needs_no_k_nox():
    sheet = changed("4.1", QUARTER, unit_hours=0, fuel_million_m3=0, k_nox=None)
    assert emissions(sheet) == dict.fromkeys(("0301", "0304", "0337"), (0, 0))


@pytest.mark.parametrize(
    ("number", "changes", "place"),
    [
        ("4.1", {"unit_hours": 0}, "unit_hours"),
        ("4.1", {"fuel_million_m3": 415}, "fuel_million_m3"),
        ("4.1", {"unit_hours": 9000, "units_running": 1}, "units_running"),
        ("4.1", {"heat_kcal_m3": None}, "heat_kcal_m3"),
        ("4.1", {"units": [{"name": "1", "nox_mg_m3": 150}]}, "units.0.hours_run"),
        ("4.1", {"units": [{"name": "1", "hours_run": 7000}]}, "unit_hours"),
        ("4.1", {"k_nox_table": GRAPH[:1] * 2}, "k_nox_table.1.relative_flow"),
        ("4.1", {**PEAK, "peak_k_nox": None}, "peak_k_nox"),
        ("4.3", {"units": [{"name": "1"}] * 6}, "units_running"),
    ],
)
def test_impossible_inputs_are_refused_beside_their_field(number, changes, place):
    assert refusal(number, **changes).place == place


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"unit_type": "gtnr-10"}, "ГТНР-10"),
        ({"units": [{"name": "1", "hours_run": 2000, "co_mg_m3": 80}]}, "несогласованна"),
        ({"fuel_million_m3": 12}, "формуле (5)"),
        ({"units_running": 2}, "больше периода"),
        ({"temperature_at": "inlet"}, "п. 3.2.3.1"),
    ],
)
def test_doubtful_inputs_are_warned_of(changes, words):
    (warning,) = changed("4.2", QUARTER, **changes).warnings
    assert words in warning


@pytest.mark.parametrize(("stacks", "units"), [("own", 1), ("common", 4)])
def test_the_gas_at_the_mouth(stacks, units):
    outlet = changed("4.1", stacks=stacks, exhaust_temperature_c=380, stack_diameter_m=3).outlet
    flow = units * 44.4 * FLOW_41 / 3600 * 653.15 / 273.15
    assert (outlet.flow_m3_s, outlet.speed_m_s) == approx((flow, flow / (math.pi * 1.5**2)))


def test_table_1_is_whole_and_consistent():
    assert len(UNIT_TYPES) == 19
    for key, row in UNIT_TYPES.items():
        nox, co = (float(row[f"{gas}_g_m3"]) / float(row[f"{gas}_mg_m3"]) for gas in ("nox", "co"))
        assert co / nox == approx(1.16 if key == "gtk-10" else 1, abs=0.007), key


@pytest.mark.parametrize("key", UNIT_TYPES)
def test_random_periods_of_every_type(key):
    rng, row = random.Random(key), UNIT_TYPES[key]
    for _ in range(5):
        hours, k = rng.uniform(1, 8000), rng.uniform(0.4, 1.2)
        fuel = float(row["fuel_m3_h"]) * rng.uniform(0.3, 1.2) * hours / 1e6
        sheet = changed("4.1", unit_type=key, unit_hours=hours, fuel_million_m3=fuel, k_nox=k)
        nox = fuel * 8150 / 8000 * k * float(row["nox_g_m3"])
        share = 0.1 if row["name"] in ("ГТ-700-5", "ГТК-5", "ГТ-750-6", "ГТК-10") else 0.05
        in_stack = value_of(sheet, "G^{тр}_{NO2}"), value_of(sheet, "G^{тр}_{NO}")
        assert in_stack == approx((share * nox, (1 - share) * nox))
        assert emissions(sheet)["0301"] == approx((0.8 * nox * 1e6 * 4 / hours / 3600, 0.8 * nox))
