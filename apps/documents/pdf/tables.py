"""A table as pieces, a row each, in a frame that repeats its header."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from apps.documents.bands import bands
from apps.documents.grid import BodyRow, Entry, Head, column_labels, header_rows
from apps.documents.model import Align, Table
from apps.documents.paper import CELL_PADDING, TABLE_LEADING, Paper, continuation, fit_columns, kept_with_next
from apps.documents.pdf.flow import Leaf, Piece
from apps.documents.pdf.labels import Label, labels_html
from apps.documents.pdf.lines import Style, line, lines, placed
from apps.documents.typeset import marked, measure, to_html, words, wrap

CAPTION = Style(11, gap=10, keep=True)
ROW_PADDING = 0.4  # ems, above and below together
CELL_COST, HEAD_COST, STRIP_COST = 1 / 500, 1 / 50, 1 / 8
STRIP_CELLS, STRIP_ROWS = 100, 8  # the least of each in a strip
ALIGNMENTS = {"left": 0, "center": 0.5, "right": 1}
SHORT_TABLE = 130  # points: a table this low is never split


def table_pieces(table: Table, paper: Paper) -> list[Piece]:
    return [piece for band, rows in bands(table, paper.width) for piece in _band_pieces(band, rows, paper)]


def _band_pieces(table: Table, rows: list[BodyRow], paper: Paper) -> list[Piece]:
    frame = _Frame(table, rows, paper)
    if not rows:
        rows = [BodyRow("plain", [Entry("—", "—", 0, len(table.columns), 0, "center", False, "")])]
    body: list[Piece] = []
    for row, keep in zip(rows, kept_with_next(rows), strict=True):
        body += frame.rows(row)
        body[-1].keep = keep
    short = sum(piece.height for piece in body) < SHORT_TABLE
    for piece in body[:-1] if short else [*body[:-1][:1], *body[-2:-1]]:
        piece.keep = piece.keep or piece.height < SHORT_TABLE
    body[0].gap = 3 if table.title else 8
    body[-1].keep = bool(table.note)
    caption = lines(marked(table.title), CAPTION, paper.width) if table.title else []
    note = lines(marked(table.note), Style(9, gap=3), paper.width) if table.note else []
    return [*caption, *body, *note]


class _Frame:
    def __init__(self, table: Table, rows: list[BodyRow], paper: Paper) -> None:
        self.size, self.widths = fit_columns(table, rows, paper.width)
        self.lefts = [0.0, *accumulate(self.widths)]
        self.leading = self.size * TABLE_LEADING
        self.type_css = f"font-size:{self.size}pt;line-height:{self.leading:.3f}pt"
        self.continuation = line(to_html(marked(continuation(table))), Style(10, "right"))
        self._lay_header(table)
        room = paper.height - self.head_height - 100
        self.most_lines = max(3, int(room / self.leading / 2))

    def overhead(self, continued: bool) -> float:
        return self.head_height + (self.continuation.height + 2 if continued else 0) + 4

    def rows(self, row: BodyRow) -> Iterator[Piece]:
        """The row; in several parts when it is too tall to share a page."""
        bold = row.kind != "plain"
        wrapped = [self._wrap(entry, bold) for entry in row.entries]
        count = max(1, *map(len, wrapped))
        for start in range(0, count, self.most_lines):
            labels = [
                self._label(ROW_PADDING / 2 * self.size, part, entry.column, entry.span, entry.align, bold)
                for entry, text in zip(row.entries, wrapped, strict=True)
                if (part := text[start : start + self.most_lines])
            ]
            yield Piece(
                "",
                self._height(min(count - start, self.most_lines)),
                cost=len(labels) * CELL_COST,
                frame=self,
                edges=tuple(entry.column for entry in row.entries),
                labels=labels,
            )

    def html(self, rows: Sequence[Piece], continued: bool, strips: list[Leaf] | None) -> str:
        tops = list(accumulate((row.height for row in rows), initial=self.head_height))
        width, height = self.lefts[-1], tops[-1]
        path = [self.head_rules, f"M0 0H{width:.2f}V{height:.2f}H0Z"]
        path += [f"M0 {top:.2f}H{width:.2f}" for top in tops[:-1]]
        start = 0
        for end in range(1, len(rows) + 1):
            if end == len(rows) or rows[end].edges != rows[start].edges:
                path += [f"M{self.lefts[i]:.2f} {tops[start]:.2f}V{tops[end]:.2f}" for i in rows[start].edges]
                start = end
        rules = (
            f'<svg class=rules width="{width + 2:.2f}pt" height="{height + 2:.2f}pt" '
            f'viewBox="-1 -1 {width + 2:.2f} {height + 2:.2f}">'
            f'<path d="{"".join(path)}" fill="none" stroke="#000" stroke-width=".4"/></svg>'
        )
        above = self.continuation.html if continued else ""
        if strips is None:
            labels = [*self.head_labels, *self._row_labels(rows, self.head_height)]
            body = self.turned_heads + labels_html(labels, self.leading, height + 2)[0]
        else:
            body = self._strips(rows, height + 2, strips)
        css = f"{'margin-top:2pt;' if continued else ''}height:{height + 4:.2f}pt;{self.type_css}"
        return f'{above}<div class=frame style="{css}">{rules}{body}</div>'

    def _strips(self, rows: Sequence[Piece], cursor: float, strips: list[Leaf]) -> str:
        """Adds them, and marks their places. The header is one too, rendered once for all the pages."""
        head = self.turned_heads + labels_html(self.head_labels, self.leading)[0]
        parts = [(head, self.head_height, len(self.widths) * HEAD_COST)]
        step = max(STRIP_ROWS, STRIP_CELLS // len(self.widths))
        for first in range(0, len(rows), step):
            own = rows[first : first + step]
            html, _ = labels_html(self._row_labels(own, 0), self.leading)
            parts.append((html, sum(row.height for row in own), sum(row.cost for row in own)))
        places: list[str] = []
        for html, height, cost in parts:
            back = "" if places else f";margin-top:{-cursor:.2f}pt"
            places.append(f'<div id=:{len(strips)} style="height:{height:.2f}pt{back}"></div>')
            strips.append(
                Leaf(f'<section class=strip style="{self.type_css}">{html}</section>', cost + STRIP_COST)
            )
        return "".join(places)

    def _row_labels(self, rows: Sequence[Piece], top: float) -> Iterator[Label]:
        for row in rows:
            yield from (Label(top + label.top, label.lines, label.bold) for label in row.labels)
            top += row.height

    def _label(
        self, top: float, texts: list[str], column: int, span: int, align: Align, bold: bool = False
    ) -> Label:
        left, room = self.lefts[column] / self.size + CELL_PADDING, self._ems(column, span)
        share = ALIGNMENTS[align]
        return Label(top, [(left + share * (room - measure(text, bold)), text) for text in texts], bold)

    def _height(self, line_count: int) -> float:
        return round(line_count * self.leading + ROW_PADDING * self.size, 2)

    def _ems(self, column: int, span: int) -> float:
        return (self.lefts[column + span] - self.lefts[column]) / self.size - 2 * CELL_PADDING

    def _wrap(self, entry: Entry, bold: bool) -> list[str]:
        if not entry.text:
            return []
        text = marked(entry.text, entry.markup)
        return [text] if entry.is_number else wrap(text, self._ems(entry.column, entry.span), bold)

    def _head_lines(self, head: Head, length: float = 0) -> tuple[list[str], float]:
        """A header cell's lines and the height they need. Rotated ones are at least `length` ems long."""
        text, ems = marked(head.text, True), self._ems(head.column, head.span)
        if not head.rotated:
            wrapped = wrap(text, ems)
            return wrapped, self._height(len(wrapped))
        length = max(length, min(max(map(measure, words(text)), default=1), 15))
        text = text.replace("\n", " ")
        while len(wrapped := wrap(text, length)) > max(1, (ems + CELL_PADDING) / TABLE_LEADING):
            length *= 1.05
        return wrapped, (length + 1) * self.size

    def _lay_header(self, table: Table) -> None:
        rows = header_rows(table)
        if labels := column_labels(table):
            rows.append([Head(label, len(rows), index, 1, 1, False) for index, label in enumerate(labels)])
        heads = [head for row in rows for head in row]
        heights = [0.0] * len(rows)
        for head in sorted(heads, key=lambda head: head.rows):
            lacking = self._head_lines(head)[1] - sum(heights[head.row : head.row + head.rows])
            heights[head.row + head.rows - 1] += max(0, lacking)
        tops = [0.0, *accumulate(heights)]
        turned, rules = [], []
        self.head_labels: list[Label] = []
        for head in heads:
            left, right = self.lefts[head.column], self.lefts[head.column + head.span]
            top, bottom = tops[head.row], tops[head.row + head.rows]
            wrapped, _ = self._head_lines(head, (bottom - top) / self.size - 0.99)
            first_line = (top + bottom - len(wrapped) * self.leading) / 2
            if head.rotated:
                corner = (left + right - bottom + top) / 2, first_line
                turned.append(placed(to_html("\n".join(wrapped)), *corner, bottom - top, "center turned"))
            else:
                self.head_labels.append(
                    self._label(round(first_line, 2), wrapped, head.column, head.span, "center")
                )
            rules.append(f"M{left:.2f} {bottom:.2f}V{top:.2f}H{right:.2f}")
        self.head_height, self.turned_heads, self.head_rules = tops[-1], "".join(turned), "".join(rules)
