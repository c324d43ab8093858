"""Makes sites from a model and the values in which each differs, by `CopyColumn.key`."""

import copy
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction

from apps.accounts import writes
from apps.accounts.gate import check_place
from apps.accounts.models import Owned, User
from apps.common.errors import InputError, Problem
from apps.common.text import spelling_key
from apps.fleet.differences import IDENTITY, POSITION, CopyColumn, copy_columns
from apps.fleet.positions import SitePosition, position_of, shift_rows
from apps.fleet.states import sites_of
from apps.inventory.models import Site
from apps.inventory.site_copies import copy_site
from apps.methods.core.paths import with_values

CHANGED_MODEL = "образец изменился, и такой величины в нём больше нет"


@dataclass
class PlannedCopy:
    """One row of the workbook."""

    values: dict[str, Any]
    places: dict[str, str] = field(default_factory=dict)  # of the values; "" has that of the row
    exists: bool = False  # a site of this name is there already, and is left as it is


class SiteNames:
    """The names and codes that are taken. Two sites of one name could not be told apart in a workbook."""

    def __init__(self, user: User, model: Site) -> None:
        taken = list(sites_of(user, model.enterprise).values_list("name", "code"))
        self._names = {spelling_key(name) for name, _ in taken}
        self._codes = {spelling_key(code): name for name, code in taken if code}

    def __contains__(self, name: str) -> bool:
        return spelling_key(name) in self._names

    def take(self, values: Mapping[str, Any]) -> None:
        name, code = values.get("name"), spelling_key(values.get("code") or "")
        if not name or not any(map(str.isalnum, name)):
            raise InputError("нужно наименование объекта", "name")
        if name in self:
            raise InputError("объект с таким наименованием уже есть", "name")
        if code in self._codes:
            raise InputError(f"этот код уже есть у объекта «{self._codes[code]}»", "code")
        self._names.add(spelling_key(name))
        if code:
            self._codes[code] = name


def check_copy(user: User, model: Site, columns: Sequence[CopyColumn], values: Mapping[str, Any]) -> None:
    """Saves nothing. A problem's place is a column's key, or else it names the row of the model."""
    problems = []
    for row, own in _by_row(columns, values).items():
        try:
            twin = copy.copy(row)
            if isinstance(twin, Site):
                for name, value in _site_fields(own, values, _position(model, values)).items():
                    setattr(twin, name, value)
                check_place(user, Site(enterprise=model.enterprise, branch=twin.branch), None)
            else:
                _set(twin, own, values)
            writes.validate(twin)
        except InputError as error:
            problems += _placed(error, row, columns)
    if problems:
        raise InputError(problems)


@transaction.atomic
def make_copy(user: User, model: Site, values: Mapping[str, Any]) -> Site:
    """All or nothing. Its problems are placed as those of `check_copy` are."""
    model.require_real()
    SiteNames(user, model).take(values)
    columns = copy_columns(model)
    position = _position(model, values)
    fields = _site_fields(_by_row(columns, values)[model], values, position)
    site = copy_site(user, model, **fields)
    if position.shift:
        shift_rows(user, site, position.shift)
    columns = copy_columns(site)
    for row, own in _by_row(columns, values).items():
        if row != site:
            _set(row, own, values)
            try:
                writes.save(user, row, note="отличие от образца")
            except InputError as error:
                raise InputError(_placed(error, row, columns)) from None
    return site


def _by_row(columns: Sequence[CopyColumn], values: Mapping[str, Any]) -> dict[Owned, list[CopyColumn]]:
    by_key, found = {column.key: column for column in columns}, defaultdict(list)
    for key in values:
        if key not in by_key:
            raise InputError(CHANGED_MODEL, key)
        found[by_key[key].row].append(by_key[key])
    return found


def _position(model: Site, values: Mapping[str, Any]) -> SitePosition:
    latitude, longitude = (values.get(key) for key in POSITION)
    if latitude is None and longitude is None:
        return SitePosition()
    if latitude is None or longitude is None:
        raise InputError("нужны и широта, и долгота", "latitude" if latitude is None else "longitude")
    try:
        return position_of(model, latitude, longitude)
    except InputError as error:
        raise InputError(str(error), "latitude") from None


def _site_fields(
    columns: Sequence[CopyColumn], values: Mapping[str, Any], position: SitePosition
) -> dict[str, Any]:
    blank = Site()
    fields = {name: getattr(blank, name) for name in IDENTITY} | position.fields
    return fields | {column.name: values[column.key] for column in columns if column.key not in POSITION}


def _set(row: Any, columns: Sequence[CopyColumn], values: Mapping[str, Any]) -> None:
    if inputs := {column.name: values[column.key] for column in columns if column.spec}:
        row.inputs = with_values(row.inputs, inputs)
    for column in columns:
        if not column.spec:
            setattr(row, column.name, values[column.key])


def _placed(error: InputError, row: Owned, columns: Sequence[CopyColumn]) -> list[Problem]:
    keys = {f"inputs.{one.name}" if one.spec else one.name: one.key for one in columns if one.row == row}
    return [Problem(keys.get(place, f"«{row}»"), cause) for place, cause in error.problems]
