"""Stores what is costly to compute from a site's data, until that data or the calculation changes.

The rows are nobody's data: they are not logged, not backed up, and may be deleted at any time. So any reader
may store one, a regulator included, and a row that cannot be stored just now is simply not stored.
"""

import gzip
import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date
from typing import NamedTuple, TypeVar

from django.db import OperationalError, connection, transaction
from django.db.models import Q

from apps.accounts import log
from apps.accounts.models import Change
from apps.common.validation import Record
from apps.inventory.models import Site, Source
from apps.inventory.snapshots import checksum
from apps.methods.core import all_methods, get_method
from apps.reporting.models import DerivedFigures
from apps.runs import result

R = TypeVar("R", bound=Record)
LOCK_WAIT_MS = 50
SOURCE_FIELDS = ("number", "active", "first_year")  # all that reporting reads of a source itself


class SiteRevision(NamedTuple):
    """All that a site's stored figures depend on."""

    calculation: str
    logged: log.Revision
    sources: list[tuple[object, ...]]

    def digest(self, day: date | None = None) -> str:
        return hashlib.sha256(repr((self.logged, self.sources, day)).encode()).hexdigest()


def site_revisions(sites: Sequence[Site]) -> dict[int, SiteRevision]:
    """Of one enterprise's sites, by their ids, in three queries."""
    # The cells of the source table are edited all day, and reporting depends on few of them.
    source_edits = Q(model=Source._meta.label_lower, action=Change.Action.CHANGED)
    logged = log.revisions(sites, ignoring=source_edits)
    sources = _read_sources(list(logged))
    editions = {name: get_method(name).edition for name in all_methods()}
    calculation = checksum(result.PROGRAM, result.CALCULATION, editions)
    return {pk: SiteRevision(calculation, revision, sources[pk]) for pk, revision in logged.items()}


def current_figures(sites: Sequence[Site], name: str, record: type[R]) -> dict[int, R]:
    """What `SiteStore.get` would give without computing, by the site's id. The other sites are left out."""
    revisions = site_revisions(sites)
    rows = DerivedFigures.objects.filter(site__in=list(revisions), name=name)
    return {
        pk: record.model_validate_json(gzip.decompress(data))
        for pk, calculation, digest, data in rows.values_list("site", "calculation", "revision", "data")
        if (calculation, digest) == (revisions[pk].calculation, revisions[pk].digest())
    }


class SiteStore:
    """The stored figures of one site. Make it before reading the data that they are computed from.

    If someone saves in between, newer figures are stored under the older revision, which never comes again.
    """

    def __init__(self, site: Site) -> None:
        self._site_id = site.pk
        self._revision = site_revisions([site])[site.pk]
        self._calculation = self._revision.calculation

    def get(self, name: str, record: type[R], compute: Callable[[R | None], R], day: date | None = None) -> R:
        """`compute` is given what was stored for older data, if anything, and may reuse parts of it.

        Figures that depend on today's date name it as `day`.
        """
        revision = self._revision.digest(day)
        rows = DerivedFigures.objects.filter(site=self._site_id, name=name, calculation=self._calculation)
        row = rows.first()
        earlier = record.model_validate_json(gzip.decompress(row.data)) if row else None
        if row and earlier and row.revision == revision:
            return earlier
        fresh = compute(earlier)
        # Unlike the log, the sources can return to an earlier state, and must not find these figures then.
        if _read_sources([self._site_id])[self._site_id] == self._revision.sources:
            self._put(name, revision, row.data if row and fresh is earlier else _packed(fresh))
        return fresh

    def _put(self, name: str, revision: str, data: bytes | memoryview) -> None:
        values = {"calculation": self._calculation, "revision": revision, "data": data}
        with _unless_busy():
            DerivedFigures.objects.bulk_create(
                [DerivedFigures(site_id=self._site_id, name=name, **values)],
                update_conflicts=True,
                unique_fields=["site", "name"],
                update_fields=list(values),
            )


def _read_sources(site_ids: list[int]) -> dict[int, list[tuple[object, ...]]]:
    found: dict[int, list[tuple[object, ...]]] = {pk: [] for pk in site_ids}
    for row in Source.objects.filter(site__in=site_ids).values_list("site", "pk", *SOURCE_FIELDS):
        found[row[0]].append(row[1:])
    return found


def _packed(record: Record) -> bytes:
    return gzip.compress(record.model_dump_json(exclude_defaults=True).encode(), 1)


@contextmanager
def _unless_busy() -> Iterator[None]:
    """A page must not queue behind an import, which holds SQLite's one write lock until it ends."""
    if connection.vendor != "sqlite":
        with suppress(OperationalError), transaction.atomic():
            yield
        return
    with connection.cursor() as cursor:
        (usual_ms,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute(f"PRAGMA busy_timeout = {LOCK_WAIT_MS}")
        try:
            with suppress(OperationalError):
                yield
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {usual_ms}")
