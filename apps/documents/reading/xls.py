"""The binary workbook of Excel 95 to 2003."""

import io

import xlrd

from apps.common.errors import InputError
from apps.documents.reading.formats import kind_of, shown
from apps.documents.reading.markup import DAMAGED
from apps.documents.reading.sheet import Book, Cell, Sheet, tidy, truth

_LOCKED = "книга защищена паролем: снимите его и сохраните файл заново"


def read_xls(data: bytes) -> list[Sheet]:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(_LOCKED)
    try:
        return _read(data)
    except InputError:
        raise
    except Exception as error:  # xlrd has no one error for a broken file
        if "encrypted" in str(error):
            raise InputError(_LOCKED) from None
        if "WordDocument".encode("utf-16-le") in data:
            raise InputError("это документ Word: скопируйте таблицу из него в Excel") from None
        raise InputError(DAMAGED) from None


def _read(data: bytes) -> list[Sheet]:
    options = {"formatting_info": True, "ragged_rows": True, "on_demand": True, "logfile": io.StringIO()}
    source = xlrd.open_workbook(file_contents=data, **options)
    if source.biff_version < 80 and source.codepage in (None, 1252):  # 1С leaves the code page out
        source = xlrd.open_workbook(file_contents=data, encoding_override="cp1251", **options)
    codes = {key: found.format_str for key, found in source.format_map.items()}
    kinds = [kind_of(style.format_key, codes.get(style.format_key)) for style in source.xf_list]

    def value_of(cell: xlrd.sheet.Cell) -> Cell:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return shown(float(cell.value), kinds[cell.xf_index], bool(source.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        return truth(bool(cell.value)) if cell.ctype == xlrd.XL_CELL_BOOLEAN else tidy(cell.value)

    book = Book()
    for index in range(source.nsheets):
        sheet = source.sheet_by_index(index)
        book.open(sheet.name, bool(sheet.visibility))
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                book.put(row, column, value_of(cell))
        for top, below, left, beyond in sheet.merged_cells:
            book.merge(top, left, below - 1, beyond - 1)
        source.unload_sheet(index)
    return book.sheets()
