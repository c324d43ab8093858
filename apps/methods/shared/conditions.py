"""Whether a pressure is gauge or absolute, and at which temperature a gas volume is measured."""

from typing import Any, Unpack

from apps.methods.core import Sheet, Term, choice, const
from apps.methods.core.fields import Options

ATMOSPHERE_MPA = 0.101325
ZERO_C = 273.15
AVERAGING_S = 1200


def pressure_kind(**options: Unpack[Options]) -> Any:
    """It has no default: the wrong guess changes a low pressure several times over."""
    kinds = {"gauge": "избыточное (по манометру)", "absolute": "абсолютное"}
    return choice("Вид давления", kinds, **options)


def volume_basis(label: str = "Объём газа приведён к", **options: Unpack[Options]) -> Any:
    """It has no default: the two bases differ by 7 %."""
    return choice(label, {"20": "20 °C (стандартные условия)", "0": "0 °C (нормальные условия)"}, **options)


def absolute_mpa(s: Sheet, pressure_mpa: Term, kind: str) -> Term:
    if kind == "absolute":
        return pressure_mpa
    return s.step("P_{абс}", pressure_mpa + ATMOSPHERE_MPA, "МПа", "Абсолютное давление", "пересчёт единиц")


def gauge_mpa(s: Sheet, pressure_mpa: Term, kind: str) -> Term:
    if kind == "gauge":
        return pressure_mpa
    if pressure_mpa <= ATMOSPHERE_MPA:
        s.refuse("абсолютное давление должно быть выше атмосферного (0,101325 МПа)", pressure_mpa)
    return s.step("P_{изб}", pressure_mpa - ATMOSPHERE_MPA, "МПа", "Избыточное давление", "пересчёт единиц")


def rebased(s: Sheet, value: Term, unit: str, basis: str, wanted: str, *, per_volume: bool = False) -> Term:
    """A gas volume or flow at another reference temperature; with `per_volume`, a density or the like."""
    if basis == wanted:
        return value
    old, new = const(ZERO_C + int(basis)), const(ZERO_C + int(wanted))
    symbol = f"{value.symbol}^{{({wanted})}}"
    expression = value * old / new if per_volume else value * new / old
    return s.step(symbol, expression, unit, f"Приведение к {wanted} °C", "пересчёт единиц")


def annual_tonnes(g_s: Term, hours: Term) -> Term:
    return g_s * 3600 * hours * 1e-6
