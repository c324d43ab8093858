"""Reads spreadsheets and Word tables into sheets of cells. The format is told by content."""

from apps.common.errors import InputError, located
from apps.common.worker_process import in_worker_process, unpacked_size
from apps.documents.reading import limits
from apps.documents.reading.delimited import decode, read_delimited
from apps.documents.reading.docx import read_docx
from apps.documents.reading.markup import read_zipped
from apps.documents.reading.ods import read_ods
from apps.documents.reading.sheet import Cell, Merge, Sheet, column_letters, text_of
from apps.documents.reading.spreadsheet_ml import read_spreadsheet_ml
from apps.documents.reading.xlsx import read_xlsx

__all__ = ["Cell", "Merge", "Sheet", "column_letters", "limits", "read_pasted", "read_sheets", "text_of"]

_LIGHT_BYTES = 5 * 2**20  # about a second of reading; a larger table goes to a worker process
_SAVE_AS = "сохраните таблицу как XLSX или CSV"
_NOT_TABLES = {b"%PDF": "PDF", b"{\\rtf": "RTF", b"\x89PNG": "PNG", b"\xff\xd8\xff": "JPEG", b"Rar!": "RAR"}


def read_sheets(data: bytes, name: str) -> list[Sheet]:
    """The sheets that hold anything, from XLSX, XLS, ODS, CSV or DOCX. `name`, if any, opens each error."""
    if name:
        with located(name):
            return read_sheets(data, "")
    limits.check_size(len(data))
    sheets = _read(data) if unpacked_size(data) <= _LIGHT_BYTES else in_worker_process(_read, data)
    return _filled(sheets, "файл пуст")


def read_pasted(text: str) -> list[Sheet]:
    """What Excel or Word put on the clipboard, as one unnamed sheet."""
    limits.check_size(len(text))
    return _filled([read_delimited(text)], "таблица пуста")


def _filled(sheets: list[Sheet], otherwise: str) -> list[Sheet]:
    if found := [sheet for sheet in sheets if sheet.rows]:
        return found
    raise InputError(otherwise)


def _read(data: bytes) -> list[Sheet]:
    if data.startswith(b"PK\x03\x04"):
        with read_zipped(data) as package:
            if package.has("xl/workbook.xml"):
                return read_xlsx(package)
            if package.has("content.xml"):
                return read_ods(package)
            if package.has("word/document.xml"):
                return _filled(read_docx(package), "это документ Word, в котором нет таблиц")
        raise InputError(f"это не книга XLSX или ODS и не документ DOCX: {_SAVE_AS}")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        from apps.documents.reading.xls import read_xls

        return read_xls(data)
    if kind := next((kind for mark, kind in _NOT_TABLES.items() if data.startswith(mark)), None):
        raise InputError(f"это файл {kind}, а нужна таблица: XLSX, XLS, ODS, CSV или DOCX")
    text = decode(data)
    head = text[:4096].lstrip()
    if head.startswith("<") and "urn:schemas-microsoft-com:office:spreadsheet" in head:
        return read_spreadsheet_ml(text)
    if head.lower().startswith(("<?xml", "<!doctype", "<html", "<table", "mime-version")):
        raise InputError(f"это веб-страница или XML незнакомого вида: откройте файл в Excel и {_SAVE_AS}")
    return [read_delimited(text)]
