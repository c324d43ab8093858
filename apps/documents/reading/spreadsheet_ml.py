"""The XML workbook of Excel 2003, which some programs save under the name .xls."""

import datetime
import re

from apps.documents.reading import limits
from apps.documents.reading.formats import Kind, kind_of, shown
from apps.documents.reading.markup import Attributes, unprefixed, walk
from apps.documents.reading.sheet import NOT_COMPUTED, Book, Cell, Sheet, dated, tidy, truth

_RICH_TEXT = re.compile(r"</?(?:html:)?(?:Font|B|I|U|S|Sub|Sup|Span)(?:\s[^<>]*)?>")


def read_spreadsheet_ml(text: str) -> list[Sheet]:
    limits.check_cells(text.count("</Cell>") + text.count("</ss:Cell>"))
    reader = _Reader()
    # Styles stand before the sheets and have a Font element of their own.
    styles, mark, sheets = text.partition("Worksheet")
    walk(styles + mark + _RICH_TEXT.sub("", sheets), reader.start, reader.end)
    return reader.book.sheets()


class _Reader:
    def __init__(self) -> None:
        self.book = Book()
        self.kinds: dict[str, Kind] = {}
        self.style = self.type = ""
        self.row = self.column = -1
        self.repeats = 0
        self.cell: Attributes = {}
        self.value: Cell = None
        self.in_comment = self.in_table = self.row_hidden = False

    def start(self, tag: str, attributes: Attributes) -> None:
        given = unprefixed(attributes)
        if tag == "Style":
            self.style = given.get("ID", "")
        elif tag == "NumberFormat" and re.search(r"%|Percent|\[[hms]+\]", code := given.get("Format", "")):
            self.kinds[self.style] = kind_of(0, code.replace("Percent", "0%"))
        elif tag == "Worksheet":
            self.book.open(given.get("Name", ""))
            self.row = -1
        elif tag == "Table":
            self.in_table = True
        elif tag == "Row" and self.in_table:
            self.row, self.column = int(given.get("Index", self.row + 2)) - 1, -1
            self.repeats = int(given.get("Span", 0))
            self.row_hidden = given.get("Hidden") == "1"
        elif tag == "Cell":
            self.column = int(given.get("Index", self.column + 2)) - 1
            self.cell, self.value = given, NOT_COMPUTED if "Formula" in given else None
        elif tag == "Comment":
            self.in_comment = True
        elif tag == "Data":
            self.type = given.get("Type", "String")

    def end(self, tag: str, text: str) -> None:
        if tag == "Data" and not self.in_comment:
            self.value = self._value(text)
        elif tag == "Comment":
            self.in_comment = False
        elif tag == "Cell":
            across, down = int(self.cell.get("MergeAcross", 0)), int(self.cell.get("MergeDown", 0))
            self.book.put(self.row, self.column, self.value)
            self.book.merge(self.row, self.column, self.row + down, self.column + across)
            self.column += across
        elif tag == "Row" and self.in_table:
            if self.row_hidden:
                self.book.hide_rows(self.row)
            self.row += self.repeats
        elif tag == "Table":
            self.in_table = False
        elif tag == "Visible" and "Hidden" in text:
            self.book.hide()

    def _value(self, text: str) -> Cell:
        kind = self.kinds.get(self.cell.get("StyleID", ""), "number")
        if self.type == "DateTime" and kind == "duration":
            moment = datetime.datetime.fromisoformat(text.strip()[:19])
            days = (moment.replace(tzinfo=None) - datetime.datetime(1899, 12, 31)) / datetime.timedelta(1)
            return shown(days + (days >= 60), kind, False)  # Excel counts a 29 February 1900
        if self.type == "Number" and re.fullmatch(r"-?\d+(\.\d*)?([eE][-+]?\d+)?", text.strip()):
            return shown(float(text), kind, False)
        if self.type == "Boolean":
            return truth(text.strip() == "1")
        return tidy(dated(text) if self.type == "DateTime" else text)
