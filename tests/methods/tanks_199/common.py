import pytest

from apps.common.errors import InputError
from apps.methods.core import get_method
from tests.methods.helpers import example, sheet_of, value_of


def tank(volume_m3=1000, count=1, construction="vertical", **more):
    return {"construction": construction, "volume_m3": volume_m3, "count": count, **more}


def changed(name, context=None, **changes):
    """The sheet of an example file, or of a method's own example, with some inputs replaced."""
    method, inputs = example(name) if "." in name else (name, get_method(name).example)
    return sheet_of(method, {**inputs, **changes}, context)


def refusal(name, **changes):
    with pytest.raises(InputError) as caught:
        changed(name, **changes)
    (problem,) = caught.value.problems
    return problem


def vapour(sheet):
    return value_of(sheet, "M"), value_of(sheet, "G")


def step_of(sheet, symbol):
    return [step for step in sheet.steps if step.symbol == symbol][-1]


def warned(sheet, words):
    return any(words in warning for warning in sheet.warnings)
