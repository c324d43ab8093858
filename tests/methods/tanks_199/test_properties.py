"""What holds across whole tables and for random tank farms."""

import math
import random

import pytest
from pytest import approx

from apps.methods.core import Context, get_method, read_table
from apps.methods.tanks_199 import appendices
from apps.methods.tanks_199.appendices import curve, printed, table
from apps.methods.tanks_199.vapour import HEAVY_VAPOURS
from tests.methods.helpers import emissions, value_of
from tests.methods.tanks_199.common import changed, tank, vapour

LIGHT = list(table("c1_c10_split"))
TABLE_CHOICES = {
    "tank-oil": {"vapour": LIGHT},
    "tank-product": {"vapour": list(HEAVY_VAPOURS)},
    "tank-depot": {"product": list(table("app12_products")), "vapour": [*LIGHT, *HEAVY_VAPOURS]},
    "tank-substance": {"substance": ["hexane", "toluene", "ethanol", "cumene", "ethylene_glycol"]},
    "tank-mixture": {"mixture": list(table("app11_solvents"))},
    "tank-water": {},
    "tank-station": {"product": ["petrol", "diesel", "mineral_oil"], "vapour": [*LIGHT, *HEAVY_VAPOURS]},
}
AMOUNTS = [
    "throughput_t",
    "hours_year",
    "autumn_winter_t",
    "spring_summer_t",
    "autumn_winter_m3",
    "spring_summer_m3",
]


def random_tank(rng):
    construction = rng.choice(["vertical", "horizontal", "buried"])
    covers = ["pontoon", "floating_roof"] if construction == "vertical" else []
    return tank(
        10 ** rng.uniform(0, 4.7),
        rng.randint(1, 8),
        construction,
        mode=rng.choice(["batch", "batch", "buffer"]),
        abatement=rng.choice(["none", "manifold", *covers]),
        inflow_m3_h=rng.uniform(1, 100),
        outflow_m3_h=rng.uniform(0, 100),
    )


def random_inputs(rng, method):
    cold, hot = sorted(rng.uniform(0, 50) for _ in range(2))
    inputs = {
        "tanks": [random_tank(rng) for _ in range(rng.randint(1, 3))],
        "temperature_group": rng.choice("abc"),
        "climate_zone": rng.choice("123"),
        "max_temperature_c": hot,
        "min_temperature_c": cold,
        "as_pentane": rng.random() < 0.3,
        **{name: rng.uniform(0, 8000) for name in AMOUNTS},
        **{name: rng.choice(keys) for name, keys in TABLE_CHOICES[method].items()},
    }
    return {name: value for name, value in inputs.items() if name in get_method(method).inputs.model_fields}


@pytest.mark.parametrize("method", TABLE_CHOICES)
def test_random_farms_are_sound_add_up_and_divide_into_quarters(method):
    rng = random.Random(199)
    for _ in range(60):
        inputs = random_inputs(rng, method)
        sheet = changed(method, **inputs)
        year = emissions(sheet)
        assert all(0 <= value < math.inf for pair in year.values() for value in pair)
        if "vapour" in inputs:
            assert [sum(column) for column in zip(*year.values(), strict=True)] == approx(vapour(sheet))
        fourth = {name: value / 4 if name in AMOUNTS else value for name, value in inputs.items()}
        quarter = emissions(changed(method, Context(year_share=0.25), **fourth))
        assert quarter == {code: approx((rate, mass / 4)) for code, (rate, mass) in year.items()}


@pytest.mark.parametrize("name", ["app11_solvents", "app14_light", "app14_heavy"])
def test_compositions_add_up(name):
    for row in table(name).values():
        shares = [float(value) for key, value in list(row.items())[2:] if value and key != "code"]
        assert sum(shares) == approx(100), row


def test_the_later_split_adds_up_to_appendix_14():
    for key, row in table("c1_c10_split").items():
        assert float(row["0415"]) + float(row["0416"]) == approx(float(table("app14_light")[key]["c1_c10"]))


def test_curves_rise():
    columns = [
        ("app07_kt", "light"),
        ("app07_kt", "heavy"),
        ("app09_kv", "kv"),
        ("app05_molar_mass", "petrol"),
    ]
    columns += [("app13_storage", column) for column in list(table("app13_storage")["100"])[1:]]
    for name, column in columns:
        for values in zip(*curve(name, column), strict=True):
            assert list(values) == sorted(set(values)), (name, column)


def test_the_climate_zones_of_appendix_12_keep_their_ratios():
    for row in table("app12_products").values():
        for column, cold, warm in (("c1", 0.8, 1.21), ("y2", 0.82, 1.24), ("y3", 0.8, 1.21)):
            first, second, third = (float(row[f"{column}_{zone}"]) for zone in "123")
            assert (first, third) == approx((cold * second, warm * second), rel=0.04), (row["name"], column)


def test_every_erratum_differs_from_the_print():
    for fix in read_table(appendices.__file__, "errata.csv"):
        was = printed(fix["table"])[fix["row"]][fix["column"]]
        assert bool(was) == (fix["mark"] == "corrected") and was != fix["used"], fix


@pytest.mark.parametrize("key", ["pentane", "hexane", "heptane", "isooctane", "benzene", "toluene", "cumene"])
def test_antoine_constants_give_one_atmosphere_at_the_boiling_point(key):
    boiling = float(table("app02_substances")[key]["boiling_c"])
    parts = {"components": [{"substance": key, "mass_percent": 1}], "water_percent": 99}
    sheet = changed("tank-mixture", max_temperature_c=boiling, **parts)
    assert value_of(sheet, "P_{t1}^{max}") == approx(760, rel=0.005)
