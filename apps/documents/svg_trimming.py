"""Takes out of a figure what only a browser needs. WeasyPrint spends as long on such an element as on any."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, tostring

SVG = "http://www.w3.org/2000/svg"
SHAPES = {"path", "rect", "circle", "ellipse", "line", "polygon", "polyline"}
# The attributes that place an element, which can take a group's shift upon themselves.
PLACES = {"circle": ("cx", "cy"), "rect": ("x", "y"), "text": ("x", "y")}
_FOR_BROWSERS = ("class", "data-", "aria-", "role", "pointer-events", "tabindex")
_SHIFT = re.compile(r"translate\((-?[\d.]+)[ ,](-?[\d.]+)\)")
_NUMBER = re.compile(r"-?\d+(\.\d+)?")


def trimmed(root: Element) -> str:
    """The same picture. A figure with style rules or references may depend on any element, and keeps all."""
    for element in root.iter():
        element.tag = element.tag.removeprefix(f"{{{SVG}}}")
    root.set("xmlns", SVG)
    if not any(one.tag in ("style", "use", "marker") or "style" in one.attrib for one in root.iter()):
        root[:] = list(_children(root, "stroke" in root.attrib))
    return tostring(root, encoding="unicode")


def _children(parent: Element, stroked: bool) -> Iterator[Element]:
    for child in parent:
        child.attrib = {key: value for key, value in child.items() if not key.startswith(_FOR_BROWSERS)}
        child.tail = None
        has_stroke = stroked or "stroke" in child.attrib
        if child.tag == "g":
            child[:] = list(_children(child, has_stroke))
            yield from _ungrouped(child)
        elif child.tag in SHAPES:
            child[:] = []  # at most a tooltip
            if has_stroke or child.get("fill") != "none":
                yield child
        elif child.tag not in ("title", "desc"):
            yield child


def _ungrouped(group: Element) -> list[Element]:
    """Its elements alone, where it does nothing but move them."""
    if group.attrib.keys() - {"transform"}:
        return [group] if len(group) else []
    if transform := group.get("transform"):
        shift = _SHIFT.fullmatch(transform)
        for child in group:
            if not (shift and _shifted(child, float(shift[1]), float(shift[2]))):
                child.set("transform", f"{transform} {child.get('transform', '')}".strip())
    return list(group)


def _shifted(element: Element, *steps: float) -> bool:
    """Moves the element by its own coordinates, if nothing else of it depends on where its origin is."""
    places = {name: element.get(name, "0") for name in PLACES.get(element.tag, ())}
    tied = (
        len(element) or "transform" in element.attrib or any("url(" in one for one in element.attrib.values())
    )
    if tied or not places or not all(map(_NUMBER.fullmatch, places.values())):
        return False
    for (name, value), step in zip(places.items(), steps, strict=True):
        element.set(name, f"{float(value) + step:.2f}")
    return True
