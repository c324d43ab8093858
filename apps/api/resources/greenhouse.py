"""A site's greenhouse gases."""

from django.http import HttpResponse, HttpResponseBase
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from apps.api.files import gives_file
from apps.api.resources.reports import YearSerializer, YearTablesSerializer
from apps.api.rows import Rows
from apps.api.tables import gives_tables, tables_answer
from apps.common.errors import InputError
from apps.filings.greenhouse.report import GasReport, actual_years, site_report
from apps.filings.greenhouse.tables import EDITION, gas_tables
from apps.filings.greenhouse.views import report_file
from apps.reporting.years import usual_year


class GasFileSerializer(YearSerializer):
    extension = serializers.ChoiceField(["xlsx", "pdf"], default="xlsx")


class SiteGases(Rows):
    def _gas_report(self, year: int | None) -> GasReport:
        site = self.get_object()
        report = site_report(site, year or usual_year(actual_years(site)))
        if not report.gases.quarters:
            raise InputError(f"за {report.gases.year} год нет фактических данных", "year")
        return report

    @gives_tables("Парниковые газы за год", YearTablesSerializer)
    @action(detail=True)
    def greenhouse(self, request: Request, pk: int) -> HttpResponseBase:
        asked = self.asked(YearTablesSerializer)
        report = self._gas_report(asked.get("year"))
        return tables_answer(gas_tables(report), report.title, asked, [report.gaps, EDITION])

    @gives_file("Расчёт парниковых газов за год в XLSX или PDF", GasFileSerializer)
    @action(detail=True, url_path="greenhouse-file", url_name="greenhouse-file")
    def greenhouse_file(self, request: Request, pk: int) -> HttpResponse:
        asked = self.asked(GasFileSerializer)
        return report_file(self._gas_report(asked.get("year")), asked["extension"])
