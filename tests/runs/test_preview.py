"""The live answer. At the house one gram a second from either stack makes `SHARE_OF_1_G_S`."""

import html
import re

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from apps.accounts import writes
from apps.accounts.models import Change
from apps.inventory.loading import load_snapshot
from apps.inventory.models import Equipment
from apps.runs.computing import compute_run
from apps.runs.preview import SavedAir
from apps.runs.views import previewing
from tests.runs.helpers import enter_as
from tests.runs.sites import SHARE_OF_1_G_S, boiler_house
from tests.runs.test_computing import checked
from tests.runs.test_memory import small_plant

STACK = {"number": "0002", "name": "Труба", "x_m": 0, "y_m": 0, "height_m": 35, "diameter_m": "1,4"}
STACK |= {"speed_m_s": 7, "temperature_c": 125}
FAR_AWAY = {"from-x": 0, "from-y": 0, "to-x": 0, "to-y": 20_000}


@pytest.fixture
def stove(ecologist, enterprise):
    """The source that gives 8 of the site's 48 g/s."""
    return load_snapshot(ecologist, enterprise, checked(boiler_house())).site.sources.get(number="0002")


@pytest.fixture
def ask(stove, ecologist, client_of):
    client = client_of(ecologist)
    return lambda data: client.post(reverse("source-map-preview", args=[stove.pk]), data).text


def grams(text):
    """The house's shares before and after, as the г/с that would make them."""
    cells = re.search(r"<td>Дом</td>\s*<td>([\d,]+)</td>\s*<td[^>]*><b>([\d,]+)", text).groups()
    return pytest.approx([float(cell.replace(",", ".")) / SHARE_OF_1_G_S for cell in cells], rel=0.01)


def test_a_dragged_source_takes_its_share_away_and_nothing_is_saved(ask, stove, ecologist):
    changes = Change.objects.count()
    assert grams(ask(FAR_AWAY)) == [48, 40]
    assert (Change.objects.count(), stove.site.runs.count()) == (changes, 0)
    stove.y_m = 20_000  # the drop is saved before the drag's last question comes
    writes.save(ecologist, stove)
    assert grams(ask(FAR_AWAY)) == [48, 40]


def test_before_means_as_saved_now(ask, stove, ecologist):
    ask(FAR_AWAY)
    boiler = Equipment.objects.get(name="Большой котёл")
    boiler.count = 2
    writes.save(ecologist, boiler)
    assert grams(ask(STACK | {"y_m": 20_000})) == [78, 70]


def test_a_name_has_no_answer_and_a_wrong_value_says_why(ask):
    assert ask(STACK | {"name": "Печная труба", "number": "0009"}) == ""
    assert "поле с ошибкой" in ask(STACK | {"height_m": "высокая"})
    assert "не задана высота" in html.unescape(ask(STACK | {"height_m": ""}))
    assert "Оценки нет" in ask(STACK | {"height_m": -5})
    assert "Оценки нет" in ask(FAR_AWAY | {"to-x": "nan"})


def test_a_source_taken_out_of_use_leaves_nothing(db):
    snapshot = checked(small_plant())
    changes = SavedAir(snapshot, {}, {}).changes(snapshot.source["0003"].model_copy(update={"active": False}))
    assert {(one.code, place.after) for one in changes for place in one.places} == {("0337", None)}


def test_a_large_site_waits_to_be_asked(ask, monkeypatch):
    monkeypatch.setattr(previewing, "MOST_SOURCES_UNASKED", 1)
    assert "Оценить" in ask(FAR_AWAY)
    assert grams(ask(FAR_AWAY | {"asked": 1})) == [48, 40]


@pytest.mark.slow
def test_the_preview_tells_what_the_run_will_find(db):
    site = small_plant()
    before = checked(site)
    site["sources"][1] |= {"height_m": 12, "x_m": 120}
    after = checked(site)
    changes = SavedAir(before, {}, {}).changes(after.source["0002"])
    assert {change.code for change in changes} == {"0301", "6204"}
    for side, snapshot in (("before", before), ("after", after)):
        run = compute_run(snapshot).present
        found = {(one.code, one.averaging): max(getattr(p, side) for p in one.places) for one in changes}
        judged = {(one.code, one.averaging): one.worst.share for one in run.verdicts}
        assert found == pytest.approx({limit: judged[limit] for limit in found}, rel=2e-3)


def test_the_answer_follows_typing_and_dragging(transactional_db, live_server, page, stove, ecologist):
    enter_as(page, live_server.url, ecologist)
    box = page.locator("#air-preview")

    def shown():
        expect(box).to_contain_text("Дом", timeout=60_000)
        expect(box).to_have_attribute("aria-busy", "false", timeout=60_000)
        expect(box).to_contain_text("предварительно")
        return grams(box.inner_html())

    page.goto(live_server.url + reverse("equipment-edit", args=[stove.equipment.get().pk]))
    page.locator("[name$='.g_s']").first.fill("2")
    assert shown() == [48, 42]

    page.goto(live_server.url + reverse("source-edit", args=[stove.pk]))
    page.locator("[name=y_m]").fill("20000")
    assert shown() == [48, 40]
    form = page.locator("form.editor").bounding_box()
    assert form["x"] + form["width"] <= box.bounding_box()["x"], "the answer covers the form"
    page.locator("[name=y_m]").fill("0")
    expect(box).to_be_hidden(timeout=60_000)

    stove.x_m = 200
    writes.save(ecologist, stove)
    page.goto(live_server.url + reverse("site-map", args=[stove.site_id]))
    page.get_by_role("button", name="Двигать и править").click()
    second, first = (page.locator(f".plan-source[data-number='{number}']") for number in ("0002", "0001"))
    second.hover()
    page.mouse.down()
    goal = first.bounding_box()
    page.mouse.move(goal["x"] + goal["width"] / 2, goal["y"] + goal["height"] / 2, steps=3)
    before, after = shown().expected
    assert before < 45 < after
    stove.refresh_from_db()
    assert stove.x_m == 200  # the button is still down
