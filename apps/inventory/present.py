"""What sources emit in the inventory year by today's data, for the lists that are read before any run.

The figures are those that a run would give. A page pays only for the sources that it shows, and equipment
that was computed once is not computed again until its data changes.
"""

import json
from collections.abc import Collection
from functools import cached_property, lru_cache

from django.db.models import Q

from apps.accounts.moment import read_only_moment
from apps.common.errors import InputError
from apps.inventory import records
from apps.inventory.emissions import EquipmentResult, equipment_result
from apps.inventory.hoods import Feed, feeds_by_exit, feeds_of
from apps.inventory.mirror import record_of
from apps.inventory.models import Site
from apps.inventory.models.calculated import materials_of
from apps.inventory.mouths import Mouth
from apps.inventory.one_source import postings_in
from apps.inventory.roster import Roster, hood_group
from apps.inventory.snapshots import source_record, with_equipment
from apps.inventory.sums import Total, sum_feeds
from apps.inventory.totals import emission_fault
from apps.inventory.variants import VariantMaker
from apps.methods.core import Context
from apps.reference.services import substances_of

REMEMBERED_UNITS = 8000


class PresentEmissions:
    """Of the sources with the given ids, or of the whole site. Sources are named by their numbers."""

    def __init__(self, site: Site, ids: Collection[int] | None = None) -> None:
        rows = site.sources.all()
        if ids is not None:  # a source also needs those that it shares hoods with
            hoods = Q(equipment__hood_source__in=ids) | Q(hoods__source__in=ids)
            rows = rows.filter(pk__in=rows.filter(Q(pk__in=ids) | hoods).values("pk"))
        with read_only_moment():
            self.rows = {row.number: row for row in with_equipment(rows)}
            at_most = dict(site.equipment_groups.values_list("name", "at_most"))
            postings, materials = postings_in(site.pk), json.dumps(materials_of(site.enterprise))
            self.substances = substances_of(site.enterprise)
        at_most |= {hood_group(name): most for name, most in at_most.items()}
        self.year = site.inventory_year
        self.roster = Roster(postings, at_most, self.year, accidents=False)
        self.snapshot = records.Snapshot(
            enterprise=record_of(records.EnterpriseRecord, site.enterprise),
            site=record_of(records.SiteRecord, site),
            sources=[source_record(row) for row in self.rows.values()],
            substances=list(self.substances.values()),
        )
        # By the numbers of the source and of the equipment. What cannot be computed is not in it.
        self.units: dict[tuple[str, int], EquipmentResult] = {}
        # The sources whose sums would lack some equipment, and so are not given.
        self.incomplete: set[str] = set()
        for source in self.snapshot.sources:
            for unit in source.equipment:
                if result := self._result(unit, site.nox_factor, materials):
                    self.units[source.number, unit.number] = result
                elif source.active:
                    self.incomplete.update(filter(None, [source.number, unit.hood_source]))

    def _result(
        self, unit: records.EquipmentRecord, nox_factor: float, materials: str
    ) -> EquipmentResult | None:
        nameless = unit.model_copy(update={"number": 0, "name": "", "note": "", "stamps": {}})
        result = _remembered_result(nameless.model_dump_json(), nox_factor, materials)
        has_mass = {one.code: one.t_year is not None for one in result.emissions} if result else {}
        if result is None or emission_fault(has_mass, unit.release, self.substances):
            return None
        return result.model_copy(update={"number": unit.number, "name": unit.name})

    @cached_property
    def feeds(self) -> dict[str, list[Feed]]:
        """What leaves by each source, with accidents."""
        working = self.snapshot.working_sources(self.year)
        return feeds_by_exit(
            feed
            for source in self.snapshot.sources
            for unit in source.equipment
            if source.active and unit.exists_in(source, self.year)
            if (result := self.units.get((source.number, unit.number)))
            for feed in feeds_of(source.number, result, working)
        )

    def sums(self, feeds: list[Feed]) -> list[Total]:
        """By substance, without accidents."""
        return sum_feeds(self.snapshot, feeds, self.roster)

    def of_source(self, number: str) -> list[Total]:
        return [] if number in self.incomplete else self.sums(self.feeds.get(number, []))

    def mouths(self, number: str) -> list[Mouth]:
        """One for each way in which the source's equipment can run."""
        if number in self.incomplete:
            return []
        feeds = [feed for feed in self.feeds.get(number, []) if feed.unit.release != "accident"]
        maker = VariantMaker(self.snapshot, self.snapshot.source[number], feeds, self.roster)
        try:
            return [variant.mouth for variant in maker.variants(number)]
        except InputError:  # there are too many line-ups, which the source's own page explains
            return []


@lru_cache(maxsize=REMEMBERED_UNITS)
def _remembered_result(unit: str, nox_factor: float, materials: str) -> EquipmentResult | None:
    """The arguments are all that the result depends on, so it is never stale. Do not change it."""
    try:
        record = records.EquipmentRecord.model_validate_json(unit)
        result = equipment_result(record, _context(nox_factor, materials))
    except InputError:
        return None
    # The working is nearly all of a sheet's size, and no list shows it.
    result.sheet = result.sheet.model_copy(update={"inputs": [], "steps": [], "emissions": [], "hood": []})
    return result


@lru_cache(maxsize=8)
def _context(nox_factor: float, materials: str) -> Context:
    return Context(nox_factor, 1, json.loads(materials))
