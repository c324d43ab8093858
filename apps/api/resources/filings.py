"""The declaration and ПЭК of a site's year, and every filing as a file."""

from django.http import HttpResponse, HttpResponseBase
from django.utils import timezone
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from apps.accounts.models import Owned
from apps.api.files import gives_file
from apps.api.resources.greenhouse import SiteGases
from apps.api.resources.reports import YearSerializer, YearTablesSerializer
from apps.api.tables import gives_tables, tables_answer
from apps.common.errors import located
from apps.filings import models
from apps.filings.books import SiteBooks, books_of
from apps.filings.files import FILE_NAMES, FILINGS
from apps.filings.programme import programme_of_permit
from apps.filings.tables import declaration, pek_programme, pek_report
from apps.reporting.stored import ledger_of
from apps.reporting.years import usual_year
from apps.web.pages import download

PLAIN: dict[str, type[Owned]] = {
    "fee-payments": models.FeePayment,
    "fee-deductions": models.FeeDeduction,
    "ambient-checks": models.AmbientCheck,
    "ambient-samples": models.AmbientSample,
    "warming-potentials": models.WarmingPotential,
}


class FilingSerializer(YearSerializer):
    file = serializers.ChoiceField(FILE_NAMES, default="report.xlsx")


class SiteFilings(SiteGases):
    def _books(self) -> tuple[SiteBooks, int]:
        books = books_of(self.user, self.get_object())
        return books, self.asked(YearTablesSerializer).get("year") or usual_year(books.ledger.years)

    @gives_tables("Декларация о плате: раздел 1 и итоговые строки", YearTablesSerializer)
    @action(detail=True)
    def declaration(self, request: Request, pk: int) -> HttpResponseBase:
        books, year = self._books()
        with located("year"):
            tables = declaration.declaration_tables(books, year)
        warnings = [*declaration.declaration_warnings(books, year), declaration.edition(year)]
        return tables_answer(tables, f"Декларация о плате {year}", self.asked(YearTablesSerializer), warnings)

    @gives_tables("Отчёт о ПЭК: таблицы 2.1–2.3 и замеры в воздухе", YearTablesSerializer)
    @action(detail=True, url_path="pek-report")
    def pek_report(self, request: Request, pk: int) -> HttpResponseBase:
        (books, year), today = self._books(), timezone.localdate()
        with located("year"):
            pek_report.require_control(books, year)
        tables = pek_report.report_tables(books, year, today)
        warnings = [*pek_report.report_warnings(books, year, today), pek_report.EDITION]
        return tables_answer(tables, f"Отчёт о ПЭК {year}", self.asked(YearTablesSerializer), warnings)

    @gives_tables("Программа ПЭК по разрешению этого года", YearTablesSerializer)
    @action(detail=True, url_path="pek-programme")
    def pek_programme(self, request: Request, pk: int) -> HttpResponseBase:
        books, year = self._books()
        with located("year"):
            programme = programme_of_permit(books, year)
        tables = pek_programme.programme_tables(programme)
        warnings = [*pek_programme.programme_warnings(programme), pek_programme.EDITION]
        return tables_answer(tables, f"Программа ПЭК {year}", self.asked(YearTablesSerializer), warnings)

    @gives_file("Любой отчёт за год файлом", FilingSerializer)
    @action(detail=True)
    def filing(self, request: Request, pk: int) -> HttpResponse:
        site, asked = self.get_object(), self.asked(FilingSerializer)
        year = asked.get("year") or usual_year(ledger_of(self.user, site).years)
        key, _, extension = asked["file"].partition(".")
        with located("year"):
            data = FILINGS[key].write(self.user, site, year, extension)
        return download(data, FILINGS[key].file_title(site, year), extension)
