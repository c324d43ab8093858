"""Examples 8.1 to 8.9, against their printed or corrected values."""

import re

import pytest

from tests.methods.helpers import cases, emissions, example, sheet_of, value_of

CASES = {c["id"]: c for c in cases("leaks-turbines-tanks-flares")["cases"] if c["id"].startswith("tank-")}
SHIPPED = [entry for entry in cases("examples")["examples"] if entry["name"].startswith("tank-")]
SYMBOLS = {
    "m summer": "m^{лет}",
    "m winter": "m^{зим}",
    "Kt": "K_{t}^{max}",
    "Kt max": "K_{t}^{max}",
    "Kt min": "K_{t}^{min}",
    "Kр ср": "K_{р}^{ср}",
    "Kр max": "K_{р}^{max}",
    "Kв": "K_{в}",
    "Kоб": "K_{об}",
    "Gхр": "G_{хр}",
    "Σ(X/m)": "Σ_{X/m}",
    "Σ(X/ρ)": "Σ_{X/ρ}",
    **{f"{x} C1-C10 as C5": f"{x}_{{C1–C10/C5}}" for x in "MG"},
    **{f"{x} unsaturated as C5": f"{x}_{{C2–C5/C5}}" for x in "MG"},
    **{x: x for x in "mnMG"},
}
SOLVENT = {
    "ацетон": "1401",
    "бутиловый спирт": "1042",
    "бутилацетат": "1210",
    "толуол": "0621",
    "этиловый спирт": "1061",
    "этилцеллозольв": "1119",
}
CODES = {
    **SOLVENT,
    "C1-C10": "0415 0416",
    "unsaturated C2-C5": "0501",
    "benzene": "0602",
    "toluene": "0621",
    "ethylbenzene": "0627",
    "xylene": "0616",
    "xylenes": "0616",
}


def found(name, quantity):
    method, inputs = example(name)
    sheet = sheet_of(method, inputs)
    if quantity in SYMBOLS:
        return value_of(sheet, SYMBOLS[quantity])
    kind, what = quantity.split(" ", 1)
    if kind in ("P30", "P20"):
        return value_of(
            sheet, f"P_{{t{list(SOLVENT).index(what) + 1}}}^{{{'max' if kind == 'P30' else 'min'}}}"
        )
    if what in CODES:
        return sum(emissions(sheet)[code]["MG".index(kind)] for code in CODES[what].split())
    if what == "with Kр ср = 0.27":
        return value_of(sheet, kind) * 0.27 / value_of(sheet, "K_{р}^{ср}")
    if match := re.fullmatch(r"(C\d+) at (\d+) °C", what):
        return value_of(sheet, f"C_{{{match[1]}}}^{{{'max' if match[2] == '30' else 'ср'}}}")
    # A single hydrocarbon is never emitted: the sheet gives the total and its share.
    if "analysis" in inputs:
        key = {"unsaturated C4": "butenes", "unsaturated C5": "pentenes"}.get(what, what.lower())
        percent = next(row["mass_percent"] for row in inputs["analysis"] if row["component"] == key)
    else:
        percent = value_of(sheet, f"C_{{{what}}}^{{{'max' if kind == 'M' else 'ср'}}}")
    return value_of(sheet, kind) * percent / 100


@pytest.mark.parametrize("name", CASES)
def test_every_figure_of_a_worked_example(name):
    for figure in CASES[name]["expected"]:
        wanted = pytest.approx(figure[figure["assert_against"]], rel=figure["rel_tolerance"])
        assert found(name.removesuffix("-speciation"), figure["quantity"]) == wanted, figure["quantity"]


@pytest.mark.parametrize("entry", SHIPPED, ids=lambda entry: entry["name"])
def test_example_file_gives_its_emissions(entry):
    emitted = emissions(sheet_of(*example(entry["name"])))
    emitted["total"] = [sum(column) for column in zip(*emitted.values(), strict=True)]
    for code, wanted in entry["expected"].items():
        assert emitted[code] == pytest.approx((wanted["g_s"], wanted["t_year"]), rel=entry["tolerance"])
