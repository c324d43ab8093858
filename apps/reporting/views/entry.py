"""The table in which a period's data is typed, pasted or uploaded."""

from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse

from apps.common.errors import InputError, Problem
from apps.common.numbers import significant
from apps.common.text import capital, plural, short_list
from apps.documents.reading import Sheet
from apps.inventory.models import Equipment
from apps.inventory.models.equipment import context_of
from apps.inventory.snapshots import checksum, equipment_record
from apps.methods.core import Context
from apps.reporting import services
from apps.reporting.actuals import BLANK, unit_outcome
from apps.reporting.entry_table import (
    HELP,
    Line,
    assumed_fractions,
    entry_table,
    fractions_note,
    other_periods,
)
from apps.reporting.forms import TableForm
from apps.reporting.models import Period
from apps.reporting.open_periods import open_figures
from apps.reporting.questions import Question, stray_label
from apps.reporting.records import Outcome
from apps.reporting.reopening import emitted_by
from apps.reporting.stopped import stopped_note
from apps.reporting.tables.actuals import status_text
from apps.reporting.tables.changes import entry_changes_table
from apps.reporting.views.periods import sheet_url
from apps.reporting.views.uploads import packed, unpacked, whole_html
from apps.web.differences import text_of
from apps.web.forms import posted_data
from apps.web.gate import Request
from apps.web.pages import page

UNITS_A_PAGE = 60
Faults = dict[int, dict[str, list[str]]]  # by equipment id, then by key; "" for the equipment as a whole


def entry(request: Request, period: Period) -> HttpResponse:
    if "download" in request.GET:
        table = entry_table(services.lines_of(period, services.equipment_of(period)), period.span)
        return page(request, "", {}, {"entries": table})
    posted = posted_data(request)
    if period.closed and posted is None:
        return redirect(period)
    shown = Paginator(_chosen(request, period), UNITS_A_PAGE).get_page(request.GET.get("page"))
    # A refused form shows the very rows that were sent, whatever the filter would choose by now.
    ids = list(shown) if posted is None else _sent_ids(posted, period)
    chosen = services.equipment_of(period).filter(pk__in=ids)
    units = list(chosen.prefetch_related("cleaning", "group", "hood_source"))
    faults: Faults = defaultdict(lambda: defaultdict(list))
    if posted is not None:
        changed = _save(request, period, units, faults)
        if not faults:
            messages.success(request, _saved(changed))
            return redirect(period if "finish" in posted else request.get_full_path())
    span, setting, base = period.span, context_of(period.site, period.span.share), sheet_url(period)
    rows, held = [], {outcome.key: outcome for outcome in _held(period)}
    for unit, line in zip(units, services.lines_of(period, units), strict=True):
        outcome, _ = unit_outcome(line.source, equipment_record(unit), line.idle, line.inputs, span, setting)
        row = _row(line, outcome, posted, faults.get(line.id, {}))
        row |= {"count": unit.count, "sheet_url": base + outcome.key, "switched_off": not unit.source.active}
        row["ticked"] = posted is not None and f"refresh-{line.id}" in posted
        row["on_saving"] = _on_saving(line, unit, held.get(line.key), period, setting)
        if line.key in held:
            row |= {"outcome": held[line.key], "state": status_text(held[line.key])}
        rows.append(row)
    context = {
        "title": f"Исходные данные: {period}",
        "tab": "reporting",
        "period": period,
        "year": period.year,
        "rows": rows,
        "page": shown,
        "refused": bool(faults),
        "stopped": stopped_note(period),
        "general": faults.get(0, {}).get("", []),
    }
    return render(request, "reporting/entry.html", context)


def upload(request: Request, period: Period) -> HttpResponse:
    """Reads the table and shows what it would change. Only the second request saves it."""
    confirmed = "previewed" in request.POST
    form = (
        TableForm(request.POST, request.FILES) if request.method == "POST" and not confirmed else TableForm()
    )
    context = {
        "title": f"Загрузить таблицу: {period}",
        "tab": "reporting",
        "period": period,
        "year": period.year,
    }
    problems: list[Problem] = []
    try:
        if confirmed:
            return _confirm(request, period, unpacked(request.POST["previewed"]), context)
        if form.is_valid():
            sheets = form.sheets()
            with form.in_file():
                return _preview(request, period, sheets, context)
    except InputError as error:
        problems = error.problems
    context |= {"form": form, "help": HELP, "problems": problems[:200], "more": len(problems[200:])}
    return render(request, "reporting/upload.html", context)


def _preview(
    request: Request, period: Period, sheets: list[Sheet], context: dict[str, Any], *notes: str
) -> HttpResponse:
    seen, before = services.period_mark(period), services.lines_of(period, services.equipment_of(period))
    after = services.preview_entries(request.user, period, sheets)
    if assumed := assumed_fractions(sheets):
        notes += (fractions_note(assumed),)
    held, stored = {outcome.key for outcome in _held(period)}, {line.key: line for line in before}
    if keys := [line.key for line in after if line.key in held and line != stored[line.key]]:
        notes += (f"Оборудование {short_list(keys, 8)} пересчитается по сегодняшней инвентаризации.",)
    mismatch = other_periods(sheets, period.span)
    context = context | {
        "alarm": mismatch and f"{capital(mismatch)}. Проверьте, тот ли это файл.",
        "notes": notes,
        "changes": whole_html(entry_changes_table(before, after)),
        "previewed": packed(sheets),
        "seen": seen,
        "back_url": reverse("period-entry", args=[period.pk]),
    }
    return render(request, "reporting/preview.html", context)


@transaction.atomic
def _confirm(request: Request, period: Period, sheets: list[Sheet], context: dict[str, Any]) -> HttpResponse:
    period = services.locked(request.user, period)
    if request.POST.get("seen") != services.period_mark(period):
        note = "Данные периода только что изменил другой пользователь: проверьте изменения ещё раз."
        return _preview(request, period, sheets, context, note)
    messages.success(
        request, _saved(services.import_entries(request.user, period, sheets, other_period=True))
    )
    return redirect("period-entry", period.pk)


def _held(period: Period) -> list[Outcome]:
    held = period.held()
    return held.outcomes if held else []


def _saved(changed: int) -> str:
    units = plural(changed, "единице", "единицам", "единицам")
    return f"Сохранены данные по {units} оборудования." if changed else "Изменений нет."


def _chosen(request: Request, period: Period) -> list[int]:
    """The ids of the equipment that the filter leaves."""
    rows = services.equipment_of(period).values_list("pk", "source__number", "number", "name")
    query = request.GET.get("q", "").strip().casefold()
    found = {
        f"{source}.{number}": pk
        for pk, source, number, name in rows
        if query in f"{source} {name}".casefold()
    }
    if not request.GET.get("missing"):
        return list(found.values())
    (figures,) = open_figures(period.site, [period])
    return [found[outcome.key] for outcome in figures.unknown if outcome.key in found]


def _sent_ids(posted: QueryDict, period: Period) -> list[int]:
    known = services.equipment_of(period).values_list("pk", flat=True)
    return [pk for pk in known if f"seen-{pk}" in posted][: 10 * UNITS_A_PAGE]


def _mark(idle: bool, texts: dict[str, str]) -> str:
    return checksum(idle, {key: text.strip() for key, text in texts.items() if text.strip()})[:16]


def _stored_texts(line: Line) -> dict[str, str]:
    """As the form holds them: without the values that are no longer asked for."""
    numbers = {question.key: question for question in line.asked if question.spec.kind == "number"}
    return {key: numbers[key].shown(v) if key in numbers else str(v) for key, v in line.answers.items()}


def _typed(line: Line, posted: QueryDict) -> tuple[bool, dict[str, str]]:
    texts = {question.key: posted.get(f"{line.id}.{question.key}", "") for question in line.asked}
    return f"idle-{line.id}" in posted, texts


@transaction.atomic
def _save(request: Request, period: Period, units: list[Equipment], faults: Faults) -> int:
    """Saves only the rows that this user changed, so that two people can fill one period."""
    entries, refreshed = {}, {unit.pk: unit for unit in units if f"refresh-{unit.pk}" in request.POST}
    try:
        period = services.locked(request.user, period)
        for line in services.lines_of(period, units):
            idle, texts = _typed(line, request.POST)
            seen, stored = request.POST[f"seen-{line.id}"], _mark(line.idle, _stored_texts(line))
            if _mark(idle, texts) in (seen, stored):
                if line.id in refreshed:
                    entries[line.id] = services.Entry(line.answers, line.idle)
                continue
            entries[line.id] = services.Entry(texts, idle)
            if seen != stored:
                faults[line.id][""].append(_clash(line))
        if faults:
            return 0
        changed = services.save_entries(request.user, period, entries)
        return changed + services.follow_inventory(request.user, period, refreshed.values())
    except InputError as error:
        for place, cause in error.problems:
            pk, _, key = place.partition(".")
            faults[int(pk) if pk.isdigit() else 0][key].append(cause)
        return 0


def _on_saving(line: Line, unit: Equipment, held: Outcome | None, period: Period, context: Context) -> str:
    """Warns of what saving this row would change besides the values that its user types."""
    parts = []
    if held:
        record = equipment_record(unit)
        today, _ = unit_outcome(line.source, record, line.idle, line.answers, period.span, context)
        kept, fresh = (_masses_text(outcome) for outcome in (held, today))
        parts.append(
            f"Оставлен расчёт закрытого периода: {kept}. Если изменить эту строку, она пересчитается по "
            f"сегодняшней инвентаризации, которая при тех же данных даёт: {fresh}."
        )
    if strays := [
        f"{stray_label(key, unit.method)} — {text_of(value)}"
        for key, value in line.inputs.items()
        if key not in line.answers
    ]:
        parts.append(
            f"Этих величин больше нет в инвентаризации; правка строки их сотрёт: {'; '.join(strays)}."
        )
    return " ".join(parts)


def _masses_text(outcome: Outcome) -> str:
    masses = [f"{code} — {significant(mass, 7)} т" for (_, code), mass in sorted(emitted_by(outcome).items())]
    return ", ".join(masses) or status_text(outcome)


def _clash(line: Line) -> str:
    values = [f"{q.title} — {q.shown(line.inputs[q.key])}" for q in line.asked if q.key in line.inputs]
    theirs = "; ".join(["не работало"] * line.idle + values) or "данные стёрты"
    return (
        f"Эти данные только что изменил другой пользователь: {theirs}. Сохраните ещё раз, чтобы заменить их."
    )


def _row(
    line: Line, outcome: Outcome, posted: QueryDict | None, faults: dict[str, list[str]]
) -> dict[str, Any]:
    stored = _stored_texts(line)
    idle, texts, seen = line.idle, stored, _mark(line.idle, stored)
    if posted is not None:
        idle, texts = _typed(line, posted)
        seen = seen if _clash(line) in faults.get("", []) else posted.get(f"seen-{line.id}", seen)
    notes: dict[str, list[str]] = defaultdict(list)
    for key, cause in outcome.problems if texts == stored or posted is None else ():
        notes[key].append(cause)

    def control(index: int, question: Question) -> dict[str, Any]:
        return {
            "question": question,
            "id": f"entry-{line.id}-{index}",
            "name": f"{line.id}.{question.key}",
            "value": texts.get(question.key, ""),
            "inventory": question.shown(question.in_inventory),
            "errors": faults.get(question.key, []),
            "notes": [cause for cause in notes[question.key] if cause != BLANK],
        }

    controls = [control(index, question) for index, question in enumerate(line.asked)]
    conditions = [one for one in controls if one["question"].rarely_changed]
    return {
        "line": line,
        "outcome": outcome,
        "state": status_text(outcome),
        "idle": idle,
        "seen": seen,
        "amounts": [one for one in controls if not one["question"].rarely_changed],
        "conditions": conditions,
        "unfolded": any(one["value"] or one["errors"] or notes[one["question"].key] for one in conditions),
        "errors": [*faults.get("", []), *notes[""]],
    }
