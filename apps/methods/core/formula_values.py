"""What a parsed formula gives: its term on a sheet, and how it grows with the length of a period."""

import math
import operator
from collections.abc import Callable, Mapping

from apps.common.errors import InputError
from apps.methods.core.formula import MOST_MAGNITUDE, FormulaNode, fault_at, name_key
from apps.methods.core.term import PI, Term, absolute, const, exp, largest, lg, ln, smallest, sqrt

_OPERATIONS: dict[str, Callable[..., Term]] = {
    "+": operator.add,
    "−": operator.sub,
    "·": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "neg": operator.neg,
    "sqrt": sqrt,
    "exp": exp,
    "ln": ln,
    "lg": lg,
    "abs": absolute,
    "min": smallest,
    "max": largest,
}


def term_of(node: FormulaNode, terms: Mapping[str, Term]) -> Term:
    """`terms` holds each name of the formula under its `name_key`. Raises InputError with a position."""
    if node.operation == "number":
        return const(node.number)
    if node.operation == "pi":
        return PI
    if node.operation == "name":
        return terms[name_key(node.name)]
    operands = [term_of(operand, terms) for operand in node.operands]
    try:
        term = _OPERATIONS[node.operation](*operands)
    except InputError as error:
        raise fault_at(node.position, str(error)) from None
    if abs(term.value) > MOST_MAGNITUDE:
        raise fault_at(node.position, "получается слишком большое число")
    return term


def degree_of(node: FormulaNode, degrees: Mapping[str, float | None]) -> float | None:
    """The n such that the formula grows as xⁿ when all the sums of a period grow x times, if there is one.

    `degrees` holds that of each name under its `name_key`: 1 for a sum such as hours, 0 for a constant.
    """
    if node.operation in ("number", "pi"):
        return 0
    if node.operation == "name":
        return degrees[name_key(node.name)]
    found = [degree_of(operand, degrees) for operand in node.operands]
    known = [degree for degree in found if degree is not None]
    if len(known) < len(found):
        return None
    if not any(known):
        return 0
    if node.operation == "·":
        return known[0] + known[1]
    if node.operation == "/":
        return known[0] - known[1]
    if node.operation == "sqrt":
        return known[0] / 2
    if node.operation == "^":
        exponent = _constant(node.operands[1])
        return None if exponent is None else known[0] * exponent
    if node.operation in ("exp", "ln", "lg"):
        return None
    # Sums, differences and extremes keep the degree that their operands share. A plain zero has every degree.
    shared = [degree for degree, operand in zip(known, node.operands, strict=True) if _constant(operand) != 0]
    return shared[0] if all(math.isclose(degree, shared[0]) for degree in shared) else None


def _constant(node: FormulaNode) -> float | None:
    """The value of a part that names nothing."""
    if any(node.names()):
        return None
    try:
        return term_of(node, {}).value
    except InputError:
        return None
