"""The figures on a run's pages, against the worked example of ОНД-86."""

import pytest
from pytest import approx

from tests.runs.sites import (
    HALVING,
    SHARE_OF_1_G_S,
    boiler_house,
    entered,
    named_rows,
    pick,
    stack,
    stored_run,
)

pytestmark = pytest.mark.slow
ALLOWED_G_S = 0.997 / SHARE_OF_1_G_S  # cuts aim 0.3 % under the limit
RATES = ("Выброс, г/с", "Выброс, т/год")
STAGES = ("Существующее положение", *(f"Норматив на год, {year}" for year in range(2027, 2034)))
WORST_SHARE = "Доли ПДК с фоном в худшей точке"
OWN_SHARE = "Без фона в нормируемых точках"


@pytest.fixture
def tables(ecologist, enterprise, client_of):
    def of(snapshot):
        run, client = stored_run(ecologist, enterprise, snapshot), client_of(ecologist)
        return lambda page, table, **query: named_rows(client, f"site-{page}", run.site, table, **query)

    return of


def near(value):
    return approx(value, rel=2e-3)


def test_emissions_and_air(tables):
    table = tables(boiler_house(backgrounds=[{"code": "0330", "mg_m3": 0.05}]))
    own = 48 * SHARE_OF_1_G_S
    assert pick(table("results", "substances"), *RATES)[0] == [48, 14]
    assert pick(table("results-sources", "rows"), *RATES) == [[40, 12], [8, 2]]
    assert pick(table("results-sources", "rows", source="2"), "Источник") == [["0002"]]
    assert pick(table("results-air", "substances"), "Доли ПДК с фоном, в жилой зоне", OWN_SHARE, "Вывод") == [
        [near(own + 0.1), near(own), "превышение"]
    ]
    assert table("results-air", "means")[0]["Критерий, вид"] == "ПДКс.с."

    house = table("results-points", "points", limit="0330-one_time")[0]
    expected = {
        "Доли ПДКм.р., с фоном": near(own + 0.1),
        "Доли ПДКм.р., в т. ч. фон": 0.1,
        "Доли ПДКм.р., без фона": near(own),
        "Доли ПДКм.р., допустимо": 1,
        "С фоном, мг/м³": near(own * 0.5 + 0.05),
        "Опасный ветер, откуда, °": 180,
        "Опасный ветер, м/с": approx(2.22, rel=0.02),  # the peak is flat in the wind's speed
    }
    assert {name: house[name] for name in expected} == expected
    contributions = table("results-points", "contributions", limit="0330-one_time")
    assert pick(contributions, "Источник", "Доли ПДК", "% вклада объекта") == [
        ["0001", near(40 * SHARE_OF_1_G_S), near(100 * 40 / 48)],
        ["0002", near(8 * SHARE_OF_1_G_S), near(100 * 8 / 48)],
        ["Фон", 0.1, ""],
        ["Всего", near(own + 0.1), ""],
    ]
    peaks = table("results-influence", "peaks", source="0002")
    assert pick(peaks, "Cм, мг/м³", "Cм, доли ПДК", "Xм, м", "Uм, м/с") == [
        [near(0.1864 * 8 / 12), near(own / 6), near(430.4), near(2.22)]
    ]
    nodes = pick(
        table("results-field", "nodes"), "X, м", "Y, м", "Доли ПДКм.р., с фоном", "Доли ПДКм.р., без фона"
    )
    assert sorted(nodes[:4]) == [
        [x, y, near(own + 0.1), near(own)] for x, y in [(-430, 0), (0, -430), (0, 430), (430, 0)]
    ]
    assert nodes[-1] == [0, 0, 0.1, 0]


@pytest.mark.parametrize(("terms", "permanent", "temporary"), [("pdv", "ПДВ", "ВСВ"), ("ndv", "НДВ", "ВРВ")])
def test_norms_are_temporary_until_the_measure(tables, terms, permanent, temporary):
    table = tables(boiler_house({"terms": terms}, measures=[HALVING]))
    columns = ("Ед.", *STAGES, permanent, f"Год достижения {permanent}")
    marks = ["вид", *[temporary] * 3, *[permanent] * 5, "", ""]
    assert pick(table("norms-sources", "norms"), "Источник", *columns)[1:6] == [
        ["0001", "г/с", 40, 40, 40, *[20] * 6, 2029],
        ["0001", "т/год", 12, 12, 12, *[6] * 6, ""],
        ["0001", *marks],
        ["0002", "г/с", *[8] * 9, 2027],
        ["0002", "т/год", *[2] * 9, ""],
    ]
    _, g_s, _, kinds, total, *_ = pick(table("norms", "norms"), *columns)
    assert (g_s, kinds) == (["г/с", 48, 48, 48, *[28] * 6, 2029], marks)
    assert total == ["т/год", 14, 14, 14, 8, 8, 8, 8, 8, "", ""]
    expected = {
        "Что меняется": "снижение на 50 %",
        "С года": 2029,
        "Затраты, тыс. руб.": 900,
        "Вещество": "0330",
        "До, г/с": 40,
        "До, т/год": 12,
        "После, г/с": 20,
        "После, т/год": 6,
    }
    measure = table("norms-plan", "measures")[0]
    assert {name: measure[name] for name in expected} == expected
    compared = (f"{WORST_SHARE}, сейчас", f"{WORST_SHARE}, после мероприятий", "В 2033 году")
    assert pick(table("norms-plan", "comparison"), *compared)[0] == [
        near(48 * SHARE_OF_1_G_S),
        near(28 * SHARE_OF_1_G_S),
        "превышение устранено",
    ]
    assert table("results-air", "substances", state="planned")[0]["Вывод"] == "в норме"


def test_the_optimum_stands_beside_the_equal_and_the_practical_cut(tables):
    table = tables(boiler_house(rules=[{"source": "0002", "cost": 10}]))
    cuts, part, left = table("norms-cuts", "cuts"), ALLOWED_G_S / 48, ALLOWED_G_S - 8

    def rates(strategy):
        return pick(cuts, f"{strategy} снижение, г/с", f"{strategy} снижение, остаётся, %")

    assert pick(cuts, "Источник", "До снижения, г/с") == [["0001", 40], ["0002", 8]]
    assert rates("Оптимальное") == [near([left, 100 * left / 40]), near([8, 100])]
    assert rates("Равное") == [near([40 * part, 100 * part]), near([8 * part, 100 * part])]
    # The optimum leaves each stack over a tenth of its rate, so it is practical as it stands.
    assert rates("Практичное") == [near([left, 100 * left / 40]), near([8, 100])]
    norms = table("norms-sources", "norms", source="0001")
    assert pick(norms, "ПДВ", "Год достижения ПДВ")[1] == [near(left), "не достигнут"]


def test_a_short_plan_shows_what_it_still_lacks_first(tables):
    table = tables(boiler_house(measures=[HALVING | {"percent": 10}]))
    assert table("norms-cuts", "kept")[0]["До снижения, г/с"] == 44
    assert table("norms-cuts", "kept", state="present")[0]["До снижения, г/с"] == 48
    states = [f"{WORST_SHARE}, {state}" for state in ("сейчас", "после мероприятий", "при ПДВ")]
    assert pick(table("norms-plan", "comparison"), *states, "В 2033 году")[0] == [
        near(48 * SHARE_OF_1_G_S),
        near(44 * SHARE_OF_1_G_S),
        near(0.997),
        "превышение",
    ]


def test_background_over_the_limit_leaves_no_permissible_rate(tables):
    table = tables(boiler_house(backgrounds=[{"code": "0330", "mg_m3": 0.6}]))
    assert pick(table("norms", "norms"), "ПДВ", "Год достижения ПДВ")[1] == ["нет", "не достигнут"]
    assert table("results-air", "substances")[0]["Вывод"] == "превышение уже по фону"


def test_accidents_and_substances_left_out_stay_out_of_the_norms(tables):
    sources = [
        stack("0001", entered(1, "Котёл", 12, 9), entered(2, "Разрыв", 24, None, release="accident")),
        stack("0002", entered(1, "Печь", 1, 2, code="0337")),
    ]
    table = tables(boiler_house(sources=sources, normed_choices=[{"code": "0337", "normed": False}]))
    assert [row["Существующее положение"] for row in table("norms", "norms")[1:]] == [12, 9, 9, 0, 9]
    assert [row["Нормируется"] for row in table("norms-substances", "rows")] == ["да", "нет"]
    assert pick(table("norms-control", "rows"), "Источник", "Код") == [["0001", "0330"]]
    assert table("results-accident", "accidents")[0]["Выброс, г/с"] == 24
    assert table("results-accident", "substances")[0][OWN_SHARE] == near(36 * SHARE_OF_1_G_S)


def test_measures_for_adverse_weather_count_for_their_own_forecast(tables):
    table = tables(boiler_house(nmu_measures=[{"source": "0001", "name": "Снизить нагрузку", "percent": 30}]))
    assert [row["Вывод"] for row in table("norms-nmu", "forecasts")] == ["достаточно", *["недостаточно"] * 3]
    assert table("norms-nmu", "effects", forecast="general")[0]["Снижение, %"] == near(100 * 12 / 48)
    measures = table("norms-nmu", "measures", forecast="general")
    assert pick(measures, "Выброс, г/с, до", "Выброс, г/с, после") == [[40, 28]]
