"""Writes a method's template, empty or filled with equipment."""

import io
import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from apps.common.numbers import parse_number
from apps.common.text import capital
from apps.documents.reading import Cell
from apps.documents.reading.sheet import tidy
from apps.exchange.tables import template
from apps.exchange.tables.drafts import DraftUnit
from apps.exchange.tables.template import FLAGS, HEADER_ROWS, MAIN, MARK, Part
from apps.methods.core import Method
from apps.methods.core.fields import Spec
from apps.methods.core.inputs import is_blank
from apps.methods.own.definition import OwnMethod
from apps.methods.own.inputs import OwnInputs, by_symbols
from apps.methods.shared.materials import COMPOSITIONS, MATERIAL_KINDS

LISTS = "Списки"
LAST_ROW = 20_000  # of the drop-down lists
_FIRST_ROW = HEADER_ROWS + 2
_LINE = Border(*[Side(style="thin", color="B9C5CA")] * 4)
Row = dict[str, Any]


def write_template(
    method: Method, units: Sequence[DraftUnit] = (), materials: Mapping[str, Collection[str]] | None = None
) -> bytes:
    """`materials` holds the names of the enterprise's materials by kind, for the drop-down lists.

    Where it maps those names to their inputs, each own method gets a sheet with its own columns.
    """
    parts = template.parts_of(method)
    filler = _Filler(parts, materials or {})
    for unit in units:
        filler.add_unit(unit)
    book = Workbook()
    lists = book.worksheets[0]
    lists.title, lists.sheet_state = LISTS, "hidden"
    for part, rows, offered in _sheets(method, filler):
        sheet = book.create_sheet(_title(part.title, book.sheetnames))
        _write_head(sheet, method, part)
        for index, (name, spec) in enumerate(part.columns.items(), 1):
            stored = offered.get(part.material_key(name), ()) if spec.kind == "material" else ()
            _offer(
                sheet,
                lists,
                index,
                spec,
                list(FLAGS if spec.kind == "flag" else spec.choices.values() or stored),
            )
            for offset, row in enumerate(rows):
                _put(sheet, _FIRST_ROW + offset, index, _cell(spec, row.get(name)))
    book.move_sheet(lists, len(book.worksheets) - 1)
    book.active = 0
    lists.sheet_view.tabSelected = False
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def _sheets(
    method: Method, filler: "_Filler"
) -> Iterator[tuple[Part, list[Row], Mapping[str, Collection[str]]]]:
    """Each sheet with its rows, and the names of materials that its lists offer."""
    definitions = _definitions(filler) if method.inputs is OwnInputs else {}
    for name, definition in definitions.items():
        model = method.inputs_for({"definition": definition})
        rows = [row for row in filler.rows[MAIN] if row["definition"] == name]
        yield replace(filler.parts[MAIN], title=name, model=model), rows, {OwnMethod.material_kind: [name]}
    rest = [row for row in filler.rows[MAIN] if row.get("definition") not in definitions]
    for part in filler.parts.values():
        if part.key != MAIN:
            yield part, filler.rows[part.key], filler.stored
        elif rest or not definitions:
            if method.inputs is OwnInputs:
                part = replace(part, model=by_symbols(name for row in rest for name in row))
            yield part, rest, filler.stored


def _definitions(filler: "_Filler") -> dict[str, Any]:
    """The own methods by name: the enterprise's, and those that equipment holds in its own inputs."""
    stored = filler.stored.get(OwnMethod.material_kind)
    return {**(stored if isinstance(stored, Mapping) else {}), **filler.inline[OwnMethod.material_kind]}


class _Filler:
    """Spreads nested inputs over the sheets."""

    def __init__(self, parts: dict[str, Part], stored: Mapping[str, Collection[str]]) -> None:
        self.parts, self.stored = parts, stored
        self.rows: dict[str, list[Row]] = {key: [] for key in parts}
        self.names: dict[str, str] = {}
        self.inline: dict[str, dict[str, Any]] = defaultdict(dict)  # what `names` stand for, by kind

    def add_unit(self, unit: DraftUnit) -> None:
        own = {f"@{name}": value for name, value in unit.values.items()}
        own["@modes"] = "; ".join(unit.values.get("modes", []))
        link = {"@source": unit.source, "@unit": str(unit.values.get("number") or unit.values["name"])}
        self._add(self.parts[MAIN], {**own, **link}, link, unit.inputs)

    def _add(self, part: Part, own: Row, link: Row, inputs: Mapping[str, Any]) -> None:
        row = {**own, **inputs}
        self.rows[part.key].append(row)
        for name, spec in part.columns.items():
            if spec.kind == "material" and isinstance(row.get(name), Mapping):
                row[name] = self._named(part.material_key(name), row[name])
        for name, inner in part.lists.items():
            for item in inputs.get(name) or []:
                self._add(inner, link, link, item)

    def _named(self, kind: str, inputs: Mapping[str, Any]) -> str:
        key = f"{kind}{sorted(inputs.items())}"
        if key not in self.names:
            name = (
                f"{'Состав' if kind in COMPOSITIONS else capital(MATERIAL_KINDS[kind])} {len(self.names) + 1}"
            )
            while name in self.stored.get(kind, ()):
                name += "а"
            self.names[key], self.inline[kind][name] = name, inputs
            self._add(self.parts[kind], {"@material": name}, {"@material": name}, inputs)
        return self.names[key]


def _cell(spec: Spec, value: Any) -> Cell:
    if is_blank(value):
        return None
    if spec.kind == "number":
        with suppress(ValueError):  # a value typed with its unit stays as typed
            return parse_number(value) if isinstance(value, str) else float(value)
    if spec.kind == "code":
        return str(value).zfill(4)
    return template.shown(spec, value)


def _put(sheet: Worksheet, row: int, column: int, value: Cell) -> Any:
    cell = sheet.cell(row, column, tidy(value) if isinstance(value, str) else value)
    if isinstance(cell.value, str):
        cell.data_type, cell.number_format = "s", "@"  # a user's "=…" stays text
    return cell


def _title(text: str, taken: list[str]) -> str:
    title = " ".join(re.sub(r"[\[\]:*?/\\']", " ", text).split())
    if len(title) > 27:
        title = title[:28].rpartition(" ")[0].rstrip(",") or title[:27]
    title = tidy(title) or "Лист"  # the name of an own method may be any text
    return f"{title} {len(taken)}" if title.casefold() in map(str.casefold, taken) else title


def _write_head(sheet: Worksheet, method: Method, part: Part) -> None:
    _put(sheet, 1, 1, f"{part.about} Звёздочкой отмечено обязательное.").font = Font(bold=True)
    heights = {2: 2, 3: 1}
    for index, (name, spec) in enumerate(part.columns.items(), 1):
        label, hint = template.label(spec), template.hint(part.model, spec)
        longest = max(map(len, spec.choices.values()), default=0)
        wide = spec.kind in ("text", "material") and name != "@source"
        width = min(max(30 if wide else 15, longest + 3, len(hint) // 6, len(label) // 3), 44)
        dimension = sheet.column_dimensions[get_column_letter(index)]
        dimension.width = width
        if spec.kind != "number":
            dimension.number_format = "@"
        styles = {2: (label, Font(bold=True), "DCEBEE"), 3: (hint, Font(size=8, color="59676C"), "F4F6F7")}
        for row, (text, font, colour) in styles.items():
            cell = _put(sheet, row, index, text)
            cell.font, cell.fill, cell.border = font, PatternFill("solid", fgColor=colour), _LINE
            cell.alignment = Alignment(wrap_text=True, vertical="top")
            heights[row] = max(heights[row], math.ceil(len(text) / width * (1.35 if row == 2 else 0.95)))
        _put(sheet, HEADER_ROWS + 1, index, f"{MARK}:{method.id}:{part.key}:{name}")
    sheet.row_dimensions[2].height, sheet.row_dimensions[3].height = 15 * heights[2] + 3, 11 * heights[3] + 4
    sheet.row_dimensions[HEADER_ROWS + 1].hidden = True
    sheet.freeze_panes = sheet.cell(_FIRST_ROW, 2 if part.key != MAIN else 3).coordinate


def _offer(sheet: Worksheet, lists: Worksheet, column: int, spec: Spec, options: list[str]) -> None:
    """A drop-down list. Its options stand on a hidden sheet, since a rule holds only 255 characters."""
    if not options:
        return
    index = lists.max_column + 1
    for row, option in enumerate(options, 1):
        _put(lists, row, index, option)
    source, letters = get_column_letter(index), get_column_letter(column)
    rule = DataValidation("list", f"'{LISTS}'!${source}$1:${source}${len(options)}", allow_blank=True)
    rule.showErrorMessage, rule.error = spec.kind != "material", "Выберите значение из списка."
    rule.add(f"{letters}{_FIRST_ROW}:{letters}{LAST_ROW}")
    sheet.add_data_validation(rule)
