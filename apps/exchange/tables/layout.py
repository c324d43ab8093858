"""Finds the sheet, the header and the meaning of each column."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from apps.common.errors import InputError
from apps.documents.reading import Cell, Sheet, column_letters, text_of
from apps.documents.reading.headings import (
    HEADER_ROWS,
    SEARCHED_ROWS,
    WORKSHOP_WORDS,
    find_header,
    is_numbering,
    signature,
)
from apps.documents.reading.words import is_blank, source_number, squeezed
from apps.exchange.tables.blocks import InnerColumns, inner_tables
from apps.exchange.tables.columns import (
    DEGREE_FIELDS,
    EMITTED,
    FIELDS,
    STRANGE_UNIT,
    Guess,
    guess_columns,
    target_of,
)
from apps.exchange.tables.findings import SKIP, Choices, Findings

# Release 1.0.0 defined the names of the first line here.
__all__ = ["HEADER_ROWS", "SEARCHED_ROWS", "WORKSHOP_WORDS", "is_numbering", "signature"]
__all__ += ["Column", "Layout", "find_layout"]

# Two sheets about the same sources may both have these.
LABELS = {"number", "name", "kind", "workshop", "workshop_name", "area_number", "area_name", "equipment"}
_MINUTES = re.compile(r"""\b(?:мин|сек|min|sec)\w*\W*$|^['"′″]+$""")


@dataclass
class Column:
    index: int
    parts: list[str]  # its heading, from the top down
    guess: Guess
    samples: list[str]
    field: str = ""  # what it is read as
    chosen: bool = False  # by the user
    prefix: str = ""  # "Выбросы!" on a sheet that is joined to the main one
    continues: "Column | None" = None  # the degrees whose minutes or seconds it holds

    @property
    def letters(self) -> str:
        return column_letters(self.index)

    @property
    def key(self) -> str:
        """Its name in a user's choices."""
        return self.prefix + self.letters

    @property
    def heading(self) -> str:
        return " / ".join(self.parts)


@dataclass
class Layout:
    sheet: Sheet
    first_row: int  # of the data, from 0
    columns: list[Column] = field(default_factory=list)  # those that hold anything
    score: int = 0
    inner_rows: dict[int, InnerColumns] = field(default_factory=dict)  # of small tables under the sources
    joined: list["Layout"] = field(default_factory=list)  # other sheets about the same sources

    @property
    def read(self) -> dict[str, Column]:
        """By the field that each gives, whatever its unit."""
        return {target_of(column.field): column for column in self.columns if column.field}

    @property
    def all_columns(self) -> list[Column]:
        return [column for layout in (self, *self.joined) for column in layout.columns]

    @property
    def is_own(self) -> bool:
        """Whether it is our own table of sources, whose cells mean just what they say."""
        return {"active", "season", "terrain"} <= {column.guess.field for column in self.columns}

    @property
    def title(self) -> str:
        """The lone texts above the data, with the sheet's name."""
        rows = ([cell for cell in row if cell is not None] for row in self.sheet.rows[: self.first_row])
        lone = [text_of(row[0])[:300] for row in rows if len(row) == 1][:10]
        return " ".join([self.sheet.name, self.sheet.caption, *lone])

    @property
    def digest(self) -> str:
        """The same for every file with this header, and nothing for a table that has none."""
        headings = [(column.index, squeezed(column.heading)) for column in self.columns if column.parts]
        return hashlib.sha256(repr(headings).encode()).hexdigest() if headings else ""

    @property
    def where(self) -> str:
        return f"лист «{self.sheet.name}»" if self.sheet.name else ""

    def place_of(self, column: Column) -> str:
        return ", ".join(filter(None, [self.where, f"столбец {column.letters}"]))

    def cells_of(self, column: Column) -> Iterator[tuple[int, Cell]]:
        """The filled ones below the header, each with its row."""
        for row in range(self.first_row, len(self.sheet.rows)):
            if row not in self.inner_rows and not is_blank(cell := self.sheet.cell(row, column.index)):
                yield row, cell

    def leave_out(self, *targets: str) -> None:
        for column in self.columns:
            if column.field and target_of(column.field) in targets:
                column.field, column.chosen = "", True


def find_layout(sheets: list[Sheet], choices: Choices, findings: Findings) -> Layout:
    """A sheet that the user names is read alone. Otherwise those that complete it are joined to it."""
    for letters, name in choices.columns.items():
        if name and name not in FIELDS:
            raise InputError(
                f"нет поля «{name[:40]}»; есть такие: {', '.join(FIELDS)}", f"столбец {letters[:9]}"
            )
    layout = _chosen(sheets, choices, findings)
    if choices.first_row is not None:
        joined, layout = layout.joined, _guessed(layout.sheet, choices.first_row)
        layout.joined = joined
    for other in layout.joined:
        for column in other.columns:
            column.prefix = f"{other.sheet.name}!"
    for one in (layout, *layout.joined):
        _assign_fields(one, choices, findings)
    return layout


def _assign_fields(layout: Layout, choices: Choices, findings: Findings) -> None:
    rivals = defaultdict(list)
    for column in layout.columns:
        column.chosen = column.key in choices.columns
        name = choices.columns.get(column.key, column.guess.field)
        if name == STRANGE_UNIT:
            _ask_about_unit(layout, column, findings)
        elif name and (column.chosen or not column.continues):
            rank = (True,) * 3 if column.chosen else (False, bool(column.samples), column.guess.sure)
            rivals[target_of(name)].append((rank, name, column))
    for target, found in rivals.items():
        best = [(name, column) for rank, name, column in found if rank == max(r for r, _, _ in found)]
        chosen: str | None = best[0][1].letters
        if len(best) > 1 and best[0][1].samples:
            options = {column.letters: f"столбец {column.letters} «{column.heading}»" for _, column in best}
            text = f"Несколько столбцов похожи на «{FIELDS[target].label}». Какой читать?"
            key = f"column:{best[0][1].prefix}{target}"
            chosen = findings.ask(key, layout.place_of(best[0][1]), text, options)
        for name, column in best:
            # Until the answer comes the first one is read, so that other faults show at once.
            column.field = name if column.letters == (chosen or best[0][1].letters) else ""


def _ask_about_unit(layout: Layout, column: Column, findings: Findings) -> None:
    if column.samples:
        text = (
            f"Столбец «{column.heading}» в таком виде не читается. Пересчитайте его или укажите, что в нём."
        )
        findings.ask(f"unit:{column.key}", layout.place_of(column), text, {SKIP: "не читать этот столбец"})


def _chosen(sheets: list[Sheet], choices: Choices, findings: Findings) -> Layout:
    by_name = {sheet.name: sheet for sheet in sheets}
    if choices.sheet is not None:
        if choices.sheet not in by_name:
            raise InputError(f"нет листа «{choices.sheet[:100]}»; есть: {', '.join(by_name)}")
        return _guessed(by_name[choices.sheet], None)
    layouts = [_guessed(sheet, None) for sheet in [sheet for sheet in sheets if not sheet.hidden] or sheets]
    best = max(layouts, key=lambda layout: ("number" in _guesses(layout), layout.score))
    if _gives(best) <= {*EMITTED, "hours_year"}:  # the sheet with the parameters leads
        best = max((one for one in layouts if _completes(one, _gives(best))), key=_score_of, default=best)
    rivals = [
        one
        for one in layouts
        if one is best or (one.score > max(3, best.score - 3) and not _completes(one, _gives(best)))
    ]
    if len(rivals) > 1:
        text = (
            "Таблица источников есть на нескольких листах. Какой загрузить? Остальные можно загрузить следом."
        )
        answer = findings.ask("sheet:", "", text, {one.sheet.name: one.where for one in rivals})
        best = next((one for one in rivals if one.sheet.name == answer), best)
    _join(best, layouts, findings)
    for one in layouts:
        if one.score > 3 and not any(one is other for other in (*rivals, *best.joined)):
            findings.note(one.where, "тоже похож на таблицу источников, но не прочитан")
    return best


def _score_of(layout: Layout) -> int:
    return layout.score


def _guesses(layout: Layout) -> set[str]:
    filled = (column.guess.field for column in layout.columns if column.samples)
    return {target_of(name) for name in filled if name in FIELDS}


def _gives(layout: Layout) -> set[str]:
    """What a sheet tells of its sources, their labels apart."""
    return (_guesses(layout) | (set(EMITTED) if layout.inner_rows else set())) - LABELS


def _completes(other: Layout, given: set[str]) -> bool:
    own = _gives(other) - {"hours_year"}
    is_whole = own.isdisjoint(EMITTED) or "g_s" in own
    numbered = any(column.guess == Guess("number") for column in other.columns)
    return numbered and is_whole and bool(own) and own.isdisjoint(given)


def _join(main: Layout, layouts: list[Layout], findings: Findings) -> None:
    given = _gives(main)
    waiting = [] if main.is_own else [one for one in layouts if one is not main]
    while waiting := [one for one in waiting if _completes(one, given)]:
        alike = [one for one in waiting if not _gives(one).isdisjoint(_gives(waiting[0]))]
        name: str | None = alike[0].sheet.name
        if len(alike) > 1:
            text = (
                f"Таблицу на листе «{main.sheet.name}» дополняют несколько листов. Какой читать вместе с ней?"
            )
            options = {**{one.sheet.name: one.where for one in alike}, SKIP: "никакой"}
            name = findings.ask(f"join:{alike[0].sheet.name}", "", text, options)
        for one in alike:
            if one.sheet.name == name:
                main.joined.append(one)
                given |= _gives(one)
        waiting = [one for one in waiting if not any(one is other for other in alike)]


def _guessed(sheet: Sheet, first_row: int | None) -> Layout:
    start, headings = find_header(sheet, _score, None if first_row is None else first_row - 1)
    layout = Layout(sheet, start if first_row is None else first_row - 1, score=_score(headings))
    guesses = guess_columns(headings)
    own = {guess.field: index for index, guess in enumerate(guesses) if guess.field in FIELDS}
    if own and {target_of(name) for name in own}.isdisjoint(EMITTED):
        layout.inner_rows = inner_tables(sheet, layout.first_row, own)
    samples: list[list[str]] = [[] for _ in headings]
    for index, row in enumerate(sheet.rows[layout.first_row :], layout.first_row):
        if sum(cell is not None for cell in row) > 1 and index not in layout.inner_rows:
            for cell, found in zip(row, samples, strict=False):
                if len(found) < 3 and not is_blank(cell) and (text := text_of(cell)[:40]) not in found:
                    found.append(text)
    for index, (parts, guess) in enumerate(zip(headings, guesses, strict=True)):
        if parts or samples[index]:
            layout.columns.append(Column(index, parts, guess, samples[index]))
    _guess_by_content(layout)
    return layout


def _guess_by_content(layout: Layout) -> None:
    has_number = any(column.guess.field == "number" for column in layout.columns)
    lead = None
    for column in layout.columns:
        # Programs call a source's number its name.
        is_name = not has_number and column.guess.field == "name" and column.samples
        if is_name and _holds_numbers(layout, column):
            column.guess, has_number = Guess("number"), True
        own = column.parts[-1].casefold() if column.parts else ""
        if lead and _MINUTES.search(own) and not re.search("град|deg", own):
            column.continues = lead
        else:
            lead = column if column.guess.field in DEGREE_FIELDS else None


def _holds_numbers(layout: Layout, column: Column) -> bool:
    found = [source_number(cell) is not None for _, cell in layout.cells_of(column)]
    return 2 * sum(found) > len(found)


def _score(headings: list[list[str]]) -> int:
    fields = {guess.field for guess in guess_columns(headings)} - {"", STRANGE_UNIT}
    return len(fields) + ("number" in fields)
