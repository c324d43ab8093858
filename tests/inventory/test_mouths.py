"""The mouth that dispersion gets, and what the user is told about it."""

import math

import pytest

from apps.dispersion.model import Model
from apps.dispersion.scenario import Scenario
from apps.inventory.totals import compute_totals
from apps.methods.core import get_method
from apps.runs.air import present_request
from tests.inventory.plants import figures, groups, kinds, snapshot_of, totals_of, unit

VIRTUAL = {
    "jet": "virtual",
    "virtual_height_m": 25,
    "virtual_diameter_m": 2,
    "virtual_speed_m_s": 40,
    "virtual_origin": "Расчёт № 5",
}


def vent(flow_m3_s, **more):
    samples = [{"code": "0410", "highest_mg_m3": 100, "mean_mg_m3": 100}]
    inputs = get_method("measured").example | {
        "flow_m3_s": flow_m3_s,
        "temperature_c": 10,
        "samples": samples,
    }
    return {"name": "Стравливание", "method": "measured", "inputs": inputs, **more}


def test_a_zero_flow_beside_a_speed_gives_the_peak_of_the_disperse_command():
    mouth = {"height_m": 10, "diameter_m": 0.5, "speed_m_s": 7, "flow_m3_s": 0, "temperature_c": 125}
    snapshot = snapshot_of([unit(1)], **mouth)
    in_run = present_request(snapshot, compute_totals(snapshot)).scenario()
    source = {"number": "0001", "x_m": 0, "y_m": 0, "emissions": [{"code": "0301", "g_s": 1}], **mouth}
    in_file = Scenario.model_validate({**in_run.model_dump(), "sources": [source]})
    # By МРР-2017 (3): V = 1.374, f = 2.45, m = 0.778, vm = 1.557, n = 1.103.
    expected = 200 * 0.778 * 1.103 / (100 * math.cbrt(137.4))
    for scenario in (in_run, in_file):
        assert Model(scenario, threads=1).peaks()[0].cm_mg_m3 == pytest.approx(expected, rel=0.002)


def test_seasons_are_kept_apart_with_no_winter_temperature_and_its_lack_is_flagged():
    sources = [{"season": "winter", "equipment": [unit(2)]}, {"season": "summer", "equipment": [unit(3)]}]
    totals = totals_of(*sources, [unit(1)])
    assert figures(totals.substances) == {"0301": (4, 3)}
    assert "no_winter_temperature" in kinds(totals)
    assert "no_winter_temperature" not in kinds(totals_of(*sources, site={"winter_temperature_c": -15}))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ({}, ["no_mouth"]),
        ({"number": 6001}, []),
        ({"number": 6001, "speed_m_s": 2}, ["no_mouth"]),
        ({"diameter_m": 1}, ["no_speed"]),
        ({"diameter_m": 1, "speed_m_s": 2}, []),
    ],
)
def test_a_stack_is_told_what_its_mouth_lacks(source, expected):
    assert kinds(totals_of({**source, "equipment": [unit(1)]})) == expected


@pytest.mark.parametrize(
    ("exhaust", "expected"),
    [
        ({}, ["no_exhaust_data"]),
        ({"speed_m_s": 20}, ["no_exhaust_data"]),
        ({"speed_m_s": 20, "temperature_c": 400}, []),
    ],
)
def test_a_turbine_with_no_exhaust_data_is_flagged(exhaust, expected):
    turbine = {"name": "ГПА", "method": "turbine", "inputs": get_method("turbine").example}
    assert kinds(totals_of([turbine], diameter_m=3, **exhaust)) == expected


def test_a_widened_mouth_carries_the_same_flow_at_the_speed_of_sound():
    units = [vent(10, modes=["стравливание"]), vent(0.1, modes=["работа"])]
    slow, fast = totals_of(units, diameter_m=0.1, jet="widened").sources[0].variants
    assert fast.mouth.speed_m_s == pytest.approx(1273, abs=1)
    mouth = fast.computed_mouth
    assert (mouth.height_m, mouth.speed_m_s, mouth.flow_m3_s, mouth.temperature_c) == (10, 330, 10, 10)
    assert mouth.diameter_m == pytest.approx(0.1964, abs=0.0001)
    assert slow.substitute is None
    assert totals_of(units, diameter_m=0.1).sources[0].variants[1].substitute is None


def test_a_virtual_source_stands_for_the_jet_and_not_for_a_leak_through_the_same_vent():
    units = [vent(10, modes=["стравливание"]), vent(0.1, modes=["работа"])]
    slow, fast = totals_of(units, diameter_m=0.1, **VIRTUAL).sources[0].variants
    assert (slow.computed_mouth.height_m, fast.computed_mouth.height_m) == (10, 25)
    assert (fast.substitute.flow_m3_s, fast.substitute.temperature_c) == pytest.approx((40 * math.pi, 10))
    assert totals_of([unit(1)], **VIRTUAL).sources[0].variants[0].computed_mouth.height_m == 25


def test_a_virtual_source_that_is_typed_but_not_chosen_is_reported():
    assert "unused_virtual_source" in kinds(totals_of([unit(1)], **{**VIRTUAL, "jet": "widened"}))


def test_operations_that_share_a_vent_one_at_a_time_each_have_their_own_jet():
    operations = [vent(flow, group="сбросы", release="salvo") for flow in (10, 1)]
    (source,) = totals_of(operations, lists=groups(сбросы=1), diameter_m=0.1, jet="widened").sources
    jets = [
        (v.choice, v.computed_mouth.flow_m3_s, round(v.computed_mouth.speed_m_s)) for v in source.variants
    ]
    assert jets == [("0001", 10, 330), ("0001", 1, 127)]
    assert source.emissions[0].g_s == source.equipment[0].emissions[0].g_s
