import pytest

from apps.methods.core import all_methods
from apps.methods.gas_production.guide import GUIDE
from tests.methods.gas_production.branches import sound_sheets, summed
from tests.methods.helpers import value_of

pytestmark = pytest.mark.slow
USUAL = {
    "excess_air": [1, 1.05, 1.12, 1.2, 1.29],
    "pressure_mpa": [0.3, 1.3, 4.4, 7.3, 12],
    "temperature_c": [30, 47.5, 75],
    "water_temperature_c": [5, 12.5, 38, 56],
    "vapour_pressure_mpa": [0.001, 0.04],
    "mean_vapour_pressure_mpa": [0.0005, 0.02],
    "fill_m3": [1, 150],
    "rated_gas_m3_h": [20, 800, 5000],
    "rated_liquid_kg_h": [20, 800, 5000],
    "layout": ["small", "small", "small", "one_row", "floor", "tiers"],
}
# The steps that hold the whole mixture, in g/s and in tonnes.
MIXTURES = {
    "large-breathing": ("M", "G"),
    "small-breathing": ("M", "G"),
    "process-equipment": ("M", "G"),
    "oil-trap": ("M_{нл}", "G"),
    "mechanical-treatment": ("M_{мо}", "G"),
    "biological-treatment": ("M_{бо}", "G"),
}


@pytest.mark.parametrize("method", [m.id for m in all_methods().values() if m.document == GUIDE])
def test_every_branch_is_sound_and_components_sum_to_the_total(method):
    for sheet in sound_sheets(method, USUAL):
        vented = any(line.text.startswith("свеча") for line in sheet.inputs)
        if whole := ("B", "B_{год}") if vented else MIXTURES.get(method):
            assert summed(sheet) == pytest.approx([value_of(sheet, symbol) for symbol in whole])
