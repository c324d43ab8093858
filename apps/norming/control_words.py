"""The Russian words of the control schedule, for pages, the volume and the permit alike."""

import math

from apps.common.numbers import significant
from apps.common.text import plural
from apps.norming.result import ControlGround

GROUNDS: dict[ControlGround, str] = {
    "flare": "открытое пламя: отбор проб невозможен",
    "salvo": "кратковременный залповый выброс: отбор проб невозможен",
    "fugitive": "неорганизованный источник: нет места для отбора проб",
    "no_flow": "нет потока газа для отбора проб",
    "minor": "вклад источника не более 0,1 ПДК",
}
_PERIODS = {365: "сутки", 52: "неделю", 12: "месяц", 4: "квартал", 1: "год"}
_TYPED_ROUNDING = 0.02  # 0.33 is typed for once in three years


def frequency_text(times_a_year: float) -> str:
    """4 is «1 раз в квартал», 3 is «3 раза в год» and 0.2 is «1 раз в 5 лет»."""
    times, years = round(times_a_year), round(1 / times_a_year)
    if times == times_a_year:
        if times in _PERIODS:
            return f"1 раз в {_PERIODS[times]}"
        return f"{plural(times, 'раз', 'раза', 'раз')} в год"
    if years > 1 and math.isclose(years * times_a_year, 1, rel_tol=_TYPED_ROUNDING):
        return f"1 раз в {plural(years, 'год', 'года', 'лет')}"
    return f"{significant(times_a_year)} раза в год"
