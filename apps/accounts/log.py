"""Writes and reads the change log."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.apps import apps
from django.db import connection
from django.db.models import Count, Max, Q, QuerySet, Value
from django.db.models.fields.files import FieldFile
from django.db.models.functions import Left, StrIndex, Substr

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
    after = None if action == Change.Action.DELETED else state_of(row)
    return Change(
        enterprise_id=row.lineage()[0].pk,
        user=user,
        author=author_of(user),
        action=action,
        model=row._meta.label_lower,
        object_id=row.pk,
        label=str(row)[:300],
        path=path_of(row),
        affects_runs=_affects_runs(row, before, after),
        before=before,
        after=after,
        note=note[:500],
    )


def _affects_runs(row: Owned, before: dict[str, Any] | None, after: dict[str, Any] | None) -> bool:
    if not (row.feeds_runs and row.fields_outside_runs and before and after):
        return row.feeds_runs
    changed = {name for name in after if before.get(name) != after[name]}
    return not changed <= {*row.fields_outside_runs, "version", "stamps"}


def history_of(row: Owned) -> QuerySet[Change]:
    """Changes of the row and of all that belongs to it, newest first."""
    return Change.objects.filter(_under(row))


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
    return revisions([site], feeding_runs=feeding_runs, ignoring=ignoring)[site.pk]


def revisions(
    sites: Sequence[Owned], *, feeding_runs: bool = False, ignoring: Q | None = None
) -> dict[int, Revision]:
    """The `revision` of each of one enterprise's sites, by its id, in two queries however many they are."""
    if not sites:
        return {}
    entries = Change.objects.order_by()
    if feeding_runs:
        entries = entries.filter(affects_runs=True)
    if ignoring is not None:
        entries = entries.exclude(ignoring)
    # Two queries, because each then has an index of its own.
    totals = {"entries": Count("pk"), "last_id": Max("pk", default=0)}
    first = sites[0]
    if len(sites) == 1:
        own = {str(first.pk): entries.filter(_under(first)).aggregate(**totals)}
    else:
        start = path_of(first).removesuffix(f"{first.pk}/")
        rest = Substr("path", len(start) + 1)
        site_id = Left(rest, StrIndex(rest, Value("/")) - 1)
        grouped = entries.filter(_starting_with(start)).values(site_id=site_id).annotate(**totals)
        own = {row["site_id"]: dict(row) for row in grouped}
    of_enterprise = entries.filter(enterprise=first.lineage()[0].pk, model__in=_models_outside(type(first)))
    shared, found = of_enterprise.aggregate(**totals), {}
    for site in sites:
        mine = own.get(str(site.pk), {"entries": 0, "last_id": 0})
        found[site.pk] = Revision(
            mine["entries"] + shared["entries"], max(mine["last_id"], shared["last_id"])
        )
    return found


def _models_outside(owner: type[Owned]) -> list[str]:
    """The labels of the logged models whose rows never belong to a row of `owner`."""
    labels = []
    for model in apps.get_models():
        if issubclass(model, Owned):
            parent: type[Owned] | None = model
            while parent is not None and parent is not owner:
                parent = parent.owner_model()
            if parent is None:
                labels.append(model._meta.label_lower)
    return labels


def _under(row: Owned) -> Q:
    """The entries about the row and all that belongs to it."""
    return _starting_with(path_of(row))


def _starting_with(path: str) -> Q:
    if connection.vendor == "sqlite":
        # SQLite uses no index for LIKE. It sorts text by bytes, so the range ends at the next last byte.
        return Q(path__gte=path, path__lt=path[:-1] + chr(ord(path[-1]) + 1))
    return Q(path__startswith=path)
