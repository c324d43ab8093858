"""A turbine of the enterprise's own type. The figures are made up, and the expected ones worked out apart."""

import pytest
from pytest import approx

from apps.common.errors import InputError
from apps.methods.core import Context
from tests.methods.helpers import emissions, sheet_of, value_of

COLUMNS = ("load_percent", "fuel_m3_h", "nox", "co", "exhaust_m3_s", "exhaust_temperature_c")
ROWS = [(100, 5000, 5, 3, 160, 480), (50, 3000, 2, 6, 100, 400), (75, 4000, 3, 7, 130, 450)]
POINTS = [dict(zip(COLUMNS, row, strict=True)) for row in ROWS]
TYPE = {"document": "Паспорт № 7", "points_g_s": POINTS}
BY_LOAD = {"mode_by": "load", "mean_load_percent": 87.5}


def unit(points=None, context=None, **changes):
    turbine_type = TYPE if points is None else {**TYPE, "points_g_s": points}
    inputs = {"turbine_type": turbine_type, "hours_year": 1000, "fuel_million_m3": 4.5}
    return sheet_of("own-turbine", {**inputs, **changes}, context)


def without(*names):
    return [{name: value for name, value in point.items() if name not in names} for point in POINTS]


@pytest.mark.parametrize("mode", [{}, BY_LOAD], ids=["fuel", "load"])
def test_the_mean_mode_gives_the_tonnes_and_the_worst_load_of_each_substance_its_rate(mode):
    sheet = unit(**mode)
    nox_t, co_t = 4 * 3.6, 5 * 3.6  # halfway between the rows of 75 and 100 %, over 1000 h
    wanted = {"0301": (4, 0.8 * nox_t), "0304": (0.65, 0.13 * nox_t), "0337": (7, co_t)}
    assert emissions(sheet) == {code: approx(amounts) for code, amounts in wanted.items()}
    assert (sheet.outlet.flow_m3_s, sheet.outlet.temperature_c) == (160, 480)
    assert value_of(sheet, "Q_{тг}") == approx(4.5)
    assert (sheet.document, sheet.warnings) == ("Паспорт № 7", [])


def test_working_limits_narrow_the_rate_and_move_the_exhaust():
    sheet = unit(least_load_percent=80, most_load_percent=90)
    assert (emissions(sheet)["0301"][0], emissions(sheet)["0337"][0]) == approx((0.8 * 4.2, 6.2))
    assert (sheet.outlet.flow_m3_s, sheet.outlet.temperature_c) == approx((148, 468))
    busier = unit(most_load_percent=60)
    assert emissions(busier)["0301"][0] == approx(0.8 * 4) and "вне рабочих пределов" in busier.warnings[0]


@pytest.mark.parametrize(
    ("given_as", "more", "rate"),
    [("g_m3", {}, 3 * 5000 / 3600), ("mg_m3", {"dry_gas_m3_s": 50}, 3 * 50 / 1000)],
)
def test_a_passport_may_give_factors_or_concentrations(given_as, more, rate):
    points = [{**POINTS[0], **more, "methane": 3}]
    turbine_type = {"document": "Отчёт", "given_as": given_as, f"points_{given_as}": points}
    found = emissions(unit(turbine_type=turbine_type, fuel_million_m3=5))
    assert found["0337"] == approx((rate, rate * 3.6)) and found["0410"] == found["0337"]


def test_outside_the_table_the_nearest_row_is_taken_only_on_request_and_with_a_warning():
    sheet = unit(fuel_million_m3=2.5, nearest_outside=True)
    assert emissions(sheet)["0337"][1] == approx(6 * 3.6)
    assert "по крайней строке" in sheet.warnings[0]


def test_an_idle_quarter_emits_nothing():
    sheet = unit(context=Context(year_share=0.25), hours_year=0, fuel_million_m3=0)
    assert [tonnes for _, tonnes in emissions(sheet).values()] == [0, 0, 0]


@pytest.mark.parametrize(
    ("changes", "place", "words"),
    [
        ({"fuel_million_m3": 2.5}, "fuel_million_m3", "от 3000 до 5000"),
        ({**BY_LOAD, "mean_load_percent": 101}, "mean_load_percent", "от 50 до 100"),
        ({"fuel_million_m3": 13.5, "nearest_outside": True}, "fuel_million_m3", "на один агрегат"),
        ({"most_load_percent": 110}, "most_load_percent", "от 50 до 100"),
        ({"least_load_percent": 90, "most_load_percent": 60}, "least_load_percent", "больше наибольшей"),
        ({"hours_year": 0}, "hours_year", "равна нулю"),
        ({"points": without("fuel_m3_h")}, "mode_by", "выберите нагрузку"),
        ({"points": [POINTS[0]] * 2}, "turbine_type.points_g_s.1.load_percent", "уже есть"),
        ({"points": without("exhaust_m3_s")}, "turbine_type.points_g_s.0.exhaust_m3_s", "вместе"),
        ({"points": [POINTS[0], without("fuel_m3_h")[1]]}, "turbine_type.points_g_s.1.fuel_m3_h", "во всех"),
        ({"points": [POINTS[0], {**POINTS[1], "fuel_m3_h": 6000}]}, "turbine_type.points_g_s", "расти"),
        ({"points": [{**POINTS[0], "load_percent": 1}]}, "turbine_type.points_g_s", "в процентах"),
    ],
)
def test_refusals_stand_beside_their_field(changes, place, words):
    with pytest.raises(InputError) as caught:
        unit(**changes)
    (problem,) = caught.value.problems
    assert problem.place == place and words in problem.cause
