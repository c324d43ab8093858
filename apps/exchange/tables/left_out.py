"""Rows that may not be meant: hidden ones, those that a report excludes, and stray substances."""

import re
from collections.abc import Collection, Mapping

from apps.common.text import short_list
from apps.documents.reading import text_of
from apps.documents.reading.words import is_blank, source_number, squeezed
from apps.exchange.tables.blocks import names_substance
from apps.exchange.tables.findings import SKIP, Findings
from apps.exchange.tables.layout import Column, Layout
from apps.reference.records import Substance

TAKE = "take"


def left_out_rows(
    layout: Layout, known: Mapping[str, Substance], blocks: Collection[int], findings: Findings
) -> tuple[set[int], set[int]]:
    """The rows to pass over, and those that give their source but not their emission."""
    sheet, number = layout.sheet, layout.read["number"]
    heads = [row for row, _ in layout.cells_of(number) if row not in blocks]
    ends = [*heads[1:], len(sheet.rows)]
    spans = {head: range(head, end) for head, end in zip(heads, ends, strict=False)}
    left_out = _hidden(layout, findings)
    # A hidden row still opens the source whose other substances are in sight.
    bare = {
        head
        for head in left_out & spans.keys()
        if any(row not in left_out and _has_data(layout, row) for row in spans[head])
    }
    left_out -= bare
    for head, span in spans.items():
        if head not in left_out and (
            _is_excluded(layout, head, findings) or _is_substance(layout, number, head, known, findings)
        ):
            left_out.update(span)
    return left_out, bare


def _has_data(layout: Layout, row: int) -> bool:
    return any(
        column.field and not is_blank(layout.sheet.cell(row, column.index)) for column in layout.columns
    )


def _hidden(layout: Layout, findings: Findings) -> set[int]:
    rows = sorted(
        row for row in layout.sheet.hidden_rows if row >= layout.first_row and _has_data(layout, row)
    )
    if not rows:
        return set()
    listed = short_list((str(row + 1) for row in rows), 12)
    text = f"В таблице есть скрытые строки с данными: {listed}. Читать их?"
    options = {TAKE: "да, читать и скрытые строки", SKIP: "нет, только видимые"}
    answer = findings.ask(f"hidden:{layout.sheet.name}", layout.sheet.place(rows[0]), text, options)
    return set(rows) if answer == SKIP else set()


def _is_excluded(layout: Layout, row: int, findings: Findings) -> bool:
    """A dispersion report marks with a minus the source that its calculation left out."""
    for column in layout.columns:
        is_minus = layout.sheet.cell(row, column.index) in ("-", "–", "—", "−")
        is_mark = is_minus and re.match("учет(?:ист|при|$)", squeezed(column.heading))
        if is_mark and (found := source_number(layout.sheet.cell(row, layout.read["number"].index))):
            text = f"Источник {found[0]} отмечен как не учтённый в расчёте. Загрузить его?"
            place = layout.sheet.place(row, column.index)
            return findings.ask(f"excluded:{found[0]}", place, text, {TAKE: "да", SKIP: "нет"}) != TAKE
    return False


def _is_substance(
    layout: Layout, number: Column, row: int, known: Mapping[str, Substance], findings: Findings
) -> bool:
    """A code followed by its substance's name, where a source's number should be."""
    code, *rest = layout.sheet.rows[row][number.index :]
    index, name = next(((i, cell) for i, cell in enumerate(rest, number.index + 1) if cell), (0, None))
    of_substance = any(c.index == index and c.field in ("code", "substance") for c in layout.columns)
    if of_substance or not isinstance(name, str) or not names_substance(code, name, known):
        return False
    text = f"«{text_of(code)} {text_of(name)[:60]}» — похоже, вещество, а не источник. Что в этой строке?"
    options = {"source": "источник с таким номером", SKIP: "вещество: пропустить строку"}
    key = f"substance:{number.prefix}{row + 1}"
    return findings.ask(key, layout.sheet.place(row, number.index), text, options) != "source"
