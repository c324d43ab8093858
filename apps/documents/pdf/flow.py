"""Breaks a stream of measured pieces into pages.

Knowing each page before WeasyPrint sees it lets a chunk end on any page with no gap left behind.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, Protocol

from apps.documents.paper import A3, LANDSCAPE, PORTRAIT, Paper
from apps.documents.pdf.labels import Label

# An edit changes a row or two on most pages of long tables, so such a page's rows are rendered in strips.
DENSE_PAGE = 1.4
FIGURE_COST = 2
# Stands in a piece for each of its figures, until the page numbers them.
FIGURE_PLACE = "<div id=:figure"
PAGE_CLASSES = {PORTRAIT: "", LANDSCAPE: " class=wide", A3: " class=a3"}  # of print.css


class Leaf(NamedTuple):
    """What is rendered, and cached, as one page: a document's page, a figure, or a strip of table rows."""

    html: str
    cost: float  # of rendering, in pages of plain text


def figure_leaf(address: str, width: float, ratio: float) -> Leaf:
    """A figure on a page of its own size. The PDF lays it in, and Word's file makes a picture of it."""
    size = f"{width:.2f}pt {width * ratio:.2f}pt"
    image = f'<img class=at src="{address}" style="left:0;top:0;width:{width:.2f}pt">'
    return Leaf(
        f"<section class=figure><style>@page figure{{size:{size}}}</style>{image}</section>", FIGURE_COST
    )


class Frame(Protocol):
    """What surrounds a table's rows anew on every page."""

    def overhead(self, continued: bool) -> float: ...

    def html(self, rows: Sequence["Piece"], continued: bool, strips: list[Leaf] | None) -> str:
        """Given `strips`, adds the rows to it and only marks their places, with the id ":" and the index."""
        ...


class LineLook(NamedTuple):
    """The type of a line of text. Neighbours that look alike are set as one element."""

    classes: str
    size: float
    left: float

    def html(self, text: str, pitch: float, above: float = 0) -> str:
        classes = f' class="{self.classes}"' if self.classes else ""
        margin = f";margin:{above:.2f}pt 0 0 {self.left:g}pt" if above or self.left else ""
        return f'<div{classes} style="font-size:{self.size:g}pt;line-height:{pitch:g}pt{margin}">{text}</div>'


@dataclass(slots=True)
class Piece:
    """A line, a table row or a picture: something that is never split."""

    html: str
    height: float
    gap: float = 0  # above it, except at the top of a page
    keep: bool = False  # stays on one page with the next piece
    anchor: str = ""
    cost: float = 0  # of rendering, in pages of plain text
    frame: Frame | None = None
    edges: tuple[int, ...] = ()  # the columns at which a row's cells start
    shrink: float = 0  # how much of its height a picture may give up
    draw: Callable[[float], str] | None = None  # a picture's HTML at the height it was given
    figures: list[Leaf] = field(default_factory=list)  # filled by `draw`
    labels: Sequence[Label] = ()  # a row's cells
    line: tuple[LineLook, str] | None = None  # of a piece that is nothing but a line: its look and its text

    def enclose(self, attributes: str) -> None:
        self.html, self.line = f"<div {attributes}>{self.html}</div>", None


@dataclass
class Page:
    paper: Paper
    pieces: list[Piece] = field(default_factory=list)
    used: float = 0
    continued: Frame | None = None  # the table that came over from the page before
    is_contents: bool = False

    @cached_property
    def leaves(self) -> list[Leaf]:
        """The page itself, then its strips and figures."""
        dense = 1 + sum(piece.cost for piece in self.pieces if piece.frame) > DENSE_PAGE
        parts, strips = [], list[Leaf]()
        for frame, group in groupby(self.pieces, lambda piece: piece.frame):
            pieces = list(group)
            if frame:
                html = frame.html(pieces, frame is self.continued, strips if dense else None)
                parts.append(_spaced(html, pieces[0].gap))
            else:
                html = "".join(_flowing(pieces))
                for figure in (figure for piece in pieces for figure in piece.figures):
                    html = html.replace(FIGURE_PLACE, f"<div id=:{len(strips)}", 1)
                    strips.append(figure)
                parts.append(html)
        cost = 1 + sum(piece.cost for piece in self.pieces if not (dense and piece.frame))
        html = f"<section{PAGE_CLASSES[self.paper]}>{''.join(parts)}</section>"
        return [Leaf(html, cost), *strips]


def _spaced(html: str, gap: float) -> str:
    """Each element costs time, so the gap goes into the style of the first one where it has a style."""
    opening = html[: html.index(">")]
    if gap and opening.startswith("<div") and 'style="' in opening and "margin" not in opening:
        return html.replace('style="', f'style="margin-top:{gap:.2f}pt;', 1)
    return f'<div style="margin-top:{gap:.2f}pt">{html}</div>' if gap else html


def _flowing(pieces: list[Piece]) -> Iterator[str]:
    runs: list[list[Piece]] = []
    for piece in pieces:
        if runs and _continues(runs[-1], piece):
            runs[-1].append(piece)
        else:
            runs.append([piece])
    overhang = 0.0  # a run's gaps are part of its line height, so half a gap sticks out below it
    for run in runs:
        first, gap = run[0], run[-1].gap if len(run) > 1 else 0
        if first.line:
            text = "\n".join(piece.line[1] for piece in run if piece.line)
            yield first.line[0].html(text, first.height + gap, first.gap - gap / 2 - overhang)
        else:
            yield _spaced(first.html, first.gap - overhang)
        overhang = gap / 2
    if overhang:
        yield _spaced('<div style="height:.01pt"></div>', -overhang)


def _continues(run: list[Piece], piece: Piece) -> bool:
    last = run[-1]
    if not (last.line and piece.line) or last.line[0] != piece.line[0]:
        return False
    # A justified line must be its element's last, and a note's rule must break between two notes.
    classes = piece.line[0].classes
    if "justify" in classes or ("ruled" in classes and piece.gap):
        return False
    return len(run) == 1 or piece.gap == last.gap


def paginate(pieces: Iterable[Piece], paper: Paper) -> list[Page]:
    pages = [Page(paper)]
    last: Piece | None = None

    def turn_unless_room(chain: list[Piece]) -> None:
        need = sum(map(_least, chain, [last, *chain]))
        if last and pages[-1].pieces and pages[-1].used + need > paper.height:
            continued = last.frame if chain[0].frame is last.frame else None
            pages.append(Page(paper, used=continued.overhead(True) if continued else 0, continued=continued))

    for chain in _chains(pieces):
        # A chain that no page can hold starts where there is still half a page of room.
        fits_a_page = sum(map(_least, chain, [None, *chain])) <= paper.height
        if fits_a_page or pages[-1].used > paper.height / 2:
            turn_unless_room(chain)
        for piece in chain:
            turn_unless_room([piece])
            page = pages[-1]
            if not page.pieces:
                piece.gap = 0
            page.used += _least(piece, last)
            if piece.draw:
                regained = max(0, min(piece.shrink, paper.height - page.used))
                piece.html = piece.draw(piece.height - piece.shrink + regained)
                page.used += regained
            page.pieces.append(piece)
            last = piece
    return pages


def _least(piece: Piece, before: Piece | None) -> float:
    opens = piece.frame if before is None or before.frame is not piece.frame else None
    return piece.gap + piece.height - piece.shrink + (opens.overhead(False) if opens else 0)


def _chains(pieces: Iterable[Piece]) -> Iterator[list[Piece]]:
    chain = []
    for piece in pieces:
        chain.append(piece)
        if not piece.keep:
            yield chain
            chain = []
    if chain:
        yield chain
