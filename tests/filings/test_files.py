"""The filings of a stored site: its files, pages, archive and API."""

import io
from decimal import Decimal

import openpyxl
import pytest
from django.urls import reverse
from rest_framework.test import APIClient

from apps.accounts import writes
from apps.common.errors import InputError
from apps.common.validation import validate
from apps.exchange.archive.reading import checked, parse_archive
from apps.exchange.archive.services import export_site, import_site
from apps.filings.archive import export_filings, filings_problems, import_filings
from apps.filings.files import FILE_NAMES, FILINGS, declaration_file, year_report_file
from apps.filings.models import AmbientCheck, AmbientSample
from apps.filings.records import FilingsArchive
from apps.volumes.papers.kinds import document_extras
from tests.filings.books import PERMIT, furnace_and_vent, pdf_text, summary_rows
from tests.reporting.sites import day, period, sheet_rows, stored_site

pytestmark = pytest.mark.slow
TYPED = {
    "fee_payments": [{"year": 2026, "kind": "advance_1", "rub": "100.25"}],
    "fee_deductions": [{"year": 2026, "name": "Горелки", "code": "0301", "rub": "19"}],
    "ambient_checks": [{"place": "Посёлок", "code": "0301", "times_a_year": 4}],
    "ambient_samples": [{"place": "Посёлок", "code": "0301", "date": "2025-03-01", "mg_m3": 0.1}],
    "warming_potentials": [{"first_year": 2026, "methane": 28, "basis": "Приказ"}],
}
LEFT_TO_PAY = 99.75  # 1 t of NO2 at 219, less 19 spent and 100.25 paid


@pytest.fixture
def filed(ecologist, enterprise):
    year = period(0, {"0001": {"0301": 1}, "0002": None})
    site = stored_site(ecologist, enterprise, furnace_and_vent(), year, permits=[PERMIT])
    import_filings(ecologist, site, validate(FilingsArchive, TYPED))
    return site


def test_every_filing_is_written_with_no_request_and_refuses_an_empty_year(ecologist, filed):
    for name in FILE_NAMES:
        key, extension = name.split(".")
        data = FILINGS[key].write(ecologist, filed, 2026, extension)
        if extension == "pdf":
            assert "сверен" in pdf_text(data), name
        else:
            assert data.startswith(b"PK"), name
        with pytest.raises(InputError, match="2020"):
            FILINGS[key].write(ecologist, filed, 2020, extension)
    with pytest.raises(InputError, match="xlsx, pdf"):
        declaration_file(ecologist, filed, 2026, "docx")


def test_the_years_workbook_has_the_filings_sheets(ecologist, filed):
    data = year_report_file(ecologist, filed, 2026)
    assert {"Плата", "ПЭК", "Парниковые газы"} <= set(openpyxl.load_workbook(io.BytesIO(data)).sheetnames)
    assert summary_rows(sheet_rows(data, "Декларация"))["201"] == LEFT_TO_PAY


@pytest.mark.parametrize(
    ("route", "shown"),
    [("site-declaration", "99,75"), ("site-pek-report", "Посёлок"), ("site-pek-programme", "Скачать DOCX")],
)
def test_a_page_shows_its_filing_or_says_what_is_lacking(client_of, ecologist, filed, route, shown):
    client, url = client_of(ecologist), reverse(route, args=[filed.pk])
    assert shown in client.get(url).content.decode()
    empty = client.get(url, {"year": 2020}).content.decode()
    assert 'class="empty"' in empty and "Скачать XLSX" not in empty


def test_a_download_for_an_empty_year_says_why_there_is_none(client_of, ecologist, filed):
    asked = {"year": 2020, "file": "declaration.pdf"}
    answer = client_of(ecologist).get(reverse("site-filing", args=[filed.pk]), asked, follow=True)
    assert "За 2020 год нет фактических данных" in answer.content.decode()


def test_the_archive_carries_all_that_was_typed(administrator, enterprise, filed):
    copy = import_site(administrator, enterprise, checked(parse_archive(export_site(filed).data))).site
    assert export_filings(copy) == validate(FilingsArchive, TYPED)


def test_a_fault_in_the_archive_is_named_by_its_path():
    wrong = {
        "fee_payments": [{"year": 2026, "kind": "credit", "rub": "-1"}],
        "ambient_checks": TYPED["ambient_checks"] * 2,
    }
    places = [problem.place for problem in filings_problems(validate(FilingsArchive, wrong))]
    assert places == ["filings.fee_payments.0.rub", "filings.ambient_checks.1.code"]


def test_a_new_observation_outdates_the_printed_programme_and_not_the_volume(ecologist, filed):
    def digests():
        return [document_extras(filed, key).digest() for key in ("pek-programme", "volume")]

    before = digests()
    writes.save(ecologist, AmbientCheck(site=filed, place="Дача", code="0330", times_a_year=1))
    assert [old == new for old, new in zip(before, digests(), strict=True)] == [False, True]


def test_a_sample_cannot_be_of_a_day_to_come(ecologist, filed):
    sample = AmbientSample(site=filed, place="Посёлок", code="0301", date=day("2099-01-01"), mg_m3=1)
    with pytest.raises(InputError, match="не наступил"):
        writes.save(ecologist, sample)


def test_an_advance_posted_to_the_api_reaches_its_declaration(ecologist, filed):
    api, site = APIClient(), f"/api/v1/sites/{filed.pk}"
    api.force_authenticate(ecologist)
    advance = {"site": filed.pk, "year": 2026, "kind": "advance_2", "rub": "9.75"}
    assert api.post("/api/v1/fee-payments/", advance, format="json").status_code == 201
    assert filed.fee_payments.get(kind="advance_2").rub == Decimal("9.75")
    rows = api.get(f"{site}/declaration/").json()["tables"]["summary"]["rows"]
    assert summary_rows([row["cells"] for row in rows])["201"] == 90
    data = api.get(f"{site}/filing/", {"file": "declaration.xlsx"}).content
    assert summary_rows(sheet_rows(data, "Декларация"))["201"] == 90
    for name in ("declaration", "pek-report", "pek-programme", "filing"):
        assert [api.get(f"{site}/{name}/", {"year": year}).status_code for year in (2026, 2020)] == [200, 400]
