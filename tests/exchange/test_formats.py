"""What each file format may hold besides plain cells, and seeded fuzzing of the readers that we wrote."""

import datetime
import io
import random
import re
import zipfile
from contextlib import suppress

import docx
import openpyxl
import pytest
import xlwt
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from apps.common.errors import InputError
from apps.documents.reading import limits, read_sheets
from apps.documents.reading.sheet import NOT_COMPUTED, Book
from tests.exchange import tables
from tests.exchange.tables import (
    EXPECTED,
    as_xlsx,
    as_xml_xls,
    merged_sample,
    read,
    sample,
    saved,
    sources,
    zipped,
)

pytestmark = pytest.mark.slow


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def add_table(document, rows, merges=()):
    table = document.add_table(len(rows), max(map(len, rows)))
    for top, left, bottom, right in merges:
        table.cell(top, left).merge(table.cell(bottom, right))
    for row, cells in zip(table.rows, rows, strict=True):
        for target, cell in zip(row.cells, cells, strict=False):
            if cell is not None:
                target.text = str(cell)
    return table


def test_the_merged_table_in_word():
    document = docx.Document()
    add_table(document, [["Утверждаю", "Директор"]])
    document.add_paragraph("Таблица 3.3")
    add_table(document, *merged_sample())
    assert sources(saved(document), answers={"number": "fraction"}) == EXPECTED


def test_word_tables_that_go_on_are_one_sheet():
    document, head = docx.Document(), ["№ источника", "г/с"]
    for caption, rows in [
        ("Вещество: 0410 Метан", [head, [1, "0,5"]]),
        ("Продолжение таблицы 6", [[2, "1,5"]]),
        ("Вещество: 1052 Метанол", [head, [2, "2,5"]]),
    ]:
        document.add_paragraph(caption)
        add_table(document, rows)
    found = [(s["number"], *row.values()) for s in sources(saved(document)) for row in s["emissions"]]
    assert found == [("0001", "0410", 0.5), ("0002", "0410", 1.5), ("0002", "1052", 2.5)]


def test_word_keeps_a_power_apart_and_drops_what_was_deleted():
    document = docx.Document()
    table = add_table(document, [["№ ИЗАВ", "Код ЗВ", "г/с"], [1, 703, "3,6·10"], [2, 703, 99]])
    paragraph = table.cell(1, 2).paragraphs[0]
    paragraph.add_run("-9").font.superscript = True
    paragraph._p.append(parse_xml(f"<w:del {nsdecls('w')}><w:r><w:delText>7</w:delText></w:r></w:del>"))
    table.rows[2]._tr.get_or_add_trPr().append(parse_xml(f"<w:del {nsdecls('w')}/>"))
    assert sources(saved(document)) == [{"number": "0001", "emissions": [{"code": "0703", "g_s": 3.6e-9}]}]


def test_a_duration_is_hours_and_a_hidden_row_is_told_in_every_format():
    new = openpyxl.Workbook()
    new.active["A1"], new.active.row_dimensions[1].hidden = datetime.timedelta(hours=4200), True
    old = xlwt.Workbook()
    sheet = old.add_sheet("a")
    sheet.write(0, 0, 175, xlwt.easyxf(num_format_str="[h]"))
    sheet.row(0).hidden = True
    cell = '<table-cell value-type="time" time-value="PT4200H00M00S"><p>4200:00</p></table-cell>'
    ods = zipped(
        {"content.xml": f'<d><table><table-row visibility="collapse">{cell}</table-row></table></d>'}
    )
    xml = (
        '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">'
        '<Style ID="h"><NumberFormat Format="[h]"/>'
        '</Style><Worksheet><Table><Row Hidden="1"><Cell StyleID="h"><Data Type="DateTime">'
        "1900-06-23T00:00:00.000</Data></Cell></Row></Table></Worksheet></Workbook>"
    )
    for data in (saved(new), saved(old), ods, xml.encode()):
        [sheet] = read_sheets(data, "")
        assert (sheet.rows, sheet.hidden_rows) == ([[4200]], {0})


@pytest.mark.parametrize(("formula", "cell"), [("3/2", NOT_COMPUTED), ('IF(A1>1;1;"")', None)])
def test_an_old_workbooks_blank_formula_is_uncomputed_unless_it_may_be_blank(formula, cell):
    assert read_sheets(tables.as_xls([[1, xlwt.Formula(formula)]]), "")[0].cell(0, 1) == cell


def test_a_computed_zero_is_a_zero():
    parts = parts_of(sample("brought/uncomputed-formulas.xlsx"))
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', b"")
    assert read_sheets(zipped(parts), "")[0].rows[1][-2:] == [0, 0]


ROWS = [[1] * 40] * 30
TOO_MANY = {
    "xlsx": lambda: as_xlsx(ROWS),
    "xls": lambda: tables.as_xls(ROWS),
    "xml": lambda: as_xml_xls(ROWS),
    "csv": lambda: tables.as_csv(ROWS),
    "ods": lambda: zipped({"content.xml": "<table-cell><p>1</p></table-cell>" * 1200}),
    "docx": lambda: zipped({"word/document.xml": "<w:tc><w:p/></w:tc>" * 1200}),
}


@pytest.mark.parametrize("kind", TOO_MANY)
def test_too_many_cells_are_refused_before_any_is_parsed(kind, monkeypatch):
    data = TOO_MANY[kind]()
    monkeypatch.setattr(limits, "CELLS", 1000)
    monkeypatch.setattr(Book, "open", lambda *_, **__: pytest.fail("a sheet was opened"))
    with pytest.raises(InputError, match="ячеек в книге"):
        read_sheets(data, "")


VALUES = [b"", b"0", b"-1", b"999999999999", b"1e999", b"nan", b"A0", b"ZZZ9", b"restart", "²".encode()]


def mutated(text, chance):
    """Mostly still well-formed, so that the fault reaches our own code and not only the XML parser."""
    for _ in range(chance.randint(1, 3)):
        pattern, pool = chance.choice(
            [
                (rb'(?<==")[^"]*(?=")', VALUES),
                (rb"(?<=>)[^<]+(?=<)", VALUES),
                (rb' [\w:-]+="[^"]*"', [b""]),
                (rb"<[^<>]*/>", [b"", *re.findall(rb"<[^<>]*/>", text)[:200]]),
                (rb"<([\w:-]+)[^<>]*>[^<]*</\1>", [b"", b"<tc/>", b"<tr/>", b"<tbl/>", b"<c/>", b"<Cell/>"]),
                (rb"(?s).", [chance.randbytes(1), b""]),
            ]
        )
        if found := re.compile(pattern).search(text, chance.randrange(len(text))):
            text = text[: found.start()] + chance.choice(pool) + text[found.end() :]
    return text


FUZZED = {
    "docx": lambda: {"word/document.xml": parts_of(sample("brought/word-3.2.docx"))["word/document.xml"]},
    "xlsx": lambda: parts_of(sample("brought/two-sheets.xlsx")),
    "ods": lambda: {"content.xml": parts_of(sample("libreoffice.ods"))["content.xml"]},
    "xml": lambda: {"": as_xml_xls(*merged_sample())},
    "xls": lambda: {"": sample("brought/uncomputed-formula.xls")},
    "csv": lambda: {"": sample("brought/one-row-header-3.2.csv")},
}


@pytest.mark.parametrize("kind", FUZZED)
def test_a_mutated_file_raises_only_input_errors(kind):
    chance, parts, outcomes = random.Random(kind), FUZZED[kind](), set()
    names = [name for name in parts if "theme" not in name and "docProps" not in name]
    for _ in range(50):
        name = chance.choice(names)
        changed = {**parts, name: mutated(parts[name], chance)}
        outcome = "refused"
        with suppress(InputError):
            read(changed[""] if "" in changed else zipped(changed))
            outcome = "read"
        outcomes.add(outcome)
    assert "read" in outcomes
