"""The model space of a DXF drawing, by ezdxf. External references are never opened."""

import io
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import shapely
from ezdxf import path, recover, units
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader

from apps.common.errors import InputError
from apps.common.text import short_list
from apps.geodesy.features import FeatureFile, FeatureList, plain_label

BINARY_MARK = b"AutoCAD Binary DXF"
MOST_ENTITIES = 200_000
MOST_NESTING = 8
LABEL_REACH = 15  # drawing units: how far from a point its text may stand
_CURVES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "SPLINE", "ELLIPSE")
_STEPS_OF_A_CURVE = 16


def read_dxf(data: bytes, whole: bool = False) -> FeatureFile:
    """Coordinates are taken as metres, X east.

    A circle or a block marks a point, as surveyors draw one. With `whole`, they are drawn out as lines.
    """
    found = FeatureList()
    try:
        document = _document(data)
        _read_entities(_unpacked(document.modelspace(), 0) if whole else document.modelspace(), whole, found)
    except InputError:
        raise
    except Exception:  # on a damaged file ezdxf raises errors of many kinds besides its own
        raise InputError("файл DXF повреждён или записан не полностью: сохраните его заново") from None
    if document.units not in (0, units.M):
        # Survey drawings are in metres even where their template says millimetres, so it is only a note.
        found.notes.append(
            "В свойствах чертежа указаны не метры, но координаты взяты как метры: сверьте размеры."
        )
    return found.file("metres")


def _document(data: bytes) -> Drawing:
    if data.startswith(BINARY_MARK):
        return Drawing.load(binary_tags_loader(data))
    if not data.rstrip(b"\x1a\0 \r\n").endswith(b"EOF"):
        raise InputError("файл DXF записан не полностью: сохраните его заново")
    # With a space after it, ezdxf takes the name of a section for an unknown one and drops it silently.
    lines = [line.rstrip() for line in data.removeprefix(b"\xef\xbb\xbf").splitlines()]
    return recover.read(io.BytesIO(b"\n".join(lines)))[0]


def _unpacked(entities: Iterable[Any], depth: int) -> Iterator[Any]:
    if depth > MOST_NESTING:
        raise InputError("блоки чертежа вложены слишком глубоко: расчлените их")
    for entity in entities:
        yield entity
        if entity.dxftype() == "INSERT":
            yield from _unpacked(entity.virtual_entities(), depth + 1)


def _read_entities(entities: Iterable[Any], whole: bool, found: FeatureList) -> None:
    labels: list[tuple[tuple[float, float], str]] = []
    skipped: Counter[str] = Counter()
    for count, entity in enumerate(entities):
        if count > MOST_ENTITIES:
            raise InputError("в чертеже больше 200 000 объектов: оставьте в нём только нужные слои")
        kind, layer = entity.dxftype(), entity.dxf.get("layer", "")
        if kind in _CURVES or (whole and kind == "CIRCLE"):
            found.add("", layer, _vertices(entity), closed=bool(getattr(entity, "is_closed", False)))
        elif whole:
            continue
        elif kind == "POINT":
            found.add("", layer, [_flat(entity.dxf.location)])
        elif kind == "CIRCLE":
            found.add("", layer, [_flat(entity.ocs().to_wcs(entity.dxf.center))])
        elif kind == "INSERT":
            name = next((attribute.dxf.text for attribute in entity.attribs), "")
            found.add(name, layer, [_flat(entity.ocs().to_wcs(entity.dxf.insert))])
        elif kind in ("TEXT", "MTEXT"):
            labels.append((_flat(entity.dxf.insert), entity.plain_text()))
        else:
            skipped[kind] += 1
    _name_points(found, labels)
    if skipped:
        listed = short_list(f"{kind} ({count})" for kind, count in skipped.items())
        found.notes.append(f"Не прочитаны объекты чертежа: {listed}.")


def _vertices(entity: Any) -> Iterator[tuple[float, float]]:
    if entity.dxftype() == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline):
        return  # a mesh
    # A fixed number of steps, since a tolerance would cut a vast arc into countless pieces.
    for vertex in path.make_path(entity).flattening(math.inf, _STEPS_OF_A_CURVE):
        yield _flat(vertex)


def _flat(vertex: Any) -> tuple[float, float]:
    return round(vertex.x, 3), round(vertex.y, 3)


def _name_points(found: FeatureList, labels: list[tuple[tuple[float, float], str]]) -> None:
    """A point and a text that are each other's nearest belong together."""
    points = [feature for feature in found.features if feature.shape == "point" and not feature.name]
    if not (points and labels):
        return
    places = shapely.points([point.vertices[0] for point in points])
    texts = shapely.points([place for place, _ in labels])
    nearest_text, nearest_point = (
        shapely.STRtree(texts).nearest(places),
        shapely.STRtree(places).nearest(texts),
    )
    for index, (point, label) in enumerate(zip(points, nearest_text, strict=True)):
        place, text = labels[label]
        if nearest_point[label] == index and math.dist(place, point.vertices[0]) <= LABEL_REACH:
            point.name = plain_label(text)
