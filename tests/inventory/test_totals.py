"""Expected values are plain arithmetic on the entered rates."""

import math

import pytest

from apps.common.errors import InputError
from apps.inventory.totals import compute_totals
from apps.methods.core import get_method
from apps.runs.air import accident_request, present_request
from tests.conftest import example_inputs
from tests.inventory.plants import snapshot_of, totals_of, unit


def test_the_rate_is_that_of_the_worst_mode_and_the_mass_is_the_sum():
    totals = totals_of(
        [unit(1), unit(2, modes=["пуск"]), unit(3, modes=["работа"])], [unit(5, modes=["пуск"])]
    )
    assert [(total.g_s, total.t_year) for total in totals.source["0001"].emissions] == [(4, 3)]
    assert [(total.g_s, total.t_year) for total in totals.substances] == [(8, 4)]
    assert sum(variant.emissions[0].t_year for variant in totals.source["0001"].variants) == 3


def test_only_units_that_run_together_add_to_the_rate():
    (total,) = totals_of([unit(2, 10, count=3, simultaneous=2)]).substances
    assert (total.g_s, total.t_year) == (4, 30)


@pytest.mark.parametrize(("coverage", "g_s", "t_year", "settling"), [(100, 0.2, 1, 2), (50, 2, 5.5, 3)])
def test_cleaning_lowers_the_rate_only_if_it_always_runs(coverage, g_s, t_year, settling):
    cleaning = {"name": "Циклон", "code": "2902", "actual_percent": 90, "coverage_percent": coverage}
    source = totals_of([unit(2, 10, "2902", cleaning=[cleaning])]).source["0001"]
    (total,) = source.emissions
    assert (total.g_s, total.t_year) == pytest.approx((g_s, t_year))
    assert total.masses.generated - total.masses.caught == pytest.approx(t_year)
    assert source.variants[0].emissions[0].settling == settling


def test_an_accident_stays_out_of_the_totals_and_the_normal_field():
    snapshot = snapshot_of([unit(1), unit(50, None, release="accident")], [unit(1, code="0337")])
    totals = compute_totals(snapshot)
    assert [(total.code, total.g_s) for total in totals.substances] == [("0301", 1), ("0337", 1)]
    assert [source.emissions[0].g_s for source in present_request(snapshot, totals).sources] == [1, 1]
    rates = {source.number: source.emissions[0].g_s for source in accident_request(snapshot, totals).sources}
    assert rates == {"0001 (авария)": 50, "0001": 1}


def test_accidents_of_different_modes_never_happen_together():
    totals = totals_of(*([unit(9, release="accident", modes=[mode])] for mode in ("разрыв", "пожар")))
    assert [source.accidents[0].modes for source in totals.sources] == [["разрыв"], ["пожар"]]


def test_a_missing_annual_mass_is_an_error_not_a_zero():
    with pytest.raises(InputError, match="Источник 0001, «Агрегат»: нет валового выброса"):
        totals_of([unit(1, None)])


def test_boilers_give_their_stack_its_flow_unless_a_speed_is_typed():
    boiler = {"name": "Котёл", **example_inputs("gas-boiler")}

    def mouth(count, **typed):
        return totals_of([{**boiler, "count": count}], diameter_m=0.2, **typed).sources[0].variants[0].mouth

    assert mouth(1).flow_m3_s == pytest.approx(0.0031, rel=0.1)  # as the appendix prints it
    assert mouth(2).speed_m_s == pytest.approx(2 * mouth(1).flow_m3_s / (math.pi * 0.01))
    assert (mouth(2, speed_m_s=3).speed_m_s, mouth(1).temperature_c) == (3, 60)


def test_a_flare_replaces_its_stack_with_the_equivalent_source():
    source = totals_of([{"name": "Факел", **example_inputs("flare-d1")}], height_m=1, diameter_m=0.1).sources[
        0
    ]
    outlet, mouth = source.equipment[0].sheet.outlet, source.variants[0].mouth
    assert (mouth.height_m, mouth.diameter_m) == (outlet.height_m, outlet.diameter_m)
    assert mouth.speed_m_s == pytest.approx(outlet.speed_m_s, rel=0.01)


def test_a_flow_that_contradicts_the_speed_is_reported():
    totals = totals_of([unit(1)], diameter_m=1, speed_m_s=10, flow_m3_s=1)
    assert "расход не соответствует скорости" in totals.warnings[0]


def test_a_file_is_held_to_the_same_rules_as_a_form():
    with pytest.raises(InputError) as caught:
        snapshot_of([unit(-1)], [unit(1, code="9998")], height_m=900)
    assert [problem.place for problem in caught.value.problems] == [
        "sources.0.height_m",
        "sources.0.equipment.0.inputs.emissions.0.g_s",
        "sources.1.height_m",
        "sources.1.equipment.0.inputs",
    ]


def test_a_flow_with_no_temperature_cools_the_hot_one_beside_it():
    samples = [{"code": "0337", "highest_mg_m3": 85, "mean_mg_m3": 60}]
    hot = get_method("measured").example | {"flow_m3_s": 0.1, "temperature_c": 180, "samples": samples}
    room = {**get_method("room-ventilation").example, "air_m3_h": 36_000, "temperature_c": None}
    units = [{"name": "Печь", "method": "measured", "inputs": hot}]
    units.append({"name": "Вытяжка", "method": "room-ventilation", "inputs": room})
    totals = totals_of(units, diameter_m=1)
    mouth = totals.sources[0].variants[0].mouth
    # 10.1 / (10 / 298.15 + 0.1 / 453.15) = 299.16 K
    assert (mouth.flow_m3_s, mouth.temperature_c) == pytest.approx((10.1, 26.01), abs=0.01)
    assert "не задана температура" in totals.warnings[0]


def test_an_accident_of_its_own_mode_happens_on_top_of_each_usual_mode():
    burst = [unit(50, release="accident", modes=["разрыв"]), unit(100, release="accident")]
    snapshot = snapshot_of([unit(1), unit(2, modes=["пуск"])], [unit(8, modes=["работа"])], burst)
    sources = accident_request(snapshot, compute_totals(snapshot)).sources
    together = {
        mode: sum(one.emissions[0].g_s for one in sources if not one.modes or mode in one.modes)
        for source in sources
        for mode in source.modes or ()
    }
    assert together == {"пуск": 103, "работа": 109, "разрыв (пуск)": 153, "разрыв (работа)": 159}
