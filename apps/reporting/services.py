"""Every change to periods. Pages and the API call these."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from apps.accounts import log, writes
from apps.accounts.gate import require_write
from apps.accounts.models import User
from apps.common.errors import InputError, Problem
from apps.common.numbers import exact
from apps.common.text import short_list
from apps.documents.reading import Sheet
from apps.inventory.models import Cleaning, Equipment, Site
from apps.inventory.models.equipment import context_of, materials_of
from apps.inventory.records import commissioned_by
from apps.inventory.snapshots import checksum, equipment_record, with_equipment
from apps.methods.core import Context
from apps.reference.records import Substance
from apps.reference.services import substances_of
from apps.reporting.actuals import keep, period_outcomes, period_sheets, unit_outcome
from apps.reporting.entry_table import (
    EntryRow,
    Line,
    entry_rows,
    other_periods,
    read_entry_rows,
    rows_of_site,
)
from apps.reporting.frozen_fees import freeze_closed_years, lock_site, note_in_history, release_fee
from apps.reporting.models import Activity, DerivedFigures, Period
from apps.reporting.models.periods import key_of
from apps.reporting.period_data import inventory_of, period_records
from apps.reporting.questions import explained, questions, read_answers
from apps.reporting.records import Kept, Outcome, Span, UnitSheet
from apps.reporting.reopening import to_hold
from apps.reporting.stopped import stopped_note, stopped_sources
from apps.reporting.tables.permits import substance_name


class Entry(NamedTuple):
    """All of one equipment's data for a period. With neither inputs nor `idle`, it is missing."""

    inputs: Mapping[str, Any]  # by `Question.key`
    idle: bool = False


def create_period(
    user: User, site: Site, year: int, quarter: int, kind: str = "actual", note: str = ""
) -> Period:
    """Quarter 0 is the whole year."""
    with transaction.atomic():
        lock_site(site)  # a year and its quarter must not slip in together
        return writes.save(user, Period(site=site, year=year, quarter=quarter, kind=kind, note=note))


def equipment_of(period: Period) -> QuerySet[Equipment]:
    """What a period asks about: the equipment that exists in its year, and any other that has data in it.

    A source that was switched off after the period had begun is still offered, though not required.
    """
    rows = Equipment.objects.filter(source__site=period.site_id)
    dated = rows.exclude(first_year=None, source__first_year=None)
    future = [
        pk
        for pk, *first_years in dated.values_list("pk", "first_year", "source__first_year")
        if not commissioned_by(period.year, *first_years)
    ]
    exists = (Q(source__active=True) | Q(source__in=list(stopped_sources(period)))) & ~Q(pk__in=future)
    asked = rows.filter(exists | Q(pk__in=_activities(period).values("equipment")))
    return asked.select_related("source").order_by("source__number", "number")


def _activities(period: Period) -> QuerySet[Activity]:
    """The table to fill is also given out for a period that is not made yet."""
    return period.activities.all() if period.pk else Activity.objects.none()


def period_mark(period: Period) -> str:
    """Changes with the period's data, so that a preview can tell that it no longer holds."""
    return checksum(list(_activities(period).values_list("pk", "version")))


def _is_commissioned(unit: Equipment, year: int) -> bool:
    return commissioned_by(year, unit.first_year, unit.source.first_year)


@transaction.atomic
def save_entries(user: User, period: Period, entries: Mapping[int, Entry]) -> int:
    """Replaces the data of the equipment with these ids, all or nothing, and returns how many changed.

    An incomplete entry is saved and stays missing. A problem's place is "<id>.<key>", or "<id>".
    """
    period = locked(user, period)
    period.require_open()
    span, context = period.span, context_of(period.site, period.span.share)
    rows = Equipment.objects.filter(source__site=period.site_id).select_related("source")
    units = rows.prefetch_related("cleaning", "group", "hood_source").in_bulk(entries)
    present = {row.equipment_id: row for row in period.activities.all()}
    problems, changed = [], []
    for pk, entry in entries.items():
        try:
            if (unit := units.get(pk)) is None:
                raise InputError("такого оборудования нет")
            unit.source.site = period.site
            asked = questions(unit.method, unit.inputs, span.kind, context.materials)
            inputs = read_answers(asked, entry.inputs, span)
            row = present.get(pk) or Activity(period=period)
            if (row.idle, row.inputs) == (entry.idle, inputs):
                continue
            if row.pk is None and not _is_commissioned(unit, span.year):
                raise InputError(f"в {span.year} году это оборудование ещё не введено в работу")
            _check(unit, Entry(inputs, entry.idle), period, context)
        except InputError as error:
            problems += error.under(str(pk)).problems
            continue
        row.equipment, row.idle, row.inputs = unit, entry.idle, inputs
        changed.append(row)
    if problems:
        raise InputError(problems)
    for row in changed:
        if row.pk and (row.idle or row.inputs):
            writes.save(user, row)
        elif row.pk:
            writes.delete(user, row)
    writes.create_many(user, [row for row in changed if not row.pk])
    period.release({key_of(row.equipment) for row in changed})
    return len(changed)


@transaction.atomic
def follow_inventory(user: User, period: Period, units: Iterable[Equipment]) -> int:
    """Drops the outcomes that a reopened period holds for this equipment, and returns how many."""
    period = locked(user, period)
    period.require_open()
    if released := period.release({key_of(unit) for unit in units}):
        note_in_history(user, period, f"пересчитано по инвентаризации оборудование {short_list(released)}")
    return len(released)


def _check(unit: Equipment, entry: Entry, period: Period, context: Context) -> None:
    if entry.idle:
        asked = questions(unit.method, unit.inputs, period.span.kind, context.materials)
        if busy := [q for q in asked if q.spec.quarter == "sum" and q.number(entry.inputs.get(q.key, 0))]:
            cause = "оборудование отмечено как не работавшее: снимите отметку или сотрите значение"
            raise InputError(Problem(question.key, cause) for question in busy)
        return
    outcome, _ = unit_outcome(
        unit.source.number, equipment_record(unit), False, entry.inputs, period.span, context
    )
    if outcome.status == "refused":
        raise InputError(Problem(*problem) for problem in outcome.problems)


@transaction.atomic
def copy_period(user: User, period: Period, year: int, quarter: int, kind: str = "actual") -> Period:
    """A new open period with the same data. Between a year and a quarter, sums are scaled by four."""
    copy = create_period(user, period.site, year, quarter, kind, f"Скопирован из периода «{period}».")
    scale, rows = copy.span.share / period.span.share, []
    materials = materials_of(period.site.enterprise)
    for row in period.activities.select_related("equipment__source"):
        unit, inputs = row.equipment, {}
        unit.source.site = period.site
        for question in questions(unit.method, unit.inputs, copy.span.kind, materials):
            if question.key not in row.inputs:
                continue
            if scale == 1 or question.inherited:
                inputs[question.key] = row.inputs[question.key]
            elif question.spec.quarter == "sum":
                with suppress(ValueError):  # what cannot be read is left missing
                    inputs[question.key] = question.number(row.inputs[question.key]) * scale
        if unit.source.active and _is_commissioned(unit, year) and (inputs or row.idle):
            rows.append(Activity(period=copy, equipment=unit, idle=row.idle, inputs=inputs))
    writes.create_many(user, rows, note=f"копия периода «{period}»")
    return copy


@transaction.atomic
def close_period(user: User, period: Period) -> Period:
    """Locks the period and keeps its sheets. Raises InputError naming the equipment that has no result."""
    lock_site(period.site)
    period = locked(user, period)
    period.require_open()
    if period.not_begun:
        raise InputError(f"{period.span.name} ещё не начался: закрыть его нельзя")
    (record,) = period_records([period])
    record.held, left_out = period.held(), stopped_note(period)
    period.parts.all().delete()
    period.store(keep(inventory_of(period.site), record, substances_of(period.site.enterprise)))
    DerivedFigures.objects.filter(site=period.site, name=period.derived_name).delete()
    period.closed, period.closed_at, period.closed_by = True, timezone.now(), log.author_of(user)
    writes.save(user, period, note=f"период закрыт. {left_out}" if left_out else "период закрыт")
    freeze_closed_years(user, period.site)
    return period


@transaction.atomic
def reopen_period(user: User, period: Period, reason: str, recalculate: bool = False) -> Period:
    """No mass changes: what today's inventory would change is held until its data is edited.

    With `recalculate`, all is computed from today's inventory at once. The reason goes into the log.
    """
    lock_site(period.site)
    period = locked(user, period)
    if not period.closed:
        raise InputError("период и так открыт")
    if not reason.strip():
        raise InputError("укажите, зачем период открывается заново", "reason")
    release_fee(user, period)
    held = Kept(outcomes=[]) if recalculate else to_hold(period.kept_whole(), todays_outcomes(period))
    period.parts.all().delete()
    period.hold(held)
    period.closed, period.closed_at, period.closed_by, period.reopening = False, None, "", True
    writes.save(user, period, note=f"период открыт заново{' и пересчитан' * recalculate}: {reason.strip()}")
    period.reopening = False
    return period


def todays_outcomes(period: Period) -> list[Outcome]:
    """What today's inventory makes of the period's data, whatever the period keeps or holds."""
    return period_outcomes(inventory_of(period.site), period_records([period])[0])


def unit_sheet(period: Period, key: str) -> tuple[Outcome, UnitSheet | None] | None:
    """One equipment's outcome and sheet by `Outcome.key`; None if the period has no such equipment."""
    if period.closed:
        found = next((outcome for outcome in period.kept().outcomes if outcome.key == key), None)
        return (found, period.kept_sheet(key)) if found else None
    number = key.partition(".")[0]
    if not number.isdigit():
        return None
    inventory = inventory_of(period.site, with_equipment(period.site.sources.filter(number=number)))
    (record,) = period_records([period], Q(equipment__source__number=number))
    record.held = period.held()
    return next((pair for pair in period_sheets(inventory, record) if pair[0].key == key), None)


def locked(user: User, period: Period) -> Period:
    """As it is stored now. Closing waits for those who are entering data, and they for it."""
    require_write(user, period)
    found = Period.objects.select_for_update(of=["self"]).select_related("site__enterprise")
    if (fresh := found.filter(pk=period.pk).first()) is None:
        raise InputError("период удалён другим пользователем; его можно восстановить из истории")
    return fresh


def lines_of(period: Period, units: Iterable[Equipment]) -> list[Line]:
    """What is asked of each, and what is stored."""
    units = list(units)
    rows = _activities(period).defer("stamps")
    given = {
        row.equipment_id: row for row in (rows if len(units) > 500 else rows.filter(equipment__in=units))
    }
    lines, materials = [], materials_of(period.site.enterprise)
    substances, cleaned = substances_of(period.site.enterprise), defaultdict[int, dict[str, float]](dict)
    cleaning = Cleaning.objects.filter(equipment__source__site=period.site_id).order_by("code")
    for pk, code, percent in cleaning.values_list("equipment", "code", "actual_percent"):
        cleaned[pk][code] = percent
    for unit in units:
        asked = questions(unit.method, unit.inputs, period.span.kind, materials)
        asked = [explained(question, substances, cleaned[unit.pk]) for question in asked]
        row = given.get(unit.pk) or Activity()
        line = Line(unit.pk, unit.source.number, unit.number, unit.name, asked, row.inputs, row.idle)
        line.cleaning = _cleaning_text(cleaned[unit.pk], substances)
        lines.append(line)
    return lines


def _cleaning_text(percents: Mapping[str, float], substances: Mapping[str, Substance]) -> str:
    if not percents:
        return ""
    named = "; ".join(
        f"{code} {substance_name(substances, code)} — {exact(percent)} %"
        for code, percent in percents.items()
    )
    return f"Есть газоочистка ({named}). Выброс и концентрацию задавайте до очистки: её учтёт программа."


@transaction.atomic
def import_entries(user: User, period: Period, sheets: Sequence[Sheet], other_period: bool = False) -> int:
    """Lays the filled cells of a table over the stored data, all or nothing. Faults name their cells.

    A table that was downloaded for another period is refused, unless `other_period` confirms it.
    """
    period = locked(user, period)
    period.require_open()
    if not other_period and (mismatch := other_periods(sheets, period.span)):
        raise InputError(f"{mismatch}; если так и нужно, подтвердите это", "other_period")
    return import_rows(user, period, rows_of_site(entry_rows(sheets), period.site.name, period.site.code))


@transaction.atomic
def import_rows(user: User, period: Period, rows: Sequence[EntryRow]) -> int:
    """As `import_entries`, for the rows of a table that are already chosen."""
    period = locked(user, period)
    period.require_open()
    lines = {line.id: line for line in lines_of(period, equipment_of(period))}
    table, entries = read_entry_rows(rows, list(lines.values())), {}
    for pk, filled in table.items():
        line = lines[pk]
        before = {} if filled.idle else line.answers
        entry = Entry({**before, **filled.inputs}, line.idle if filled.idle is None else filled.idle)
        if not _repeats(entry, line, period.span):
            entries[pk] = entry
    try:
        return save_entries(user, period, entries)
    except InputError as error:
        problems = []
        for place, cause in error.problems:
            pk_text, _, key = place.partition(".")
            if not pk_text.isdigit():
                raise
            line, cells = lines[int(pk_text)], table[int(pk_text)].cells
            labels = [question.title for question in line.asked if question.key == key]
            what = ", ".join([f"источник {line.source}", f"«{line.name}»", *labels])
            problems.append(Problem(f"{cells[key]} ({what})" if key and key in cells else what, cause))
        raise InputError(problems) from None


def _repeats(entry: Entry, line: Line, span: Span) -> bool:
    """Whether a table only repeats what is stored. Saving such a row would drop what is no longer asked."""
    try:
        return (entry.idle, read_answers(line.asked, entry.inputs, span)) == (line.idle, line.answers)
    except InputError:
        return False


@transaction.atomic
def preview_entries(user: User, period: Period, sheets: Sequence[Sheet]) -> list[Line]:
    """The period's lines as `import_entries` would leave them. Nothing is saved."""
    import_entries(user, period, sheets, other_period=True)
    lines = lines_of(period, equipment_of(period))
    transaction.set_rollback(True)
    return lines
