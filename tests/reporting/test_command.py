"""`predel report` on the gas-field demo."""

import pytest

from apps.exchange.archive import read_archive
from apps.reporting.archive import archive_ledger
from apps.reporting.comparison import standings
from tests.conftest import ROOT
from tests.installation import Installation
from tests.reporting.sites import section_one, sheet_rows

DEMO = ROOT / "fixtures/demo/gas-field.json"
pytestmark = [pytest.mark.slow, pytest.mark.process]


def test_the_demo_has_a_whole_year_with_only_methanol_over_its_norm():
    archive = read_archive(DEMO)
    ledger = archive_ledger(archive.reporting, archive.snapshot)
    assert [one.span.quarter for one in ledger.actual(2026).periods] == [1, 2, 3, 4]
    assert ledger.actual(2026).complete and ledger.planned(2026).complete
    assert [(one.code, one.verdict) for one in standings(ledger, 2026) if one.verdict != "within"] == [
        ("1052", "over")
    ]


def test_the_sheets_of_the_report_agree(tmp_path):
    installation = Installation(tmp_path)
    installation.run("report", DEMO, "--year", 2026, "-o", "отчёт.xlsx")
    assert not installation.data_dir.exists()
    data = (tmp_path / "отчёт.xlsx").read_bytes()
    emitted = {row[0]: row[2] for row in sheet_rows(data, "Факт и нормативы") if str(row[0]).isdigit()}
    rows = section_one(data)
    assert rows[106][5] == pytest.approx(emitted["0301"] + 1.53 * emitted["0304"], abs=0.001)
    assert rows[101][5] == pytest.approx(sum(emitted.values()) + 0.53 * emitted["0304"], abs=0.005)
    fee = sheet_rows(data, "Плата")
    lines = [row[7] for row in fee if str(row[0]).isdigit() and isinstance(row[1], str) and row[1].isdigit()]
    assert [round(sum(lines), 2)] * 2 == [row[7] for row in fee if row[0] == "Итого"]


@pytest.mark.parametrize(
    ("year", "name", "cause"), [(2024, "r.xlsx", "есть за 2026"), (2026, "r.pdf", ".xlsx")]
)
def test_a_refusal_says_what_would_work(tmp_path, year, name, cause):
    assert cause in Installation(tmp_path).run("report", DEMO, "--year", year, "-o", name, expect=2).stderr
    assert not (tmp_path / name).exists()
