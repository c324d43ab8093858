"""The pages of the declaration and of ПЭК, and the download of any filing."""

from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from apps.common.errors import InputError
from apps.documents.model import Table
from apps.filings.books import SiteBooks, books_of
from apps.filings.files import FILE_NAMES, FILINGS
from apps.filings.programme import programme_of_permit
from apps.filings.tables import declaration, pek_programme, pek_report
from apps.inventory.models import Site
from apps.reporting.stored import ledger_of
from apps.reporting.views.year import chosen_year
from apps.web.gate import Request
from apps.web.pages import download, page, report

# A filing's tables, and what else its template needs.
Shown = tuple[dict[str, Table], dict[str, Any]]


def declaration_page(request: Request, site: Site) -> HttpResponse:
    def shown(books: SiteBooks, year: int) -> Shown:
        tables = declaration.declaration_tables(books, year)
        return {"summary": tables["summary"], **tables}, {
            "edition": declaration.edition(year),
            "notes": declaration.declaration_warnings(books, year),
            "unclosed": [str(one.span) for one in books.ledger.actual(year).periods if not one.closed],
        }

    return _filing_page(request, site, "declaration", "Декларация о плате за {} год", shown)


def pek_report_page(request: Request, site: Site) -> HttpResponse:
    def shown(books: SiteBooks, year: int) -> Shown:
        pek_report.require_control(books, year)
        today = timezone.localdate()
        tables = pek_report.report_tables(books, year, today)
        del tables["head"]
        return tables, {
            "edition": pek_report.EDITION,
            "notes": pek_report.report_warnings(books, year, today),
        }

    return _filing_page(request, site, "pek-report", "Отчёт о ПЭК за {} год", shown)


def pek_programme_page(request: Request, site: Site) -> HttpResponse:
    def shown(books: SiteBooks, year: int) -> Shown:
        programme = programme_of_permit(books, year)
        tables = pek_programme.programme_tables(programme)
        return {name: tables[name] for name in ("schedule", "ambient", "substances", "sources")}, {
            "edition": pek_programme.EDITION,
            "notes": pek_programme.programme_warnings(programme),
            "permit_text": programme.permit,
        }

    return _filing_page(request, site, "pek-programme", "Программа ПЭК на {} год", shown)


def _filing_page(
    request: Request, site: Site, key: str, title: str, shown: Callable[[SiteBooks, int], Shown]
) -> HttpResponse:
    books = books_of(request.user, site)
    year = chosen_year(request, books.ledger.years)
    years = {*books.ledger.years, year}
    if key != "declaration":  # control goes on whether or not a quarter has been entered
        years |= {one.date.year for one in books.measurements} | {timezone.localdate().year}
        years |= {one.date.year for one in books.typed.ambient_samples}
    context = {
        "title": title.format(year),
        "tab": "reporting",
        "site": site,
        "year": year,
        "years": sorted(years),
    }
    template = f"filings/{key.replace('-', '_')}.html"
    try:
        tables, more = shown(books, year)
    except InputError as error:
        return page(request, template, {**context, "refusal": error.text})
    url = f"{reverse('site-filing', args=[site.pk])}?year={year}&file={key}"
    files = [(extension.upper(), f"{url}.{extension}") for extension in FILINGS[key].extensions]
    return page(request, template, {**context, **more, "files": files}, tables)


def filing_download(request: Request, site: Site) -> HttpResponse:
    name = request.GET.get("file", "report.xlsx")
    if name not in FILE_NAMES:
        raise Http404
    key, _, extension = name.partition(".")
    year = chosen_year(request, [] if "year" in request.GET else ledger_of(request.user, site).years)
    try:
        data = FILINGS[key].write(request.user, site, year, extension)
    except InputError as error:
        report(request, error)
        return redirect(f"{reverse('site-reporting', args=[site.pk])}?year={year}")
    return download(data, FILINGS[key].file_title(site, year), extension)
