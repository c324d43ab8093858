"""SVG figures made ready for the renderer."""

import base64
import re
from typing import NamedTuple

from defusedxml import ElementTree

from apps.documents.grid import clean
from apps.documents.model import Figure
from apps.documents.typeset import FAMILY


class Drawing(NamedTuple):
    address: str  # a data: URI, so that the figure's ids and styles cannot touch the page
    ratio: float  # height to width


def data_address(data: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"


def drawing(figure: Figure) -> Drawing:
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
    if root.tag == "svg":
        defaults["xmlns"] = "http://www.w3.org/2000/svg"
    added = "".join(f' {name}="{value}"' for name, value in defaults.items() if name not in root.attrib)
    svg = re.sub(r"<svg\b", lambda opening: opening[0] + added, svg, count=1)
    return Drawing(data_address(svg.encode(), "svg+xml"), height / width)
