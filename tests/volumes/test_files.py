"""The finished PDF, DOCX and XLSX of one plant, read back."""

import io
import re
from pathlib import Path

import pytest
from django.conf import settings
from pypdf import PdfReader

from apps.documents.pdf import render_in_process
from apps.volumes.extras import VolumeExtras
from apps.volumes.topics import TOPICS
from apps.volumes.writing import write_volume
from tests.documents.test_pdf import assert_within_margins
from tests.runs.sites import SHARE_OF_1_G_S
from tests.volumes.helpers import (
    docx_tables,
    docx_text,
    pdf_pages,
    pdf_text,
    plant_result,
    table,
    xlsx_tables,
)

pytestmark = pytest.mark.slow

MARKUP = '<img src="x.png"> & <b>Q_{1}</b>'
TEXTS = {key: f"Слово{index}эколога." for index, key in enumerate(TOPICS)} | {"general": MARKUP}
CHECKSUM = "0123456789abcdef" * 4
NORMED_T_YEAR = {"0330": 9 + 3 + 2, "0410": 0.18, "2902": 10 * (1 - 0.9)}
INVENTORY, BY_SOURCE, FOR_SITE = "Суммарные выбросы", "по конкретным стационарным", "по объекту ОНВ"


@pytest.fixture(scope="module")
def files():
    extras = VolumeExtras(texts=TEXTS, issue=3, checksum=CHECKSUM)
    options = {"cache": Path(settings.DATA_DIR, "cache", "pages"), "render": render_in_process}
    return {name: write_volume(plant_result(), extras, name, **options) for name in ("pdf", "docx", "xlsx")}


@pytest.fixture(scope="module")
def sheets(files):
    return xlsx_tables(files["xlsx"])


@pytest.fixture(scope="module", params=["docx", "xlsx"])
def tables(request, files, sheets):
    """A workbook's numbers are taken as stored, so one kept as text fails."""
    if request.param == "xlsx":
        return sheets
    return {
        caption: [[number(text) for text in row if text] for row in rows]
        for caption, rows in docx_tables(files["docx"]).items()
    }


def number(text):
    return float(text.replace(",", ".")) if re.fullmatch(r"\d+,\d+", text) else text


def row(rows, start):
    return next(row for row in rows if row and str(row[0]).startswith(start))


def test_normed_totals_agree_between_the_inventory_and_the_norms(tables):
    inventory, for_site = table(tables, INVENTORY), table(tables, FOR_SITE)
    assert {code: row(inventory, code)[-1] for code in NORMED_T_YEAR} == pytest.approx(NORMED_T_YEAR)
    norms = {r[1]: r[4] for r in for_site if len(r) > 4 and re.fullmatch(r"\d{4}", str(r[1]))}
    assert norms == pytest.approx(NORMED_T_YEAR)
    totals = [r[2] for r in table(tables, BY_SOURCE) if r[:1] == ["Всего по ЗВ"]]
    assert totals == pytest.approx(list(NORMED_T_YEAR.values()))
    assert row(for_site, "Итого")[2] == pytest.approx(15.18)


def test_every_other_difference_is_itemised(tables):
    rows = table(tables, "Сверка выбросов")
    # All sheets, accidents, other modes, not normed, the norm; then the same in tonnes, where modes add up.
    assert row(rows, "0330")[2:] == pytest.approx([53, 5, 10, "—", 38, 14.5, 0.5, "—", 14])
    assert row(rows, "0337")[2:] == pytest.approx([2, "—", "—", 2, "—", 5, "—", 5, "—"])
    assert row(rows, "Всего")[1:] == pytest.approx([20.68, 0.5, 5, 15.18])
    assert row(table(tables, "не подлежащих нормированию"), "Всего")[1] == 5
    for caption in (INVENTORY, "Параметры выбросов", "Стационарные источники", "Перечень загрязняющих"):
        assert row(table(tables, caption), "Всего")[-1] == pytest.approx(15.18 + 5)


def test_the_pdf_prints_the_same_totals(files):
    text = pdf_text(files["pdf"])
    assert "Всего 29,180000 19,180000 19,180000 10,000000 9,000000 0,000000 1,000000 20,180000" in text
    assert "Итого × 15,180000" in text
    assert "Всего по ЗВ 38,0000000 14,000000 ВСВ" in text
    assert "53,0000000 5,0000000 10,0000000 — 38,0000000 14,500000 0,500000 — 14,000000" in text
    assert "Всего 20,680000 0,500000 5,000000 15,180000" in text
    assert "Других расхождений между инвентаризацией и нормативами нет." in text


def test_a_norm_is_temporary_until_the_year_of_its_measure(tables):
    before, after = [38, 14, "ВСВ"], [15 + 8, 6 + 2, "ПДВ"]
    assert row(table(tables, BY_SOURCE), "Всего по ЗВ")[1:] == pytest.approx(3 * before + 5 * after)
    shares = row(table(tables, "до и после"), "0330")[2:4]
    assert shares == pytest.approx([38 * SHARE_OF_1_G_S, 23 * SHARE_OF_1_G_S], rel=0.005)


def test_salvos_cleaning_and_the_accident_have_their_tables(tables):
    salvo = table(tables, "Залповые выбросы")
    assert [float(value) for value in row(salvo, "0002/4")[2:]] == pytest.approx([0, 25, 4, 30, 0.18])
    purge = next(cells for cells in table(tables, "Источники выделения загряз") if "0002/4" in cells)
    assert float(purge[purge.index("все") + 2]) == 4 * 30 / 60  # hours a year
    assert row(table(tables, INVENTORY), "2902")[2:] == pytest.approx([10, 0, 0, 10, 9, 0, 1, 1])
    assert any("Циклон" in cells for cells in table(tables, "обследования установок"))
    assert row(table(tables, "Аварийные выбросы"), "0002/2")[-2:] == [5, 0.5]
    shares = [cell for cell in row(table(tables, "при аварии"), "0330") if isinstance(cell, float)]
    assert max(shares) == pytest.approx(43 * SHARE_OF_1_G_S, rel=0.005)


def test_every_section_has_a_bookmark_on_its_page(files):
    reader, pages = PdfReader(io.BytesIO(files["pdf"])), pdf_pages(files["pdf"])

    def marks(outline):
        for item in outline:
            yield from marks(item) if isinstance(item, list) else [item]

    found = {mark.title: reader.get_destination_page_number(mark) for mark in marks(reader.outline)}
    assert all(title in pages[page] for title, page in found.items())
    numbers = [title.split()[0] for title in found if re.match(r"\d(\.\d)? ", title)]
    assert " ".join(numbers) == "1 2 2.1 2.2 2.3 2.4 2.5 2.6 2.7 3 3.1 3.2 3.3 3.4 3.5 4 5 6"
    assert {"Состав проекта", "Аннотация", "Содержание", "Введение", "Источник 0002. Труба"} < set(found)
    assert all(page.endswith(f" {index}") for index, page in enumerate(pages[1:], 2))


def test_nothing_crosses_a_margin(files):
    assert_within_margins(files["pdf"])


@pytest.mark.parametrize(("name", "read"), [("pdf", pdf_text), ("docx", docx_text)])
def test_texts_stay_text_and_the_volume_names_its_version_and_status(files, name, read):
    text = read(files[name])
    assert [topic for topic, written in TEXTS.items() if text.count(written) != 1] == []
    assert "Версия 3" in text
    assert f"Контрольная сумма расчёта: {CHECKSUM}" in text
    assert "не проходила экспертизу" in text
    assert "редакция расчёта 1" in text


def test_every_table_that_the_text_cites_exists(files, sheets):
    cited = set(re.findall(r"таблиц[аеуы] ((?:\w\.)+\d+)", pdf_text(files["pdf"])))
    assert {"2.1.2", "3.6"} < cited <= set(re.findall(r"Таблица (\S+)", " ".join(sheets)))
