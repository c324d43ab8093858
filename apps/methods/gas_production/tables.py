"""Look-ups in the guide's appendices: Kz, K5, and the fuels of table 6."""

import bisect
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from apps.common.numbers import exact
from apps.methods.core import Sheet, Term, interpolate, read_table
from apps.methods.core.records import StepMark
from apps.methods.gas_production.guide import GUIDE

KZ_TABLE = f"{GUIDE}, прил. 1, табл. 2"
FUEL_TABLE = f"{GUIDE}, прил. 1, табл. 6"
FUELS = {
    "natural": "газ природный",
    "oil_field": "газ нефтепромысловый",
    "straight_run": "газ прямой перегонки",
    "hydrogen_rich": "газ водородсодержащий",
}
# Rows of the K5 tables headed "and below" or "and above", by table.
_OPEN_BELOW = {"1": -30, "2": -30, "4": 25}
_OPEN_ABOVE = {"1": 50, "2": 50, "3": 100}
# Table 3 misprints these row headings.
_PRINTED_HEADING = {-8.0: "8", 23.0: "43", 32.0: "52", 56.0: "55", 58.0: "56"}


class Cell(NamedTuple):
    x: float
    value: float
    status: str
    printed: str


class K5Column(NamedTuple):
    table: str
    least: float
    most: float
    cells: list[Cell]


def cell_note(where: str, value: float, status: str, printed: str) -> tuple[str, StepMark]:
    """What the sheet says of a cell that is not as printed, or is doubtful."""
    if status in ("printed", "cleaned"):
        return "", ""
    if status == "suspect_kept":
        return f"{where}: значение {exact(value)} выпадает из ряда, но оставлено как напечатано.", "unchecked"
    seen = "ячейка не читается" if printed in ("", "(empty)") else f"напечатано «{printed}»"
    return f"{where}: {seen}, по соседним значениям принято {exact(value)}.", "corrected"


def _around(nodes: list[float], x: float) -> slice:
    """The node at x, or the two that enclose it."""
    index = bisect.bisect_left(nodes, x)
    return slice(index, index + 1) if nodes[index] == x else slice(index - 1, index + 1)


def _joined(notes: Iterable[tuple[str, StepMark]]) -> tuple[str, StepMark]:
    said = [(text, mark) for text, mark in notes if text]
    marks = {mark for _, mark in said}
    mark: StepMark = "corrected" if "corrected" in marks else "unchecked" if marks else ""
    return " ".join(text for text, _ in said), mark


def _read(cells: list[Cell], t: Term) -> tuple[Term, list[Cell], list[tuple[str, StepMark]]]:
    """The value at a temperature inside the column, the cells it comes from, and their notes."""
    used = cells[_around([cell.x for cell in cells], t.value)]
    value = interpolate(t, [(cell.x, cell.value) for cell in used])
    assert value is not None
    return value, used, [cell_note(f"{exact(c.x)} °C", c.value, c.status, c.printed) for c in used]


def _degrees(cells: list[Cell]) -> str:
    return " и ".join(exact(cell.x) for cell in cells) + " °C"


@cache
def kz_rows() -> dict[float, list[Cell]]:
    found = defaultdict(list)
    for row in read_table(__file__, "kz.csv"):
        cell = Cell(float(row["t_c"]), float(row["kz"]), row["status"], row["printed"])
        found[float(row["p_mpa"])].append(cell)
    return {pressure: sorted(found[pressure]) for pressure in sorted(found)}


def kz(s: Sheet, pressure_mpa: Term, t: Term) -> Term | None:
    """Bilinear in absolute pressure and temperature. None outside the table."""
    rows = kz_rows()
    pressures = list(rows)
    first = rows[pressures[0]]
    if not (pressures[0] <= pressure_mpa.value <= pressures[-1] and first[0].x <= t.value <= first[-1].x):
        return None
    title = "Поправка на сжимаемость"
    near = pressures[_around(pressures, pressure_mpa.value)]
    found = []
    for index, pressure in enumerate(near, 1):
        value, used, notes = _read(rows[pressure], t)
        note, mark = _joined(notes)
        symbol = "K_{z}" if len(near) == 1 else f"K_{{z{index}}}"
        row = f"{exact(pressure)} МПа, {_degrees(used)}"
        found.append(
            s.lookup(symbol, value, "", title, KZ_TABLE, row, by=[pressure_mpa, t], note=note, mark=mark)
        )
    if len(near) == 1:
        return found[0]
    between = found[0] + (found[1] - found[0]) * (pressure_mpa - near[0]) / (near[1] - near[0])
    return s.step("K_{z}", between, "", f"{title} при рабочем давлении", KZ_TABLE)


@cache
def k5_columns() -> list[K5Column]:
    found = defaultdict(list)
    for row in read_table(__file__, "k5.csv"):
        key = row["table"], float(row["ps38_min_hpa"]), float(row["ps38_max_hpa"] or "inf")
        found[key].append(Cell(float(row["t_c"]), float(row["k5"]), row["status"], row["printed"]))
    return [K5Column(*key, sorted(cells)) for key, cells in found.items()]


def k5(s: Sheet, pressure_hpa: Term, t: Term) -> Term | None:
    """From the column nearest in pressure, since the printed ranges leave gaps. None outside the tables."""
    columns = k5_columns()
    pressure = float(f"{pressure_hpa.value:.9g}")  # a unit conversion must not move it over a column's edge
    if pressure < columns[-1].least:
        return None
    column = min(columns, key=lambda c: max(c.least - pressure, pressure - c.most, 0))
    low, high = column.cells[0].x, column.cells[-1].x
    by, open_end = [pressure_hpa, t], ""
    if t < low and _OPEN_BELOW.get(column.table) == low:
        t, open_end = Term(low), " и менее"
    elif t > high and _OPEN_ABOVE.get(column.table) == high:
        t, open_end = Term(high), " и более"
    elif not low <= t.value <= high:
        return None
    value, used, notes = _read(column.cells, t)
    if column.table == "3":
        notes += [
            (f"Строка {exact(cell.x)} °C напечатана как «{_PRINTED_HEADING[cell.x]}».", "corrected")
            for cell in used
            if cell.x in _PRINTED_HEADING
        ]
    note, mark = _joined(notes)
    least = exact(column.least)
    span = f"свыше {least}" if column is columns[0] else f"{least}–{exact(column.most)}"
    row = f"{span} гПа, {_degrees(used)}{open_end}"
    table = f"{GUIDE}, прил. 2, табл. {column.table}"
    return s.lookup("K_{5}", value, "", "Коэффициент температуры", table, row, by=by, note=note, mark=mark)


@cache
def _fuel(kind: str) -> tuple[float, list[tuple[float, float]]]:
    rows = [row for row in read_table(__file__, "app1_table6.csv") if row["fuel_ru"] == FUELS[kind]]
    return float(rows[0]["calorific_equivalent"]), [(float(r["alpha"]), float(r["dry_to_wet"])) for r in rows]


def calorific_equivalent(s: Sheet, kind: str) -> Term:
    return s.lookup("Э_{г}", _fuel(kind)[0], "", "Калорийный эквивалент газа", FUEL_TABLE, FUELS[kind])


def dry_to_wet(s: Sheet, kind: str, excess_air: Term) -> Term | None:
    value = interpolate(excess_air, _fuel(kind)[1])
    if value is None:
        return None
    title = "Отношение объёмов сухих и влажных продуктов сгорания"
    return s.lookup(
        "k_{сг}", value, "", title, FUEL_TABLE, f"{FUELS[kind]}, α = {excess_air}", by=[excess_air]
    )
