"""Fills a table of the form from a block of cells that was copied in a spreadsheet."""

import csv
import io
import re
from typing import Any

from apps.common.errors import InputError
from apps.common.numbers import parse_number
from apps.common.text import four_digits, spelling_key
from apps.documents.reading.decimal_marks import DecimalMarks, without_grouping
from apps.methods.core.fields import Spec
from apps.methods.core.inputs import MAX_ROWS, Inputs, is_blank, specs

MOST_PASTED_CHARACTERS = 200_000
# A code alone, before its name or in brackets after it. «2-Метилпропан» has no code.
_CODE = re.compile(r"(\d{1,4})(?:[.,]0+)?|\(?(\d{3,4})\)?(?:\s*[-–—.:]\s*|\s+)\S.*|.*\((\d{3,4})\)")
_TOTAL = re.compile(r"(итого|всего|в том числе)\b", re.IGNORECASE)
_DASHES = ("-", "–", "—")
PastedLine = tuple[int, list[str]]  # its number in the block, and its cells


def with_pasted(model: type[Inputs], rows: list[dict[str, Any]], text: str) -> list[dict[str, Any]]:
    """`rows` without their blank ones, and with the pasted. A pasted substance replaces its earlier row.

    Numbers stay as they were written, so that the form shows a faulty one in its own box.
    Raises InputError if the block's shape is not understood.
    """
    lines = _lines(text)
    columns = specs(model)
    by_substance = next(iter(columns.values())).kind == "code"
    pasted = _substance_rows(columns, lines) if by_substance else _plain_rows(columns, lines)
    if not pasted:
        raise InputError("во вставке нет строк с данными")
    codes = {row["code"] for row in pasted if by_substance}
    kept = [row for row in rows if _is_filled(columns, row) and _code_in(row.get("code", "")) not in codes]
    if len(kept) + len(pasted) > MAX_ROWS:
        raise InputError(f"допустимо не больше {MAX_ROWS} строк")
    return kept + pasted


def _is_filled(columns: dict[str, Spec], row: dict[str, Any]) -> bool:
    return any(not is_blank(value) and value != columns[name].default for name, value in row.items())


def _lines(text: str) -> list[PastedLine]:
    """The lines that hold something, all of one length."""
    if len(text) > MOST_PASTED_CHARACTERS:
        raise InputError("вставка слишком велика")
    try:
        table = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t" if "\t" in text else ";"))
    except csv.Error:
        raise InputError("вставка не похожа на таблицу") from None
    width = max(map(len, table), default=0)
    if width > 100 or len(table) > 4 * MAX_ROWS:
        raise InputError("вставка слишком велика")
    lines = []
    for number, row in enumerate(table, 1):
        cells = [" ".join(cell.split()) for cell in row] + [""] * (width - len(row))
        cells = ["" if cell in _DASHES else cell for cell in cells]
        if any(cells) and not _is_total(cells):
            lines.append((number, cells))
    if lines and width == 1:
        raise InputError("во вставке один столбец; скопируйте из таблицы все столбцы сразу")
    return lines


def _is_total(cells: list[str]) -> bool:
    """«Всего по веществу» beside a code is a substance's row, and must not be dropped."""
    has_code = any(re.match(r"\d{3,4}( |$)", cell) for cell in cells)
    return not has_code and any(_TOTAL.match(cell) for cell in cells)


def _plain_rows(columns: dict[str, Spec], lines: list[PastedLine]) -> list[dict[str, Any]]:
    """The block has the form's own columns, in their order."""
    if any(any(cells[len(columns) :]) for _, cells in lines):
        raise InputError(f"во вставке больше столбцов, чем в таблице: здесь их {len(columns)}")
    first = next(iter(columns.values()))
    if first.kind != "text":
        lines = _split_header(lines)[1]
    elif lines and spelling_key(lines[0][1][0]) == spelling_key(first.label):
        lines = lines[1:]  # rows of words may hold no number, so only its label tells a header
    marks = DecimalMarks(cell for _, cells in lines for cell in cells)
    return [
        {
            name: _value(spec, cell, marks, number)
            for (name, spec), cell in zip(columns.items(), cells, strict=False)
        }
        for number, cells in lines
    ]


def _substance_rows(columns: dict[str, Spec], lines: list[PastedLine]) -> list[dict[str, Any]]:
    """The block has a code, perhaps a name, and then the numbers."""
    header, body = _split_header(lines)
    if not body:
        return []
    code_at = _code_column(header, body)
    amounts = {name: spec for name, spec in columns.items() if spec.kind == "number"}
    places = _amount_columns(amounts, header, body, code_at)
    marks = DecimalMarks(cells[place] for _, cells in body for place in places.values())
    rows = []
    for number, cells in body:
        if not (code := _code_in(cells[code_at])):
            raise InputError(f"строка {number} вставки: в «{cells[code_at][:40]}» нет кода вещества")
        values = {name: _value(amounts[name], cells[place], marks, number) for name, place in places.items()}
        rows.append({"code": code, **values})
    return rows


def _split_header(lines: list[PastedLine]) -> tuple[list[str], list[PastedLine]]:
    """The words over each column, and the lines of data. A header has no numbers but those of its columns."""
    count = 0
    for _, cells in lines:
        filled = [cell for cell in cells if cell]
        numbering = count > 0 and filled == [str(number) for number in range(1, len(filled) + 1)]
        if not numbering and any(_is_number(cell) or _code_in(cell) for cell in cells):
            break
        count += 1
    heads = zip(*(cells for _, cells in lines[:count]), strict=True)
    return [spelling_key("".join(words)) for words in heads], lines[count:]


def _code_column(header: list[str], body: list[PastedLine]) -> int:
    width = len(body[0][1])
    coded = [place for place in range(width) if any(_code_in(cells[place]) for _, cells in body)]
    for place in coded:
        if header and "код" in header[place] and "источн" not in header[place]:
            return place
    for place in coded:
        serial = [cells[place] for _, cells in body] == [str(number + 1) for number in range(len(body))]
        if not serial:
            return place
    raise InputError("во вставке нет кодов веществ: нужны код, затем числа")


def _amount_columns(
    amounts: dict[str, Spec], header: list[str], body: list[PastedLine], code_at: int
) -> dict[str, int]:
    """Where each number stands: under its unit if the header has it, and else in the form's order."""
    after = range(code_at + 1, len(body[0][1]))
    titled = {
        name: [place for place in after if header and spec.unit and _names_unit(header[place], spec.unit)]
        for name, spec in amounts.items()
    }
    numeric = [place for place in after if any(_is_number(cells[place]) for _, cells in body)]
    if any(titled.values()) and all(len(places) < 2 for places in titled.values()):
        found = {name: places[0] for name, places in titled.items() if places}
        if len(found) == len(amounts) or set(numeric) <= set(found.values()):
            return found
    if not numeric:
        raise InputError("во вставке после кода вещества нет чисел")
    # A blank column between the name and the numbers may be a number left out, and so keeps its place.
    worded = [place for place in after if place < numeric[0] and any(cells[place] for _, cells in body)]
    places = list(range(max(worded, default=code_at) + 1, numeric[-1] + 1))
    if len(places) > len(amounts):
        places = numeric
    if len(places) > len(amounts) or any(titled.values()):
        wanted = "; ".join(spec.unit or spec.label.lower() for spec in amounts.values())
        raise InputError(
            f"не ясно, какие столбцы с числами взять; после кода и названия оставьте только: {wanted}"
        )
    return dict(zip(amounts, places, strict=False))


def _names_unit(head: str, unit: str) -> bool:
    """«т/г» and «тонн/год» both name т/год, and «мг/с» does not name г/с."""
    top, _, bottom = unit.partition("/")
    return bool(re.search(rf"(?<![мк]){re.escape(top)}[а-я]{{0,4}}/{re.escape(bottom[:1])}", head))


def _value(spec: Spec, cell: str, marks: DecimalMarks, line: int) -> str:
    if spec.kind == "choice" and cell:
        for key, label in spec.choices.items():
            if spelling_key(cell) in (spelling_key(key), spelling_key(label)) or _code_in(cell) == key:
                return key
        allowed = "; ".join(spec.choices.values())
        raise InputError(f"строка {line} вставки: «{cell[:40]}» не подходит; допустимо: {allowed}")
    if spec.kind != "number":
        return cell
    meaning = marks.meaning(cell)
    if meaning == "contested":
        raise InputError(
            f"строка {line} вставки: не ясно, дробь «{cell}» или тысячи; запишите числа одинаково"
        )
    return without_grouping(cell, meaning)


def _code_in(cell: str) -> str:
    """The substance code that a cell holds, or ""."""
    match = _CODE.fullmatch(cell)
    digits = next((group for group in match.groups() if group), "") if match else ""
    return four_digits(digits) if digits.isascii() and digits.strip("0") else ""


def _is_number(cell: str) -> bool:
    try:
        parse_number(without_grouping(cell))
    except ValueError:
        return False
    return True
