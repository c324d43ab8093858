"""Whether a pressure is gauge or absolute, and at which temperature a gas volume is measured."""

from typing import Any, Unpack

from apps.methods.core import Sheet, Term, choice, const
from apps.methods.core.fields import Options
from apps.methods.core.sheet import LONGEST_YEAR_S

ATMOSPHERE_MPA = 0.101325
ZERO_C = 273.15
AVERAGING_S = 1200
AIR_KG_M3 = 1.2044  # at 20 °C
CHOKED_MPA = 0.186  # the least absolute pressure at which natural gas leaves at the speed of sound


def pressure_kind(**options: Unpack[Options]) -> Any:
    """It has no default: the wrong guess changes a low pressure several times over."""
    kinds = {"gauge": "избыточное (по манометру)", "absolute": "абсолютное"}
    return choice("Вид давления", kinds, **options)


def volume_basis(label: str = "Объём газа приведён к", **options: Unpack[Options]) -> Any:
    """It has no default: the two bases differ by 7 %."""
    return choice(label, {"20": "20 °C (стандартные условия)", "0": "0 °C (нормальные условия)"}, **options)


def absolute_mpa(s: Sheet, pressure_mpa: Term, kind: str, symbol: str = "P_{абс}") -> Term:
    if kind == "absolute":
        return pressure_mpa
    return s.step(symbol, pressure_mpa + ATMOSPHERE_MPA, "МПа", "Абсолютное давление", "пересчёт единиц")


def require_above_atmosphere(s: Sheet, absolute: Term, typed: Term) -> None:
    """No gas leaves a space at atmospheric pressure. The refusal stands beside the input `typed`."""
    if absolute <= ATMOSPHERE_MPA:
        s.refuse("абсолютное давление должно быть выше атмосферного (0,101325 МПа)", typed)


def gauge_mpa(s: Sheet, pressure_mpa: Term, kind: str) -> Term:
    if kind == "gauge":
        return pressure_mpa
    require_above_atmosphere(s, pressure_mpa, pressure_mpa)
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


def check_period(s: Sheet, hourly: Term, in_period: Term, unit: str) -> None:
    """Warns when an amount could not be used up in the period even at the greatest hourly rate.

    That is how kilograms typed for tonnes show. Both amounts are in `unit`, the first for an hour.
    """
    if in_period > hourly.value * LONGEST_YEAR_S / 3600 * s.context.year_share:
        s.warn(
            f"За период задано {in_period} {unit}, а это больше, чем выходит при работе без перерывов "
            f"с наибольшим расходом {hourly} {unit} в час. Проверьте числа и их единицы."
        )
