"""The workbook with a row for each new site: its template, its reading and its preview."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from apps.accounts.models import User
from apps.common.errors import InputError, Problem
from apps.common.text import short_list, spelling_key
from apps.common.validation import nearest
from apps.documents.model import Column, Row, Table
from apps.documents.reading import Sheet, limits, text_of
from apps.documents.reading.decimal_marks import DecimalMarks, without_grouping
from apps.fleet.copies import PlannedCopy, SiteNames, check_copy
from apps.fleet.differences import IDENTITY, POSITION, CopyColumn, copy_columns
from apps.fleet.positions import is_surveyed
from apps.geodesy.axes import is_coordinate
from apps.inventory.models import Site
from apps.reporting.entry_table import fractions_note, plain_label, two_readings

SAMPLE = "Образец (эта строка не загружается)"
MOST_COPIES = 500
ALIASES = {
    "name": ("Наименование", "Название", "Объект"),
    "code": ("Код", "Код ОНВ", "Код объекта"),
    "address": ("Адрес",),
}
IGNORED = ("№", "№ п/п", "Примечание")
TOTALS = ("итого", "всего", "total")  # a row that says so is a sum, and no site


@dataclass
class CopyPlan:
    columns: list[CopyColumn]
    copies: list[PlannedCopy] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def new(self) -> list[dict[str, Any]]:
        """The values of each site that is not there yet."""
        return [one.values for one in self.copies if not one.exists]


def copy_template(model: Site) -> Table:
    """A model with more values than a sheet has columns gives the first of them."""
    columns = copy_columns(model)[: limits.COLUMNS]
    sample = [SAMPLE, *(None if _moves(model, one) else one.cell(one.value) for one in columns[1:])]
    heads = [Column(column.heading, format="exact") for column in columns]
    return Table(f"Объекты по образцу «{model}»", heads, [sample], sheet="Объекты")


def _moves(model: Site, column: CopyColumn) -> bool:
    """Such a value of the model, once copied into a row, would put the thing back at the model's place."""
    return is_surveyed(model) and is_coordinate(column.name) and not column.spec


def read_copies(user: User, model: Site, sheets: Sequence[Sheet]) -> CopyPlan:
    """Checks every row as it would be saved. Raises InputError with each fault by its cell."""
    model.require_real()
    plan, problems, assumed = CopyPlan(copy_columns(model)), list[Problem](), list[str]()
    for sheet in (sheet for sheet in sheets if not sheet.hidden):
        rows = list(_data_rows(sheet, plan.columns))
        numbers = (sheet.cell(row, at) for row, found in rows for at, one in found.items() if one.is_number)
        marks = DecimalMarks(numbers)
        plan.copies += [_read_row(sheet, row, found, marks, problems, assumed) for row, found in rows]
    if not plan.copies:
        raise InputError(
            f"нет строк под заголовком «{plan.columns[0].heading}»: возьмите шаблон и добавьте в него по "
            "строке на каждый объект"
        )
    if len(plan.copies) > MOST_COPIES:
        raise InputError(f"за один раз создаётся не больше {MOST_COPIES} объектов: разделите таблицу")
    if problems := problems or list(_checked(user, model, plan)):
        raise InputError(problems)
    plan.notes = [fractions_note(assumed)] if assumed else []
    if existing := [one.values["name"] for one in plan.copies if one.exists]:
        plan.notes.append(f"Эти объекты уже есть и не изменятся: {short_list(existing)}.")
    if model.coordinate_system and (unplaced := [v["name"] for v in plan.new if "latitude" not in v]):
        plan.notes.append(f"Без широты и долготы на карте окажутся на месте образца: {short_list(unplaced)}.")
    return plan


def _data_rows(sheet: Sheet, columns: Sequence[CopyColumn]) -> Iterator[tuple[int, dict[int, CopyColumn]]]:
    """Each row of data, with the columns of the header above it by their indices."""
    by_key = {column.key: column for column in columns}
    known = {plain_label(alias): by_key[key] for key, aliases in ALIASES.items() for alias in aliases}
    known |= {plain_label(column.heading): column for column in columns}
    notes = {merge.top for merge in sheet.merges if merge.left == 0 and merge.right > 2}
    found: dict[int, CopyColumn] = {}
    skipped: set[int] = set()
    for row, cells in enumerate(sheet.filled()):
        texts = [text_of(cell).removeprefix("'") for cell in cells]
        heads = {at: known[plain_label(text)] for at, text in enumerate(texts) if plain_label(text) in known}
        # Below a header, a site may well be called «Объект».
        if by_key["name"] in heads.values() and (not found or len(heads) > 1):
            skipped = {at for at, text in enumerate(texts) if plain_label(text) in map(plain_label, IGNORED)}
            _check_header(sheet, row, texts, heads, skipped, columns)
            found = heads
        elif found and row not in notes and SAMPLE not in texts:
            filled = {at for at, text in enumerate(texts) if text} - skipped
            if stray := filled - found.keys():
                raise InputError("у этого столбца нет заголовка", sheet.place(row, min(stray)))
            if filled and not any(plain_label(texts[at]).rstrip(":") in TOTALS for at in filled):
                yield row, found


def _check_header(
    sheet: Sheet,
    row: int,
    texts: list[str],
    heads: dict[int, CopyColumn],
    skipped: set[int],
    columns: Sequence[CopyColumn],
) -> None:
    problems, seen = [], set()
    for at, text in enumerate(texts):
        if at in heads:
            if heads[at].key in seen:
                problems.append(Problem(sheet.place(row, at), "столбец повторяется: оставьте один"))
            seen.add(heads[at].key)
        elif text and at not in skipped:
            hint = "" if len(problems) > 5 else nearest(text[:200], [column.heading for column in columns])
            problems.append(Problem(sheet.place(row, at), f"у образца нет величины «{text[:120]}»{hint}"))
    if problems:
        raise InputError(problems)


def _read_row(
    sheet: Sheet,
    row: int,
    columns: dict[int, CopyColumn],
    marks: DecimalMarks,
    problems: list[Problem],
    assumed: list[str],
) -> PlannedCopy:
    planned = PlannedCopy({}, {"": sheet.place(row)})
    for at, column in columns.items():
        cell = _merged_cell(sheet, row, at)
        text, place = text_of(cell).removeprefix("'"), sheet.place(row, at)
        planned.places[column.key] = place
        if not text:
            continue
        try:
            # No angle is in the thousands, so «51,768» has one reading.
            if column.is_number and isinstance(cell, str) and column.key not in POSITION:
                if (meaning := marks.meaning(text)) == "contested":
                    raise ValueError(two_readings(text))
                assumed += [f"«{text}» ({place})"] * (meaning == "unknown")
                text = without_grouping(text, meaning)
            value = column.read(text)
        except ValueError as error:
            problems.append(Problem(f"{place} ({column.heading})", str(error)))
            continue
        # A value that repeats the model's keeps its author. A coordinate is kept, since the model's moves.
        if column.shown(value) != column.shown(column.value) or is_coordinate(column.name):
            planned.values[column.key] = value
    return planned


def _merged_cell(sheet: Sheet, row: int, column: int) -> str | float | None:
    """A branch is often written once, in a cell merged down the rows of its sites."""
    for top, left, bottom, right in sheet.merges:
        if top <= row <= bottom and left <= column <= right:
            return sheet.cell(top, left)
    return sheet.cell(row, column)


def _checked(user: User, model: Site, plan: CopyPlan) -> Iterator[Problem]:
    names, headings = SiteNames(user, model), {column.key: column.heading for column in plan.columns}
    first_rows: dict[str, str] = {}
    for planned in plan.copies:
        name, row = planned.values.get("name", ""), planned.places[""]
        try:
            if name and (first := first_rows.setdefault(spelling_key(name), row)) != row:
                raise InputError(f"такое наименование уже есть выше ({first})", "name")
            planned.exists = name in names
            if not planned.exists:
                names.take(planned.values)
                check_copy(user, model, plan.columns, planned.values)
        except InputError as error:
            for key, cause in error.problems:
                yield Problem(f"{planned.places.get(key, row)} ({headings.get(key, key)})", cause)


def plan_table(plan: CopyPlan) -> Table:
    main = plan.columns[: len(POSITION) + 3]
    rows: list[Row] = []
    for values in plan.new:
        others = [
            f"{column.heading} — {column.shown(values[column.key])}"
            + ("" if column.key in IDENTITY else f" (у образца {column.shown(column.value)})")
            for column in plan.columns[len(main) :]
            if column.key in values and values[column.key] != column.value
        ]
        rows.append([*(one.cell(values.get(one.key, one.value)) for one in main), "\n".join(others) or "нет"])
    columns = [Column(column.heading, format="exact") for column in main]
    return Table("Новые объекты", [*columns, Column("Отличия от образца", 5)], rows)
