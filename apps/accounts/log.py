"""Writes and reads the change log."""

from typing import Any

from django.db.models import QuerySet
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
