"""The calendar and its rules as tables."""

from collections.abc import Sequence
from urllib.parse import urlencode

from django.urls import reverse

from apps.accounts.models import Enterprise
from apps.agenda.entries import CalendarEntry, EntryState
from apps.agenda.models import CATEGORY_FIELDS, rules_with
from apps.agenda.rules import DeadlineRule
from apps.documents.model import Cell, Column, Row, Table

CAPTIONS: dict[EntryState, str] = {
    "overdue": "Просрочено",
    "near": "Скоро",
    "later": "Позже",
    "done": "Выполнено",
}


def entry_tables(entries: Sequence[CalendarEntry], with_sites: bool) -> dict[str, Table]:
    """One table for each state that has entries."""
    columns = [
        Column("Срок"),
        *([Column("Объект", 3)] if with_sites else []),
        Column("Что", 4),
        Column("Состояние", 2),
        Column("Основание срока", 4),
        Column("Отметка"),
    ]
    tables: dict[str, Table] = {}
    for state, caption in CAPTIONS.items():
        if rows := [_entry_row(entry, with_sites) for entry in entries if entry.state == state]:
            tables[state] = Table(caption, columns, rows)
    return tables


def _entry_row(entry: CalendarEntry, with_sites: bool) -> Row:
    site, action = entry.dates.site, "изменить" if entry.mark else "отметить"
    return [
        f"{entry.due:%d.%m.%Y}",
        *([Cell(site.name, href=reverse("site-calendar", args=[site.pk]))] if with_sites else []),
        Cell(entry.title, href=entry.url),
        f"{entry.state_text}; {entry.mark.note}" if entry.mark and entry.mark.note else entry.state_text,
        entry.rule.marked_basis,
        Cell(action, href=entry.mark_url) if entry.mark_url else "",
    ]


def rules_table(enterprise: Enterprise) -> Table:
    own = {row.key: row for row in enterprise.deadlines.all()}
    rows: list[Row] = []
    for key, rule in rules_with(own.values()).items():
        url = own[key].get_absolute_url() if key in own else _replacing_url(enterprise, rule)
        categories = ", ".join(rule.categories) or "отключён"
        rows.append([Cell(rule.name, href=url), rule.when, rule.notice_days, categories, rule.marked_basis])
    columns = [
        Column("Что", 3),
        Column("Когда", 3),
        Column("Напоминать за, дней", format="integer"),
        Column("Категории объектов"),
        Column("Основание", 4),
    ]
    return Table("Сроки", columns, rows)


def _replacing_url(enterprise: Enterprise, rule: DeadlineRule) -> str:
    """The form of a new deadline, filled with what the built-in one has now."""
    values = {
        "replaces": rule.key,
        "month": rule.month or "",
        "day": rule.day or "",
        "notice_days": rule.notice_days,
        "basis": rule.basis,
        **{name: "on" if category in rule.categories else "" for category, name in CATEGORY_FIELDS.items()},
    }
    return f"{reverse('deadline-add', args=[enterprise.pk])}?{urlencode(values)}"
