"""Writes a plan in a few queries, with the same checks and log entries as single writes."""

from collections.abc import Sequence
from typing import Any

from apps.accounts import log, writes
from apps.accounts.gate import require_write
from apps.accounts.models import Change, Owned, User
from apps.common.errors import InputError
from apps.exchange.importing.plan import Plan
from apps.inventory.models import Equipment, Source, Workshop

BATCH = 500


def save_plan(user: User, plan: Plan, note: str) -> None:
    """Call inside a transaction."""
    for model in (Workshop, Source, Equipment):
        writes.create_many(user, [row for row in plan.added if isinstance(row, model)], note=note)
        pairs = [pair for pair in plan.changed if isinstance(pair[0], model)]
        for start in range(0, len(pairs), BATCH):
            _change_many(user, pairs[start : start + BATCH], note)


def _change_many(user: User, pairs: Sequence[tuple[Owned, Owned]], note: str) -> None:
    """Each pair is a validated row and its stored state, all of one model and one site."""
    rows = [row for row, _ in pairs]
    require_write(user, rows[0])
    manager: Any = type(rows[0])._default_manager  # django-stubs crashes on "pk" of an abstract model
    locked = manager.select_for_update().filter(pk__in=[row.pk for row in rows])
    if dict(locked.values_list("pk", "version")) != {row.pk: row.version for row in rows}:
        raise InputError("эти записи только что изменил другой пользователь; проверьте изменения ещё раз")
    for row, stored in pairs:
        stored.check_unlocked(deleting=False)
        row.before_save(stored, log.author_of(user))
        row.version += 1
    # An upsert: bulk_update builds a CASE for every field of every row, which is many times slower.
    names = [column.name for column in rows[0]._meta.concrete_fields if not column.primary_key]
    manager.bulk_create(rows, update_conflicts=True, update_fields=names, unique_fields=["pk"])
    Change.objects.bulk_create(
        log.entry(user, row, Change.Action.CHANGED, log.state_of(stored), note) for row, stored in pairs
    )
