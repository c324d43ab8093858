"""Finds a table's header among titles and captions, and joins the levels of each heading."""

import itertools
import re
from collections.abc import Callable

from apps.documents.reading.sheet import Cell, Sheet, text_of
from apps.documents.reading.words import is_blank, looks_numeric, source_number, spaced, squeezed

SEARCHED_ROWS = 100  # filled ones, from the top of a sheet
HEADER_ROWS = 10
WORKSHOP_WORDS = re.compile(r"цех|участок|площадка|производство|отделение|подразделение")
_CODED_NAME = re.compile(r"(?<![\d.,])(?!19|20[1-4])\d{4}(?:\)|[ .:–—-]+(?!год)[^\W\d]{3})")


def find_header(
    sheet: Sheet, score_of: Callable[[list[list[str]]], int], before: int | None = None
) -> tuple[int, list[list[str]]]:
    """The first row of data and each column's heading; with no header, row 0 and empty headings.

    A heading is its parts from the top down. `score_of` counts the headings that its caller knows, and a
    header needs at least two. `before` is the row above which to look.
    """
    width = sheet.width
    filled = (index for index, row in enumerate(sheet.rows[:before]) if not all(map(is_blank, row)))
    indexes = list(itertools.islice(filled, SEARCHED_ROWS))
    best: tuple[int, int, list[list[str]]] = (1, 0, [[] for _ in range(width)])
    wordy = {index: _is_wordy(sheet.rows[index]) for index in indexes}
    for position, top in enumerate(indexes):
        if not wordy[top] or _is_title(sheet, top, width):
            continue
        below = indexes[position : position + HEADER_ROWS]
        rows = [top]
        for index in below[1:]:
            if (
                not wordy[index]
                or _is_title(sheet, index, width)
                or _opens_block(sheet.rows[index])
                or _same(sheet.rows[index], sheet.rows[top])
            ):
                break
            rows.append(index)
        headings = _headings(sheet, rows, width)
        score = score_of(headings)
        # A wider header further down is the table; the same one further down is its next page.
        if score > best[0] or (
            score == best[0] > 1 and top < best[1] and _is_caption(sheet, indexes, position)
        ):
            start = rows[-1] + 1
            if len(below) > len(rows) and is_numbering(sheet.rows[below[len(rows)]], step=4):
                start = below[len(rows)] + 1
            best = (score, start, headings)
    return best[1], best[2]


def _opens_block(row: list[Cell]) -> bool:
    """«Вещество:» beside «0301 Азота диоксид» heads the rows below it, and is no part of the header."""
    texts = [text_of(cell) for cell in row if cell is not None]
    return len(texts) <= 3 and any(_CODED_NAME.search(text) for text in texts)


def _is_caption(sheet: Sheet, indexes: list[int], position: int) -> bool:
    """The row above is «Объект: …» or the like, and no part of the header."""
    return any(str(cell).endswith(":") for cell in sheet.rows[indexes[position - 1]])


def _same(row: list[Cell], other: list[Cell]) -> bool:
    return signature(row) == signature(other)


def signature(row: list[Cell]) -> tuple[str, ...]:
    return tuple(squeezed(text_of(cell)) for cell in row if cell is not None)


def _is_wordy(row: list[Cell]) -> bool:
    cells = [cell for cell in row if not is_blank(cell)]
    numbers = [text_of(c) for c in cells if looks_numeric(c) or source_number(c)]
    if cells and source_number(cells[0]) and not re.fullmatch(r"20[1-4]\d", numbers[0]):
        return False
    return 4 * sum(not re.fullmatch(r"20[1-4]\d", number) for number in numbers) <= len(cells) - 1


def _is_title(sheet: Sheet, index: int, width: int) -> bool:
    """One text across the table: its title, or a workshop."""
    filled = [(column, cell) for column, cell in enumerate(sheet.rows[index]) if cell is not None]
    if len(filled) != 1:
        return False
    column, text = filled[0][0], spaced(text_of(filled[0][1]))
    return not re.match(r"коорд|выбросы?\b|.{1,7}$", text) or bool(WORKSHOP_WORDS.match(text)) or column == 0


def _headings(sheet: Sheet, rows: list[int], width: int) -> list[list[str]]:
    grid = {row: [text_of(sheet.cell(row, column))[:300] for column in range(width)] for row in rows}
    merges = [m for m in itertools.takewhile(lambda m: m.top <= rows[-1], sheet.merges) if m.top in grid]
    for top, left, _, right in merges:
        grid[top][left : right + 1] = [grid[top][left]] * (right - left + 1)
    if not any(merge.right > merge.left for merge in merges):
        _spread(list(grid.values()))
    columns = [[line[column] for line in grid.values() if line[column]] for column in range(width)]
    return [_rejoined(list(dict.fromkeys(parts))) for parts in columns]


def _spread(lines: list[list[str]]) -> None:
    """CSV loses merges: a heading also covers the blanks to its right that have headings below."""
    for level, line in enumerate(lines[:-1]):
        has_lower = [any(cells) for cells in zip(*lines[level + 1 :], strict=True)]
        for column in range(1, len(line)):
            same_parent = all(upper[column] == upper[column - 1] for upper in lines[:level])
            if not line[column] and has_lower[column] and has_lower[column - 1] and same_parent:
                line[column] = line[column - 1]


def _rejoined(parts: list[str]) -> list[str]:
    """Joins a heading that was typed down several rows: «Темпе-», «ратура» or «Номер», «источника»."""
    joined: list[str] = []
    for part in parts:
        if joined and (joined[-1].endswith("-") or re.match("[а-я]{3,}(?:а|ы|и|ов|ого|ых|ия|я)\\b", part)):
            joined[-1] += " " + part
        else:
            joined.append(part)
    return joined


def is_numbering(row: list[Cell], step: int = 1) -> bool:
    """The row «1 2 3 …» under a header, with its «7а» and «А»."""
    labels = [text_of(cell) for cell in row if cell is not None]
    found = [re.fullmatch(r"\(?(\d{1,3})(?:[.,]0+|\.| ?[^\W\d])?\)?|[АБВAB]", label) for label in labels]
    numbers = [int(match[1]) for match in found if match and match[1]]
    # Columns that were moved in Excel take their numbers along, and an added one may hold a word.
    if len(numbers) >= max(8, len(found) - 1) and sorted(numbers) == list(range(1, len(numbers) + 1)):
        return True
    if len(found) < 3 or not all(found):
        return False
    steps = [after - before for before, after in itertools.pairwise(numbers)]
    mostly_by_one = 2 * steps.count(1) > len(steps)
    return mostly_by_one and numbers[0] <= step + 1 and all(0 <= found <= step for found in steps)
