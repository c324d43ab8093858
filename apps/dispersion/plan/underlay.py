"""What may lie under the plan: a scanned general plan, or lines from GeoJSON."""

import re
from collections.abc import Iterator
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from apps.common.errors import InputError
from apps.common.validation import Record, validate
from apps.dispersion.study.territory import Coordinate

MOST_VERTICES = 200_000
_IMAGE = re.compile(r"data:image/(?:png|jpeg);base64,[A-Za-z0-9+/]+={0,2}")
_DEPTHS = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}


class RasterUnderlay(Record):
    """An image with north at its top, and the world coordinates of its edges."""

    data_uri: str
    x_min_m: Coordinate
    y_min_m: Coordinate
    x_max_m: Coordinate
    y_max_m: Coordinate
    opacity: float = Field(default=0.55, gt=0, le=1)

    @field_validator("data_uri")
    @classmethod
    def _is_an_image(cls, value: str) -> str:
        if not _IMAGE.fullmatch(value):
            raise ValueError("подложка должна быть изображением PNG или JPEG")
        return value

    @model_validator(mode="after")
    def _has_size(self) -> Self:
        if self.x_max_m <= self.x_min_m or self.y_max_m <= self.y_min_m:
            raise ValueError("правый верхний угол подложки должен лежать правее и выше левого нижнего")
        return self


class LineUnderlay(Record):
    lines: list[list[tuple[Coordinate, Coordinate]]]

    @classmethod
    def from_geojson(cls, document: object) -> "LineUnderlay":
        """The lines and polygon outlines of parsed GeoJSON, whose coordinates are the site's metres."""
        try:
            lines = [[vertex[:2] for vertex in line] for line in _lines(document) if len(line) > 1]
        except (KeyError, TypeError, RecursionError):
            raise InputError("это не GeoJSON: нужны объекты с полями type и coordinates") from None
        if not lines:
            raise InputError("в GeoJSON нет ни линий, ни многоугольников")
        if sum(map(len, lines)) > MOST_VERTICES:
            raise InputError(f"в GeoJSON больше {MOST_VERTICES} вершин: упростите чертёж")
        underlay = validate(cls, {"lines": lines})
        xs, ys = zip(*(vertex for line in underlay.lines for vertex in line), strict=True)
        if max(map(abs, xs + ys)) <= 180 and max(max(xs) - min(xs), max(ys) - min(ys)) < 1:
            raise InputError("координаты похожи на градусы, а нужны метры в системе координат площадки")
        return underlay


def _lines(node: Any) -> Iterator[Any]:
    if node is None:  # a feature may have no geometry
        return
    kind = node["type"]
    if kind == "Feature":
        yield from _lines(node["geometry"])
    elif kind in ("FeatureCollection", "GeometryCollection"):
        for child in node["features" if kind == "FeatureCollection" else "geometries"]:
            yield from _lines(child)
    elif kind in _DEPTHS:
        lines = [node["coordinates"]]
        for _ in range(_DEPTHS[kind]):
            lines = [inner for outer in lines for inner in outer]
        yield from lines
