"""Random inputs that reach every choice of a method, and what must hold for all of them."""

import math
import random

import pytest

from apps.common.errors import InputError
from apps.methods.core import Context, get_method
from apps.methods.core.inputs import nested_model, specs
from apps.methods.core.paths import typed_fields, with_values
from tests.methods.helpers import emissions, sheet_of
from tests.methods.test_every_method import on_a_calculator

# The substances that a mixture is split into; all else in these materials is absent.
SPLIT = {"0410", "0415", "0416", "0333"}


def _parts(rng, count):
    weights = [rng.uniform(0.01, 1) for _ in range(count)]
    return [100 * weight / sum(weights) for weight in weights]


def _shares(rng):
    return [
        {"code": c, "mass_percent": p} for c, p in zip(("0415", "0416", "0333"), _parts(rng, 3), strict=True)
    ]


def _material(rng, name):
    if name == "gas":
        names = ("methane_percent", "propane_percent", "hexanes_percent", "hydrogen_sulphide_percent")
        return dict(zip(names, _parts(rng, 4), strict=True)) | {"heat_mj_m3": 40, "volume_at_c": "20"}
    return {
        "density_t_m3": rng.uniform(0.6, 1),
        "vapour_pressure_38_mm_hg": 10 ** rng.uniform(-1, 3),
        "vapour_molar_mass": rng.uniform(50, 150),
        "vapour": _shares(rng),
    }


def _number(rng, spec, usual):
    if usual:
        return rng.choice(usual)
    value = spec.least + (spec.most - spec.least) * 10 ** rng.uniform(-3, 0)
    return round(value) if spec.whole else value


def _inputs(rng, model, usual):
    typed = {}
    for name, spec in specs(model).items():
        if not spec.applies(typed) or (spec.optional and rng.random() < 0.4):
            continue
        if spec.kind == "number":
            typed[name] = _number(rng, spec, usual.get(name))
        elif spec.kind == "material":
            typed[name] = _material(rng, name)
        elif name == "shares":
            typed[name] = _shares(rng)
        elif spec.kind == "rows":
            typed[name] = [_inputs(rng, nested_model(model, name), usual) for _ in range(rng.randint(1, 2))]
        else:
            values = {
                "choice": list(spec.choices),
                "flag": [True, False],
                "code": sorted(SPLIT),
                "text": ["А"],
            }
            typed[name] = rng.choice(usual.get(name) or values[spec.kind])
    return typed


def sound_sheets(method, usual):
    """Checks and returns the sheets of random inputs. `usual` lists values for fields with a narrow use."""
    rng, model = random.Random(method), get_method(method).inputs
    sheets = []
    for _ in range(60):
        inputs = _inputs(rng, model, usual)
        try:
            sheet = sheet_of(method, inputs)
        except InputError as error:
            assert all(problem.place for problem in error.problems), error
            continue
        for step in sheet.steps:
            assert 0 <= step.value < math.inf, step
            assert on_a_calculator(step.substituted) == pytest.approx(step.value, rel=2e-3, abs=1e-12), step
        sums = {p: v / 4 for p, spec, v in typed_fields(model, inputs) if spec.quarter == "sum"}
        quarter = emissions(sheet_of(method, with_values(inputs, sums), Context(year_share=0.25)))
        assert quarter == {code: pytest.approx((g, t / 4)) for code, (g, t) in emissions(sheet).items()}
        sheets.append(sheet)
    assert len(sheets) >= 15
    return sheets


def summed(sheet):
    return tuple(map(sum, zip(*emissions(sheet).values(), strict=True)))
