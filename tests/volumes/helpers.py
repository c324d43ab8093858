"""A small plant whose figures can be added up on paper, and readers of the finished files."""

import io
from functools import cache

import docx
import openpyxl
import pypdfium2

from apps.common.validation import validate
from apps.documents.model import Bullets, Note, Paragraph
from apps.inventory.checking import check_snapshot
from apps.inventory.records import Snapshot
from apps.runs.computing import compute_run
from tests.runs.sites import HALVING, boiler_house, entered, stack


def plant(site=()):
    """Sulphur dioxide: 53 g/s and 14.5 t on the sheets; 38 g/s at once and 14 t in normal operation."""
    cyclone = {"name": "Циклон", "code": "2902", "actual_percent": 90}
    salvo = {"release": "salvo", "salvo_times_year": 4, "salvo_minutes": 30}
    sources = [
        stack(
            "0001",
            entered(1, "Большой котёл", 30, 9, modes=["нагрузка"]),
            entered(2, "Малый котёл", 10, 3, modes=["резерв"]),
            entered(3, "Сушилка", 2, 5, "0337"),
        ),
        stack(
            "0002",
            entered(1, "Печь", 8, 2),
            entered(2, "Разрыв газохода", 5, 0.5, release="accident"),
            entered(3, "Дробилка", 1, 10, "2902", cleaning=[cyclone]),
            entered(4, "Продувка", 25, 0.18, "0410", **salvo),
        ),
    ]
    choices = [{"code": "0337", "normed": False}]
    measures = [{**HALVING, "code": "0330"}]
    return boiler_house(site, sources=sources, measures=measures, normed_choices=choices)


def computed(snapshot):
    return compute_run(check_snapshot(validate(Snapshot, snapshot)))


@cache
def plant_result():
    """Shared between tests: do not change it."""
    return computed(plant())


def flat(text):
    return " ".join(text.split())


def text_of_blocks(blocks):
    lines = [block.text for block in blocks if isinstance(block, Paragraph | Note)]
    lines += [item for block in blocks if isinstance(block, Bullets) for item in block.items]
    return flat(" ".join(lines))


def pdf_pages(data):
    return [flat(page.get_textpage().get_text_range()) for page in pypdfium2.PdfDocument(data)]


def pdf_text(data):
    return " ".join(pdf_pages(data))


def docx_text(data):
    return flat(" ".join(paragraph.text for paragraph in docx.Document(io.BytesIO(data)).paragraphs))


def docx_tables(data):
    """By the caption above each: rows of texts, with a merged cell given once."""
    tables, caption = {}, ""
    for block in docx.Document(io.BytesIO(data)).iter_inner_content():
        if isinstance(block, docx.table.Table):
            tables[caption] = [
                [flat("".join(cell.xpath(".//w:t/text()"))) for cell in row.tc_lst]
                for row in block._tbl.tr_lst
            ]
        else:
            caption = flat(block.text)
    return tables


def xlsx_tables(data):
    """By the caption in each sheet's first cell: rows without their empty cells."""
    return {
        sheet["A1"].value: [[value for value in row if value is not None] for row in sheet.values]
        for sheet in openpyxl.load_workbook(io.BytesIO(data))
    }


def table(tables, words):
    (rows,) = (rows for caption, rows in tables.items() if words in caption)
    return rows
