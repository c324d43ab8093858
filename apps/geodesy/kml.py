"""KML and KMZ, as Google Earth, SAS.Планета and GPS programs save them. Links in them are never followed."""

import io
import re
import zipfile
import zlib
from typing import Any
from xml.etree.ElementTree import Element, ParseError, SubElement, tostring

from defusedxml import DefusedXmlException, ElementTree

from apps.common.errors import InputError
from apps.common.files import decode_text
from apps.geodesy.features import FeatureFile, FeatureList

MOST_UNPACKED_BYTES = 30 * 2**20
MOST_NESTING = 40
# Opacity, blue, green and red, by the `kind` of a written feature.
_COLOURS = {"boundary": "ff000000", "sanitary": "ffb0309a", "housing": "ff00a5ff", "recreation": "ff40a040"}
_ISOLINE, _OVER_LIMIT = "ffd07020", "ff2020d0"


def unzipped_kml(data: bytes) -> bytes | None:
    """The main document of a KMZ, or None if the archive holds no KML."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = [part for part in archive.infolist() if part.filename.lower().endswith(".kml")]
            if not parts:
                return None
            part = next((part for part in parts if part.filename.lower() == "doc.kml"), parts[0])
            is_usual = part.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if part.file_size > MOST_UNPACKED_BYTES or not is_usual:
                raise InputError("файл KMZ слишком велик или необычно сжат: сохраните нужные метки как KML")
            with archive.open(part) as stream:
                return stream.read(MOST_UNPACKED_BYTES)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        raise InputError("архив повреждён или записан не полностью: сохраните файл заново") from None


def read_kml(data: bytes) -> FeatureFile:
    try:
        root = ElementTree.fromstring(decode_text(data).strip().rstrip("\x1a"), forbid_dtd=True)
    except ParseError as error:
        raise InputError(
            "файл KML повреждён или записан не полностью", f"строка {error.position[0]}"
        ) from None
    except DefusedXmlException:
        raise InputError("XML с объявлением DOCTYPE не принимается") from None
    found = FeatureList()
    _read_folder(root, "", found, 0)
    return found.file("degrees")


def _read_folder(folder: Element, layer: str, found: FeatureList, depth: int) -> None:
    if depth > MOST_NESTING:
        raise InputError("слишком глубокая вложенность папок KML")
    for child in folder:
        kind, name = child.tag.rpartition("}")[2], child.findtext("{*}name", "")
        if kind in ("Document", "Folder"):
            _read_folder(child, name if kind == "Folder" else layer, found, depth + 1)
        elif kind == "Placemark":
            _read_placemark(child, name, layer, found)
        elif kind in ("NetworkLink", "GroundOverlay"):
            found.notes.append("Ссылки на другие файлы и наложенные изображения не читаются.")


def _read_placemark(placemark: Element, name: str, layer: str, found: FeatureList) -> None:
    holes = set(placemark.iterfind(".//{*}innerBoundaryIs/{*}LinearRing"))
    for element in placemark.iter():
        kind = element.tag.rpartition("}")[2]
        if element in holes:
            found.note_hole(name)
        elif kind in ("Point", "LineString", "LinearRing"):
            text = re.sub(r"\s*,\s*", ",", " ".join(element.findtext("{*}coordinates", "").split()))
            vertices = (_vertex(word.split(","), name) for word in text.split())
            found.add(name, layer, vertices, closed=kind == "LinearRing")
        elif kind == "Track":
            fixes = element.iterfind("{*}coord")
            found.add(name, layer, (_vertex((fix.text or "").split(), name) for fix in fixes))


def _vertex(parts: list[str], name: str) -> tuple[float, float]:
    try:
        longitude, latitude = map(float, parts[:2])
        if len(parts) <= 3 and abs(longitude) <= 180 and abs(latitude) <= 90:
            return longitude, latitude
    except ValueError:
        pass
    cause = f"«{','.join(parts)[:60]}» — не долгота и широта с десятичной точкой"
    raise InputError(cause, f"метка «{name[:60]}»")


def write_kml(title: str, collection: dict[str, Any]) -> bytes:
    """From GeoJSON in degrees. A feature's `title` names its placemark and its `layer` names the folder."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    _text(document, "name", title)
    folders: dict[str, Element] = {}
    for feature in collection["features"]:
        about = feature["properties"]
        if about["layer"] not in folders:
            folders[about["layer"]] = SubElement(document, "Folder")
            _text(folders[about["layer"]], "name", about["layer"])
        placemark = SubElement(folders[about["layer"]], "Placemark")
        _text(placemark, "name", about["title"])
        _write_style(SubElement(placemark, "Style"), about)
        extended = SubElement(placemark, "ExtendedData")
        for key, value in about.items():
            if key not in ("layer", "title"):
                _text(SubElement(extended, "Data", name=key), "value", str(value))
        _write_geometry(placemark, feature["geometry"]["type"], feature["geometry"]["coordinates"])
    data: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return data


def _write_style(style: Element, about: dict[str, Any]) -> None:
    line = SubElement(style, "LineStyle")
    _text(line, "color", _OVER_LIMIT if about.get("share", 0) >= 1 else _COLOURS.get(about["kind"], _ISOLINE))
    _text(line, "width", "2")
    _text(SubElement(style, "PolyStyle"), "fill", "0")


def _write_geometry(parent: Element, kind: str, coordinates: Any) -> None:
    if kind == "MultiLineString":
        several = SubElement(parent, "MultiGeometry")
        for line in coordinates:
            _write_geometry(several, "LineString", line)
        return
    element = SubElement(parent, kind)
    if kind == "Point":
        coordinates = [coordinates]
    else:
        _text(element, "tessellate", "1")  # the line follows the ground
    if kind == "Polygon":
        element, coordinates = (
            SubElement(SubElement(element, "outerBoundaryIs"), "LinearRing"),
            coordinates[0],
        )
    _text(element, "coordinates", " ".join(f"{longitude},{latitude}" for longitude, latitude in coordinates))


def _text(parent: Element, tag: str, text: str) -> None:
    # XML cannot hold control characters, and a user's name might.
    SubElement(parent, tag).text = "".join(sign if sign.isprintable() else " " for sign in text)
