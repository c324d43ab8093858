"""Each filing as a file, for a site and a year. None needs a request, so a job can call them too.

Each raises InputError if the year has nothing to file, or if the filing has no such format.
"""

from collections.abc import Callable
from typing import NamedTuple

from django.utils import timezone

from apps.accounts.models import User
from apps.common.errors import InputError
from apps.documents.docx import write_docx
from apps.documents.model import Table
from apps.documents.pdf import write_pdf
from apps.documents.xlsx import tables_xlsx
from apps.filings.books import SiteBooks, books_of
from apps.filings.greenhouse import tables as greenhouse
from apps.filings.greenhouse.report import site_report
from apps.filings.programme import programme_of_permit
from apps.filings.tables import declaration, pek_programme, pek_report
from apps.inventory.models import Site
from apps.reporting.stored import ledger_of
from apps.reporting.tables.form_2tp import form_document
from apps.reporting.tables.report import form_workbook, year_workbook


def declaration_file(user: User, site: Site, year: int, extension: str = "xlsx") -> bytes:
    _check_format("declaration", extension)
    books = books_of(user, site)
    if extension == "pdf":
        return write_pdf(declaration.declaration_document(books, year))
    return _workbook(books, declaration.declaration_sheet(books, year), declaration.declaration_title(year))


def pek_report_file(user: User, site: Site, year: int, extension: str = "xlsx") -> bytes:
    _check_format("pek-report", extension)
    books, today = books_of(user, site), timezone.localdate()
    pek_report.require_control(books, year)
    if extension == "pdf":
        return write_pdf(pek_report.report_document(books, year, today))
    return _workbook(books, pek_report.report_sheet(books, year, today), pek_report.report_title(year))


def pek_programme_file(user: User, site: Site, year: int, extension: str = "xlsx") -> bytes:
    """By the permit in force in that year."""
    _check_format("pek-programme", extension)
    books = books_of(user, site)
    programme = programme_of_permit(books, year)
    if extension == "xlsx":
        return _workbook(books, pek_programme.programme_sheets(programme), pek_programme.TITLE)
    document = pek_programme.programme_document(programme)
    return write_pdf(document) if extension == "pdf" else write_docx(document)


def form_2tp_file(user: User, site: Site, year: int, extension: str = "xlsx") -> bytes:
    _check_format("2tp", extension)
    ledger = ledger_of(user, site)
    return write_pdf(form_document(ledger, year)) if extension == "pdf" else form_workbook(ledger, year)


def greenhouse_file(user: User, site: Site, year: int, extension: str = "xlsx") -> bytes:
    _check_format("greenhouse", extension)
    report = site_report(site, year)
    if not report.gases.quarters:
        raise InputError(f"за {year} год нет фактических данных: внесите хотя бы один квартал")
    if extension == "pdf":
        return write_pdf(greenhouse.gas_document(report))
    return tables_xlsx(greenhouse.workbook_tables(report), title=report.title, author=report.enterprise.name)


def year_report_file(user: User, site: Site, year: int, extension: str = "xlsx") -> bytes:
    _check_format("report", extension)
    return whole_year_workbook(books_of(user, site), year, greenhouse.site_tables(site, year))


def whole_year_workbook(books: SiteBooks, year: int, gases: list[Table]) -> bytes:
    """The year's report with the sheets «Декларация», «ПЭК» and «Парниковые газы»."""
    sheets = [
        *declaration.declaration_sheet(books, year),
        *pek_report.report_sheet(books, year, timezone.localdate()),
        *gases,
    ]
    return year_workbook(books.ledger, year, sheets)


class Filing(NamedTuple):
    title: str  # begins the file's name
    write: Callable[[User, Site, int, str], bytes]
    extensions: tuple[str, ...] = ("xlsx", "pdf")

    def file_title(self, site: Site, year: int) -> str:
        return f"{self.title} {year} {site.name}"


FILINGS = {
    "declaration": Filing("Декларация о плате", declaration_file),
    "pek-report": Filing("Отчёт о ПЭК", pek_report_file),
    "pek-programme": Filing("Программа ПЭК", pek_programme_file, ("xlsx", "pdf", "docx")),
    "2tp": Filing("2-ТП (воздух)", form_2tp_file),
    "greenhouse": Filing("Парниковые газы", greenhouse_file),
    "report": Filing("Отчёт", year_report_file, ("xlsx",)),
}
FILE_NAMES = [f"{key}.{extension}" for key, filing in FILINGS.items() for extension in filing.extensions]


def _check_format(key: str, extension: str) -> None:
    if extension not in (filing := FILINGS[key]).extensions:
        raise InputError(f"«{filing.title}» записывается только в форматах {', '.join(filing.extensions)}")


def _workbook(books: SiteBooks, tables: list[Table], title: str) -> bytes:
    return tables_xlsx(tables, title=title, author=books.ledger.enterprise.name)
