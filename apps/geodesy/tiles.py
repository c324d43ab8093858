"""Which tiles of a web map cover a window on a site, and where each one lies in the site's metres."""

import math
from typing import NamedTuple

from apps.common.errors import InputError
from apps.geodesy.systems import CoordinateSystem

TILE_PIXELS = 256
EQUATOR_M = 2 * math.pi * 6378137
DEEPEST_ZOOM = 18  # few servers go deeper; past it the tiles are stretched
MOST_TILES = 120
MOST_LATITUDE = 85  # the web Mercator projection ends here


class WebTile(NamedTuple):
    zoom: int
    column: int
    row: int
    corners: list[tuple[float, float]]  # top left, top right, bottom left


def tiles_over(
    system: CoordinateSystem, window: tuple[float, float, float, float], pixels_a_metre: float
) -> list[WebTile]:
    """None for a window that reaches past the system's zone."""
    west, south, east, north = window
    try:
        places = [system.to_degrees(x_m, y_m) for x_m in (west, east) for y_m in (south, north)]
        if any(abs(latitude) > MOST_LATITUDE for latitude, _ in places):
            return []
        world_pixels = EQUATOR_M * math.cos(math.radians(places[0][0])) * pixels_a_metre
        for zoom in range(min(round(math.log2(world_pixels / TILE_PIXELS)), DEEPEST_ZOOM), -1, -1):
            indices = zip(*(_tile_at(*place, zoom) for place in places), strict=True)
            columns, rows = (range(min(along), max(along) + 1) for along in indices)
            if len(columns) * len(rows) <= MOST_TILES:
                return [_tile(system, zoom, column, row) for column in columns for row in rows]
    except InputError:
        pass
    return []


def _tile_at(latitude: float, longitude: float, zoom: int) -> tuple[int, int]:
    down = (1 - math.asinh(math.tan(math.radians(latitude))) / math.pi) / 2
    return int((longitude + 180) / 360 * 2**zoom), int(down * 2**zoom)


def _tile(system: CoordinateSystem, zoom: int, column: int, row: int) -> WebTile:
    corners = []
    for across, down in [(column, row), (column + 1, row), (column, row + 1)]:
        latitude = math.degrees(math.atan(math.sinh(math.pi * (1 - 2 * down / 2**zoom))))
        corners.append(system.to_metres(latitude, across / 2**zoom * 360 - 180))
    return WebTile(zoom, column, row, corners)
