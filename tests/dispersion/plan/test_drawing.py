import io
import itertools
import re
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import weasyprint
from PIL import Image
from playwright.sync_api import sync_playwright
from pytest import approx

from apps.dispersion.plan import LineUnderlay, Marker, Plan, RasterUnderlay, Surface, draw_plan, plan_of
from apps.dispersion.study import Territory
from tests.dispersion.study.sites import CM, XM, boiler, coarse_study, random_site, square

pytestmark = pytest.mark.slow
X, Y = 4_412_000, 7_315_000


def crowded(**changes):
    """Fifty sources in seven-digit coordinates, under a hill that is over the limit within 400 m."""
    site = random_site(1, sources=50, x=X, y=Y)
    x, y = np.meshgrid(np.arange(-1500, 1501, 50.0), np.arange(-1500, 1501, 50.0))
    parts = {
        "sources": site.sources,
        "territory": site.territory,
        "wind_rose": site.wind_rose,
        "markers": [Marker(n, p.x_m, p.y_m) for n, p in enumerate(site.territory.receptors(), 1)],
        "surface": Surface(X - 1500, Y - 1500, 50, 5 / (1 + (x * x + y * y) / 200**2)),
        "title": "0301 Азота диоксид",
    }
    return Plan(**(parts | changes))


def of_class(svg, name):
    return [e for e in ElementTree.fromstring(svg).iter() if name in e.get("class", "").split()]


def words(svg):
    return " ".join(ElementTree.fromstring(svg).itertext())


@pytest.fixture(scope="module")
def page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        yield browser.new_page(viewport={"width": 1100, "height": 1000})
        browser.close()


def test_it_has_no_styles_and_users_text_stays_text():
    name = 'д. <b>"Луг" & К'
    svg = draw_plan(Plan(territory=Territory(zones=[square("housing", 100, name=name)]), title=name))
    assert words(svg).count(name) == 3
    assert not re.search("style=|<style|<script", draw_plan(crowded()).replace("font-style", ""))


def test_the_scale_bar_is_true():
    svg = draw_plan(crowded())
    (bar,), (world,) = of_class(svg, "plan-scale"), of_class(svg, "plan-world")
    length = sum(float(e.get("width")) for e in bar if e.get("height") == "3")
    assert length / float(world.get("data-scale")) == approx(float(bar.get("data-metres")), rel=1e-3)


def test_it_says_what_it_does_not_show():
    assert not re.search("Край расчётной сетки|Подложка", words(draw_plan(crowded())))
    astray = LineUnderlay(lines=[[(Y, X), (Y + 100, X)]])
    wide = words(draw_plan(crowded(window=(X - 3000, Y - 3000, X + 3000, Y + 3000), underlays=[astray])))
    assert "Край расчётной сетки" in wide
    assert "Подложка лежит за рамкой" in wide
    assert "не подписаны номера 50 источников" in wide


def test_an_empty_site_has_a_plan_to_draw_on():
    (world,) = of_class(draw_plan(Plan()), "plan-world")
    # A kilometre fits the frame at 1:7500, about the origin.
    assert float(world.get("data-west")) == approx(-float(world.get("data-width")) / 72 * 0.0254 * 7500 / 2)


def test_a_share_just_over_the_limit_and_a_broken_mean_are_both_printed():
    sources = [boiler(emissions=[{"code": "0330", "g_s": 12 * 1.003 * 0.5 / CM}])]
    substances = [{"code": "0330", "one_time_mg_m3": 0.5, "annual_mg_m3": 0.02}]
    result = coarse_study(sources, points=[{"x_m": 0, "y_m": XM, "kind": "housing"}], substances=substances)
    printed = words(draw_plan(plan_of(result, "0330")))
    assert re.search(r"т\. 1: 1,00\d+ ПДК", printed)
    assert re.search(r"среднегодовая концентрация \(оценка\): 2,5\d? ПДКс\.г\. в т\. 1", printed)


@pytest.mark.parametrize(
    "changes",
    [{}, {"layout": "landscape"}, {"surface": None, "window": (X - 250, Y - 250, X + 250, Y + 250)}],
)
def test_in_a_browser_no_text_overlaps_or_leaves_the_sheet(page, changes):
    page.set_content(draw_plan(crowded(**changes)))
    sheet = page.locator("svg").bounding_box()
    # A text's box is a whole line high, about a fifth more than its letters on each side.
    boxes = page.eval_on_selector_all(
        "text",
        """texts => texts.map(text => {
            const box = text.getBoundingClientRect(), air = 0.2 * Math.min(box.height, box.width);
            return [text.textContent, box.left, box.top + air, box.right, box.bottom - air];
        })""",
    )
    assert len(boxes) > 60
    for a, b in itertools.combinations(boxes, 2):
        assert a[1] >= b[3] or b[1] >= a[3] or a[2] >= b[4] or b[2] >= a[4], (a, b)
    for text, left, top, right, bottom in boxes:
        assert sheet["x"] <= left < right <= sheet["x"] + sheet["width"], text
        assert sheet["y"] <= top < bottom <= sheet["y"] + sheet["height"], text


def test_in_a_browser_a_click_on_a_source_gives_back_its_coordinates(page):
    plan = crowded(surface=None, window=(X - 250, Y - 250, X + 250, Y + 250))
    page.set_content(draw_plan(plan))
    found = page.locator('.plan-source[data-number="0005"]').evaluate(
        """source => {
            const box = source.getBoundingClientRect(), world = source.closest(".plan-world");
            const x = box.x + box.width / 2, y = box.y + box.height / 2, {west, north, scale} = world.dataset;
            const at = new DOMPoint(x, y).matrixTransform(world.getScreenCTM().inverse());
            const hit = document.elementFromPoint(x - 4, y).closest(".plan-source").dataset.number;
            return [+west + at.x / scale, north - at.y / scale, hit];
        }"""
    )
    assert found == [approx(plan.sources[4].x_m, abs=0.1), approx(plan.sources[4].y_m, abs=0.1), "0005"]


def test_in_a_pdf_it_is_text_and_vectors_and_the_exceedance_shows_in_grey(tmp_path):
    black = io.BytesIO()
    Image.new("RGB", (4, 4)).save(black, "PNG")
    scan = RasterUnderlay.from_image(black.getvalue(), X - 1400, Y + 800, X - 1000, Y + 1200)
    svg, pdf = draw_plan(crowded(underlays=[scan])), tmp_path / "plan.pdf"
    weasyprint.HTML(string="<style>@page {margin: 0} body {margin: 0}</style>" + svg).write_pdf(pdf)

    def output(*command):
        return subprocess.run(command, check=True, capture_output=True).stdout

    printed = output("pdftotext", pdf, "-").decode()
    assert all(part in printed for part in ("Азота диоксид", "пос. Сосновка", "Роза ветров"))
    assert output("pdfimages", "-list", pdf).decode().count(" image ") == 1
    picture = np.array(Image.open(io.BytesIO(output("pdftoppm", "-gray", "-r", "72", pdf))))
    left, top = map(float, re.findall(r"[\d.]+", of_class(svg, "plan-sheet")[0].get("transform")))
    scale = float(of_class(svg, "plan-world")[0].get("data-scale"))

    def grey(east, north):
        column, row = round(left + (east + 1500) * scale), round(top + (1500 - north) * scale)
        return np.median(picture[row - 3 : row + 4, column - 3 : column + 4])

    assert grey(-350, -80) < grey(-470, -200) - 25
    assert grey(-1200, 1050) == approx(0.45 * 255, abs=25)
