"""The inputs of one calculation sheet, as annex В prints them."""

import re
from collections import defaultdict
from collections.abc import Callable
from itertools import groupby

from apps.common.numbers import exact, parse_number
from apps.documents.model import Cell, Column, Group, Row, Table, Value
from apps.inventory.sheets import MARKS
from apps.methods.core.records import InputLine

ROW_PATH = re.compile(r"(?P<list>.+)\.(?P<row>\d+)\.(?P<field>[^.]+)")
FEWEST_ROWS, FEWEST_COLUMNS, MOST_COLUMNS = 3, 3, 9


def _in_words(line: InputLine) -> str:
    return MARKS.get(line.origin, "")


def input_tables(
    number: str, lines: list[InputLine], remark: Callable[[InputLine], str] = _in_words
) -> list[Table]:
    """A line for each input, and then a table of its own for each long list, such as a vehicle's factors."""
    lists: dict[str, list[InputLine]] = defaultdict(list)
    for line in lines:
        if match := ROW_PATH.fullmatch(line.path):
            lists[match["list"]].append(line)
    grids = [own for path, own in lists.items() if _fits_a_grid(path, own, lines)]
    in_grids = {line.path for own in grids for line in own}
    listed = _listed(number, [line for line in lines if line.path not in in_grids], remark)
    return [table for table in (listed, *map(_grid, grids)) if table.rows]


def _fits_a_grid(path: str, own: list[InputLine], lines: list[InputLine]) -> bool:
    """A grid has no room for a mark, for a value typed in another unit, or for a list inside a row."""
    rows, fields = ({line.path.split(".")[position] for line in own} for position in (-2, -1))
    is_plain = all(line.origin == "typed" and not line.typed for line in own)
    is_flat = sum(line.path.startswith(f"{path}.") for line in lines) == len(own)
    is_uniform = len({_label(line) for line in own}) == len(fields)
    is_large = len(rows) >= FEWEST_ROWS and FEWEST_COLUMNS <= len(fields) <= MOST_COLUMNS
    return is_plain and is_flat and is_uniform and is_large


def _grid(lines: list[InputLine]) -> Table:
    heads = list(dict.fromkeys(map(_label, lines)))
    rows: list[Row] = []
    for number, (_, own) in enumerate(groupby(lines, lambda line: line.path.split(".")[-2]), 1):
        values = {_label(line): _number_or_text(line.text) for line in own}
        rows.append([number, *(values.get(head, "—") for head in heads)])
    columns = [
        Column("№", 0.3, align="center"),
        *(Column(head, format="exact", align="center") for head in heads),
    ]
    # A row's group ends with its number, after the last comma.
    return Table(lines[0].group.rpartition(", ")[0], columns, rows)


def _listed(number: str, inputs: list[InputLine], remark: Callable[[InputLine], str]) -> Table:
    rows: list[Row] = []
    for group, lines in groupby(inputs, lambda line: line.group):
        if group or rows:
            rows.append(Group(group or "Общие данные"))
        for line in lines:
            remarks = filter(None, [line.typed and f"введено: {line.typed}", remark(line)])
            rows.append([Cell(_label(line), markup=True), _number_or_text(line.text), "; ".join(remarks)])
    columns = [
        Column("Величина", 5),
        Column("Значение", 2, format="exact", align="left"),
        Column("Отметка", 2),
    ]
    return Table(f"Исходные данные ИВ {number}", columns, rows)


def _label(line: InputLine) -> str:
    return ", ".join(filter(None, [f"{line.label} {line.symbol}".strip(), line.unit]))


def _number_or_text(text: str) -> Value:
    """A number only if it prints back the same: the code 0301 stays text."""
    try:
        number = parse_number(text)
    except ValueError:
        return text
    return number if exact(number) == text else text
