"""The formulas that users type."""

import math
import random
import re

import pytest
from pytest import approx

from apps.common.errors import InputError
from apps.methods.core import Term
from apps.methods.core.formula import name_key, parse_formula
from apps.methods.core.formula_values import degree_of, term_of

VALUES = {"a": 2.0, "b": 3.0, "Расход": 8.0, "C_макс": 0.5}
TERMS = {name_key(name): Term(value, name) for name, value in VALUES.items()}


def computed(formula):
    return term_of(parse_formula(formula), TERMS)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("a + b * 4", 14),
        ("=(a + b) × 1,5", 7.5),
        ("Расход / a / 2", 2),
        ("Расход – b − a - 1", 2),
        ("-a^2", -4),
        ("a * -b", -6),
        ("10^-3 * 2.5e3 · 1е-1", 0.25),
        ("2,7·10⁻² * b²", 0.243),
        ("a ** (b - 1)", 4),
        ("КОРЕНЬ(Расход * a) + √(9)", 7),
        ("мин(a; b; 1,5) + max(a; b)", 4.5),
        ("ln(exp(a)) + lg(1000) + abs(a - b)", 6),
        ("пи * С_макс", math.pi / 2),  # this С is Cyrillic, and the declared one Latin
    ],
)
def test_a_formula_gives_its_value(formula, value):
    assert computed(formula).value == approx(value)


def test_a_formula_prints_with_its_substitution():
    assert computed("(a+b)*Расход/10^3").printed() == ("(a + b) · Расход / 10^{3}", "(2 + 3) · 8 / 10^{3}")


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("", "позиция 1: нужно число"),
        ("a +", "позиция 4: нужно число"),
        ("2a", "позиция 2: перед «a» пропущен знак"),
        ("1 000 * a", "позиция 3: перед «000» пропущен знак"),
        ("a * (b + 1", "позиция 5: скобка не закрыта"),
        ("a + b)", "позиция 6: лишняя"),
        ("max(a, b)", "позиция 6: запятая"),
        ("max(1,2)", "позиция 1: функции «max» нужно хотя бы два"),
        ("ln(a; b)", "позиция 5: знак «;»"),
        ("a(b)", "позиция 1: функции «a» нет"),
        ("a^b^2", "позиция 4: две степени"),
        ("M = a", "позиция 3: нужна только правая часть"),
        ("__import__('os')", "позиция 1: недопустимый знак «_»"),
        ("a.real", "позиция 2: недопустимый знак «.»"),
        ("a / (b - 3)", "позиция 3: выражение a / (b − 3) = 2 / (3 − 3) не имеет значения"),
        ("(0 - a)^0,5", "позиция 8: выражение"),
        ("1e999", "позиция 1: слишком большое"),
        ("9^(9^9)", "позиция 2: выражение"),
        ("1e20 * 1e20", "позиция 6: получается слишком большое"),
        ("(" * 16 + "a" + ")" * 16, "позиция 16: скобки вложены глубже"),
        ("a+" * 101 + "a", "больше 200"),
        ("1" * 501, "длиннее 500"),
    ],
)
def test_a_fault_is_named_with_its_position(formula, message):
    with pytest.raises(InputError, match=re.escape(message)):
        computed(formula)


@pytest.mark.parametrize(
    ("formula", "degree"),
    [
        ("b * 31,5", 0),
        ("b * a / 10^6", 1),
        ("(a + 2 * a) * ln(b)", 1),
        ("макс(a; 0)", 1),
        ("корень(a * a)", 1),
        ("a^2 / a", 1),
        ("a * a", 2),
        ("a + b", None),
        ("exp(a)", None),
        ("b^a", None),
    ],
)
def test_how_a_formula_grows_with_the_sum_a(formula, degree):
    assert degree_of(parse_formula(formula), {"a": 1, "b": 0}) == degree


def random_formula(rng, depth):
    """A formula and its value, found by Python's own arithmetic."""
    if depth == 0:
        return rng.choice([*VALUES.items(), ("1,5", 1.5), ("4", 4.0)])
    (left, x), (right, y) = random_formula(rng, depth - 1), random_formula(rng, rng.randrange(depth))
    return rng.choice(
        [
            (f"({left} + {right})", x + y),
            (f"({left} - {right})", x - y),
            (f"({left} * {right})", x * y),
            (f"({left} / (1 + abs({right})))", x / (1 + abs(y))),
            (f"(-{left}^2)", -(x**2)),
            (f"мин({left}; {right})", min(x, y)),
        ]
    )


def test_random_formulas_agree_with_plain_arithmetic():
    rng = random.Random(1)
    for _ in range(300):
        formula, value = random_formula(rng, rng.randint(1, 3))
        assert computed(formula).value == approx(value), formula


def test_damaged_formulas_give_a_number_or_a_clear_refusal():
    rng, accepted, refused = random.Random(2), 0, 0
    pieces = [*"()+-*/^;,.=²⁻√e0 \0\n'{}٣", "1e308", "exp(", "ln(", "мин("]
    for _ in range(2000):
        characters = list(random_formula(rng, 2)[0])
        for _ in range(rng.randint(1, 2)):
            place = rng.randrange(len(characters))
            characters[place : place + rng.randint(0, 1)] = [rng.choice(pieces)]
        try:
            tree = parse_formula("".join(characters))
            term = term_of(tree, {name_key(node.name): Term(2.0, node.name) for node in tree.names()})
        except InputError as error:
            assert re.match(r"позиция \d+: [а-я]", str(error))
            refused += 1
        else:
            assert math.isfinite(term.value) and all(term.printed())
            accepted += 1
    assert accepted > 100 and refused > 100
