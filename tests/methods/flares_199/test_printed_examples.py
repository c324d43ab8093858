"""The examples of the appendices, against their printed or corrected values."""

import pytest

from apps.methods.core import Context, Sheet, const
from apps.methods.flares_199.air import Air, air_demand, product_volume
from apps.methods.flares_199.gas import Molecule
from apps.methods.flares_199.products import harmless
from tests.methods.helpers import cases, emissions, example, sheet_of, value_of

CASES = {case["id"]: case for case in cases("leaks-turbines-tanks-flares")["cases"]}
_, SURGUT = example("flare-d1")
AIR = Air(o=const(0.431), n=const(1.572), h=const(0.028), density=const(1.2))
ATOMIC_MASS = {"c": 12.011, "h": 1.008, "s": 32.066, "n": 14.008, "o": 16}


def expected(case, quantity):
    row = next(row for row in CASES[case]["expected"] if row["quantity"] == quantity)
    return pytest.approx(row[row["assert_against"]], rel=row["rel_tolerance"])


def molecule(case):
    atoms = {key.lower(): n for key, n in CASES[case]["inputs"]["gas_formula"]["value"].items() if n}
    mass = sum(n * ATOMIC_MASS[key] for key, n in atoms.items())
    return Molecule(const(mass), {key: const(n) for key, n in atoms.items()})


FROM_COMPOSITION = {
    "flare-A2": {
        "ρг": "ρ_{г}",
        "μг": "μ_{г}",
        **{f"mass share {element}": f"σ_{{{element}}}" for element in "CHNO"},
        **{f"atoms {element}": element.lower() for element in "CHNO"},
    },
    "flare-B2-air": {"d": "d", "Pп": "P_{п}", "Kо": "K_{o}", "Kn": "K_{n}", "Kh": "K_{h}", "ρвв": "ρ_{вв}"},
    "flare-V2-1-from-composition": {"M = Vвв": "M", "Vпс": "V_{пс}"},
    "flare-G1-sound": {"K adiabatic": "K", "Uзв": "U_{зв}"},
    "flare-D-1-from-composition": {
        "Wg": "W_{g}",
        "CO": "M_{CO}",
        "NOx": "M_{NOx}",
        "hydrocarbons as methane": "σ_{ΣCH4}",
        "CH4": "M_{CH4}",
    },
    "flare-Z1-heat": {"Qн": "Q_{н}"},
    "flare-I-temperature": {
        "Δ": "Δ",
        "Qн(1-Δ)": "Q_{пс}",
        **{f"Qпс at {kelvin} K": f"Q_{{{kelvin}}}" for kelvin in (1500, 1900, 2300)},
        "T": "T",
        "Tг": "T_{г}",
    },
    "flare-Zh1-length": {"V0": "V_{0}"},
}


@pytest.mark.parametrize("case", FROM_COMPOSITION)
def test_the_surgut_gas_from_its_composition(case):
    sheet = sheet_of("flare", SURGUT)
    for quantity, symbol in FROM_COMPOSITION[case].items():
        assert value_of(sheet, symbol) == expected(case, quantity), quantity


@pytest.mark.parametrize("case", ["flare-Zh1-length", "flare-Zh1-from-composition"])
def test_the_flame_is_190_nozzles_long(case):
    assert value_of(sheet_of("flare", SURGUT), "L_{ф}") / 0.25 == expected(case, "Lф/d0")


def test_the_composition_as_printed_is_flagged_and_not_scaled():
    gas = {**SURGUT["gas"], "ethane_percent": 1.78, "propane_percent": 2.5}
    sheet = sheet_of("flare", {**SURGUT, "gas": gas})
    assert any("96,89 %" in warning for warning in sheet.warnings)
    for quantity, symbol in {"ρг": "ρ_{г}", "μг": "μ_{г}", "K adiabatic": "K", "Qн": "Q_{н}"}.items():
        assert value_of(sheet, symbol) == expected("flare-A2-composition-as-printed", quantity)


def test_example_d1_with_its_own_density_and_methane_share():
    gas = {**SURGUT["gas"], "density_kg_m3": 0.863, "volume_at_c": "0"}
    sheet = sheet_of("flare", {**SURGUT, "gas": gas, "as_methane_percent": 120})
    symbols = {"Wg": "W_{g}", "CO": "M_{CO}", "NOx": "M_{NOx}", "benzo(a)pyrene": "M_{БП}", "CH4": "M_{CH4}"}
    for quantity, symbol in symbols.items():
        assert value_of(sheet, symbol) == expected("flare-D-1", quantity)


def test_example_d2_sour_gas_with_soot():
    # Only the formula C1.489 H4.943 S0.011 O0.016 is printed; this composition has that formula.
    gas = {
        "methane_percent": 72.7,
        "propane_percent": 25.13,
        "hydrogen_sulphide_percent": 1.1,
        "carbon_dioxide_percent": 0.8,
        "density_kg_m3": 1.062,
        "volume_at_c": "0",
    }
    sheet = sheet_of("flare", {**SURGUT, "gas": gas, "burning": "sooty"})
    assert [value_of(sheet, e) for e in "chso"] == pytest.approx([1.489, 4.943, 0.011, 0.016], rel=2e-3)
    found = emissions(sheet)
    assert value_of(sheet, "M_{NOx}") == expected("flare-D-2", "NOx")
    for quantity, code in {"CO": "0337", "benzo(a)pyrene": "0703", "soot": "0328"}.items():
        assert found[code][0] == expected("flare-D-2", quantity)
    assert (found["0330"][0], found["0333"][0]) == pytest.approx((159.5, 2.975), rel=3e-3)


@pytest.mark.parametrize(
    ("case", "demand", "volume"),
    [
        ("flare-V2-1", "M = Vвв", "Vпс"),
        ("flare-V2-2", "M with sulphur valence 4", "Vпс with sulphur valence 4"),
    ],
)
def test_stoichiometry_from_the_printed_formula(case, demand, volume):
    s, gas = Sheet(Context()), molecule(case)
    found = air_demand(s, gas, AIR)
    assert found.value == expected(case, demand)
    assert product_volume(s, gas, AIR, found).value == expected(case, volume)


@pytest.mark.parametrize(("case", "sulphur"), [("flare-E1-1", {}), ("flare-E1-2", {"SO2": 0.03002})])
def test_products_from_the_printed_formula(case, sulphur):
    s, gas = Sheet(Context()), molecule(case)
    given = {key: const(q) for key, q in {"CH4": 5e-4, "CO": 0.02, "NOx": 0.003, **sulphur}.items()}
    q = harmless(s, gas, AIR, air_demand(s, gas, AIR), given)
    for key in ("CO2", "H2O", "N2", "O2"):
        assert q[key].value == expected(case, f"q {key}")
    assert sum(term.value for term in q.values()) == expected(case, "sum of products")


def test_each_correction_is_footnoted():
    gas = {**SURGUT["gas"], "hydrogen_sulphide_percent": 0.1}
    sheet = sheet_of("flare", {**SURGUT, "gas": gas, "burning": "sooty"})
    corrected = {step.symbol for step in sheet.steps if step.mark == "corrected" and step.note}
    assert corrected == {"σ_{ΣCH4}", "M", "q_{CO2}", "q_{H2O}", "q_{N2}", "q_{O2}", "L_{ф}"}
