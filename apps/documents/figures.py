"""SVG figures made ready for the renderer."""

import base64
import re
from html import unescape
from typing import NamedTuple
from weakref import WeakKeyDictionary

from defusedxml import ElementTree

from apps.documents.grid import clean
from apps.documents.model import Figure
from apps.documents.svg_trimming import trimmed
from apps.documents.typeset import FAMILY, INDEX_SCALE, marked, measure, printable_runs

LOST_FIGURE = "не удалось нарисовать один из рисунков документа"


class Drawing(NamedTuple):
    address: str  # a data: URI, so that the figure's ids and styles cannot touch the page
    ratio: float  # height to width

    @property
    def svg(self) -> bytes:
        return base64.b64decode(self.address.partition(",")[2])


def true_width(figure: Figure) -> float | None:
    """In points, of a figure that states its scale and so is never resized."""
    stated = re.search(r'<svg\b[^>]* data-true-width="([\d.]+)"', figure.svg)
    return float(stated[1]) if stated else None


def data_address(data: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"


def _label(text: re.Match[str]) -> str:
    """A label's indices as shifted spans, since the font has no glyphs for "10⁻⁵"."""
    parts, level = [], 0.0
    for kind, piece in printable_runs(text[0]):
        scale, own = (1.0, 0.0) if kind == "text" else (INDEX_SCALE, -0.36 if kind == "sup" else 0.18)
        shifted = f'<tspan font-size="{scale}em" dy="{(own - level) / scale:.2f}em">{piece}</tspan>'
        parts.append(piece if own == level == 0 else shifted)
        level = own
    return "".join(parts)


def _from_the_left(label: re.Match[str]) -> str:
    """WeasyPrint boxes a centred label, and Chrome's viewer then shaves its edge: 6001 reads as 5001."""
    given = dict(re.findall(r'([\w-]+)="([^"]*)"', label[1]))
    shift = {"middle": 0.5, "end": 1}.get(given.get("text-anchor", ""))
    if not shift or FAMILY not in given.get("font-family", "") or "font-style" in given:
        return label[0]
    try:
        ems = measure(marked(unescape(label[2])), given.get("font-weight") == "bold")
        left = float(given["x"]) - shift * ems * float(given["font-size"])
    except (KeyError, ValueError):  # inherited, or given with a unit
        return label[0]
    given |= {"x": f"{left:.2f}", "text-anchor": "start"}
    written = "".join(f' {name}="{value}"' for name, value in given.items())
    return f"<text{written}>{label[2]}</text>"


_DRAWINGS: WeakKeyDictionary[Figure, Drawing] = WeakKeyDictionary()


def drawing(figure: Figure) -> Drawing:
    """Made once while the figure lives, since Word's file asks both for its page and for its picture."""
    if (found := _DRAWINGS.get(figure)) is None:
        found = _DRAWINGS[figure] = _drawing(figure)
    return found


def _drawing(figure: Figure) -> Drawing:
    svg = clean(figure.svg).strip()
    try:
        root = ElementTree.fromstring(svg)
        box = root.get("viewBox") or f"0 0 {root.get('width')} {root.get('height')}".replace("px", "")
        _, _, width, height = map(float, box.replace(",", " ").split())
        if not (width > 0 and height > 0):
            raise ValueError("it has no size")
    except (ElementTree.ParseError, ValueError) as error:
        raise ValueError(f"figure «{figure.caption}» is not an SVG with a viewBox: {error}") from None
    defaults = {"viewBox": box, "font-family": FAMILY}
    root.attrib = defaults | root.attrib
    svg = trimmed(root)
    svg = re.sub(r'<text((?: [\w-]+="[^"]*")+)>([^<]*)</text>', _from_the_left, svg)
    svg = re.sub(r"(?s)<text\b.*?</text>", lambda label: re.sub("(?<=>)[^<]+", _label, label[0]), svg)
    return Drawing(data_address(svg.encode(), "svg+xml"), height / width)
