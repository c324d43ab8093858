"""Appendix 1, the later set, and the split of a stream."""

import pytest

from tests.methods.gas_production.samples import PENTANE, changed, close, refusal, step_of, warned
from tests.methods.helpers import cases, emissions, example, sheet_of, value_of

# kg/h up to and after 10 years, per cent leaking; then the later set in mg/s and its share.
APPENDIX_1 = {
    "valve-gas": (0.0169, 0.0245, 29, 5.83, 0.293),
    "valve-light": (0.013, 0.0147, 37, 3.61, 0.365),
    "valve-heavy": (0.0066, 0.0095, 7, 1.83, 0.07),
    "valve-hydrogen": (0.088, 0.09, None, 2.44, 0.3),
    "safety-valve-gas": (0.096, 0.136, 46, 37.78, 0.46),
    "safety-valve-light": (0.059, 0.084, 25, 24.45, 0.25),
    "safety-valve-heavy": (0.078, 0.111, 35, 30.84, 0.35),
    "flange-gas": (0.00051, 0.00073, 3, 0.2, 0.03),
    "flange-light": (0.00027, 0.00038, 5, 0.11, 0.05),
    "flange-heavy": (0.0002, 0.00028, 2, 0.08, 0.02),
    "centrifugal-compressor": (0.308, 0.63, 70, 33.34, 0.765),
    "piston-compressor": (0.105, 0.115, None, 31.95, 0.7),
    "pump-light": (0.07, 0.1, 64, 22.22, 0.638),
    "pump-heavy": (0.036, 0.052, 23, 22.22, 0.226),
}


def ten(item, age="over-10", **more):
    return [{"item": item, "count": 10, "age": age, **more}]


def kg_h(items, **changes):
    return value_of(changed("leaks-seals", items=items, **changes), "Y")


def case(name):
    found = next(c for c in cases("leaks-turbines-tanks-flares")["cases"] if c["id"] == name)
    return {row["quantity"]: row for row in found["expected"]}


def test_worked_example_unrounded():
    sheet = sheet_of(*example("compressor-leaks"))
    for symbol, row in zip(
        ("Y_{1}", "Y_{2}", "Y_{3}", "Y"), case("leaks-example-unrounded").values(), strict=True
    ):
        assert value_of(sheet, symbol) == close(row["recomputed"], row["rel_tolerance"])
    (entry,) = (e for e in cases("examples")["examples"] if e["name"] == "compressor-leaks")
    assert emissions(sheet)["0415"][0] == close(entry["expected"]["total"]["g_s"], entry["tolerance"])


def test_worked_example_as_printed_from_its_rounded_counts():
    printed = case("leaks-example-as-printed")
    flange, seal = (
        kg_h(ten(item), regime="start-up") / 10 for item in ("flange-gas", "centrifugal-compressor")
    )
    leaks = {
        "leak, compressor flanges": flange * printed["leaking flanges, compressors"]["printed"],
        "leak, seals": seal * printed["leaking seals"]["printed"],
        "leak, downstream flanges": flange * printed["leaking flanges, downstream"]["printed"],
    }
    for quantity, value in (leaks | {"total": sum(leaks.values())}).items():
        row = printed[quantity]
        assert value == close(row[row["assert_against"]], row["rel_tolerance"])


@pytest.mark.parametrize(("item", "row"), APPENDIX_1.items())
def test_every_row_in_both_sets_and_at_start_up(item, row):
    young, old, percent, later_mg_s, later_share = row
    own = {} if percent else {"leaking_percent": 50}
    assert kg_h(ten(item, "up-to-10", **own)) == close(young * (percent or 50) / 10)
    assert kg_h(ten(item, **own)) == close(old * (percent or 50) / 10)
    assert kg_h(ten(item), regime="start-up") == close(10 * old)
    later = ten(item, pump_seal="mechanical")
    assert kg_h(later, coefficients="later") == close(0.036 * later_mg_s * later_share)
    assert kg_h(later, coefficients="later", regime="start-up") == close(0.036 * later_mg_s)


@pytest.mark.parametrize(
    ("items", "mg_s"),
    [
        (ten("pump-light", pump_seal="gland"), 38.89 * 0.638),
        (ten("pump-heavy", pump_seal="double"), 5.56 * 0.226),
        (ten("centrifugal-compressor", on_hydrogen=True), 13.89 * 0.81),
    ],
)
def test_later_set_tells_seals_apart_and_is_marked_unchecked(items, mg_s):
    sheet = changed("leaks-seals", items=items, coefficients="later")
    assert value_of(sheet, "M") == close(mg_s / 100)
    assert step_of(sheet, "g_{1}").mark == "unchecked" and warned(sheet, "не сверено")


def test_what_the_tables_lack_is_asked_for():
    assert refusal("leaks-seals", items=ten("piston-compressor")).place == "items.0.leaking_percent"
    assert refusal("leaks-seals", items=ten("pump-light"), coefficients="later").place == "items.0.pump_seal"
    sheet = changed("leaks-seals", items=ten("valve-hydrogen", leaking_percent=30))
    assert step_of(sheet, "x_{1}").mark == "user" and warned(sheet, "завышена в 10 раз")


@pytest.mark.parametrize(
    ("stream", "shares"),
    [
        (
            {"gas": {"methane_percent": 80, "propane_percent": 10, "nitrogen_percent": 10}},
            {"0410": 12.834 / 20.045, "0415": 4.41 / 20.045},
        ),
        ({"composition": "liquid", "liquid": PENTANE}, {"0415": 1}),
        (
            {"composition": "shares", "shares": [{"code": 1052, "mass_percent": 60}], "inert_percent": 40},
            {"1052": 0.6},
        ),
        ({"composition": "shares", "shares": [{"code": "0415", "mass_percent": 98}]}, {"0415": 0.98}),
    ],
)
def test_leak_is_split_by_mass(stream, shares):
    sheet = changed("leaks-seals", items=ten("centrifugal-compressor"), hours_year=2000, **stream)
    assert emissions(sheet) == {code: close((1.225 * share, 8.82 * share)) for code, share in shares.items()}


def test_doubtful_streams():
    def shares(percent):
        return {"composition": "shares", "shares": [{"code": "0415", "mass_percent": percent}]}

    assert warned(changed("leaks-seals", **shares(98)), "без пересчёта")
    assert refusal("leaks-seals", **shares(90)).place == "shares"
    assert refusal("leaks-seals", composition="liquid", liquid={"density_t_m3": 0.7}).place == "liquid"
    assert refusal("leaks-seals", gas={"nitrogen_percent": 100}).place == "gas"
    assert warned(changed("leaks-seals", items=ten("flange-gas") + ten("flange-heavy")), "порознь")
