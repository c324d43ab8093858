"""XLSX, streamed. The libraries give an uncomputed formula as a blank, and spend memory on blank cells."""

import posixpath
import re
from functools import lru_cache

from apps.documents.reading.formats import Kind, kind_of, shown
from apps.documents.reading.markup import Attributes, Package, unprefixed
from apps.documents.reading.sheet import NOT_COMPUTED, Book, Cell, Sheet, dated, tidy, truth

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


def read_xlsx(package: Package) -> list[Sheet]:
    parts, by_kind = {}, {}
    for _, link in _listed(package, "xl/_rels/workbook.xml.rels", "Relationship"):
        path = posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/")
        parts[link["Id"]] = by_kind[link["Type"].rpartition("/")[2]] = path
    about = _listed(package, "xl/workbook.xml", "sheet", "workbookPr", "calcPr")
    package.check_cells(
        (parts[sheet["id"]] for tag, sheet in about if tag == "sheet" and sheet.get("id")), "c"
    )
    cells = _Cells(Book(), any(found.get("date1904") in ("1", "true") for _, found in about))
    cells.never_opened = any(found.get("fullCalcOnLoad") in ("1", "true") for _, found in about)
    if package.has(path := by_kind.get("styles", "xl/styles.xml")):
        cells.kinds = _kinds(_listed(package, path, "numFmt", "cellXfs", "xf", "dxfs"))
    if package.has(path := by_kind.get("sharedStrings", "xl/sharedStrings.xml")):
        package.walk(path, cells.start, cells.end)
    for tag, sheet in about:
        if tag == "sheet":
            cells.book.open(sheet["name"], sheet.get("state", "visible") != "visible")
            cells.row = -1
            if sheet.get("id"):
                package.walk(parts[sheet["id"]], cells.start, cells.end)
    return cells.book.sheets()


def _listed(package: Package, part: str, *tags: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []
    package.walk(part, lambda tag, values: found.append((tag, unprefixed(values))) if tag in tags else None)
    return found


def _kinds(styles: list[tuple[str, Attributes]]) -> dict[str, Kind]:
    """By the number of a cell's style."""
    codes, kinds, of_cells = {}, [], False
    for tag, style in styles:
        if tag == "dxfs":
            break
        of_cells |= tag == "cellXfs"
        number = int(style.get("numFmtId", 0))
        if tag == "numFmt":
            codes[number] = style.get("formatCode", "")
        elif tag == "xf" and of_cells:
            kinds.append(kind_of(number, codes.get(number)))
    return {str(index): kind for index, kind in enumerate(kinds)}


@lru_cache(maxsize=2048)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column(letters)


def _text(text: str) -> str | None:
    return tidy(_ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text)


class _Cells:
    """Handles the shared strings first, then each sheet."""

    def __init__(self, book: Book, from_1904: bool) -> None:
        self.book, self.from_1904 = book, from_1904
        self.kinds: dict[str, Kind] = {}
        self.strings: list[str | None] = []
        self.row = self.column = -1
        self.cell: Attributes = {}
        self.value: str | None = None
        self.formula = self.phonetic = self.row_hidden = False
        # A program that cannot compute stores 0 for each formula and asks Excel to recalculate the book.
        self.never_opened = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self.cell, self.value, self.formula = attributes, None, False
            reference = attributes.get("r")
            self.row, self.column = _position(reference) if reference else (self.row, self.column + 1)
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            self.row_hidden = attributes.get("hidden") in ("1", "true")
        elif tag == "f":
            self.formula = True
        elif tag == "si":
            self.value = None
        elif tag == "rPh":
            self.phonetic = True
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.book.merge(*_position(first), *_position(last or first))

    def end(self, tag: str, text: str) -> None:
        if tag == "v":
            self.value = text
        elif tag == "c":
            self.book.put(self.row, self.column, self._cell())
        elif tag == "row" and self.row_hidden:
            self.book.hide_rows(self.row)
        elif tag == "t" and not self.phonetic:
            self.value = (self.value or "") + text
            tidy(self.value)  # stops an endless run of pieces
        elif tag == "si":
            self.strings.append(_text(self.value or ""))
        elif tag == "rPh":
            self.phonetic = False

    def _cell(self) -> Cell:
        kind = self.cell.get("t", "n")
        if not self.value:
            return NOT_COMPUTED if self.formula and (kind != "str" or self.value is None) else None
        if kind == "n" and self.formula and self.never_opened and not float(self.value):
            return NOT_COMPUTED
        if kind == "n":
            return shown(float(self.value), self.kinds.get(self.cell.get("s", "0"), "number"), self.from_1904)
        if kind == "s":
            return self.strings[int(self.value)]
        if kind == "b":
            return truth(self.value in ("1", "true"))
        return _text(dated(self.value) if kind == "d" else self.value)
