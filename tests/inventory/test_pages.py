import io
import re

import openpyxl
import pytest

from apps.accounts import writes
from apps.accounts.models import Change
from apps.inventory.models import Cleaning, Equipment, Site, Source, Zone
from apps.inventory.snapshots import take_snapshot
from apps.inventory.totals import compute_totals
from tests.conftest import example_inputs, sign_in
from tests.web.forms import fields_of, submit

pytestmark = pytest.mark.slow


@pytest.fixture
def client(client_of, ecologist):
    return client_of(ecologist)


def test_a_new_site_says_what_to_do_next(enterprise, client):
    climate = {"coefficient_a": "180", "summer_temperature_c": "24,5", "max_wind_m_s": "7.5"}
    response = submit(client, f"/enterprises/{enterprise.pk}/sites/add/", {"name": "УКПГ", **climate})
    assert "С чего начать" in client.get(response.url).text
    assert (Site.objects.get().summer_temperature_c, Site.objects.get().max_wind_m_s) == (24.5, 7.5)


def test_an_unfinished_source_says_what_it_lacks(boiler, source, site, ecologist, client):
    assert "Дополнить источник" not in client.get(f"/sources/{source.pk}/").text
    for name in ("height_m", "diameter_m", "speed_m_s", "x_m", "y_m"):
        setattr(source, name, None)
    writes.save(ecologist, source)
    boiler.inputs = {**boiler.inputs, "flue_temperature_c": 160, "stack_excess_air": 1.3}
    writes.save(ecologist, boiler)
    text = client.get(f"/sources/{source.pk}/").text
    assert "не задана высота" in text
    assert "не заданы координаты" in text
    assert "не задан размер устья" in text
    assert "Нет координат у 1" in client.get(f"/sites/{site.pk}/").text
    assert "Том пока не выпустить" in client.get(f"/sites/{site.pk}/issues/").text


def test_a_refused_source_keeps_what_was_typed_and_names_the_range(site, client):
    typed = {"number": "7", "name": "Свеча", "height_m": "900", "x_m": "4 397 898,10"}
    response = submit(client, f"/sites/{site.pk}/sources/add/", typed)
    assert "Допустимо от 0 до 500" in response.text
    assert typed.items() <= fields_of(response).items()
    submit(client, f"/sites/{site.pk}/sources/add/", {**typed, "height_m": "9", "y_m": "0"})
    assert Source.objects.values_list("number", "x_m").get() == ("0007", 4397898.1)


def test_an_outline_is_pasted_in_any_usual_way(site, client):
    url = f"/sites/{site.pk}/zones/add/"
    submit(client, url, {"kind": "housing", "points": "0;0\n100,5\t0\n\n100.5, 50\n0 50"})
    assert Zone.objects.get().points == [[0, 0], [100.5, 0], [100.5, 50], [0, 50]]
    assert "Строка 2: нужны два числа" in submit(client, url, {"kind": "housing", "points": "0;0\n1,5"}).text
    crossed = {"kind": "housing", "points": "0;0\n9;9\n9;0\n0;9"}
    assert "пересекает сам себя" in submit(client, url, crossed).text


def test_the_table_is_searched_and_sorted(source, site, ecologist, client):
    writes.save(ecologist, Source(site=site, number="0002", name="Факел", height_m=40))

    def numbers(**query):
        return re.findall(
            r'name="number" value="(\d+)"', client.get(f"/sites/{site.pk}/sources/", query).text
        )

    assert numbers(sort="-height_m") == ["0002", "0001"]
    assert numbers(sort="nonsense") == ["0001", "0002"]
    assert numbers(q="фАКЕЛ") == ["0002"]


def test_a_duplicate_has_the_next_number_and_its_own_equipment(boiler, source, ecologist, client):
    writes.save(ecologist, Cleaning(equipment=boiler, name="Фильтр", code="0301", actual_percent=50))
    client.post(f"/sources/{source.pk}/duplicate/")
    client.post(f"/equipment/{boiler.pk}/duplicate/")
    copies = Equipment.objects.values_list("source__number", "number", "inputs", "cleaning__actual_percent")
    places = [("0001", 1), ("0001", 2), ("0002", 1)]
    assert list(copies) == [(*place, boiler.inputs, 50) for place in places]


def test_a_sheet_downloads_with_its_results_inputs_and_steps(boiler, client):
    url = boiler.get_absolute_url()
    assert "?download=sheet.csv" in client.get(url).text
    book = openpyxl.load_workbook(io.BytesIO(client.get(url, {"download": "sheet.xlsx"}).content))
    carbon = {row[5]: row[4] for row in book.active.values if str(row[0]).startswith("0337")}
    assert carbon == pytest.approx({"г/с": 0.000783, "т/год": 0.01915}, rel=0.005)
    text = client.get(url, {"download": "sheet.csv"}).content.decode()
    assert "Исходные данные" in text and "Время работы котла" in text and "_{" not in text


def test_a_deleted_source_is_restored_from_the_history_page(boiler, source, site, client):
    assert "Котёл" in client.get(f"/sources/{source.pk}/delete/").text
    client.post(f"/sources/{source.pk}/delete/")
    restore = f"/changes/{Change.objects.first().pk}/restore/"
    assert restore in client.get(f"/history/site/{site.pk}/").text
    assert "0,0001942" in client.post(restore, follow=True).text


def test_in_the_browser_a_cell_is_saved_refused_or_merged(source, administrator, live_server, page):
    sign_in(page, live_server.url, "ecologist")
    page.goto(f"{live_server.url}/sites/{source.site_id}/sources/")

    def type_in(name, value):
        with page.expect_response("**/line/"):
            page.fill(f"[name={name}]", value)
            page.keyboard.press("Tab")

    type_in("height_m", "900")
    page.get_by_text("Высота, м: допустимо от 0 до 500").wait_for()
    type_in("height_m", "12,5")
    page.locator(".status.saved").wait_for(state="attached")
    source.refresh_from_db()
    assert source.height_m == 12.5

    source.name = "Новая труба"
    writes.save(administrator, source)
    type_in("diameter_m", "0,4")
    page.get_by_role("button", name="Сохранить мои правки").click()
    page.locator(".status.saved").wait_for(state="attached")
    assert Source.objects.values_list("name", "diameter_m").get() == ("Новая труба", 0.4)


def test_a_site_and_a_source_made_in_the_browser_start_on_the_new_rules(enterprise, site, source, client):
    climate = {"coefficient_a": "180", "summer_temperature_c": "24", "max_wind_m_s": "7"}
    submit(client, f"/enterprises/{enterprise.pk}/sites/add/", {"name": "Станция", **climate})
    submit(client, f"/sites/{site.pk}/edit/", {"name": "Прежняя"})
    assert list(Site.objects.values_list("name", "minor_background", "daily_only", "strategy")) == [
        ("Прежняя", "counted", "both", "optimal"),
        ("Станция", "zero", "annual", "practical"),
    ]
    client.post(f"/sites/{site.pk}/sources/add/", {"number": "2"})
    client.post(f"/sources/{source.pk}/edit/", {"number": "1", "name": "Свеча"})
    assert list(Source.objects.values_list("name", "jet")) == [("Свеча", "as_given"), ("", "widened")]


def test_a_supersonic_jet_is_explained_on_the_sources_page(boiler, source, client):
    page, form = source.get_absolute_url(), f"/sources/{source.pk}/edit/"
    submit(client, form, {"speed_m_s": "1320"})
    assert "считается как задано" in client.get(page).text
    submit(client, form, {"jet": "widened"})
    # Four times the speed of sound needs twice the diameter of 0.3 m.
    assert re.search(r"принято в расчёте.*?>0,6<.*?>330<", client.get(page).text, re.DOTALL)
    assert "Нужно для виртуального источника" in submit(client, form, {"jet": "virtual"}).text


def test_a_deleted_sources_number_is_not_offered_again(source, site, ecologist, client):
    deletion = writes.delete(ecologist, source)
    assert fields_of(client.get(f"/sites/{site.pk}/sources/add/"))["number"] == "0002"
    assert writes.restore(ecologist, deletion).number == "0001"


def test_a_substance_that_a_sheet_cannot_give_is_named_in_the_totals_and_on_the_page(
    source, ecologist, client
):
    writes.save(ecologist, Equipment(source=source, name="Печь", **example_inputs("large-furnace")))
    totals = compute_totals(take_snapshot(source.site))
    missing = [(n.source, n.equipment, n.code) for n in totals.notices if n.kind == "missing_substance"]
    assert missing == [("0001", 1, "0703")]
    assert {"0301", "0337"} <= {total.code for total in totals.substances}
    assert "Выброс вещества 0703" in client.get(source.get_absolute_url()).text
