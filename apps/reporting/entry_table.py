"""A period's data as a table to fill in a spreadsheet, and the reading of that table."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from apps.common.errors import InputError, Problem
from apps.common.text import four_digits, short_list, spelling_key
from apps.common.validation import nearest
from apps.documents.model import Column, Row, Table, Value
from apps.documents.reading import Sheet, text_of
from apps.documents.reading.decimal_marks import DecimalMarks, MarkMeaning, without_grouping
from apps.reporting.questions import Question
from apps.reporting.records import Span

IDLE = "Не работало"
HEADS = {"source": "Источник", "number": "№ оборудования", "label": "Величина", "value": "За период"}
SITE_HEADS = {"site": "Объект", "site_code": "Код объекта ОНВ"}  # only in a table of many sites
UNIT = "Единица"
HELP = (
    "Заполните столбец «За период». Значения даются на одну единицу оборудования. Пустая ячейка оставляет "
    "прежнее значение; в строке «Не работало» пишут «да» или «нет». У оборудования с газоочисткой "
    "выброс задаётся до очистки."
)
_SPAN = re.compile(r"(?:Исходные данные: )?((?:[IV]+ квартал \d{4} года|\d{4} год), (?:факт|план))")
TRUTH = dict.fromkeys(("да", "1", "истина", "true", "x", "х"), True) | dict.fromkeys(
    ("нет", "0", "ложь", "false"), False
)


@dataclass
class Line:
    """One piece of equipment in a period."""

    id: int
    source: str
    number: int
    name: str
    asked: list[Question]
    inputs: dict[str, Any] = field(default_factory=dict)
    idle: bool = False
    cleaning: str = ""  # tells of its gas cleaning, if it has any

    @property
    def key(self) -> str:
        """As `Outcome.key`."""
        return f"{self.source}.{self.number}"

    @property
    def answers(self) -> dict[str, Any]:
        """The inputs without those that the inventory has stopped asking for."""
        return {one.key: self.inputs[one.key] for one in self.asked if one.key in self.inputs}


@dataclass
class Filled:
    """What a table says of one piece of equipment."""

    inputs: dict[str, Any] = field(default_factory=dict)
    idle: bool | None = None
    cells: dict[str, str] = field(default_factory=dict)  # where each value stood, by its key; "" for `idle`


class EntryRow(NamedTuple):
    """A row that has a value. Its texts and their places are by the names of the columns."""

    cells: dict[str, str]
    places: dict[str, str]
    meaning: MarkMeaning | None  # of the mark in a value like «1,234»


def entry_table(lines: Sequence[Line], span: Span) -> Table:
    rows = _entry_cells(lines, span)
    columns = [
        Column(HEADS["source"]),
        Column(HEADS["number"], format="integer"),
        Column("Оборудование", 3),
        Column(HEADS["label"], 4),
        Column(UNIT),
        Column("В инвентаризации, за год", format="exact"),
        Column(HEADS["value"], format="exact"),
        Column("Заполнение"),
        Column("Период", 2),  # a CSV file has no caption to tell which period it is of
    ]
    return Table(f"Исходные данные: {span}", columns, rows, sheet="Исходные данные", note=HELP)


def sites_entry_table(sites: Sequence[tuple[str, str, Sequence[Line]]], span: Span) -> Table:
    """One table for many sites, each given as its name, its code and its lines."""
    rows: list[Row] = [[name, code, *row] for name, code, lines in sites for row in _entry_cells(lines, span)]
    table = entry_table([], span)
    columns = [Column(SITE_HEADS["site"], 2), Column(SITE_HEADS["site_code"], 2), *table.columns]
    return replace(table, columns=columns, rows=rows)


def _entry_cells(lines: Sequence[Line], span: Span) -> list[list[Value]]:
    rows: list[list[Value]] = []
    for line in lines:
        head: list[Value] = [line.source, line.number, line.name]
        rows.append([*head, IDLE, "", None, "да" if line.idle else None, "да или нет", str(span)])
        for question in sorted(line.asked, key=lambda question: question.rarely_changed):
            values = [
                _cell(question, value) for value in (question.in_inventory, line.inputs.get(question.key))
            ]
            need = "обязательно" if question.required else "если изменилось" if question.inherited else ""
            # Equipment with no value at all counts as not entered, even if each of its values is optional.
            if not question.rarely_changed and not any(one.required for one in line.asked):
                need = "хотя бы одно значение"
            rows.append([*head, question.title, question.unit, *values, need, str(span)])
    return rows


def _cell(question: Question, value: Any) -> Any:
    return value if isinstance(value, int | float) else question.shown(value) or None


def read_entry_table(sheets: Sequence[Sheet], lines: Sequence[Line]) -> dict[int, Filled]:
    """By equipment id. Raises InputError with every fault by its cell."""
    return read_entry_rows(entry_rows(sheets), lines)


def entry_rows(sheets: Sequence[Sheet]) -> list[EntryRow]:
    """The rows that have a value. Raises InputError if there are none."""
    found, headed = [], False
    for sheet in (sheet for sheet in sheets if not sheet.hidden):
        for row, cells, columns, meaning in _rows_with_meanings(sheet):
            headed = True
            if cells["value"]:
                places = {name: sheet.place(row, column) for name, column in columns.items()}
                found.append(EntryRow(cells, places, meaning))
    if not headed:
        heads = ", ".join(f"«{head}»" for head in HEADS.values())
        raise InputError(f"нет таблицы со столбцами {heads}: возьмите таблицу периода вместе с заголовками")
    if not found:
        raise InputError(f"столбец «{HEADS['value']}» пуст")
    return found


def rows_by_site(rows: Sequence[EntryRow]) -> dict[tuple[str, str], list[EntryRow]]:
    """By the site's name and code, as they are written. Both are "" in a table of one site."""
    found = defaultdict(list)
    for row in rows:
        found[_written_site(row.cells)].append(row)
    return dict(found)


def listed_sites(sheets: Sequence[Sheet]) -> set[tuple[str, str]]:
    """The name and code of every site that has rows, filled or not."""
    rows = (cells for sheet in sheets if not sheet.hidden for _, cells, _ in _data_rows(sheet))
    return {_written_site(cells) for cells in rows}


def _written_site(cells: Mapping[str, str]) -> tuple[str, str]:
    return cells.get("site", ""), cells.get("site_code", "")


def rows_of_site(rows: Sequence[EntryRow], name: str, code: str) -> list[EntryRow]:
    """All of a table of one site, and this site's part of a table of many."""
    by_site = rows_by_site(rows)
    if len(by_site) == 1:
        return list(rows)
    own = [row for written, part in by_site.items() if names_site(written, name, code) for row in part]
    if not own:
        raise InputError(f"в таблице несколько объектов, но нет заполненных строк объекта «{name}»")
    return own


def names_site(written: tuple[str, str], name: str, code: str) -> bool:
    """Whether a row's name and code are this site's. Either will do alone, but neither may disagree."""
    given_name, given_code = (spelling_key(text.removeprefix("'")) for text in written)
    if given_name:
        return given_name == spelling_key(name) and given_code in ("", spelling_key(code))
    return bool(given_code) and given_code == spelling_key(code)


def read_entry_rows(rows: Sequence[EntryRow], lines: Sequence[Line]) -> dict[int, Filled]:
    by_place = {(line.source, line.number): line for line in lines}
    found: dict[int, Filled] = {}
    problems = []
    for cells, places, meaning in rows:
        if meaning == "contested":
            problems.append(Problem(places["value"], two_readings(cells["value"])))
            continue
        try:
            value = without_grouping(cells["value"], meaning)
            _read_row({**cells, "value": value}, by_place, found, places["value"])
        except InputError as error:
            problems += [Problem(places[problem.place], problem.cause) for problem in error.problems]
    if problems:
        raise InputError(problems)
    return found


def other_periods(sheets: Sequence[Sheet], span: Span) -> str:
    """Says which other periods the table was downloaded for; "" if it names none."""
    cells = {cell for sheet in sheets if not sheet.hidden for row in sheet.rows for cell in row}
    found = (_SPAN.fullmatch(text_of(cell)) for cell in cells if isinstance(cell, str))
    others = sorted({match[1] for match in found if match} - {str(span)})
    return f"таблица скачана для периода «{'», «'.join(others)}», а загружается в «{span}»" if others else ""


def assumed_fractions(sheets: Sequence[Sheet]) -> list[str]:
    """The values like «1,500» that were read as fractions although nothing in their table shows that.

    The table is the one that we gave out, which groups no thousands, so that reading is the likely one.
    """
    return [
        f"«{cells['value']}» ({sheet.place(row, columns['value'])})"
        for sheet in sheets
        if not sheet.hidden
        for row, cells, columns, meaning in _rows_with_meanings(sheet)
        if meaning == "unknown"
    ]


def fractions_note(assumed: Sequence[str]) -> str:
    return f"Прочитано как дробные числа: {short_list(assumed, 8)}. Если это тысячи, исправьте значения."


def _rows_with_meanings(
    sheet: Sheet,
) -> Iterator[tuple[int, dict[str, str], dict[str, int], MarkMeaning | None]]:
    """Each row of data, with what the mark means in a value like «1,234»."""
    rows = list(_data_rows(sheet))
    values = [sheet.cell(row, columns["value"]) for row, _, columns in rows]
    marks = DecimalMarks(values)
    for (row, cells, columns), value in zip(rows, values, strict=True):
        yield row, cells, columns, marks.meaning(value) if isinstance(value, str) else None


def two_readings(text: str) -> str:
    return (
        f"«{text}» читается двояко, так как числа в столбце записаны по-разному: напишите "
        f"{without_grouping(text, 'thousands')} или поставьте во всех дробях один знак"
    )


def plain_label(text: str) -> str:
    """Is equal for two spellings of one heading or unit."""
    return re.sub(r"\s+", "", text).casefold().replace("ё", "е").replace("²", "2").replace("³", "3")


def _data_rows(sheet: Sheet) -> Iterator[tuple[int, dict[str, str], dict[str, int]]]:
    heads = {plain_label(title): name for name, title in {**HEADS, **SITE_HEADS, "unit": UNIT}.items()}
    columns: dict[str, int] = {}
    notes = {merge.top for merge in sheet.merges if merge.right > merge.left + 2}
    for row, cells in enumerate(sheet.filled()):
        texts = [text_of(cell) for cell in cells]
        named = [
            (heads[plain_label(text)], column)
            for column, text in enumerate(texts)
            if plain_label(text) in heads
        ]
        if HEADS.keys() <= dict(named).keys():
            if len(dict(named)) < len(named):
                raise InputError("столбец повторяется: оставьте один", sheet.place(row))
            columns = dict(named)
        elif columns and row not in notes:
            yield row, {name: texts[column] for name, column in columns.items()}, columns


def _read_row(
    cells: Mapping[str, str], lines: Mapping[tuple[str, int], Line], found: dict[int, Filled], place: str
) -> None:
    """A problem's place is the name of a column."""
    try:
        source = four_digits(cells["source"].lstrip("№ "))
    except ValueError as error:
        raise InputError(str(error), "source") from None
    number = re.fullmatch(r"([0-9]{1,4})([.,]0+)?", cells["number"])
    if not number or (line := lines.get((source, int(number[1])))) is None:
        raise InputError(
            f"у источника {source} нет действующего оборудования № {cells['number'][:20]}", "number"
        )
    label, value = plain_label(cells["label"]), cells["value"].removeprefix("'")
    # A table from release 1.0.0 has the labels without the substances' names.
    question = next(
        (one for one in line.asked if label in (plain_label(one.title), plain_label(one.label))), None
    )
    if question is None and label != plain_label(IDLE):
        hint = nearest(cells["label"][:200], [question.title for question in line.asked])
        raise InputError(f"у оборудования «{line.name}» нет величины «{cells['label'][:80]}»{hint}", "label")
    filled, key = found.setdefault(line.id, Filled()), question.key if question else ""
    if key in filled.cells:
        raise InputError(f"эта величина уже задана выше ({filled.cells[key]})", "value")
    filled.cells[key] = place
    if question is None:
        if value.casefold() not in TRUTH:
            raise InputError("нужно «да» или «нет»", "value")
        filled.idle = TRUTH[value.casefold()]
    elif cells.get("unit") and plain_label(cells["unit"]) != plain_label(question.unit):
        raise InputError(f"величина задаётся в единицах «{question.unit}»: пересчитайте значение", "unit")
    else:
        filled.inputs[key] = value
