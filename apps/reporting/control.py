"""Control measurements against the schedule of the permit in force."""

import calendar
import datetime
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from apps.reporting.limits import permit_on
from apps.reporting.records import ControlLine, MeasurementRecord, PermitRecord

State = Literal["overdue", "due", "done"]
STATES: dict[State, str] = {"overdue": "просрочен", "due": "предстоит", "done": "выполнен"}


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
    """One check in each calendar month, quarter, half or year; five-year spans count from the permit."""
    if (permit := permit_on(permits, today)) is None:
        return []
    last = {(one.source, one.code): one for one in sorted(measurements, key=lambda one: one.date)}
    found = [_duty(permit, line, last.get((line.source, line.code)), today) for line in permit.norms.control]
    order = list(STATES)
    return sorted(
        found, key=lambda duty: (order.index(duty.state), duty.due, duty.line.source, duty.line.code)
    )


def _duty(
    permit: PermitRecord, line: ControlLine, last: MeasurementRecord | None, today: datetime.date
) -> Duty:
    return Duty(line, last, *_deadline(permit.start, line.times_a_year, last.date if last else None, today))


@lru_cache(maxsize=1024)  # thousands of lines share a few schedules
def _deadline(
    start: datetime.date, times_a_year: float, last: datetime.date | None, today: datetime.date
) -> tuple[datetime.date, State]:
    months = round(12 / times_a_year)

    def turn(day: datetime.date) -> int:
        return ((day.year - start.year) * 12 + day.month - 1) // months

    pending = max(turn(start), turn(last) + 1 if last else 0)
    years, month = divmod((pending + 1) * months - 1, 12)
    year = start.year + years
    due = datetime.date(year, month + 1, calendar.monthrange(year, month + 1)[1])
    state: State = "overdue" if due < today else "due" if pending == turn(today) else "done"
    return due, state


def norm_on(permits: Sequence[PermitRecord], source: str, code: str, day: datetime.date) -> Norm | None:
    permit = permit_on(permits, day)
    line = permit.norms.line.get((source, code)) if permit else None
    if permit is None or line is None or not line.normed:
        return None
    rate, control = line.g_s[permit.norms.stage(day.year)], permit.norms.control_line.get((source, code))
    first = control.mg_m3 if control and line.g_s[1] else None
    return Norm(rate, None if first is None else first * rate / line.g_s[1])
