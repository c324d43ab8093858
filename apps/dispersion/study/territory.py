"""Where the air is normed, and how strictly. X is east and Y north, in metres."""

import math
from typing import Literal

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, field_validator
from shapely.geometry.base import BaseGeometry

from apps.common.validation import Record
from apps.dispersion.scenario import Coordinate

ZoneKind = Literal["boundary", "sanitary", "housing", "recreation"]
PointKind = Literal["boundary", "sanitary", "housing", "recreation", "other"]
# "beyond" is open land past the sanitary zone, or past the boundary that stands in for it.
PlaceKind = Literal["boundary", "sanitary", "beyond", "housing", "recreation", "other"]

ZONE_KINDS: tuple[ZoneKind, ...] = ("boundary", "sanitary", "housing", "recreation")
ZONE_LABELS = {
    "boundary": "Граница площадки",
    "sanitary": "Санитарно-защитная зона",
    "housing": "Жилая зона",
    "recreation": "Зона отдыха",
}
PLACE_LABELS = {
    "boundary": "на границе площадки",
    "sanitary": "на границе СЗЗ",
    "beyond": "на прилегающей территории",
    "housing": "в жилой зоне",
    "recreation": "в зоне отдыха",
    "other": "в точке пользователя",
}
RECREATION_SHARE = 0.8
ON_OUTLINE_M = 0.02  # so that a point of an outline, rounded to centimetres, is still on it


class Zone(Record):
    kind: ZoneKind
    name: str = ""
    points: list[tuple[Coordinate, Coordinate]] = Field(min_length=3, max_length=5000)

    @field_validator("points")
    @classmethod
    def _is_a_polygon(cls, points: list[tuple[float, float]]) -> list[tuple[float, float]]:
        if shapely.MultiPoint(points).convex_hull.area < 1:
            raise ValueError("вершины контура лежат на одной прямой или совпадают")
        if not shapely.Polygon(points).is_valid:
            raise ValueError("контур пересекает сам себя: проверьте порядок вершин")
        return points

    @property
    def polygon(self) -> shapely.Polygon:
        return shapely.polygons(np.array(self.points, float))


class ControlPoint(Record):
    name: str = ""
    x_m: Coordinate
    y_m: Coordinate
    kind: PointKind = "other"


class Receptor(Record):
    """A point at which the air is computed."""

    name: str = ""
    x_m: float
    y_m: float
    kind: PlaceKind
    origin: Literal["user", "outline", "maximum"]
    allowed_share: float | None  # None where the point only informs


class Territory(Record):
    zones: list[Zone] = Field(default=[], max_length=500)
    points: list[ControlPoint] = Field(default=[], max_length=2000)

    def shape(self, *kinds: ZoneKind) -> BaseGeometry:
        """The union of the zones of these kinds; empty when there are none."""
        return shapely.union_all([zone.polygon for zone in self.zones if zone.kind in kinds])

    def has(self, kind: ZoneKind) -> bool:
        return any(zone.kind == kind for zone in self.zones)

    def area(self) -> "NormedArea":
        """Build it once where `allowed_share` is asked many times."""
        return NormedArea(self)

    def allowed_share(self, xy: ArrayLike) -> NDArray[np.float64]:
        """The share of the limit allowed at each (x, y); inf where the air is not normed."""
        return self.area().allowed_share(xy)

    def receptors(self, per_outline: int = 8, least_spacing_m: float = 50) -> list[Receptor]:
        """The user's points, then evenly spaced points along every outline, clockwise from its north."""
        area = self.area()
        found = [
            Receptor(**point.model_dump(), origin="user", allowed_share=self._allowed_at(point, area))
            for point in self.points
        ]
        for kind in ZONE_KINDS:
            for ring in rings(self.shape(kind)):
                most = per_outline if kind in ("boundary", "sanitary") else per_outline // 2
                count = max(min(most, math.ceil(ring.length / least_spacing_m)), 1)
                xy = _spaced(ring, count).round(2)
                for (x, y), share in zip(xy.tolist(), area.allowed_share(xy).tolist(), strict=True):
                    found.append(
                        Receptor(
                            name=self.name_at(kind, x, y),
                            x_m=x,
                            y_m=y,
                            kind=kind,
                            origin="outline",
                            allowed_share=share if math.isfinite(share) else None,
                        )
                    )
        return found

    def name_at(self, kind: str, x: float, y: float) -> str:
        """The name of the nearest zone of a kind."""
        zones = [zone for zone in self.zones if zone.kind == kind]
        if len(zones) < 2:
            return zones[0].name if zones else ""
        return min(zones, key=lambda zone: zone.polygon.distance(shapely.Point(x, y))).name

    def _allowed_at(self, point: ControlPoint, area: "NormedArea") -> float | None:
        has_sanitary = self.has("sanitary") or any(other.kind == "sanitary" for other in self.points)
        if point.kind == "other" or (point.kind == "boundary" and has_sanitary):
            return None
        own = RECREATION_SHARE if point.kind == "recreation" else 1.0
        return min(own, float(area.allowed_share([(point.x_m, point.y_m)])[0]))


class NormedArea:
    """The zones of a territory, prepared for many point tests."""

    def __init__(self, territory: Territory) -> None:
        # The plant's own land is never normed, even where the sanitary zone was drawn short of it.
        self.fence = territory.shape("sanitary", "boundary")
        self.fence_kind: ZoneKind = "sanitary" if territory.has("sanitary") else "boundary"
        self.housing = territory.shape("housing")
        self.recreation = territory.shape("recreation")
        self._within_fence = self.fence.buffer(-ON_OUTLINE_M)
        self._housing = self.housing.buffer(ON_OUTLINE_M)
        self._recreation = self.recreation.buffer(ON_OUTLINE_M)
        shapely.prepare([self._within_fence, self._housing, self._recreation])

    def allowed_share(self, xy: ArrayLike) -> NDArray[np.float64]:
        x, y = np.asarray(xy, dtype=float).reshape(-1, 2).T
        share = np.full(len(x), np.inf)
        if not self.fence.is_empty:
            share[~shapely.contains_xy(self._within_fence, x, y)] = 1.0
        share[shapely.intersects_xy(self._housing, x, y)] = 1.0
        share[shapely.intersects_xy(self._recreation, x, y)] = RECREATION_SHARE
        return share


def rings(shape: BaseGeometry) -> list[shapely.LinearRing]:
    """Every outline of a union of polygons, holes included."""
    return list(shapely.get_rings(shapely.get_parts(shape)))


def _spaced(ring: shapely.LinearRing, count: int) -> NDArray[np.float64]:
    clockwise = ring.reverse() if ring.is_ccw else ring
    west, _, east, north = ring.bounds
    start = clockwise.project(shapely.Point((west + east) / 2, north))
    along = (start + np.arange(count) * ring.length / count) % ring.length
    return shapely.get_coordinates(shapely.line_interpolate_point(clockwise, along))
