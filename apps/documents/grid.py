"""What all writers share: clean text, formatted numbers, merged headers and filled-up rows."""

import math
import re
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal
from typing import Literal, NamedTuple

from apps.common import numbers
from apps.common.text import formula_runs
from apps.documents.model import Align, Cell, Column, Group, NumberFormat, Table, Total, Value

PLACES = {"g_s": 7, "t_year": 6, "share": 4, "money": 2, "integer": 0}
_BREAKS = re.compile("\r\n|[\r\v\f\x85\u2028\u2029]")
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\ud800-\udfff\ufeff\ufffe\uffff]")

Run = tuple[str, str]  # "text", "sub" or "sup", and the characters


class Head(NamedTuple):
    text: str
    row: int
    column: int
    rows: int
    span: int
    rotated: bool


class Entry(NamedTuple):
    """A body cell with its column's defaults applied."""

    value: Value
    text: str
    column: int
    span: int
    format: NumberFormat
    align: Align
    markup: bool
    href: str

    @property
    def is_number(self) -> bool:
        return self.value is not None and not isinstance(self.value, str)


class BodyRow(NamedTuple):
    kind: Literal["plain", "group", "total"]
    entries: list[Entry]


def clean(text: str) -> str:
    """Drops the characters that XML cannot hold, and makes every line break a "\\n"."""
    return _UNPRINTABLE.sub("", _BREAKS.sub("\n", text))


def runs(text: str, markup: bool) -> list[Run]:
    return list(formula_runs(clean(text))) if markup else [("text", clean(text))]


def plain(text: str, markup: bool) -> str:
    """Markup where indices cannot be shown: Q_{н}^{2} is Qн^2."""
    return "".join(f"^{piece}" if kind == "sup" else piece for kind, piece in runs(text, markup))


def places(style: NumberFormat) -> int | None:
    return style if isinstance(style, int) else PLACES.get(style)


def format_number(value: int | float | Decimal, style: NumberFormat = "significant") -> str:
    if not math.isfinite(value):
        raise ValueError(f"a document cannot show {value}")
    digits = places(style)
    if digits is None:
        if isinstance(value, int):
            return str(value)
        return numbers.exact(float(value) + 0.0) if style == "exact" else numbers.significant(float(value))
    text = numbers.fixed(float(value), digits)
    if "e" not in text and 0 < abs(float(value)) < 1e15 and digits < 13:
        # Halves go up, as in a spreadsheet, so that the printed table and the workbook show the same digits.
        rounded = Decimal(f"{value:.15g}").quantize(Decimal(10) ** -digits, ROUND_HALF_UP)
        text = numbers.fixed(float(rounded), digits)
    return re.sub(r"(?<=\d)(?=(?:\d{3})+,)", "\xa0", text) if style == "money" else text


def header_rows(table: Table) -> list[list[Head]]:
    """The merged header. It has no rows when no column has a title."""
    paths = [column.path or ("",) for column in table.columns]
    if not any(map(any, paths)):
        return []
    depth = max(map(len, paths))
    rows: list[list[Head]] = [[] for _ in range(depth)]
    for index, path in enumerate(paths):
        before = paths[index - 1] if index else ()
        for level, text in enumerate(path[:-1]):
            if before[:-1][: level + 1] == path[: level + 1]:
                rows[level][-1] = rows[level][-1]._replace(span=rows[level][-1].span + 1)
            else:
                rows[level].append(Head(text, level, index, 1, 1, False))
        level = len(path) - 1
        rows[level].append(Head(path[-1], level, index, depth - level, 1, table.columns[index].rotated))
    return rows


def column_labels(table: Table) -> list[str]:
    if isinstance(table.column_numbers, bool):
        return [str(index + 1) for index in range(len(table.columns))] if table.column_numbers else []
    if len(table.column_numbers) != len(table.columns):
        raise ValueError(f"table «{table.title}»: column numbers do not match the columns")
    return list(table.column_numbers)


def body_rows(table: Table) -> Iterator[BodyRow]:
    count = len(table.columns)
    for number, row in enumerate(table.rows, 1):
        if isinstance(row, Group):
            title = Entry(row.text, clean(row.text), 0, count, "significant", "left", False, row.href)
            yield BodyRow("group", [title])
            continue
        cells = list(row.cells if isinstance(row, Total) else row)
        missing = count - sum(cell.span if isinstance(cell, Cell) else 1 for cell in cells)
        if missing < 0:
            raise ValueError(f"table «{table.title}»: row {number} is wider than its {count} columns")
        entries, index = [], 0
        for cell in [*cells, *[None] * missing]:
            entries.append(_entry(cell, table.columns[index], index))
            index += entries[-1].span
        yield BodyRow("total" if isinstance(row, Total) else "plain", entries)


def _entry(cell: Cell | Value, column: Column, index: int) -> Entry:
    style, align, markup, span, href = column.format, column.align, column.markup, 1, ""
    if isinstance(cell, Cell):
        value, span, href, markup = cell.value, cell.span, cell.href, markup or cell.markup
        style = style if cell.format is None else cell.format
        align = cell.align or (align if span == 1 else None)
    else:
        value = cell
    if isinstance(value, bool):
        value = "да" if value else "нет"
    if value is None or isinstance(value, str):
        return Entry(value, clean(value or ""), index, span, style, align or "left", markup, href)
    return Entry(value, format_number(value, style), index, span, style, align or "right", False, href)
