"""The figures on a run's pages, against the worked example of ОНД-86."""

import pytest
from pytest import approx

from tests.runs.sites import HALVING, SHARE_OF_1_G_S, boiler_house, downloaded, entered, stack, stored_run

ALLOWED_G_S = 0.997 / SHARE_OF_1_G_S  # cuts aim 0.3 % under the limit


@pytest.fixture
def tables(ecologist, enterprise, client_of):
    def of(snapshot):
        run, client = stored_run(ecologist, enterprise, snapshot), client_of(ecologist)
        return lambda page, table, **query: downloaded(client, f"site-{page}", run.site, table, **query)

    return of


def near(value):
    return approx(value, rel=2e-3)


def test_emissions_and_air(tables):
    table = tables(boiler_house(backgrounds=[{"code": "0330", "mg_m3": 0.05}]))
    own = 48 * SHARE_OF_1_G_S
    assert table("results", "substances")[0][-2:] == [48, 14]
    assert [row[-2:] for row in table("results-sources", "rows")] == [[40, 12], [8, 2]]
    assert [row[0] for row in table("results-sources", "rows", source="2")] == ["0002"]
    assert table("results-air", "substances")[0][-3:] == [near(own + 0.1), near(own), "превышение"]
    assert table("results-air", "means")[0][2] == "ПДКс.с."
    house = table("results-points", "points", limit="0330-one_time")[0]
    assert house[4:10] == [near(own + 0.1), 0.1, near(own), 1, near(own * 0.5 + 0.05), 180]
    assert house[10] == approx(2.22, rel=0.02)  # the peak is flat in the wind's speed
    assert [row[2:] for row in table("results-points", "contributions", limit="0330-one_time")] == [
        [near(40 * SHARE_OF_1_G_S), near(100 * 40 / 48)],
        [near(8 * SHARE_OF_1_G_S), near(100 * 8 / 48)],
        [0.1, ""],
        [near(own + 0.1), ""],
    ]
    assert table("results-influence", "peaks")[1][5:9] == [
        near(0.1864 * 8 / 12),
        near(own / 6),
        near(430.4),
        near(2.22),
    ]
    nodes = table("results-field", "nodes")
    assert {(x, y) for x, y, *_ in nodes[:4]} == {(0, 430), (0, -430), (430, 0), (-430, 0)}
    assert nodes[0][2:4] == [near(own + 0.1), near(own)]
    assert nodes[-1][:4] == [0, 0, 0.1, 0]


@pytest.mark.parametrize(("terms", "permanent", "temporary"), [("pdv", "ПДВ", "ВСВ"), ("ndv", "НДВ", "ВРВ")])
def test_norms_are_temporary_until_the_measure(tables, terms, permanent, temporary):
    table = tables(boiler_house({"terms": terms}, measures=[HALVING]))
    marks = ["вид", *[temporary] * 3, *[permanent] * 5, "", ""]
    assert [row[1:] for row in table("norms-sources", "norms")[1:6]] == [
        ["0001", "г/с", 40, 40, 40, *[20] * 6, 2029],
        ["0001", "т/год", 12, 12, 12, *[6] * 6, ""],
        ["0001", *marks],
        ["0002", "г/с", *[8] * 9, 2027],
        ["0002", "т/год", *[2] * 9, ""],
    ]
    _, g_s, _, kinds, total, *_ = table("norms", "norms")
    assert (g_s[2:], kinds[1:]) == ([48, 48, 48, *[28] * 6, 2029], marks)
    assert total[2:10] == [14, 14, 14, 8, 8, 8, 8, 8]
    assert table("norms-plan", "measures")[0][2:] == ["снижение на 50 %", 2029, 900, "0330", 40, 12, 20, 6]
    assert table("norms-plan", "comparison")[0][2:5] == [
        near(48 * SHARE_OF_1_G_S),
        near(28 * SHARE_OF_1_G_S),
        "превышение устранено",
    ]
    assert table("results-air", "substances", state="planned")[0][-1] == "в норме"


def test_the_optimum_stands_beside_the_equal_cut(tables):
    table = tables(boiler_house(rules=[{"source": "0002", "cost": 10}]))
    first, second = (row[3:8] for row in table("norms-cuts", "cuts"))
    part = ALLOWED_G_S / 48
    assert first == near([40, ALLOWED_G_S - 8, 2.5 * (ALLOWED_G_S - 8), 40 * part, 100 * part])
    assert second == near([8, 8, 100, 8 * part, 100 * part])
    assert table("norms-sources", "norms", source="0001")[1][-2:] == [near(ALLOWED_G_S - 8), "не достигнут"]


def test_a_short_plan_shows_what_it_still_lacks_first(tables):
    table = tables(boiler_house(measures=[HALVING | {"percent": 10}]))
    assert table("norms-cuts", "kept")[0][2] == 44
    assert table("norms-cuts", "kept", state="present")[0][2] == 48
    assert table("norms-plan", "comparison")[0][2:6] == [
        near(48 * SHARE_OF_1_G_S),
        near(44 * SHARE_OF_1_G_S),
        near(0.997),
        "превышение",
    ]


def test_background_over_the_limit_leaves_no_permissible_rate(tables):
    table = tables(boiler_house(backgrounds=[{"code": "0330", "mg_m3": 0.6}]))
    assert table("norms", "norms")[1][-2:] == ["нет", "не достигнут"]
    assert table("results-air", "substances")[0][-1] == "превышение уже по фону"


def test_accidents_and_substances_left_out_stay_out_of_the_norms(tables):
    sources = [
        stack("0001", entered(1, "Котёл", 12, 9), entered(2, "Разрыв", 24, None, release="accident")),
        stack("0002", entered(1, "Печь", 1, 2, code="0337")),
    ]
    table = tables(boiler_house(sources=sources, normed_choices=[{"code": "0337", "normed": False}]))
    assert [row[2] for row in table("norms", "norms")[1:]] == [12, 9, 9, 0, 9]
    assert [row[5] for row in table("norms-substances", "rows")] == ["да", "нет"]
    assert [row[:2] for row in table("norms-control", "rows")] == [["0001", "0330"]]
    assert table("results-accident", "accidents")[0][-1] == 24
    assert table("results-accident", "substances")[0][-2] == near(36 * SHARE_OF_1_G_S)


def test_measures_for_adverse_weather_count_for_their_own_forecast(tables):
    table = tables(boiler_house(nmu_measures=[{"source": "0001", "name": "Снизить нагрузку", "percent": 30}]))
    assert [row[-1] for row in table("norms-nmu", "forecasts")] == ["достаточно", *["недостаточно"] * 3]
    assert table("norms-nmu", "effects", forecast="general")[0][7] == near(100 * 12 / 48)
    assert table("norms-nmu", "measures", forecast="general")[0][-2:] == [40, 28]
