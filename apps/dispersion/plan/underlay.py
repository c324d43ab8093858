"""What may lie under the plan: a scanned general plan, or lines from GeoJSON."""

import base64
import io
import re
from collections.abc import Iterator
from typing import Any, Self

import shapely
from PIL import Image, ImageFile, ImageOps
from pydantic import Field, ValidationError, field_validator, model_validator
from shapely.affinity import rotate
from shapely.geometry.base import BaseGeometry

from apps.common.errors import InputError
from apps.common.files import parse_json
from apps.common.validation import Record, cause_of, validate
from apps.dispersion.scenario import Coordinate

Place = tuple[str | int, ...]

MOST_VERTICES = 200_000
MOST_PIXELS = 80_000_000
LONGEST_SIDE = 3000  # pixels: 300 dpi across a landscape figure
_COLLECTIONS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
_IMAGE = re.compile(r"data:image/(?:png|jpeg);base64,[A-Za-z0-9+/]+={0,2}")
_DEPTHS = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}


def read_scan(data: bytes, longest_side: int = LONGEST_SIDE) -> Image.Image:
    """A scan as the browser and the PDF show alike: upright, on white, of a bounded size."""
    # Importing WeasyPrint makes Pillow pad a cut file silently, for the whole process.
    lenient, ImageFile.LOAD_TRUNCATED_IMAGES = ImageFile.LOAD_TRUNCATED_IMAGES, False
    try:
        with Image.open(io.BytesIO(data), formats=["PNG", "JPEG", "TIFF", "BMP"]) as scan:
            if scan.width * scan.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            upright = ImageOps.exif_transpose(scan)
            if upright.mode.startswith("I;16"):  # a plain conversion would clip it to white
                upright = upright.point(lambda value: value / 257)
            image = upright.convert("RGBA")
    except Image.DecompressionBombError:
        raise InputError("в изображении больше 80 млн точек: уменьшите разрешение") from None
    except (OSError, ValueError, SyntaxError):
        raise InputError("изображение не читается: нужен целый файл PNG, JPEG, TIFF или BMP") from None
    finally:
        ImageFile.LOAD_TRUNCATED_IMAGES = lenient
    image.thumbnail((longest_side, longest_side))
    paper = Image.new("RGB", image.size, "white")
    paper.paste(image, mask=image)
    return paper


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
        for place, line in _lines(document, ()):
            vertices += len(line)
            if vertices > MOST_VERTICES:
                raise InputError("в GeoJSON больше 200 000 вершин: упростите чертёж")
            try:
                lines += cls(lines=[[vertex[:2] for vertex in line]]).lines
            except ValidationError as error:
                fault = error.errors()[0]
                raise InputError(cause_of(fault), _dotted(*place, *fault["loc"][2:])) from None
        underlay = cls(lines=[line for line in lines if len(line) > 1])
        if not underlay.lines:
            raise InputError("в GeoJSON нет ни линий, ни многоугольников")
        west, south, east, north = bounds = underlay.extent().bounds
        if max(map(abs, bounds)) <= 180 and max(east - west, north - south) < 10:
            raise InputError("координаты похожи на градусы, а нужны метры в системе координат площадки")
        return underlay

    def extent(self) -> BaseGeometry:
        return shapely.envelope(
            shapely.GeometryCollection([shapely.multipoints(line) for line in self.lines if line])
        )


def _lines(node: Any, place: Place) -> Iterator[tuple[Place, list[Any]]]:
    kind = node.get("type") if isinstance(node, dict) else None
    if not isinstance(kind, str) or len(place) > 40:
        raise InputError("это не GeoJSON: нужен объект с полем type", _dotted(*place))
    if kind == "Feature":
        if node.get("geometry") is not None:
            yield from _lines(node["geometry"], (*place, "geometry"))
    elif key := _COLLECTIONS.get(kind):
        for index, child in enumerate(_listed(node.get(key), (*place, key))):
            yield from _lines(child, (*place, key, index))
    elif kind in _DEPTHS:
        yield from _nested(node.get("coordinates"), (*place, "coordinates"), _DEPTHS[kind])
    elif kind not in ("Point", "MultiPoint"):
        raise InputError(f"в GeoJSON нет типа «{kind[:40]}»", _dotted(*place, "type"))


def _nested(node: Any, place: Place, depth: int) -> Iterator[tuple[Place, list[Any]]]:
    children = [_listed(child, (*place, index)) for index, child in enumerate(_listed(node, place))]
    if depth == 0:
        yield place, children
    for index, child in enumerate(children if depth else ()):
        yield from _nested(child, (*place, index), depth - 1)


def _listed(node: Any, place: Place) -> list[Any]:
    if not isinstance(node, list | tuple):
        raise InputError("нужен список", _dotted(*place))
    return list(node)


def _dotted(*place: str | int) -> str:
    return ".".join(map(str, place))
