"""Places from a file, the sanitary zone, world files and the downloads in degrees, through the pages."""

import io
import json
import math

import pytest
import shapely
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image, ImageDraw
from pytest import approx

from apps.accounts import writes
from apps.common.errors import InputError
from apps.dispersion.plan import scans
from apps.inventory.models import Zone
from apps.maps.files import read_underlay
from apps.maps.services import bytes_of
from config.tiles import tile_server
from tests.geodesy import oracle
from tests.geodesy.samples import FENCE, GPS_TABLE, KML, STACK, dxf
from tests.maps.sites import FRAME, scan

SQUARE = [[0, 0], [200, 0], [200, 100], [0, 100]]


@pytest.fixture
def post(site, ecologist, client_of):
    client = client_of(ecologist)

    def send(route, **fields):
        files = {
            key: SimpleUploadedFile(key, data) for key, data in fields.items() if isinstance(data, bytes)
        }
        return client.post(reverse(route, args=[site.pk]), fields | files)

    return send


@pytest.fixture
def surveyed(site, ecologist):
    site.crs, site.x_axis = "МСК-56/2", "north"
    return writes.save(ecologist, site)


def confirm(post, preview, **changes):
    """Sends the preview back as the browser would."""
    form = preview.context["form"]
    fields = {field.name: field.value() or "" for field in form}
    return post("site-map-bring", **fields | {name.replace("_", "-"): new for name, new in changes.items()})


def test_nothing_is_saved_until_every_feature_is_answered_and_then_all_is(site, source, post):
    preview = post("site-map-bring", file=dxf())
    assert not site.zones.exists()
    assert "выберите, что это" in confirm(post, preview).text.lower()
    taken = confirm(post, preview, role_2="source", number_2="1")
    assert "Источник 0001 Труба уже есть" in taken.text
    assert (site.zones.count(), site.sources.count()) == (0, 1)

    done = confirm(post, preview, role_2="source", number_2="6001").json()["done"]
    assert done == "Добавлено контуров: 1; добавлено источников: 2."
    assert list(site.zones.values_list("kind", "points")) == [("boundary", SQUARE)]
    places = site.sources.values_list("number", "x_m", "y_m", "x2_m", "y2_m")
    assert list(places)[1:] == [("0007", 50, 40, None, None), ("6001", 10, 10, 90, 10)]

    confirm(post, preview, role_1="skip", role_2="skip")
    assert site.zones.count() == 1


def test_an_outline_becomes_an_area_source_along_its_long_axis(site, post):
    preview = post("site-map-bring", text="0;0\n200;0\n200;100\n0;100", joined="on")
    confirm(post, preview, role_0="source", number_0="6001")
    area = site.sources.get()
    assert ({(area.x_m, area.y_m), (area.x2_m, area.y2_m)}, area.width_m) == ({(0, 50), (200, 50)}, 100)


def test_a_row_counter_never_moves_a_source_by_itself_and_a_far_file_is_warned_of(site, source, post):
    preview = post("site-map-bring", text="№;X;Y\n1;430000;2300000")
    assert "не перепутаны ли X и Y" in preview.text
    assert "Ничего не сохранено" in confirm(post, preview).text
    source.refresh_from_db()
    assert source.x_m == 0


def test_a_broken_preview_and_a_missing_layer_are_refused(post):
    assert post("site-map-bring", features="{}").status_code == 400
    assert "«Забор» (1)" in post("site-map-bring", file=dxf(), layers="Ограда").text


def test_the_zone_is_drawn_by_rhumb_and_replaces_the_former_one(site, ecologist, post):
    assert "Сначала обведите" in post("site-map-sanitary", distance_m=300).text
    writes.save(ecologist, Zone(site=site, kind="boundary", points=SQUARE))
    assert "все восемь румбов" in post("site-map-sanitary", north=300).text
    for _ in range(2):
        post("site-map-sanitary", distance_m=300)
    assert site.zones.get(kind="sanitary").name == "СЗЗ 300 м"
    post("site-map-sanitary", distance_m=300, north=700, replace="on")
    zone = site.zones.get(kind="sanitary")
    assert zone.name == "СЗЗ 300–700 м"
    assert shapely.Polygon(zone.points).bounds[1::2] == approx((-300, 800), abs=0.5)


def test_places_go_out_in_degrees_as_they_came_in(surveyed, post, ecologist, client_of):
    confirm(post, post("site-map-bring", file=KML))
    confirm(post, post("site-map-bring", text=GPS_TABLE))
    client = client_of(ecologist)
    zone, stack, _ = client.get(reverse("site-map-degrees", args=[surveyed.pk])).json()["features"]
    assert stack["geometry"]["coordinates"] == approx(STACK[::-1], abs=1e-6)
    assert zone["geometry"]["coordinates"][0][:4] == [approx(corner[::-1], abs=1e-6) for corner in FENCE]

    again = post("site-map-bring", file=client.get(reverse("site-map-kml", args=[surveyed.pk])).content)
    assert [row["role"].value() for row in again.context["form"].rows()][:2] == ["zone-boundary", "move"]
    assert "в 0 м от нынешнего места источника 0001" in again.text


def test_a_site_with_no_system_is_told_so_and_gets_no_tiles(site, ecologist, client_of, settings):
    settings.TILE_URL, settings.TILE_ORIGIN = "https://tiles.example/{z}/{x}/{y}.png", "https://tiles.example"
    client = client_of(ecologist)
    page = client.get(reverse("site-map-kml", args=[site.pk]), follow=True)
    assert "не привязан к местности" in page.text
    assert "tiles.example" not in page["Content-Security-Policy"]
    assert client.get(reverse("site-map-drawing", args=[site.pk]), FRAME).json()["tiles"] == []


def test_there_is_no_tile_server_unless_a_whole_address_names_one(monkeypatch):
    monkeypatch.delenv("PREDEL_TILE_URL", raising=False)
    assert tile_server() == ("", "")
    monkeypatch.setenv("PREDEL_TILE_URL", "https://tiles.example:8443/osm/{z}/{x}/{y}.png")
    assert tile_server()[1] == "https://tiles.example:8443"
    for wrong in ("https://tiles.example/map.png", "https://a.example;script-src/{z}/{x}/{y}", "{z}/{x}/{y}"):
        monkeypatch.setenv("PREDEL_TILE_URL", wrong)
        with pytest.raises(InputError, match="PREDEL_TILE_URL"):
            tile_server()


def test_a_scan_with_a_world_file_places_itself(site, post):
    assert "шесть чисел" in post("underlay-add", file=scan(), world=b"1\n0\n").text
    post("underlay-add", file=scan(), world=b"2\n0\n0\n-2\n1001\n499\n")
    assert [tuple(dict(tie).values()) for tie in site.underlays.get().ties] == [
        (0, 0, 1000, 500),
        (100, 100, 1400, 300),
    ]


def test_a_kml_lies_under_the_map_in_the_sites_metres(surveyed, post):
    post("underlay-add", file=KML)
    (line,) = json.loads(bytes_of(surveyed.underlays.get()))["coordinates"]
    assert line == [approx(oracle.msk_56_2(*corner), abs=0.5) for corner in [*FENCE, FENCE[0]]]


@pytest.mark.slow
def test_an_a0_sheet_at_300_dpi_is_taken_and_a_larger_one_is_not():
    sheet, saved = Image.new("1", (14043, 9933), 1), io.BytesIO()
    ImageDraw.Draw(sheet).rectangle((0, 0, 7021, 4966), fill=0)
    sheet.save(saved, "PNG", compress_level=1)
    stored = Image.open(io.BytesIO(read_underlay(saved.getvalue()).data))
    assert stored.size == (6000, math.ceil(6000 * 9933 / 14043))
    assert [stored.getpixel((x, 2000))[0] for x in (2980, 3020)] == approx([0, 255], abs=5)
    larger = bytearray(scan("BMP"))
    larger[18:26] = (20_000).to_bytes(4, "little") * 2
    with pytest.raises(InputError, match="20000×20000 слишком велико"):
        read_underlay(bytes(larger))


@pytest.mark.parametrize(
    ("mode", "colour", "kind"),
    [
        ("RGBA", (200, 0, 0, 128), "PNG"),
        ("LA", (0, 0), "PNG"),
        ("I;16", 257 * 128, "PNG"),
        ("RGB", (200, 40, 90), "JPEG"),
        ("RGB", (200, 40, 90), "TIFF"),
        ("1", 1, "TIFF"),
    ],
)
def test_a_streamed_scan_is_the_same_as_an_unpacked_one(mode, colour, kind, monkeypatch):
    exif, saved = Image.Exif(), io.BytesIO()
    exif[0x0112] = 6
    Image.new(mode, (900, 600), colour).save(saved, kind, exif=exif)
    unpacked = scans.read_scan(saved.getvalue(), 300)
    monkeypatch.setattr(scans, "MOST_UNPACKED_PIXELS", 0)
    streamed = scans.read_scan(saved.getvalue(), 300)
    assert streamed.size == unpacked.size == (200, 300)
    assert streamed.getpixel((50, 50)) == approx(unpacked.getpixel((50, 50)), abs=3)
    with pytest.raises(InputError, match="не читается"):
        scans.read_scan(saved.getvalue()[: saved.tell() * 2 // 3], 300)
