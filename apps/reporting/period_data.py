"""Reads from the database what a period is computed from: the inventory, and the period's own data."""

from collections.abc import Iterable

from django.db.models import Q

from apps.inventory.mirror import record_of
from apps.inventory.models import Site, Source
from apps.inventory.records import (
    EnterpriseRecord,
    MaterialRecord,
    NormedChoiceRecord,
    SiteRecord,
    Snapshot,
    SourceRecord,
)
from apps.inventory.snapshots import source_record, with_equipment
from apps.reporting import records
from apps.reporting.models import Activity, Period


def inventory_of(site: Site, sources: Iterable[Source] | None = None) -> Snapshot:
    """As much of a snapshot as a period is computed from: of the whole site, or of the given sources."""
    listed = [
        source_record(row) for row in (with_equipment(site.sources.all()) if sources is None else sources)
    ]
    # Whether a hood's source works decides where its part is reported, so that source comes too, but bare.
    exits = {unit.hood_source for source in listed for unit in source.equipment if unit.hood_source}
    for row in site.sources.filter(number__in=exits - {source.number for source in listed}):
        listed.append(record_of(SourceRecord, row, workshop=None, equipment=[]))
    return Snapshot(
        enterprise=record_of(EnterpriseRecord, site.enterprise),
        site=record_of(SiteRecord, site),
        materials=[record_of(MaterialRecord, row) for row in site.enterprise.materials.all()],
        sources=listed,
        normed_choices=[record_of(NormedChoiceRecord, row) for row in site.normed_choices.all()],
    )


def period_records(periods: Iterable[Period], only: Q | None = None) -> list[records.PeriodRecord]:
    """Without what the closed ones keep. `only` narrows their activities."""
    found = {
        row.pk: record_of(records.PeriodRecord, row, activities=[], kept=None, fee=None, held=None)
        for row in periods
    }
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
