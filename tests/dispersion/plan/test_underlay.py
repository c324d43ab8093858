import base64
import io
import json

import pytest
from PIL import Image

from apps.common.errors import InputError
from apps.dispersion.plan import LineUnderlay, RasterUnderlay

RING = [[0, 0], [100, 0], [100, 50], [0, 0]]


def feature(kind, coordinates):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": {"name": "Цех"}, "geometry": geometry}


def saved(image, kind, **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def shown(data):
    uri = RasterUnderlay.from_image(data, 0, 0, 100, 100).data_uri
    return Image.open(io.BytesIO(base64.b64decode(uri.split(",")[1])))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_geojson_gives_lines_and_outlines_however_it_was_saved(encoding):
    features = [
        feature("LineString", [[1, 2, 99], ["3,5", 4, 99]]),
        feature("MultiPolygon", [[RING]]),
        feature("Point", [5, 5]),
        {"type": "Feature", "geometry": None},
    ]
    text = json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False)
    assert LineUnderlay.from_file(text.encode(encoding)).lines == [[(1, 2), (3.5, 4)], list(map(tuple, RING))]


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ([1, 2], "это не GeoJSON"),
        (feature("Point", [1, 2]), "нет ни линий"),
        (feature("LineString", [[55.1, 51.7], [57.2, 52.9]]), "похожи на градусы"),
        (feature("Polygon", RING), r"geometry\.coordinates\.0\.0: нужен список"),
        (feature("LineString", [[0, 0], [500, "юг"]]), r"geometry\.coordinates\.1\.1: "),
        (feature("LineString", [[0, 0], [500]]), r"geometry\.coordinates\.1"),
        (feature("CircularString", RING), "нет типа «CircularString»"),
    ],
)
def test_bad_geojson_is_refused_with_its_place(document, message):
    with pytest.raises(InputError, match=message):
        LineUnderlay.from_geojson(document)


def test_a_scan_is_turned_upright_laid_on_white_and_bounded():
    exif = Image.Exif()
    exif[0x0112] = 6
    assert shown(saved(Image.new("RGB", (40, 20)), "JPEG", exif=exif)).size == (20, 40)
    assert shown(saved(Image.new("RGBA", (8, 8)), "PNG")).getpixel((4, 4)) == (255, 255, 255)
    assert shown(saved(Image.new("I;16", (8, 8), 257 * 128), "TIFF")).getpixel((4, 4)) == (128, 128, 128)
    assert shown(saved(Image.new("1", (6000, 100)), "TIFF")).size == (3000, 50)


@pytest.mark.parametrize("data", [b"", b"%PDF-1.7", saved(Image.effect_noise((64, 64), 50), "PNG")[:300]])
def test_a_file_that_is_no_whole_image_is_refused(data, monkeypatch):
    monkeypatch.setattr("PIL.ImageFile.LOAD_TRUNCATED_IMAGES", True)  # as WeasyPrint leaves it
    with pytest.raises(InputError, match="изображение не читается"):
        RasterUnderlay.from_image(data, 0, 0, 100, 100)
