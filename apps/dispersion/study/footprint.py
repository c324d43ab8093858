"""The ground that a source covers."""

from typing import Protocol

import shapely
from shapely.geometry.base import BaseGeometry


class Placed(Protocol):
    """A scenario's source, or any other object with these fields."""

    @property
    def number(self) -> str: ...
    @property
    def x_m(self) -> float: ...
    @property
    def y_m(self) -> float: ...
    @property
    def x2_m(self) -> float | None: ...
    @property
    def y2_m(self) -> float | None: ...
    @property
    def width_m(self) -> float | None: ...


def footprint(source: Placed) -> BaseGeometry:
    start = (source.x_m, source.y_m)
    if source.x2_m is None or source.y2_m is None or (source.x2_m, source.y2_m) == start:
        return shapely.Point(start)
    line = shapely.LineString([start, (source.x2_m, source.y2_m)])
    return line.buffer(source.width_m / 2, cap_style="flat") if source.width_m else line
