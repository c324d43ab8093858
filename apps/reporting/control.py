"""Control measurements against the schedule of the permit in force."""

import calendar
import datetime
import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from apps.inventory.records import commissioned_by
from apps.reporting.limits import Pair, permit_on
from apps.reporting.records import ControlLine, MeasurementRecord, PermitNorms, PermitRecord

State = Literal["overdue", "due", "done"]
STATES: dict[State, str] = {"overdue": "просрочен", "due": "предстоит", "done": "выполнен"}
WEEKLY, DAILY = 52, 365
DAY = datetime.timedelta(days=1)


class MissedCheck(NamedTuple):
    """A span of the schedule that ended with no result in it."""

    line: ControlLine
    start: datetime.date
    end: datetime.date


class Duty(NamedTuple):
    line: ControlLine
    last: MeasurementRecord | None
    due: datetime.date  # the last day for the next check
    state: State  # of the next check alone: earlier ones may still have been missed
    missed: Sequence[MissedCheck] = ()  # since `watched_since`
    over_norm: Sequence[MeasurementRecord] = ()  # the same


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
    measurements, since = sorted(measurements, key=lambda one: one.date), watched_since(today)
    last = {(one.source, one.code): one for one in measurements}
    missed: dict[Pair, list[MissedCheck]] = defaultdict(list)
    for check in missed_checks(permits, measurements, today, since):
        missed[check.line.source, check.line.code].append(check)
    over: dict[Pair, list[MeasurementRecord]] = defaultdict(list)
    for one in results_over_norm(permits, measurements, since):
        over[one.source, one.code].append(one)
    found = [
        _duty(permit, line, last.get(pair), today)._replace(missed=missed[pair], over_norm=over[pair])
        for pair, line in permit.norms.control_line.items()
        if commissioned_by(today.year, line.first_year)
    ]

    def urgency(duty: Duty) -> tuple[object, ...]:
        state = list(STATES).index(duty.state)
        return not duty.over_norm, state, not duty.missed, duty.due, duty.line.source, duty.line.code

    return sorted(found, key=urgency)


def watched_since(today: datetime.date) -> datetime.date:
    """Faults are shown beside the schedule for this year and the last, whose report may still be unfiled."""
    return datetime.date(today.year - 1, 1, 1)


def control_counts(
    permits: Sequence[PermitRecord], measurements: Sequence[MeasurementRecord], today: datetime.date
) -> dict[str, int]:
    """The lines of the schedule by state, the "missed" checks and the results "over_norm"; no zeros.

    A line with a missed check does not count as done.
    """
    since, due = watched_since(today), duties(permits, measurements, today)
    counts = Counter[str](duty.state for duty in due if not (duty.state == "done" and duty.missed))
    counts["missed"] = len(missed_checks(permits, measurements, today, since))
    counts["over_norm"] = len(results_over_norm(permits, measurements, since))
    return dict(+counts)


def missed_checks(
    permits: Sequence[PermitRecord],
    measurements: Iterable[MeasurementRecord],
    today: datetime.date,
    since: datetime.date = datetime.date.min,
) -> list[MissedCheck]:
    """Those that ended from `since` to yesterday. A later result does not make up for one.

    A span belongs to the permit in force on its last day, so one cut short by a new permit is not missed.
    """
    dates: dict[Pair, list[datetime.date]] = defaultdict(list)
    for one in sorted(measurements, key=lambda one: one.date):
        dates[one.source, one.code].append(one.date)
    found = []
    for permit in permits:
        spans: dict[tuple[float, int | None], list[tuple[datetime.date, datetime.date]]] = {}
        for pair, line in permit.norms.control_line.items():
            kind = (line.times_a_year, line.first_year)
            if kind not in spans:
                spans[kind] = [
                    (start, end)
                    for start, end in _spans(permit, line, min(today - DAY, permit.end))
                    if end >= since and permit_on(permits, end) is permit
                ]
            for start, end in spans[kind]:
                first_after = bisect_left(dates[pair], start)
                if first_after == len(dates[pair]) or dates[pair][first_after] > end:
                    found.append(MissedCheck(line, start, end))
    return sorted(found, key=lambda check: (check.line.source, check.line.code, check.end))


def results_over_norm(
    permits: Sequence[PermitRecord], measurements: Iterable[MeasurementRecord], since: datetime.date
) -> list[MeasurementRecord]:
    """Whether or not the schedule asked for them."""
    return [
        one
        for one in measurements
        if one.date >= since
        and (norm := norm_on(permits, one.source, one.code, one.date))
        and norm.exceeded_by(one)
    ]


def _first_day(permit: PermitRecord, line: ControlLine) -> datetime.date:
    return max(permit.start, datetime.date(line.first_year or 1, 1, 1))


def _spans(
    permit: PermitRecord, line: ControlLine, until: datetime.date
) -> Iterator[tuple[datetime.date, datetime.date]]:
    """The first and last day of each whole span that ends between the start of the checks and `until`."""
    first = _first_day(permit, line)
    start = datetime.date(first.year, 1, 1)
    while (end := _span_end(start, line.times_a_year, first.year)) <= until:
        if end >= first:
            yield start, end
        start = end + DAY


def _duty(
    permit: PermitRecord, line: ControlLine, last: MeasurementRecord | None, today: datetime.date
) -> Duty:
    start = _first_day(permit, line)

    def span_end(day: datetime.date) -> datetime.date:
        return _span_end(day, line.times_a_year, start.year)

    due = span_end(start)
    if last and last.date >= datetime.date(start.year, 1, 1):
        due = max(due, span_end(span_end(last.date) + DAY))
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
    return norm_in(permit.norms, source, code, day.year) if permit else None


def norm_in(norms: PermitNorms, source: str, code: str, year: int) -> Norm | None:
    line = norms.line.get((source, code))
    if line is None or not line.normed or not line.holds_in(year):
        return None
    rate, first_rate = (
        line.g_s[norms.stage(year)],
        line.g_s[norms.stage(line.first_year or norms.first_year)],
    )
    control = norms.control_line.get((source, code))
    if control is None or control.mg_m3 is None or not first_rate:
        return Norm(rate, None)
    return Norm(rate, control.mg_m3 * rate / first_rate)
