"""The outline that lies at a distance from a site's boundary."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

ARC_STEP_DEG = 2.5  # a chord of it falls 0.24 m short of an arc of 1,000 m


def outlines_around(
    boundary: BaseGeometry, distances_m: Sequence[float], turn_deg: float = 0
) -> list[list[list[float]]]:
    """One outline for each separate part of the zone, to a centimetre and with no holes.

    `distances_m` go clockwise from true north at equal steps: one for all round, or eight by rhumb. Between
    rhumbs the distance changes evenly. Each side moves out by the distance of the way it faces, and an arc
    joins the sides at each corner. `turn_deg` is the true azimuth of the northward axis.
    """
    rhumbs = np.arange(len(distances_m)) * 360 / len(distances_m)

    def reach(azimuths: Sequence[float]) -> np.ndarray:
        distance = np.interp(np.add(azimuths, turn_deg), rhumbs, distances_m, period=360)
        return (
            np.column_stack([np.sin(np.radians(azimuths)), np.cos(np.radians(azimuths))]) * distance[:, None]
        )

    pieces = []
    for part in shapely.get_parts(shapely.orient_polygons(boundary, exterior_cw=True)):
        corners = shapely.get_coordinates(shapely.remove_repeated_points(part.exterior))
        sides = np.diff(corners, axis=0)
        facing = np.degrees(np.arctan2(sides[:, 0], sides[:, 1])) - 90
        pieces.append(shapely.Polygon(corners))
        for index, (start, end) in enumerate(pairwise(corners)):
            shift = reach([facing[index]])[0]
            pieces.append(shapely.Polygon([start, end, end + shift, start + shift]))
            bend = (facing[index] - facing[index - 1]) % 360
            if 1e-6 < bend < 180:
                azimuths = _arc(facing[index - 1], bend, turn_deg)
                pieces.append(shapely.Polygon([start, *(start + reach(azimuths))]))
    # Growing and shrinking by a centimetre closes the cracks that rounding leaves between the pieces.
    grown = shapely.buffer(shapely.make_valid(pieces), 0.01, join_style="bevel")
    filled = shapely.union_all(
        [shapely.Polygon(part.exterior) for part in shapely.get_parts(shapely.union_all(grown))]
    )
    zone = shapely.set_precision(filled.buffer(-0.01, join_style="mitre").simplify(0.05), 0.01)
    return [shapely.get_coordinates(part.exterior)[:-1].round(2).tolist() for part in shapely.get_parts(zone)]


def _arc(first_deg: float, bend_deg: float, turn_deg: float) -> list[float]:
    """Its two ends, and between them round true azimuths, so that every rhumb gets a vertex."""
    start, end = (first_deg + turn_deg) / ARC_STEP_DEG, (first_deg + bend_deg + turn_deg) / ARC_STEP_DEG
    between = [step * ARC_STEP_DEG - turn_deg for step in range(math.floor(start) + 1, math.ceil(end))]
    return [first_deg, *between, first_deg + bend_deg]
