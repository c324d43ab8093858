"""The table in which a period's data is typed, pasted or uploaded."""

from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render

from apps.common.errors import InputError, Problem, located
from apps.common.text import plural, short_list
from apps.documents.reading import Sheet, limits, read_pasted, read_sheets
from apps.inventory.models import Equipment
from apps.inventory.models.equipment import context_of
from apps.inventory.snapshots import checksum, equipment_record
from apps.reporting import services
from apps.reporting.actuals import BLANK, unit_outcome
from apps.reporting.entry_table import HELP, Line, assumed_fractions, entry_table
from apps.reporting.forms import TableForm
from apps.reporting.models import Period
from apps.reporting.open_periods import open_figures
from apps.reporting.questions import Question
from apps.reporting.records import Outcome
from apps.reporting.tables.actuals import status_text
from apps.reporting.views.periods import sheet_url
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
    rows = []
    for unit, line in zip(units, services.lines_of(period, units), strict=True):
        outcome, _ = unit_outcome(line.source, equipment_record(unit), line.idle, line.inputs, span, setting)
        row = _row(line, outcome, posted, faults.get(line.id, {}))
        rows.append({**row, "count": unit.count, "sheet_url": base + outcome.key})
    context = {
        "title": f"Исходные данные: {period}",
        "tab": "reporting",
        "period": period,
        "year": period.year,
        "rows": rows,
        "page": shown,
        "refused": bool(faults),
        "general": faults.get(0, {}).get("", []),
    }
    return render(request, "reporting/entry.html", context)


def upload(request: Request, period: Period) -> HttpResponse:
    form = TableForm(request.POST, request.FILES) if request.method == "POST" else TableForm()
    problems: list[Problem] = []
    if form.is_valid():
        try:
            changed = _import(request, period, form.cleaned_data)
            messages.success(request, _saved(changed))
            return redirect("period-entry", period.pk)
        except InputError as error:
            problems = error.problems
    context = {
        "title": f"Загрузить таблицу: {period}",
        "tab": "reporting",
        "period": period,
        "year": period.year,
        "form": form,
        "help": HELP,
        "problems": problems[:200],
        "more": len(problems[200:]),
    }
    return render(request, "reporting/upload.html", context)


def _import(request: Request, period: Period, given: dict[str, Any]) -> int:
    if not (file := given["file"]):
        return _import_sheets(request, period, read_pasted(given["text"]))
    with located(file.name):
        limits.check_size(file.size)
        return _import_sheets(request, period, read_sheets(file.read(), ""))


def _import_sheets(request: Request, period: Period, sheets: list[Sheet]) -> int:
    changed = services.import_entries(request.user, period, sheets)
    if assumed := assumed_fractions(sheets):
        text = f"Прочитано как дробные числа: {short_list(assumed, 8)}. Если это тысячи, исправьте значения."
        messages.warning(request, text)
    return changed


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
    """As the form holds them. A value that is no longer asked for is here too, so that a save drops it."""
    numbers = {question.key: question for question in line.asked if question.spec.kind == "number"}
    return {key: numbers[key].shown(v) if key in numbers else str(v) for key, v in line.inputs.items()}


def _typed(line: Line, posted: QueryDict) -> tuple[bool, dict[str, str]]:
    texts = {question.key: posted.get(f"{line.id}.{question.key}", "") for question in line.asked}
    return f"idle-{line.id}" in posted, texts


@transaction.atomic
def _save(request: Request, period: Period, units: list[Equipment], faults: Faults) -> int:
    """Saves only the rows that this user changed, so that two people can fill one period."""
    entries = {}
    try:
        period = services.locked(request.user, period)
        for line in services.lines_of(period, units):
            idle, texts = _typed(line, request.POST)
            seen, stored = request.POST[f"seen-{line.id}"], _mark(line.idle, _stored_texts(line))
            if _mark(idle, texts) in (seen, stored):
                continue
            entries[line.id] = services.Entry(texts, idle)
            if seen != stored:
                faults[line.id][""].append(_clash(line))
        return 0 if faults else services.save_entries(request.user, period, entries)
    except InputError as error:
        for place, cause in error.problems:
            pk, _, key = place.partition(".")
            faults[int(pk) if pk.isdigit() else 0][key].append(cause)
        return 0


def _clash(line: Line) -> str:
    values = [f"{q.label} — {q.shown(line.inputs[q.key])}" for q in line.asked if q.key in line.inputs]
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
    keys = {question.key for question in line.asked}
    strays = [
        f"«{key}»: {cause}" for key, causes in notes.items() if key and key not in keys for cause in causes
    ]
    return {
        "line": line,
        "outcome": outcome,
        "state": status_text(outcome),
        "idle": idle,
        "seen": seen,
        "amounts": [one for one in controls if not one["question"].rarely_changed],
        "conditions": conditions,
        "unfolded": any(one["value"] or one["errors"] or notes[one["question"].key] for one in conditions),
        "errors": [*faults.get("", []), *notes[""], *strays],
    }
