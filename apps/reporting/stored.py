"""Reads a site's reporting from the database into records."""

import threading
from collections import OrderedDict
from collections.abc import Iterable

from django.db.models import Count, Max, Q

from apps.accounts import log
from apps.accounts.gate import role_in, visible
from apps.accounts.models import Change, User
from apps.accounts.models.owned import STAFF
from apps.inventory.mirror import record_of
from apps.inventory.models import Site, Source
from apps.inventory.records import EnterpriseRecord, MaterialRecord, NormedChoiceRecord, SiteRecord, Snapshot
from apps.inventory.snapshots import source_record
from apps.reference.services import substances_of
from apps.reporting import records
from apps.reporting.ledger import Figures, Ledger
from apps.reporting.models import Activity, Period, Permit
from apps.reporting.open_periods import open_figures

REMEMBERED_SITES = 32
_ledgers: OrderedDict[tuple[int, bool], tuple[object, Ledger]] = OrderedDict()
_lock = threading.Lock()
# One thread reads a site while the others wait for its ledger, rather than all reading it at once.
_reading = [threading.Lock() for _ in range(REMEMBERED_SITES)]


def ledger_of(user: User, site: Site) -> Ledger:
    """What this user may see: a regulator's has closed periods only. It is shared, so never change it."""
    key = (site.pk, role_in(user, site) in STAFF)
    # Every write is logged, so the log tells whether the remembered ledger is still true.
    changes = Change.objects.filter(
        Q(path__startswith=log.path_of(site)) | ~Q(path__contains="/site:"), enterprise=site.enterprise_id
    )
    with _reading[site.pk % len(_reading)]:
        state = changes.aggregate(Count("pk"), Max("at"))
        seen, ledger = _ledgers.get(key, (None, None))
        if ledger is None or seen != state:
            fresh = _read_ledger(user, Site.objects.select_related("enterprise").get(pk=site.pk))
            # Most edits change no figure, and the old ledger has its comparisons worked out.
            ledger = ledger if ledger is not None and ledger == fresh else fresh
        with _lock:
            _ledgers[key] = state, ledger
            _ledgers.move_to_end(key)
            if len(_ledgers) > REMEMBERED_SITES:
                _ledgers.popitem(last=False)
    return ledger


def _read_ledger(user: User, site: Site) -> Ledger:
    periods = list(visible(user, Period).filter(site=site))
    kept = {period: period.kept() for period in periods if period.closed}
    figures = [Figures(period.span, True, one.outcomes, one.normed) for period, one in kept.items()]
    figures += open_figures(site, [period for period in periods if not period.closed])
    forgotten = {substance.code: substance for one in kept.values() for substance in one.substances}
    return Ledger(
        enterprise=record_of(EnterpriseRecord, site.enterprise),
        site=record_of(SiteRecord, site),
        substances={**forgotten, **substances_of(site.enterprise)},
        periods=figures,
        permits=[permit_record(permit) for permit in site.permits.defer("norms")],
        normed_choices=dict(site.normed_choices.values_list("code", "normed")),
        rates=rate_records(site),
        coefficients=coefficient_records(site),
        measure_reports=measure_report_records(site),
    )


def inventory_of(site: Site, sources: Iterable[Source] | None = None) -> Snapshot:
    """As much of a snapshot as a period is computed from."""
    if sources is None:
        sources = site.sources.select_related("workshop").prefetch_related("equipment__cleaning")
    return Snapshot(
        enterprise=record_of(EnterpriseRecord, site.enterprise),
        site=record_of(SiteRecord, site),
        materials=[record_of(MaterialRecord, row) for row in site.enterprise.materials.all()],
        sources=[source_record(source) for source in sources],
        normed_choices=[record_of(NormedChoiceRecord, row) for row in site.normed_choices.all()],
    )


def period_records(periods: Iterable[Period], only: Q | None = None) -> list[records.PeriodRecord]:
    """Without what the closed ones keep. `only` narrows their activities."""
    found = {row.pk: record_of(records.PeriodRecord, row, activities=[], kept=None) for row in periods}
    rows = (
        Activity.objects.filter(only or Q(), period__in=found)
        .order_by("equipment__source__number", "equipment__number")
        .values_list("period", "equipment__source__number", "equipment__number", "idle", "inputs", "stamps")
    )
    for period, source, number, idle, inputs, stamps in rows:
        found[period].activities.append(
            records.ActivityRecord(source=source, equipment=number, idle=idle, inputs=inputs, stamps=stamps)
        )
    return list(found.values())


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
