"""Which inputs of a method are rare, and so are folded under the usual ones.

The method's own declaration tells, with no list to keep: a rare input may be left alone, and the method's
example leaves it alone.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from apps.methods.core.fields import Spec
from apps.methods.core.inputs import Inputs, asked_specs, is_blank

Examples = Sequence[Mapping[str, Any]]  # the example's inputs, or for a list each of its rows
FEWEST_FOLDED = 2  # a fold takes as much room as one input


def rare_inputs(model: type[Inputs], examples: Examples) -> set[str]:
    specs = asked_specs(model)
    rare: set[str] = set()
    for name, spec in list(specs.items())[1:]:  # the first input says what is being computed
        follows_rare = bool(rare & spec.when.keys())
        is_unused = not any(is_typed(spec, example.get(name)) for example in examples)
        # The values of this input at which each of the others is asked.
        showing = [other.when[name] for other in specs.values() if name in other.when]
        if follows_rare or (is_unused and _may_be_left(spec) and (not showing or _is_off(spec, showing))):
            rare.add(name)
    return rare if len(rare) >= FEWEST_FOLDED else set()


def is_typed(spec: Spec, value: Any) -> bool:
    """Whether the value says anything that leaving the input alone would not."""
    return not is_blank(value) and value != [] and value != spec.default and str(value) != str(spec.default)


def _may_be_left(spec: Spec) -> bool:
    """What each period asks for again is usual, and so is a material."""
    return not (spec.required or spec.quarter or spec.kind == "material")


def _is_off(spec: Spec, showing: list[Any]) -> bool:
    """A switch that is off by default, and then shows nothing, turns on something rare."""
    wanted = [value for one in showing for value in (one if isinstance(one, tuple) else [one])]
    return spec.default in (False, "none") and spec.default not in wanted
