"""Writes and reads the change log."""

from typing import Any, NamedTuple

from django.db.models import Count, Max, Q, QuerySet
from django.db.models.fields.files import FieldFile

from apps.accounts.models import Change, Owned, User


def author_of(user: User) -> str:
    return user.username if str(user) == user.username else f"{user} ({user.username})"[:320]


def state_of(row: Owned) -> dict[str, Any]:
    values = {f.attname: getattr(row, f.attname) for f in row._meta.concrete_fields}
    return {
        name: value.name if isinstance(value, FieldFile) else value
        for name, value in values.items()
        if name not in row.unlogged_fields
    }


def path_of(row: Owned) -> str:
    return "".join(f"{item._meta.model_name}:{item.pk}/" for item in row.lineage())


def entry(
    user: User, row: Owned, action: Change.Action, before: dict[str, Any] | None, note: str = ""
) -> Change:
    """An unsaved log entry for a row that is in the database now."""
    return Change(
        enterprise_id=row.lineage()[0].pk,
        user=user,
        author=author_of(user),
        action=action,
        model=row._meta.label_lower,
        object_id=row.pk,
        label=str(row)[:300],
        path=path_of(row),
        affects_runs=row.feeds_runs,
        before=before,
        after=None if action == Change.Action.DELETED else state_of(row),
        note=note[:500],
    )


def history_of(row: Owned) -> QuerySet[Change]:
    """Changes of the row and of all that belongs to it, newest first."""
    return Change.objects.filter(path__startswith=path_of(row))


class Revision(NamedTuple):
    """Compare two for equality only. An entry with a lower id may be committed after one with a higher."""

    entries: int  # the log is only ever added to, so this grows with every commit, in whatever order
    last_id: int


def revision(site: Owned, *, feeding_runs: bool = False, ignoring: Q | None = None) -> Revision:
    """How far the data of a site, with what its enterprise shares between sites, has been edited.

    Read it before the data that it is to vouch for. A write that lands in between then makes the result
    look older than it is, which is safe. With `feeding_runs`, edits that cannot change a run are left out.
    `ignoring` leaves out the entries whose effect the caller checks by itself.
    """
    entries = Change.objects.filter(
        Q(path__startswith=path_of(site)) | ~Q(path__contains="/site:"), enterprise=site.lineage()[0].pk
    )
    if feeding_runs:
        entries = entries.filter(affects_runs=True)
    if ignoring is not None:
        entries = entries.exclude(ignoring)
    totals = entries.aggregate(entries=Count("pk"), last_id=Max("pk", default=0))
    return Revision(**totals)
