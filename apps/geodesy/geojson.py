"""GeoJSON: reading its features, and turning a collection's metres into degrees."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from apps.common.errors import InputError
from apps.common.files import parse_json
from apps.common.numbers import parse_number
from apps.geodesy.features import FeatureFile, FeatureList, look_like_degrees
from apps.geodesy.systems import CoordinateSystem

JsonPath = tuple[str | int, ...]

_COLLECTIONS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
# How many lists lie between a geometry's coordinates and a list of vertices.
_DEPTHS = {"LineString": 0, "MultiPoint": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}
_NAME_KEYS = ("number", "номер", "title", "name", "название", "наименование", "label", "description", "id")


class VertexList(NamedTuple):
    path: JsonPath
    kind: str  # the type of its geometry
    vertices: list[Any]
    properties: dict[str, Any]


def vertex_lists(node: Any, path: JsonPath = (), properties: Any = None) -> Iterator[VertexList]:
    """Every line, ring and group of points of a parsed document. Their numbers are not yet checked."""
    kind = node.get("type") if isinstance(node, dict) else None
    if not isinstance(kind, str) or len(path) > 40:
        raise InputError("это не GeoJSON: нужен объект с полем type", dotted(*path))
    about = properties if isinstance(properties, dict) else {}
    if kind == "Feature":
        if node.get("geometry") is not None:
            yield from vertex_lists(node["geometry"], (*path, "geometry"), node.get("properties"))
    elif key := _COLLECTIONS.get(kind):
        for index, child in enumerate(_listed(node.get(key), (*path, key))):
            yield from vertex_lists(child, (*path, key, index), about)
    elif kind == "Point":
        yield VertexList((*path, "coordinates"), kind, [node.get("coordinates")], about)
    elif kind in _DEPTHS:
        for place, vertices in _nested(node.get("coordinates"), (*path, "coordinates"), _DEPTHS[kind]):
            yield VertexList(place, kind, vertices, about)
    else:
        raise InputError(f"в GeoJSON нет типа «{kind[:40]}»", dotted(*path, "type"))


def dotted(*path: str | int) -> str:
    return ".".join(map(str, path))


def _nested(node: Any, path: JsonPath, depth: int) -> Iterator[tuple[JsonPath, list[Any]]]:
    children = [_listed(child, (*path, index)) for index, child in enumerate(_listed(node, path))]
    if depth == 0:
        yield path, children
    for index, child in enumerate(children if depth else ()):
        yield from _nested(child, (*path, index), depth - 1)


def _listed(node: Any, path: JsonPath) -> list[Any]:
    if not isinstance(node, list | tuple):
        raise InputError("нужен список", dotted(*path))
    return list(node)


def read_geojson(data: bytes) -> FeatureFile:
    """The standard has degrees, but a GIS also saves a projected layer this way, and so does our own map."""
    found, document = FeatureList(), parse_json(data)
    for path, kind, listed, properties in vertex_lists(document):
        about = {key.casefold(): str(value) for key, value in properties.items() if value not in (None, "")}
        name = next((about[key] for key in _NAME_KEYS if key in about), "")
        vertices = [_vertex(vertex, path) for vertex in listed]
        if kind.endswith("Polygon") and path[-1] != 0:
            found.note_hole(name)
            continue
        for part in [[vertex] for vertex in vertices] if kind == "MultiPoint" else [vertices]:
            found.add(name, about.get("layer", ""), part, closed=kind.endswith("Polygon"))
    everything = [vertex for feature in found.features for vertex in feature.vertices]
    code = _epsg_code(document)
    if everything and look_like_degrees(everything):
        if code not in ("", "4326", "4979"):
            raise InputError(f"градусы даны в EPSG:{code}: сохраните слой в WGS 84 (EPSG:4326)")
        return found.file("degrees")
    return found.file("metres", code and f"EPSG:{code}")


def _epsg_code(document: Any) -> str:
    """The older GeoJSON, which QGIS still writes, names its system in a member `crs`."""
    named = re.search(r"EPSG:+([0-9]{4,6})", str(document.get("crs")))
    return named[1] if named else ""


def _vertex(vertex: list[Any] | None, path: JsonPath) -> tuple[float, float]:
    if isinstance(vertex, list) and len(vertex) >= 2:
        with suppress(ValueError):
            east, north = (parse_number(n) if isinstance(n, str) else n for n in vertex[:2])
            if type(east) in (int, float) and type(north) in (int, float):
                return east, north
    raise InputError("у вершины должно быть два числа", dotted(*path))


def in_degrees(features: list[dict[str, Any]], system: CoordinateSystem) -> dict[str, Any]:
    """The collection of RFC 7946, longitude first and to a centimetre, of features in a site's metres."""

    def turned(coordinates: Any) -> list[Any]:
        if not coordinates or isinstance(coordinates[0], list | tuple):
            return [turned(part) for part in coordinates]
        latitude, longitude = system.to_degrees(*coordinates)
        return [round(longitude, 7), round(latitude, 7)]

    converted = []
    for feature in features:
        geometry = feature["geometry"] | {"coordinates": turned(feature["geometry"]["coordinates"])}
        converted.append(feature | {"geometry": geometry})
    return {"type": "FeatureCollection", "features": converted}
