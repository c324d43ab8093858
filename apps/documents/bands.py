"""A table that is too wide for its paper even in the smallest type, as several tables of fewer columns."""

from collections.abc import Sequence
from dataclasses import replace

from apps.documents.grid import BodyRow, column_labels
from apps.documents.model import Cell, Group, Row, Table, Total
from apps.documents.paper import measured_rows, narrowest_columns


def bands(table: Table, width: float) -> list[tuple[Table, list[BodyRow]]]:
    """The table itself if it fits, with its rows. Otherwise every band repeats the first column."""
    rows = measured_rows(table)
    widths = narrowest_columns(table, rows)
    if sum(widths) <= width or len(widths) < 3:
        return [(table, rows)]
    groups = [[0, 1]]
    for index in range(2, len(widths)):
        if sum(widths[one] for one in groups[-1]) + widths[index] > width:
            groups.append([0])
        groups[-1].append(index)
    labels = column_labels(table)
    parts = [
        replace(
            table,
            caption=f"{table.caption} (часть {number} из {len(groups)})".strip(),
            columns=[table.columns[index] for index in group],
            rows=[_cut(row, group) for row in rows],
            column_numbers=[labels[index] for index in group] if labels else False,
            note=table.note if number == len(groups) else "",
        )
        for number, group in enumerate(groups, 1)
    ]
    return [(part, measured_rows(part)) for part in parts]


def _cut(row: BodyRow, columns: Sequence[int]) -> Row:
    if row.kind == "group":
        return Group(row.entries[0].text)
    cells = [
        Cell(entry.value, entry.format, span=span, markup=entry.markup, align=entry.align)
        for entry in row.entries
        if (span := sum(entry.column <= index < entry.column + entry.span for index in columns))
    ]
    return Total(cells) if row.kind == "total" else cells
