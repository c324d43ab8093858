import io
import json
import random

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from apps.accounts import writes
from apps.common.errors import InputError
from apps.common.validation import validate
from apps.dispersion.plan import Plan, draw_plan
from apps.documents.scans import pdf_images
from apps.inventory.models import Site
from apps.maps.archive import UnderlayRecord, export_underlays, import_underlays, plan_underlays
from apps.maps.files import read_underlay
from apps.maps.records import TiePoint, placing
from apps.maps.services import add_underlay, bytes_of
from apps.volumes.drafts import drafts_of, start_print
from tests.jobs.helpers import finish
from tests.maps.sites import DRAWING, TIES, scan

pytestmark = pytest.mark.slow


def upload(client, site, name, data):
    return client.post(reverse("underlay-add", args=[site.pk]), {"file": SimpleUploadedFile(name, data)})


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF", "BMP", "PDF"])
def test_a_scan_is_told_by_its_content_and_served_as_a_picture(kind, site, ecologist, client_of):
    client = client_of(ecologist)
    assert client.get(upload(client, site, "план.geojson", scan(kind)).json()["url"]).status_code == 200
    row = site.underlays.get()
    response = client.get(reverse("underlay-file", args=[row.pk]))
    image = Image.open(io.BytesIO(response.content))
    assert (row.kind, row.name, row.is_placed) == ("scan", "план", False)
    assert response["Content-Type"] == image.get_format_mimetype()
    assert row.bounds == [0, 0, *image.size] and image.width == 2 * image.height
    assert image.getpixel((10, 10)) == pytest.approx((255, 0, 0), abs=5)
    assert read_underlay(response.content).data == response.content


def test_a_photo_is_turned_upright():
    exif = Image.Exif()
    exif[0x0112] = 6
    assert read_underlay(scan("JPEG", exif=exif)).bounds == (0, 0, 100, 200)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_drawing_keeps_only_its_lines_however_it_was_saved(encoding):
    text = "\r\n " + json.dumps(json.loads(DRAWING) | {"properties": {"name": "Забор"}}, ensure_ascii=False)
    stored = json.loads(read_underlay(text.encode(encoding)).data)
    assert stored == {"type": "MultiLineString", "coordinates": [[[-300, 50], [300, 50]]]}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"<svg xmlns='http://www.w3.org/2000/svg'/>", "Нужно изображение"),
        (scan()[:90], "не читается"),
        (b"%PDF-1.4", "повреждён"),
        (b'{"type": "LineString", "coordinates": [[37.5, 55.7], [37.6, 55.8]]}', "градусы"),
        (b"{", "ошибка JSON"),
    ],
    ids=["svg", "cut", "pdf", "degrees", "json"],
)
def test_a_bad_file_is_refused_with_its_cause(data, cause, site, ecologist, client_of):
    assert cause in upload(client_of(ecologist), site, "план.png", data).text
    assert not site.underlays.exists()


def test_only_the_staff_get_the_file(site, ecologist, regulator, neighbour, client_of, client):
    url = reverse("underlay-file", args=[add_underlay(ecologist, site, "План", scan()).pk])
    clients = [client_of(ecologist), client_of(regulator), client_of(neighbour), client]
    assert [one.get(url).status_code for one in clients] == [200, 404, 404, 302]


def test_two_points_must_differ(site, ecologist):
    for fault, cause in [({"b_x_m": -50, "b_y_m": -100}, "от 1 м"), ({"b_y_m": None}, "нужно вместе")]:
        with pytest.raises(InputError, match=cause):
            add_underlay(ecologist, site, "План", scan(), **TIES | fault)


def test_any_two_points_land_where_they_were_told():
    dice = random.Random(4)
    for _ in range(50):
        ties = [
            TiePoint(
                left_percent=dice.uniform(0, 100),
                top_percent=dice.uniform(0, 100),
                x_m=4_500_000 + dice.uniform(0, 3000),
                y_m=6_200_000 + dice.uniform(0, 3000),
            )
            for _ in "ab"
        ]
        corner, step = placing(*ties, 700, 300)
        for tie in ties:
            place = corner + 7 * tie.left_percent * step + 3 * tie.top_percent * step * -1j
            assert (place.real, place.imag) == pytest.approx((tie.x_m, tie.y_m), abs=1e-4)


def test_the_archive_carries_underlays_unchanged(site, ecologist):
    add_underlay(ecologist, site, "Генплан", scan("TIFF"), opacity_percent=80, **TIES)
    add_underlay(ecologist, site, "Забор", DRAWING, shown=False)
    records, files = export_underlays(site)
    read_back = [validate(UnderlayRecord, json.loads(record.model_dump_json())) for record in records]
    climate = {"coefficient_a": 200, "summer_temperature_c": 25, "max_wind_m_s": 9}
    other = writes.save(ecologist, Site(enterprise=site.enterprise, name="Копия", **climate))

    with pytest.raises(InputError, match="Подложка «Забор»: в архиве нет файла"):
        import_underlays(ecologist, other, read_back, {records[0].file: files[records[0].file]})
    import_underlays(ecologist, other, read_back, files)
    assert export_underlays(other) == (records, files)


@pytest.mark.django_db(transaction=True)  # beside a browser, Django opens a second connection
def test_the_printed_plan_turns_a_scan_and_leaves_out_the_hidden_and_the_unplaced(site, ecologist, page):
    add_underlay(ecologist, site, "Генплан", scan(), opacity_percent=100, **TIES)
    add_underlay(ecologist, site, "Без привязки", scan())
    add_underlay(ecologist, site, "Скрытый", DRAWING, shown=False)
    (raster,) = plan_underlays(*export_underlays(site))
    assert raster.extent().bounds == pytest.approx((-50, -100, 50, 100))

    page.set_content(draw_plan(Plan(underlays=[raster], window=(-100, -100, 100, 100))))
    picture = Image.open(io.BytesIO(page.locator(".plan-paper").screenshot())).convert("RGB")
    north, south = (picture.getpixel((picture.width * 0.55, picture.height * at)) for at in (0.2, 0.8))
    assert north == pytest.approx((0, 0, 255), abs=9) and south == pytest.approx((255, 0, 0), abs=9)


def test_a_scan_lies_under_the_volumes_plans_and_hiding_it_outdates_the_draft(
    site, boiler, ecologist, client_of
):
    underlay = add_underlay(ecologist, site, "Генплан", scan(), opacity_percent=100, **TIES)
    finish(start_print(ecologist, site, "pdf"))
    (draft,) = drafts_of(ecologist, site)
    pdf = client_of(ecologist).get(draft.volume.get_absolute_url()).getvalue()
    plans = 0
    for sheet in pdf_images(pdf, 300):
        pixels = np.asarray(sheet.convert("RGB"), dtype=int)
        blue, red = (np.nonzero(abs(pixels - c).sum(2) < 20)[0] for c in [(0, 0, 255), (255, 0, 0)])
        if len(blue) > 100:
            plans += 1
            assert blue.mean() < red.mean()  # north is up
    assert plans and not draft.stale
    underlay.shown = False
    writes.save(ecologist, underlay)
    assert drafts_of(ecologist, site)[0].stale


def test_a_deleted_underlay_comes_back_with_its_file(site, ecologist):
    change = writes.delete(ecologist, add_underlay(ecologist, site, "Генплан", scan(), **TIES))
    change.refresh_from_db()
    assert bytes_of(writes.restore(ecologist, change)) == scan()
