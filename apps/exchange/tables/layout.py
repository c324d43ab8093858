"""Finds the sheet, the header and the meaning of each column."""

import itertools
import re
from collections import defaultdict
from dataclasses import dataclass, field

from apps.common.errors import InputError
from apps.documents.reading import Cell, Sheet, column_letters, text_of
from apps.exchange.tables.columns import FIELDS, STRANGE_UNIT, Guess, guess_columns, target_of
from apps.exchange.tables.findings import Choices, Findings
from apps.exchange.tables.numbers import looks_numeric
from apps.exchange.tables.words import is_blank, source_number, spaced, squeezed

SEARCHED_ROWS = 100  # filled ones, from the top of a sheet
HEADER_ROWS = 10
WORKSHOP_WORDS = re.compile(r"цех|участок|площадка|производство|отделение|подразделение")


@dataclass
class Column:
    index: int
    parts: list[str]  # its heading, from the top down
    guess: Guess
    samples: list[str]
    field: str = ""  # what it is read as

    @property
    def letters(self) -> str:
        return column_letters(self.index)

    @property
    def heading(self) -> str:
        return " / ".join(self.parts)


@dataclass
class Layout:
    sheet: Sheet
    first_row: int  # of the data, from 0
    columns: list[Column] = field(default_factory=list)  # those that hold anything
    score: int = 0

    @property
    def read(self) -> dict[str, Column]:
        """By the field that each gives, whatever its unit."""
        return {target_of(column.field): column for column in self.columns if column.field}


def find_layout(sheets: list[Sheet], choices: Choices, findings: Findings) -> Layout:
    layout = _guessed(_sheet(sheets, choices, findings), choices.first_row)
    for letters, name in choices.columns.items():
        if name and name not in FIELDS:
            raise InputError(
                f"нет поля «{name[:40]}»; есть такие: {', '.join(FIELDS)}", f"столбец {letters[:9]}"
            )
    rivals = defaultdict(list)
    for column in layout.columns:
        name = choices.columns.get(column.letters, column.guess.field)
        if name == STRANGE_UNIT:
            _ask_about_unit(layout, column, findings)
        elif name:
            rank = (column.letters in choices.columns, bool(column.samples), column.guess.sure)
            rivals[target_of(name)].append((rank if not rank[0] else (True,) * 3, name, column))
    for target, found in rivals.items():
        best = [(name, column) for rank, name, column in found if rank == max(r for r, _, _ in found)]
        chosen: str | None = best[0][1].letters
        if len(best) > 1 and best[0][1].samples:
            options = {column.letters: f"столбец {column.letters} «{column.heading}»" for _, column in best}
            text = f"Несколько столбцов похожи на «{FIELDS[target].label}». Какой читать?"
            chosen = findings.ask(f"column:{target}", _place(layout, best[0][1]), text, options)
        for name, column in best:
            # Until the answer comes the first one is read, so that other faults show at once.
            column.field = name if column.letters == (chosen or best[0][1].letters) else ""
    return layout


def _ask_about_unit(layout: Layout, column: Column, findings: Findings) -> None:
    if column.samples:
        text = (
            f"Столбец «{column.heading}» в таком виде не читается. Пересчитайте его или укажите, что в нём."
        )
        findings.ask(
            f"unit:{column.letters}", _place(layout, column), text, {"skip": "не читать этот столбец"}
        )


def _place(layout: Layout, column: Column) -> str:
    return ", ".join(
        filter(None, [layout.sheet.name and f"лист «{layout.sheet.name}»", f"столбец {column.letters}"])
    )


def _sheet(sheets: list[Sheet], choices: Choices, findings: Findings) -> Sheet:
    by_name = {sheet.name: sheet for sheet in sheets}
    if choices.sheet is not None:
        if choices.sheet not in by_name:
            raise InputError(f"нет листа «{choices.sheet[:100]}»; есть: {', '.join(by_name)}")
        return by_name[choices.sheet]
    shown = [sheet for sheet in sheets if not sheet.hidden] or sheets
    if len(shown) == 1:
        return shown[0]
    scores = {sheet.name: _score(_header(sheet)[1]) for sheet in shown}
    best = max(scores, key=scores.__getitem__)
    close = [name for name, score in scores.items() if score > 3 and score >= scores[best] - 2]
    if len(close) > 1:
        text = (
            "Таблица источников есть на нескольких листах. Какой загрузить? Остальные можно загрузить следом."
        )
        best = findings.ask("sheet:", "", text, {name: f"лист «{name}»" for name in close}) or best
    for name, score in scores.items():
        if score > 3 and name not in close:
            findings.note(f"лист «{name}»", "тоже похож на таблицу источников, но не прочитан")
    return by_name[best]


def _guessed(sheet: Sheet, first_row: int | None) -> Layout:
    start, headings = _header(sheet, None if first_row is None else first_row - 1)
    layout = Layout(sheet, start if first_row is None else first_row - 1)
    samples: list[list[str]] = [[] for _ in headings]
    for row in sheet.rows[layout.first_row :]:
        if sum(cell is not None for cell in row) > 1:
            for cell, found in zip(row, samples, strict=False):
                if len(found) < 3 and not is_blank(cell) and (text := text_of(cell)[:40]) not in found:
                    found.append(text)
    for index, (parts, guess) in enumerate(zip(headings, guess_columns(headings), strict=True)):
        if parts or samples[index]:
            layout.columns.append(Column(index, parts, guess, samples[index]))
    return layout


def _score(headings: list[list[str]]) -> int:
    fields = {guess.field for guess in guess_columns(headings)} - {"", STRANGE_UNIT}
    return len(fields) + ("number" in fields)


def _header(sheet: Sheet, before: int | None = None) -> tuple[int, list[list[str]]]:
    """The first row of data and each column's heading; with no header, row 0 and empty headings."""
    width = sheet.width
    filled = (index for index, row in enumerate(sheet.rows[:before]) if any(cell is not None for cell in row))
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
                or _same(sheet.rows[index], sheet.rows[top])
            ):
                break
            rows.append(index)
        headings = _headings(sheet, rows, width)
        score = _score(headings)
        # A wider header further down is the table; the same one further down is its next page.
        if score > best[0] or (
            score == best[0] > 1 and top < best[1] and _is_caption(sheet, indexes, position)
        ):
            start = rows[-1] + 1
            if len(below) > len(rows) and is_numbering(sheet.rows[below[len(rows)]], step=4):
                start = below[len(rows)] + 1
            best = (score, start, headings)
    return best[1], best[2]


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
