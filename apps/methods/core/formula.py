"""Reads a formula that a user typed into a tree of a fixed set of operations. Nothing is run as code.

    sum     = product {("+" | "−") product}
    product = signed {("·" | "/") signed}
    signed  = ["+" | "−"] power
    power   = atom ["^" ["+" | "−"] atom | raised digits]
    atom    = number | name | function "(" sum {";" sum} ")" | "(" sum ")"

`formula_values.py` turns the tree into the terms of a sheet.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from apps.common.errors import InputError
from apps.common.numbers import parse_number

MOST_CHARACTERS = 500
MOST_TOKENS = 200
MOST_DEPTH = 15
MOST_MAGNITUDE = 1e30
_LETTER = "A-Za-zА-Яа-яЁёΑ-Ωα-ω"
NAME = re.compile(f"[{_LETTER}][{_LETTER}0-9_]*")
# Each function under its own name, and under the name that Russian Excel gives it.
FUNCTIONS = {
    "sqrt": "sqrt",
    "корень": "sqrt",
    "√": "sqrt",
    "exp": "exp",
    "ln": "ln",
    "lg": "lg",
    "log10": "lg",
    "abs": "abs",
    "min": "min",
    "мин": "min",
    "max": "max",
    "макс": "max",
}
PI_NAMES = ("π", "pi", "пи")
_SIGNS = {"-": "−", "–": "−", "*": "·", "×": "·", "∙": "·", "⋅": "·", "**": "^"}
_TOKEN = re.compile(
    r"(?P<number>[0-9]+(?:[.,][0-9]+)?(?:[eEеЕ][-+−]?[0-9]+)?)"
    f"|(?P<name>{NAME.pattern}|√)"
    r"|(?P<raised>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
    r"|(?P<sign>\*\*|[-–−+*·×∙⋅/^();])"
    r"|(?P<stray>\S)"
)
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_LATIN = str.maketrans("АВЕКМНОРСТХаеорсух", "ABEKMHOPCTXaeopcyx")


@dataclass(frozen=True)
class FormulaNode:
    operation: str  # "number", "name", "pi", "neg", a sign or a function
    position: int  # of its first character or of its sign, counted from 1
    operands: tuple["FormulaNode", ...] = ()
    name: str = ""
    number: float = 0

    def names(self) -> Iterator["FormulaNode"]:
        if self.operation == "name":
            yield self
        for operand in self.operands:
            yield from operand.names()


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


def name_key(name: str) -> str:
    """Is equal for names that look the same, as the Latin «C» and the Cyrillic «С» do."""
    return name.translate(_LATIN)


def fault_at(position: int, cause: str) -> InputError:
    return InputError(f"позиция {position}: {cause}")


@lru_cache(maxsize=1024)
def parse_formula(text: str) -> FormulaNode:
    """Raises InputError with the position and the cause of the first fault."""
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"формула длиннее {MOST_CHARACTERS} знаков; разбейте её на части")
    # A formula copied from Excel starts with "=". A space in its place keeps the positions true.
    tokens = list(_tokens(re.sub(r"^(\s*)=", r"\1 ", text)))
    if len(tokens) > MOST_TOKENS:
        raise InputError(f"в формуле больше {MOST_TOKENS} чисел, имён и знаков; разбейте её на части")
    return _FormulaParser([*tokens, _Token("end", "", len(text.rstrip()) + 1)]).whole()


def _tokens(text: str) -> Iterator[_Token]:
    for match in _TOKEN.finditer(text):
        position = match.start() + 1
        if match[0] == ",":
            raise fault_at(position, "запятая бывает только в числе; аргументы разделяются знаком «;»")
        if match[0] == "=":
            raise fault_at(position, "нужна только правая часть формулы, без знака «=»")
        if match.lastgroup == "stray":
            shown = f" «{match[0]}»" if match[0].isprintable() else ""
            raise fault_at(position, f"недопустимый знак{shown}")
        yield _Token(match.lastgroup or "", _SIGNS.get(match[0], match[0]), position)


class _FormulaParser:
    def __init__(self, tokens: list[_Token]) -> None:
        self._tokens = tokens
        self._index = 0
        self._depth = 0

    def whole(self) -> FormulaNode:
        tree = self._sum()
        if self._next.text == ")":
            raise fault_at(self._next.position, "лишняя закрывающая скобка")
        if self._next.kind != "end":
            raise self._no_operator()
        return tree

    @property
    def _next(self) -> _Token:
        return self._tokens[self._index]

    def _take(self, *signs: str) -> _Token | None:
        """Moves past the next token if it is one of these signs."""
        token = self._next
        if token.text not in signs:
            return None
        self._index += 1
        return token

    def _sum(self) -> FormulaNode:
        tree = self._product()
        while sign := self._take("+", "−"):
            tree = FormulaNode(sign.text, sign.position, (tree, self._product()))
        return tree

    def _product(self) -> FormulaNode:
        tree = self._signed()
        while sign := self._take("·", "/"):
            tree = FormulaNode(sign.text, sign.position, (tree, self._signed()))
        return tree

    def _signed(self, *, exponent: bool = False) -> FormulaNode:
        sign = self._take("+", "−")
        tree = self._atom() if exponent else self._power()
        if sign and sign.text == "−":
            return FormulaNode("neg", sign.position, (tree,))
        return tree

    def _power(self) -> FormulaNode:
        base, token = self._atom(), self._next
        if token.kind == "raised":
            self._index += 1
            exponent = _number(token.text.translate(_LOWERED), token.position)
        elif self._take("^"):
            exponent = self._signed(exponent=True)
        else:
            return base
        # Excel and mathematics read a^b^c in opposite orders, so neither is guessed.
        if self._next.text == "^" or self._next.kind == "raised":
            raise fault_at(self._next.position, "две степени подряд: поставьте скобки")
        return FormulaNode("^", token.position, (base, exponent))

    def _atom(self) -> FormulaNode:
        token = self._next
        if token.text == "(":
            return self._bracketed(several=False)[0]
        if token.kind not in ("number", "name"):
            found = f"а стоит «{token.text}»" if token.text else "а формула кончилась"
            raise fault_at(token.position, f"нужно число, обозначение или скобка, {found}")
        self._index += 1
        if token.kind == "number":
            return _number(token.text, token.position)
        if token.text.lower() in FUNCTIONS:
            return self._call(token)
        if self._next.text == "(":
            cause = f"функции «{token.text}» нет (есть корень, exp, ln, lg, abs, мин, макс)"
            raise fault_at(token.position, f"{cause}; для умножения поставьте «*»")
        if token.text in PI_NAMES:
            return FormulaNode("pi", token.position)
        return FormulaNode("name", token.position, name=token.text)

    def _call(self, token: _Token) -> FormulaNode:
        function = FUNCTIONS[token.text.lower()]
        if self._next.text != "(":
            raise fault_at(self._next.position, f"после «{token.text}» нужна скобка")
        several = function in ("min", "max")
        operands = self._bracketed(several=several)
        if several and len(operands) < 2:
            raise fault_at(token.position, f"функции «{token.text}» нужно хотя бы два аргумента через «;»")
        return FormulaNode(function, token.position, tuple(operands))

    def _bracketed(self, *, several: bool) -> list[FormulaNode]:
        opening = self._next
        self._index += 1
        self._depth += 1
        if self._depth > MOST_DEPTH:
            raise fault_at(opening.position, f"скобки вложены глубже {MOST_DEPTH} уровней")
        operands = [self._sum()]
        while several and self._take(";"):
            operands.append(self._sum())
        if self._next.kind == "end":
            raise fault_at(opening.position, "скобка не закрыта")
        if not self._take(")"):
            raise self._no_operator()
        self._depth -= 1
        return operands

    def _no_operator(self) -> InputError:
        token = self._next
        if token.text == ";":
            return fault_at(token.position, "знак «;» разделяет только аргументы функций мин и макс")
        return fault_at(token.position, f"перед «{token.text}» пропущен знак действия, например «*»")


def _number(text: str, position: int) -> FormulaNode:
    too_large = fault_at(position, "слишком большое число")
    try:
        value = parse_number(text)
    except ValueError:
        raise too_large from None
    if abs(value) > MOST_MAGNITUDE:
        raise too_large
    return FormulaNode("number", position, number=value)
