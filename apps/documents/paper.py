"""The page, and how a table's columns and the sections fall on it. Lengths are in points."""

import math
import weakref
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from apps.documents.grid import BodyRow, body_rows, column_labels, header_rows
from apps.documents.model import Formula, Section, Table
from apps.documents.typeset import marked, measure, words, wrap

MM = 72 / 25.4
TABLE_LEADING = 1.15
CELL_PADDING = 0.25  # ems on each side
ROTATED_LENGTH = 15  # ems
FORMULA_SIZE, FORMULA_INDENT = 11, 20
COMPACT_SIZE = 9.5
SHORT_RUN = 6  # rows
SMALLEST_TYPE = 8
# A word longer than this many ems may be hyphenated: first before the paper grows, and then on the largest.
READABLE_WORD, SHORTEST_WORD = 8, 5


class Paper(NamedTuple):
    """A sheet and its margins, as in print.css. The wide margin is the bound edge."""

    landscape: bool
    full_width: float
    full_height: float
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.full_width - self.left - self.right

    @property
    def height(self) -> float:
        return self.full_height - self.top - self.bottom


PORTRAIT = Paper(False, 210 * MM, 297 * MM, 25 * MM, 18 * MM, 12 * MM, 20 * MM)
LANDSCAPE = Paper(True, 297 * MM, 210 * MM, 10 * MM, 20 * MM, 10 * MM, 18 * MM)
A3 = Paper(True, 420 * MM, 297 * MM, 20 * MM, 20 * MM, 10 * MM, 18 * MM)


class Placed(NamedTuple):
    section: Section
    paper: Paper
    new_page: bool
    under_parent: bool  # follows a heading with no text of its own, and must share its page


def paper_for(section: Section) -> Paper:
    """The smallest on which every table of the section reads in the smallest type."""
    tables = [block for block in section.blocks if isinstance(block, Table)]
    needs = [_needs(table, measured_rows(table)) for table in tables]
    tight = max((sum(need.least(READABLE_WORD) for need in own) for own in needs), default=0)
    if not section.wide and tight * SMALLEST_TYPE <= PORTRAIT.width:
        return PORTRAIT
    # Names squeezed to a word a line would make a wide form three times as long.
    roomy = max(
        (sum(need.roomy(READABLE_WORD + 2, READABLE_WORD) for need in own) for own in needs), default=0
    )
    return LANDSCAPE if roomy * SMALLEST_TYPE <= LANDSCAPE.width else A3


def place_sections(sections: Sequence[Section]) -> list[Placed]:
    placed = [Placed(section, paper_for(section), section.new_page, False) for section in sections]
    for index in reversed(range(1, len(placed))):
        parent, child = placed[index - 1], placed[index]
        if not parent.section.blocks and parent.section.level < child.section.level:
            placed[index - 1] = parent._replace(paper=child.paper, new_page=parent.new_page or child.new_page)
            placed[index] = child._replace(new_page=False, under_parent=True)
    return [
        one._replace(new_page=True) if not index or one.paper != placed[index - 1].paper else one
        for index, one in enumerate(placed)
    ]


def working_lines(formula: Formula, paper: Paper) -> list[list[str]]:
    """A formula's sides by lines. In a long one the numbers stand under the symbols they replace."""
    sides, whole = formula.sides, marked(f"{formula.working} = {formula.result}", True)
    size = COMPACT_SIZE if formula.compact else FORMULA_SIZE
    long = len(sides) == 3 and measure(whole) > (paper.width - FORMULA_INDENT) / size
    return [sides[:2], sides[2:]] if long else [sides]


def runs_in(formula: Formula, paper: Paper) -> bool:
    """Whether the equation stands on the line of its description."""
    whole = marked(f"{formula.title}: {formula.working} = {formula.result}", True)
    return formula.compact and bool(formula.title) and measure(whole) + 2 < paper.width / COMPACT_SIZE


def continuation(table: Table) -> str:
    """What stands above the table on its later pages. One without a number goes by its caption, if short."""
    caption = marked(table.caption)
    short = caption and measure(caption) < 30 and "\n" not in caption
    name = table.number or (f"«{table.caption}»" if short else "")
    return f"Продолжение таблицы {name}".strip()


def kept_with_next(rows: Sequence[BodyRow]) -> list[bool]:
    """Where a page must not end: under a group's title, above a total, or amid the few rows of one object.

    A row whose first cell is empty goes on about the object above, such as a source's next substance.
    """
    kept = [row.kind == "group" or following.kind == "total" for row, following in pairwise(rows)]
    starts = [index for index, row in enumerate(rows) if not index or row.entries[0].text]
    for start, end in pairwise([*starts, len(rows)]):
        if end - start <= SHORT_RUN:
            kept[start : end - 1] = [True] * (end - 1 - start)
    return [*kept, False] if rows else []


class Fit(NamedTuple):
    size: float  # of the type
    widths: list[float]


class _Need(NamedTuple):
    """What a column's content asks for, in ems."""

    unbroken: float  # its widest number, or a rotated header
    word: float
    line: float

    def least(self, longest_word: float) -> float:
        return max(self.unbroken, min(self.word, longest_word))

    def roomy(self, longest_word: float, longest_line: float) -> float:
        return max(self.least(longest_word), min(self.line, longest_line))


def narrowest_columns(table: Table, rows: Sequence[BodyRow]) -> list[float]:
    """The least width of each column in the smallest type."""
    return [SMALLEST_TYPE * need.least(SHORTEST_WORD) for need in _needs(table, rows)]


def fit_columns(table: Table, rows: Sequence[BodyRow], width: float) -> Fit:
    """The largest type at which the table reads well, and widths at which no number breaks."""
    needs = _needs(table, rows)
    roomy = sum(need.roomy(14, 11) for need in needs)
    sizes = () if table.compact else (10, 9)
    size: float = next((size for size in sizes if roomy * size <= width), SMALLEST_TYPE)
    for longest_word in (14, 10, READABLE_WORD, 7, 6, SHORTEST_WORD):
        least = [need.least(longest_word) for need in needs]
        if sum(least) * size <= width:
            break
    weights = [max(column.width, 0.01) for column in table.columns]
    most = [max(low, need.line) for low, need in zip(least, needs, strict=True)]
    if sum(most) * size <= width:
        least, most = most, [math.inf] * len(most)
    return Fit(size, [round(size * ems, 2) for ems in _share(width / size, weights, least, most)])


def _share(total: float, weights: list[float], least: list[float], most: list[float]) -> list[float]:
    """Divides `total` by weight, keeping each part within its bounds."""

    def parts(scale: float) -> list[float]:
        return [min(max(scale * w, low), high) for w, low, high in zip(weights, least, most, strict=True)]

    below, above = 0.0, total / min(weights)
    for _ in range(40):
        middle = (below + above) / 2
        below, above = (middle, above) if sum(parts(middle)) <= total else (below, middle)
    return parts(below)


# By the table's id, while it lives: its paper, its bands and its widths all need the same measuring.
_MEASURED: dict[int, tuple[list[BodyRow], list[_Need]]] = {}


def measured_rows(table: Table) -> list[BodyRow]:
    """The table's formatted rows. Given these, the other functions here measure nothing anew."""
    if id(table) not in _MEASURED:
        rows = list(body_rows(table))
        _MEASURED[id(table)] = rows, _needs(table, rows)
        weakref.finalize(table, _MEASURED.pop, id(table), None)
    return _MEASURED[id(table)][0]


def _needs(table: Table, rows: Sequence[BodyRow]) -> list[_Need]:
    if (known := _MEASURED.get(id(table))) and known[0] is rows:
        return known[1]
    count = len(table.columns)
    unbroken, word, line = [1.0] * count, [0.0] * count, [0.0] * count
    for index, label in enumerate(column_labels(table)):
        word[index] = measure(marked(label))
    for head in (head for row in header_rows(table) for head in row):
        text = marked(head.text, True)
        for index in range(head.column, head.column + head.span):
            if head.rotated:
                unbroken[index] = min(len(wrap(text, ROTATED_LENGTH)), 5) * TABLE_LEADING
            else:
                word[index] = max([word[index], *(measure(w) / head.span for w in words(text))])
                line[index] = max(line[index], min(measure(text), 12) / head.span)
    cells = {
        (entry.column, entry.span, entry.text, entry.markup, entry.is_number, row.kind == "total")
        for row in rows
        for entry in row.entries
        if entry.text and (entry.span == 1 or entry.is_number)
    }
    for column, span, text, markup, is_number, bold in cells:
        text = marked(text, markup)
        if is_number:
            for index in range(column, column + span):
                unbroken[index] = max(unbroken[index], measure(text, bold) / span)
            continue
        line[column] = max(line[column], *(measure(part, bold) for part in text.split("\n")))
        for part in words(text):
            word[column] = max(word[column], measure(part, bold))
            if len(part) <= 12 and not any(map(str.isalpha, part)):  # a number or code given as text
                unbroken[column] = max(unbroken[column], measure(part, bold))
    # Steps of a quarter em keep the widths, and so the rendered pages, the same through most edits.
    return [
        _Need(*(math.ceil(4 * (ems + 2 * CELL_PADDING + 0.02)) / 4 for ems in need))
        for need in zip(unbroken, word, line, strict=True)
    ]
