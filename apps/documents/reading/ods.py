"""The OpenDocument spreadsheet of LibreOffice."""

import re

from apps.common.errors import InputError
from apps.documents.reading import limits
from apps.documents.reading.formats import shown
from apps.documents.reading.markup import Attributes, Package, unprefixed
from apps.documents.reading.sheet import NOT_COMPUTED, Book, Cell, Sheet, dated, tidy, truth

_CELLS = ("table-cell", "covered-table-cell")
_ASIDE = ("annotation", "frame", "custom-shape", "shapes")  # their paragraphs are not the cell's
_SPACING = {"s": " ", "tab": " ", "line-break": "\n"}
_TIME = re.compile(r"PT(\d{1,9})H(\d\d?)M(\d\d?(?:\.\d+)?)S")


def read_ods(package: Package) -> list[Sheet]:
    locks: list[str] = []
    if package.has("META-INF/manifest.xml"):
        package.walk(
            "META-INF/manifest.xml", lambda tag, _: locks.append(tag) if "encryption" in tag else None
        )
    if locks:
        raise InputError("книга защищена паролем: снимите его и сохраните файл заново")
    package.check_cells(["content.xml"], "table-cell")
    reader = _Reader()
    package.walk("content.xml", reader.start, reader.end, reader.text)
    return reader.book.sheets()


class _Reader:
    def __init__(self) -> None:
        self.book = Book()
        self.row = self.column = self.aside = 0
        self.repeats = 1
        self.style = ""
        self.hidden_styles: set[str] = set()
        self.cell: Attributes = {}
        self.failed = self.in_paragraph = self.row_hidden = False
        self.pieces: list[str] = []
        self.cells: list[Cell] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        self.aside += tag in _ASIDE
        if self.aside:
            return
        if tag in _CELLS:
            self.cell, self.pieces = unprefixed(attributes), []
            self.failed = attributes.get("calcext:value-type") == "error"
        elif tag == "p":
            self.in_paragraph = True
        elif tag in _SPACING:
            self.text(_SPACING[tag])
        elif tag == "table-row":
            self.column, self.cells = 0, []
            self.repeats = max(int(unprefixed(attributes).get("number-rows-repeated", 1)), 1)
            self.row_hidden = unprefixed(attributes).get("visibility") in ("collapse", "filter")
        elif tag == "table":
            given = unprefixed(attributes)
            self.book.open(given.get("name", ""), given.get("style-name") in self.hidden_styles)
            self.row = 0
        elif tag == "style":
            self.style = unprefixed(attributes).get("name", "")
        elif tag == "table-properties" and unprefixed(attributes).get("display") == "false":
            self.hidden_styles.add(self.style)

    def text(self, text: str) -> None:
        if self.in_paragraph and not self.aside:
            self.pieces.append(text)

    def end(self, tag: str, _: str) -> None:
        if self.aside:
            self.aside -= tag in _ASIDE
        elif tag == "p":
            self.text("\n")
            self.in_paragraph = False
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table-row":
            if self.cells:
                self.book.put_rows(self.row, self.repeats, self.cells)
            if self.row_hidden:
                self.book.hide_rows(self.row, self.repeats)
            self.row += self.repeats

    def _end_cell(self) -> None:
        across, down = (int(self.cell.get(f"number-{way}-spanned", 1)) for way in ("columns", "rows"))
        self.book.merge(self.row, self.column, self.row + down - 1, self.column + across - 1)
        after = self.column + max(int(self.cell.get("number-columns-repeated", 1)), 1)
        if (value := self._value()) is not None:
            if after > limits.COLUMNS:
                raise limits.beyond("столбцов на листе", limits.COLUMNS)
            self.cells += [None] * (self.column - len(self.cells)) + [value] * (after - self.column)
        self.column = after

    def _value(self) -> Cell:
        kind = "" if self.failed else self.cell.get("value-type", "")
        if kind in ("float", "currency", "percentage"):
            return shown(float(self.cell["value"]), "percent" if kind == "percentage" else "number", False)
        if kind == "date":
            return tidy(dated(self.cell["date-value"]))
        if kind == "time" and (time := _TIME.fullmatch(self.cell.get("time-value", ""))):
            hours = int(time[1]) + int(time[2]) / 60 + float(time[3]) / 3600
            if hours >= 24:  # anything less may be a time of day, and stays as it is shown
                return hours
        if kind == "boolean":
            return truth(self.cell["boolean-value"] == "true")
        if "formula" in self.cell and not kind and not self.pieces:
            return NOT_COMPUTED
        return tidy("".join(self.pieces))
