"""Holds a snapshot that came from a file to the same rules as typed data. It makes no query."""

from collections.abc import Iterable, Iterator
from typing import Any

from apps.accounts import writes
from apps.accounts.models import Enterprise, Owned
from apps.common.errors import InputError, Problem
from apps.common.validation import Record
from apps.inventory import models
from apps.inventory.mirror import DECISION_LISTS, SITE_LISTS, row_of
from apps.inventory.models.equipment import OWN_SOURCE
from apps.inventory.records import EquipmentRecord, Snapshot
from apps.inventory.snapshots import with_reference
from apps.methods.core import Context, calculate, get_method


def check_snapshot(snapshot: Snapshot) -> Snapshot:
    """Returns it with its reference values filled in, or raises InputError with every fault by its path."""
    snapshot = with_reference(snapshot)
    if problems := list(_problems(snapshot)):
        raise InputError(problems)
    return snapshot


def problems_of(model: type[Owned], record: Record, path: str) -> Iterator[Problem]:
    try:
        writes.validate(row_of(model, record), in_database=False)
    except InputError as error:
        yield from error.under(path).problems


def repeats(path: str, rows: Iterable[Any], *names: str) -> Iterator[Problem]:
    seen = set()
    for index, row in enumerate(rows):
        key = tuple(getattr(row, name) for name in names)
        if key in seen:
            yield Problem(f"{path}.{index}.{names[-1]}", f"значение «{key[-1]}» повторяется")
        seen.add(key)


def _problems(snapshot: Snapshot) -> Iterator[Problem]:
    yield from problems_of(Enterprise, snapshot.enterprise, "enterprise")
    yield from problems_of(models.Site, snapshot.site, "site")
    lists: dict[str, type[Owned]] = {"workshops": models.Workshop, "materials": models.Material}
    own = {name: model for name, (model, _) in {**SITE_LISTS, **DECISION_LISTS}.items()}
    for name, model in (*own.items(), *lists.items()):
        for index, record in enumerate(getattr(snapshot, name)):
            yield from problems_of(model, record, f"{name}.{index}")
            if name in DECISION_LISTS and record.source not in snapshot.source:
                yield Problem(f"{name}.{index}.source", f"нет источника {record.source}")
            code = getattr(record, "code", "")
            if code and name != "group_choices" and code not in snapshot.substance:
                yield Problem(f"{name}.{index}.code", f"вещества {code} нет в справочнике")
    keys = {"backgrounds": "code", "normed_choices": "code", "substances": "code", "materials": "name"}
    keys |= {"workshops": "number", "sources": "number", "equipment_groups": "name", "group_choices": "code"}
    for name, key in keys.items():
        yield from repeats(name, getattr(snapshot, name), key)
    yield from repeats("rules", snapshot.rules, "source", "code")
    yield from repeats("control_choices", snapshot.control_choices, "source", "code")
    yield from _source_problems(snapshot)
    yield from _link_problems(snapshot)


def _link_problems(snapshot: Snapshot) -> Iterator[Problem]:
    groups = {group.name for group in snapshot.equipment_groups}
    for index, source in enumerate(snapshot.sources):
        for position, unit in enumerate(source.equipment):
            path = f"sources.{index}.equipment.{position}"
            if unit.group is not None and unit.group not in groups:
                yield Problem(f"{path}.group", f"нет группы оборудования «{unit.group}»")
            if unit.hood_source == source.number:
                yield Problem(f"{path}.hood_source", OWN_SOURCE)
            elif unit.hood_source is not None and unit.hood_source not in snapshot.source:
                yield Problem(f"{path}.hood_source", f"нет источника {unit.hood_source}")
    units = {(source.number, unit.number) for source in snapshot.sources for unit in source.equipment}
    for index, plan in enumerate(snapshot.planned_rates):
        if plan.equipment is not None and (plan.source, plan.equipment) not in units:
            cause = f"в источнике {plan.source} нет оборудования № {plan.equipment}"
            yield Problem(f"planned_rates.{index}.equipment", cause)


def _source_problems(snapshot: Snapshot) -> Iterator[Problem]:
    shops, context = {shop.number for shop in snapshot.workshops}, snapshot.context()
    for index, source in enumerate(snapshot.sources):
        path = f"sources.{index}"
        yield from problems_of(models.Source, source, path)
        if source.workshop is not None and source.workshop not in shops:
            yield Problem(f"{path}.workshop", f"нет цеха с номером «{source.workshop}»")
        yield from repeats(f"{path}.equipment", source.equipment, "number")
        for position, unit in enumerate(source.equipment):
            yield from _equipment_problems(snapshot, context, unit, f"{path}.equipment.{position}")


def _equipment_problems(
    snapshot: Snapshot, context: Context, unit: EquipmentRecord, path: str
) -> Iterator[Problem]:
    yield from problems_of(models.Equipment, unit, path)
    yield from repeats(f"{path}.cleaning", unit.cleaning, "code")
    for index, cleaning in enumerate(unit.cleaning):
        yield from problems_of(models.Cleaning, cleaning, f"{path}.cleaning.{index}")
    try:
        get_method(unit.method)
        path += ".inputs"
        codes = calculate(unit.method, unit.inputs, context).sheet.emissions
    except InputError as error:
        yield from error.under(path).problems
        return
    yield from (
        Problem(path, f"вещества {code} нет в справочнике")
        for code in codes
        if code not in snapshot.substance
    )
