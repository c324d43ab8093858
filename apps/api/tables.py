"""The tables that pages show, as JSON or as a file."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, Literal

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers

from apps.api.rows import answer
from apps.api.serializers import Asked
from apps.common.errors import InputError
from apps.common.validation import Record
from apps.documents.csv import table_csv
from apps.documents.grid import body_rows, plain
from apps.documents.model import Table
from apps.documents.xlsx import tables_xlsx
from apps.web.pages import CONTENT_TYPES, download


class TableRow(Record):
    kind: Literal["plain", "group", "total"]
    cells: list[str | int | float | None]


class TableRecord(Record):
    caption: str
    columns: list[str]
    rows: list[TableRow]
    note: str


class Tables(Record):
    tables: dict[str, TableRecord]
    warnings: list[str]


class TablesSerializer(Asked):
    table = serializers.CharField(required=False, help_text="Только эту таблицу: её ключ в tables.")
    download = serializers.ChoiceField(
        ["xlsx", "csv"], required=False, help_text="Отдать файлом, а не в JSON."
    )


def gives_tables(summary: str, query: type[TablesSerializer] = TablesSerializer) -> Any:
    files = {(200, CONTENT_TYPES[kind].partition(";")[0]): OpenApiTypes.BINARY for kind in ("xlsx", "csv")}
    responses = {(200, "application/json"): Tables, **files}
    return extend_schema(summary=summary, parameters=[query], responses=responses)


def tables_answer(
    tables: Mapping[str, Table | None], title: str, asked: Mapping[str, Any], warnings: Iterable[str] = ()
) -> HttpResponseBase:
    """`asked` comes from a TablesSerializer."""
    chosen = {name: table for name, table in tables.items() if table}
    names, wanted, extension = ", ".join(chosen), asked.get("table"), asked.get("download")
    if wanted and wanted not in chosen:
        raise InputError(f"здесь есть только: {names}", "table")
    chosen = {wanted: chosen[wanted]} if wanted else chosen
    if extension and not chosen:
        raise InputError("здесь нет таблиц", "download")
    if extension == "xlsx":
        return download(tables_xlsx(list(chosen.values())), title, extension)
    if extension == "csv":
        if len(chosen) > 1:
            raise InputError(f"в CSV помещается одна таблица, выберите: {names}", "table")
        return download(table_csv(*chosen.values()), title, extension)
    records = {name: _record(table) for name, table in chosen.items()}
    return answer(Tables(tables=records, warnings=list(filter(None, warnings))))


def _record(table: Table) -> TableRecord:
    rows = []
    for row in body_rows(table):
        cells: list[str | int | float | None] = []
        for entry in row.entries:
            value = plain(entry.text, entry.markup) if isinstance(entry.value, str) else entry.value
            cells += [float(value) if isinstance(value, Decimal) else value, *[None] * (entry.span - 1)]
        rows.append(TableRow(kind=row.kind, cells=cells))
    columns = [plain(", ".join(filter(None, column.path)), True) for column in table.columns]
    return TableRecord(caption=table.caption, columns=columns, rows=rows, note=table.note)
