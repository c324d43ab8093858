"""A table for Word, with the same column widths as in the PDF."""

from typing import Any

from apps.documents.bands import bands
from apps.documents.docx import markup as xml
from apps.documents.docx.styles import define
from apps.documents.grid import BodyRow, Head, column_labels, header_rows
from apps.documents.model import Table
from apps.documents.paper import (
    CELL_PADDING,
    ROTATED_LENGTH,
    TABLE_LEADING,
    Paper,
    continuation,
    fit_columns,
    kept_with_next,
)
from apps.documents.typeset import marked, measure, wrap

TALL_ROW = 600  # characters in a cell: such a row may run over a page
WHOLE_TABLE = 200  # points: a table whose rows are this low is kept on one page
CONTINUATION_HEIGHT = 13


class TableStyles(dict[float, str]):
    """The id of the cells' style by the size of type. Looking a style up in python-docx is slow."""

    def __init__(self, word: Any) -> None:
        self.word = word

    def __missing__(self, size: float) -> str:
        self[size] = define(self.word, f"Table Text {size:g}", size, 1).style_id
        return self[size]


def table_xml(word: Any, table: Table, paper: Paper, styles: TableStyles | None = None) -> str:
    styles = TableStyles(word) if styles is None else styles
    return "".join(_band_xml(styles, band, rows, paper) for band, rows in bands(table, paper.width))


def _band_xml(styles: TableStyles, table: Table, rows: list[BodyRow], paper: Paper) -> str:
    size, widths = fit_columns(table, rows, paper.width)
    style = styles[size]
    whole = _is_low(rows, widths, size)
    parts = [] if whole else [_continuation_row(table, widths)]
    parts += _header(table, widths, size, style)
    for row, kept in zip(rows, kept_with_next(rows), strict=True):
        keep = xml.KEEP if (table.note if row is rows[-1] else kept or whole) else ""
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
    if not whole:
        caption += xml.paragraph(xml.white_cover(sum(widths), CONTINUATION_HEIGHT), "Gap", xml.KEEP)
    # The padding is a little less than measured for, so that Word's rounding breaks no number.
    return caption + xml.table("".join(parts), widths, 0.7 * CELL_PADDING * size, ruled=True) + note


def _is_low(rows: list[BodyRow], widths: list[float], size: float) -> bool:
    height = 0.0
    for row in rows:
        counts = (
            len(
                wrap(
                    marked(one.text, one.markup),
                    sum(widths[one.column :][: one.span]) / size - 2 * CELL_PADDING,
                )
            )
            for one in row.entries
        )
        height += max(counts) * TABLE_LEADING * size
        if height > WHOLE_TABLE:
            return False
    return True


def _continuation_row(table: Table, widths: list[float]) -> str:
    """Word repeats the same header rows on every page, so on the first page a white shape covers this one.

    Unlike a table cut at our own page breaks, this stays right when the user edits the text above.
    """
    unruled = "".join(f'<w:{side} w:val="nil"/>' for side in ("top", "left", "right"))
    content = xml.paragraph(xml.text(continuation(table)), "TableContinuation", xml.KEEP)
    cell = xml.cell(content, sum(widths), f"{_span(len(widths))}<w:tcBorders>{unruled}</w:tcBorders>")
    height = f'<w:trHeight w:val="{xml.twips(CONTINUATION_HEIGHT + 1)}" w:hRule="exact"/>'
    return xml.row(cell, f"<w:cantSplit/>{height}<w:tblHeader/>")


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
