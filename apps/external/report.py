"""Reads the table of results at points: from the Word report of «Эколог», a workbook or a paste.

The report's layout is known only from third parties' parsers. A one-cell row «Вещество:» gives the code, the
columns vary with the run, shorter rows of contributions follow a point, and a table may go on with no header.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from apps.common.errors import InputError, Problem
from apps.common.numbers import parse_number
from apps.common.text import four_digits
from apps.dispersion.study.request import Averaging
from apps.dispersion.study.territory import PointKind
from apps.documents.reading import Cell, Sheet, limits, text_of
from apps.documents.reading.words import is_blank, looks_numeric, squeezed
from apps.external.records import MOST_READINGS

MOST_FAULTS = 20
CONTRIBUTION_CELLS = 6  # site, workshop, source, share, mg/m³, per cent
# The report's usual layout, for a paste in which the line breaks of Word's cells have torn the header apart.
USUAL_WIDTH = 13
USUAL_COLUMNS = {"number": 0, "x": 1, "y": 2, "share": 4, "kind": 12}
POINT_TYPES: dict[str, PointKind] = {"2": "boundary", "3": "sanitary", "4": "housing"}
# Headings after `squeezed`, which makes Latin look-alikes Cyrillic. The first pattern that fits decides.
_HEADINGS = {
    "": r"фон.*мг|.*(вклад|безфона|допуст|доисключ|источник|высота)",
    "background": r"фон|(?!.*мг).*(втчфон|втомчислефон)",
    "x": r"(коорд\w*?)?х1?м?$",
    "y": r"(коорд\w*?)?у1?м?$",
    "share": r".*(д(ол\w*?)?пдк)",
    "mg_m3": r".*мг/",
    "wind_from_deg": r".*(напр\w*ветра|откуда)",
    "wind_m_s": r".*(скор\w*ветра|ветерм/с)",
    "kind": r"тип",
    "averaging": r"осреднен",
    "code": r"код(вещества|зв|вва)?$|веществ",
    "number": r"№|номер|точка|[nн]$",
}
_SUBSTANCE = re.compile(r"(?:вещество|группа(?: суммации)?)\W*?[:№]?\s*(\d{1,4})\b", re.IGNORECASE)
_AVERAGINGS: dict[Averaging, str] = {
    "daily": r"суточ|^(пдк)?сс$",
    "annual": r"средн|годов|^(пдк)?сг$",
    "one_time": r"разов|^(пдк)?мр$",
}
_TOTAL = re.compile("итог|всего|тотаl")  # the last is a squeezed «Total»


@dataclass
class ReportRow:
    place: str
    code: str
    averaging: Averaging | None  # None where the report does not say
    numbers: dict[str, float]  # by the keys of the headings; X and Y are the report's own
    roundings: dict[str, float]  # half of the last printed digit of each
    kind: PointKind
    has_background_column: bool
    is_short: bool  # it may be a row of contributions


def read_report(sheets: list[Sheet], code: str = "") -> list[ReportRow]:
    """`code` is for a table that does not name its substance. Raises InputError with the places of faults."""
    reader = _ReportReader(code)
    rows = [row for sheet in sheets if not sheet.hidden for row in reader.read(sheet)]
    if reader.faults:
        raise InputError(list(dict.fromkeys(reader.faults))[:MOST_FAULTS])
    if len(rows) > MOST_READINGS:
        raise limits.beyond("строк с результатами", MOST_READINGS)
    if not rows:
        raise InputError(
            "не найдена заполненная таблица результатов в расчётных точках. В её заголовке нужны координаты "
            "или номер точки и концентрация в долях ПДК или в мг/м³"
        )
    return rows


class _ReportReader:
    def __init__(self, code: str) -> None:
        self.code, self.given_code = code, code
        self.averaging: Averaging | None = None
        self.columns: dict[str, int] = {}
        self.width = 0  # of the table that `columns` describe
        self.faults: list[Problem] = []

    def read(self, sheet: Sheet) -> Iterator[ReportRow]:
        if sheet.width != self.width:
            self.columns = {}
        self._title(sheet.caption)
        filled, words, after_header = sheet.filled(), "", False
        for index, row in enumerate(sheet.rows):
            cells = [cell for cell in row if cell is not None]
            text = " ".join(map(text_of, cells))
            if not cells or (len(cells) <= 3 and self._title(text)):
                continue
            if not any(map(_is_number, cells)):
                words += squeezed(text)
                after_header = self._words(filled, index, len(cells), after_header)
                continue
            if not self.columns and len(row) >= USUAL_WIDTH and "коорд" in words and "концентр" in words:
                self.columns, self.width = USUAL_COLUMNS, sheet.width
            words, after_header = "", False
            if self.columns and (found := self._row(sheet, index, filled[index], len(cells))):
                yield found

    def _title(self, text: str) -> bool:
        """Takes the substance and the averaging from a line that stands above a table."""
        if titled := re.search(r"расчет(?:а)?(\w{0,30}?)концентрац", squeezed(text)):
            self.averaging = _averaging(titled[1]) or self.averaging
        if named := _SUBSTANCE.search(text):
            self.code = named[1].zfill(4)
        elif squeezed(text).startswith("вещество") and ":" in text:
            self.code = self.given_code
        return bool(titled or named)

    def _words(self, rows: list[list[Cell]], index: int, count: int, after_header: bool) -> bool:
        """Reads a row without numbers, and returns whether it is a part of the table's header."""
        heads = [text_of(cell) for cell in rows[index]]
        if count == 1 or self._heads_contributions(heads):
            return False
        levels = [[text_of(cell) for cell in rows[index - 1]], heads] if after_header else [heads]
        found = _columns(list(zip(*levels, strict=True)))
        is_placed = "number" in found or {"x", "y"} <= found.keys()
        self.columns = found if is_placed and found.keys() & {"share", "mg_m3"} else {}
        self.width = len(heads)
        return True

    def _heads_contributions(self, heads: list[str]) -> bool:
        """Such a row stands inside the present table, and begins no new one."""
        names_them = any(squeezed(head).startswith("вклад") for head in heads)
        return (
            names_them
            and bool(self.columns)
            and not _columns([(head,) for head in heads]).keys() & {"x", "y"}
        )

    def _row(self, sheet: Sheet, index: int, row: list[Cell], count: int) -> ReportRow | None:
        cells = {
            name: row[at] for name, at in self.columns.items() if at < len(row) and not is_blank(row[at])
        }
        is_numbering = [text_of(cell) for cell in row[:4]] == ["1", "2", "3", "4"]
        if is_numbering or not cells.keys() & {"share", "mg_m3"} or _TOTAL.match(_first_word(row)):
            return None
        is_short = "code" not in self.columns and count <= CONTRIBUTION_CELLS < self.width - 1
        numbers, roundings, faults = {}, {}, []
        for name in [name for name in cells if name not in ("code", "averaging", "kind")]:
            try:
                numbers[name], roundings[name] = _number(cells[name], signed=name in ("x", "y"))
            except ValueError as error:
                faults.append(Problem(sheet.place(index, self.columns[name]), str(error)))
        if not faults and "number" not in numbers and not {"x", "y"} <= numbers.keys():
            faults.append(Problem(sheet.place(index), "нет ни номера, ни координат точки"))
        if "code" in cells:
            try:
                self.code = four_digits(text_of(cells["code"]).partition(" ")[0])
            except ValueError as error:
                faults.append(Problem(sheet.place(index, self.columns["code"]), str(error)))
        elif not self.code:
            faults.append(
                Problem(sheet.name, "не указано вещество: нужна строка «Вещество: 0301» или его код")
            )
        averaging = _averaging(squeezed(text_of(cells.get("averaging"))))
        if "averaging" in cells and averaging is None:
            cause = "осреднение бывает: разовая, среднегодовая, среднесуточная"
            faults.append(Problem(sheet.place(index, self.columns["averaging"]), cause))
        if index in sheet.hidden_rows:
            faults.append(Problem(sheet.place(index), "строка скрыта: покажите её или удалите"))
        if faults:
            self.faults += [] if is_short and self.code else faults
            return None
        return ReportRow(
            place=sheet.place(index),
            code=self.code,
            averaging=averaging or self.averaging,
            numbers=numbers,
            roundings=roundings,
            kind=POINT_TYPES.get(text_of(cells.get("kind")), "other"),
            has_background_column="background" in self.columns,
            is_short=is_short,
        )


def _columns(headings: list[tuple[str, ...]]) -> dict[str, int]:
    """Each heading is its levels from the top down. Its lowest one decides where the whole says nothing."""
    found: dict[str, int] = {}
    for index, levels in enumerate(headings):
        texts = [squeezed(" ".join(dict.fromkeys(levels))), squeezed(levels[-1])]
        names = (name for text in texts for name, pattern in _HEADINGS.items() if re.match(pattern, text))
        if name := next(names, ""):
            found.setdefault(name, index)
    return found


def _averaging(words: str) -> Averaging | None:
    return next((averaging for averaging, pattern in _AVERAGINGS.items() if re.search(pattern, words)), None)


def _first_word(row: list[Cell]) -> str:
    return squeezed(next((text_of(cell) for cell in row if cell), ""))


def _is_number(cell: Cell) -> bool:
    return looks_numeric(cell if isinstance(cell, float) else "".join(text_of(cell).split()))


def _number(cell: Cell, signed: bool) -> tuple[float, float]:
    """The value, and half of its last printed digit. The report breaks numbers with spaces anywhere."""
    text = "".join(text_of(cell).split())
    value = parse_number(text)
    if abs(value) > 1e8 or (value < 0 and not signed):
        raise ValueError(f"{text[:40]} — недопустимое значение")
    digits = re.fullmatch(r"[^.,eEеЕ]*[.,]?(\d*)(?:[eEеЕ]([-+]?\d{1,2}))?", text)
    if not digits:
        return value, 0
    # A spreadsheet drops the zeros of 0,10, and no report prints fewer than two decimals.
    return value, 0.5 * 10.0 ** (int(digits[2] or 0) - max(len(digits[1]), 2))
