"""Permits, and what is reported against them: a year's actuals, form 2-ТП, the fee and the control."""

from typing import Any

from django.db import transaction
from django.http import HttpResponse, HttpResponseBase
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts import writes
from apps.accounts.fields import YEAR
from apps.accounts.gate import limit_note, require_write
from apps.accounts.models import Owned
from apps.api.files import gives_file
from apps.api.history import Editable
from apps.api.resources.permit_lines import PaperLineSerializer, paper_norms
from apps.api.rows import Rows, answer
from apps.api.serializers import Asked
from apps.api.tables import TablesSerializer, gives_tables, tables_answer
from apps.common.errors import InputError, Problem
from apps.common.validation import Record
from apps.documents.pdf import write_pdf
from apps.filings.files import year_report_file
from apps.reporting import models, rates
from apps.reporting.control import duties, missed_checks
from apps.reporting.frozen_fees import recalculate_fee
from apps.reporting.ledger import Ledger
from apps.reporting.permits import check_details, corrected_norms, record_permit, save_norms, unknown_sources
from apps.reporting.proposals import proposals_for
from apps.reporting.records import PermitNorms
from apps.reporting.stored import ledger_of, measurement_records
from apps.reporting.summaries import reported_years, site_summaries
from apps.reporting.tables import actuals, control, fee, form_2tp, report
from apps.reporting.tables.changes import fee_changes_table
from apps.reporting.tables.sites import enterprise_tables
from apps.reporting.years import usual_year
from apps.web.pages import download

PLAIN: dict[str, type[Owned]] = {
    "measurements": models.Measurement,
    "measure-reports": models.MeasureReport,
    "fee-coefficients": models.FeeCoefficient,
    "fee-rates": models.FeeRate,
}


class Rate(Record):
    code: str
    year: int
    rub_per_tonne: float


class BuiltInRates(Record):
    origin: str
    rates: list[Rate]
    proposed: list[Rate] = []  # not charged until an administrator posts them to fee-rates


class YearSerializer(Asked):
    year = serializers.IntegerField(
        required=False,
        min_value=int(YEAR.least),
        max_value=int(YEAR.most),
        help_text="Если не задан — последний с фактическими данными.",
    )


class YearTablesSerializer(YearSerializer, TablesSerializer):
    pass


class ReportSerializer(YearSerializer):
    file = serializers.ChoiceField(["report.xlsx", "form.xlsx", "form.pdf"], default="report.xlsx")


class RecalculationSerializer(Asked):
    year = serializers.IntegerField(min_value=int(YEAR.least), max_value=int(YEAR.most))
    reason = serializers.CharField(max_length=300, help_text="Останется в истории объекта.")


class Recalculated(Record):
    before_rub: float | None  # None: no substance had a rate
    after_rub: float | None


class Permits(Editable):
    model = models.Permit
    once = ("run",)
    extra = {
        "lines": PaperLineSerializer(
            many=True,
            required=False,
            write_only=True,
            allow_empty=False,
            help_text="Нормативы с бумаги, вместо run. При изменении разрешения заменяют все прежние.",
        ),
        "allow_unknown_sources": serializers.BooleanField(
            required=False, write_only=True, help_text="Принять нормативы источников, которых нет у объекта."
        ),
    }

    def get_queryset(self) -> Any:
        rows = super().get_queryset()
        return rows.defer("norms") if self.action == "list" else rows

    def add(self, values: dict[str, Any]) -> Owned:
        site, run = values.pop("site"), values.pop("run", None)
        require_write(self.user, site)
        lines, any_source = values.pop("lines", None), values.pop("allow_unknown_sources", False)
        if lines and run:
            raise InputError("задайте либо расчёт, либо нормативы с бумаги", "lines")
        if lines:
            permit = models.Permit(site=site, **values)
            permit.norms = _paper_norms(permit, lines, any_source).model_dump(mode="json")
            return writes.save(self.user, permit)
        if run is None or run.site_id != site.pk:
            raise InputError("нужен расчёт этого объекта или нормативы с бумаги в поле lines", "run")
        return record_permit(self.user, run, **values)

    @transaction.atomic
    def save(self, row: Any) -> Owned:
        """A change may bring `lines`, which `update` has set on the row beside its fields."""
        if lines := getattr(row, "lines", None):
            norms = _paper_norms(row, lines, getattr(row, "allow_unknown_sources", False))
            if save_norms(self.user, row, norms):
                return row
        return super().save(row)

    @extend_schema(summary="Нормативы, график контроля и план из разрешения", responses=PermitNorms)
    @action(detail=True)
    def norms(self, request: Request, pk: int) -> Response:
        return answer(self.get_object().parsed_norms())


def _paper_norms(permit: models.Permit, lines: list[dict[str, Any]], any_source: bool) -> PermitNorms:
    check_details(permit)
    norms = corrected_norms(permit, paper_norms(lines, permit.years))
    strange = set() if any_source else set(unknown_sources(permit.site, norms))
    cause = "у объекта нет такого источника: проверьте номер или задайте allow_unknown_sources"
    places = [f"lines.{index}.source" for index, line in enumerate(lines) if line["source"] in strange]
    if places:
        raise InputError(Problem(place, cause) for place in places)
    return norms


class SiteReports(Rows):
    def _opened(self, query: type[YearSerializer]) -> tuple[Ledger, int, dict[str, Any]]:
        ledger, asked = ledger_of(self.user, self.get_object()), self.asked(query)
        return ledger, asked.get("year") or usual_year(ledger.years), asked

    @gives_tables("Фактические выбросы за год в сравнении с нормативами", YearTablesSerializer)
    @action(detail=True)
    def actuals(self, request: Request, pk: int) -> HttpResponseBase:
        ledger, year, asked = self._opened(YearTablesSerializer)
        _require_data(ledger, year)
        tables = {
            "norms": actuals.comparison_table(ledger, year),
            "sources": actuals.sources_table(ledger, year),
            "quarters": actuals.quarters_table(ledger, year),
            "years": actuals.years_table(ledger, year),
        }
        warnings = ledger.notes(year)
        return tables_answer(tables, f"Выбросы {year} {ledger.site.name}", asked, warnings)

    @gives_tables("Форма 2-ТП (воздух) по разделам", YearTablesSerializer)
    @action(detail=True, url_path="2tp", url_name="2tp")
    def form(self, request: Request, pk: int) -> HttpResponseBase:
        ledger, year, asked = self._opened(YearTablesSerializer)
        _require_data(ledger, year)
        tables = {**form_2tp.form_tables(ledger, year), "rows": form_2tp.rows_table(ledger, year)}
        warnings = [ledger.actual(year).gaps, form_2tp.EDITION]
        return tables_answer(tables, f"2-ТП (воздух) {year} {ledger.site.name}", asked, warnings)

    @gives_tables("Плата за выбросы и её прогноз", YearTablesSerializer)
    @action(detail=True)
    def fee(self, request: Request, pk: int) -> HttpResponseBase:
        ledger, year, asked = self._opened(YearTablesSerializer)
        tables = {"forecast": fee.forecast_table(ledger, year)}
        warnings = [f"За {year} год нет фактических данных."]
        if ledger.actual(year).periods:
            charged = {"summary": fee.summary_table(ledger, year), "charges": fee.charges_table(ledger, year)}
            charged["quarters"] = fee.quarters_table(ledger, year)
            if fee.outdated_note(ledger, year):
                charged["recalculation"] = fee_changes_table(ledger, year)
            tables, warnings = charged | tables, fee.fee_warnings(ledger, year)
        return tables_answer(tables, f"Плата {year} {ledger.site.name}", asked, warnings)

    @extend_schema(
        summary="Пересчитать зафиксированную плату закрытого года",
        request=RecalculationSerializer,
        responses=Recalculated,
    )
    @action(["post"], detail=True, url_path="recalculate-fee", url_name="recalculate-fee")
    def recalculate(self, request: Request, pk: int) -> Response:
        before, after = recalculate_fee(self.user, self.get_object(), **self.asked(RecalculationSerializer))
        return answer(Recalculated(before_rub=before.total, after_rub=after.total))

    @gives_file("Отчёт за год целиком или форма 2-ТП для подачи", ReportSerializer)
    @action(detail=True)
    def report(self, request: Request, pk: int) -> HttpResponse:
        ledger, year, asked = self._opened(ReportSerializer)
        _require_data(ledger, year)
        if asked["file"] == "report.xlsx":
            data = year_report_file(self.user, self.get_object(), year)
            return download(data, f"Отчёт {year} {ledger.site.name}", "xlsx")
        title = f"2-ТП (воздух) {year} {ledger.site.name}"
        if asked["file"] == "form.xlsx":
            return download(report.form_workbook(ledger, year), title, "xlsx")
        return download(write_pdf(form_2tp.form_document(ledger, year)), title, "pdf")

    @gives_tables("Сроки контроля по разрешению и журнал с выводами")
    @action(detail=True)
    def control(self, request: Request, pk: int) -> HttpResponseBase:
        site, today = self.get_object(), timezone.localdate()
        ledger, logged = ledger_of(self.user, site), measurement_records(site)
        due = duties(ledger.permits, logged, today)
        tables = {
            "schedule": control.schedule_table(ledger, due, today, lambda duty: ""),
            "missed": control.missed_table(ledger, missed_checks(ledger.permits, logged, today)),
            "log": control.log_table(ledger, [(record, "") for record in reversed(logged)]),
        }
        return tables_answer(tables, f"Контроль {site}", self.asked(TablesSerializer))


class EnterpriseReports(Rows):
    @gives_tables("Выбросы и плата всех объектов за год", YearTablesSerializer)
    @action(detail=True)
    def actuals(self, request: Request, pk: int) -> HttpResponseBase:
        enterprise, asked = self.get_object(), self.asked(YearTablesSerializer)
        year = asked.get("year") or usual_year(reported_years(self.user, enterprise))
        sites = site_summaries(self.user, enterprise, year)
        tables = enterprise_tables(sites, year, limit_note(self.user, enterprise))
        return tables_answer(tables, f"Выбросы {year} {enterprise}", asked)

    @extend_schema(
        summary="Встроенные и предлагаемые ставки платы; свои — в fee-rates", responses=BuiltInRates
    )
    @action(detail=True)
    def rates(self, request: Request, pk: int) -> Response:
        proposed = [
            Rate(code=code, year=rate.year, rub_per_tonne=float(rate.rub_per_tonne))
            for code, proposal in proposals_for(self.get_object()).items()
            for rate in proposal.rates
        ]
        found = [
            Rate(code=code, year=year, rub_per_tonne=float(rate.rub_per_tonne))
            for (code, year), rate in rates.built_in().items()
        ]
        return answer(BuiltInRates(origin=rates.ORIGIN, rates=found, proposed=proposed))


def _require_data(ledger: Ledger, year: int) -> None:
    # Or a year with no data would read as a year with no emissions.
    if not ledger.actual(year).periods:
        raise InputError(f"за {year} год нет фактических данных", "year")
