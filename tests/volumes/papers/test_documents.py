"""The inventory report and the НМУ plan, read from the finished files."""

import re
from functools import cache

import pytest

from apps.common.errors import InputError
from apps.common.text import UNCHECKED
from apps.documents.model import Paragraph, Table
from apps.documents.pdf import render_in_process
from apps.documents.typeset import INDEX_SCALE
from apps.methods.core import get_method
from apps.volumes.extras import VolumeExtras
from apps.volumes.papers.inventory_report import build_inventory_report
from apps.volumes.writing import write_volume
from tests.documents.samples import type_sizes
from tests.runs.sites import entered
from tests.volumes.helpers import computed, docx_tables, docx_text, pdf_text, plant, plant_result, table

MEASURED = {
    "protocol": "№ 7 от 03.02.2026",
    "flow_m3_s": 2,
    "flow_at": "actual",
    "temperature_c": 100,
    "concentration_at": "actual",
    "hours_year": 3650,
    "samples": [{"code": "0337", "highest_mg_m3": 80, "mean_mg_m3": 50}],
}


@cache
def result():
    snapshot = plant()
    first, second = snapshot["sources"]
    snapshot["workshops"] = [{"number": "4", "name": "Котельный цех"}]
    first |= {"workshop": "4", "area_number": "2", "area_name": "Топочная"}
    first["equipment"][0]["hours_day"] = 16
    road = get_method("internal-road").example
    second["equipment"] += [
        {
            "number": 5,
            "name": "Горн",
            "method": "measured",
            "inputs": MEASURED,
            "count": 4,
            "simultaneous": 3,
        },
        {"number": 6, "name": "Проезд", "method": "internal-road", "inputs": road, "hours_year": 250},
        entered(7, "Дежурная горелка", 0.01, 0.3, "0337", hours_year=8760),
    ]
    snapshot["nmu_measures"] = [
        {"source": "0001", "code": "0330", "name": "Снижение нагрузки", "percent": 50}
    ]
    return computed(snapshot)


@pytest.fixture(scope="module")
def report():
    return docx_tables(write_volume(result(), VolumeExtras(), "docx", document="inventory"))


def row_with(rows, text):
    return next(row for row in rows if text in row)


def test_the_area_and_the_hours_fill_their_columns(report):
    rows = table(report, "Таблица 3.1")
    assert row_with(rows, "Большой котёл")[:8] == [
        "4",
        "Котельный цех",
        "2",
        "Топочная",
        "0001/1",
        "Большой котёл",
        "1",
        "16",
    ]
    hours = {name: row_with(rows, name)[7:9] for name in ("Горн", "Дежурная горелка", "Продувка", "Печь")}
    assert hours == {
        "Горн": ["≈10,0", "3650"],
        "Дежурная горелка": ["24", "8760"],
        "Продувка": ["0,5", "2"],  # four times for half an hour
        "Печь": ["—", "—"],
    }


def test_a_measurement_is_given_for_one_unit(report):
    row = row_with(table(report, "Таблица 2.1"), "№ 7 от 03.02.2026")
    # 2 м³/с at 50 and 80 мг/м³, whatever the number of units.
    assert [*row[6:8], *row[9:11], *row[12:]] == ["2", "100", "50", "80", "0,1000000", "0,1600000"]


def test_modes_simultaneity_and_stages(report):
    assert row_with(table(report, "Таблица 1.1"), "Малый котёл")[3::2] == ["режим «резерв»", "2"]
    assert row_with(table(report, "Таблица 1.2"), "0002/5 Горн")[2:] == ["4", "3", "0,75", "0002"]
    stages = [row[3:] for row in table(report, "Таблица 1.3")]
    assert ["Продолжительность выброса, мин", "30"] in stages
    assert [value for name, value in filter(None, stages) if name.startswith("0330")] == [
        "30,0000000",
        "10,0000000",
    ]


def test_vehicles_are_listed_as_mobile_sources_and_accidents_nowhere(report):
    row = row_with(table(report, "Таблица 3.8"), "Автотранспорт: Проезд (ИЗАВ 0002)")
    assert (row[2], row[6]) == ("1", "250")
    assert not any("Разрыв" in str(rows) for caption, rows in report.items() if caption.startswith("Таблица"))


@pytest.mark.parametrize("run", [result, plant_result])
def test_the_report_cites_only_its_own_tables_sections_and_annexes(run):
    document = build_inventory_report(run(), VolumeExtras())
    blocks = [block for section in document.sections for block in section.blocks]
    text = " ".join(
        [*(one.text for one in blocks if isinstance(one, Paragraph)), *(one.note for one in document.tables)]
    )
    absent = set(re.findall(r"Таблица ([\d.]+) не составлялась", text))
    tables = {one.number for one in blocks if isinstance(one, Table)}
    cited = set(re.findall(r"таблиц\w+ (\d(?:\.\d+)+)", text))
    assert {"1.1", "3.2", "3.6"} <= cited <= tables - absent
    sections = {section.number for section in document.sections}
    assert set(re.findall(r"раздел\w* (\d(?:\.\d+)*)", text)) <= sections
    assert {f"Приложение {letter}" for letter in re.findall(r"приложени\w ([А-Я])\b", text)} <= sections


@pytest.mark.slow
def test_the_plan_has_its_nine_items_and_both_approvals():
    extras = VolumeExtras(texts={"nmu": "Диспетчер ведёт журнал."})
    data = write_volume(result(), extras, "pdf", render=render_in_process, document="nmu")
    text = pdf_text(data)
    for words in (
        "УТВЕРЖДАЮ",
        "СОГЛАСОВАНО",
        "6. Вид прогноза НМУ общий",
        "Снижение нагрузки",
        "Диспетчер ведёт журнал.",
        "предварительн",
    ):
        assert words in text
    assert "30,0000000 15,0000000" in text
    assert min(type_sizes(data)) >= 8


def test_a_plan_without_measures_says_so():
    text = docx_text(write_volume(plant_result(), VolumeExtras(), "docx", document="nmu"))
    assert "Мероприятия по снижению выбросов при НМУ не заданы." in text


@pytest.mark.parametrize(
    ("document", "extension", "words"), [("nmu", "xlsx", "pdf, docx"), ("nmy", "pdf", "nmu")]
)
def test_an_unknown_document_or_format_is_refused(document, extension, words):
    with pytest.raises(InputError, match=words):
        write_volume(plant_result(), VolumeExtras(), extension, document=document)


@pytest.mark.parametrize("document", ["inventory", "nmu"])
def test_the_filing_copy_has_signs_that_its_annex_explains_and_the_working_copy_has_words(document):
    filing, working = (
        write_volume(result(), VolumeExtras(), "docx", document=document, working=one)
        for one in (False, True)
    )
    signs = {
        sign for group in re.findall(r"\[([А-Я]\d[^\]]*)\]", docx_text(filing)) for sign in group.split(", ")
    }
    assert signs
    assert signs <= {row[0] for row in table(docx_tables(filing), "Отмеченные величины")}
    assert UNCHECKED not in docx_text(filing)
    assert UNCHECKED in docx_text(working)


@pytest.mark.slow
def test_only_the_indices_of_symbols_are_smaller_than_eight_points_in_the_report():
    sizes = type_sizes(
        write_volume(result(), VolumeExtras(), "pdf", render=render_in_process, document="inventory")
    )
    indices = {round(INDEX_SCALE * size, 1) for size in sizes if size >= 8}
    assert {size for size in sizes if size < 8} <= indices
