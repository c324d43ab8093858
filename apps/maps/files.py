"""Tells an underlay's file by its content, and makes of it what is stored."""

import hashlib
import json
from typing import Literal, NamedTuple

from apps.common.errors import InputError
from apps.common.files import decode_text
from apps.dispersion.plan.scans import IMAGE_MARKS as IMAGE_MARKS
from apps.dispersion.plan.scans import open_scan, orientation_of, read_scan
from apps.dispersion.plan.underlay import LineUnderlay, as_jpeg
from apps.documents.scans import pdf_images

MOST_BYTES = 50 * 2**20
LONGEST_SIDE = 6000  # pixels: 180 dpi across an A1 sheet
CONTENT_TYPES = {"png": "image/png", "jpg": "image/jpeg", "geojson": "application/geo+json"}


class Content(NamedTuple):
    kind: Literal["scan", "drawing"]
    extension: str
    data: bytes
    bounds: tuple[float, ...]  # of a scan in pixels, of a drawing in metres: least x, y, greatest x, y

    @property
    def name(self) -> str:
        return f"underlays/{hashlib.sha256(self.data).hexdigest()}.{self.extension}"


def read_underlay(data: bytes) -> Content:
    """Reading what it returned changes nothing, so a scan loses no quality on its way through archives."""
    if len(data) > MOST_BYTES:
        raise InputError(f"файл больше {MOST_BYTES // 2**20} МБ")
    if data.startswith(IMAGE_MARKS):
        return _scan(data)
    if data.startswith(b"%PDF"):
        sheet = next(pdf_images(data, LONGEST_SIDE), None)
        if sheet is None:
            raise InputError("в файле PDF нет страниц")
        return Content("scan", "jpg", as_jpeg(sheet, 85), (0, 0, *sheet.size))
    if not _is_json(data):
        raise InputError("нужно изображение PNG, JPEG, TIFF, BMP, PDF или чертёж DXF, KML, GeoJSON")
    drawing = LineUnderlay.from_file(data)
    plain = json.dumps({"type": "MultiLineString", "coordinates": drawing.lines}, separators=(",", ":"))
    return Content("drawing", "geojson", plain.encode(), drawing.extent().bounds)


def _is_json(data: bytes) -> bool:
    try:
        return decode_text(data).lstrip()[:1] in ("{", "[", "")
    except InputError:
        return False


def _scan(data: bytes) -> Content:
    image = read_scan(data, LONGEST_SIDE)
    bounds = (0, 0, *image.size)
    with open_scan(data) as given:
        extension = {"PNG": "png", "JPEG": "jpg"}.get(given.format or "")
        is_plain = given.size == image.size and given.mode in ("1", "L", "P", "RGB")
        # The orientation is asked last, since to tell it Pillow unpacks a whole PNG.
        if extension and is_plain and orientation_of(given) == 1:
            return Content("scan", extension, data, bounds)
    return Content("scan", "jpg", as_jpeg(image, 85), bounds)
