from itertools import pairwise

import pytest

from apps.methods.gas_production.tables import k5_columns, kz_rows
from tests.methods.gas_production.samples import PENTANE, changed, close, refusal, step_of, warned
from tests.methods.helpers import emissions, value_of

UNIT = {"area_m2": 50, "cover_factor": 0.4, "kind_factor": 2}  # 0.4 of the trap: ¼ · 0.4 / 0.5 · 2


def given(hpa=450, celsius=20, **changes):
    return {
        "liquid": PENTANE | {"vapour_pressure_38_mm_hg": f"{hpa} гПа"},
        "water_temperature_c": celsius,
        "condensate_mg_l": 1000,
        "wind_m_s": 4,
        "trap_area_m2": 200,
        "trap_cover_factor": 0.5,
        "hours_year": 1000,
    } | changes


def trap_g_s(hpa=450, k5=0.445, k10=0.25):
    return 0.28 * 5.6 * (0.7518 * hpa * k5) ** k10 * 5**0.7 * 200 * 0.5 / 100


def with_mass(g_s):
    return {"0415": close((g_s, 3.6 * g_s))}


@pytest.mark.parametrize(
    ("hpa", "k5", "k10"), [(450, 0.445, 0.25), (2, 0.245, 0.25), (1.5, 0.245, 1), (0.5, 0.214, 1)]
)
def test_oil_trap(hpa, k5, k10):
    sheet = changed("oil-trap", **given(hpa))
    assert emissions(sheet) == with_mass(trap_g_s(hpa, k5, k10))
    assert warned(sheet, "0,7")
    assert warned(sheet, "два значения K10") == (hpa == 2)


def test_mechanical_unit_scales_from_the_trap():
    assert emissions(changed("mechanical-treatment", **given(**UNIT))) == with_mass(0.4 * trap_g_s())


@pytest.mark.parametrize(("with_trap", "traps"), [(True, 1.8), (False, 0.8)])
def test_biological_treatment_is_a_twentieth_of_the_mechanical(with_trap, traps):
    units = [UNIT | {"name": name} for name in ("Песколовка", "Пруд")]
    sheet = changed("biological-treatment", **given(units=units, with_trap=with_trap))
    assert emissions(sheet) == with_mass(0.05 * traps * trap_g_s())


def test_lost_coefficients_are_required_and_marked_as_the_users():
    sheet = changed("mechanical-treatment")
    lost = {line.path for line in sheet.inputs if line.origin == "user"}
    assert lost == {"trap_cover_factor", "cover_factor", "kind_factor"}
    for name in lost:
        assert refusal("mechanical-treatment", **{name: None}).place == name
    assert refusal("biological-treatment", with_trap=False, units=[]).place == "units"


@pytest.mark.parametrize(
    ("hpa", "celsius", "k5"),
    [
        (1200, 20, 0.482),
        (965, 20, 0.477),
        (900.2, 20, 0.473),  # between two columns: the nearer
        (500, 20, 0.450),  # in both tables: the larger
        (450, 10.5, (0.292 + 0.304) / 2),
        (1200, -35, 0.051),
        (60, 70, 1.433),
        (30, 3, (0.121 + 0.136) / 2),
        (30, 56, 1.963),
        (15, 105, 12.12),
        (0.005, 10, 0.211),
        (0.002, 45, 1.884),
    ],
)
def test_k5_is_read_from_appendix_2(hpa, celsius, k5):
    assert value_of(changed("oil-trap", **given(hpa, celsius)), "K_{5}") == close(k5, 1e-9)


def test_repairs_of_k5_are_footnoted():
    cell = step_of(changed("oil-trap", **given(520, 15)), "K_{5}")
    assert (cell.value, cell.mark) == (0.367, "corrected") and "0,267" in cell.note
    assert "«55»" in step_of(changed("oil-trap", **given(30, 56)), "K_{5}").note


@pytest.mark.parametrize(("hpa", "celsius"), [(0.005, 60), (0.02, 0), (30, -25), (1e-8, 52)])
def test_k5_is_never_extrapolated(hpa, celsius):
    assert refusal("oil-trap", **given(hpa, celsius)).place == "temperature_factor"
    sheet = changed("oil-trap", **given(hpa, celsius, temperature_factor=3))
    assert emissions(sheet) == with_mass(trap_g_s(hpa, 3, 0.25 if hpa > 1.5 else 1))


def test_repaired_tables_are_whole_and_monotone():
    assert sum(len(column.cells) for column in k5_columns()) == 2050
    for column in k5_columns():
        assert all(a.value < b.value for a, b in pairwise(column.cells))
    grid = [[cell.value for cell in cells] for cells in kz_rows().values()]
    assert [len(row) for row in grid] == [20] * 14
    assert all(a > b for row in grid for a, b in pairwise(row))
    assert all(a < b for column in zip(*grid, strict=True) for a, b in pairwise(column))
