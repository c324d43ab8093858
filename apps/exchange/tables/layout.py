"""Finds the sheet, the header and the meaning of each column."""

from collections import defaultdict
from dataclasses import dataclass, field

from apps.common.errors import InputError
from apps.documents.reading import Sheet, column_letters, text_of
from apps.documents.reading.headings import (
    HEADER_ROWS,
    SEARCHED_ROWS,
    WORKSHOP_WORDS,
    find_header,
    is_numbering,
    signature,
)
from apps.documents.reading.words import is_blank
from apps.exchange.tables.columns import FIELDS, STRANGE_UNIT, Guess, guess_columns, target_of
from apps.exchange.tables.findings import Choices, Findings

__all__ = [
    "HEADER_ROWS",
    "SEARCHED_ROWS",
    "WORKSHOP_WORDS",
    "Column",
    "Layout",
    "find_layout",
    "is_numbering",
    "signature",
]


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
    scores = {sheet.name: _score(find_header(sheet, _score)[1]) for sheet in shown}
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
    start, headings = find_header(sheet, _score, None if first_row is None else first_row - 1)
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
