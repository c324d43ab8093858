"""A period's table, pasted or uploaded."""

import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from apps.common.errors import InputError
from apps.documents.reading import read_pasted, read_sheets
from apps.reporting.services import close_period, create_period, import_entries
from tests.conftest import example_inputs
from tests.reporting.sites import snapshot_of, stored_site

pytestmark = pytest.mark.slow
HEAD = "Источник\t№ оборудования\tВеличина\tЕдиница\tЗа период"
GAS = "0001\t1\tРасход газа за период\tтыс. м³\t"
HOURS = "0001\t1\tВремя работы котла за период\tч\t"
ENTERED = {"gas_thousand_m3_year": 1.5, "hours_year": 2000}


@pytest.fixture
def quarter(ecologist, enterprise):
    boiler = {"number": 1, "name": "Котёл", **example_inputs("gas-boiler")}
    return create_period(
        ecologist, stored_site(ecologist, enterprise, snapshot_of({"0001": [boiler]})), 2026, 1
    )


def paste(user, period, *lines):
    return import_entries(user, period, read_pasted("\r\n".join(lines)))


def test_a_pasted_table_is_saved_once(ecologist, quarter):
    assert [paste(ecologist, quarter, HEAD, GAS + "1,5", HOURS + "2 000") for _ in range(2)] == [1, 0]
    assert quarter.activities.get().inputs == ENTERED


@pytest.mark.parametrize("gas", ["1,500", "1.500"])
def test_three_decimals_are_a_fraction_where_nothing_says_otherwise(ecologist, quarter, gas):
    paste(ecologist, quarter, HEAD, GAS + gas, HOURS + "2000")
    assert quarter.activities.get().inputs == ENTERED


def test_a_fraction_that_is_only_assumed_is_named(ecologist, quarter, client_of):
    def upload(*lines):
        url = reverse("period-upload", args=[quarter.pk])
        return client_of(ecologist).post(url, {"text": "\n".join([HEAD, *lines])}, follow=True).text

    assert "как дробные числа: «1,500» (ячейка E2)" in upload(GAS + "1,500", HOURS + "2000")
    assert "как дробные числа" not in upload(GAS + "1,500", HOURS + "1999,5")


def test_thousands_are_told_as_in_a_table_of_sources(ecologist, quarter):
    paste(ecologist, quarter, HEAD, GAS + "1.500", HOURS + "1,999.5")
    assert quarter.activities.get().inputs == {"gas_thousand_m3_year": 1.5, "hours_year": 1999.5}


def test_a_blank_cell_keeps_what_was_there(ecologist, quarter):
    paste(ecologist, quarter, HEAD, GAS + "1,5", HOURS + "1900")
    paste(ecologist, quarter, HEAD, GAS, HOURS + "2000")
    assert quarter.activities.get().inputs == ENTERED


@pytest.mark.parametrize(
    ("encoding", "separator", "source"),
    [("cp1251", ";", "1"), ("utf-16", "\t", "№ 0001"), ("utf-8-sig", ",", "1.0")],
)
def test_a_csv_however_it_was_saved(ecologist, quarter, encoding, separator, source):
    text = "\n".join(["Котельная, I квартал", "", HEAD.upper(), GAS + "1.5", "", HOURS + "2000"])
    text = text.replace("\t", separator).replace("0001", source).replace("³", "3")
    import_entries(ecologist, quarter, read_sheets(text.encode(encoding), "квартал.csv"))
    assert quarter.activities.get().inputs == ENTERED


@pytest.mark.parametrize(
    ("lines", "fault"),
    [
        ([GAS + "полтора"], r"E2.*Котёл.*не число"),
        ([HOURS + "6792"], r"E2.*в квартале 2160 ч"),
        ([GAS + "1", GAS + "2"], r"E3.*уже задана.*E2"),
        ([GAS.replace("тыс. ", "") + "1500"], r"D2.*тыс\. м³"),
        ([GAS.replace("0001", "0009") + "1"], r"B2.*0009"),
        ([GAS.replace("газа", "угля") + "1"], r"C2.*нет величины"),
        (["0001\t1\tНе работало\t\tда", GAS + "1"], r"E3.*не работавшее"),
        ([GAS + "1.5", HOURS + "2,000"], r"E3.*«2,000».*2000"),
        ([GAS + "1,5", HOURS + "2.000"], r"E3.*«2\.000».*2000"),
        ([GAS], "пуст"),
    ],
)
def test_a_fault_names_its_cell_and_nothing_is_saved(ecologist, quarter, lines, fault):
    with pytest.raises(InputError, match=fault):
        paste(ecologist, quarter, HEAD, *lines)
    assert not quarter.activities.exists()


def test_a_closed_period_takes_no_table(ecologist, quarter):
    paste(ecologist, quarter, HEAD, GAS + "1,5", HOURS + "2000")
    close_period(ecologist, quarter)
    with pytest.raises(InputError, match="закрыт"):
        paste(ecologist, quarter, HEAD, GAS + "2")


def test_the_downloaded_table_is_filled_and_uploaded(ecologist, quarter, client_of):
    client, entry = client_of(ecologist), reverse("period-entry", args=[quarter.pk])

    def upload(name, data):
        url = reverse("period-upload", args=[quarter.pk])
        shown = client.post(url, {"file": SimpleUploadedFile(name, data)})
        if "previewed" not in shown.context:
            return shown.text
        return client.post(url, {key: shown.context[key] for key in ("previewed", "seen")}, follow=True).text

    book, filled = (
        openpyxl.load_workbook(io.BytesIO(client.get(f"{entry}?download=entries.xlsx").content)),
        io.BytesIO(),
    )
    for row in book.active.iter_rows():
        if row[7].value == "обязательно":
            row[6].value = 2000 if row[4].value == "ч" else 1.5
    book.save(filled)
    assert "Сохранены данные" in upload("квартал.xlsx", filled.getvalue())
    assert quarter.activities.get().inputs == ENTERED
    assert "Изменений нет" in upload("квартал.csv", client.get(f"{entry}?download=entries.csv").content)
    assert "это файл PDF" in upload("скан.pdf", b"%PDF-1.7")
