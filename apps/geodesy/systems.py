"""A site's coordinate system: how its metres, east and north, lie on the Earth."""

import cmath
import dataclasses
import math
import re
from dataclasses import dataclass
from typing import Self

import pyproj

from apps.common.errors import InputError
from apps.geodesy.degrees import degrees_text
from apps.geodesy.msk import find_zone
from apps.geodesy.projections import Projection, epsg_projection, proj_projection

PLANT_GRID = "заводская"
_TIED_TO = f"{PLANT_GRID}, привязанная к системе "
# Within its own zone, the north of a survey differs from the true one by no more than this.
LARGEST_CONVERGENCE_DEG = 3


@dataclass(frozen=True)
class PlantGrid:
    """A plant's own axes within a main system.

    The origin is in the main system. The turn runs clockwise from its north to the plant's northward axis.
    """

    origin_east_m: float = 0
    origin_north_m: float = 0
    turn_deg: float = 0

    def from_main(self, east_m: float, north_m: float) -> tuple[float, float]:
        place = complex(east_m - self.origin_east_m, north_m - self.origin_north_m) * self._rotation
        return place.real, place.imag

    def to_main(self, x_m: float, y_m: float) -> tuple[float, float]:
        offset = complex(x_m, y_m) / self._rotation
        return self.origin_east_m + offset.real, self.origin_north_m + offset.imag

    @property
    def _rotation(self) -> complex:
        return cmath.rect(1, math.radians(self.turn_deg))


@dataclass(frozen=True)
class CoordinateSystem:
    """Degrees are WGS 84, latitude first. Metres are as they are stored: east first, then north."""

    name: str
    projection: Projection
    caveats: tuple[str, ...] = ()
    plant_grid: PlantGrid | None = None

    @classmethod
    def parse(cls, text: str) -> Self:
        """Reads «МСК-56/2», «EPSG:32640» or a PROJ string. Raises InputError."""
        text = text.strip()
        if zone := find_zone(text):
            return cls(zone.name, proj_projection(zone.proj), zone.caveats)
        if code := re.fullmatch(r"(?:EPSG[:\s]*)?([0-9]{4,6})", text, re.IGNORECASE):
            projection = epsg_projection(int(code[1]))
            return cls(f"EPSG:{code[1]} ({projection.name})", projection)
        if "proj=" in text:
            return cls("местная, заданная строкой PROJ", proj_projection(text))
        raise InputError(
            f"«{text[:60]}» — не система координат: нужна зона МСК (МСК-56/2), код EPSG (EPSG:32640) "
            "или строка PROJ (+proj=tmerc …)"
        )

    @classmethod
    def around(cls, latitude: float, longitude: float, turn_deg: float = 0) -> Self:
        """A plant grid whose origin is known in degrees. Its turn is counted from true north."""
        text = f"+proj=tmerc +lat_0={latitude:.10f} +lon_0={longitude:.10f} +k=1 +datum=WGS84"
        name = f"{PLANT_GRID} с началом в точке {degrees_text(latitude, longitude)}"
        return cls(name, proj_projection(text), plant_grid=PlantGrid(turn_deg=turn_deg))

    def with_plant_grid(self, grid: PlantGrid) -> Self:
        return dataclasses.replace(self, name=f"{_TIED_TO}{self.name}", plant_grid=grid)

    @property
    def main(self) -> Self:
        """The system that a plant grid is tied to."""
        return dataclasses.replace(self, name=self.name.removeprefix(_TIED_TO), plant_grid=None)

    def to_metres(self, latitude: float, longitude: float) -> tuple[float, float]:
        """(x_m, y_m), to a millimetre. Raises InputError for a place where the system does not hold."""
        east, north = self.projection.to_metres(latitude, longitude)
        if self.plant_grid:
            east, north = self.plant_grid.from_main(east, north)
        return round(east, 3) + 0.0, round(north, 3) + 0.0

    def to_degrees(self, x_m: float, y_m: float) -> tuple[float, float]:
        """(latitude, longitude). Raises InputError for a place where the system does not hold."""
        if self.plant_grid:
            x_m, y_m = self.plant_grid.to_main(x_m, y_m)
        return self.projection.to_degrees(x_m, y_m)

    def azimuth_at(self, x_m: float, y_m: float) -> float:
        """The true azimuth of the northward axis at a place, from -180° to 180°."""
        (lat, lon), (lat_ahead, lon_ahead) = self.to_degrees(x_m, y_m), self.to_degrees(x_m, y_m + 100)
        return float(pyproj.Geod(ellps="WGS84").inv(lon, lat, lon_ahead, lat_ahead)[0])
