"""A site's underlays in and out of its archive. The files travel apart from the records."""

from collections.abc import Iterable, Mapping

from django.db import transaction

from apps.accounts.models import User
from apps.common.errors import located
from apps.inventory.models import Site
from apps.maps.models import Underlay
from apps.maps.records import UnderlayRecord, plan_underlays
from apps.maps.services import add_underlay, bytes_of

__all__ = ["UnderlayRecord", "export_underlays", "import_underlays", "plan_underlays"]


def export_underlays(site: Site, *, with_files: bool = True) -> tuple[list[UnderlayRecord], dict[str, bytes]]:
    """The records, and the bytes under each record's `file`, which suits a path in a ZIP."""
    rows = list(site.underlays.all())
    records = [
        UnderlayRecord(
            name=row.name,
            file=str(row.file),
            shown=row.shown,
            opacity_percent=row.opacity_percent,
            ties=row.ties,
        )
        for row in rows
    ]
    return records, {str(row.file): bytes_of(row) for row in rows if with_files}


@transaction.atomic
def import_underlays(
    user: User, site: Site, records: Iterable[UnderlayRecord], files: Mapping[str, bytes]
) -> list[Underlay]:
    """Each file is checked as an upload is, and stored under a name of our own."""
    rows = []
    for record in records:
        fields = record.model_dump(include={"shown", "opacity_percent"})
        for point, tie in zip("ab", record.ties or (), strict=False):
            fields |= {f"{point}_{name}": value for name, value in tie}
        with located(f"Подложка «{record.name}»"):
            rows.append(add_underlay(user, site, record.name, record.data_in(files), **fields))
    return rows
