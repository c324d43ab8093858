from collections import defaultdict

import pytest

from apps.methods.core import read_table
from apps.methods.painting import painting
from tests.methods.gas_production.samples import changed, close, refusal, warned
from tests.methods.helpers import cases, emissions, hood_part


def paint(**changes):
    """ПФ-115 by pneumatic spray, 1 g/s and 1 t: 0.165 of aerosol, and 0.225 of each of two solvents."""
    return changed("painting", **{"kg_h": 3.6, "t_year": 1} | changes)


def from_safety_sheet(volatile_percent, **shares):
    solvent = [{"code": code.removeprefix("c"), "percent": percent} for code, percent in shares.items()]
    return {
        "paint_from": "safety_sheet",
        "safety_sheet": "№ 1",
        "volatile_percent": volatile_percent,
        "solvent": solvent,
    }


@pytest.mark.parametrize("listed", [True, False], ids=["listed", "safety sheet"])
@pytest.mark.parametrize(
    ("stages", "key"), [("painting", "painting"), ("drying", "drying"), ("both", "total")]
)
def test_the_third_party_case(listed, stages, key):
    (case,) = cases("painting")
    given = case["inputs"]
    xylene = given["share_0616_pct"]
    material = {} if listed else from_safety_sheet(given["volatile_pct"], c0616=xylene, c2752=100 - xylene)
    found = emissions(paint(t_year=given["t_year"], stages=stages, **material))
    assert found["0616"][1] == close(case["printed_t_year"]["0616"][key])
    if stages == "drying":
        assert "2902" not in found
    else:
        assert found["2902"][1] == close(case["recomputed_t_year"]["aerosol"])


@pytest.mark.parametrize(
    ("changes", "g_s"),
    [
        ({}, 0.225),
        ({"peak": "greater"}, 0.225 * 0.75),
        ({"drying_kg_h": 0.36}, 0.225 * (0.25 + 0.075)),
        ({"drying_kg_h": 0.36, "peak": "greater"}, 0.225 * 0.25),
        ({"busy_s": 600}, 0.225 / 2),
        ({"busy_s": 600, "drying_kg_h": 0.36}, 0.225 * (0.125 + 0.075)),
    ],
)
def test_the_rate_of_a_solvent_changes_and_its_mass_does_not(changes, g_s):
    assert emissions(paint(**changes))["0616"] == close((g_s, 0.225))


def test_the_duct_settles_only_the_aerosol_that_passes_it():
    assert emissions(paint(duct_settling=0.5))["2902"][0] == close(0.0825)
    sheet = paint(duct_settling=0.5, hood=True, hood_percent=80)
    assert (hood_part(sheet)["2902"][0], emissions(sheet)["2902"][0]) == close((0.066, 0.066 + 0.033))
    assert (hood_part(sheet)["0616"][0], emissions(sheet)["0616"][0]) == close((0.18, 0.225))


def test_a_brush_and_a_pure_solvent_give_no_aerosol():
    assert set(emissions(paint(application="brush"))) == {"0616", "2752"}
    assert sum(mass for _, mass in emissions(paint(paint="Р-4")).values()) == close(1)


def test_butyl_cellosolve_takes_its_russian_code():
    assert set(emissions(paint(paint="ПФ-188"))) == {"1140", "2750", "2902"}


def test_shares_of_the_whole_paint_and_kilograms_typed_for_tonnes_are_caught():
    assert refusal("painting", **from_safety_sheet(45, c0616=22.5, c2752=22.5)).place == "solvent"
    assert warned(paint(t_year=300), "единицы")


def test_the_tables_add_up():
    shares = defaultdict(float)
    for row in read_table(painting.__file__, "materials.csv"):
        shares[row["mark"]] += float(row["share_percent"])
    assert list(shares.values()) == close([100] * 63)
    stages = [
        float(row["painting_percent"]) + float(row["drying_percent"])
        for row in painting.APPLICATIONS.values()
    ]
    assert stages == [100] * 12
