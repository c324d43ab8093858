import csv
import io
import re
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.common.numbers import parse_number
from apps.documents.csv import table_csv
from apps.documents.grid import body_rows, format_number, header_rows
from apps.documents.html import formula_html, table_html
from apps.documents.model import Cell, Column, Formula, Group, Table, Total
from apps.documents.paper import kept_with_next
from apps.documents.xlsx import tables_xlsx, write_xlsx
from tests.documents.samples import substances_table, volume

FORMULAS = ["=1+1", "+7 900", "-2+3", "@SUM(A1)", "  =1", "\t=1", "\r=1", "\x00=1"]
FORMATS = ["g_s", "t_year", "share", "money", "significant", "integer", "exact", 0, 3, 5]


def column_of(values, **options):
    return Table("Таблица", [Column("Текст")], [[value] for value in values], **options)


def workbook(*tables):
    return openpyxl.load_workbook(io.BytesIO(tables_xlsx(tables)))


def csv_rows(table):
    return list(csv.reader(io.StringIO(table_csv(table).decode("utf-8-sig"), newline=""), delimiter=";"))


@pytest.mark.parametrize(
    ("value", "style", "text"),
    [
        (0.064, "g_s", "0,0640000"),
        (6e-11, "t_year", "6,00e-11"),
        (0, "t_year", "0,000000"),
        (0.81234, "share", "0,8123"),
        (Decimal("1234567.675"), "money", "1\xa0234\xa0567,68"),
        (2.5, "integer", "3"),
        (0.125, 2, "0,13"),
        (123456, "significant", "123456"),
        (1.23456789, "exact", "1,23456789"),
    ],
)
def test_number_formats(value, style, text):
    assert format_number(value, style) == text


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.floats(1e-30, 1e18), st.sampled_from(FORMATS))
def test_no_value_prints_as_zero_or_far_from_itself(value, style):
    text = re.sub("^(?=10[⁻⁰¹²³⁴-⁹])", "1·", format_number(value, style))
    assert 0.5 <= parse_number(text) / value <= 2


def test_a_lost_number_or_a_surplus_cell_is_refused():
    with pytest.raises(ValueError, match="nan"):
        table_html(column_of([float("nan")]))
    with pytest.raises(ValueError, match="row 1 is wider"):
        table_html(Table("", [Column("А")], [[1, 2]]))


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(st.lists(st.sampled_from("аб"), min_size=1, max_size=4).map(tuple), min_size=1, max_size=8))
def test_a_merged_header_covers_each_place_once_and_spells_each_path(paths):
    rows = header_rows(Table("", [Column(path) for path in paths], []))
    for index, path in enumerate(paths):
        above = [head for row in rows for head in row if head.column <= index < head.column + head.span]
        assert tuple(head.text for head in above) == path
        assert [head.row + step for head in above for step in range(head.rows)] == list(range(len(rows)))


def test_a_page_does_not_end_amid_a_few_rows_of_one_source():
    rows = [Group("Цех"), ["0001"], [None], ["0002"], *[[None]] * 6, ["0003"], Total(["Всего"])]
    kept = kept_with_next(list(body_rows(Table("", [Column("№")], rows))))
    assert [index for index, keep in enumerate(kept) if keep] == [0, 1, 10]
    assert kept_with_next([]) == []


def test_html_escapes_text_and_links():
    cells = [
        "<b>_{1}",
        Cell("Q_{<н>}", markup=True),
        Cell("а", href='/x/"y'),
        Cell("б", href="javascript:f()"),
    ]
    html = table_html(Table("<i>", [Column("<u>")], [Group("<s>"), *([cell] for cell in cells)]))
    assert "&lt;b&gt;_{1}" in html
    assert "Q<sub>&lt;н&gt;</sub>" in html
    assert '<a href="/x/&quot;y">а</a>' in html
    assert not any(bad in html for bad in ("<i>", "<u>", "<s>", "javascript", "style="))


def test_a_page_shows_tiny_numbers_as_its_formulas_do():
    html = table_html(Table("", [Column("А", format="g_s")], [[6.4214e-10], ["шифр 1e-10"]]))
    assert ">6,42·10⁻¹⁰<" in html
    assert ">шифр 1e-10<" in html


def test_formula_html_leaves_out_repeats():
    html = formula_html(Formula("Выброс", "M", "x^{2}", "4", "4", "г/с", "п. 1"))
    assert 'M = x<sup>2</sup> = <b class="doc-result">4 г/с</b>' in html
    assert "[п. 1]" in html


def test_csv_is_what_russian_excel_reads():
    assert table_csv(substances_table()).startswith(b"\xef\xbb\xbf")
    rows = csv_rows(substances_table())
    assert rows[0][3:] == ["Выброс, г/с", "Выброс, т/год"]
    assert rows[2] == ["0301", "Азота диоксид (Двуокись азота; пероксид азота)", "3", "0,064", "1,5"]
    assert rows[6][3] == "6e-11"
    assert rows[7] == ["Всего", "", "", "", "7,5"]


def test_text_like_a_formula_stays_text():
    assert all(row[0].startswith("'") for row in csv_rows(column_of(FORMULAS))[1:])
    assert csv_rows(column_of([-2.5]))[1] == ["-2,5"]
    table = Table("=1", [Column("=2")], [Group("=3"), ["#N/A"], *([text] for text in FORMULAS)], note="=4")
    cells = [cell for cell in workbook(table).active["A"] if cell.value]
    assert [cell.data_type for cell in cells] == ["s"] * 13
    assert cells[4].value == "=1+1"
    assert cells[4].quotePrefix


def test_xlsx_has_numbers_formats_and_a_merged_frozen_header():
    sheet = workbook(substances_table()).active
    assert [cell.value for cell in sheet[6]][::3] == ["0301", 0.064]
    assert (sheet["D6"].number_format, sheet["D10"].number_format) == ("0.0000000", "0.00E+00")
    assert sheet["D10"].value == 6e-11
    assert {"A2:B2", "C2:C3", "D2:E2", "A5:E5", "A11:C11"} <= set(map(str, sheet.merged_cells.ranges))
    assert (sheet.freeze_panes, sheet.print_title_rows) == ("A5", "$2:$4")


def test_an_xlsx_row_is_as_tall_as_its_wrapped_text():
    table = Table("", [Column("Текст")], [["коротко"], ["раз\nдва\nтри"], ["длинно " * 10]])
    rows = openpyxl.load_workbook(io.BytesIO(tables_xlsx([table]))).active.row_dimensions
    assert [rows[number].height for number in (2, 3, 4)] == [None, 3 * 13.5, 2 * 13.5]


def test_xlsx_keeps_a_space_between_indices():
    assert workbook(column_of([Cell("а_{1} ^{2}", markup=True)])).active["A3"].value == "а1\xa02"


def test_sheet_names():
    names = ["я" * 40, "Я" * 41, "'а/б:[в]?'", "History", "плата"]
    tables = [column_of([1], sheet=name) for name in names]
    tables += [column_of([value], sheet="Плата", exact_sheet=True) for value in (11, 22)]
    book = workbook(*tables)
    assert book.sheetnames == ["я" * 31, "Я" * 27 + " (2)", "а б в", "History (2)", "плата (2)", "Плата"]
    assert [cell.value for cell in book["Плата"]["A"] if cell.data_type == "n" and cell.value] == [11, 22]
    assert workbook().sheetnames == ["Таблица"]


def test_a_document_gives_a_sheet_a_table():
    assert len(openpyxl.load_workbook(io.BytesIO(write_xlsx(volume(sheets=2)))).sheetnames) == 6


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.text(st.sampled_from("\x00\x01\x0b\x1f\x7f\ud800\uffff\r\n\t \"';=_^{}<&я😀"), max_size=40))
def test_any_characters_can_be_written(text):
    rows = [Group(text), [text, Cell(f"я_{{{text}}}", markup=True)], ["конец", 1]]
    table = Table(text, [Column((text, text)), Column("Б")], rows, sheet=text, note=text)
    assert "конец" in [cell.value for cell in workbook(table).active["A"]]
    assert csv_rows(table)[-1] == ["конец", "1"]
    assert "конец".encode() in table_html(table).encode()
