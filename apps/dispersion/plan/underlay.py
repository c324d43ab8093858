"""What may lie under the plan: a scanned general plan, or lines from GeoJSON."""

import base64
import io
import re
from typing import Self

import shapely
from PIL import Image
from pydantic import Field, ValidationError, field_validator, model_validator
from shapely.affinity import rotate
from shapely.geometry.base import BaseGeometry

from apps.common.errors import InputError
from apps.common.files import parse_json
from apps.common.validation import Record, cause_of, validate
from apps.dispersion.plan.scans import LONGEST_SIDE as LONGEST_SIDE
from apps.dispersion.plan.scans import MOST_PIXELS as MOST_PIXELS
from apps.dispersion.plan.scans import read_scan as read_scan
from apps.dispersion.scenario import Coordinate
from apps.geodesy.features import MOST_VERTICES as MOST_VERTICES
from apps.geodesy.features import look_like_degrees
from apps.geodesy.geojson import dotted, vertex_lists

Place = tuple[str | int, ...]
_IMAGE = re.compile(r"data:image/(?:png|jpeg);base64,[A-Za-z0-9+/]+={0,2}")


def as_jpeg(image: Image.Image, quality: int = 80) -> bytes:
    saved = io.BytesIO()
    image.save(saved, "JPEG", quality=quality)
    return saved.getvalue()


class RasterUnderlay(Record):
    """An image, and the world coordinates of its edges before it is turned about its centre."""

    data_uri: str
    x_min_m: Coordinate
    y_min_m: Coordinate
    x_max_m: Coordinate
    y_max_m: Coordinate
    opacity: float = Field(default=0.55, gt=0, le=1)
    turn_deg: float = 0  # anticlockwise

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

    @classmethod
    def from_image(cls, data: bytes, x_min_m: float, y_min_m: float, x_max_m: float, y_max_m: float) -> Self:
        edges = {"x_min_m": x_min_m, "y_min_m": y_min_m, "x_max_m": x_max_m, "y_max_m": y_max_m}
        uri = "data:image/jpeg;base64," + base64.b64encode(as_jpeg(read_scan(data))).decode()
        return validate(cls, {"data_uri": uri} | edges)

    def extent(self) -> BaseGeometry:
        return rotate(shapely.box(self.x_min_m, self.y_min_m, self.x_max_m, self.y_max_m), self.turn_deg)


class LineUnderlay(Record):
    lines: list[list[tuple[Coordinate, Coordinate]]]

    @classmethod
    def from_file(cls, data: bytes) -> Self:
        """A GeoJSON file, however it was saved."""
        return cls.from_geojson(parse_json(data))

    @classmethod
    def from_geojson(cls, document: object) -> Self:
        """The lines and polygon outlines of parsed GeoJSON, whose coordinates are the site's metres."""
        lines, vertices = [], 0
        for place, kind, line, _ in vertex_lists(document):
            if kind.endswith("Point"):
                continue
            vertices += len(line)
            if vertices > MOST_VERTICES:
                raise InputError("в GeoJSON больше 200 000 вершин: упростите чертёж")
            try:
                lines += cls(lines=[[vertex[:2] for vertex in line]]).lines
            except ValidationError as error:
                fault = error.errors()[0]
                raise InputError(cause_of(fault), dotted(*place, *fault["loc"][2:])) from None
        underlay = cls(lines=[line for line in lines if len(line) > 1])
        if not underlay.lines:
            raise InputError("в GeoJSON нет ни линий, ни многоугольников")
        if look_like_degrees(vertex for line in underlay.lines for vertex in line):
            raise InputError("координаты похожи на градусы, а нужны метры в системе координат площадки")
        return underlay

    def extent(self) -> BaseGeometry:
        return shapely.envelope(
            shapely.GeometryCollection([shapely.multipoints(line) for line in self.lines if line])
        )
