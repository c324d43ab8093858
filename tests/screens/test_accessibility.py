"""The main pages at 1366 × 768: axe-core finds nothing, nothing is cut off, and the keyboard is enough."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import reverse
from playwright.sync_api import expect

from apps.accounts import writes
from apps.inventory.models import Equipment
from apps.methods.core import get_method
from tests.runs.helpers import enter_as
from tests.runs.station import load_station

pytestmark = pytest.mark.slow

SITE_PAGES = [
    *("site", "site-edit", "source-list", "site-equipment", "site-emitters", "mode-matrix", "site-map"),
    *("site-results", "site-norms", "site-volume", "site-issues", "site-reporting", "site-calendar"),
    *("site-exchange", "site-variants", "site-copy", "site-external", "site-papers"),
]
CUT_OFF = """[document.documentElement, ...document.querySelectorAll('.scroller:not(.matrix-scroller)')]
    .some((box) => box.scrollWidth > box.clientWidth)"""
FOCUS_AND_BAR = """[document.activeElement.getBoundingClientRect().top + 10,
    document.querySelector('.buttons').getBoundingClientRect().top]"""


@pytest.fixture
def laptop(page):
    page.set_viewport_size({"width": 1366, "height": 768})
    return page


def faults_of(page, url):
    assert page.goto(url).status == 200
    expect(page.locator(".htmx-request")).to_have_count(0, timeout=60_000)
    violations = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    faults = [f"{rule['id']}: {node['html'][:200]}" for rule in violations for node in rule["nodes"][:3]]
    return faults + ["it is cut off at the right"] * page.evaluate(CUT_OFF)


def test_the_main_pages_pass_axe_and_fit_a_laptop(live_server, laptop):
    run, ecologist, _ = load_station()
    site, unit = run.site, Equipment.objects.get(method="welding")
    paths = [
        *("/", site.enterprise.get_absolute_url(), reverse("search") + "?find=агрегат"),
        *(reverse(route, args=[site.pk]) for route in SITE_PAGES),
        *(unit.source.get_absolute_url(), unit.get_absolute_url(), reverse("equipment-edit", args=[unit.pk])),
    ]
    found = {"/login/": faults_of(laptop, f"{live_server.url}/login/")}
    enter_as(laptop, live_server.url, ecologist)
    found |= {path: faults_of(laptop, live_server.url + path) for path in paths}
    faults = [f"{path} {fault}" for path, of_page in found.items() for fault in of_page]
    assert not faults, "\n".join(faults)


def test_tab_never_stops_under_the_bar_with_the_save_button(live_server, laptop, site, ecologist):
    enter_as(laptop, live_server.url, ecologist)
    laptop.emulate_media(reduced_motion="reduce")  # or the page would be measured while it glides
    laptop.goto(live_server.url + reverse("site-edit", args=[site.pk]))
    laptop.locator("[name=name]").focus()
    stops = 0
    while not laptop.evaluate("!!document.activeElement.closest('.buttons')"):
        top, bar = laptop.evaluate(FOCUS_AND_BAR)
        assert top < bar, laptop.evaluate("document.activeElement.outerHTML")
        laptop.keyboard.press("Tab")
        stops += 1
    assert stops > 20


def test_the_menus_the_search_and_the_folds_work_by_keyboard(live_server, laptop, boiler, ecologist):
    page, keys = laptop, laptop.keyboard
    boiler.inputs = get_method("boiler").example  # which has no rare input
    writes.save(ecologist, boiler)
    enter_as(page, live_server.url, ecologist)
    page.goto(live_server.url + boiler.source.site.get_absolute_url())
    more, history = page.locator(".tabs summary"), page.get_by_role("link", name="История")
    more.focus()
    keys.press("Enter")
    expect(history).to_be_visible()
    keys.press("Tab")
    keys.press("Escape")
    expect(history).to_be_hidden()
    expect(more).to_be_focused()

    keys.press("/")
    keys.insert_text("котел")
    keys.press("Enter")
    page.get_by_role("link", name="Котёл", exact=True).press("Enter")
    page.get_by_role("link", name="Изменить").press("Enter")

    rare, fold = page.locator("[name='in.hot_air_c']"), page.locator(".fold > summary").first
    expect(rare).to_be_hidden()
    fold.press("Enter")
    rare.fill("5000")
    expect(rare).to_have_class("form-control is-invalid", timeout=60_000)
    fold.press("Enter")
    page.locator("[name='in.gas_m3_h']").fill("3")
    expect(rare).to_be_visible(timeout=60_000)  # the refusal opens the fold again
