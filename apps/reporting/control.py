"""Control measurements against the schedule of the permit in force."""

import calendar
import datetime
import math
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from apps.inventory.records import commissioned_by
from apps.reporting.limits import permit_on
from apps.reporting.records import ControlLine, MeasurementRecord, PermitRecord

State = Literal["overdue", "due", "done"]
STATES: dict[State, str] = {"overdue": "просрочен", "due": "предстоит", "done": "выполнен"}
WEEKLY, DAILY = 52, 365


class Duty(NamedTuple):
    line: ControlLine
    last: MeasurementRecord | None
    due: datetime.date  # the last day for the next check
    state: State


class Norm(NamedTuple):
    g_s: float
    mg_m3: float | None

    def exceeded_by(self, measured: MeasurementRecord) -> bool | None:
        """The rate decides; the concentration only where there is no rate. None if neither compares."""
        if measured.g_s is not None:
            return measured.g_s > round(self.g_s, 7) and measured.g_s > self.g_s  # as printed, too
        return None if self.mg_m3 is None or measured.mg_m3 is None else measured.mg_m3 > self.mg_m3


def duties(
    permits: Sequence[PermitRecord], measurements: Iterable[MeasurementRecord], today: datetime.date
) -> list[Duty]:
    """One check in each span of its schedule. A source that is yet to be commissioned has none."""
    if (permit := permit_on(permits, today)) is None:
        return []
    last = {(one.source, one.code): one for one in sorted(measurements, key=lambda one: one.date)}
    begun = [line for line in permit.norms.control if commissioned_by(today.year, line.first_year)]
    found = [_duty(permit, line, last.get((line.source, line.code)), today) for line in begun]
    order = list(STATES)
    return sorted(
        found, key=lambda duty: (order.index(duty.state), duty.due, duty.line.source, duty.line.code)
    )


def _duty(
    permit: PermitRecord, line: ControlLine, last: MeasurementRecord | None, today: datetime.date
) -> Duty:
    start = permit.start
    if line.first_year is not None:
        start = max(start, datetime.date(line.first_year, 1, 1))

    def span_end(day: datetime.date) -> datetime.date:
        return _span_end(day, line.times_a_year, start.year)

    due = span_end(start)
    if last and last.date >= datetime.date(start.year, 1, 1):
        due = max(due, span_end(span_end(last.date) + datetime.timedelta(days=1)))
    if due < today:
        return Duty(line, last, due, "overdue")
    return Duty(line, last, due, "due" if due == span_end(today) else "done")


def _span_end(day: datetime.date, times_a_year: float, first_year: int) -> datetime.date:
    """The last day of the span that holds `day`. Spans longer than a year count from `first_year`.

    A span is a calendar week or whole months where the frequency allows, and else an equal part of the year.
    """
    if times_a_year == WEEKLY:
        return day + datetime.timedelta(days=6 - day.weekday())
    months = 12 / times_a_year
    if times_a_year < 1 or months.is_integer():
        passed, length = (day.year - first_year) * 12 + day.month - 1, round(months)
        years, month = divmod((passed // length + 1) * length - 1, 12)
        year = first_year + years
        return datetime.date(year, month + 1, calendar.monthrange(year, month + 1)[1])
    january, days = datetime.date(day.year, 1, 1), 365 + calendar.isleap(day.year)
    count = days if times_a_year >= DAILY else math.ceil(times_a_year)
    span = (day - january).days * count // days
    return january + datetime.timedelta(days=math.ceil((span + 1) * days / count) - 1)


def norm_on(permits: Sequence[PermitRecord], source: str, code: str, day: datetime.date) -> Norm | None:
    permit = permit_on(permits, day)
    line = permit.norms.line.get((source, code)) if permit else None
    if permit is None or line is None or not line.normed or not line.holds_in(day.year):
        return None
    norms = permit.norms
    rate, first_rate = (
        line.g_s[norms.stage(day.year)],
        line.g_s[norms.stage(line.first_year or norms.first_year)],
    )
    control = norms.control_line.get((source, code))
    if control is None or control.mg_m3 is None or not first_rate:
        return Norm(rate, None)
    return Norm(rate, control.mg_m3 * rate / first_rate)
