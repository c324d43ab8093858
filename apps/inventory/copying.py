"""Duplicates a source or a piece of equipment."""

import copy
from typing import Any, TypeVar

from django.db import transaction

from apps.accounts import log, writes
from apps.accounts.models import Change, Owned, User
from apps.common.errors import InputError
from apps.common.text import is_organised
from apps.inventory.models import Equipment, Site, Source
from apps.inventory.models.sources import numbers_in_use

T = TypeVar("T", bound=Owned)
FIRST_FUGITIVE = 6001


def next_number(site: Site, organised: bool = True) -> str:
    """After the highest ever used, since a number is never given again; else the first gap."""
    numbers = range(1, FIRST_FUGITIVE - 1) if organised else range(FIRST_FUGITIVE, 10_000)
    taken = {int(number) for number in _numbers_ever_used(site)}
    last = max((number for number in taken if number in numbers), default=0)
    free = [number for number in numbers if number not in taken]
    if not free:
        raise InputError("свободных номеров источников не осталось")
    return f"{next((number for number in free if number > last), free[0]):04d}"


def _numbers_ever_used(site: Site) -> set[str]:
    """A deleted source can be restored, and a new one under a permit's number would inherit its limits."""
    numbers = set(site.sources.values_list("number", flat=True))
    deletions = log.history_of(site).filter(model=Source._meta.label_lower, action=Change.Action.DELETED)
    numbers.update(state["number"] for state in deletions.values_list("before", flat=True) if state)
    for _, known in numbers_in_use.send(Site, site=site):
        numbers.update(known or ())
    return numbers


@transaction.atomic
def duplicate_source(user: User, source: Source) -> Source:
    site = writes.take_turn(source.site)  # two copies made at once must not take the same number
    source = writes.take_turn(source)
    number = next_number(site, is_organised(source.number))
    twin = _save_copy(user, source, number=number)
    for unit in source.equipment.all():
        _copy_equipment(user, unit, twin)
    return twin


@transaction.atomic
def duplicate_equipment(user: User, unit: Equipment, source: Source | None = None) -> Equipment:
    writes.take_turn(source or unit.source)  # two copies made at once must not take the same number
    return _copy_equipment(user, writes.take_turn(unit), source)


def _copy_equipment(user: User, unit: Equipment, source: Source | None) -> Equipment:
    changes: dict[str, Any] = {"number": None, "name": f"{unit.name[:290]} (копия)"}
    if source:
        changes = {"source": source, "imported": unit.imported}
        if unit.hood_source == source:
            changes["hood_source"] = None
    twin = _save_copy(user, unit, **changes)
    for cleaning in unit.cleaning.all():
        _save_copy(user, cleaning, equipment=twin)
    return twin


def _save_copy(user: User, row: T, **changes: Any) -> T:
    fields = (f for f in row._meta.concrete_fields if f.editable and not f.primary_key)
    twin = type(row)(**{f.attname: copy.deepcopy(getattr(row, f.attname)) for f in fields})
    for name, value in changes.items():
        setattr(twin, name, value)
    return writes.save(user, twin, note=f"копия записи «{row}»")
