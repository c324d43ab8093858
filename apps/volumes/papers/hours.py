"""The working hours that the inventory forms print."""

from apps.documents.model import Cell, Value
from apps.volumes.sections.facts import Unit, working_hours
from apps.volumes.sections.parts import DASH, compact

DAYS = 365
DAILY_NOTE = (
    "Часы в сутки со знаком «≈» — среднее за календарные сутки года. Для залпового выброса дана "
    "продолжительность выбросов за те сутки, когда они происходят."
)


def yearly_hours(unit: Unit) -> Cell | Value:
    hours = working_hours(unit.result)
    return DASH if hours is None else compact(hours)


def daily_hours(unit: Unit) -> Cell | Value:
    """As typed, or what follows from the hours of the year."""
    hours, salvo = working_hours(unit.result), unit.result.salvo
    if unit.record.hours_day is not None:
        return unit.record.hours_day
    if salvo and unit.result.release == "salvo":
        times_a_day = max(1, salvo.times_year / DAYS)
        return compact(min(24, float(f"{times_a_day * salvo.duration_s / 3600:.3g}")))
    if hours is None:
        return DASH
    if hours >= 24 * DAYS:
        return 24
    return f"≈{hours / DAYS:.{1 if hours >= DAYS else 3}f}".replace(".", ",") if hours else 0
