"""How a stored pair, x_m east and y_m north, is shown and typed as a site's X and Y."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

from apps.common.numbers import exact

T = TypeVar("T")

# The fields that go in pairs, the eastward one first. A survey that calls north X lists them the other way.
PAIRS = {
    "x_m": "y_m",
    "x2_m": "y2_m",
    "post_x_m": "post_y_m",
    "a_x_m": "a_y_m",
    "b_x_m": "b_y_m",
    "grid_x_min_m": "grid_y_min_m",
    "grid_columns": "grid_rows",
}
_PARTNERS = {**PAIRS, **{north: east for east, north in PAIRS.items()}}


def is_coordinate(name: str) -> bool:
    """Whether a field of this name belongs to one of the axes."""
    return name in _PARTNERS


@dataclass(frozen=True)
class Axes:
    """The default is a site that names no system: X is east and Y is north."""

    north_first: bool = False  # X points north and Y east, as in cadastral papers
    system: str = ""  # the system's name
    turn_deg: float = 0  # the true azimuth of a plant grid's northward axis, from -180° to 180°

    def shown(self, x_m: T, y_m: T) -> tuple[T, T]:
        """The site's (X, Y) of a stored pair."""
        return (y_m, x_m) if self.north_first else (x_m, y_m)

    def stored(self, x: T, y: T) -> tuple[T, T]:
        """The stored (x_m, y_m) of the site's X and Y."""
        return self.shown(x, y)

    @property
    def headings(self) -> tuple[str, str]:
        """Of the columns X and Y."""
        along_x, along_y = self.shown("на восток", "на север")
        return f"X ({along_x}), м", f"Y ({along_y}), м"

    def ordered(self, names: Iterable[str]) -> list[str]:
        """Field names that are listed east first, put in the site's order. Other names keep their places."""
        names = list(names)
        if not self.north_first:
            return names
        return [_PARTNERS[name] if _PARTNERS.get(name) in names else name for name in names]

    def label(self, name: str, label: str) -> str:
        """A field's label in the site's letters: «X (на восток), м» of x_m may become «Y (на восток), м»."""
        if not self.north_first or name not in _PARTNERS:
            return label
        return re.sub(r"\b[XY](?=\d?\b)", lambda letter: "Y" if letter[0] == "X" else "X", label)

    def place(self, x_m: float, y_m: float) -> str:
        """For prose, to a metre: «X = 120 м, Y = -40 м»."""
        x, y = self.shown(round(x_m), round(y_m))
        return f"X\xa0=\xa0{x}\xa0м, Y\xa0=\xa0{y}\xa0м"

    @property
    def directions(self) -> str:
        """«ось X направлена на север, ось Y — на восток», or the azimuths of a turned grid's axes."""
        east, north = "на восток", "на север"
        if self.turn_deg:
            east, north = (f"по азимуту {exact(round((self.turn_deg + to) % 360, 2))}°" for to in (90, 0))
        along_x, along_y = self.shown(east, north)
        return f"ось X направлена {along_x}, ось Y — {along_y}"

    @property
    def description(self) -> str:
        """The sentence that names the system under a table, a form or a map."""
        winds = " Направления ветра даны от истинного севера." if self.turn_deg else ""
        return f"Система координат — {self.system or 'локальная'}; {self.directions}.{winds}"

    @property
    def note(self) -> str:
        """The description, or nothing for a site that has said nothing about its coordinates."""
        return "" if self == PLAIN_AXES else self.description


PLAIN_AXES = Axes()
