"""What the page of a sheet shows of ready values, missing substances and hoods."""

import html
import re

from apps.accounts import writes
from apps.inventory.models import Equipment
from apps.inventory.sheets import sheet_html, sheet_table
from apps.methods.core.records import Emission
from tests.methods.own.test_own_method import sewage as sewage_sheet

READY = {"origin": "Расчёт <в Excel>", "emissions": [{"code": 301, "g_s": 0.00252, "t_year": 0.04}]}


def words_of(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", "", page.replace("<td", " <td"))).split())


def test_ready_values_are_one_table_with_their_origin(source, ecologist, client):
    unit = writes.save(ecologist, Equipment(source=source, name="Пост", method="entered", inputs=READY))
    page = client.get(unit.get_absolute_url()).text
    assert page.count("<table") == 1 and "doc-formula" not in page
    assert "0,0025200 0,040000 ecologist" in words_of(page)
    assert "Откуда взяты значения: Расчёт <в Excel>" in words_of(page)

    unit.count = 3
    page = client.get(writes.save(ecologist, unit).get_absolute_url()).text
    assert "0,00252 · 3" in page and "= M = " not in words_of(page)
    anchors = set(re.findall('id="([^"]*)"', page))
    assert set(re.findall('href="#([^"]*)"', page)) <= anchors


def test_a_missing_substance_stands_among_the_results_once():
    sheet = sewage_sheet(g_s_formula="(k - 0,001) * S * K")
    words = words_of(sheet_html(sheet, {}))
    assert "0333 Не рассчитан и в итоги не вошёл: формула даёт отрицательный выброс" in words
    assert words.count("отрицательный") == 1
    assert ["0333", "", "", "", "не рассчитан"] in [row[:5] for row in sheet_table(sheet, {}, "").rows[1:4]]


def test_a_hoods_share_stands_beside_the_whole():
    sheet = sewage_sheet()
    sheet.hood = [Emission(code="0303", g_s=0.2, t_year=0.7, g_s_step=2, t_year_step=3)]
    words = words_of(sheet_html(sheet, {}))
    assert "через местный отсос" in words
    assert "0303 0,2600000 0,936000 0,2000000 0,700000 0333 0,0130000 0,046800 — —" in words
