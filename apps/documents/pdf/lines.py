"""Text as pieces, a line each."""

from dataclasses import dataclass

from apps.documents.pdf.flow import LineLook, Piece
from apps.documents.typeset import measure, to_html, wrap

LEADING = 1.25


@dataclass(frozen=True)
class Style:
    size: float = 12
    classes: str = ""  # of print.css
    gap: float = 0
    left: float = 0
    indent: float = 0  # of the first line
    keep: bool = False

    @property
    def leading(self) -> float:
        return self.size * LEADING


def line(html: str, style: Style, indent: float = 0) -> Piece:
    look, text = LineLook(style.classes, style.size, style.left + indent), html or " "
    return Piece(look.html(text, style.leading), style.leading, line=(look, text))


def lines(text: str, style: Style, width: float, prefix: str = "") -> list[Piece]:
    """Wraps typeset text. `prefix` is HTML that takes no room in the first line."""
    bold = "bold" in style.classes
    ems = (width - style.left - (8 if "ruled" in style.classes else 0)) / style.size - 0.05
    wrapped = wrap(text, ems, bold, style.indent / style.size)
    ragged = Style(style.size, style.classes.replace("justify", "").strip(), left=style.left)
    pieces = []
    for index, part in enumerate(wrapped):
        full = index < len(wrapped) - 1 and measure(part, bold) > 0.7 * ems
        html = to_html(part) if index else prefix + to_html(part)
        pieces.append(line(html, style if full else ragged, 0 if index else style.indent))
        # No single line is left at the foot or the head of a page.
        pieces[-1].keep = style.keep or (index in (0, len(wrapped) - 2) and len(wrapped) > 1)
    pieces[0].gap = style.gap
    return pieces


def placed(html: str, left: float, top: float = 0, width: float | None = None, classes: str = "") -> str:
    size = "" if width is None else f";width:{width:.2f}pt"
    return f'<div class="at {classes}" style="left:{left:.2f}pt;top:{top:.2f}pt{size}">{html}</div>'


def side_by_side(columns: list[tuple[float, float, list[Piece]]], gap: float = 0) -> Piece:
    """One piece from columns, each given as its left edge, its width and its lines."""
    height = max(sum(piece.height for piece in pieces) for _, _, pieces in columns)
    html = "".join(placed("".join(p.html for p in pieces), left, 0, width) for left, width, pieces in columns)
    return Piece(f'<div class=frame style="height:{height:.2f}pt">{html}</div>', height, gap)
