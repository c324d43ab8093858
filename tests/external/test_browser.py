"""A volume that can be filed: the dispersion confirmed in another program, and a mark confirmed by a user."""

import io
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.external.helpers import pasted, point_row, small_site
from tests.full_site import picture
from tests.jobs.helpers import run_jobs
from tests.runs.helpers import enter_as
from tests.runs.sites import entered, stack, stored_run
from tests.volumes.helpers import pdf_text

DOCUMENT = "СанПиН 1.2.3685-21, таблица 1.1, издание 2021 года"


def downloaded(page, link):
    with page.expect_download() as started:
        page.get_by_role("link", name=link).click()
    return started.value.path().read_bytes()


@pytest.mark.slow
def test_external_results_and_a_confirmed_mark_reach_the_issued_pdf(ecologist, enterprise, live_server, page):
    # Our two sources on the limits of nitrogen dioxide disagree, so it carries a mark.
    site_data = small_site(sources=[stack("0001", entered(1, "Котёл", 4.8, 9, "0301"))])
    site = stored_run(ecologist, enterprise, site_data).site
    enter_as(page, live_server.url, ecologist)
    page.goto(live_server.url + site.get_absolute_url())
    page.get_by_role("link", name="Подтвердить в УПРЗА").click()
    expect(page.locator("main")).to_contain_text("не проверялся на настоящей программе")
    page.get_by_role("button", name="Выгрузить задание").click()
    assert b"<CNT_GSGRS>4.8</CNT_GSGRS>" in downloaded(page, "Скачать XML")
    _, x, y, *_ = list(openpyxl.load_workbook(io.BytesIO(downloaded(page, "Скачать книгу")))["Точки"].values)[
        2
    ]

    page.get_by_role("link", name="Загрузить результаты").click()
    page.get_by_label("Программа", exact=True).fill("УПРЗА «Проба»")
    page.get_by_label("Версия программы").fill("4.70.2")
    page.get_by_label("Или вставьте таблицу").fill(pasted(point_row("0,417", str(x), str(y)), code="0301"))
    page.get_by_role("button", name="Сохранить").click()
    expect(page.locator("#pairs tr", has_text="0,417")).to_contain_text("более 5 %")
    page.get_by_role("link", name="Приложить").click()
    page.get_by_label("Файл").set_input_files(
        {"name": "лист.png", "mimeType": "image/png", "buffer": picture()}
    )
    page.get_by_role("button", name="Сохранить").click()

    page.get_by_role("link", name="Том", exact=True).click()
    page.get_by_role("link", name="Сверка с официальным текстом").click()
    page.get_by_label(re.compile("Вещество 0301")).first.check()
    page.get_by_label("Документ").fill(DOCUMENT)
    page.get_by_role("button", name="Подтвердить отмеченное").click()
    expect(page.locator("main")).to_contain_text(DOCUMENT)

    page.get_by_role("link", name="Том", exact=True).click()
    page.get_by_role("link", name="Согласование").click()
    page.get_by_role("button", name="Выпустить том").click()
    page.wait_for_load_state()
    run_jobs()
    expect(page.locator("h1")).to_have_text("Том, версия 1", timeout=30_000)
    expect(page.locator("main")).to_contain_text("УПРЗА «Проба», версия 4.70.2")
    text = pdf_text(downloaded(page, "Скачать PDF"))
    for words in ("в программе УПРЗА «Проба», версия 4.70.2", "0,417 ПДК", "Распечатка расчёта", DOCUMENT):
        assert words in text
