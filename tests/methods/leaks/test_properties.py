import pytest

from apps.methods.core import all_methods
from apps.methods.leaks.stream import DOCUMENT
from tests.methods.gas_production.branches import sound_sheets, summed
from tests.methods.helpers import value_of

USUAL = {
    "inert_percent": [0],
    "pressure_mpa": [1.1, 2.256, 3.9],
    "density_kg_m3": [0.8, 700, 700],
    "diameter_mm": [50, 80, 150],
}


@pytest.mark.parametrize("method", [m.id for m in all_methods().values() if m.document == DOCUMENT])
def test_every_branch_is_sound_and_components_sum_to_the_leak(method):
    for sheet in sound_sheets(method, USUAL):
        kg_h = value_of(sheet, "Y")
        assert summed(sheet) == pytest.approx((kg_h / 3.6, kg_h * sheet.hours_year / 1000))
