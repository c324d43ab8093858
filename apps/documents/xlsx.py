"""Tables as a workbook with real numbers, ready to print."""

import io
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange, MultiCellRange
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties

from apps.documents.csv import FORMULA_START
from apps.documents.grid import BodyRow, Entry, body_rows, clean, column_labels, header_rows, places, runs
from apps.documents.model import PORTRAIT_COLUMNS, Document, Table

FONT, SIZE, LINE = "Times New Roman", 10, 13.5
NAME_LENGTH = 31
TEXT_LENGTH = 32767
_THIN = Side(style="thin")
_INDEX_FONTS = {
    "sub": InlineFont(rFont=FONT, sz=SIZE, vertAlign="subscript"),
    "sup": InlineFont(rFont=FONT, sz=SIZE, vertAlign="superscript"),
    "text": InlineFont(rFont=FONT, sz=SIZE),
}


def write_xlsx(document: Document) -> bytes:
    return tables_xlsx(document.tables, title=document.title, author=document.author)


def tables_xlsx(tables: Iterable[Table], *, title: str = "", author: str = "") -> bytes:
    book = Workbook(write_only=True)
    book.properties.title = clean(title)[:255] or None
    book.properties.creator = clean(author)[:255] or "Predel"
    # Rows are resolved first, so that a bad table fails before the workbook opens its temporary files.
    sheets = {
        name: [(table, list(body_rows(table))) for table in shared]
        for name, shared in _sheets(list(tables)).items()
    }
    styles: set[str] = set()
    for name, shared in sheets.items():
        _Sheet(book, name, styles).write(shared)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def _sheets(tables: list[Table]) -> dict[str, list[Table]]:
    # Excel compares names without case and keeps "History" for itself.
    exact = {_name(table).casefold(): _name(table) for table in reversed(tables) if table.exact_sheet}
    taken = {"history", *exact}
    sheets: dict[str, list[Table]] = {}
    for table in tables:
        name = base = _name(table)
        if table.exact_sheet:
            name = exact[base.casefold()]
        else:
            copy = 1
            while name.casefold() in taken:
                copy += 1
                name = f"{_cut(base, NAME_LENGTH - len(str(copy)) - 3)} ({copy})"
            taken.add(name.casefold())
        sheets.setdefault(name, []).append(table)
    return sheets or {"Таблица": []}


def _name(table: Table) -> str:
    name = re.sub(r"[\s\\/*?:\[\]]+", " ", clean(table.sheet or f"{table.number} {table.caption}"))
    return _cut(name.strip(" '"), NAME_LENGTH) or "Таблица"


def _cut(name: str, length: int) -> str:
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").rstrip(" '")


def _number_format(entry: Entry) -> str:
    if not entry.is_number:
        return "@" if 0 < len(entry.text) < 256 else "General"  # old Excel shows longer "@" text as ####
    if "e" in entry.text or "·" in entry.text or "⁻" in entry.text:
        return "0.00E+00" if places(entry.format) is not None else "0.0###E+00"
    decimals = len(entry.text.partition(",")[2])
    return ("#,##0" if entry.format == "money" else "0") + ("." + "0" * decimals if decimals else "")


def _widths(table: Table, rows: list[BodyRow]) -> list[float]:
    """In characters. A number that does not fit would show as ####."""
    widths, most = [], 24 if len(table.columns) > PORTRAIT_COLUMNS else 45
    for column in table.columns:
        word = max(map(len, "".join(column.path[-1:]).split()), default=0)
        widths.append(6.0 if column.rotated else min(max(word + 3.0, 8), 22))
    for row in rows:
        for entry in row.entries:
            if entry.span == 1:
                need = len(entry.text) + 3 if entry.is_number else min(len(entry.text) + 2, most)
                widths[entry.column] = max(widths[entry.column], need)
    return widths


def _line_count(text: str, width: float) -> int:
    return sum(math.ceil(len(line) * 1.15 / width) or 1 for line in text.split("\n"))


class _Sheet:
    def __init__(self, book: Workbook, name: str, styles: set[str]) -> None:
        self.book, self.styles = book, styles
        self.sheet = book.create_sheet(name)
        self.row = 1
        self.widths: list[float] = []
        self.merged: list[CellRange] = []

    def write(self, tables: Sequence[tuple[Table, list[BodyRow]]]) -> None:
        for table, rows in tables:
            own = _widths(table, rows)
            self.widths += [0] * (len(own) - len(self.widths))
            self.widths[: len(own)] = map(max, self.widths, own)
        self._set_up(tables[0][0] if len(tables) == 1 else None)
        for table, rows in tables:
            self._wide_text(table.title, len(table.columns), "title")
            self._header(table)
            for row in rows:
                self._body(row)
            self._wide_text(table.note, len(table.columns), "note")
            self._append([])
        self.sheet.merged_cells = MultiCellRange(self.merged)

    def _set_up(self, only: Table | None) -> None:
        sheet = self.sheet
        for index, width in enumerate(self.widths, 1):
            sheet.column_dimensions[get_column_letter(index)].width = width
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.paperSize = 9  # A4
        sheet.page_setup.fitToHeight = 0
        sheet.page_setup.orientation = "landscape" if sum(self.widths) > 105 else "portrait"
        sheet.page_margins = PageMargins(left=0.6, right=0.4, top=0.6, bottom=0.7, footer=0.3)
        sheet.oddFooter.center.text = "&P"
        if only and (depth := len(header_rows(only)) + bool(only.column_numbers)):
            first = 2 if only.title else 1
            sheet.freeze_panes = f"A{first + depth}"
            sheet.print_title_rows = f"{first}:{first + depth - 1}"

    def _wide_text(self, text: str, count: int, kind: str) -> None:
        if text:
            self._merge(0, count)
            lines = _line_count(text, sum(self.widths[:count]) / 1.15)
            self._append([self._text(text, False, self._style(kind))], lines * LINE + 8)

    def _header(self, table: Table) -> None:
        rows, count = header_rows(table), len(table.columns)
        heights = [LINE + 3] * len(rows)
        for head in sorted((head for row in rows for head in row), key=lambda head: head.rows):
            width = sum(self.widths[head.column : head.column + head.span])
            need = _line_count(head.text, width) * LINE + 3
            if head.rotated:
                need = 6.5 * min(len(head.text), 10 + len(head.text) * 2.5 / width) + 6
            last = head.row + head.rows - 1
            heights[last] += max(0, need - sum(heights[head.row : last + 1]))
        style = self._style("head", "center")
        for row, height in zip(rows, heights, strict=True):
            cells = [self._cell(None, style) for _ in range(count)]
            for head in row:
                own = self._style("rotated", "center") if head.rotated else style
                cells[head.column] = self._text(head.text, True, own)
                self._merge(head.column, head.span, head.rows)
            self._append(cells, height)
        if labels := column_labels(table):
            self._append([self._text(label, False, self._style("head", "center", "@")) for label in labels])

    def _body(self, row: BodyRow) -> None:
        cells, lines = [], 1
        for entry in row.entries:
            style = self._style(row.kind, entry.align, _number_format(entry))
            if entry.is_number:
                cells.append(self._cell(entry.value, style))
            else:
                cells.append(self._text(entry.text, entry.markup, style))
            if entry.span > 1:
                self._merge(entry.column, entry.span)
                cells += [self._cell(None, style) for _ in range(entry.span - 1)]
            width = sum(self.widths[entry.column : entry.column + entry.span])
            if entry.span > 1 or len(entry.text) > width - 2 or "\n" in entry.text:
                lines = max(lines, _line_count(entry.text, width))
        # Excel does not fit a row to merged cells, and LibreOffice may print wrapped text over other rows.
        self._append(cells, lines * LINE if lines > 1 else None)

    def _append(self, cells: list[Any], height: float | None = None) -> None:
        if height:
            self.sheet.row_dimensions[self.row].height = min(height, 409)
        self.sheet.append(cells)
        self.row += 1

    def _merge(self, column: int, span: int, rows: int = 1) -> None:
        if span > 1 or rows > 1:
            self.merged.append(CellRange(None, column + 1, self.row, column + span, self.row + rows - 1))

    def _cell(self, value: Any, style: str) -> Any:
        cell = WriteOnlyCell(self.sheet, value)
        cell.style = style
        return cell

    def _text(self, text: str, markup: bool, style: str) -> Any:
        pieces = runs(text[:TEXT_LENGTH], markup)
        whole = "".join(piece for _, piece in pieces)
        if any(kind != "text" for kind, _ in pieces):
            # openpyxl does not mark a run of bare spaces as one to keep, so a reader would drop it.
            kept = [(kind, piece if piece.strip() else "\xa0" + piece[1:]) for kind, piece in pieces if piece]
            cell = self._cell(CellRichText([TextBlock(_INDEX_FONTS[k], t) for k, t in kept]), style)
        else:
            cell = self._cell(whole or None, style)
        if whole:
            cell.data_type = "s"  # openpyxl would take "=…" for a formula and "#N/A" for an error
            if FORMULA_START.match(whole):
                cell.quotePrefix = True
        return cell

    def _style(self, kind: str, align: str = "left", number_format: str = "General") -> str:
        name = f"Predel {kind} {align} {number_format}"
        if name not in self.styles:
            self.styles.add(name)
            bold = kind in ("title", "group", "total")
            style = NamedStyle(name, number_format=number_format, hidden=True)
            style.font = Font(name=FONT, size=SIZE + (kind == "title"), bold=bold)
            turn = 90 if kind == "rotated" else 0
            style.alignment = Alignment(align, "center", textRotation=turn, wrap_text=True)
            if kind not in ("title", "note"):
                style.border = Border(_THIN, _THIN, _THIN, _THIN)
            if kind in ("head", "rotated"):
                style.fill = PatternFill("solid", fgColor="F2F2F2")
            self.book.add_named_style(style)
        return name
