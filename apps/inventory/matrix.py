"""Saves the edits of the matrix of modes and groups: all of them, or none.

Each edit carries what its author saw. It is refused only if a colleague has since changed that same thing, so
two people can work on different rows, and a colleague's new inputs are never overwritten.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction

from apps.accounts import writes
from apps.accounts.models import Owned, User
from apps.common.errors import InputError, Problem
from apps.inventory.models import Equipment, EquipmentGroup, Site
from apps.inventory.modes import LONGEST_MODE, modes_in_use, site_spelling
from apps.web.forms import NumberField

NOTE = "таблица режимов и групп"
NEW_GROUP = 0  # stands for the id of the group that the same save creates


class UnitEdit(NamedTuple):
    seen_modes: list[str]
    seen_group: int | None
    modes: list[str]  # under the names that they had before this save
    group: int | None
    in_new_mode: bool

    def over(self, unit: Equipment) -> tuple[list[str], int | None]:
        """The stored modes and group, each replaced only if this user changed it."""
        modes = unit.modes if set(self.modes) == set(self.seen_modes) else self.modes
        return modes, unit.group_id if self.group == self.seen_group else self.group


class GroupEdit(NamedTuple):
    seen_version: int
    name: str
    at_most: str  # as typed
    delete: bool = False


@dataclass
class MatrixEdits:
    """Only what the user changed. The keys are ids."""

    units: dict[int, UnitEdit] = field(default_factory=dict)
    groups: dict[int, GroupEdit] = field(default_factory=dict)
    renames: dict[str, str] = field(default_factory=dict)
    removed_modes: set[str] = field(default_factory=set)
    new_mode: str = ""


class MatrixClash(Exception):
    """A colleague has changed what this user edited. `changes` says what, in Russian."""

    def __init__(self, changes: list[str]) -> None:
        super().__init__(changes)
        self.changes = changes


@transaction.atomic
def save_matrix(user: User, site: Site, edits: MatrixEdits) -> None:
    """Raises MatrixClash, or InputError with places in the user's words."""
    groups = {group.pk: group for group in site.equipment_groups.select_for_update()}
    units = list(
        Equipment.objects.filter(source__site=site).select_related("source__site__enterprise", "group")
    )
    in_use = modes_in_use(site)
    if changes := _colleagues_changes(edits, units, groups, in_use):
        raise MatrixClash(changes)
    names, new_mode = _mode_names(edits, in_use)
    deleted = {pk for pk, edit in edits.groups.items() if edit.delete}
    for pk, edit in edits.groups.items():
        if not edit.delete:
            groups[pk] = _save_group(user, groups.get(pk) or EquipmentGroup(site=site), edit)
    for unit in units:
        modes, group = unit.modes, unit.group_id
        if change := edits.units.get(unit.pk):
            modes, group = change.over(unit)
        modes = [names.get(mode, mode) for mode in modes if mode not in edits.removed_modes]
        if change and change.in_new_mode:
            modes.append(new_mode)
        chosen = None if group is None or group in deleted else groups.get(group, unit.group)
        if set(modes) != set(unit.modes) or chosen != unit.group:
            unit.modes, unit.group, unit.modes_are_spelt = list(dict.fromkeys(modes)), chosen, True
            _save(user, unit, _place(unit))
    for pk in deleted:
        writes.delete(user, groups[pk], note=NOTE)


def _colleagues_changes(
    edits: MatrixEdits, units: list[Equipment], groups: dict[int, EquipmentGroup], in_use: list[str]
) -> list[str]:
    changes = []
    stored = {unit.pk: unit for unit in units}
    named = {*edits.renames, *edits.removed_modes}
    for pk, edit in edits.units.items():
        unit = stored.get(pk)
        if unit is None:
            changes.append("Оборудование, которое вы правили, удалено.")
            continue
        if set(edit.modes) != set(edit.seen_modes) or edit.in_new_mode:
            named.update(edit.modes)
            if set(unit.modes) != set(edit.seen_modes):
                changes.append(f"{_place(unit)}: режимы теперь — {', '.join(unit.modes) or 'все'}.")
        if edit.group != edit.seen_group:
            if unit.group_id != edit.seen_group:
                changes.append(f"{_place(unit)}: группа теперь — {unit.group or 'не задана'}.")
            if edit.group not in (None, NEW_GROUP, *groups):
                changes.append(f"{_place(unit)}: выбранная вами группа удалена.")
    changes += [
        f"Режима «{mode}» больше нет: он переименован или снят." for mode in sorted(named - set(in_use))
    ]
    for pk, change in edits.groups.items():
        group = groups.get(pk)
        if group is None and pk != NEW_GROUP:
            changes.append(f"Группа «{change.name}» удалена.")
        elif group is not None and group.version != change.seen_version:
            changes.append(f"Группа теперь называется «{group}», одновременно не более {group.at_most}.")
    return changes


def _mode_names(edits: MatrixEdits, in_use: list[str]) -> tuple[dict[str, str], str]:
    """The name that each mode will have, and that of the new one. Modes given one name become one."""
    if problems := list(_problems(edits)):
        raise InputError(problems)
    names = {mode: mode for mode in in_use if mode not in edits.renames}
    for old, new in edits.renames.items():
        (names[old],) = site_spelling(names.values(), [new])
    (new_mode,) = site_spelling(names.values(), [edits.new_mode])
    return names, new_mode


def _problems(edits: MatrixEdits) -> Iterator[Problem]:
    too_long = f"название длиннее {LONGEST_MODE} знаков"
    for old, new in edits.renames.items():
        if not new:
            yield Problem(f"Режим «{old}»", "нужно название или отметка «убрать»")
        elif len(new) > LONGEST_MODE:
            yield Problem(f"Режим «{old}»", too_long)
    is_ticked = any(edit.in_new_mode for edit in edits.units.values())
    if is_ticked and not edits.new_mode:
        yield Problem("Новый режим", "нужно название")
    elif edits.new_mode and not is_ticked:
        yield Problem("Новый режим", "отметьте оборудование, которое в нём работает")
    elif len(edits.new_mode) > LONGEST_MODE:
        yield Problem("Новый режим", too_long)
    if NEW_GROUP not in edits.groups and any(edit.group == NEW_GROUP for edit in edits.units.values()):
        yield Problem("Новая группа", "задайте её название и сколько оборудования работает одновременно")


def _save_group(user: User, group: EquipmentGroup, edit: GroupEdit) -> EquipmentGroup:
    place = f"Группа «{group.name or edit.name}»" if group.name or edit.name else "Новая группа"
    try:
        group.name, group.at_most = edit.name, NumberField(kind=int).clean(edit.at_most)
    except ValidationError as error:
        raise InputError(error.messages[0], f"{place}: Одновременно работают не более") from None
    _save(user, group, place)
    return group


def _save(user: User, row: Owned, place: str) -> None:
    try:
        writes.save(user, row, note=NOTE)
    except InputError as error:
        raise InputError(Problem(place, problem.text) for problem in error.problems) from None
    except writes.Conflict:
        raise MatrixClash([f"{place}: запись только что изменилась."]) from None


def _place(unit: Equipment) -> str:
    return f"Источник {unit.source.number}, «{unit.name}»"
