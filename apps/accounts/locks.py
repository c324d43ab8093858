"""Row locks for people who write at the same moment. SQLite needs none: it has one writer at a time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeVar

from django.core.exceptions import ObjectDoesNotExist
from django.db import connection

from apps.accounts.models import Owned
from apps.common.errors import InputError

T = TypeVar("T", bound=Owned)
DELETED = "запись удалена другим пользователем; её можно восстановить из истории"


def gone(model: type[Owned]) -> str:
    return f"{model._meta.verbose_name}: {DELETED}"


def take_turn(row: T) -> T:
    """Waits for others who took a turn at this row, and returns it as it is stored now.

    Call it first in a transaction that decides by what it reads, such as the next free number. Those who only
    write under the row are not kept waiting.
    """
    hold_owners([row])
    rows = type(row)._default_manager.select_for_update(of=["self"], no_key=True)
    if (stored := rows.filter(pk=row.pk).first()) is None:
        raise InputError(gone(type(row)))
    return stored


def hold_owners(rows: Iterable[Owned]) -> None:
    """Until the transaction ends, nobody can delete what these rows belong to or link to.

    PostgreSQL checks keys only at commit, which is too late to tell the user. With this lock a deletion
    either ends first, and the checks that follow see it, or waits and takes the new rows along.
    """
    held: dict[type[Owned], set[int]] = defaultdict(set)
    for row in rows:
        try:
            owners = row.lineage()[1:-1]
        except ObjectDoesNotExist:
            raise InputError(gone(type(row))) from None
        for model, pk in (*((type(owner), owner.pk) for owner in owners), *_links(row)):
            held[model].add(pk)
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        for model, ids in held.items():
            # Django cannot ask for this lock, the only one that lets others go on editing the row.
            table = connection.ops.quote_name(model._meta.db_table)
            cursor.execute(f"SELECT 1 FROM {table} WHERE id = ANY(%s) ORDER BY id FOR KEY SHARE", [list(ids)])


def require_links(rows: Iterable[Owned]) -> None:
    """Raises InputError if something that these rows link to has been deleted. It is one query a model."""
    linked: dict[type[Owned], set[int]] = defaultdict(set)
    for row in rows:
        for model, pk in _links(row):
            linked[model].add(pk)
    for model, ids in linked.items():
        if model._default_manager.filter(pk__in=ids).count() < len(ids):
            raise InputError(gone(model))


def _links(row: Owned) -> Iterator[tuple[type[Owned], int]]:
    for field in row._meta.concrete_fields:
        model, pk = field.related_model, getattr(row, field.attname) if field.is_relation else None
        if pk is not None and isinstance(model, type) and issubclass(model, Owned):
            yield model, pk
