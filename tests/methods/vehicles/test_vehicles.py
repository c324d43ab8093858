"""Car parks and internal roads, against five printed calculations and sums done apart from the code."""

import pytest
from pytest import approx

from apps.common.errors import InputError
from apps.methods.core import Context
from tests.methods.helpers import cases, emissions, sheet_of, value_of

BUS_PARK, BUS_ROAD, *LORRY = cases("vehicles")
SEASONS = ("warm", "transitional", "cold")
QUARTER = Context(year_share=0.25)
# CO of the lorry's printed warm case. Its cold figures are made up.
CO = {
    "pollutant": "0337",
    "warm_warmup_g_min": 1.34,
    "cold_warmup_g_min": 2,
    "warm_run_g_km": 4.9,
    "cold_run_g_km": 6,
    "idle_g_min": 0.84,
}
TIMES = {"warm_warmup_min": 4, "transitional_warmup_min": 6, "cold_warmup_min": 30}
TRUCK = {"document": "Таблица 2.7", "factors": [CO], **TIMES}
BACK = {"warm": 4.13, "transitional": 5.4 * 0.5 + 1.68, "cold": 6 * 0.5 + 1.68}
OUT = {"warm": 9.49, "transitional": 1.8 * 6 + BACK["transitional"], "cold": 2 * 30 + BACK["cold"]}


def days(warm=0, transitional=0, cold=0):
    return {"warm_days": warm, "transitional_days": transitional, "cold_days": cold}


def group(vehicle=TRUCK, **changes):
    return {"vehicle": vehicle, "count": 10, "leaving_share": 0.8, "leaving_in_peak": 2, **changes}


def park(*groups, context=None, **changes):
    route = {"out_km": 0.5, "back_km": 0.5, "out_idle_min": 2, "back_idle_min": 2}
    return sheet_of("car-park", {**days(150, 50, 60), **route, "groups": list(groups), **changes}, context)


def one_season_class(season, pollutant, warmup_min=None, idle_g_min=None, **rates):
    row = {f"{season}_{name}": value for name, value in rates.items()}
    factors = [{"pollutant": pollutant, "idle_g_min": idle_g_min, **row}]
    return {"document": "Распечатка", "factors": factors, f"{season}_warmup_min": warmup_min}


def found(sheet, pollutant):
    if pollutant == "NOx":
        return {"g_s": value_of(sheet, "M_{NOx}"), "t_year": value_of(sheet, "G_{NOx}")}
    return dict(zip(("g_s", "t_year"), emissions(sheet)[pollutant], strict=True))


def assert_reproduced(figures, printed, recomputed):
    assert {name: figures[name] for name in printed} == approx(printed, rel=1e-3)
    assert {name: figures[name] for name in recomputed} == approx(recomputed, rel=1e-4)


@pytest.mark.parametrize("pollutant", BUS_PARK["printed"])
def test_the_printed_car_park(pollutant):
    given = BUS_PARK["inputs"]
    bus = one_season_class("transitional", pollutant, given["warmup_min"], **given["factors"][pollutant])
    route = {"out_km": given["L1_km"], "back_km": given["L2_km"], "out_idle_min": 1, "back_idle_min": 1}
    buses = group(bus, count=1, leaving_share=1, leaving_in_peak=1)
    sheet = park(buses, **route, **days(transitional=given["days"]))
    trips = {"M1_g": value_of(sheet, "M_{1}^{П1}"), "M2_g": value_of(sheet, "M_{2}^{П1}")}
    figures = {**trips, **found(sheet, pollutant)}
    assert_reproduced(figures, BUS_PARK["printed"][pollutant], BUS_PARK["recomputed"][pollutant])
    if pollutant == "NOx":
        for code, printed in BUS_PARK["printed_split"].items():
            assert found(sheet, code) == approx(printed, rel=1e-3)


@pytest.mark.parametrize("pollutant", BUS_ROAD["printed"])
def test_the_printed_road(pollutant):
    given = BUS_ROAD["inputs"]
    bus = one_season_class("transitional", pollutant, run_g_km=given["run_g_km"][pollutant])
    inputs = {"day_km": given["km_a_day"], "peak_km": given["km_in_peak"], **days(transitional=given["days"])}
    buses = {"vehicle": bus, "count": 1, "passing_in_peak": 1}
    figures = found(sheet_of("internal-road", {**inputs, "groups": [buses]}), pollutant)
    figures["M1_g"] = figures["t_year"] * 1e6 / given["days"]
    assert_reproduced(figures, BUS_ROAD["printed"][pollutant], BUS_ROAD["recomputed"][pollutant])


@pytest.mark.parametrize("case", LORRY, ids=lambda case: case["name"])
def test_the_printed_lorry(case):
    names = ("warmup_min", "idle_g_min", "warmup_g_min", "run_g_km")
    season, index = ("cold", "Х") if "cold" in case["name"] else ("warm", "Т")
    lorry = one_season_class(season, "0337", **{name: case["inputs"][name] for name in names})
    sheet = park(group(lorry), **days(**{season: 1}))
    trips = {
        "M1_g": value_of(sheet, f"M_{{1}}^{{{index}1}}"),
        "M2_g": value_of(sheet, f"M_{{2}}^{{{index}1}}"),
    }
    assert trips == approx(case["printed"])


def test_tonnes_add_over_periods_and_the_worst_period_gives_the_rate():
    tonnes = sum(8e-6 * (OUT[s] + BACK[s]) * n for s, n in zip(SEASONS, (150, 50, 60), strict=True))
    sheet = park(group())
    assert emissions(sheet) == {"0337": approx((OUT["cold"] * 2 / 1200, tonnes))}
    assert "не сверены" in sheet.document
    marks = {line.path.rpartition(".")[2]: line.origin for line in sheet.inputs}
    assert (marks["transitional_share"], marks["document"]) == ("unchecked", "user")


def test_nox_of_the_transitional_period_is_that_of_the_cold_one():
    sheet = park(group({**TRUCK, "factors": [{**CO, "pollutant": "NOx"}]}), **days(transitional=1))
    assert value_of(sheet, "M_{1}^{П1}") == approx(2 * 6 + BACK["cold"])


@pytest.mark.parametrize(("together", "leaving"), [((1, 1, 1), 9), ((1, 1, 0), 5), ((0, 0, 0), 4)])
def test_only_groups_that_move_together_add_their_rates(together, leaving):
    groups = [
        group(leaving_in_peak=n, together=bool(flag)) for n, flag in zip((2, 3, 4), together, strict=True)
    ]
    rate, tonnes = emissions(park(*groups, peak_min=60))["0337"]
    assert rate == approx(OUT["cold"] * leaving / 3600)
    assert tonnes == approx(3 * emissions(park(group()))["0337"][1])


def test_a_heated_garage_is_warm_all_year():
    out = 1.34 * 1.5 + BACK["warm"]
    sheet = park(group(), storage="heated", days=250)
    assert emissions(sheet)["0337"] == approx((out * 2 / 1200, 8e-6 * (out + BACK["warm"]) * 250))


def test_unequal_quarters_add_up_to_the_year():
    quarters = [days(0, 20, 40), days(55, 10, 0), days(65, 0, 0), days(30, 20, 20), days()]
    tonnes = [emissions(park(group(), context=QUARTER, **one))["0337"][1] for one in quarters]
    assert sum(tonnes) == approx(emissions(park(group()))["0337"][1])


def test_a_class_is_picked_by_name():
    stored = Context(materials={"vehicle": {"КамАЗ": TRUCK}})
    assert emissions(park(group("КамАЗ"), context=stored)) == emissions(park(group()))


def test_a_lacking_factor_loses_only_its_own_substance():
    soot = {"pollutant": "0328", "warm_warmup_g_min": 0.02, "warm_run_g_km": 0.2, "idle_g_min": 0.02}
    sheet = park(group({**TRUCK, "factors": [CO, soot]}))
    assert emissions(sheet) == emissions(park(group()))
    assert [(one.code, "Прогрев, переходный период" in one.cause) for one in sheet.missing] == [
        ("0328", True)
    ]


@pytest.mark.parametrize(
    ("groups", "changes", "place", "words"),
    [
        ([group()], days(200, 100, 100), "warm_days", "не больше 366"),
        ([group()], {"context": QUARTER}, "warm_days", "не больше 92"),
        ([group(leaving_in_peak=11)], {}, "groups.0.leaving_in_peak", "всего 10"),
        ([group({**TRUCK, "cold_warmup_min": None})], {}, "groups.0.vehicle", "Время прогрева, холодный"),
        ([group({**TRUCK, "factors": [CO, CO]})], {}, "groups.0.vehicle.factors.1.pollutant", "уже есть"),
        ([group("МАЗ")], {}, "groups.0.vehicle", "нет класса машин «МАЗ»"),
    ],
)
def test_refusals_stand_beside_their_field(groups, changes, place, words):
    with pytest.raises(InputError) as caught:
        park(*groups, **changes)
    (problem,) = caught.value.problems
    assert problem.place == place and words in problem.cause
