"""How each thing looks, on the map and in the legend alike. Shape and dash tell them apart in grey."""

from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from apps.common.numbers import significant
from apps.dispersion.plan.svg import INK, path, tag

BLUE, RED, BROWN = "#17498f", "#a51616", "#74400a"
ZONE_STROKES: dict[str, dict[str, Any]] = {
    "boundary": {"stroke": INK, "stroke_width": 1.1},
    "sanitary": {"stroke": BLUE, "stroke_width": 1.3, "stroke_dasharray": "7 2 1.3 2"},
    "housing": {"stroke": "#5b3f86", "stroke_width": 0.8},
    "recreation": {"stroke": "#22703a", "stroke_width": 0.8},
}
ZONE_HATCHES = {"housing": (1,), "recreation": (1, -1)}  # slopes
OVER_LIMIT: dict[str, Any] = {"fill": "#e0483c", "fill_opacity": 0.33}
BAND: dict[str, Any] = {"fill": "#f5bd4a", "fill_opacity": 0.075}
AREA_SOURCE: dict[str, Any] = {"fill": "#56606b", "fill_opacity": 0.45, "stroke": INK, "stroke_width": 0.6}
LINE_SOURCE: dict[str, Any] = {"stroke": INK, "stroke_width": 2, "stroke_linecap": "round"}
GRID_EDGE: dict[str, Any] = {"stroke": "#4b535c", "stroke_width": 0.6, "stroke_dasharray": "2 2"}
UNDERLAY: dict[str, Any] = {"stroke": "#8d959e", "stroke_width": 0.4}


def isoline_stroke(level: float) -> dict[str, Any]:
    if level == 1:
        return {"stroke": RED, "stroke_width": 1.5}
    return {"stroke": BROWN, "stroke_width": 0.55}


def level_label(level: float) -> str:
    return significant(level, 7)


def stack(radius: float = 2.2) -> str:
    return tag("circle", r=radius, fill=INK, stroke="#fff", stroke_width=radius / 6)


def control_point() -> str:
    corners = [(0, -3.6), (3.2, 2), (-3.2, 2)]
    return path([corners], True, fill="#fff", stroke=BLUE, stroke_width=0.9, stroke_linejoin="round")


def maximum() -> str:
    return path([[(0, -4), (3.2, 0), (0, 4), (-3.2, 0)]], True, fill=RED, stroke="#fff", stroke_width=0.6)


def outlines(shape: BaseGeometry) -> list[Any]:
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(shape))]


def zone(kind: str, shape: BaseGeometry, visible: BaseGeometry) -> str:
    """Hatching is drawn as lines: PDF viewers blur pattern fills."""
    stroke = ZONE_STROKES[kind]
    hatch = []
    if kind in ZONE_HATCHES and not (part := shapely.make_valid(shape).intersection(visible)).is_empty:
        left, top, right, bottom = part.bounds
        rise = bottom - top
        for slope in ZONE_HATCHES[kind]:
            starts = np.arange(left - rise, right + rise, 3.5 * len(ZONE_HATCHES[kind]) ** 0.5)
            rays = shapely.MultiLineString([[(x, bottom), (x + slope * rise, top)] for x in starts])
            pieces = shapely.get_parts(rays.intersection(part))
            hatch += [shapely.get_coordinates(piece) for piece in pieces if piece.length > 0]
    return path(hatch, stroke=stroke["stroke"], stroke_width=0.3) + path(
        [ring[:-1] for ring in outlines(shape)], True, stroke_linejoin="round", **stroke
    )
