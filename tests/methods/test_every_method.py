"""What must hold for any method, on its example and on the example files."""

import math
import random
import re

import pytest

from apps.common.errors import InputError
from apps.methods.core import Context, all_methods
from apps.methods.core.paths import typed_fields, with_values
from apps.methods.core.units import to_unit
from tests.methods.helpers import ROOT, emissions, example, sheet_of

SAMPLES = {f"own-{m.id}": (m.id, dict(m.example)) for m in all_methods().values()} | {
    path.stem: example(path.stem) for path in sorted((ROOT / "fixtures" / "examples").glob("*.json"))
}
# Three of the five kinds of change are extremes that a method may well refuse, but not nearly all of them.
TRIES, LEAST_COMPUTED = 40, 6
each_sample = pytest.mark.parametrize(("method", "inputs"), SAMPLES.values(), ids=SAMPLES)


def on_a_calculator(text):
    """Evaluates a substituted formula from its printed text alone."""
    digits = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
    text = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda m: f"**({m[0].translate(digits)})", text)
    text = re.sub(r"\|([^|]*)\|", r"abs(\1)", text)
    for printed, python in zip(",;·−{}^√", [".", ",", "*", "-", "(", ")", "**", "sqrt"], strict=True):
        text = text.replace(printed, python)
    return eval(text, {"sqrt": math.sqrt, "exp": math.exp, "ln": math.log})


def numbers_of(method, inputs):
    for path, spec, value in typed_fields(all_methods()[method].inputs_for(inputs), inputs):
        if spec.kind == "number" and value is not None:
            yield path, spec, to_unit(str(value), spec.unit)


@each_sample
def test_printed_steps_give_their_values(method, inputs):
    sheet = sheet_of(method, inputs)
    assert sheet.emissions
    for step in sheet.steps:
        assert step.clause and step.title and step.formula
        assert on_a_calculator(step.substituted) == pytest.approx(step.value, rel=2e-3, abs=1e-15), step


@each_sample
def test_every_reference_leads_to_an_input_or_an_earlier_step(method, inputs):
    sheet = sheet_of(method, inputs)
    known = {f"input:{line.path}" for line in sheet.inputs}
    for index, step in enumerate(sheet.steps):
        assert set(step.uses) <= known, step
        known.add(f"step:{index}")


@each_sample
def test_any_numbers_give_a_sound_result_or_a_clear_refusal(method, inputs):
    rng = random.Random(1)
    numbers = list(numbers_of(method, inputs))
    computed = 0
    for _ in range(TRIES):
        changes = {
            path: rng.choice(
                [spec.least, spec.most, 0, value * rng.uniform(0.2, 3), value * rng.uniform(0.9, 1.1)]
            )
            for path, spec, value in rng.sample(numbers, min(len(numbers), rng.randint(1, 3)))
        }
        try:
            sheet = sheet_of(method, with_values(inputs, changes))
        except InputError as error:
            assert re.search("[а-я]", str(error))
            continue
        computed += bool(sheet.emissions)
        for rate, mass in emissions(sheet).values():
            assert 0 <= rate < math.inf and 0 <= (mass or 0) < math.inf, changes
        assert not {gap.code for gap in sheet.missing} & set(emissions(sheet)), changes
    assert computed >= LEAST_COMPUTED, f"only {computed} of {TRIES} tries gave a result"


@each_sample
def test_four_equal_quarters_give_the_year(method, inputs):
    parts = {path: value / 4 for path, spec, value in numbers_of(method, inputs) if spec.quarter == "sum"}
    quarter = emissions(sheet_of(method, with_values(inputs, parts), Context(year_share=0.25)))
    for code, (_, mass) in emissions(sheet_of(method, inputs)).items():
        assert quarter[code][1] == (None if mass is None else pytest.approx(mass / 4, rel=1e-9))


@pytest.mark.parametrize("method", all_methods().values(), ids=all_methods())
def test_schema_titles_every_input(method):
    properties = method.inputs.model_json_schema()["properties"]
    assert all(re.search("[а-яА-Я]", field["title"]) for field in properties.values())
