"""The window on the world, and room for labels in it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry

Box = tuple[float, float, float, float]  # least x, least y, greatest x, greatest y


@dataclass(frozen=True)
class View:
    """View units are points from the frame's top left corner.

    Shapes are written in them and not in metres, since SVG renderers keep only seven digits.
    """

    west_m: float
    north_m: float
    scale: float  # view units in a metre
    width: float
    height: float

    @classmethod
    def showing(cls, window: Box, width: float, height: float) -> "View":
        west, south, east, north = window
        scale = min(width / (east - west), height / (north - south))
        return cls(
            (west + east - width / scale) / 2, (south + north + height / scale) / 2, scale, width, height
        )

    @property
    def window(self) -> Box:
        east, south = self.west_m + self.width / self.scale, self.north_m - self.height / self.scale
        return self.west_m, south, east, self.north_m

    def xy(self, world: ArrayLike) -> NDArray[np.float64]:
        return (np.asarray(world, float) - (self.west_m, self.north_m)) * (self.scale, -self.scale)

    def point(self, x_m: float, y_m: float) -> tuple[float, float]:
        return (x_m - self.west_m) * self.scale, (self.north_m - y_m) * self.scale

    def shape(self, world: BaseGeometry) -> BaseGeometry:
        return shapely.transform(world, self.xy)

    def holds(self, x: float, y: float) -> bool:
        return 0 <= x <= self.width and 0 <= y <= self.height


def box_around(x: float, y: float, width: float, height: float) -> Box:
    return x - width / 2, y - height / 2, x + width / 2, y + height / 2


class Room:
    """Remembers what is drawn where, so that labels do not pile up."""

    CELL = 16

    def __init__(self, view: View) -> None:
        self.view = view
        self._cells: dict[tuple[int, int], list[Box]] = defaultdict(list)

    def take(self, box: Box) -> None:
        for cell in self._under(box):
            self._cells[cell].append(box)

    def is_free(self, box: Box) -> bool:
        left, top, right, bottom = box
        if not (self.view.holds(left - 1, top - 1) and self.view.holds(right + 1, bottom + 1)):
            return False
        return not any(
            left < other[2] and other[0] < right and top < other[3] and other[1] < bottom
            for cell in self._under(box)
            for other in self._cells[cell]
        )

    def beside(
        self, x: float, y: float, width: float, height: float, gaps: tuple[float, ...]
    ) -> Iterator[Box]:
        """The free places for a label around a point, nearest first. A gap of 0 is on the point itself."""
        for gap in gaps:
            for degrees in (35, 145, -35, -145, 0, 180, 90, -90, 62, 118, -62, -118) if gap else (0,):
                across, up = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
                shift = bool(gap) / max(abs(across), abs(up)) / 2
                centre = x + across * (gap + shift * width), y - up * (gap + shift * height)
                if self.is_free(box := box_around(*centre, width, height)):
                    yield box

    def _under(self, box: Box) -> Iterator[tuple[int, int]]:
        left, top, right, bottom = (math.floor(edge / self.CELL) for edge in box)
        return ((i, j) for i in range(left, right + 1) for j in range(top, bottom + 1))
