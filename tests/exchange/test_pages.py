import re

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from playwright.sync_api import expect

from apps.exchange.models import Upload
from apps.inventory.models import Equipment, Source
from tests.conftest import sign_in
from tests.exchange.tables import FILES, HEAD, lines, sample
from tests.jobs.helpers import run_jobs
from tests.web.forms import fields_of, submit


@pytest.fixture
def client(client_of, ecologist):
    return client_of(ecologist)


@pytest.fixture
def upload(client, site):
    def post(data):
        return client.post(f"/sites/{site.pk}/exchange/", {"file": SimpleUploadedFile("таблица.csv", data)})

    return post


def confirmation(client, url):
    return {"confirm": re.search(r'name="confirm" value="(\w+)"', client.get(url).text)[1]}


def test_pasted_cells_are_imported_once_with_their_origin(client, site):
    pasted = {"text": f"{HEAD}\r\n1;5;0;0;301;0,5;2\r\n".replace(";", "\t"), "origin": "Отчёт 2024"}
    url = client.post(f"/sites/{site.pk}/exchange/", pasted).url
    assert "Будет добавлено: 1 источник" in client.get(url).text and not Source.objects.exists()
    confirm = confirmation(client, url)
    for _ in range(2):
        client.post(url, confirm)
    assert "Импорт выполнен. Добавлено: 1 источник" in client.get(url).text
    assert "Отчёт 2024" in Equipment.objects.get().inputs["origin"]


def test_what_is_no_table_is_refused_and_not_kept(upload):
    assert "то файл PDF" in upload(b"%PDF-1.7").text
    assert not Upload.objects.exists()


def test_a_question_bars_the_import_until_it_is_answered(client, upload):
    url = upload(lines(HEAD, "1;5;0;0;9876;1;2")).url
    shown = client.get(url)
    assert "Кода 9876 нет в справочнике" in shown.text and 'name="confirm"' not in shown.text
    submit(client, url, {"confirm": "anything"})
    assert not Source.objects.exists()
    [typed] = [name for name in fields_of(shown) if name.endswith("-typed")]
    submit(client, url, {typed: "330"})
    submit(client, url, confirmation(client, url))
    assert Equipment.objects.get().inputs["emissions"] == [{"code": "0330", "g_s": 1, "t_year": 2}]


def test_a_corrected_file_keeps_the_chosen_columns(client, upload):
    url = upload(lines("№ ИЗАВ;Отметка", "1;высокая")).url
    submit(client, url, {"column-B": "height_m"})
    assert "Ячейка B2" in client.get(url).text
    client.post(f"{url}file/", {"file": SimpleUploadedFile("новая.csv", lines("№ ИЗАВ;Отметка", "1;12"))})
    submit(client, url, confirmation(client, url))
    assert Source.objects.get().height_m == 12


def test_corrected_columns_are_remembered_for_the_next_file_with_that_header(client, upload):
    submit(client, upload(lines("№ ИЗАВ;Верх", "1;12")).url, {"column-B": "height_m"})
    assert "так же, как для файла" not in client.get(upload(lines("№ ИЗАВ;Низ", "2;3")).url).text
    url = upload(lines("Новый год", "№ ИЗАВ;Верх", "2;15")).url
    assert "так же, как для файла «таблица.csv»" in client.get(url).text
    submit(client, url, confirmation(client, url))
    assert Source.objects.get().height_m == 15


def test_a_table_of_norms_leads_to_the_permit(client, upload, site):
    shown = client.get(upload(sample("brought/norms-by-source.xls")).url).text
    assert "Это таблица нормативов выбросов." in shown and reverse("permit-add", args=[site.pk]) in shown


def test_a_column_changed_while_confirming_is_previewed_first(client, upload):
    url = upload(sample("plain.csv")).url
    submit(client, url, {**confirmation(client, url), "column-C": ""})
    assert not Source.objects.exists()


@pytest.mark.parametrize("first", ["0", "999", "²", "-1"])
def test_a_first_row_outside_the_table_is_refused(first, client, upload):
    url = upload(sample("plain.csv")).url
    assert "нужен номер строки от 1 до 7" in client.post(url, {"first_row": first}, follow=True).text


def test_a_workbook_is_corrected_confirmed_run_and_seen_on_the_map(site, live_server, page, tmp_path):
    book = openpyxl.load_workbook(FILES / "merged-3.3.xlsx")
    book["Таблица 3.3"]["C3"] = "Отметка верха"
    book.save(tmp_path / "инвентаризация.xlsx")
    sign_in(page, live_server.url, "ecologist")
    page.goto(f"{live_server.url}/sites/{site.pk}/sources/")
    page.get_by_role("link", name="Загрузить из таблицы").click()
    page.set_input_files("[name=file]", tmp_path / "инвентаризация.xlsx")
    page.get_by_role("button", name="Прочитать").click()

    page.get_by_text("Столбец C «Отметка верха» не прочитан").wait_for()
    expect(page.get_by_label("Скорость, м/с")).to_have_value("speed_m_s")
    page.get_by_label("C Отметка верха").select_option(label="Высота, м")
    page.get_by_role("button", name="Проверить снова").click()
    page.get_by_text("Высота, м: 18").wait_for()
    assert not Source.objects.exists()
    page.get_by_role("button", name="Подтвердить импорт").click()
    page.get_by_role("button", name="Рассчитать и открыть карту").click()
    page.wait_for_selector("#map[aria-busy=false]")
    assert list(Source.objects.values_list("height_m", flat=True)) == [18, 4, 2]

    assert {job.status for job in run_jobs()} == {"done"}
    page.select_option("#map-choice [name=code]", "0301")
    page.wait_for_selector("#map-title:has-text('0301')")
    page.wait_for_selector("#map[aria-busy=false]")
    assert page.locator(".plan-isoline").count() > 0
    page.locator(".map-pane").click(position={"x": 200, "y": 150})
    page.wait_for_selector(".map-reading:has-text('0001 Труба котельной')")
