"""A permit's norms from the paper: typed, pasted, uploaded and corrected."""

from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from apps.accounts import log
from apps.common.errors import InputError
from apps.documents.reading import read_pasted, read_sheets
from apps.reporting.fee import year_fee
from apps.reporting.paper_norms import PaperNorm, norm_changes, norms_from, paper_rows
from apps.reporting.permit_table import read_permit_table
from apps.reporting.records import PermitNorms
from apps.reporting.stored import ledger_of
from tests.reporting.sites import emitter, norm, period, snapshot_of, stored_site

# A fictional site's table 6 of order № 581, laid out as «ПДВ-Эколог» exports it.
EXPORT = Path(__file__).parents[1] / "exchange" / "files" / "brought" / "norms-by-source.xls"
YEARS = range(2026, 2029)
DETAILS = {"number": "17", "start": "2026-01-01", "end": "2028-12-31"}


def read(text):
    norms = norms_from(read_permit_table(read_pasted(text)), YEARS)
    return [
        (row.source, row.code, row.first_year, row.last_year, row.g_s, row.t_year, row.temporary)
        for row in paper_rows(norms)
    ]


@pytest.fixture
def unpermitted(ecologist, enterprise):
    snapshot = snapshot_of({"0001": [emitter(1, "0301")], "0002": [emitter(1, "0410")]})
    return stored_site(ecologist, enterprise, snapshot, period(0, {"0001": {"0301": 5}, "0002": None}))


def test_the_usual_export_is_read_with_its_own_years():
    norms = norms_from(read_permit_table(read_sheets(EXPORT.read_bytes(), "")), YEARS)
    assert norms.years == range(2027, 2035)
    assert [(row.source, row.code, row.g_s, row.t_year) for row in paper_rows(norms)] == [
        ("0001", "0301", 0.0831, 1.274),
        ("0001", "0304", 0.0135, 0.207),
        ("0001", "0337", 0.2142, 3.281),
        ("0002", "0410", 1.482, 0.0213),
        ("6001", "0410", 0.0364, 1.148),
        ("6001", "1052", 0.0047, 0.148),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Источник;Код;г/с;т/год\n1;301;0,25;4,1\n;337;0,5;8",
        "№ источника\tВещество\tВыброс, г/с\tВыброс, т/год\n0001\t0301 Азота диоксид\t0.25\t4.1\n"
        "0001\tУглерода оксид (0337)\t0.5\t8\nИтого\t\t0.75\t12.1",
        "Цех;Номер ИЗАВ;Существующее положение;;Норматив;\n;;г/с;т/год;г/с;т/год\n"
        "Вещество 0301 Азота диоксид\nКотельная;0001;9;99;0,25;4,1\nВсего по ЗВ;;9;99;0,25;4,1\n"
        "(0337) Углерода оксид\nКотельная;0001;9;99;0,5;8\nИТОГО:;;;198;;12,1\nжидких;;;198;;12,1",
    ],
)
def test_a_table_with_no_years_holds_in_all_the_permits(text):
    assert read(text) == [
        ("0001", "0301", 2026, 2028, 0.25, 4.1, False),
        ("0001", "0337", 2026, 2028, 0.5, 8, False),
    ]


def test_of_a_volumes_tables_only_the_norms_are_read():
    inventory = read_pasted("Источник;Код;г/с;т/год\n0001;0301;9;99")
    norms = read_pasted("Источник;Код;г/с;т/год;ПДВ/ВРВ\n0001;0301;0,25;4;ПДВ")
    assert [row.t_year for row in read_permit_table(inventory + norms)] == [4]


def test_stages_and_a_later_source_keep_their_years():
    text = (
        "Источник;Код;2026 год;;;2027 год;;\n;;г/с;т/г;ПДВ/ВРВ;г/с;т/г;ПДВ/ВРВ\n"
        "0001;0301;0,5;120;ВРВ;0,4;100;ПДВ\n0002;0301;-;-;;0,1;3;ПДВ"
    )
    assert read(text) == [
        ("0001", "0301", 2026, 2026, 0.5, 120, True),
        ("0001", "0301", 2027, 2027, 0.4, 100, False),
        ("0002", "0301", 2027, 2027, 0.1, 3, False),
    ]
    assert norms_from(read_permit_table(read_pasted(text)), YEARS).lines[0].permissible_t_year == 100


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("0001;0301;0,25;много", "ячейка D2: «много» — не число"),
        ("0001;0301;много;мало", "ячейка C2: «много» — не число"),
        ("0001;0301;;4", "ячейка C2: нужны оба числа"),
        ("0001;азот;0,25;4", "ячейка B2: «азот»: нужен код"),
        ("0001;0301;0,25;4\nтруба;0337;0,25;4", "ячейка A3: нужен номер источника"),
        ("0001;0301;0,25;-4", "строка 2: норматив -4 т/год"),
        ("0001;0301;0,25;4\n0001;0301;0,25;5", "строка 3: источник 0001, вещество 0301: норматив уже задан"),
        ("0001;0301;0.25;1,234", "ячейка D2: «1,234» читается двояко"),
    ],
)
def test_a_fault_names_its_place(rows, fault):
    with pytest.raises(InputError, match=fault):
        read(f"Источник;Код;г/с;т/год\n{rows}")


def test_a_correction_keeps_the_rest_of_a_volumes_copy():
    control = {"source": "0001", "code": "0301", "times_a_year": 4, "frequency": "раз в квартал", "mg_m3": 80}
    lines = [norm("0001", "0301", 120, 100), norm("0002", "0301", 7), norm("0002", "0380", 9, normed=False)]
    copied = PermitNorms(first_year=2026, lines=lines, control=[control])
    rows = [PaperNorm("0001", "0301", 0.5, 60)]
    corrected = norms_from(rows, copied.years, copied, {("0001", "0301")})
    assert [one[:2] for one in norm_changes(copied, corrected)] == [("0001", "0301")]
    assert (corrected.control[0].frequency, corrected.control[0].mg_m3) == ("раз в квартал", 40)
    assert corrected.corrected and corrected.lines[2] == copied.lines[2]


def test_a_pasted_permit_needs_no_run(ecologist, client_of, unpermitted):
    client, url = client_of(ecologist), reverse("permit-add", args=[unpermitted.pk])
    refused = client.post(url, {**DETAILS, "text": "Источник;Код;г/с;т/год\n0001;9998;0,25;4"})
    assert "строка 2: кода 9998 нет в справочнике" in refused.text.lower()
    text = "Источник;Код;г/с;т/год\n0001;0301;0,25;4\n0020;0410;0,5;1"
    assert "раньше, чем начинается" in client.post(url, {**DETAILS, "end": "2020-01-01", "text": text}).text
    page = client.post(url, {**DETAILS, "text": text}, follow=True).text
    assert "Азота диоксид" in page and "0,2500000" in page
    assert "нет в инвентаризации: 0020" in page and "0410 у источника 0002" in page
    assert year_fee(ledger_of(ecologist, unpermitted), 2026).total == 219 * (4 + 100 * 1)


def test_norms_are_typed_over_the_inventorys_pairs(ecologist, client_of, unpermitted):
    client = client_of(ecologist)
    made = client.post(reverse("permit-add", args=[unpermitted.pk]), DETAILS, follow=True)
    assert "Нормативы ещё не внесены" in made.text
    permit = unpermitted.permits.get()
    url = reverse("permit-norms", args=[permit.pk])
    shown = client.get(url).context
    typed = {field.html_name: field.value() or "" for form in shown["formset"] for field in form}
    typed |= {"form-TOTAL_FORMS": 7, "form-INITIAL_FORMS": 2, "pairs": shown["pairs"], "seen": shown["seen"]}
    assert (typed["form-0-code"], typed["form-1-code"]) == ("0301", "0410")
    assert "не задано" in client.post(url, typed | {"form-0-t_year": "5"}).text
    typed |= {"form-0-g_s": "0,25", "form-0-t_year": "5", "form-0-times_a_year": "4"}
    assert client.post(url, typed).status_code == 302
    assert year_fee(ledger_of(ecologist, unpermitted), 2026).total == 219 * 5
    assert unpermitted.permits.get().parsed_norms().control[0].frequency == "1 раз в квартал"
    assert "было нет норматива, стало 2026–2028: 0,25 г/с, 5 т/год" in log.history_of(permit)[0].note
    assert "изменил другой пользователь" in client.post(url, typed | {"form-0-t_year": "6"}).text


@pytest.mark.parametrize("extension", ["xlsx", "csv"])
def test_the_pages_own_table_comes_back_unchanged(ecologist, client_of, plant, extension):
    client, permit = client_of(ecologist), plant.permits.get()
    data = client.get(permit.get_absolute_url(), {"download": f"norms.{extension}"}).content
    file = SimpleUploadedFile(f"нормативы.{extension}", data)
    assert "Изменений нет" in client.post(reverse("permit-upload", args=[permit.pk]), {"file": file}).text


def test_an_upload_is_shown_before_it_replaces_the_norms(ecologist, client_of, plant):
    client, permit = client_of(ecologist), plant.permits.get()
    url = reverse("permit-upload", args=[permit.pk])
    preview = client.post(url, {"file": SimpleUploadedFile(EXPORT.name, EXPORT.read_bytes())})
    assert "2027–2034: 0,0831 г/с, 1,274 т/год" in preview.text and "и в другие: 2026" in preview.text
    assert plant.permits.get().norms == permit.norms
    client.post(url, {name: preview.context[name] for name in ("previewed", "seen")})
    assert len(plant.permits.get().parsed_norms().lines) == 6
