"""Simple materials and shorthands. Expected values are plain arithmetic on the printed formulas."""

import pytest

from apps.common.errors import InputError
from apps.methods.core import get_method
from tests.methods.helpers import sheet_of

METHANE = {"methane_percent": 100, "density_kg_m3": 0.7, "heat_mj_m3": 35.8, "volume_at_c": "0"}
SOUR = {"methane_percent": 90, "hydrogen_sulphide_percent": 10, "density_kg_m3": 0.8, "volume_at_c": "0"}
SOUR_MASS_PERCENT = 100 * 3.408 / (0.9 * 16.043 + 3.408)
PENTANE = {"density_t_m3": 0.7, "vapour_molar_mass": 72, "vapour": [{"code": "0415", "mass_percent": 100}]}


def close(expected, rel=5e-4):
    return pytest.approx(expected, rel=rel)


def changed(method, **changes):
    """The sheet of the method's own example with some inputs replaced."""
    return sheet_of(method, {**get_method(method).example, **changes})


def refusal(method, **changes):
    with pytest.raises(InputError) as caught:
        changed(method, **changes)
    (problem,) = caught.value.problems
    return problem


def step_of(sheet, symbol):
    return next(step for step in sheet.steps if step.symbol == symbol)


def warned(sheet, words):
    return any(words in warning for warning in sheet.warnings)
