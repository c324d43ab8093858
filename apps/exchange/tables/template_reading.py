"""Reads a filled template into equipment with nested inputs."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from apps.common.errors import InputError
from apps.documents.reading import Cell, Sheet, column_letters, text_of
from apps.documents.reading.words import is_blank, source_number, spaced
from apps.exchange.tables.codes import SKIP, Codes
from apps.exchange.tables.drafts import DraftUnit
from apps.exchange.tables.findings import Findings
from apps.exchange.tables.numbers import Numbers
from apps.exchange.tables.template import HEADER_ROWS, MAIN, MARK, Part, parts_of
from apps.methods.core import Inputs, Method, get_method
from apps.methods.core.fields import Spec
from apps.methods.core.inputs import MAX_ROWS, specs
from apps.methods.core.units import split_unit
from apps.methods.own.inputs import OwnInputs, by_symbols
from apps.reference.records import Substance

_KEY = re.compile(rf"{MARK}:([^:]+):([^:]+):([^:]+)")
_TRUTH = {"да": True, "истина": True, "1": True, "+": True, "нет": False, "ложь": False, "0": False}
_WITH_UNIT = re.compile(r"[-+−]?[\d.,]+ [^\W\d]\D*\d?")
_SEARCHED_ROWS = 30


@dataclass
class _Row:
    place: str
    values: dict[str, Any] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    unread: set[str] = field(default_factory=set)
    lists: dict[str, list["_Row"]] = field(default_factory=lambda: defaultdict(list))


def _keys(sheet: Sheet) -> tuple[int, dict[int, re.Match[str]]]:
    """The hidden row, and its keys by column."""
    for index, row in enumerate(sheet.rows[:_SEARCHED_ROWS]):
        if found := {n: key for n, cell in enumerate(row) if (key := _KEY.fullmatch(str(cell)))}:
            return index, found
    return 0, {}


def template_method(sheets: list[Sheet]) -> Method | None:
    """None if the workbook is no template."""
    ids = {key[1] for sheet in sheets for key in _keys(sheet)[1].values()}
    if len(ids) > 1:
        raise InputError("в книге листы шаблонов разных методик; загрузите их по отдельности")
    return get_method(ids.pop()[:60]) if ids else None


def read_template(
    sheets: list[Sheet], method: Method, known: Mapping[str, Substance], findings: Findings
) -> list[DraftUnit]:
    return _Reader(sheets, method, known, findings).units()


def _model_of(method: Method, sheets: list[Sheet]) -> type[Inputs]:
    """An own method's columns are read as plain numbers, which its definition judges later."""
    if method.inputs is not OwnInputs:
        return method.inputs
    columns = [key[3] for sheet in sheets for key in _keys(sheet)[1].values() if key[2] == MAIN]
    return by_symbols(columns)


class _Reader:
    def __init__(
        self, sheets: list[Sheet], method: Method, known: Mapping[str, Substance], findings: Findings
    ) -> None:
        self.parts = parts_of(method, _model_of(method, sheets))
        self.findings, self.codes = findings, Codes(known, findings)
        self.symbols = specs(self.parts[MAIN].model).keys() - specs(method.inputs).keys()
        self.numbers = Numbers((c for s in sheets for row in s.rows for c in row), findings)
        self.rows: dict[str, list[_Row]] = defaultdict(list)
        self.materials: dict[tuple[str, str], _Row] = {}
        for sheet in sheets:
            self._read_sheet(sheet)

    def units(self) -> list[DraftUnit]:
        for key, part in self.parts.items():
            if key != MAIN and "." not in key:
                self._index_materials(part)
        by_source = defaultdict(list)
        for row in self.rows[MAIN]:
            for name in ("@source", "@name"):
                if name not in row.values and name not in row.unread:
                    self.findings.fault(row.places.get(name, row.place), "обязательное значение не задано")
            by_source[row.values.get("@source")].append(row)
        for name, inner in self.parts[MAIN].lists.items():
            for row in self._linked(inner, "@source", "@unit"):
                if owner := self._unit_of(row, by_source.get(row.values["@source"], [])):
                    owner.lists[name].append(row)
        if not self.rows[MAIN]:
            self.findings.fault("", f"на листе «{self.parts[MAIN].title}» нет ни одной строки")
        return [self._unit(row) for row in self.rows[MAIN] if {"@source", "@name"} <= row.values.keys()]

    def _read_sheet(self, sheet: Sheet) -> None:
        start, keys = _keys(sheet)
        where = f"лист «{sheet.name}»" if sheet.name else ""
        if not keys:
            if not sheet.hidden:
                self.findings.note(where, "не относится к шаблону и не прочитан")
            return
        key = next(iter(keys.values()))[2]
        names = {column: found[3] for column, found in keys.items()}
        part = self.parts.get(key)
        if (
            part is None
            or not set(names.values()) <= set(part.columns)
            or any(k[2] != key for k in keys.values())
        ):
            self.findings.fault(where, "столбцы не соответствуют методике: скачайте шаблон заново")
            return
        if len(set(names.values())) < len(names):
            self.findings.fault(where, "один из столбцов шаблона повторяется")
        if sum(len(row) > 1 for row in sheet.rows[:start]) >= HEADER_ROWS:
            self.findings.fault(
                where, f"над шапкой есть лишние строки; данные начинаются со строки {start + 2}"
            )
        body = sheet.filled()[start + 1 :]
        for column in sorted(
            {n for row in body for n, cell in enumerate(row) if cell is not None} - set(names)
        ):
            self.findings.note(where, f"столбец {column_letters(column)} не из шаблона и не прочитан")
        for index, cells in enumerate(body, start + 1):
            if any(sheet.cell(index, column) is not None for column in names):
                self._read_row(
                    part, sheet, index, {name: (column, cells[column]) for column, name in names.items()}
                )

    def _read_row(self, part: Part, sheet: Sheet, index: int, cells: dict[str, tuple[int, Cell]]) -> None:
        row, columns = _Row(sheet.place(index)), part.columns
        for name, (column, cell) in cells.items():
            spec = columns[name]
            place = row.places[name] = sheet.place(index, column)
            if cell is None or (spec.kind == "number" and is_blank(cell)):
                continue
            try:
                value = self._value(name, spec, cell, place)
            except ValueError as error:
                self.findings.fault(place, str(error))
                value = None
            if value is None:
                row.unread.add(name)
            elif spec.kind == "code" and value == SKIP:
                self.findings.note(row.place, "строка не загружена по вашему ответу")
                return
            else:
                row.values[name] = value
        self.rows[part.key].append(row)

    def _value(self, name: str, spec: Spec, cell: Cell, place: str) -> Any:
        """None while a question is open. Raises ValueError with the cause."""
        text = text_of(cell)
        if name == "@source":
            if found := source_number(cell):
                return found[0]
            raise ValueError(f"«{text[:40]}» — не номер источника: нужно от 1 до 9999")
        if name in self.symbols and spec.unit == "" and _WITH_UNIT.fullmatch(text):
            return text  # only the definition knows which units it may have
        if spec.kind == "number":
            return self._number(name, spec, cell, place)
        if spec.kind == "code":
            return self.codes.read(cell, None, place)
        if spec.kind in ("flag", "choice"):
            labelled = {spaced(label): key for key, label in spec.choices.items()}
            options = _TRUTH if spec.kind == "flag" else {**{spaced(k): k for k in spec.choices}, **labelled}
            if spaced(text) not in options:
                allowed = "; ".join(spec.choices.values()) or "да; нет"
                raise ValueError(f"«{text[:40]}» не подходит; допустимо: {allowed}")
            return options[spaced(text)]
        return cell if isinstance(cell, str) else text

    def _number(self, name: str, spec: Spec, cell: Cell, place: str) -> Any:
        if isinstance(cell, str):
            cell = cell.removesuffix("%") if spec.unit.startswith("%") else cell
            typed, unit = split_unit(cell[:200], spec.unit)
            if unit != spec.unit:  # stays in its own unit, as it would in the form
                value = self.numbers.read(typed, place)
                return None if value is None else f"{text_of(value)} {unit}"
            cell = typed.strip()
        value = self.numbers.read(cell, place)
        if value is not None and name.startswith("@") and not spec.allows(value):
            raise ValueError(f"допустимо {spec.range_text}")
        return int(value) if value is not None and value.is_integer() and abs(value) < 1e15 else value

    def _linked(self, part: Part, lead: str, *rest: str) -> list[_Row]:
        """The rows of a list. One with blank links continues the row above."""
        found, links = [], dict[str, Any]()
        for row in self.rows[part.key]:
            if lead in row.values or lead in row.unread:
                links = {}
            elif not links:
                self.findings.fault(row.places.get(lead, row.place), "обязательное значение не задано")
            links = {**links, **{name: row.values[name] for name in (lead, *rest) if name in row.values}}
            row.values.update(links)
            found += [row] if lead in links else []
        return found

    def _index_materials(self, part: Part) -> None:
        for row in self.rows[part.key]:
            name, place = row.values.get("@material"), row.places.get("@material", row.place)
            if name is None or self.materials.setdefault((part.key, name), row) is not row:
                self.findings.fault(place, "каждому составу нужно своё название")
        for name, inner in part.lists.items():
            for row in self._linked(inner, "@material"):
                if owner := self.materials.get((part.key, row.values["@material"])):
                    owner.lists[name].append(row)
                else:
                    self.findings.fault(
                        row.places["@material"], f"такого состава нет на листе «{part.title}»"
                    )

    def _unit_of(self, row: _Row, units: list[_Row]) -> _Row | None:
        if wanted := row.values.get("@unit"):
            numbered = [unit for unit in units if str(unit.values.get("@number")) == wanted]
            units = numbered or [
                unit for unit in units if spaced(unit.values.get("@name", "")) == spaced(wanted)
            ]
        if len(units) == 1:
            return units[0]
        cause = "несколько таких строк: укажите, к какой относится эта" if units else "нет такой строки"
        place = row.places.get("@unit" if units or wanted else "@source", row.place)
        self.findings.fault(place, f"на листе «{self.parts[MAIN].title}» {cause}")
        return None

    def _unit(self, row: _Row) -> DraftUnit:
        unit = DraftUnit(row.values["@source"], row.place)
        for name, place in row.places.items():
            if name.startswith("@") and name != "@source":
                unit.values[name[1:]], unit.places[name[1:]] = row.values.get(name), place
        if "modes" in unit.values:
            names = (name.strip() for name in re.split("[;,\n]", unit.values["modes"] or ""))
            unit.values["modes"] = list(dict.fromkeys(filter(None, names)))
        unit.places["source"] = row.places["@source"]
        unit.inputs = self._inputs(self.parts[MAIN], row, unit, "inputs.")
        return unit

    def _inputs(self, part: Part, row: _Row, unit: DraftUnit, prefix: str) -> dict[str, Any]:
        inputs: dict[str, Any] = {}
        known: dict[str, Any] = {}
        unit.places.setdefault(prefix[:-1], row.place)
        for name, spec in specs(part.model).items():
            path, value = prefix + name, row.values.get(name)
            if name in row.places:
                unit.places[path] = row.places[name]
            if name in row.unread:
                unit.unread.add(path)
            if not spec.applies(known):
                if (value is not None or row.lists.get(name)) and not row.unread:
                    cause = f"«{spec.label}» при таких данных не нужно и не загружено"
                    self.findings.note(row.places.get(name, row.place), cause)
                continue
            known[name] = spec.default if value is None else value
            if spec.kind == "rows":
                items = enumerate(row.lists[name][: MAX_ROWS + 1])
                value = [
                    self._inputs(part.lists[name], item, unit, f"{path}.{n}.") for n, item in items
                ] or None
                unit.places[path] = f"{row.place}, её строки на листе «{part.lists[name].title}»"
            elif spec.kind == "material" and (
                own := self.materials.get((part.material_key(name), str(value)))
            ):
                unit.places[path] = own.place
                value = self._inputs(self.parts[part.material_key(name)], own, unit, f"{path}.")
            if value is not None:
                inputs[name] = value
        return inputs
