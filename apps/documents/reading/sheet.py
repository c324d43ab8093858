"""A sheet of cells, and the builder that every format fills."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from apps.common.numbers import exact
from apps.documents.reading import limits

# Only a plain number is a float. A date, a percentage, a truth value and a failed formula are text
# ("01.05.2026", "50%", "ИСТИНА", "#DIV/0!"), so that none passes for a number or a blank.
Cell = str | float | None
NOT_COMPUTED = "#формула не вычислена"
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\xad\u200b-\u200f\u2060\ud800-\udfff\ufeff\ufffe\uffff]")
_LINE_END = re.compile("\r\n?|[\x0b\x0c\u2028\u2029]")


class Merge(NamedTuple):
    """Counted from 0, both ends included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    name: str  # "" for CSV and pasted text
    rows: list[list[Cell]] = field(default_factory=list)  # from A1; each ends at its last filled cell
    merges: list[Merge] = field(default_factory=list)  # only the top left cell of each holds the value
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)  # hidden by hand or by a filter
    caption: str = ""  # the text above a table in Word

    @property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def cell(self, row: int, column: int) -> Cell:
        return self.rows[row][column] if row < len(self.rows) and column < len(self.rows[row]) else None

    def place(self, row: int, column: int | None = None) -> str:
        """For messages: "лист «Данные», ячейка C7"."""
        spot = f"строка {row + 1}" if column is None else f"ячейка {column_letters(column)}{row + 1}"
        return f"лист «{self.name}», {spot}" if self.name else spot

    def filled(self) -> list[list[Cell]]:
        """Rows of equal length, with each merged value repeated in all the cells it covers."""
        width = self.width
        rows = [[*row, *[None] * (width - len(row))] for row in self.rows]
        for top, left, bottom, right in self.merges:
            for row in rows[top : bottom + 1]:
                row[left : right + 1] = [self.cell(top, left)] * (right - left + 1)
        return rows


@lru_cache(maxsize=1024)
def column_letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(65 + last)


def text_of(cell: Cell) -> str:
    """On one line, with single spaces; a number with a decimal comma."""
    return exact(cell) if isinstance(cell, float) else " ".join((cell or "").split())


def tidy(text: str) -> str | None:
    if len(text) > limits.CELL_CHARACTERS:
        raise limits.beyond("знаков в ячейке", limits.CELL_CHARACTERS)
    if not text.isprintable():
        text = _INVISIBLE.sub("", _LINE_END.sub("\n", text))
    return unicodedata.normalize("NFC", text).strip() or None


def percent(value: float) -> str:
    return f"{exact(value * 100)}%"


def truth(value: bool) -> str:
    return "ИСТИНА" if value else "ЛОЖЬ"


def dated(iso: str) -> str:
    """ "2026-05-01T00:00:00" as "01.05.2026"."""
    day, _, time = iso.partition("T")
    return f"{'.'.join(reversed(day.split('-')))} {time[:8] if time.strip('0:.Z') else ''}".strip()


class Book:
    """Collects cells within the limits. Blank cells cost nothing, however far away they are."""

    def __init__(self) -> None:
        self._sheets: list[Sheet] = []
        self._spent = 0

    def open(self, name: str, hidden: bool = False, caption: str = "") -> None:
        if len(self._sheets) == limits.SHEETS:
            raise limits.beyond("листов в книге", limits.SHEETS)
        self._sheets.append(Sheet((tidy(name) or "")[:100], hidden=hidden, caption=caption))

    def hide(self) -> None:
        self._sheets[-1].hidden = True

    def hide_rows(self, first: int, count: int = 1) -> None:
        """Call it once the rows are put: the blank ones below them are not kept."""
        sheet = self._sheets[-1]
        sheet.hidden_rows.update(range(max(first, 0), min(first + count, len(sheet.rows))))

    def put_rows(self, first: int, count: int, cells: list[Cell]) -> None:
        """Equal rows at once. The last of `cells` must be filled."""
        limits.check_cells(self._spent + count * len(cells))
        for row in range(first, first + count):
            self.put(row, len(cells) - 1, cells[-1])
            self._sheets[-1].rows[row] = cells.copy()

    def put(self, row: int, column: int, value: Cell) -> None:
        """Text must have been through `tidy`."""
        if value is None:
            return
        sheet = self._sheets[-1]
        if not 0 <= row < limits.ROWS:
            raise limits.beyond("строк на листе", limits.ROWS, sheet.place(row))
        if not 0 <= column < limits.COLUMNS:
            raise limits.beyond("столбцов на листе", limits.COLUMNS, sheet.place(row))
        if row >= len(sheet.rows):
            self._spend(row + 1 - len(sheet.rows))
            sheet.rows.extend([] for _ in range(row + 1 - len(sheet.rows)))
        cells = sheet.rows[row]
        if column >= len(cells):
            self._spend(column + 1 - len(cells))
            cells.extend([None] * (column + 1 - len(cells)))
        cells[column] = value

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        if 0 <= top <= bottom and 0 <= left <= right and (top, left) != (bottom, right):
            self._spend(1)
            self._sheets[-1].merges.append(Merge(top, left, bottom, right))

    def sheets(self) -> list[Sheet]:
        limits.check_cells(sum(len(sheet.rows) * sheet.width for sheet in self._sheets))
        self._spent = 0
        for sheet in self._sheets:
            height, width = len(sheet.rows), sheet.width
            sheet.merges = sorted(
                Merge(top, left, min(bottom, height - 1), min(right, width - 1))
                for top, left, bottom, right in sheet.merges
                if top < height and left < width
            )
            for merge in sheet.merges:
                self._uncover(sheet, merge)
        return self._sheets

    def _uncover(self, sheet: Sheet, merge: Merge) -> None:
        """A merge may hide old values, which its user does not see."""
        self._spend((merge.bottom - merge.top + 1) * (merge.right - merge.left + 1))
        for row in range(merge.top, merge.bottom + 1):
            cells = sheet.rows[row]
            for column in range(merge.left + (row == merge.top), min(merge.right + 1, len(cells))):
                cells[column] = None

    def _spend(self, cells: int) -> None:
        self._spent += cells
        limits.check_cells(self._spent)
