"""A table for Word, with the same column widths as in the PDF."""

import math
from typing import Any

from apps.documents.docx import markup as xml
from apps.documents.docx.styles import define
from apps.documents.grid import Head, body_rows, column_labels, header_rows
from apps.documents.model import Table
from apps.documents.paper import CELL_PADDING, ROTATED_LENGTH, Paper, fit_columns, kept_with_next
from apps.documents.typeset import marked, measure

TALL_ROW = 600  # characters in a cell: such a row may run over a page


def table_xml(word: Any, table: Table, paper: Paper) -> str:
    rows = list(body_rows(table))
    size, widths = fit_columns(table, rows, paper.width)
    size = max(1, math.floor(2 * size) / 2)  # Word has half points
    name = f"Table Text {size:g}"
    style = (word.styles[name] if name in word.styles else define(word, name, size, 1)).style_id
    parts = _header(table, widths, size, style)
    for row, kept in zip(rows, kept_with_next(rows), strict=True):
        keep = xml.KEEP if kept or (table.note and row is rows[-1]) else ""
        cells = []
        for entry in row.entries:
            content = xml.text(entry.text, entry.markup, row.kind != "plain")
            content = xml.paragraph(content, style, keep + xml.aligned(entry.align))
            cells.append(xml.cell(content, sum(widths[entry.column :][: entry.span]), _span(entry.span)))
        tall = any(len(entry.text) > TALL_ROW for entry in row.entries)
        parts.append(xml.row("".join(cells), "" if tall else "<w:cantSplit/>"))
    if not rows:
        dash = xml.paragraph(xml.text("—"), style, xml.aligned("center"))
        parts.append(xml.row(xml.cell(dash, sum(widths), _span(len(widths)))))
    caption = xml.paragraph(xml.text(table.title), "Caption", xml.KEEP) if table.title else ""
    note = xml.paragraph(xml.text(table.note), "SmallPrint") if table.note else ""
    # The padding is a little less than measured for, so that Word's rounding breaks no number.
    return caption + xml.table("".join(parts), widths, 0.7 * CELL_PADDING * size, ruled=True) + note


def _span(span: int) -> str:
    return f'<w:gridSpan w:val="{span}"/>' if span > 1 else ""


def _header(table: Table, widths: list[float], size: float, style: str) -> list[str]:
    rows = header_rows(table)
    heads = [head for row in rows for head in row]
    depth = len(rows)
    heads += [Head(label, depth, index, 1, 1, False) for index, label in enumerate(column_labels(table))]
    # Word does not make a row taller for rotated text.
    turned = [min(measure(marked(head.text, True)), ROTATED_LENGTH) + 1.5 for head in heads if head.rotated]
    parts = []
    for level in range(depth + bool(table.column_numbers)):
        cells = []
        for head in sorted((h for h in heads if h.row <= level < h.row + h.rows), key=lambda h: h.column):
            properties = _span(head.span)
            if head.rows > 1:
                properties += f'<w:vMerge w:val="{"restart" if head.row == level else "continue"}"/>'
            if head.rotated:
                properties += '<w:textDirection w:val="btLr"/>'
            content = xml.text(head.text, True) if head.row == level else ""
            content = xml.paragraph(content, style, xml.KEEP + xml.aligned("center"))
            width = sum(widths[head.column :][: head.span])
            cells.append(xml.cell(content, width, properties + '<w:vAlign w:val="center"/>'))
        height = (
            f'<w:trHeight w:val="{xml.twips(max(turned) * size)}"/>' if turned and level == depth - 1 else ""
        )
        parts.append(xml.row("".join(cells), f"<w:cantSplit/>{height}<w:tblHeader/>"))
    return parts
