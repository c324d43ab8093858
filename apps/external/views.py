"""The round trip's pages: the site's list of tasks, one task with its results, and the panels."""

from pathlib import PureWindowsPath
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from apps.common.errors import InputError
from apps.documents.model import Cell, Column, Row, Table
from apps.documents.scans import MAX_BYTES
from apps.external import services, wording
from apps.external.annexes import add_annex, annex_bytes
from apps.external.archive import external_of
from apps.external.assignment import UNTESTED
from apps.external.comparing import current_checks
from apps.external.forms import PROGRAM_FIELDS, ExternalAnnexForm, ExternalResultForm
from apps.external.models import ExternalAnnex, ExternalResult, ExternalTask
from apps.external.showing import alert_level, comparison_page
from apps.inventory.models import Site
from apps.runs.labels import state_label
from apps.runs.services import is_stale, latest_run
from apps.web.gate import Request
from apps.web.pages import download, page, report
from apps.web.panels import panel
from apps.web.resources import confirm_delete

TAB = "volume"
FORM_METHODS = ["GET", "HEAD", "POST"]


@require_safe
def site_page(request: Request, site: Site) -> HttpResponse:
    run = latest_run(site)
    tasks = [(task, services.changes_since(task, run)) for task in site.external_tasks.all()]
    current = {task.state: task for task, changes in tasks if not changes}
    states = []
    if run:
        checks = current_checks(run, external_of(site))
        for state in run.summary.states:
            check = checks.get(state)
            said = {"outcome": wording.outcome(run, check), "level": alert_level(check)} if check else {}
            states.append(
                {"key": state, "label": state_label(run, state), "task": current.get(state), **said}
            )
    stale: list[Row] = [
        [
            Cell(str(task), href=task.get_absolute_url()),
            task.get_state_display(),
            f"{timezone.localtime(task.exported_at):%d.%m.%Y %H:%M}",
            ", ".join(changes),
        ]
        for task, changes in tasks
        if changes
    ]
    columns = [Column(head) for head in ("Задание", "Состояние", "Выгружено", "Что изменилось")]
    context = {
        "title": "Расчёт в УПРЗА",
        "tab": TAB,
        "site": site,
        "states": states,
        "can_export": run and not is_stale(run),
        "order": wording.ORDER,
        "untested": UNTESTED,
    }
    return page(
        request, "external/site.html", context, {"stale": Table("Устаревшие задания", columns, stale)}
    )


@require_POST
def export(request: Request, site: Site) -> HttpResponse:
    try:
        state = services.state_named(request.POST.get("state", "present"))
        return redirect(services.export_task(request.user, site, state))
    except InputError as error:
        report(request, error)
        return redirect("site-external", site.pk)


@require_safe
def task_page(request: Request, externaltask: ExternalTask) -> HttpResponse:
    task, run = externaltask, latest_run(externaltask.site)
    changes = services.changes_since(task, run)
    context: dict[str, Any] = {
        "title": f"{task}: {task.get_state_display()}",
        "tab": TAB,
        "task": task,
        "changes": changes,
        "needs_run": run is None or is_stale(run),
        "untested": UNTESTED,
    }
    tables: dict[str, Table] = {}
    if run and not changes and task.results.exists():
        compared, tables = comparison_page(run, services.check_of(task, run), request.GET)
        context |= compared
    return page(request, "external/task.html", context, tables)


@require_safe
def task_file(request: Request, externaltask: ExternalTask) -> HttpResponse:
    extension = request.GET.get("format", "xlsx")
    try:
        return download(
            services.task_file(externaltask, extension), services.file_title(externaltask), extension
        )
    except InputError as error:
        report(request, error)
        return redirect(externaltask)


@require_http_methods(FORM_METHODS)
def add_results(request: Request, externaltask: ExternalTask) -> HttpResponse:
    if request.method == "POST":
        form = ExternalResultForm(request.POST, request.FILES)
    else:
        earlier = ExternalResult.objects.filter(externaltask__site=externaltask.site)
        form = ExternalResultForm(initial=earlier.values("program", "program_version", "approval").last())
    if form.is_valid():
        typed = form.cleaned_data
        origin = PureWindowsPath(typed["file"].name).name if typed["file"] else services.PASTED
        fields = {name: typed[name] for name in (*PROGRAM_FIELDS, "code", "averaging")}
        try:
            row, notes = services.load_results(request.user, externaltask, form.sheets(), origin, **fields)
        except InputError as error:
            form.show(error)
        else:
            messages.success(request, f"Загружено значений: {len(row.readings)}.")
            for note in notes:
                messages.warning(request, note)
            return redirect(externaltask)
    return _form_page(request, externaltask, form, f"Результаты по заданию {externaltask.code}")


@require_http_methods(FORM_METHODS)
def attach(request: Request, externaltask: ExternalTask) -> HttpResponse:
    form = ExternalAnnexForm(request.POST, request.FILES) if request.method == "POST" else ExternalAnnexForm()
    if form.is_valid():
        typed = form.cleaned_data
        try:
            data = typed["file"].read(MAX_BYTES + 1)
            row = add_annex(request.user, externaltask, typed["kind"], typed["title"], data)
        except InputError as error:
            form.show(error)
        else:
            messages.success(request, f"Приложено: {row}")
            return redirect(externaltask)
    return _form_page(request, externaltask, form, f"Распечатка или карта по заданию {externaltask.code}")


def _form_page(request: Request, task: ExternalTask, form: Any, title: str) -> HttpResponse:
    context = {"title": title, "tab": TAB, "form": form, "back_url": task.get_absolute_url()}
    return render(request, "web/edit.html", context)


@require_safe
def annex_file(request: Request, externalannex: ExternalAnnex) -> HttpResponse:
    try:
        data = annex_bytes(externalannex)
    except InputError:
        raise Http404 from None
    return download(data, externalannex.title, externalannex.file_name.rpartition(".")[2])


def delete_task(request: Request, externaltask: ExternalTask) -> HttpResponse:
    return confirm_delete(request, externaltask, reverse("site-external", args=[externaltask.site_id]), TAB)


@panel("site", 25)
def site_panel(request: Request, site: Site) -> str:
    run = latest_run(site)
    if run is None:
        return ""
    record = external_of(site)
    checks = current_checks(run, record).values()
    context = {
        "site": site,
        "outcomes": [(alert_level(check), wording.outcome(run, check)) for check in checks],
        "has_results": bool(record and record.answered),
    }
    return render_to_string("external/panel.html", context, request)
