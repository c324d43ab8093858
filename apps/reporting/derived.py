"""Stores what is costly to compute from a site's data, until that data or the calculation changes.

The rows are nobody's data: they are not logged, not backed up, and may be deleted at any time. So any reader
may store one, a regulator included, and a row that cannot be stored just now is simply not stored.
"""

import gzip
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from django.db import OperationalError, connection, transaction

from apps.accounts import log
from apps.common.validation import Record
from apps.inventory.models import Site
from apps.inventory.snapshots import checksum
from apps.methods.core import all_methods, get_method
from apps.reporting.models import DerivedFigures
from apps.runs import result

R = TypeVar("R", bound=Record)
LOCK_WAIT_MS = 50


class SiteStore:
    """The stored figures of one site. Make it before reading the data that they are computed from.

    If someone saves in between, newer figures are stored under the older revision, which never comes again.
    """

    def __init__(self, site: Site) -> None:
        self._site_id = site.pk
        self._revision = "{}/{}".format(*log.revision(site))
        editions = {name: get_method(name).edition for name in all_methods()}
        self._calculation = checksum(result.PROGRAM, result.CALCULATION, editions)

    def get(self, name: str, record: type[R], compute: Callable[[R | None], R]) -> R:
        """`compute` is given what was stored for older data, if anything, and may reuse parts of it."""
        rows = DerivedFigures.objects.filter(site=self._site_id, name=name, calculation=self._calculation)
        row = rows.first()
        earlier = record.model_validate_json(gzip.decompress(row.data)) if row else None
        if row and earlier and row.revision == self._revision:
            return earlier
        fresh = compute(earlier)
        data = row.data if row and fresh is earlier else _packed(fresh)
        self._put(name, data)
        return fresh

    def _put(self, name: str, data: bytes | memoryview) -> None:
        values = {"calculation": self._calculation, "revision": self._revision, "data": data}
        with _unless_busy():
            DerivedFigures.objects.bulk_create(
                [DerivedFigures(site_id=self._site_id, name=name, **values)],
                update_conflicts=True,
                unique_fields=["site", "name"],
                update_fields=list(values),
            )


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
