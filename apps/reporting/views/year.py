"""The pages of one reporting year: the overview, form 2-ТП and the fee."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.safestring import mark_safe

from apps.accounts.fields import YEAR
from apps.accounts.gate import visible
from apps.accounts.models.owned import STAFF
from apps.common.errors import InputError
from apps.documents.pdf import write_pdf
from apps.inventory.models import Site
from apps.reporting.fee import as_charged, frozen_basis, year_fee
from apps.reporting.form_2tp import unreported_measures
from apps.reporting.forms import RecalculationForm
from apps.reporting.frozen_fees import change_text, recalculate_fee
from apps.reporting.ledger import Ledger
from apps.reporting.models import Period
from apps.reporting.records import Span
from apps.reporting.stopped import stopped_note
from apps.reporting.stored import ledger_of
from apps.reporting.tables import actuals, fee, form_2tp, report
from apps.reporting.tables.changes import basis_changes, fee_changes_table
from apps.reporting.views.uploads import whole_html
from apps.reporting.views.year_figures import period_state as period_state  # release 1.0.0 offered it here
from apps.reporting.views.year_figures import year_figures
from apps.reporting.years import usual_year
from apps.web.differences import text_of
from apps.web.forms import posted_data
from apps.web.gate import Request, for_regulators
from apps.web.pages import download, page


def chosen_year(request: Request, years: list[int]) -> int:
    typed = request.GET.get("year", "")
    if typed.isascii() and typed.isdigit() and len(typed) == 4 and YEAR.least <= int(typed) <= YEAR.most:
        return int(typed)
    return usual_year(years)


def _opened(request: Request, site: Site) -> tuple[Ledger, int, dict[str, Any]]:
    ledger = ledger_of(request.user, site)
    year, context = _year_among(request, site, [period.span for period in ledger.periods])
    return ledger, year, context


def _year_among(request: Request, site: Site, spans: list[Span]) -> tuple[int, dict[str, Any]]:
    years = sorted({span.year for span in spans})
    year = chosen_year(request, sorted({span.year for span in spans if span.kind == "actual"}) or years)
    return year, {"tab": "reporting", "site": site, "year": year, "years": sorted({*years, year})}


@for_regulators
def overview(request: Request, site: Site) -> HttpResponse:
    periods = list(visible(request.user, Period).filter(site=site))
    year, context = _year_among(request, site, [period.span for period in periods])
    figures = year_figures(request.user, site, year)
    states = {state.span: state for state in figures.periods}
    rows = [row for row in periods if row.span in states]
    taken = {row.quarter for row in rows if row.kind == "actual"}
    context |= {
        "title": f"Выбросы за {year} год" if request.role in STAFF else f"Закрытые периоды {year} года",
        "periods": [(row, states[row.span].text, states[row.span].incomplete) for row in rows],
        "next_quarter": None if 0 in taken else min({1, 2, 3, 4} - taken, default=None),
        "permits": figures.permits,
        "notes": figures.notes,
        "stopped": [stopped_note(row) for row in rows],
        "chart": mark_safe(figures.chart),
        "plan_over": figures.plan_over,
    }
    return page(request, "reporting/overview.html", context, figures.tables)


@for_regulators
def by_source(request: Request, site: Site) -> HttpResponse:
    ledger, year, context = _opened(request, site)
    table = actuals.sources_table(ledger, year)
    table = table if ledger.actual(year).periods else replace(table, rows=[])
    return page(request, "reporting/table.html", {**context, "title": table.caption}, {"rows": table})


def form(request: Request, site: Site) -> HttpResponse:
    ledger, year, context = _opened(request, site)
    context["title"] = f"Форма 2-ТП (воздух) за {year} год"
    try:
        if "file" in request.GET:
            return _file(ledger, year, request.GET["file"])
        sections = form_2tp.form_tables(ledger, year)
    except InputError as error:
        return page(request, "reporting/form_2tp.html", {**context, "refusal": error.text})
    add_url = reverse("measurereport-add", args=[site.pk])
    context |= {
        "gaps": ledger.actual(year).gaps,
        "unclosed": [str(one.span) for one in ledger.actual(year).periods if not one.closed],
        "edition": form_2tp.EDITION,
        "unreported": [
            (one, f"{add_url}?{urlencode({name: text_of(value) for name, value in one if value})}")
            for one in unreported_measures(ledger, year)
        ],
    }
    tables = {**sections, "rows": form_2tp.rows_table(ledger, year)}
    return page(request, "reporting/form_2tp.html", context, tables)


def _file(ledger: Ledger, year: int, name: str) -> HttpResponse:
    title = f"2-ТП (воздух) {year} {ledger.site.name}"
    if name == "form.xlsx":
        return download(report.form_workbook(ledger, year), title, "xlsx")
    if name == "form.pdf":
        return download(write_pdf(form_2tp.form_document(ledger, year)), title, "pdf")
    if name == "report.xlsx":
        return download(report.year_workbook(ledger, year), f"Отчёт {year} {ledger.site.name}", "xlsx")
    raise Http404


def fee_page(request: Request, site: Site) -> HttpResponse:
    ledger, year, context = _opened(request, site)
    charged = year_fee(ledger, year)
    summary, lacking = fee.summary_table(ledger, year), ledger.actual(year).lacking
    tables = {
        "summary": summary
        if "download" in request.GET
        else replace(summary, note=actuals.PARTIAL if lacking else ""),
        "quarters": fee.quarters_table(ledger, year),
        "charges": fee.charges_table(ledger, year),
        "forecast": fee.forecast_table(ledger, year),
    }
    context |= {
        "title": f"Плата за выбросы за {year} год",
        "warnings": fee.fee_warnings(ledger, year) if charged.charges or lacking else [],
        "rules": fee.fee_rules(as_charged(ledger, year)),
        "own_rates": fee.own_rates_note(ledger, year),
        "closed": ledger.actual(year).closed,
        "frozen": frozen_basis(ledger, year),
        "outdated": bool(fee.outdated_note(ledger, year)),
        "stopped": [stopped_note(row) for row in site.periods.filter(year=year, kind="actual")],
        "has_permit": bool(ledger.permits),
    }
    if codes := fee.proposable(charged):
        query = urlencode({"code": codes, "from_site": site.pk, "year": year}, doseq=True)
        context["proposals_url"] = f"{reverse('fee-rate-proposals', args=[site.enterprise_id])}?{query}"
    return page(request, "reporting/fee.html", context, tables)


def recalculation(request: Request, site: Site) -> HttpResponse:
    """Shows how today's data would change a closed year's fee, and recalculates it on request."""
    ledger, year, context = _opened(request, site)
    form, back_url = (
        RecalculationForm(posted_data(request)),
        f"{reverse('site-fee', args=[site.pk])}?year={year}",
    )
    if not ledger.actual(year).closed:
        messages.info(request, f"{year} год не закрыт, и его плата и так считается по сегодняшним данным.")
        return redirect(back_url)
    if form.is_valid():
        try:
            before, after = recalculate_fee(request.user, site, year, form.cleaned_data["reason"])
            messages.success(request, f"Плата пересчитана: {change_text(before, after)}")
            return redirect(back_url)
        except InputError as error:
            form.show(error)
    context |= {
        "title": f"Пересчитать плату за {year} год",
        "intro": "Плата будет зафиксирована заново по сегодняшним категории, разрешениям, ставкам и "
        "коэффициентам. Массы выбросов не изменятся. Прежняя сумма и разница останутся в истории.",
        "reasons": basis_changes(ledger, year),
        "changes": whole_html(fee_changes_table(ledger, year)),
        "form": form,
        "button": "Пересчитать",
        "back_url": back_url,
    }
    return render(request, "reporting/ask.html", context)
