"""The import and export page, and the pages of one import."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from apps.accounts import writes
from apps.common.errors import InputError, Problem
from apps.common.text import capital
from apps.documents.model import Cell, Column, Row, Table
from apps.exchange import exporting, forms, uploads
from apps.exchange.importing import Plan
from apps.exchange.models import Upload
from apps.exchange.tables.columns import FIELDS
from apps.inventory.models import Site
from apps.methods.core import all_methods
from apps.web.gate import Request
from apps.web.pages import download, page, report

FORM_METHODS = ["GET", "HEAD", "POST"]
_KINDS = {"source": "Источник", "equipment": "Оборудование", "workshop": "Цех"}
_CLASH = "эту загрузку только что изменил другой пользователь; проверьте её ещё раз"


@require_http_methods(FORM_METHODS)
def exchange(request: Request, site: Site) -> HttpResponse:
    form = forms.FileForm(request.POST, request.FILES) if request.method == "POST" else forms.FileForm()
    if form.is_valid():
        try:
            return redirect(uploads.keep(request.user, site, *form.table(), form.cleaned_data["origin"]))
        except InputError as error:
            form.add_error("file" if form.cleaned_data["file"] else "text", str(error))
    documents = defaultdict(list)
    for method in all_methods().values():
        documents[method.document].append(method)
    rows: list[Row] = [
        [
            f"{timezone.localtime(row.created_at):%d.%m.%Y %H:%M}",
            Cell(row.name, href=row.get_absolute_url()),
            row.outcome or "Ждёт подтверждения.",
        ]
        for row in site.uploads.defer("data", "choices")
    ]
    table = Table("Загруженные таблицы", [Column("Когда"), Column("Файл", 3), Column("Итог", 4)], rows)
    context: dict[str, Any] = {
        "title": "Импорт и экспорт",
        "tab": "exchange",
        "form": form,
        "documents": documents.items(),
    }
    context["integral_remarks"] = exporting.integral_remarks(site)
    return page(request, "exchange/exchange.html", context, {"uploads": table})


@require_safe
def method_template(request: Request, site: Site) -> HttpResponse:
    method = all_methods().get(request.GET.get("method", ""))
    if method is None:
        messages.error(request, "Выберите методику.")
        return redirect("site-exchange", site.pk)
    data = exporting.method_template(site, method.id, example="example" in request.GET)
    return download(data, f"{'Пример' if 'example' in request.GET else 'Шаблон'} - {method.title}", "xlsx")


@require_safe
def integral(request: Request, site: Site) -> HttpResponse:
    try:
        return download(exporting.integral_xml(site), f"{site.name} - источники", "xml")
    except InputError as error:
        report(request, error)
        return redirect("site-exchange", site.pk)


@require_http_methods(FORM_METHODS)
def upload_page(request: Request, upload: Upload) -> HttpResponse:
    context: dict[str, Any] = {"title": f"Импорт: {upload.name}", "tab": "exchange", "upload": upload}
    if upload.outcome:
        return page(request, "exchange/done.html", {**context, **_next_steps(upload.site)})
    try:
        plan = uploads.preview(request.user, upload)
    except InputError as error:
        report(request, error)
        return redirect("site-exchange", upload.site_id)
    if request.method == "POST":
        _submit(request, upload, plan)
        return redirect(upload)
    context |= {
        "plan": plan,
        "added": plan.counted("added"),
        "changed": plan.counted("changed"),
        "groups": forms.shown_questions(plan),
        "fields": {name: field.label for name, field in FIELDS.items()},
        "accepted": forms.ACCEPTED,
    }
    tables = {
        "faults": _problems("Ошибки в таблице", "Что не так", plan.findings.faults),
        "notes": _problems("Замечания к таблице", "Замечание", plan.findings.notes),
        "changes": _changes(plan),
    }
    return page(request, "exchange/preview.html", context, tables)


def _submit(request: Request, upload: Upload, plan: Plan) -> None:
    old = uploads.choices_of(upload)
    try:
        choices = forms.corrected(plan, old, request.POST)
        uploads.choose(request.user, upload, choices)
        if "confirm" in request.POST and choices != old:
            messages.warning(
                request, "Столбцы или ответы изменены. Проверьте, что получилось, и подтвердите."
            )
        elif "confirm" in request.POST:
            uploads.confirm(request.user, upload, str(request.POST["confirm"]))
    except InputError as error:
        report(request, error)
    except writes.Conflict:
        report(request, InputError(_CLASH))


@require_http_methods(FORM_METHODS)
def upload_file(request: Request, upload: Upload) -> HttpResponse:
    """Gives the file back, or takes a corrected one in its place."""
    if request.method != "POST":
        name = PurePath(upload.name)
        known = name.suffix.lower() in forms.ACCEPTED.split(",")
        return download(bytes(upload.data), name.stem, name.suffix.lower()[1:] if known else "txt")
    if upload.outcome:  # it is the source of values by now
        raise Http404
    form = forms.FileForm(request.POST, request.FILES)
    try:
        if not form.is_valid():
            raise InputError("выберите исправленный файл")
        uploads.replace(request.user, upload, *form.table())
    except InputError as error:
        report(request, error)
    except writes.Conflict:
        report(request, InputError(_CLASH))
    return redirect(upload)


@require_POST
def delete(request: Request, upload: Upload) -> HttpResponse:
    try:
        writes.delete(request.user, upload)
    except InputError as error:
        report(request, error)
    except writes.Conflict:
        report(request, InputError(_CLASH))
    return redirect("site-exchange", upload.site_id)


def _next_steps(site: Site) -> dict[str, Any]:
    unplaced = site.sources.filter(Q(height_m=None) | Q(x_m=None), active=True)
    return {"unplaced": unplaced.count(), "has_places": site.zones.exists() or site.points.exists()}


def _problems(caption: str, heading: str, problems: Sequence[Problem]) -> Table:
    rows = [[capital(problem.place), capital(problem.cause)] for problem in problems]
    return Table(caption, [Column("Где"), Column(heading, 3)], rows)


def _changes(plan: Plan) -> Table:
    columns = [
        Column("Источник"),
        Column("Действие"),
        Column("Запись"),
        Column("Наименование", 3),
        Column("Значения", 8),
    ]
    rows = [
        [
            line.source,
            "добавить" if line.action == "added" else "изменить",
            _KINDS[line.kind],
            line.name,
            "; ".join(line.details),
        ]
        for line in plan.lines
    ]
    return Table("Что изменит импорт", columns, rows)
