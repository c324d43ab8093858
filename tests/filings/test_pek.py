import io

import docx
import pytest

from apps.common.errors import InputError
from apps.documents.grid import body_rows
from apps.exchange.archive.format import Archive
from apps.filings.programme import programme_of_permit
from apps.filings.tables import pek_programme, pek_report
from tests.filings.books import PERMIT, books, furnace_and_vent
from tests.installation import Installation
from tests.reporting.sites import day

LATER = day("2027-03-01")
AMBIENT = [{"place": "Посёлок", "code": "0301", "times_a_year": 4}]


def texts(table):
    return [[entry.text for entry in row.entries] for row in body_rows(table) if row.kind == "plain"]


def result(date, source="0001", code="0301", **figures):
    return {"source": source, "code": code, "date": date, **figures}


def test_table_2_2_holds_each_result_of_the_year_against_its_norm():
    results = [
        result("2026-11-05", g_s=1.001),
        result("2026-02-10", g_s=0.5, protocol="№ 7"),
        result("2027-01-10", g_s=9),
        result("2026-06-01", "0002", "0410", mg_m3=30),
    ]
    tables = pek_report.report_tables(books(measurements=results), 2026, LATER)
    assert [row[1][:4] for row in texts(tables["substances"])] == ["0301"]
    assert [[row[3], *row[6:]] for row in texts(tables["results"])] == [
        ["0001", "1,0000000", "0,5000000", "0,50", "10.02.2026", "1", "Пропущено проверок: 2. № 7"],
        ["0001", "1,0000000", "1,0010000", "1,001", "05.11.2026", "", "Норматив превышен"],
        [
            *("0002", "1,0000000", "—", "—", "01.06.2026", "—"),
            "Вне плана-графика. Измерена только концентрация: 30,000 мг/м³",
        ],
    ]


def test_a_check_that_was_never_made_keeps_its_row_and_an_empty_table_has_dashes():
    tables = pek_report.report_tables(books(), 2026, LATER)
    assert texts(tables["results"])[0][7:] == [*"————", "Результатов за год нет. Пропущено проверок: 4"]
    assert texts(tables["observed"]) == [["—", "—"]]
    with pytest.raises(InputError, match="нет ни разрешения"):
        pek_report.require_control(books(), 2025)


def test_ambient_samples_are_counted_and_judged_by_the_one_time_limit():
    def sample(date, mg_m3, place="Посёлок", code="0301", **more):
        return {"place": place, "code": code, "date": date, "mg_m3": mg_m3, **more}

    typed = {
        "ambient_checks": [*AMBIENT, {"place": "Дача", "code": "0330", "times_a_year": 1, "last_year": 2025}],
        "ambient_samples": [
            sample("2026-03-01", 0.3),
            sample("2026-06-01", 0.1, " поселок"),
            sample("2025-06-01", 5),
            sample("2026-06-01", 0.004, code="0333", below_detection=True),
        ],
    }
    tables = pek_report.report_tables(books(typed=typed), 2026, LATER)
    assert [row[1][:4] for row in texts(tables["observed"])] == ["0301"]
    assert [row[3:9] for row in texts(tables["ambient"])] == [
        ["4", "2", "0,200", "0,3000", "1,50", "1"],
        ["вне плана", "1", "0,008", "менее 0,0040", "—", "0"],
    ]


def test_the_programme_of_a_paper_permit_lists_a_norm_that_has_no_checks():
    programme = programme_of_permit(books(typed={"ambient_checks": AMBIENT}), 2026)
    tables = pek_programme.programme_tables(programme)
    assert [(row[0], row[2], row[4]) for row in texts(tables["schedule"])] == [
        ("0301", "1,0000000", "1 раз в квартал"),
        ("0410", "1,0000000", "не задана"),
    ]
    assert [row[3] for row in texts(tables["sources"])] == ["120,000000", "10,000000"]
    assert texts(tables["ambient"])[0][3] == "1 раз в квартал"
    (warning,) = pek_programme.programme_warnings(programme)
    assert "0410 у источника 0002" in warning


def test_the_programme_takes_the_later_of_a_years_permits():
    later = {**PERMIT, "number": "2", "start": "2026-07-01"}
    assert programme_of_permit(books(permits=[later, PERMIT]), 2026).permit.startswith("№ 2 ")
    with pytest.raises(InputError, match="не записано разрешение"):
        programme_of_permit(books(), 2025)


@pytest.mark.slow
@pytest.mark.process
def test_the_command_prints_the_programme_with_the_archives_observations(tmp_path):
    archive = Archive(snapshot=furnace_and_vent(), filings={"ambient_checks": AMBIENT})
    (tmp_path / "site.json").write_text(archive.model_dump_json(), encoding="utf-8")
    Installation(tmp_path).run("volume", "site.json", "--document", "pek-programme", "-o", "pek.docx")
    tables = docx.Document(io.BytesIO((tmp_path / "pek.docx").read_bytes())).tables
    cells = {cell.text for table in tables for row in table.rows for cell in row.cells}
    assert {"Посёлок", "1000,000000", "Периодичность контроля"} <= cells
