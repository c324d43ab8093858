"""The outcomes of a site's open periods. They are stored, and after an edit only its source is computed."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any

from django.db.models import Q

from apps.accounts.moment import read_only_moment
from apps.common.validation import Record
from apps.inventory.models import Equipment, Site
from apps.inventory.records import CleaningRecord, EquipmentRecord
from apps.inventory.snapshots import checksum, with_equipment
from apps.reporting.actuals import period_outcomes
from apps.reporting.derived import SiteStore
from apps.reporting.ledger import Figures
from apps.reporting.models import Period, PeriodPart
from apps.reporting.models.periods import HELD_PART
from apps.reporting.period_data import inventory_of, period_records
from apps.reporting.records import Outcome
from apps.reporting.reopening import with_held

MOST_LISTED = 500  # with more changed sources than this, the whole site is read rather than a list of them

# Release 1.0.0 offered these names. Nothing here uses them any more.
Row = tuple[Any, ...]
JSON_FIELDS = ("inputs", "modes")
PLAIN_FIELDS = [n for n in EquipmentRecord.model_fields if n not in (*JSON_FIELDS, "cleaning", "stamps")]
CLEANING_FIELDS = [name for name in CleaningRecord.model_fields if name != "stamps"]
NO_DATA = (False, "{}")


class StoredOutcomes(Record):
    """One open period, with what it was computed from. Both dictionaries are by a source's number."""

    setting: str  # a checksum of what concerns all sources
    versions: dict[str, str]
    outcomes: dict[str, list[Outcome]]


def open_figures(site: Site, periods: Sequence[Period], store: SiteStore | None = None) -> list[Figures]:
    """What `period_outcomes` gives for the site as it is now."""
    if not periods:
        return []
    store, figures = store or SiteStore(site), []
    held = {
        part.period_id: part.as_kept()
        for part in PeriodPart.objects.filter(period__in=periods, name=HELD_PART)
    }
    for period in periods:
        stored = store.get(period.derived_name, StoredOutcomes, partial(_refreshed, period))
        outcomes = [outcome for number in sorted(stored.outcomes) for outcome in stored.outcomes[number]]
        figures.append(Figures(period.span, False, with_held(outcomes, held.get(period.pk))))
    return figures


def _refreshed(period: Period, earlier: StoredOutcomes | None) -> StoredOutcomes:
    # The versions must be those of the very rows that are computed, so all is read at one moment.
    with read_only_moment():
        site = Site.objects.select_related("enterprise").get(pk=period.site_id)
        materials = list(site.enterprise.materials.order_by("pk").values_list("pk", "version"))
        setting, versions = checksum(site.version, materials), _versions(period)
        if earlier is None or earlier.setting != setting:
            earlier = StoredOutcomes(setting=setting, versions={}, outcomes={})
        if earlier.versions == versions:
            return earlier
        changed = [number for number in versions if earlier.versions.get(number) != versions[number]]
        if len(changed) > MOST_LISTED:
            changed, inventory, only = list(versions), inventory_of(site), Q()
        else:
            inventory = inventory_of(site, with_equipment(site.sources.filter(number__in=changed)))
            only = Q(equipment__source__number__in=changed)
        (record,) = period_records([period], only)
    outcomes = {number: earlier.outcomes.get(number, []) for number in versions}
    outcomes |= {number: [] for number in changed}
    for outcome in period_outcomes(inventory, record):
        outcomes[outcome.source].append(outcome)
    return StoredOutcomes(setting=setting, versions=versions, outcomes=outcomes)


def _versions(period: Period) -> dict[str, str]:
    """For each source, the id and version of every row that its outcomes depend on.

    Every write raises the version of its row, so a field that is added later needs no change here.
    """
    entered = {
        unit: row for unit, *row in period.activities.order_by().values_list("equipment", "pk", "version")
    }
    units = Equipment.objects.filter(source__site=period.site_id).order_by("pk", "cleaning__pk")
    columns = ["version"]
    for link in ("source", "hood_source", "cleaning"):
        columns += [link, f"{link}__version"]
    found: dict[str, str] = defaultdict(str)
    for number, unit, *rest in units.values_list("source__number", "pk", *columns):
        found[number] += str([unit, rest, entered.get(unit)])
    return dict(found)
