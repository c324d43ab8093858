"""A table as Russian Excel opens it: a byte-order mark, semicolons and decimal commas."""

import csv
import io
import re

from apps.common.numbers import exact
from apps.documents.grid import Entry, body_rows, plain
from apps.documents.model import Table

FORMULA_START = re.compile(r"[\s\u200b]*[=+\-@＝＋－＠]")


def table_csv(table: Table) -> bytes:
    """One header row, then the rows, with numbers unrounded."""
    output = io.StringIO()
    writer = csv.writer(output, delimiter=";")
    writer.writerow(_text(plain(", ".join(filter(None, column.path)), True)) for column in table.columns)
    for row in body_rows(table):
        writer.writerow(field for entry in row.entries for field in [_field(entry), *[""] * (entry.span - 1)])
    return output.getvalue().encode("utf-8-sig")


def _field(entry: Entry) -> str:
    if entry.value is None or isinstance(entry.value, str):
        return _text(plain(entry.text, entry.markup))
    return exact(float(entry.value) + 0.0)


def _text(text: str) -> str:
    return f"'{text}" if FORMULA_START.match(text) else text
