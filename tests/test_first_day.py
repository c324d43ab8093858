"""The steps of the guide in Chromium, from an empty installation to a closed quarter."""

import re

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from tests.conftest import PASSWORD
from tests.installation import PATIENCE_SECONDS, Installation
from tests.test_main_job import FUEL, click

pytestmark = pytest.mark.process
YEAR = timezone.localdate().year  # a new site's years follow the clock, and so must its permit
PATIENCE_MS = PATIENCE_SECONDS * 1000


def fill(page, **values):
    for name, value in values.items():
        page.fill(f"[name='{name}']", value)


def by_keyboard(page, *texts):
    """Types from wherever the page puts the cursor, with Tab between the texts and Enter after them."""
    page.wait_for_selector("main form :focus")
    for index, text in enumerate(texts):
        if index:
            page.keyboard.press("Tab")
        page.keyboard.type(text)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def describe_a_boiler_house(page):
    click(page, "link", "Добавить объект")
    page.wait_for_selector("[name=name]:focus")
    page.keyboard.type("Котельная")
    page.focus("[name=coefficient_a]")
    by_keyboard(page, "200", "24,5", "", "9")
    click(page, "link", "Добавить источник")
    fill(page, name="Труба", height_m="12", diameter_m="0,25", x_m="0", y_m="0")
    click(page, "button", "Сохранить")

    click(page, "link", "Добавить оборудование")
    page.wait_for_load_state()
    page.fill("#method-search", "котёл водогрейный")
    page.keyboard.press("Enter")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    click(page, "button", "Заполнить примером")
    expect(page.locator("[name='in.gas_m3_h']")).not_to_have_value("", timeout=PATIENCE_MS)
    fill(page, name="Котёл", **{f"in.{name}": value for name, value in FUEL.items()})
    click(page, "button", "Сохранить")

    for link in ("Объект и климат", "Контрольные точки", "Добавить"):
        click(page, "link", link)
    by_keyboard(page, "Жилой дом", "", "150", "60")


def issue_and_approve(page):
    click(page, "link", "Том")
    click(page, "link", "Согласование")
    click(page, "button", "Выпустить том")
    outcome = page.get_by_role("link", name="Записать итог рассмотрения")
    outcome.or_(page.locator("[data-job-status=failed]")).wait_for(timeout=PATIENCE_MS)
    assert outcome.count(), page.inner_text("main")
    outcome.click()
    page.select_option("[name=kind]", label="согласован")
    fill(page, permit_number="15-В", permit_start=f"{YEAR}-01-01", permit_end=f"{YEAR + 6}-12-31")
    click(page, "button", "Сохранить")


def close_a_quarter(page):
    click(page, "link", "Перейти к отчётности")
    click(page, "link", "Добавить период")
    fill(page, year=str(YEAR))
    page.select_option("[name=quarter]", label="I квартал")
    click(page, "button", "Создать")
    page.get_by_label("Расход газа за период").fill("11,5464")
    page.get_by_label("Время работы котла за период").fill("1500")
    click(page, "button", "Сохранить и перейти к итогам")
    click(page, "button", "Закрыть период")


def admit_a_regulator(page):
    for link in ("ООО «Проба»", "Пользователи", "Открыть доступ инспектору"):
        click(page, "link", link)
    fill(page, name="Инспекция")
    click(page, "button", "Создать ссылку")
    invitation = page.input_value("#secret")
    click(page, "button", "Выйти")
    page.get_by_role("button", name="Войти").wait_for()
    page.goto(invitation)
    by_keyboard(page, "regulator", "", "", "", PASSWORD, PASSWORD)


def test_a_new_ecologist_issues_a_volume_and_closes_a_quarter(tmp_path, page):
    with Installation(tmp_path).start("serve") as installation:
        page.goto(re.search(r"http\S+/setup/\S+", installation.output())[0])
        by_keyboard(page, "ООО «Проба»", "ecologist", "", "", "", PASSWORD, PASSWORD)
        describe_a_boiler_house(page)
        issue_and_approve(page)
        close_a_quarter(page)

        click(page, "link", "2-ТП (воздух)")
        # The quarter burns twice the gas of the worked example's year, which gives 0.019149 t of CO.
        assert page.locator("tr", has_text="оксид углерода").first.inner_text().split()[-1] == "0,038"

        admit_a_regulator(page)
        assert re.search(r"Версия 1 от \S+, согласован", page.inner_text("main"))
        click(page, "link", "I квартал")
        page.get_by_text("Период закрыт").wait_for()
