"""All that the filings are made from, whether it came from the database or from an archive."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from apps.accounts.models import User
from apps.filings.archive import export_filings
from apps.filings.records import FilingsArchive
from apps.inventory.models import Equipment, Site
from apps.inventory.records import Snapshot
from apps.reporting.archive import ReportingArchive, archive_ledger
from apps.reporting.ledger import Ledger
from apps.reporting.records import MeasurementRecord
from apps.reporting.stored import ledger_of, measurement_records


class SourceLabel(NamedTuple):
    """What the forms print beside a source's number. A source that only a permit knows has none of it."""

    name: str = ""
    workshop_number: str = ""
    workshop_name: str = ""
    methods: Sequence[str] = ()  # the keys of its equipment's methods


@dataclass(frozen=True)
class SiteBooks:
    ledger: Ledger
    measurements: Sequence[MeasurementRecord]
    typed: FilingsArchive
    sources: Mapping[str, SourceLabel]

    def source(self, number: str) -> SourceLabel:
        return self.sources.get(number, SourceLabel())


def books_of(user: User, site: Site) -> SiteBooks:
    methods = defaultdict(list)
    for number, method in Equipment.objects.filter(source__site=site).values_list("source__number", "method"):
        methods[number].append(method)
    rows = site.sources.values_list("number", "name", "workshop__number", "workshop__name")
    sources = {
        number: SourceLabel(name, shop or "", shop_name or "", methods[number])
        for number, name, shop, shop_name in rows
    }
    return SiteBooks(ledger_of(user, site), measurement_records(site), export_filings(site), sources)


def archive_books(snapshot: Snapshot, reporting: ReportingArchive, typed: FilingsArchive) -> SiteBooks:
    ledger = archive_ledger(reporting, snapshot)
    return SiteBooks(ledger, reporting.measurements, typed, source_labels(snapshot))


def source_labels(snapshot: Snapshot) -> dict[str, SourceLabel]:
    return {
        one.number: SourceLabel(
            one.name, one.workshop or "", snapshot.workshop_name(one), [unit.method for unit in one.equipment]
        )
        for one in snapshot.sources
    }
