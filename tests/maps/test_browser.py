import io
import re

import numpy as np
import pytest
from django.urls import reverse
from PIL import Image

from apps.maps.services import move
from tests.dispersion import oracle
from tests.maps.sites import DRAWING, DRYER, scan, two_stacks
from tests.runs.helpers import enter_as


class Map:
    """The map as its user sees it. Opened about the origin, a pixel to a metre or to two."""

    def __init__(self, page, server, user, route, row, query="", scale=1):
        self.page, self.scale = page, scale
        enter_as(page, server.url, user)
        page.goto(f"{server.url}{reverse(route, args=[row.pk])}{query}#view=0,0,{scale}")
        self.settle()

    def settle(self):
        self.page.wait_for_selector("#map[aria-busy=false]")

    def spot(self, x, y):
        box = self.page.locator(".map-pane").first.bounding_box()
        return box["x"] + box["width"] / 2 + x * self.scale, box["y"] + box["height"] / 2 - y * self.scale

    def click(self, x, y):
        self.page.mouse.click(*self.spot(x, y))

    def drag(self, start, end):
        self.page.mouse.move(*self.spot(*start))
        self.page.mouse.down()
        self.page.mouse.move(*self.spot(*end), steps=3)
        self.page.mouse.up()

    def press(self, name):
        self.page.get_by_role("button", name=name).first.click()

    def add(self, what):
        self.press(f"+ {what}")
        self.page.wait_for_selector("#map-form form")

    def save(self):
        self.press("Сохранить")
        self.page.wait_for_selector("#map-form", state="hidden")
        self.settle()

    def colours(self, *places):
        shot = Image.open(io.BytesIO(self.page.screenshot())).convert("RGB")
        return [shot.getpixel(self.spot(x, y)) for x, y in places]


def numbers(text):
    return [float(found.replace(",", ".")) for found in re.findall(r"-?\d+(?:,\d+)?", text)]


def expected(x, y, boiler_g_s):
    """By the plain implementation: each stack's share at the worst wind, and that wind."""
    boiler = {"x_m": 0, "y_m": 0, "height_m": 35, "diameter_m": 1.4, "speed_m_s": 7, "temperature_c": 125}
    directions, speeds = np.arange(0, 360, 0.25), np.geomspace(0.5, 9, 200)
    parts = []
    for source, g_s in [(boiler, boiler_g_s), (boiler | DRYER, 3)]:
        scenario = {
            "climate": {"a": 200, "air_temperature_c": 25, "max_wind_m_s": 9},
            "substances": [{"code": "0330", "limit_mg_m3": 0.5}],
            "sources": [source | {"emissions": [{"code": "0330", "g_s": g_s}]}],
        }
        parts.append(oracle.shares(scenario, "0330", x, y, directions, speeds))
    worst = np.unravel_index(sum(parts).argmax(), parts[0].shape)
    return [part[worst] for part in parts], directions[worst[1]], speeds[worst[0]]


def test_a_click_reads_the_contributions_before_and_after(
    ecologist, regulator, enterprise, live_server, page
):
    run = two_stacks(ecologist, enterprise, issued=True)
    shown = Map(page, live_server, regulator, "run-map", run, "?compare=1&code=0330", scale=0.5)
    shown.click(-150, 400)
    page.wait_for_selector(".map-reading")
    x, y = numbers(page.inner_text("#map-probe h2"))
    assert (x, y) == pytest.approx((-150, 400), abs=2)

    for reading, g_s in zip(page.locator(".map-reading").all(), (40, 20), strict=True):
        parts, direction, speed = expected(x, y, g_s)
        rows = [row.locator("td").all_inner_texts() for row in reading.locator("tbody tr").all()]
        assert [row[0] for row in rows] == ["0001 Труба", "0002 Сушилка", "Фон", "Всего"]
        total = sum(parts) + 0.02 / 0.5
        assert [numbers(row[1])[0] for row in rows] == pytest.approx([*parts, 0.04, total], rel=0.02)
        assert numbers(reading.locator("[data-share]").inner_text()) == pytest.approx([total], rel=0.01)
        wind = reading.locator("[data-wind-text]").inner_text()
        assert wind.startswith("Ю (")
        assert numbers(wind) == [pytest.approx(direction, abs=1), pytest.approx(speed, abs=0.15)]
    before, after = (area.bounding_box() for area in page.locator(".plan-over-limit").all())
    assert after["width"] < before["width"]  # some is left where the two plumes line up

    page.select_option("[name=code]", "0301")
    page.wait_for_selector("#map-title:has-text('0301')")
    page.wait_for_selector(".map-reading tbody tr:first-child:has-text('Сушилка')")
    with page.expect_download() as download:
        page.get_by_text("изолинии, GeoJSON").click()
    assert "0301, после мероприятий" in download.value.suggested_filename


def test_zooming_keeps_the_size_of_labels_and_the_place_under_the_mouse(source, ecologist, live_server, page):
    move(ecologist, source, 1, 100, 50)
    shown = Map(page, live_server, ecologist, "site-map", source.site)

    def seen():
        shown.settle()
        dot = page.locator(".plan-source").bounding_box()
        label = page.locator(".plan-source-label text").bounding_box()
        return dot["x"] + dot["width"] / 2, dot["y"] + dot["height"] / 2, dot["width"], label["height"]

    before = seen()
    assert before[:2] == pytest.approx(shown.spot(100, 50), abs=1)
    page.mouse.move(*before[:2])
    page.mouse.wheel(0, -300)
    page.wait_for_selector(".plan-scale[data-metres='50.0']")
    assert seen() == pytest.approx(before, abs=1.5)

    page.locator(".map-pane").press("ArrowLeft")
    assert seen()[0] == pytest.approx(before[0] + 60, abs=1.5)
    shown.press("Площадка")
    assert seen()[:2] == pytest.approx(shown.spot(0, 0), abs=1)
    page.locator(".map-pane").press("Enter")
    page.get_by_text("Точка X = 100 м, Y = 50 м").wait_for()


def test_a_source_is_dragged_put_back_and_placed(source, ecologist, administrator, live_server, page):
    shown = Map(page, live_server, ecologist, "site-map", source.site)

    def stored(message):
        page.get_by_text(message).wait_for()
        shown.settle()
        source.refresh_from_db()
        return source.x_m, source.y_m

    shown.drag((0, 0), (50, 0))  # only the map moves until the user chooses to edit
    shown.drag((50, 0), (0, 0))
    shown.settle()
    shown.press("Двигать и править")
    shown.drag((0, 0), (120, -80))
    assert (stored("Источник 0001: X = 120 м"), source.version) == ((120, -80), 2)
    shown.press("Вернуть")
    assert stored("Источник 0001: X = 0 м") == (0, 0)

    move(administrator, source, source.version, -200, 30)
    shown.drag((0, 0), (70, 70))
    assert stored("изменил другой пользователь (administrator)") == (-200, 30)
    assert page.get_attribute(".plan-source", "data-x") == "-200.0"

    shown.add("Источник")
    shown.click(-60, 90)
    shown.press("Указать второй конец")
    shown.click(40, 90)
    page.fill("[name=height_m]", "2,5")
    shown.save()
    line = source.site.sources.values_list("x_m", "y_m", "x2_m", "y2_m", "height_m").get(number="0002")
    assert line == pytest.approx((-60, 90, 40, 90, 2.5), abs=1)
    assert source.site.sources.get(number="0002").jet == "widened"
    shown.press("Добавить оборудование")
    page.wait_for_url("**/equipment/add/")


def test_a_zone_and_a_point_are_drawn_and_changed(site, ecologist, live_server, page):
    shown = Map(page, live_server, ecologist, "site-map", site)
    shown.add("Зона")
    page.select_option("[name=kind]", "housing")
    for corner in [(-100, -100), (100, -100), (-100, 100), (140, 60)]:
        shown.click(*corner)
    shown.press("Сохранить")
    page.get_by_text("Контур пересекает сам себя").wait_for()
    shown.drag((-100, 100), (100, 100))
    shown.drag((140, 60), (-100, 100))
    shown.save()
    square = [(-100, -100), (100, -100), (100, 100), (-100, 100)]
    assert site.zones.get().kind == "housing"
    assert np.array(site.zones.get().points) == pytest.approx(np.array(square), abs=1)

    shown.press("Двигать и править")
    shown.click(20, 20)
    page.wait_for_selector(".map-sketch .handle")
    shown.drag((100, 0), (160, 0))
    page.mouse.dblclick(*shown.spot(-100, -100))
    shown.save()
    changed = [(100, -100), (160, 0), (100, 100), (-100, 100)]
    assert np.array(site.zones.get().points) == pytest.approx(np.array(changed), abs=1)

    shown.add("Точка")
    shown.click(-200, 50)
    page.fill("[name=name]", "Школа")
    shown.save()
    shown.drag((-200, 50), (-220, 10))
    page.get_by_text("Точка 1: X =").wait_for()
    shown.settle()
    assert site.points.values_list("x_m", "y_m").get() == pytest.approx((-220, 10), abs=1)
    shown.click(-220, 10)
    shown.press("Удалить")
    page.wait_for_selector(".plan-point", state="detached")
    assert not site.points.exists()


def test_a_scan_is_placed_by_two_points_and_a_drawing_by_its_own(site, ecologist, live_server, page):
    shown = Map(page, live_server, ecologist, "site-map", site)

    def upload(name, data):
        shown.add("Подложка")
        page.set_input_files("[name=file]", {"name": name, "mimeType": "text/plain", "buffer": data})
        shown.press("Загрузить")
        page.wait_for_selector("[name=opacity_percent]").fill("100")

    def save():
        with page.expect_response("**/file/"), page.expect_navigation(url="**/sites/*/map/*"):
            shown.press("Сохранить")
        page.wait_for_load_state("networkidle")

    upload("генплан.png", scan())
    box = page.locator(".map-pane").bounding_box()
    quarter = 0.95 * min(box["width"], 2 * box["height"]) / 4
    shown.click(-quarter, 0)  # the middle of the red half goes south, and that of the blue one north
    shown.click(quarter, 0)
    for name, value in {"a_x_m": 20, "a_y_m": -50, "b_x_m": 20, "b_y_m": 50}.items():
        page.fill(f"[name={name}]", str(value))
    save()
    fence = [(-250, y) for y in (49, 50, 51)]
    colours = shown.colours((60, -90), (-20, 90), (80, 20), (20, 110), *fence)
    assert colours[:4] == [(255, 0, 0), (0, 0, 255), (255, 255, 255), (255, 255, 255)]

    assert min(red for red, _, _ in colours[4:]) > 200
    upload("забор.json", DRAWING)
    save()
    assert min(red for red, _, _ in shown.colours(*fence)) < 200
