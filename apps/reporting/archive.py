"""The reporting part of a site archive."""

from collections.abc import Iterator
from typing import Any

from django.db import transaction

from apps.accounts import writes
from apps.accounts.gate import may_write
from apps.accounts.models import Owned, User
from apps.common.errors import InputError, Problem, located
from apps.common.validation import Record
from apps.inventory.checking import problems_of, repeats
from apps.inventory.loading import NOTE
from apps.inventory.mirror import row_of
from apps.inventory.models import Equipment, Site
from apps.inventory.records import Snapshot
from apps.reference import catalogue
from apps.reference.services import substances_of
from apps.reporting import models, records, stored
from apps.reporting.actuals import keep, period_outcomes, require_known_outcomes
from apps.reporting.frozen_fees import closed_years, freeze_closed_years
from apps.reporting.ledger import Figures, Ledger
from apps.reporting.models.periods import MIXED


class ReportingArchive(Record):
    periods: list[records.PeriodRecord] = []
    permits: list[records.PermitRecord] = []
    measurements: list[records.MeasurementRecord] = []
    measure_reports: list[records.MeasureReportRecord] = []
    coefficients: list[records.CoefficientRecord] = []
    rates: list[records.RateRecord] = []  # the enterprise's own


MODELS: dict[str, type[Owned]] = {
    "periods": models.Period,
    "permits": models.Permit,
    "measurements": models.Measurement,
    "measure_reports": models.MeasureReport,
    "coefficients": models.FeeCoefficient,
    "rates": models.FeeRate,
}


def export_reporting(site: Site) -> ReportingArchive:
    rows = list(site.periods.order_by("year", "kind", "quarter"))
    periods = stored.period_records(rows)
    for row, record in zip(rows, periods, strict=True):
        record.kept = row.kept_whole() if row.closed else None
        record.held = None if row.closed else row.held()
        record.fee = row.kept_fee() if row.closed and row.span.ends_actual_year else None
    return ReportingArchive(
        periods=periods,
        permits=[stored.permit_record(row) for row in site.permits.all()],
        measurements=stored.measurement_records(site),
        measure_reports=stored.measure_report_records(site),
        coefficients=stored.coefficient_records(site),
        rates=stored.rate_records(site),
    )


def check_reporting(archive: ReportingArchive, snapshot: Snapshot) -> ReportingArchive:
    """Takes a checked snapshot. Raises InputError with every fault by its path. It makes no query."""
    if problems := list(_problems(archive, snapshot)):
        raise InputError(problems)
    return archive


@transaction.atomic
def import_reporting(user: User, site: Site, archive: ReportingArchive) -> list[str]:
    """Adds a checked archive to the site that was made from its snapshot. Returns warnings."""
    sources = {source.number: source for source in site.sources.all()}
    equipment = Equipment.objects.filter(source__site=site).only("source", "number", "name")
    by_pk = {source.pk: source for source in sources.values()}
    units = {}
    for unit in equipment:
        unit.source = by_pk[unit.source_id]
        units[unit.source.number, unit.number] = unit

    def create(rows: list[Any]) -> None:
        writes.create_many(user, rows, note=NOTE)

    unkept = any(record.closed and record.kept is None for record in archive.periods)
    inventory = stored.inventory_of(site) if unkept else None
    for record in archive.periods:
        period = row_of(models.Period, record, site=site)
        create([period])
        period.closed = False  # only in memory, to let its activities in
        create(
            [
                row_of(models.Activity, one, period=period, equipment=units[one.source, one.equipment])
                for one in record.activities
            ]
        )
        if record.closed and record.kept:
            period.store(record.kept)
        elif record.closed and inventory:
            with located(record.span):
                period.store(keep(inventory, record, substances_of(site.enterprise)))
        if record.held:
            period.hold(record.held)
        if record.fee:
            period.store_fee(record.fee)
    runs = {run.checksum: run for run in site.runs.all()}
    create([row_of(models.Permit, r, site=site, run=runs.get(r.run_checksum)) for r in archive.permits])
    create([row_of(models.MeasureReport, r, site=site) for r in archive.measure_reports])
    for name in ("measurements", "coefficients"):
        create(
            [row_of(MODELS[name], r, site=site, source=sources.get(r.source)) for r in getattr(archive, name)]
        )
    warnings = list(_import_rates(user, site, archive.rates))
    freeze_closed_years(user, site)  # an archive of release 1.0.0 has no frozen fees
    return warnings


def archive_ledger(archive: ReportingArchive, snapshot: Snapshot) -> Ledger:
    """The ledger that the site's pages would show, with no database."""
    kept = [substance for period in archive.periods if period.kept for substance in period.kept.substances]
    return Ledger(
        enterprise=snapshot.enterprise,
        site=snapshot.site,
        substances={**catalogue.substances(), **{one.code: one for one in kept}, **snapshot.substance},
        periods=[
            Figures(one.span, one.closed, one.kept.outcomes, one.kept.normed)
            if one.kept
            else Figures(one.span, one.closed, period_outcomes(snapshot, one))
            for one in archive.periods
        ],
        permits=archive.permits,
        normed_choices={choice.code: choice.normed for choice in snapshot.normed_choices},
        rates=archive.rates,
        coefficients=archive.coefficients,
        measure_reports=archive.measure_reports,
        frozen_basis={one.year: one.fee for one in archive.periods if one.fee}.get,
    )


def _import_rates(user: User, site: Site, rates: list[records.RateRecord]) -> Iterator[str]:
    """Rates belong to the enterprise, so those that its other sites are charged by stay as they are."""
    enterprise = site.enterprise
    own = {(row.code, row.year): row.rub_per_tonne for row in enterprise.fee_rates.all()}
    differing = [rate for rate in rates if own.get((rate.code, rate.year)) != rate.rub_per_tonne]
    alone = not enterprise.sites.exclude(pk=site.pk).exists()
    allowed = alone and may_write(user, models.FeeRate(enterprise=enterprise))
    new = [rate for rate in differing if allowed and (rate.code, rate.year) not in own]
    writes.create_many(user, [row_of(models.FeeRate, rate, enterprise=enterprise) for rate in new], note=NOTE)
    for rate in differing:
        if rate not in new:
            amount = f"{rate.rub_per_tonne.normalize():f}".replace(".", ",")
            yield (
                f"Ставка платы из архива за вещество {rate.code} на {rate.year} год ({amount} руб./т) не "
                "перенесена: ставки общие для предприятия, их задаёт администратор."
            )


def _problems(archive: ReportingArchive, snapshot: Snapshot) -> Iterator[Problem]:
    for name, model in MODELS.items():
        for index, record in enumerate(getattr(archive, name)):
            bare = record.model_copy(update={"kept": None, "activities": []}) if name == "periods" else record
            yield from problems_of(model, bare, f"{name}.{index}")
            if (source := getattr(record, "source", None)) and source not in snapshot.source:
                yield Problem(f"{name}.{index}.source", f"нет источника {source}")
    yield from repeats("periods", archive.periods, "year", "kind", "quarter")
    yield from repeats("permits", archive.permits, "start", "number")
    yield from repeats("rates", archive.rates, "code", "year")
    for index, permit in enumerate(archive.permits):
        yield from repeats(f"permits.{index}.norms.lines", permit.norms.lines, "source", "code")
    closed = closed_years(period.span for period in archive.periods if period.closed)
    whole = {(period.year, period.kind) for period in archive.periods if not period.quarter}
    for index, period in enumerate(archive.periods):
        if period.quarter and (period.year, period.kind) in whole:
            yield Problem(f"periods.{index}.quarter", MIXED)
        yield from _period_problems(period, snapshot, f"periods.{index}")
        if period.fee:
            yield from _fee_problems(period.fee, f"periods.{index}.fee")
            if not (period.span.ends_actual_year and period.year in closed):
                cause = "плата фиксируется только в последнем периоде закрытого года"
                yield Problem(f"periods.{index}.fee", cause)


def _fee_problems(basis: records.FeeBasis, path: str) -> Iterator[Problem]:
    for name in ("permits", "rates", "coefficients"):
        for index, record in enumerate(getattr(basis, name)):
            yield from problems_of(MODELS[name], record, f"{path}.{name}.{index}")
    yield from repeats(f"{path}.rates", basis.rates, "code")


def _period_problems(period: records.PeriodRecord, snapshot: Snapshot, path: str) -> Iterator[Problem]:
    """Inputs that the inventory has outgrown are no fault of the archive: the period shows them."""
    units = {(source.number, unit.number) for source in snapshot.sources for unit in source.equipment}
    yield from repeats(f"{path}.activities", period.activities, "source", "equipment")
    for index, one in enumerate(period.activities):
        place = f"{path}.activities.{index}"
        if (one.source, one.equipment) not in units:
            yield Problem(
                f"{place}.equipment", f"у источника {one.source} нет оборудования № {one.equipment}"
            )
        for key, value in one.inputs.items():
            number = isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300
            if "\0" in key or not (number or (isinstance(value, str) and "\0" not in value)):
                yield Problem(f"{place}.inputs.{key}", "нужно число или текст")
    if period.held:
        yield from repeats(f"{path}.held.outcomes", period.held.outcomes, "source", "number")
        if period.closed:
            yield Problem(f"{path}.held", "оставленные расчёты бывают только у открытого периода")
    if period.kept and not period.closed:
        yield Problem(f"{path}.kept", "сохранённые расчёты бывают только у закрытого периода")
    elif period.kept:
        yield from repeats(f"{path}.kept.outcomes", period.kept.outcomes, "source", "number")
        keys = {outcome.key for outcome in period.kept.outcomes if len(outcome.key) <= 20}
        for key in sorted(period.kept.sheets.keys() - keys):
            yield Problem(f"{path}.kept.sheets.{key}", "в периоде нет такого оборудования")
    elif period.closed:
        try:
            require_known_outcomes(period_outcomes(snapshot, period))
        except InputError as error:
            yield from error.within(path).problems
