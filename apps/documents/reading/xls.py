"""The binary workbook of Excel 95 to 2003."""

import io
import struct
from collections.abc import Iterator

import xlrd

from apps.common.errors import InputError
from apps.documents.reading import limits
from apps.documents.reading.formats import kind_of, shown
from apps.documents.reading.markup import DAMAGED
from apps.documents.reading.sheet import NOT_COMPUTED, Book, Cell, Sheet, tidy, truth

_LOCKED = "книга защищена паролем: снимите его и сохраните файл заново"
# The kinds of record, from the specification [MS-XLS].
_FORMULA, _END, _BEGIN, _NUMBERS, _BLANKS = 0x06, 0x0A, 0x809, 0xBD, 0xBE
_ONE_CELL = {_FORMULA, 0xFD, 0x203, 0x204, 0x205, 0x27E}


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
            raise InputError("это документ Word старого формата: сохраните его как DOCX") from None
        raise InputError(DAMAGED) from None


def _read(data: bytes) -> list[Sheet]:
    options = {"formatting_info": True, "ragged_rows": True, "on_demand": True, "logfile": io.StringIO()}
    source = xlrd.open_workbook(file_contents=data, **options)
    if source.biff_version < 80 and source.codepage in (None, 1252):  # 1С leaves the code page out
        source = xlrd.open_workbook(file_contents=data, encoding_override="cp1251", **options)
    uncomputed = _survey(source)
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
                book.put(row, column, NOT_COMPUTED if (index, row, column) in uncomputed else value_of(cell))
        for row, about in sheet.rowinfo_map.items():
            if about.hidden:
                book.hide_rows(row)
        for top, below, left, beyond in sheet.merged_cells:
            book.merge(top, left, below - 1, beyond - 1)
        source.unload_sheet(index)
    return book.sheets()


def _survey(source: xlrd.Book) -> set[tuple[int, int, int]]:
    """Counts the cells before xlrd loads any, and gives the sheet, row and column of uncomputed formulas.

    xlrd does not tell a formula from a value. A program that cannot compute stores an empty text or a zero
    for every formula, so one formula with another result shows that the book was computed.
    """
    cells = blanks = 0
    formulas, computed, suspect = set(), False, False
    for index, start in enumerate(source._sh_abs_posn):
        for kind, body in _records(source.mem, start):
            cells += len(body) // 6 - 1 if kind == _NUMBERS else kind in _ONE_CELL
            blanks += len(body) // 2 if kind == _BLANKS else 0
            limits.check_cells(max(cells, blanks // 4))
            if kind == _FORMULA:
                row, column, _, result, flags = struct.unpack_from("<HHH8sH", body)
                formulas.add((index, row, column))
                if result[0] == 3 and result[6:] == b"\xff\xff":
                    # An empty text is a true result of a formula that holds "", or shares another's text.
                    suspect |= b"\x17\x00" not in body[22:] and body[22:23] != b"\x01"
                elif not any(result):
                    suspect |= bool(flags & 2)  # to be computed on opening
                else:
                    computed = True
    return formulas if suspect and not computed else set()


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """Those of one sheet, with the charts that lie on it."""
    depth = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
