"""Source tables, saved in each way that users save them."""

import csv
import io
import json
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import openpyxl
import xlwt

from apps.exchange.commands.read import scenario_source
from apps.exchange.tables.files import sheets_of
from apps.exchange.tables.findings import Choices, Findings
from apps.exchange.tables.sources import read_sources
from apps.reference import catalogue

FILES = Path(__file__).parent / "files"
SAMPLES = ["plain.csv", "inventory-3.2.csv", "merged-3.3.xlsx"]
EXPECTED = json.loads((FILES / "expected.json").read_text(encoding="utf-8"))["sources"]
HEAD = "Номер источника;Высота, м;X1;Y1;Код вещества;Выброс, г/с;Выброс, т/год"


def sample(name):
    return (FILES / name).read_bytes()


def lines(*rows):
    return "\n".join(rows).encode()


def read(data, **choices):
    """The sources as `predel read` prints them, and the findings."""
    chosen = Choices(**choices)
    findings = Findings(chosen.answers)
    table = read_sources(sheets_of(data), catalogue.substances(), chosen, findings)
    return [scenario_source(source) for source in table.sources], findings


def sources(data, **choices):
    found, findings = read(data, **choices)
    findings.require_clear()
    return found


def merged_sample():
    """The workbook sample's rows, and its merges as (top, left, bottom, right) from 0."""
    sheet = openpyxl.load_workbook(FILES / "merged-3.3.xlsx")["Таблица 3.3"]
    merges = [(m.min_row - 1, m.min_col - 1, m.max_row - 1, m.max_col - 1) for m in sheet.merged_cells.ranges]
    return [list(row) for row in sheet.values], merges


def saved(book):
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def zipped(parts):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return output.getvalue()


def as_csv(rows, merges=(), separator=";", decimal=",", encoding="utf-8", ending="\r\n"):
    output = io.StringIO()
    writer = csv.writer(output, delimiter=separator, lineterminator=ending)
    for row in rows:
        writer.writerow(repr(cell).replace(".", decimal) if isinstance(cell, float) else cell for cell in row)
    return output.getvalue().encode(encoding, "replace")


def as_xlsx(rows, merges=()):
    book = openpyxl.Workbook()
    book.active.title = "Данные"
    for row in rows:
        book.active.append(row)
    for top, left, bottom, right in merges:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    return saved(book)


def as_xls(rows, merges=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Данные", cell_overwrite_ok=True)
    for top, left, bottom, right in merges:
        sheet.merge(top, bottom, left, right)
    for index, row in enumerate(rows):
        for column, cell in enumerate(row):
            if cell is not None:
                sheet.write(index, column, cell)
    return saved(book)


def as_xml_xls(rows, merges=()):
    spans = {(t, le): f' ss:MergeDown="{b - t}" ss:MergeAcross="{r - le}"' for t, le, b, r in merges}

    def cell_xml(index, column, cell):
        data = f'<Data ss:Type="{"String" if isinstance(cell, str) else "Number"}">{escape(str(cell))}</Data>'
        return f'<Cell ss:Index="{column + 1}"{spans.get((index, column), "")}>{data}</Cell>'

    body = "".join(
        f"<Row>{''.join(cell_xml(i, c, cell) for c, cell in enumerate(row) if cell is not None)}</Row>"
        for i, row in enumerate(rows)
    )
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Worksheet ss:Name="Данные"><Table>{body}</Table></Worksheet></Workbook>'
    ).encode()


WORKBOOKS = [as_xlsx, as_xls, as_xml_xls]
