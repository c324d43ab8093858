"""One period of many sites in one workbook: the table to fill, and what it would change."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction

from apps.accounts.models import Enterprise, User
from apps.common.errors import InputError, Problem
from apps.common.text import short_list, spelling_key
from apps.common.validation import nearest
from apps.documents.model import Group, Row, Table
from apps.documents.reading import Sheet
from apps.fleet.batches import causes_of
from apps.fleet.states import site_order, sites_of
from apps.inventory.models import Site
from apps.reporting import entry_table, services
from apps.reporting.entry_table import SITE_HEADS, EntryRow
from apps.reporting.models import Period
from apps.reporting.records import Span
from apps.reporting.reopening import with_held
from apps.reporting.stopped import stopped_note
from apps.reporting.tables.changes import entry_changes_table

CHANGED_MEANWHILE = "после просмотра данные периода изменил другой пользователь: загрузите таблицу ещё раз"


@dataclass
class SiteEntries:
    """One site's part of the workbook."""

    site: Site | None  # None if its rows name no site
    name: str
    rows: list[EntryRow] = field(default_factory=list)
    seen: str = ""  # the `period_mark` that the preview was made for
    problems: list[str] = field(default_factory=list)  # with any, nothing of this site is saved
    changes: Sequence[Row] = ()
    lacking: list[str] = field(default_factory=list)  # the equipment that keeps the period from closing
    warnings: list[str] = field(default_factory=list)


@dataclass
class QuarterPreview:
    span: Span
    sites: list[SiteEntries]
    other_periods: str  # says so if the table was downloaded for another period
    notes: list[str]

    @property
    def sound(self) -> list[SiteEntries]:
        return [one for one in self.sites if not one.problems]

    @property
    def entries(self) -> list[dict[str, Any]]:
        """What the job needs, as JSON."""
        return [
            {
                "site": one.site.pk if one.site else None,
                "name": one.name,
                "seen": one.seen,
                "problems": one.problems,
                "rows": [] if one.problems else [list(row) for row in one.rows],
            }
            for one in self.sites
        ]

    def changes_table(self) -> Table:
        rows = [row for one in self.sound if one.changes for row in (Group(one.name), *one.changes)]
        return Table("Изменения", entry_changes_table([], []).columns, rows)


def period_of(site: Site, span: Span) -> Period:
    """The stored one, or an unsaved one."""
    which = {"year": span.year, "quarter": span.quarter, "kind": span.kind}
    return site.periods.filter(**which).first() or Period(site=site, **which)


def quarter_table(sites: Sequence[Site], span: Span) -> Table:
    """It has what is entered already. Downloading it makes no period."""
    return entry_table.sites_entry_table(
        [(site.name, site.code, _lines(period_of(site, span))) for site in sites], span
    )


def preview_quarter(
    user: User, enterprise: Enterprise, span: Span, sheets: Sequence[Sheet]
) -> QuarterPreview:
    """Nothing is saved. Raises InputError only if the table as a whole cannot be read."""
    rows = entry_table.entry_rows(sheets)
    if not any(name in row.cells for row in rows for name in SITE_HEADS):
        raise InputError(f"нет столбца «{SITE_HEADS['site']}»: возьмите таблицу для нескольких объектов")
    sites = sorted(sites_of(user, enterprise).select_related("enterprise"), key=site_order)
    by_site: dict[Site, list[EntryRow]] = defaultdict(list)
    unknown = []
    for written, own in entry_table.rows_by_site(rows).items():
        try:
            by_site[_named_site(written, sites)] += own
        except InputError as error:
            places = own[0].places
            cause = Problem(places.get("site") or places.get("site_code") or places["value"], str(error))
            unknown.append(SiteEntries(None, written[0] or written[1] or "—", problems=[str(cause)]))
    known = [_previewed(user, site, span, by_site[site]) for site in sites if site in by_site]
    assumed = entry_table.assumed_fractions(sheets)
    notes = [entry_table.fractions_note(assumed)] if assumed else []
    listed = entry_table.listed_sites(sheets) - entry_table.rows_by_site(rows).keys()
    if blank := [s.name for s in sites if s not in by_site and _is_among(s, listed)]:
        notes.append(f"Не заполнено ни одной строки, и период не изменится: {short_list(blank)}.")
    return QuarterPreview(span, unknown + known, entry_table.other_periods(sheets, span), notes)


@transaction.atomic
def enter(user: User, site: Site, span: Span, rows: Sequence[EntryRow], seen: str | None = None) -> Period:
    """Lays the rows over the period, which is made if need be. `seen` is its mark at the preview."""
    period = period_of(site, span)
    if period.pk is None:
        period = services.create_period(user, site, span.year, span.quarter)
    period = services.locked(user, period)
    mark = services.period_mark(period)
    if services.import_rows(user, period, rows) and seen not in (None, mark):
        raise InputError(CHANGED_MEANWHILE)
    return period


def _lines(period: Period) -> list[entry_table.Line]:
    return services.lines_of(period, services.equipment_of(period))


def _is_among(site: Site, written: set[tuple[str, str]]) -> bool:
    return any(entry_table.names_site(one, site.name, site.code) for one in written)


def _named_site(written: tuple[str, str], sites: Sequence[Site]) -> Site:
    name, code = written
    found = [site for site in sites if entry_table.names_site(written, site.name, site.code)]
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError("таких объектов несколько: дайте им разные названия или коды")
    if not name:
        raise InputError(f"нет объекта с кодом «{code[:40]}»" if code else "не указан объект")
    if any(spelling_key(site.name) == spelling_key(name) for site in sites):
        raise InputError(f"у объекта «{name[:80]}» другой код, а не «{code[:40]}»")
    raise InputError(f"нет объекта «{name[:80]}»{nearest(name[:80], [site.name for site in sites])}")


@transaction.atomic
def _previewed(user: User, site: Site, span: Span, rows: list[EntryRow]) -> SiteEntries:
    """Enters the rows and takes them back. A transaction for each site lets other users write between."""
    period = period_of(site, span)
    found, before = SiteEntries(site, site.name, rows, services.period_mark(period)), _lines(period)
    held = period.held() if period.pk else None
    try:
        period = enter(user, site, span, rows)
    except InputError as error:
        found.problems = causes_of(error)
        return found
    after = _lines(period)
    found.changes = entry_changes_table(before, after).rows
    changed = {line.key for line in after if line not in before}
    if keys := [outcome.key for outcome in (held.outcomes if held else ()) if outcome.key in changed]:
        found.warnings.append(
            f"Оборудование {short_list(keys, 8)} пересчитается по сегодняшней инвентаризации."
        )
    for outcome in with_held(services.todays_outcomes(period), period.held()):
        named = f"{outcome.source} «{outcome.name}»"
        if not outcome.known:
            found.lacking.append(named)
        found.warnings += [f"{named}. {warning}" for warning in outcome.warnings]
    found.warnings += filter(None, [stopped_note(period)])
    transaction.set_rollback(True)
    return found
