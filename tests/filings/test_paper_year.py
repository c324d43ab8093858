"""In Chromium, from an empty installation and a paper permit to the declaration, with no dispersion run."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.conftest import PASSWORD
from tests.filings.books import substance_rows, summary_rows
from tests.installation import Installation
from tests.reporting.sites import sheet_rows
from tests.test_first_day import by_keyboard, fill
from tests.test_main_job import click

pytestmark = pytest.mark.process

SOURCES = """\
Источник;Наименование;Высота, м;Диаметр, м;Скорость, м/с;Температура, °C;X, м;Y, м;Код вещества;г/с;т/год
0001;Труба котельной;20;0,5;8;150;0;0;0301;0,5;12
0001;Труба котельной;20;0,5;8;150;0;0;0337;1,2;30
0002;Свеча;6;0,1;20;15;40;10;0410;3;5
"""
NORMS = """\
Источник;Код вещества;г/с;т/год
0001;0301;0,5;10
0001;0337;1,2;30
0002;0410;3;5
"""
# Tonnes of NO2, CO and methane.
QUARTERS = {
    "I": ("4", "8", "1"),
    "II": ("2,5", "5", "0,5"),
    "III": ("2", "4", "2"),
    "IV": ("3,5", "7", "0,25"),
}


def import_sources(page, folder):
    click(page, "link", "Добавить объект")
    fill(page, name="Котельная", oktmo="53701000", coefficient_a="200")
    fill(page, summer_temperature_c="24,5", max_wind_m_s="9")
    page.select_option("[name=category]", "II")
    click(page, "button", "Сохранить")
    click(page, "link", "Источники")
    page.get_by_role("link", name="Загрузить из таблицы").first.click()
    (folder / "источники.csv").write_text(SOURCES, encoding="cp1251")
    page.set_input_files("[name=file]", folder / "источники.csv")
    click(page, "button", "Прочитать")
    click(page, "button", "Подтвердить импорт")


def upload_permit(page, folder):
    for link in ("Отчётность", "Разрешения", "Добавить"):
        click(page, "link", link)
    fill(page, number="17", start="2020-01-01", end="2026-12-31")
    (folder / "нормативы.csv").write_text(NORMS, encoding="utf-8")
    page.set_input_files("[name=file]", folder / "нормативы.csv")
    click(page, "button", "Сохранить")
    expect(page.get_by_role("row", name="Метан").first).to_contain_text("5,000000")


def enter_year(page):
    for quarter, masses in QUARTERS.items():
        for link in ("Год и периоды", "Добавить период"):
            click(page, "link", link)
        fill(page, year="2026")
        page.select_option("[name=quarter]", label=f"{quarter} квартал")
        click(page, "button", "Создать")
        for code, mass in zip(("0301", "0337", "0410"), masses, strict=True):
            page.fill(f"[name$='emissions[{code}].t_year']", mass)
        click(page, "button", "Сохранить и перейти к итогам")


def open_declaration(page):
    page.locator("summary", has_text="Другие отчёты").click()
    click(page, "link", "Декларация")


def record_money(page):
    open_declaration(page)
    click(page, "link", "Записать аванс")
    page.select_option("[name=kind]", label="Аванс за I квартал")
    fill(page, rub="1 500,50")
    click(page, "button", "Сохранить")
    open_declaration(page)
    click(page, "link", "Записать затраты")
    fill(page, name="Замена горелок", code="0301", rub="20000")
    click(page, "button", "Сохранить")


def test_a_paper_permit_and_four_quarters_give_the_declaration(tmp_path, page):
    with Installation(tmp_path).start("serve") as installation:
        page.goto(re.search(r"http\S+/setup/\S+", installation.output())[0])
        by_keyboard(page, "ООО «Проба»", "ecologist", "", "", "", PASSWORD, PASSWORD)
        import_sources(page, tmp_path)
        upload_permit(page, tmp_path)
        enter_year(page)
        record_money(page)
        open_declaration(page)
        with page.expect_download() as download:
            click(page, "link", "Скачать XLSX")
        rows = sheet_rows(Path(download.value.path()).read_bytes(), "Декларация")

    # By hand, at the rates of 2026, with a hundredfold fee above the norm:
    #   NO2      12 t:    10 × 219 = 2190, and 2 × 219 × 100 = 43 800
    #   CO       24 t:    24 × 3.3 = 79.20
    #   methane  3.75 t:  3.75 × 170.4 = 639
    # That is 46 708.20, less 20 000 spent and 1500.50 paid in advance.
    assert {code: (*row[2:6], row[-1]) for code, row in substance_rows(rows).items()} == {
        "0301": (12, 10, 0, 2, 45_990),
        "0337": (24, 24, 0, 0, 79.2),
        "0410": (3.75, 3.75, 0, 0, 639),
    }
    summary = summary_rows(rows)
    assert [summary[row] for row in ("031", "040", "041", "043", "151", "171", "191", "201")] == [
        *("53701000", 46_708.2, 2908.2, 43_800),
        *(20_000, 26_708.2, 1500.5, 25_207.7),
    ]
    assert "предварительная" not in str(rows)
