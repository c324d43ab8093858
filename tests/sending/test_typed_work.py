"""In a browser: through a cut network, an ended session and a double click, each value is stored once."""

import re

import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from apps.accounts import writes
from apps.accounts.models import Change
from apps.inventory.models import ControlPoint, Equipment, Source, Zone
from apps.jobs.services import start
from apps.people import sessions
from apps.reporting.services import create_period
from tests.conftest import PASSWORD, sign_in
from tests.jobs.helpers import run_jobs
from tests.maps.sites import two_stacks
from tests.maps.test_browser import Map, numbers
from tests.reporting.sites import emitter, norm, permit, snapshot_of, stored_site
from tests.runs.helpers import enter_as

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def patient():
    expect.set_options(timeout=60_000)
    yield
    expect.set_options(timeout=None)


@pytest.fixture
def visit(live_server, page, ecologist):
    enter_as(page, live_server.url, ecologist)
    return lambda route, *args: page.goto(live_server.url + reverse(route, args=args))


@pytest.fixture
def dialogs(page):
    seen = []
    page.on("dialog", lambda dialog: seen.append(dialog.type))
    return seen


def button(page, name="Сохранить"):
    return page.get_by_role("button", name=name, exact=True)


def drafts(page):
    return page.evaluate("Object.values(localStorage).join()")


def saves(row):
    return Change.objects.filter(model=row._meta.label_lower, object_id=row.pk).count()


def give_password(page):
    page.fill("[name=username]", "ecologist")
    page.fill("[name=password]", PASSWORD)
    button(page, "Войти").click()
    button(page, "Выйти").wait_for()


def sign_in_beside(page, server):
    tab = page.context.new_page()
    sign_in(tab, server.url, "ecologist")
    tab.close()


def lose_next_answer(page):
    """The next POST reaches the server, and its answer never comes back."""

    def lose(route):
        if lost or route.request.method != "POST" or "preview" in (route.request.post_data or ""):
            route.fallback()
        else:
            lost.append(route.fetch(max_redirects=0))
            page.context.clear_cookies(name=re.compile("saved_|messages"))
            route.abort()

    lost = []
    page.route("**/*", lose)


def save_through_a_cut_and_an_ended_session(page, server, told="#offline"):
    page.context.set_offline(True)
    button(page).click()
    expect(page.locator(told)).to_contain_text("Нет связи")
    expect(page.locator(told)).to_be_in_viewport()
    page.context.set_offline(False)
    Session.objects.all().delete()
    button(page).click()
    expect(page.locator(told)).to_contain_text("Сеанс завершён")
    sign_in_beside(page, server)


def test_a_simple_form(live_server, page, visit, site, dialogs):
    visit("controlpoint-add", site.pk)
    page.fill("[name=name]", "Школа")
    page.fill("[name=x_m]", "сто")
    page.fill("[name=y_m]", "50")
    button(page).click()
    page.locator(".is-invalid").wait_for()
    assert not dialogs
    visit("controlpoint-add", site.pk)
    assert dialogs == ["beforeunload"]  # after a refused save, too
    expect(page.locator("[name=name]")).to_have_value("")
    button(page, "Вернуть введённое").click()
    page.fill("[name=x_m]", "100")
    save_through_a_cut_and_an_ended_session(page, live_server)
    button(page).dblclick()
    page.get_by_text("Сохранено: ").wait_for()
    assert list(ControlPoint.objects.values_list("name", "x_m", "y_m")) == [("Школа", 100, 50)]
    page.wait_for_load_state()
    assert not drafts(page)


def test_a_draft_outlives_the_idle_timeout_but_not_signing_out_and_is_one_users(
    live_server, page, visit, site, administrator, monkeypatch
):
    visit("controlpoint-add", site.pk)
    page.fill("[name=name]", "Школа")
    with monkeypatch.context() as later:
        later.setattr(sessions, "_idle_seconds", lambda request: 31 * 60)
        page.reload()
        page.get_by_text("вы долго ничего не делали").wait_for()
    give_password(page)
    button(page, "Вернуть введённое").click()
    expect(page.locator("[name=name]")).to_have_value("Школа")
    visit("account-token-add")
    page.fill("[name=password]", PASSWORD)
    assert PASSWORD not in drafts(page)

    cookies = page.context.cookies()
    enter_as(page, live_server.url, administrator)
    visit("controlpoint-add", site.pk)
    assert "Школа" in drafts(page)
    assert not page.locator(".draft-note").count()
    page.context.add_cookies(cookies)
    visit("home")
    button(page, "Выйти").click()
    button(page, "Войти").wait_for()
    assert not drafts(page)


def test_the_equipment_form(live_server, page, visit, source, dialogs):
    def cell(row, name):
        return page.locator(f'[name="in.emissions.{row}.{name}"]')

    visit("equipment-add", source.pk, "entered")
    page.fill("[name=name]", "Печь")
    page.fill('[name="in.origin"]', "Паспорт")
    button(page, "Добавить строку").first.click()
    cell(1, "code").wait_for()
    for row, values in enumerate([("0301", "1", "10"), ("0337", "2", "20")]):
        for name, value in zip(("code", "g_s", "t_year"), values, strict=True):
            cell(row, name).fill(value)
    page.evaluate("() => { window.confirm = (text) => !(window.asked = text); }")
    button(page, "Заполнить примером").click()
    assert "Заменить введённые" in page.evaluate("window.asked")

    page.reload()
    button(page, "Вернуть введённое").click()
    expect(cell(1, "t_year")).to_have_value("20")
    save_through_a_cut_and_an_ended_session(page, live_server)
    lose_next_answer(page)
    button(page).click()
    page.wait_for_function("() => location.protocol === 'chrome-error:'")
    assert Equipment.objects.count() == 1
    visit("equipment-add", source.pk, "entered")
    expect(cell(1, "t_year")).to_have_value("20")
    button(page).dblclick()
    page.get_by_text("второй раз не выполнялся").wait_for()
    stored = [(one["code"], one["g_s"], one["t_year"]) for one in Equipment.objects.get().inputs["emissions"]]
    assert stored == [("0301", 1, 10), ("0337", 2, 20)]


def test_a_save_that_follows_a_refusal_leaves_no_draft(page, visit, boiler):
    visit("equipment-edit", boiler.pk)
    page.fill("[name=name]", "Новый котёл")
    page.fill("[name=count]", "два")
    button(page).click()
    page.locator("[name=count].is-invalid").fill("2")
    button(page).click()
    page.get_by_text("Сохранено: Новый котёл").wait_for()
    visit("home")
    assert (drafts(page), Equipment.objects.get().count) == ("", 2)


def test_a_source_that_a_colleague_deleted_or_changed(page, visit, source, administrator):
    visit("source-edit", source.pk)
    page.fill("[name=height_m]", "25")
    source.name = "Дымовая труба"
    writes.delete(administrator, writes.save(administrator, source))
    button(page).click()
    page.get_by_text("удалил пользователь administrator").wait_for()
    button(page, "Восстановить запись").click()
    page.get_by_text("Восстановлено").wait_for()
    button(page, "Вернуться к форме").click()
    expect(page.locator("[name=height_m]")).to_have_value("25")
    button(page).click()
    page.get_by_text("запись изменил другой пользователь").wait_for()
    button(page).click()
    page.get_by_text("Сохранено: ").wait_for()
    assert Source.objects.values_list("name", "height_m").get() == ("Дымовая труба", 25)


def test_the_source_table(live_server, page, visit, site, source, dialogs):
    def edit(name, value):
        page.fill(f"tbody [name={name}]", value)
        page.locator("h1").dblclick()

    visit("source-list", site.pk)
    page.context.set_offline(True)
    edit("height_m", "25")
    expect(page.locator(".is-unsent")).to_have_value("25")
    expect(page.locator(".status")).to_contain_text("Не сохранено. Нет связи")
    page.context.set_offline(False)
    page.locator(".status.saved").wait_for(state="attached")
    assert (saves(source), page.locator(".is-unsent").count()) == (2, 0)

    lose_next_answer(page)
    edit("diameter_m", "0,5")
    page.locator(".is-unsent").wait_for()
    Session.objects.all().delete()
    edit("speed_m_s", "7")
    expect(page.locator(".status")).to_contain_text("Сеанс завершён")
    sign_in_beside(page, live_server)
    page.wait_for_function("() => !localStorage.length")
    assert saves(source) == 4

    page.route("**/line/", lambda route: route.fulfill(status=503, body="<p data-cause>База занята.</p>"))
    edit("temperature_c", "90")
    expect(page.locator(".status")).to_contain_text("База занята")
    page.reload()
    page.unroute("**/line/")
    button(page, "Вернуть введённое").click()
    page.wait_for_function("() => !localStorage.length")
    page.fill("tbody [name=x_m]", "3")
    page.get_by_role("link", name="Добавить источник").click()
    page.wait_for_url("**/add/")
    names = ("height_m", "diameter_m", "speed_m_s", "temperature_c", "x_m")
    assert Source.objects.values_list(*names).get() == (25, 0.5, 7, 90, 3)
    assert (saves(source), dialogs) == (6, ["beforeunload"])


def test_the_quarter(live_server, page, visit, ecologist, enterprise, dialogs):
    def search(text):
        page.fill("main [name=q]", text)
        with page.expect_navigation():
            button(page, "Показать").click()

    sources = {"0001": [emitter(1, "0301", name="Печь")], "0002": [emitter(1, "0301", name="Свеча")]}
    period = create_period(ecologist, stored_site(ecologist, enterprise, snapshot_of(sources)), 2026, 1)
    units = Equipment.objects.order_by("source__number")
    furnace, vent = (page.locator(f'[name="{unit.pk}.emissions[0301].t_year"]') for unit in units)
    visit("period-entry", period.pk)
    furnace.fill("13")
    search("Свеча")
    page.get_by_text("которые сейчас не показаны: 1").wait_for()
    vent.fill("7")
    Session.objects.all().delete()
    page.evaluate("noteAnswer()")  # so that the form goes to the login, however slow this machine is
    button(page).click()
    page.get_by_text("форма не сохранена").wait_for()
    give_password(page)
    expect(vent).to_have_value("7")
    button(page).dblclick()
    page.get_by_text("Сохранены данные по 1").wait_for()
    search("")
    expect(furnace).to_have_value("13")
    save_through_a_cut_and_an_ended_session(page, live_server)
    button(page).dblclick()
    page.get_by_text("Сохранены данные по 1").wait_for()
    stored = [(list(one.inputs.values()), saves(one)) for one in period.activities.order_by("equipment")]
    assert stored == [([13], 1), ([7], 1)]
    page.wait_for_load_state()
    assert (drafts(page), dialogs) == ("", [])


def test_a_permits_norm_never_comes_back_into_another_row(page, visit, ecologist, enterprise):
    sources = {"0001": [emitter(1, "0301")], "0002": [emitter(1, "0410")]}
    norms = permit(norm("0001", "0301", 120), norm("0002", "0410", 10))
    site = stored_site(ecologist, enterprise, snapshot_of(sources), permits=[norms])
    visit("permit-norms", site.permits.get().pk)
    first = page.locator("[name=form-0-t_year]")
    first.fill("99")
    page.fill("main [name=q]", "0002")
    button(page, "Показать").click()
    button(page, "Вернуться к форме").wait_for()
    expect(first).to_have_value("10")
    button(page, "Вернуться к форме").click()
    expect(first).to_have_value("99")


def test_the_map(live_server, page, ecologist, enterprise, dialogs):
    site = two_stacks(ecologist, enterprise).site
    zones = Zone.objects.count()
    start(ecologist, site, "run", then_url=site.get_absolute_url())
    shown = Map(page, live_server, ecologist, "site-map", site, "?code=0301&state=planned", scale=2)
    shown.add("Зона")
    page.fill("#map-form [name=name]", "Посёлок")
    page.select_option("#map-form [name=kind]", index=1)
    for place in [(-50, 50), (50, 50), (50, -50)]:
        shown.click(*place)
    address, contour = page.url, page.input_value("[name=points]")

    with page.expect_response(
        lambda answer: "state=planned" in answer.url and "width" in answer.url
    ) as drawn:
        run_jobs()
    assert f"/runs/{site.runs.latest('pk').pk}/" in drawn.value.url
    assert "code=0301" in drawn.value.url
    button(page, "Рассчитать").wait_for()
    assert (page.url, page.input_value("[name=points]"), dialogs) == (address, contour, [])

    page.reload()
    button(page, "Вернуться к форме").click()
    expect(page.locator("[name=points]")).to_have_value(contour)
    save_through_a_cut_and_an_ended_session(page, live_server, "#map-message")
    lose_next_answer(page)
    button(page).click()
    expect(page.locator("#map-message")).to_contain_text("Нет связи")
    button(page).dblclick()
    expect(page.locator("#map-message")).to_contain_text("Сохранено.")
    assert Zone.objects.count() == zones + 1
    assert Zone.objects.get(name="Посёлок").points == [numbers(line) for line in contour.splitlines()]
    assert len(contour.splitlines()) == 3
    assert not drafts(page)


def test_a_finished_job_renews_the_page_that_shows_it(page, visit, site, boiler, ecologist):
    job = start(ecologist, site, "run")
    visit("site", site.pk)
    address = page.url
    page.evaluate("window.same = true")
    type(job).objects.update(status="done", result_url=reverse("source-list", args=[site.pk]))
    button(page, "Рассчитать").wait_for()
    assert (page.url, page.evaluate("window.same")) == (address, True)
