"""Tells a file of places by its content, and hands it to its reader."""

import re

from apps.common.errors import InputError
from apps.common.files import decode_text
from apps.documents.reading import Sheet, limits, read_pasted, read_sheets, text_of
from apps.geodesy.features import FeatureFile
from apps.geodesy.geojson import read_geojson
from apps.geodesy.kml import read_kml, unzipped_kml
from apps.geodesy.survey import read_survey, with_tabs

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DXF = re.compile(rb"\AAutoCAD Binary DXF|(?:\A|[\r\n\xbf]) *0[ \t]*[\r\n]+SECTION")


def read_places(data: bytes) -> FeatureFile:
    """KML, KMZ, GeoJSON, DXF, or a list of points in any table that we read."""
    limits.check_size(len(data))
    if found := read_drawing(data):
        return found
    if data.startswith((_ZIP, _OLD_OFFICE, b"%PDF", b"{\\rtf", b"\x89PNG", b"\xff\xd8", b"Rar!")):
        return _from_sheets(read_sheets(data, ""))
    text = decode_text(data)
    return _from_sheets(read_sheets(data, "")) if text.lstrip().startswith("<") else read_typed(text)


def read_typed(text: str) -> FeatureFile:
    return _from_sheets(read_pasted(with_tabs(text)))


def read_drawing(data: bytes, whole: bool = False) -> FeatureFile | None:
    """None for a file that is not KML, KMZ, GeoJSON or DXF. `whole` is that of `read_dxf`."""
    if data.startswith(_ZIP):
        kml = unzipped_kml(data)
        return None if kml is None else read_kml(kml)
    if _DXF.search(data[:4096]):
        from apps.geodesy.dxf import read_dxf  # ezdxf takes a third of a second to import

        return read_dxf(data, whole)
    if data.startswith(b"AC10"):
        raise InputError("это чертёж DWG: сохраните его как DXF")
    try:
        head = decode_text(data)[:4096].lstrip()
    except InputError:
        return None
    if head.startswith("<") and re.search(r"<(?:\w+:)?kml\b|<Placemark\b", head):
        return read_kml(data)
    return read_geojson(data) if re.match(r'\{\s*(?:"|$)', head) else None


def _from_sheets(sheets: list[Sheet]) -> FeatureFile:
    """A sheet with no coordinates is passed over, and said to be. A fault among coordinates is an error."""
    files, notes, refusals = [], [], []
    for sheet in sheets:
        if sheet.hidden:
            notes.append(f"Скрытый лист «{sheet.name}» не прочитан.")
            continue
        rows = [[text_of(cell) for cell in row] for row in sheet.filled()]
        try:
            file = read_survey(rows, sheet.place, sheet.caption)
        except InputError as error:
            if error.problems[0].place or "не найдены координаты" not in str(error):
                raise
            refusals.append(error)
            notes.append(f"На листе «{sheet.name}» координаты не найдены.")
            continue
        if sheet.hidden_rows:
            notes.append(f"Прочитаны и скрытые строки листа «{sheet.name}».")
        for feature in file.features if len(sheets) > 1 else ():
            feature.layer = feature.layer or sheet.name
        files.append(file)
    if not files:
        raise refusals[0] if refusals else InputError("в книге нет видимых листов")
    if len({(file.units, file.crs) for file in files}) > 1:
        raise InputError("на листах книги координаты даны по-разному: загрузите листы по одному")
    features = [feature for file in files for feature in file.features]
    notes += [note for file in files for note in file.notes]
    return files[0].model_copy(update={"features": features, "notes": list(dict.fromkeys(notes))})
