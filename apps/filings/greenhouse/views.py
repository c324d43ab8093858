"""The page of a year's greenhouse gases, and the sheet of one piece of equipment."""

from dataclasses import replace

from django.http import Http404, HttpResponse
from django.urls import reverse

from apps.documents.model import Group, Row, Table
from apps.documents.pdf import write_pdf
from apps.documents.xlsx import tables_xlsx
from apps.filings.greenhouse import tables
from apps.filings.greenhouse.report import GasReport, actual_years, site_potential, site_report
from apps.filings.greenhouse.sheets import calculate_gases, gas_sheet
from apps.filings.greenhouse.year import equipment_gases
from apps.inventory.models import Site
from apps.inventory.sheets import sheet_html, sheet_table
from apps.methods.core.records import SheetRecord
from apps.reporting.models import Period
from apps.reporting.services import unit_sheet
from apps.reporting.views.periods import sheet_url
from apps.reporting.views.year import chosen_year
from apps.web.gate import Request
from apps.web.pages import download, page


def year_page(request: Request, site: Site) -> HttpResponse:
    years = actual_years(site)
    year = chosen_year(request, years)
    report = site_report(site, year)
    context = {"title": report.title, "tab": "reporting", "year": year, "years": sorted({*years, year})}
    if not report.gases.quarters:
        return page(request, "filings/greenhouse/year.html", context)
    if "file" in request.GET:
        return report_file(report, request.GET["file"].removeprefix("greenhouse."))
    periods = site.periods.filter(year=year, kind="actual")
    urls = {period.quarter: reverse("period-greenhouse", args=[period.pk]) for period in periods}
    shown = tables.gas_tables(report, lambda unit: f"{urls.get(unit.quarter, '')}?unit={unit.key}")
    context |= {"report": report, "edition": tables.EDITION}
    return page(request, "filings/greenhouse/year.html", context, shown)


def report_file(report: GasReport, extension: str) -> HttpResponse:
    if extension == "xlsx":
        data = tables_xlsx(tables.workbook_tables(report), title=report.title, author=report.enterprise.name)
    elif extension == "pdf":
        data = write_pdf(tables.gas_document(report))
    else:
        raise Http404
    return download(data, f"Парниковые газы {report.gases.year} {report.site.name}", extension)


def sheet_page(request: Request, period: Period) -> HttpResponse:
    found = unit_sheet(period, request.GET.get("unit", ""))
    if found is None:
        raise Http404
    outcome, kept = found
    context = {
        "title": f"Парниковые газы: источник {outcome.source}, {outcome.name}",
        "tab": "reporting",
        "period": period,
        "year": period.year,
        "emissions_url": sheet_url(period, outcome.key),
    }
    unit = equipment_gases(period.quarter, outcome, kept)
    if kept is None or not unit.amounts:
        return page(request, "filings/greenhouse/sheet.html", {**context, "cause": unit.cause})
    calculation = calculate_gases(kept.sheet, outcome.burns_fuel)
    potential = site_potential(period.site, period.year)
    record = gas_sheet(calculation, potential)
    context |= {"record": record, "sheet": sheet_html(record, {}, kept.stamps), "cause": unit.cause}
    shown = {
        "result": tables.result_table(unit.amounts, potential),
        "sheet": _whole_sheet(record, f"парниковые газы, {outcome.name}, {period}"),
    }
    return page(request, "filings/greenhouse/sheet.html", context, shown)


def _whole_sheet(record: SheetRecord, name: str) -> Table:
    """The usual table of a sheet, whose result, having no pollutants, is filled with the last step."""
    table, last = sheet_table(record, {}, name), record.steps[-1]
    result: list[Row] = [Group("Результат"), [last.title, last.symbol, "", "", last.value, last.unit]]
    return replace(table, rows=[*result, *table.rows[1:]])
