"""A number that remembers its expression, so one line gives the value and both printed forms."""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

from pydantic_core import core_schema

from apps.common.errors import InputError
from apps.common.numbers import significant

DIGITS = 6  # enough for a reader to repeat a step on a calculator
SUM, PRODUCT, POWER, ATOM = range(4)
Printed = tuple[str, int]  # text, and how tightly it binds


class Term:
    """A leaf (a symbol or a constant) or an operation. Arithmetic builds terms; comparisons use the value."""

    __slots__ = ("args", "op", "ref", "symbol", "value")

    def __init__(
        self, value: float, symbol: str = "", op: str = "", args: tuple["Term", ...] = (), ref: str = ""
    ) -> None:
        self.value = value
        self.symbol = symbol
        self.op = op
        self.args = args
        self.ref = ref  # "input:<path>" or "step:<index>": where a reader finds this leaf

    def __add__(self, other: "Operand") -> "Term":
        other = const(other)
        return Term(self.value + other.value, "", "+", (self, other))

    def __sub__(self, other: "Operand") -> "Term":
        other = const(other)
        return Term(self.value - other.value, "", "−", (self, other))

    def __mul__(self, other: "Operand") -> "Term":
        other = const(other)
        return Term(self.value * other.value, "", "·", (self, other))

    def __truediv__(self, other: "Operand") -> "Term":
        return _apply("/", lambda a, b: a / b, self, const(other))

    def __pow__(self, other: "Operand") -> "Term":
        return _apply("^", math.pow, self, const(other))

    def __radd__(self, other: float) -> "Term":
        return const(other) + self

    def __rsub__(self, other: float) -> "Term":
        return const(other) - self

    def __rmul__(self, other: float) -> "Term":
        return const(other) * self

    def __rtruediv__(self, other: float) -> "Term":
        return const(other) / self

    def __rpow__(self, other: float) -> "Term":
        return const(other) ** self

    def __neg__(self) -> "Term":
        return Term(-self.value, "", "neg", (self,))

    def __float__(self) -> float:
        return float(self.value)

    def __lt__(self, other: "Operand") -> bool:
        return self.value < float(other)

    def __le__(self, other: "Operand") -> bool:
        return self.value <= float(other)

    def __gt__(self, other: "Operand") -> bool:
        return self.value > float(other)

    def __ge__(self, other: "Operand") -> bool:
        return self.value >= float(other)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term | int | float) and self.value == float(other)

    def __hash__(self) -> int:
        return hash(self.value)

    def __bool__(self) -> bool:
        raise TypeError("Say `is None` or `> 0`: an absent input and a zero must not be confused")

    def __format__(self, spec: str) -> str:
        """f"{term}" is the value as a Russian sentence prints it."""
        return significant(self.value, DIGITS)

    def __repr__(self) -> str:
        return f"<{self.printed()[0]} = {self.value}>"

    def printed(self, refs: list[str] | None = None) -> tuple[str, str]:
        """The symbolic and the substituted form. The references of the leaves are added to `refs`."""
        symbolic, substituted = _print(self, [] if refs is None else refs)
        return symbolic[0], substituted[0]

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.float_schema()


Operand = Term | float
PI = Term(math.pi, "π")


def const(value: Operand) -> Term:
    """A number printed as itself. Start a line with it when two bare numbers would be folded by Python."""
    return value if isinstance(value, Term) else Term(value)


def sqrt(x: Operand) -> Term:
    return _apply("√", math.sqrt, const(x))


def exp(x: Operand) -> Term:
    return _apply("exp", math.exp, const(x))


def ln(x: Operand) -> Term:
    return _apply("ln", math.log, const(x))


def lg(x: Operand) -> Term:
    return _apply("lg", math.log10, const(x))


def absolute(x: Operand) -> Term:
    return _apply("abs", abs, const(x))


def largest(*terms: Operand) -> Term:
    return const(terms[0]) if len(terms) == 1 else _apply("max", max, *map(const, terms))


def smallest(*terms: Operand) -> Term:
    return const(terms[0]) if len(terms) == 1 else _apply("min", min, *map(const, terms))


def total(terms: Iterable[Operand]) -> Term:
    """The sum of any number of terms, printed without a leading zero."""
    args = tuple(map(const, terms))
    if len(args) < 2:
        return args[0] if args else Term(0)
    return Term(sum(term.value for term in args), "", "+", args)


def _apply(op: str, function: Callable[..., float], *args: Term) -> Term:
    try:
        return Term(function(*[arg.value for arg in args]), "", op, args)
    except (ArithmeticError, ValueError):
        symbolic, substituted = Term(math.nan, "", op, args).printed()
        raise InputError(f"выражение {symbolic} = {substituted} не имеет значения") from None


@lru_cache(maxsize=4096)
def _number(value: float, digits: int) -> Printed:
    text = significant(value, digits)
    if value < 0:
        return "−" + text[1:], SUM
    return text, PRODUCT if "·" in text else POWER if text[-1] not in "0123456789" else ATOM


def _print(term: Term, refs: list[str]) -> tuple[Printed, Printed]:
    if not term.op:
        if not term.symbol:
            constant = _number(term.value, 10)
            return constant, constant
        if term.ref:
            refs.append(term.ref)
        return (term.symbol, ATOM), _number(term.value, DIGITS)
    if len(term.args) == 2:  # nearly every operation, so it is spared the general case's lists
        left, right = _print(term.args[0], refs), _print(term.args[1], refs)
        return _join(term.op, (left[0], right[0])), _join(term.op, (left[1], right[1]))
    symbolic, substituted = zip(*[_print(arg, refs) for arg in term.args], strict=True)
    return _join(term.op, symbolic), _join(term.op, substituted)


def _join(op: str, parts: tuple[Printed, ...]) -> Printed:
    first = parts[0]
    if op == "·":
        # "a / b · c" is misread too often, so a quotient on the left takes brackets.
        left = (
            f"({first[0]})" if first[1] == PRODUCT and _ends_in_quotient(first[0]) else _bound(first, PRODUCT)
        )
        return f"{left} · {_bound(parts[1], PRODUCT)}", PRODUCT
    if op == "/":
        return f"{_bound(first, PRODUCT)} / {_bound(parts[1], POWER)}", PRODUCT
    if op == "+":
        return " + ".join([first[0], *(f"({t})" if t[0] == "−" else t for t, _ in parts[1:])]), SUM
    if op == "−":
        return f"{first[0]} − {_bound(parts[1], PRODUCT)}", SUM
    if op == "^":
        # Index markup does not nest, so an exponent with indices of its own is written on the line.
        power = parts[1][0]
        base = f"({first[0]})" if "^" in first[0] else _bound(first, ATOM)
        return (f"{base}^({power})" if "{" in power else f"{base}^{{{power}}}"), POWER
    if op == "neg":
        return f"−{_bound(first, PRODUCT)}", SUM
    if op == "abs":
        return f"|{first[0]}|", ATOM
    return f"{op}({'; '.join(text for text, _ in parts)})", ATOM


def _bound(part: Printed, least: int) -> str:
    return part[0] if part[1] >= least else f"({part[0]})"


def _ends_in_quotient(text: str) -> bool:
    head, slash, tail = text.rpartition(" / ")
    return bool(slash) and tail.count("(") == tail.count(")") and head.count("(") == head.count(")")
