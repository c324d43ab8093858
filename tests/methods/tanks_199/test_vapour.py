"""The split into substances."""

import pytest
from pytest import approx

from apps.methods.core import Context
from tests.methods.helpers import emissions
from tests.methods.tanks_199.common import changed, refusal, vapour, warned

CONDENSATE = {
    "density_t_m3": 0.72,
    "vapour_pressure_38_mm_hg": 500,
    "vapour_molar_mass": 58,
    "vapour": [{"code": "0415", "mass_percent": 80}, {"code": "0416", "mass_percent": 20}],
}


def percents(sheet):
    return {code: 100 * mass / vapour(sheet)[1] for code, (_, mass) in emissions(sheet).items()}


@pytest.mark.parametrize(
    ("name", "changes", "wanted"),
    [
        (
            "tank-oil",
            {},
            {"0415": 72.46, "0416": 26.8, "0602": 0.35, "0621": 0.22, "0616": 0.11, "0333": 0.06},
        ),
        ("tank-oil", {"vapour": "slop"}, {"2754": 99.87, "0333": 0.13}),
        (
            "tank-8.1",
            {"vapour": "cut_62_86", "c1_c5_percent": 50},
            {"0415": 50, "0416": 49.05, "0602": 0.55, "0621": 0.4},
        ),
        ("tank-depot", {}, {"2754": 99.72, "0333": 0.28}),
        ("tank-depot", {"vapour": "c12_c19"}, {"2754": 100}),
        ("tank-depot", {"product": "toluene"}, {"0621": 100}),
        ("tank-depot", {"product": "mineral_oil"}, {"2735": 100}),
        ("tank-8.4", {}, {"2732": 99.94, "0333": 0.06}),
    ],
)
def test_shares_of_substances(name, changes, wanted):
    sheet = changed(name, **changes)
    assert percents(sheet) == approx(wanted)
    assert not sheet.warnings


def test_an_analysis_is_grouped_by_code():
    found = percents(changed("tank-8.3"))
    assert (found["0415"], found["0416"], found["0501"]) == approx((60.912, 33.416, 2.52))


def test_the_conversion_to_c5_changes_no_emission():
    assert emissions(changed("tank-8.1")) == emissions(changed("tank-8.1", as_pentane=False))


def test_a_stored_condensate_with_its_own_split():
    context = Context(materials={"liquid": {"Конденсат": CONDENSATE}})
    sheet = changed("tank-oil", context, product="condensate", liquid="Конденсат", vapour="liquid")
    rate = 0.163e-4 * 500 * 58 * 0.66 * 0.16 * 60
    assert emissions(sheet)["0415"][0] == approx(0.8 * rate)
    assert percents(sheet) == approx({"0415": 80, "0416": 20})


@pytest.mark.parametrize(
    ("name", "changes", "place"),
    [
        ("tank-oil", {"product": "condensate", "liquid": CONDENSATE}, "vapour"),
        ("tank-oil", {"product": "condensate", "vapour": "liquid"}, "liquid.vapour_molar_mass"),
        ("tank-oil", {"vapour": "liquid"}, "liquid"),
        ("tank-8.1", {"vapour": "cut_62_86"}, "c1_c5_percent"),
        ("tank-8.1", {"vapour": "cut_62_86", "c1_c5_percent": 99.5}, "c1_c5_percent"),
        ("tank-8.6", {"vapour": None}, "vapour"),
        ("tank-8.3", {"analysis": [{"component": "c5", "mass_percent": 90}]}, "analysis"),
        ("tank-8.3", {"analysis": [{"component": "c5", "mass_percent": 50}] * 2}, "analysis.1.component"),
    ],
)
def test_a_missing_or_impossible_split_is_refused(name, changes, place):
    assert refusal(name, **changes).place == place


def test_an_analysis_a_little_off_is_used_as_typed():
    sheet = changed("tank-8.3", analysis=[{"component": "c5", "mass_percent": 98}])
    assert percents(sheet) == approx({"0415": 98})
    assert warned(sheet, "98 %")


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("tank-station", {"product": "diesel"}),
        ("tank-8.6", {"vapour": "diesel"}),
        ("tank-8.9", {"vapour": "kerosene"}),
        ("tank-8.2", {"vapour": "crude"}),
        ("tank-oil", {"vapour": "petrol_93"}),
    ],
)
def test_the_vapour_of_another_product_is_warned_of(name, changes):
    assert warned(changed(name, **changes), "другого продукта")
