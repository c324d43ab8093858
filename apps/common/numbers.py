"""Numbers as Russian users type and read them."""

import math
import re

# «1,234» may be a fraction or thousands; the group is its mark.
DOUBTFUL = re.compile(r"[-+−–]?[1-9]\d{0,2}([.,])\d{3}")

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_PLAIN = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹−–еЕ,", "-+0123456789--eE.")
_TIMES_TEN = re.compile(r"(?:\s*[·×*xх∙⋅]\s*|^)10(?:\^\(?([-−–+]?\d+)\)?|([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))$")
_NUMBER = re.compile(r"[-+]?(?:(?:\d{1,3}(?:\s\d{3})+|\d+)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?")


def parse_number(text: str) -> float:
    """Reads "1 234,5", "3,6E-09" or "3,6·10⁻⁹". Raises ValueError with a Russian cause."""
    plain = _TIMES_TEN.sub(lambda m: ("e" if m.start() else "1e") + (m[1] or m[2]), text.strip())
    # A superscript left over is a power that we do not read, and must not turn into a digit.
    if not re.search("[⁰¹²³⁴⁵⁶⁷⁸⁹]", _TIMES_TEN.sub("", text.strip())):
        plain = plain.translate(_PLAIN)
        if _NUMBER.fullmatch(plain) and math.isfinite(value := float(re.sub(r"\s", "", plain))):
            return value
    raise ValueError(f"«{text.strip()[:40]}» — не число")


def significant(value: float, digits: int = 5) -> str:
    """For prose and formulas: significant digits, whole parts kept, a power of ten at the extremes."""
    size = abs(value)
    if size == 0:
        return "0"
    if size < 1e-4 or size >= 1e10:
        mantissa, power = f"{value:.{digits - 1}e}".split("e")
        mantissa = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
        ten = "10" + str(int(power)).translate(_SUPERSCRIPT)
        return ten if mantissa == "1" else f"{_russian(mantissa)}·{ten}"
    return _russian(f"{value:.0f}" if size >= 10**digits - 0.5 else f"{value:.{digits}g}")


def exact(value: float) -> str:
    """A typed value, with all its digits, in a form that `parse_number` reads back."""
    # Adding zero turns the -0.0 that rounding leaves into a plain zero.
    return f"{value + 0.0:.15g}".replace(".", ",")


def fixed(value: float, places: int) -> str:
    """For table columns. A value that would keep fewer than three digits takes an exponent, never zeros."""
    if value != 0 and abs(value) < (10.0 ** (2 - places) if places > 4 else 0.5 * 10.0**-places):
        return _russian(f"{value:.2e}")
    return _russian(f"{value + 0.0:.{places}f}")


def g_s(value: float) -> str:
    return fixed(value, 7)


def t_year(value: float) -> str:
    return fixed(value, 6)


def with_power(number: str) -> str:
    """Pages show a table's "6,42e-10" as their formulas do: 6,42·10⁻¹⁰."""
    return re.sub(r"e([-+]\d+)$", lambda found: "·10" + str(int(found[1])).translate(_SUPERSCRIPT), number)


def _russian(text: str) -> str:
    return text.replace(".", ",")
