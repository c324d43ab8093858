"""Reads a site's reporting from the database into records."""

from apps.accounts.gate import visible
from apps.accounts.models import User
from apps.accounts.moment import read_only_moment
from apps.inventory.mirror import record_of
from apps.inventory.models import Site
from apps.inventory.records import EnterpriseRecord, SiteRecord
from apps.reference.services import substances_of
from apps.reporting import records
from apps.reporting.derived import SiteStore
from apps.reporting.ledger import Figures, Ledger
from apps.reporting.models import Period, Permit
from apps.reporting.open_periods import open_figures

# Release 1.0.0 offered these two functions here, and the constant, which no longer limits anything.
from apps.reporting.period_data import inventory_of as inventory_of
from apps.reporting.period_data import period_records as period_records

REMEMBERED_SITES = 32


def ledger_of(user: User, site: Site) -> Ledger:
    """What this user may see: a regulator's has closed periods only."""
    store = SiteStore(site)
    site = Site.objects.select_related("enterprise").get(pk=site.pk)
    with read_only_moment():  # a period must not be reopened between its row and its figures
        periods = list(visible(user, Period).filter(site=site))
        kept = {period: period.kept() for period in periods if period.closed}
    figures = [Figures(period.span, True, one.outcomes, one.normed) for period, one in kept.items()]
    figures += open_figures(site, [period for period in periods if not period.closed], store)
    forgotten = {substance.code: substance for one in kept.values() for substance in one.substances}
    last = {period.year: period for period in kept if period.span.ends_actual_year}
    return Ledger(
        enterprise=record_of(EnterpriseRecord, site.enterprise),
        site=record_of(SiteRecord, site),
        substances={**forgotten, **substances_of(site.enterprise)},
        periods=figures,
        permits=[permit_record(permit) for permit in site.permits.all()],
        normed_choices=dict(site.normed_choices.values_list("code", "normed")),
        rates=rate_records(site),
        coefficients=coefficient_records(site),
        measure_reports=measure_report_records(site),
        frozen_basis=lambda year: last[year].kept_fee() if year in last else None,
    )


def permit_record(permit: Permit) -> records.PermitRecord:
    return record_of(records.PermitRecord, permit, norms=permit.parsed_norms())


def rate_records(site: Site) -> list[records.RateRecord]:
    return [record_of(records.RateRecord, row) for row in site.enterprise.fee_rates.all()]


def coefficient_records(site: Site) -> list[records.CoefficientRecord]:
    return [
        record_of(records.CoefficientRecord, row, source=row.source.number if row.source else None)
        for row in site.fee_coefficients.select_related("source")
    ]


def measurement_records(site: Site) -> list[records.MeasurementRecord]:
    names = [name for name in records.MeasurementRecord.model_fields if name != "source"]
    rows = site.measurements.order_by("date", "pk").values("source__number", *names)
    return [records.MeasurementRecord(source=row.pop("source__number"), **row) for row in rows]


def measure_report_records(site: Site) -> list[records.MeasureReportRecord]:
    return [record_of(records.MeasureReportRecord, row) for row in site.measure_reports.all()]
