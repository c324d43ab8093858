"""The appendix's blow-down and leaks, and cases computed independently."""

import random

import pytest
from pytest import approx

from apps.common.errors import InputError
from tests.methods.appendix_cases import recomputed
from tests.methods.helpers import emissions, example, sheet_of, value_of

_, LINE = example("gas-blowdown")
_, VALVES = example("gas-valves")
ROUNDED = {"shape": "vessel", "volume_m3": 0.04}  # the appendix rounds the line's 0.0393 m³


def blowdown(**changes):
    return sheet_of("blowdown", {**LINE, **changes})


def leaks(**changes):
    return sheet_of("valve-leaks", {**VALVES, **changes})


@pytest.mark.parametrize(
    ("case", "changes", "symbols"),
    [
        ("geometry", {}, {"V": "V", "f": "f"}),
        ("z", {}, {"Z_at_mean_pressure": "Z"}),
        ("z", {"z_from": "working"}, {"Z_at_working_pressure": "Z"}),
        (
            "blowdown-1800",
            {**ROUNDED, "averaging_s": "1800"},
            {"V_gas": "V_{г}", "flow_averaged": "v", "flow_actual": "V_{1}", "M_CH4": "M_{CH4}"}
            | {"G_CH4": "G_{CH4}", "M_odorant": "M_{СПМ}", "G_odorant": "G_{СПМ}"},
        ),
        (
            "blowdown-1200",
            ROUNDED,
            {"M_CH4": "M_{CH4}", "M_odorant": "M_{СПМ}", "G_CH4": "G_{CH4}", "velocity": "w"},
        ),
    ],
)
def test_the_appendix_blowdown(case, changes, symbols):
    sheet = blowdown(**changes)
    for quantity, symbol in symbols.items():
        assert value_of(sheet, symbol) == recomputed(f"gd-0002-{case}", quantity), quantity


def test_a_blowdown_is_a_salvo_through_its_vent():
    sheet = blowdown(**ROUNDED)
    assert (sheet.salvo.times_year, sheet.salvo.duration_s) == (2, 2)
    assert (sheet.outlet.flow_m3_s, sheet.outlet.diameter_m) == approx((0.0604081, 0.05), rel=1e-3)


def test_absolute_pressure_gives_the_same_gas_as_gauge():
    absolute = blowdown(pressure_mpa=0.601325, pressure_is="absolute")
    assert emissions(absolute)["0410"] == approx(emissions(blowdown(pressure_mpa=0.5))["0410"])


def test_a_long_release_of_a_vessel_is_divided_by_its_own_duration():
    vessel = {"shape": "vessel", "volume_m3": 10, "pressure_mpa": "51,65 кгс/см²", "temperature_c": 20}
    sheet = blowdown(**vessel, z_from="given", z=0.8, duration_s=2500, density_kg_m3=0.7)
    # 10 m³ at 50 atmospheres and Z = 0.8 hold 625 m³ of gas.
    assert emissions(sheet)["0410"] == approx((625 * 700 / 2500, 2 * 625 * 0.7e-3))


def test_a_density_at_zero_is_brought_to_20_degrees():
    rate = emissions(blowdown(**ROUNDED, density_at_c="0"))["0410"][0]
    assert rate == approx(0.0693686 * 273.15 / 293.15, rel=1e-3)


def test_z_at_the_mean_pressure_is_warned_of_in_a_trunk_line():
    assert "рабочем давлении" in blowdown(pressure_mpa=5.5, duration_s=60).warnings[0]
    assert blowdown(pressure_mpa=5.5, duration_s=60, z_from="working").warnings == []


def test_the_appendix_leaks():
    # The appendix rounds 0.021 kg/h to 0.0058 g/s, which takes off 0.57 %.
    sheet, rounding = leaks(), 0.0058 / (0.021 / 3.6)
    for quantity, symbol in {"M_CH4": "M_{CH4}", "M_odorant": "M_{СПМ}", "flow": "V_{1}"}.items():
        assert value_of(sheet, symbol) * rounding == recomputed("gd-0003-leaks", quantity)
    assert emissions(sheet)["0410"][1] is None


def test_valves_and_flanges_counted_apart():
    assert emissions(leaks(counting="separate"))["0410"][0] == recomputed("gd-0003-leaks-split", "M_CH4")


def test_leak_hours_give_the_annual_mass():
    assert emissions(leaks(hours_year=100))["0410"][1] == approx(0.021 * 0.293 * 72 * 0.97 * 100 / 1000)


def test_shares_far_short_of_the_whole_are_warned_of():
    assert "60 %" in leaks(methane_mass_percent=60).warnings[0]


SOUR = {"gas_from": "analysis", "gas": {"methane_percent": 99.9, "mercaptans_percent": 0.1}}


@pytest.mark.parametrize(
    ("method", "changes", "place"),
    [
        (blowdown, {"pressure_is": None}, "pressure_is"),
        (blowdown, {"pressure_mpa": 0.1, "pressure_is": "absolute"}, "pressure_mpa"),
        (blowdown, {"pressure_mpa": 30, "z_from": "working"}, "z_from"),
        (blowdown, {"methane_mass_percent": 0.97}, "methane_mass_percent"),
        (blowdown, SOUR, "odorant_g_m3"),
        (leaks, SOUR, "odorant_mass_percent"),
        (leaks, {"methane_mass_percent": 0.97}, "methane_mass_percent"),
        (leaks, {"flanges_per_valve": 0}, "flanges_per_valve"),
        (leaks, {"others": [{"code": "0415", "mass_percent": 5}]}, "methane_mass_percent"),
        (leaks, {"others": [{"code": "0410", "mass_percent": 1}]}, "others.0.code"),
    ],
)
def test_refusals_stand_beside_their_field(method, changes, place):
    with pytest.raises(InputError) as caught:
        method(**changes)
    assert [problem.place for problem in caught.value.problems] == [place]


def test_the_components_of_a_gas_without_inerts_sum_to_the_whole():
    rng = random.Random(7)
    masses = {"ethane": 30.07, "butanes": 58.124, "hexanes": 86.178, "hydrogen_sulphide": 34.076}
    for _ in range(30):
        shares = {name: rng.uniform(0, 10) for name in masses}
        methane = 100 - sum(shares.values())
        gas = {"methane_percent": methane, **{f"{name}_percent": x for name, x in shares.items()}}
        density = (16.043 * methane + sum(masses[name] * x for name, x in shares.items())) / 2405.5
        sheet = leaks(gas_from="analysis", gas=gas, odorant_mass_percent=0)
        assert sum(rate for rate, _ in emissions(sheet).values()) == approx(0.021 / 3.6 * 0.293 * 72)
        sheet = blowdown(**ROUNDED, gas_from="analysis", gas=gas, odorant_g_m3=0)
        assert set(emissions(sheet)) == {"0333", "0410", "0415", "0416"}
        assert sum(mass for _, mass in emissions(sheet).values()) == approx(
            0.120816 * density * 2e-3, rel=1e-3
        )
