"""The tables of a Word document, each as a sheet. Streamed, so that the limits hold as for a workbook."""

import re
from dataclasses import dataclass, field

from apps.documents.reading import limits
from apps.documents.reading.markup import Attributes, Package, unprefixed
from apps.documents.reading.sheet import Book, Sheet, tidy

_PART = "word/document.xml"
# Text boxes, the second copy of a drawing, and what a tracked change has removed or replaced.
_ASIDE = {"txbxContent", "Fallback", "moveFrom", "rPrChange", "tcPrChange", "trPrChange", "tblGridChange"}
_SIGNS = {"tab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
# A raised digit is a power or a footnote's mark. Either way it must not join the number before it.
_RAISED = str.maketrans("0123456789+-−–oо", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻°°")
_CONTINUED = re.compile(r"(?:продолжение|окончание)\s+табл", re.IGNORECASE)
_NUMBERED = re.compile(r"табл\w*\.?\s*№?\s*\S*\d", re.IGNORECASE)
SLIVER_TWIPS = 100  # under 2 mm: Word makes such a column where the borders of two rows nearly meet


@dataclass
class _WordCell:
    start: int  # in the columns of the table's grid
    span: int = 1
    below_merged: bool = False
    beside_merged: bool = False
    pieces: list[str] = field(default_factory=list)


@dataclass
class _WordTable:
    caption: str
    widths: list[float] = field(default_factory=list)
    rows: list[list[_WordCell]] = field(default_factory=list)
    next_start: int = 0
    row_deleted: bool = False

    def first_row(self) -> list[str]:
        return ["".join(cell.pieces) for cell in self.rows[0]]

    def edges(self) -> list[int]:
        """The sheet's column at each line of the grid."""
        last = max((cell.start + cell.span for row in self.rows for cell in row), default=0)
        if last > limits.COLUMNS:
            raise limits.beyond("столбцов на листе", limits.COLUMNS)
        own = {cell.start for row in self.rows for cell in row if cell.span == 1}
        slivers = {index for index, width in enumerate(self.widths) if 0 < width < SLIVER_TWIPS} - own
        edges = [0]
        for index in range(last):
            edges.append(edges[-1] + (index not in slivers))
        return edges


def read_docx(package: Package) -> list[Sheet]:
    """The sheets are named «Таблица 1» and so on. A table that goes on after a page break is one sheet."""
    package.check_cells([_PART], "tc")
    reader = _WordReader()
    package.walk(_PART, reader.start, reader.end)
    book, count, top, width = Book(), 0, 0, 0
    header: list[str] = []
    for table in filter(lambda table: table.rows, reader.tables):
        edges = table.edges()
        goes_on = not table.caption or _CONTINUED.search(table.caption)
        is_section = table.first_row() == header and not _NUMBERED.search(table.caption)
        if not (count and (goes_on or is_section) and edges[-1] == width):
            count, top, width, header = count + 1, 0, edges[-1], table.first_row()
            book.open(f"Таблица {count}", caption=table.caption)
        elif not goes_on:  # a workshop or a substance, named between two tables with one header
            book.put(top, 0, table.caption)
            top += 1
        _lay_out(book, table, edges, top)
        top += len(table.rows)
    return book.sheets()


def _lay_out(book: Book, table: _WordTable, edges: list[int], top: int) -> None:
    blocks: list[list[int]] = []  # the top, left, bottom and right of each cell
    above: dict[int, list[int]] = {}
    for row, cells in enumerate(table.rows, top):
        here: dict[int, list[int]] = {}
        for index, cell in enumerate(cells):
            left = edges[cell.start]
            right = max(left, edges[cell.start + cell.span] - 1)
            if cell.below_merged and left in above:
                here[left] = above[left]
                here[left][2] = row
            elif cell.beside_merged and index:
                blocks[-1][3] = right
            else:
                blocks.append(here.setdefault(left, [row, left, row, right]))
                book.put(row, left, tidy("".join(cell.pieces)))
        above = here
    for block in blocks:
        book.merge(*block)


class _WordReader:
    def __init__(self) -> None:
        self.tables: list[_WordTable] = []
        self.open: list[_WordTable] = []  # a cell may hold a table of its own
        self.between: list[str] = []  # the text since the last table
        self.aside = 0
        self.in_run = self.raised = self.unseen = self.in_row_properties = False

    def start(self, tag: str, attributes: Attributes) -> None:
        self.aside += tag in _ASIDE
        if self.aside:
            return
        if tag == "r":
            self.in_run, self.raised, self.unseen = True, False, False
        elif tag == "vertAlign":
            self.raised = unprefixed(attributes).get("val") == "superscript"
        elif tag == "vanish":
            self.unseen = unprefixed(attributes).get("val") not in ("0", "false")
        elif tag in _SIGNS and self.in_run:
            self._write(_SIGNS[tag])
        elif tag == "tbl":
            lines = [line.strip() for line in "".join(self.between).split("\n") if line.strip()]
            self.open.append(_WordTable(tidy(" ".join(lines[-2:])[-300:]) or ""))
            self.tables.append(self.open[-1])
            self.between = []
        elif self.open:
            self._start_in_table(self.open[-1], tag, attributes)

    def _start_in_table(self, table: _WordTable, tag: str, attributes: Attributes) -> None:
        if tag == "tc":
            table.rows[-1].append(_WordCell(table.next_start))
        elif tag == "tr":
            table.rows.append([])
            table.next_start, table.row_deleted = 0, False
        elif tag == "trPr":
            self.in_row_properties = True
        elif tag == "del" and self.in_row_properties:
            table.row_deleted = True
        elif tag == "gridCol":
            width = unprefixed(attributes).get("w", "")
            table.widths.append(float(width) if width.isdecimal() else 0)
        elif tag == "gridBefore":
            table.next_start = max(int(unprefixed(attributes)["val"]), 0)
        elif tag == "gridSpan":
            table.rows[-1][-1].span = max(int(unprefixed(attributes)["val"]), 1)
        elif tag == "vMerge":
            table.rows[-1][-1].below_merged = unprefixed(attributes).get("val") != "restart"
        elif tag == "hMerge":
            table.rows[-1][-1].beside_merged = unprefixed(attributes).get("val") != "restart"

    def end(self, tag: str, text: str) -> None:
        if self.aside:
            self.aside -= tag in _ASIDE
        elif tag == "t" and not self.unseen:
            self._write(text.translate(_RAISED) if self.raised else text)
        elif tag == "r":
            self.in_run = False
        elif tag == "p":
            self._write("\n")
        elif tag == "trPr":
            self.in_row_properties = False
        elif tag == "tc":
            self.open[-1].next_start += self.open[-1].rows[-1][-1].span
        elif tag == "tr" and self.open[-1].row_deleted:
            self.open[-1].rows.pop()
        elif tag == "tbl":
            self.open.pop()

    def _write(self, text: str) -> None:
        (self.open[-1].rows[-1][-1].pieces if self.open else self.between).append(text)
