"""CSV and pasted text: finds the encoding and the separator."""

import csv
import io
import itertools
import re
import statistics
from collections.abc import Iterator

from apps.common.errors import InputError
from apps.common.files import decode_text
from apps.documents.reading import limits
from apps.documents.reading.sheet import Book, Sheet, tidy

SEPARATORS = "\t;|,"  # by preference: a comma is also the decimal mark
_CODE_PAGES = ("cp1251", "cp866", "mac_cyrillic", "koi8_r")  # Excel's Windows, MS-DOS and Macintosh CSV
_RUSSIAN_WORD = re.compile(r"(?<![^\s\x00-\x7f«№])[А-ЯЁ]?[а-яё]{2,}(?![^\s\x00-\x7f»])")
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[^\r\n]*(?:\r\n?|\n)', re.IGNORECASE)
# What keeps a field as text in Excel: ="0301", or an apostrophe before a digit or a formula's sign.
_GUARDED = re.compile(r"""="([^"]*)"|'([-+=@＝＋－＠\d].*)""", re.DOTALL)


def decode(data: bytes) -> str:
    try:
        text = data.decode("utf-8") if b"\0" not in data[:4096] else decode_text(data)
    except UnicodeDecodeError:
        marked = data.startswith((b"\xff\xfe", b"\xfe\xff"))
        text = decode_text(data) if marked else _from_code_page(data)
    if len(re.findall("[\x01-\x08\x0e-\x19]", text[:4096])) > 8:
        raise InputError("это не таблица: нужен файл XLSX, XLS, ODS, CSV или DOCX")
    return text.lstrip("\ufeff")


def _from_code_page(data: bytes) -> str:
    """The one in which most of the text reads as Russian words."""
    sample = data[:200_000]
    if re.search("[а-я]{5}", sample.decode("utf-8", "replace")):
        raise InputError("часть файла в UTF-8, а часть в другой кодировке: сохраните его заново")

    def score(page: str) -> int:
        words = "".join(_RUSSIAN_WORD.findall(sample.decode(page, "replace")))
        return len(words) + sum(map(words.count, "оеаинтср"))

    scores = {page: score(page) for page in _CODE_PAGES}
    best = max(scores, key=scores.__getitem__)
    # Capitals of Windows-1251 look like small letters of KOI8-R, though not like Russian ones.
    if best == "koi8_r" and _commonness(sample.decode("cp1251", "replace")) >= _commonness(
        sample.decode(best)
    ):
        best = "cp1251"
    return data.decode(best, "replace")


def _commonness(text: str) -> int:
    return sum(map(text.lower().count, "оеаинтсрв"))


def read_delimited(text: str) -> Sheet:
    text = text.lstrip("\ufeff").replace("\0", "").replace("\r\r\n", "\n").rstrip("\x1a")
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    separator = declared[1] if declared else _separator(text[:200_000])
    # Runs of separators are left out, since Excel pads its rows with them.
    limits.check_cells(text.count(separator) - 2 * text.count(separator * 2))
    book = Book()
    book.open("")
    row = -1
    try:
        for row, fields in enumerate(_rows(text, separator)):
            if row > 8 * limits.ROWS:  # Excel may write a million blank lines
                raise limits.beyond("строк на листе", limits.ROWS)
            for column, field in enumerate(fields):
                if field and (value := tidy(field)):
                    guarded = _GUARDED.fullmatch(value) if value[0] in "='" else None
                    book.put(row, column, tidy(guarded[1] or guarded[2] or "") if guarded else value)
    except csv.Error:
        raise InputError(
            "кавычка открыта и не закрыта, или ячейка слишком длинная", f"строка {row + 2}"
        ) from None
    return book.sheets()[0]


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    """Raises csv.Error where an unclosed quote would swallow the rows below it."""
    lines = itertools.chain(io.StringIO(text, newline=""), ["\n", "\x01"])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
    for fields in reader:
        if fields == ["\x01"]:
            return
        swallowed = (f for f in fields if "\n" in f or "\r" in f)
        if any(f.endswith("\n\x01") or f.count(separator) > max(len(fields), 6) for f in swallowed):
            raise csv.Error
        yield fields


def _separator(sample: str) -> str:
    widths = {}
    for separator in SEPARATORS:
        reader = csv.reader(
            io.StringIO(sample[:100_000], newline=""), delimiter=separator, skipinitialspace=True
        )
        widths[separator] = [len(fields) for fields in itertools.islice(reader, 200) if len(fields) > 1]
    most = max(map(len, widths.values()))
    usual = {
        mark: statistics.median(found) for mark, found in widths.items() if found and 2 * len(found) >= most
    }
    # Decimal commas and commas in names may double the count of fields, but hardly treble it.
    return next((mark for mark, width in usual.items() if 3 * width > max(usual.values())), ";")
