"""Kр, Kоб, Kв, Kt and m. Expected values are read from the appendices or computed independently."""

import pytest
from pytest import approx

from apps.methods.core import Context
from tests.methods.helpers import value_of
from tests.methods.tanks_199.common import changed, refusal, step_of, tank, vapour, warned

PETROL = {"density_t_m3": 0.74, "vapour_pressure_38_mm_hg": 420, "boiling_start_c": 42}


def factors(row, group="a"):
    sheet = changed("tank-oil", tanks=[row], temperature_group=group)
    return value_of(sheet, "K_{р}^{max}"), value_of(sheet, "K_{р}^{ср}")


@pytest.mark.parametrize(
    ("volume", "wanted"),
    [(100, 0.90), (101, 0.87), (400, 0.87), (699, 0.87), (700, 0.83), (1999, 0.83), (2000, 0.80)],
)
def test_volume_bands_of_appendix_8(volume, wanted):
    assert factors(tank(volume))[0] == wanted


@pytest.mark.parametrize(
    ("row", "group", "wanted"),
    [
        (tank(300, construction="buried"), "b", (0.82, 0.57)),
        (tank(1000, construction="horizontal"), "b", (0.96, 0.67)),
        (tank(5000, construction="buried"), "c", (0.80, 0.56)),
        (tank(1000, abatement="pontoon"), "c", (0.17, 0.12)),
        (tank(5000, abatement="floating_roof"), "a", (0.11, 0.074)),
        (tank(50, construction="horizontal", mode="buffer"), "c", (0.1, 0.1)),
    ],
)
def test_rows_of_appendix_8(row, group, wanted):
    assert factors(row, group) == wanted


def test_a_pontoon_needs_a_vertical_tank():
    problem = refusal("tank-oil", tanks=[tank(construction="buried", abatement="pontoon")])
    assert problem.place == "tanks.0.abatement" and "прил. 8" in problem.cause


def manifold(outflow):
    return [tank(1000, 3, abatement="manifold", inflow_m3_h=50, outflow_m3_h=outflow)]


def test_a_vapour_manifold_scales_both_emissions():
    sheet = changed("tank-8.8", tanks=manifold(30))
    assert vapour(sheet) == approx((0.37944 * 1.1 * 20 / 50, 0.2766502 * 1.1 * 20 / 50))
    assert not sheet.warnings


@pytest.mark.parametrize(("outflow", "words"), [(50, "буферной"), (0, "больше, чем без неё")])
def test_an_unlikely_manifold_is_warned_of(outflow, words):
    assert warned(changed("tank-8.8", tanks=manifold(outflow)), words)


def test_a_mixed_group_peaks_at_its_worst_tank():
    sheet = changed("tank-8.2", many_groups=False)
    assert vapour(sheet) == approx((0.163e-4 * 425 * 63.1 * 0.74 * 0.85 * 250, 876.0004))
    assert "V_{р1} · N_{р1} + V_{р2} · N_{р2}" in step_of(sheet, "n").formula


@pytest.mark.parametrize(
    ("turnover", "wanted"),
    [(0, 2.5), (25, 2.5), (26, 2.25), (35, 2.25), (50, 2), (51, 1.75), (70, 1.75), (90, 1.5), (500, 1.35)],
)
def test_turnover_takes_the_nearest_node_and_the_larger_factor_at_a_tie(turnover, wanted):
    assert value_of(changed("tank-8.1", throughput_t=turnover * 0.74 * 3000), "K_{об}") == wanted


def test_a_quarter_keeps_the_turnover_of_the_year():
    sheet = changed("tank-8.4", Context(year_share=0.25), throughput_t=125000)
    assert value_of(sheet, "n") == approx(49.01961)
    assert value_of(sheet, "G") == approx(16.9344 / 4)
    assert step_of(sheet, "G").unit == "т"


def test_more_than_the_pump_can_lift_is_warned_of():
    assert warned(changed("tank-8.8", pump_m3_h=1), "не закачает")


def test_kv_is_interpolated_and_multiplies_only_the_warm_term():
    sheet = changed("tank-8.1", liquid={**PETROL, "vapour_pressure_38_mm_hg": 605})
    kv = (1.24 + 1.28) / 2
    rate = 0.163e-4 * 605 * 63.7 * 0.78 * 0.62 * kv * 56
    mass = 0.294e-7 * 605 * 63.7 * (0.78 * kv + 0.42) * 0.62 * 1.35 * 300000 / 0.74
    assert vapour(sheet) == approx((rate, mass))


def test_pressure_may_be_typed_in_kilopascals():
    sheet = changed("tank-8.1", liquid={**PETROL, "vapour_pressure_38_mm_hg": "55,9954 кПа"})
    assert vapour(sheet) == approx((11.81002, 320.2818), rel=1e-5)


def test_a_boiling_liquid_is_refused():
    problem = refusal("tank-8.1", liquid={**PETROL, "vapour_pressure_38_mm_hg": 760})
    assert problem.place == "liquid.vapour_pressure_38_mm_hg" and "прил. 9" in problem.cause


def test_a_boiling_winter_grade_is_warned_of():
    assert warned(changed("tank-8.2", winter_liquid={**PETROL, "vapour_pressure_38_mm_hg": 900}), "прил. 9")


def test_kt_is_interpolated():
    assert value_of(changed("tank-8.4", max_temperature_c=54.5), "K_{t}^{max}") == approx(2.83)


@pytest.mark.parametrize(
    ("name", "field", "value", "words"),
    [
        ("tank-8.1", "max_temperature_c", 51, "прил. 7"),
        ("tank-8.1", "min_temperature_c", -31, "прил. 7"),
        ("tank-8.4", "max_temperature_c", 101, "прил. 7"),
        ("tank-8.4", "min_temperature_c", 56, "выше наибольшей"),
    ],
)
def test_impossible_temperatures_are_refused(name, field, value, words):
    problem = refusal(name, **{field: value})
    assert problem.place == field and words in problem.cause


def test_a_borrowed_molar_mass_is_marked():
    step = step_of(changed("tank-8.1", liquid={**PETROL, "boiling_start_c": 41}), "m")
    assert (step.value, step.mark) == (63.4, "unchecked")


def test_a_missing_property_is_named():
    assert refusal("tank-8.1", liquid={**PETROL, "density_t_m3": None}).place == "liquid.density_t_m3"
