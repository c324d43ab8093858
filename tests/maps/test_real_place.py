"""In the browser: a surveyed site from its files to isolines on the ground, and the base map."""

import io
import math
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import shapely
from defusedxml import ElementTree
from django.urls import reverse
from PIL import Image
from pytest import approx

from apps.accounts import writes
from apps.inventory.models import Equipment
from apps.maps.services import move
from tests.geodesy import oracle
from tests.geodesy.samples import FENCE, GPS_TABLE, HOUSE, KML, STACK
from tests.jobs.helpers import run_jobs
from tests.maps.sites import two_stacks
from tests.maps.test_browser import Map
from tests.runs.sites import entered

EAST, NORTH = oracle.msk_56_2(*STACK)


def bring(shown, name, data):
    shown.press("Из файла")
    shown.page.set_input_files("[name=file]", {"name": name, "mimeType": "text/plain", "buffer": data})
    shown.press("Показать")
    shown.page.wait_for_selector(".brought")
    shown.settle()


def test_a_kml_boundary_and_a_gps_table_give_isolines_on_the_right_place(site, ecologist, live_server, page):
    shown = Map(page, live_server, ecologist, "site-map", site)
    page.click("#map-earth a")
    page.fill("[name=crs]", "МСК-56/2")
    page.select_option("[name=x_axis]", "north")
    shown.press("Сохранить")
    page.get_by_text("Система координат сохранена").wait_for()
    page.goto(live_server.url + reverse("site-map", args=[site.pk]))
    shown.settle()

    bring(shown, "граница.kml", KML)
    assert page.locator("polygon.brought").is_visible() and not site.zones.exists()
    shown.save()
    bring(shown, "точки.csv", GPS_TABLE.encode())
    shown.save()
    source, house = site.sources.get(number="0001"), site.points.get(kind="housing")
    assert (source.x_m, source.y_m) == approx((EAST, NORTH), abs=0.5)
    assert (house.x_m, house.y_m) == approx(oracle.msk_56_2(*HOUSE), abs=0.5)

    shown.press("Построить СЗЗ")
    page.fill("[name=distance_m]", "700")
    page.locator("#map-form").get_by_role("button", name="Построить").click()
    page.get_by_text("зона построена").wait_for()
    shown.settle()
    shown.press("Площадка")  # the page was opened on an empty site
    shown.settle()
    page.locator(".map-pane").press("Enter")
    x, y = map(float, re.findall(r"= (\d+)", page.inner_text("#map-probe h2")))
    assert (x, y) == approx(oracle.msk_56_2(51.768, 55.097)[::-1], abs=3)

    # The boiler house of ОНД-86, appendix 3: its field is a ring about the stack, highest at 430 m.
    source.height_m, source.diameter_m, source.speed_m_s, source.temperature_c = 35, 1.4, 7, 125
    writes.save(ecologist, source)
    writes.save(ecologist, Equipment(source=source, **entered(1, "Котёл", 40, 12)))
    shown.press("Рассчитать")
    page.wait_for_selector("progress, .progress")
    run_jobs()
    page.wait_for_selector("#map-choice")
    shown.settle()
    with page.expect_download() as download:
        page.locator("#map-downloads").get_by_text("KML").click()

    lines = {}
    for placemark in ElementTree.parse(download.value.path()).iterfind(".//{*}Placemark"):
        lines[placemark.findtext("{*}name")] = [
            [oracle.msk_56_2(*map(float, pair.split(",")[::-1])) for pair in line.text.split()]
            for line in placemark.iterfind(".//{*}coordinates")
        ]
    assert lines["0001"] == [[approx((EAST, NORTH), abs=0.5)]]
    fence = shapely.Polygon([oracle.msk_56_2(*corner) for corner in FENCE])
    assert shapely.distance(fence, shapely.points(lines["СЗЗ 700 м"][0])) == approx(700, abs=0.5)
    inner, outer = sorted(map(shapely.Polygon, lines["1 ПДКм.р."]), key=lambda ring: ring.area)
    assert math.dist(outer.centroid.coords[0], (EAST, NORTH)) < 5
    peak = shapely.Point(EAST, NORTH).buffer(430).exterior
    assert outer.contains(peak) and not inner.intersects(peak)


@pytest.fixture
def tile_server(settings):
    """Green tiles, from a server of the test's own. Yields who asked for what."""
    asked, tile = [], io.BytesIO()
    Image.new("RGB", (256, 256), (0, 160, 0)).save(tile, "PNG")

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append((self.path, self.headers["User-Agent"]))
            self.send_response(200)
            self.end_headers()
            self.wfile.write(tile.getvalue())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        settings.TILE_ORIGIN = f"http://127.0.0.1:{server.server_port}"
        settings.TILE_URL = settings.TILE_ORIGIN + "/{z}/{x}/{y}.png"
        yield asked
        server.shutdown()


def test_the_browser_alone_fetches_the_base_map(site, source, ecologist, live_server, page, tile_server):
    site.origin_latitude, site.origin_longitude, site.turn_deg = *STACK, 30
    writes.save(ecologist, site)
    move(ecologist, source, source.version, 100, 50)
    shown = Map(page, live_server, ecologist, "site-map", site)
    page.wait_for_load_state("networkidle")
    places = [(-270, 130), (33, 17), (310, -120)]
    assert all(green > red + 60 for red, green, _ in shown.colours(*places))
    # The stack's tile at zoom 17, by the usual formula of web maps.
    column = int((STACK[1] + 180) / 360 * 2**17)
    row = int((1 - math.log(math.tan(math.radians(45 + STACK[0] / 2))) / math.pi) * 2**16)
    assert f"/17/{column}/{row}.png" in dict(tile_server)
    assert all("Chrome" in agent for _, agent in tile_server)
    page.uncheck("#map-base")
    assert all(red > 200 for red, _, _ in shown.colours(*places))


def test_an_outline_is_drawn_and_typed_north_first(site, ecologist, live_server, page):
    site.x_axis = "north"
    writes.save(ecologist, site)
    shown = Map(page, live_server, ecologist, "site-map", site)
    shown.add("Зона")
    for corner in [(-200, 10), (100, 20), (90, 150)]:
        shown.click(*corner)
    assert page.input_value("[name=points]") == "10; -200\n20; 100\n150; 90"
    page.select_option("[name=kind]", "boundary")
    shown.save()
    assert site.zones.get().points == [[-200, 10], [100, 20], [90, 150]]


def test_the_state_selector_names_the_drawn_field_if_the_page_stays(ecologist, enterprise, live_server, page):
    Map(page, live_server, ecologist, "site-map", two_stacks(ecologist, enterprise).site)
    # An empty answer keeps the browser where it is, as a user does who refuses to leave an open form.
    page.route(re.compile("state=planned"), lambda route: route.fulfill(status=204))
    with page.expect_request(re.compile("state=planned")):
        page.select_option("[name=state]", "planned")
    assert page.input_value("[name=state]") == page.get_attribute(".map-pane", "data-state") == "present"
