import random

import pytest

from apps.common.numbers import exact, g_s, parse_number, significant, t_year
from apps.common.text import four_digits, plural


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 234,5", 1234.5),
        ("1\u00a0234.5", 1234.5),
        ("3,6E-09", 3.6e-9),
        ("3,6Е-09", 3.6e-9),
        ("3,6·10⁻⁹", 3.6e-9),
        ("2*10^-3", 0.002),
        ("10⁻⁵", 1e-5),
        ("−7", -7),
        (",5", 0.5),
    ],
)
def test_numbers_are_read_as_people_type_them(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text", ["", "1,2,3", "1.234,5", "12 34", "2²", "nan", "inf", "1e999", "1_000", "пять"]
)
def test_what_is_not_plainly_a_number_is_refused(text):
    with pytest.raises(ValueError, match="не число"):
        parse_number(text)


def test_every_printed_number_reads_back_and_none_becomes_zero():
    rng = random.Random(1)
    for _ in range(2000):
        value = rng.choice([1, rng.uniform(1, 10)]) * 10.0 ** rng.randint(-15, 12)
        assert parse_number(exact(value)) == pytest.approx(value, rel=1e-14, abs=0)
        assert parse_number(significant(value)) == pytest.approx(value, rel=1e-4, abs=0)
        for column in (g_s, t_year):
            assert parse_number(column(value)) == pytest.approx(value, rel=6e-3, abs=0)


def test_a_zero_has_no_sign():
    assert exact(round(-0.001, 2)) == "0"


def test_plurals_agree():
    forms = {0: "тонн", 1: "тонна", 4: "тонны", 11: "тонн", 21: "тонна", 112: "тонн", 122: "тонны"}
    for count, word in forms.items():
        assert plural(count, "тонна", "тонны", "тонн") == f"{count} {word}"


def test_codes_get_their_zeros_back():
    assert [four_digits(code) for code in (301, 301.0, "301", " 0301 ")] == ["0301"] * 4
    for wrong in (0, "12345", 30.1, "NO2"):
        with pytest.raises(ValueError, match="от 0001 до 9999"):
            four_digits(wrong)
