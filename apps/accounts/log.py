"""Writes and reads the change log."""

from typing import Any, NamedTuple

from django.apps import apps
from django.db import connection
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
    entries = Change.objects.all()
    if feeding_runs:
        entries = entries.filter(affects_runs=True)
    if ignoring is not None:
        entries = entries.exclude(ignoring)
    # Two queries, because each then has an index of its own and neither reads the other sites' entries.
    totals = {"entries": Count("pk"), "last_id": Max("pk", default=0)}
    own = entries.filter(_under(site)).aggregate(**totals)
    of_enterprise = entries.filter(enterprise=site.lineage()[0].pk, model__in=_models_outside(type(site)))
    shared = of_enterprise.aggregate(**totals)
    return Revision(own["entries"] + shared["entries"], max(own["last_id"], shared["last_id"]))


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
    path = path_of(row)
    if connection.vendor == "sqlite":
        # SQLite uses no index for LIKE. It sorts text by bytes, and "0" is the byte after the closing "/".
        return Q(path__gte=path, path__lt=path.removesuffix("/") + "0")
    return Q(path__startswith=path)
