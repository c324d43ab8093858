"""Files beyond the stated limits, and files that are no tables."""

import re
import zipfile
from io import BytesIO

import pytest

from apps.common.errors import InputError
from apps.documents.reading import limits
from apps.exchange.tables.files import sheets_of
from tests.conftest import ROOT
from tests.exchange.tables import HEAD, as_xlsx, lines, zipped


def workbook(sheet_data):
    archive = zipfile.ZipFile(BytesIO(as_xlsx([["a"]])))
    parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped({**parts, "xl/worksheets/sheet1.xml": f"<worksheet>{sheet_data}</worksheet>"})


def ods(row):
    return zipped({"content.xml": f'<d><table name="a">{row}</table></d>'})


def unpacking_too_far():
    output = BytesIO()
    with (
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/workbook.xml", "w") as part,
    ):
        for _ in range(limits.UNPACKED_BYTES // 2**20 + 1):
            part.write(bytes(2**20))
    return output.getvalue()


REPEATED = (
    '<table-row number-rows-repeated="{}">'
    '<table-cell number-columns-repeated="{}">{}</table-cell></table-row>'
)
REFUSED = {
    "файл больше 30 МБ": lambda: b"1" * (limits.FILE_BYTES + 1),
    "в распакованном виде файл больше 300 МБ": unpacking_too_far,
    "строк на листе": lambda: workbook('<c r="A1048576"><v>1</v></c>'),
    "столбцов на листе": lambda: b"1;" * 1001,
    "ячеек в книге": lambda: ods(REPEATED.format(100_000, 900, "<p>1</p>")),
    "листов в книге": lambda: zipped({"content.xml": f"<d>{'<table/>' * 1001}</d>"}),
    "знаков в ячейке": lambda: b"1;" + b"a" * 40_000,
    "уровней вложенности": lambda: workbook("<a>" * 100 + "</a>" * 100),
    "DOCTYPE": lambda: b'<!DOCTYPE INTEGRAL [<!ENTITY a "b">]><INTEGRAL>&a;</INTEGRAL>',
    "файл пуст": lambda: b"",
    "это файл PDF": lambda: b"%PDF-1.7",
    "это документ Word": lambda: zipped({"word/document.xml": "<d/>"}),
    "это веб-страница": lambda: b"<html><table></table></html>",
    "защищена паролем": lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"),
    "файл повреждён": lambda: as_xlsx([["a"]])[:-30],
    "кавычка открыта": lambda: lines(HEAD, '1;"5;0;0;301;1;2', "2;5;0;0;301;1;2"),
    "часть файла в UTF-8": lambda: HEAD.encode() + HEAD.encode("cp1251"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_it_is_refused_with_its_cause(cause):
    with pytest.raises(InputError, match=cause):
        sheets_of(REFUSED[cause]())


def test_formatted_blank_cells_cost_nothing():
    far = workbook('<c r="A1"><v>1</v></c><c r="XFD1048576" s="0"/><mergeCell ref="A1:XFD1048576"/>')
    padded = ods(REPEATED.format(1, 1, "<p>a</p>") + REPEATED.format(1_048_575, 16_384, ""))
    assert [sheets_of(data)[0].rows for data in (far, padded)] == [[[1]], [["a"]]]


def test_the_manual_states_the_limits_in_force():
    section = (ROOT / "docs/importing.md").read_text(encoding="utf-8").partition("## Limits")[2]
    stated = {int(found.replace(",", "")) for found in re.findall(r"\d[\d,]*", section)}
    in_force = {
        value // 2**20 if "BYTES" in name else value for name, value in vars(limits).items() if name.isupper()
    }
    assert in_force <= stated
