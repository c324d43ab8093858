"""Takes the snapshot of a site."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from django.db.models import Q, QuerySet

from apps.accounts.models import Owned
from apps.accounts.moment import read_only_moment
from apps.common.errors import InputError
from apps.inventory import records
from apps.inventory.mirror import DECISION_LISTS, SITE_LISTS, R, record_of
from apps.inventory.models import Equipment, PlannedRate, Site, Source
from apps.inventory.records import Snapshot
from apps.methods.core import calculate
from apps.reference import catalogue
from apps.reference.records import Group, Substance
from apps.reference.services import groups_of, substances_of


def take_snapshot(site: Site) -> Snapshot:
    with read_only_moment():
        site = Site.objects.select_related("enterprise").get(pk=site.pk)
        sources = list(with_equipment(site.sources.all()))
        numbers = {source.pk: source.number for source in sources}
        used = {
            name for source in sources for unit in source.equipment.all() for name in unit.material_names()
        }
        lists: dict[str, Any] = {
            name: [record_of(record, row) for row in getattr(site, name).all()]
            for name, (_, record) in SITE_LISTS.items()
        }
        for name, (_, record) in DECISION_LISTS.items():
            lists[name] = [
                _decision_record(record, row, numbers[row.source_id]) for row in getattr(site, name).all()
            ]
        materials = sorted(
            (m for m in site.enterprise.materials.all() if m.name in used), key=lambda m: m.name
        )
        shops = sorted(site.workshops.all(), key=lambda shop: (len(shop.number), shop.number))
        snapshot = Snapshot(
            enterprise=record_of(records.EnterpriseRecord, site.enterprise),
            site=record_of(records.SiteRecord, site),
            workshops=[record_of(records.WorkshopRecord, shop) for shop in shops],
            materials=[record_of(records.MaterialRecord, material) for material in materials],
            sources=[source_record(source) for source in sources],
            **lists,
        )
        substances, groups = substances_of(site.enterprise), groups_of(site.enterprise)
    return with_reference(snapshot, substances, groups)


def with_equipment(sources: QuerySet[Source]) -> QuerySet[Source]:
    """Fetches all that `source_record` reads, in a few queries for any number of sources."""
    return sources.select_related("workshop").prefetch_related(
        "equipment__cleaning", "equipment__group", "equipment__hood_source"
    )


def _decision_record(record: type[R], row: Owned, source: str) -> R:
    links: dict[str, Any] = {"source": source}
    if isinstance(row, PlannedRate):
        links["equipment"] = row.equipment.number if row.equipment else None
    return record_of(record, row, **links)


def source_snapshot(source: Source) -> Snapshot:
    """Enough of a site to compute what leaves by this source, which comes first and is taken to be in use.

    The others are the sources that it shares hoods with. They keep only the equipment whose hoods it takes.
    """
    site = source.site
    own = source_record(with_equipment(site.sources.all()).get(pk=source.pk))
    linked = Q(number__in=[unit.hood_source for unit in own.equipment if unit.hood_source])
    others = []
    for row in with_equipment(site.sources.filter(linked | Q(equipment__hood_source=source)).distinct()):
        other = source_record(row)
        other.equipment = [unit for unit in other.equipment if unit.hood_source == source.number]
        others.append(other)
    plans = site.planned_rates.filter(Q(source=source) | Q(equipment__hood_source=source))
    snapshot = Snapshot(
        enterprise=record_of(records.EnterpriseRecord, site.enterprise),
        site=record_of(records.SiteRecord, site),
        materials=[record_of(records.MaterialRecord, row) for row in site.enterprise.materials.all()],
        sources=[own.model_copy(update={"active": True}), *others],
        equipment_groups=[
            record_of(records.EquipmentGroupRecord, row) for row in site.equipment_groups.all()
        ],
        planned_rates=[
            _decision_record(records.PlannedRateRecord, plan, plan.source.number)
            for plan in plans.select_related("source", "equipment")
        ],
    )
    return with_reference(snapshot, substances_of(site.enterprise), {})


@contextmanager
def one_moment() -> Iterator[None]:
    """The name that release 1.0.0 had for `read_only_moment`."""
    with read_only_moment():
        yield


def source_record(source: Source) -> records.SourceRecord:
    units = [equipment_record(unit) for unit in source.equipment.all()]
    workshop = source.workshop.number if source.workshop else None
    return record_of(records.SourceRecord, source, workshop=workshop, equipment=units)


def equipment_record(unit: Equipment) -> records.EquipmentRecord:
    cleaning = [record_of(records.CleaningRecord, row) for row in unit.cleaning.all()] if unit.pk else []
    return record_of(
        records.EquipmentRecord,
        unit,
        number=unit.number or 0,
        group=unit.group.name if unit.group else None,
        hood_source=unit.hood_source.number if unit.hood_source else None,
        cleaning=cleaning,
    )


def with_reference(
    snapshot: Snapshot,
    substances: Mapping[str, Substance] | None = None,
    groups: Mapping[str, Group] | None = None,
) -> Snapshot:
    """Adds the reference values that the snapshot uses and lacks; by default, the built-in ones."""
    known = {**(substances or catalogue.substances()), **{s.code: s for s in snapshot.substances}}
    emitted = _emitted_codes(snapshot)
    codes = {s.code for s in snapshot.substances} | _named_codes(snapshot) | emitted
    found = snapshot.groups
    if found is None:
        # An incomplete group is kept too, so that the study can say why it was not computed.
        found = [
            group
            for group in (catalogue.groups() if groups is None else groups).values()
            if codes.issuperset(group.members) or len(emitted.intersection(group.members)) >= 2
        ]
    values = {name: getattr(snapshot, name) for name in Snapshot.model_fields}
    return Snapshot(
        **{**values, "substances": [known[c] for c in sorted(codes) if c in known], "groups": found}
    )


def checksum(*stored: Any) -> str:
    """SHA-256 of JSON values. Pass them as stored: a later release may add fields when it reads them."""
    text = json.dumps(
        _with_plain_numbers(stored), sort_keys=True, check_circular=False, separators=(",", ":")
    )
    return hashlib.sha256(text.encode()).hexdigest()


def _with_plain_numbers(value: Any) -> Any:
    """Another program may save 25.0 as 25, and the checksum must not change."""
    if isinstance(value, float):
        return int(value) if value.is_integer() else value
    if isinstance(value, dict):
        return {str(key): _with_plain_numbers(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_with_plain_numbers(item) for item in value]
    return value


def _named_codes(snapshot: Snapshot) -> set[str]:
    lists = ("backgrounds", "normed_choices", *DECISION_LISTS)
    return {row.code for name in lists for row in getattr(snapshot, name) if row.code}


def _emitted_codes(snapshot: Snapshot) -> set[str]:
    context = snapshot.context()
    codes: set[str] = set()
    for source in snapshot.sources:
        for unit in source.equipment:
            with suppress(InputError):  # the run reports it, with its place
                codes.update(calculate(unit.method, unit.inputs, context).sheet.emissions)
    return codes
