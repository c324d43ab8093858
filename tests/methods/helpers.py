import json
from functools import cache
from pathlib import Path

from apps.methods.core import calculate

ROOT = Path(__file__).parents[2]


@cache
def cases(name):
    return json.loads((ROOT / "tests" / "cases" / f"{name}.json").read_text(encoding="utf-8"))


def example(name):
    """The method id and inputs of fixtures/examples/<name>.json."""
    data = json.loads((ROOT / "fixtures" / "examples" / f"{name}.json").read_text(encoding="utf-8"))
    return data["method"], data["inputs"]


def sheet_of(method, inputs, context=None):
    return calculate(method, inputs, context).record()


def emissions(sheet):
    return {e.code: (e.g_s, e.t_year) for e in sheet.emissions}


def value_of(sheet, symbol):
    """The value of the last step with this symbol."""
    return [step.value for step in sheet.steps if step.symbol == symbol][-1]


def hood_part(sheet):
    return {e.code: (e.g_s, e.t_year) for e in sheet.hood}


def unprinted(method):
    """The inputs and the results of a case that is arithmetic only, since no document prints one."""
    (case,) = (case for case in cases("unprinted")["cases"] if case["method"] == method)
    return case["inputs"], case["recomputed"]
