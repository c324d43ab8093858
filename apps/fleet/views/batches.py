"""Ordering a job for the ticked sites, and the list of what it did."""

from typing import NamedTuple

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.models import Enterprise
from apps.common.errors import InputError
from apps.fleet import forms, orders
from apps.fleet.batches import KINDS, BatchReport
from apps.fleet.bundle import report_table
from apps.fleet.views.selection import ticked_sites
from apps.fleet.views.table import chosen_span
from apps.jobs.models import Job, Status
from apps.reporting.summaries import reported_years
from apps.web.forms import PlainForm, posted_data
from apps.web.gate import Request
from apps.web.pages import page, report


class OrderPage(NamedTuple):
    form: type[PlainForm]
    button: str
    intro: str


PAGES = {
    "run": OrderPage(PlainForm, "Рассчитать", "Объект, данные которого не менялись, заново не считается."),
    "print": OrderPage(
        forms.PrintingManyForm,
        "Напечатать",
        "Устаревшие расчёты обновятся. Документы соберутся в один ZIP и останутся у объектов черновиками.",
    ),
    "open": OrderPage(forms.QuarterForm, "Открыть", "У объектов появится пустой фактический период."),
    "close": OrderPage(
        forms.QuarterForm,
        "Закрыть",
        "Расчёты закрытого периода сохраняются и видны инспектору. Период с неполными данными не закроется.",
    ),
    "reopen": OrderPage(
        forms.QuarterReopeningForm,
        "Открыть заново",
        "Выбросы не изменятся, пока вы не исправите данные. Инспектор не увидит период, пока вы не закроете "
        "его снова, а плата за закрытый год перестанет быть зафиксированной.",
    ),
    "filings": OrderPage(
        forms.FilingManyForm, "Подготовить", "Отчёты соберутся в один ZIP, в папках по филиалам."
    ),
}


def order(request: Request, enterprise: Enterprise, action: str) -> HttpResponse:
    if not (sites := ticked_sites(request, enterprise)):
        report(request, InputError("отметьте в таблице хотя бы один объект"))
        return redirect(enterprise)
    shown, span = PAGES[action], chosen_span(request, reported_years(request.user, enterprise))
    form = shown.form(posted_data(request), initial={"year": span.year, "quarter": span.quarter})
    if form.is_valid():
        try:
            return redirect(orders.start_batch(request.user, enterprise, action, sites, **form.cleaned_data))
        except InputError as error:
            form.show(error)
    context = {"title": KINDS[f"sites-{action}"], "tab": "sites", "sites": sites}
    return render(request, "fleet/order.html", {**context, **shown._asdict(), "form": form})


@require_safe
def outcomes(request: Request, job: Job) -> HttpResponse:
    """Also of a job that was cancelled or failed part of the way."""
    if job.kind not in KINDS:
        raise Http404
    result = BatchReport.model_validate(job.result)
    if job.is_active or not result.sites:
        return redirect(job)
    present = {site.pk for site in orders.selected(request.user, job.enterprise, _site_ids(result))}
    done = [one.site for one in result.sites if one.status == "done" and one.site in present]
    context = {
        "title": result.about,
        "tab": "sites",
        "job": job,
        "result": result,
        "done": len(result.sites) - len(result.failed),
        "is_cut_short": job.status != Status.DONE,
        "is_file_dropped": not job.file and any(one.files for one in result.sites),
        "may_repeat": job.kind.removeprefix("sites-") in orders.ACTIONS,
        "chosen": [str(pk) for pk in done],
        "period": {name: str(job.params[name]) for name in ("year", "quarter") if name in job.params},
    }
    links = {pk: reverse("site", args=[pk]) for pk in present}
    return page(request, "fleet/outcomes.html", context, {"sites": report_table(result, links)})


@require_POST
def repeat(request: Request, job: Job) -> HttpResponse:
    if job.kind not in KINDS:
        raise Http404
    try:
        return redirect(orders.repeat_failed(request.user, job))
    except InputError as error:
        report(request, error)
        return redirect("job-sites", job.pk)


def _site_ids(result: BatchReport) -> list[int]:
    return [one.site for one in result.sites if one.site]
