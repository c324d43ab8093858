"""What is due for each site on a given day."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from apps.agenda.models import DeadlineMark
from apps.agenda.rules import DeadlineRule, period_end
from apps.agenda.sites import SiteDates, site_dates
from apps.common.text import plural
from apps.inventory.models import Site
from apps.reporting.control import missed_checks, watched_since
from apps.reporting.limits import permit_on
from apps.reporting.records import QUARTERS

EntryState = Literal["overdue", "near", "later", "done"]
YEAR = datetime.timedelta(days=366)
DAY = datetime.timedelta(days=1)
# The page where each built-in filing is prepared.
FILING_ROUTES = {
    "advance": "site-fee",
    "2tp": "site-2tp",
    "payment": "site-fee",
    "declaration": "site-declaration",
    "pek": "site-pek-report",
    "greenhouse": "site-greenhouse",
}


@dataclass(frozen=True)
class CalendarEntry:
    dates: SiteDates
    rule: DeadlineRule
    key: str  # unique in its site, and the same when its date is edited
    title: str
    due: datetime.date
    today: datetime.date
    url: str  # where the work is done; empty for an enterprise's own deadline
    period: tuple[int, int] | None = None  # the year and quarter that a mark names; None if it takes none
    done: str = ""  # how it was settled

    @property
    def days_left(self) -> int:
        return (self.due - self.today).days

    @property
    def state(self) -> EntryState:
        if self.done:
            return "done"
        if self.days_left < 0:
            return "overdue"
        return "near" if self.days_left <= self.rule.notice_days else "later"

    @property
    def state_text(self) -> str:
        if self.done:
            return self.done
        days = plural(abs(self.days_left), "день", "дня", "дней")
        if self.days_left < 0:
            return f"просрочено на {days}"
        return f"через {days}" if self.days_left else "сегодня"

    @property
    def mark(self) -> DeadlineMark | None:
        return self.dates.marks.get((self.rule.key, *self.period)) if self.period else None

    @property
    def mark_url(self) -> str:
        if self.mark:
            return self.mark.get_absolute_url()
        if self.period is None or self.done:
            return ""
        query = urlencode({"deadline": self.rule.key, "year": self.period[0], "quarter": self.period[1]})
        return f"{reverse('deadlinemark-add', args=[self.dates.site.pk])}?{query}"


def calendar_entries(sites: QuerySet[Site]) -> list[CalendarEntry]:
    """Those of all these sites as of today, by date."""
    today = timezone.localdate()
    entries = [entry for dates in site_dates(sites) for entry in site_entries(dates, today)]
    return sorted(entries, key=lambda entry: entry.due)


def site_entries(dates: SiteDates, today: datetime.date) -> list[CalendarEntry]:
    """By date: all that is overdue, the coming year, every expiry, and what was settled in the past year."""
    by_document = {"control": _checks, "permit": _permit, "volume": _volume, "background": _background}
    entries: list[CalendarEntry] = []
    for rule in dates.rules.values():
        if dates.site.category in rule.categories:
            entries += by_document.get(rule.key, _recurring)(dates, rule, today)
    kept = [entry for entry in entries if not entry.done or entry.due >= today - YEAR]
    return sorted(kept, key=lambda entry: entry.due)


def _recurring(dates: SiteDates, rule: DeadlineRule, today: datetime.date) -> Iterator[CalendarEntry]:
    for year in range(min(dates.added_on, today).year - 2, today.year + 2):
        for quarter in rule.quarters:
            due = rule.due(year, quarter)
            if due > today + YEAR or not _is_tracked(dates, period_end(year, quarter), due):
                continue
            if rule.key == "quarter":
                yield from _period(dates, rule, year, quarter, today)
                continue
            route = FILING_ROUTES.get(rule.key)
            url = f"{reverse(route, args=[dates.site.pk])}?year={year}" if route else ""
            key, title = f"{rule.key}/{year}/{quarter}", f"{rule.name} за {_period_name(year, quarter)}"
            done = _marked(dates, rule, year, quarter)
            yield CalendarEntry(dates, rule, key, title, due, today, url, (year, quarter), done)


def _is_tracked(dates: SiteDates, ends: datetime.date, due: datetime.date) -> bool:
    """A new site must not open with years of overdue filings that were made in another program.

    So a date before the site was added counts only if it is at most a year earlier, and concerns a year
    that is reported here: from the first actual period, or this year if the site came with a permit.
    """
    registered = dates.site.registered_on
    if registered and ends < registered:
        return False
    if due >= dates.added_on:
        return True
    years = [year for year, _ in dates.periods]
    if permit_on(dates.permits, ends):
        years.append(dates.added_on.year)
    return due >= dates.added_on - YEAR and any(year <= ends.year for year in years)


def _period(
    dates: SiteDates, rule: DeadlineRule, year: int, quarter: int, today: datetime.date
) -> Iterator[CalendarEntry]:
    """Closing the period settles it. A year that is kept whole has the fourth quarter's date alone."""
    whole = dates.periods.get((year, 0))
    if whole and quarter != 4:
        return
    period = whole or dates.periods.get((year, quarter))
    url = f"{reverse('site-reporting', args=[dates.site.pk])}?year={year}"
    yield CalendarEntry(
        dates,
        rule,
        key=f"{rule.key}/{year}/{quarter}",
        title=f"{rule.name} за {_period_name(year, 0 if whole else quarter)}",
        due=rule.due(year, quarter),
        today=today,
        url=period.get_absolute_url() if period else url,
        period=(year, quarter),
        done="период закрыт" if period and period.closed else _marked(dates, rule, year, quarter),
    )


def _checks(dates: SiteDates, rule: DeadlineRule, today: datetime.date) -> Iterator[CalendarEntry]:
    """One entry for each coming date, and one for all the checks that were missed in a year."""
    url = reverse("site-control", args=[dates.site.pk])
    next_checks: dict[tuple[str, str], datetime.date] = {}
    missed = defaultdict(list)
    # What would have been missed a year from now is what is missed today, and what is still to be done.
    for check in missed_checks(dates.permits, dates.measurements, today + YEAR, watched_since(today)):
        if check.end >= today:
            next_checks.setdefault((check.line.source, check.line.code), check.end)
        elif _is_tracked(dates, check.end, check.end):
            missed[check.end.year].append(check.end)
    coming = Counter(next_checks.values())
    for due, count in coming.items():
        yield CalendarEntry(
            dates, rule, f"{rule.key}/{due}", f"{rule.name}: {_count(count)}", due, today, url
        )
    for year, days in missed.items():
        mark = dates.marks.get((rule.key, year, 0))
        title = f"Пропущен контроль в {year} году: {_count(len(days))}"
        # A mark takes note of what was missed by its date, and must not hide what is missed later.
        done = _marked(dates, rule, year, 0) if mark and mark.done_on > max(days) else ""
        key = f"{rule.key}/missed/{year}"
        yield CalendarEntry(dates, rule, key, title, max(days), today, f"{url}?year={year}", (year, 0), done)


def _permit(dates: SiteDates, rule: DeadlineRule, today: datetime.date) -> Iterator[CalendarEntry]:
    """Each day after which the site has no permit. A past gap that a later permit has ended is history."""
    url = reverse("permit-list", args=[dates.site.pk])
    for permit in dates.permits:
        if permit_on(dates.permits, permit.end) is not permit or permit_on(dates.permits, permit.end + DAY):
            continue
        if not any(permit.end < later.start <= today for later in dates.permits):
            yield _expiry(dates, rule, f"{permit.start}", f" № {permit.number}", permit.end, today, url)


def _volume(dates: SiteDates, rule: DeadlineRule, today: datetime.date) -> Iterator[CalendarEntry]:
    if dates.volume is None:
        return
    number, last_year = dates.volume
    # A permit with later norms rests on a newer volume, though that one was made elsewhere.
    if not any(permit.norms.last_year > last_year for permit in dates.permits):
        url = reverse("site-issues", args=[dates.site.pk])
        yield _expiry(dates, rule, str(last_year), f", версия {number}", period_end(last_year, 0), today, url)


def _background(dates: SiteDates, rule: DeadlineRule, today: datetime.date) -> Iterator[CalendarEntry]:
    if until := dates.site.background_valid_until:
        yield _expiry(dates, rule, "letter", "", until, today, reverse("site-edit", args=[dates.site.pk]))


def _expiry(
    dates: SiteDates,
    rule: DeadlineRule,
    which: str,
    detail: str,
    last_day: datetime.date,
    today: datetime.date,
    url: str,
) -> CalendarEntry:
    key, done = f"{rule.key}/{which}", _marked(dates, rule, last_day.year, 0)
    return CalendarEntry(dates, rule, key, rule.name + detail, last_day, today, url, (last_day.year, 0), done)


def _marked(dates: SiteDates, rule: DeadlineRule, year: int, quarter: int) -> str:
    mark = dates.marks.get((rule.key, year, quarter))
    if mark is None:
        return ""
    if mark.not_required:
        return "не требуется"
    return f"{'отмечено' if rule.repeats == 'document' else 'выполнено'} {mark.done_on:%d.%m.%Y}"


def _period_name(year: int, quarter: int) -> str:
    return f"{QUARTERS[quarter]} {year} года" if quarter else f"{year} год"


def _count(checks: int) -> str:
    return plural(checks, "проверка", "проверки", "проверок")
