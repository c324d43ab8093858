"""Rendering a page whose tables all download as XLSX and CSV, and sending files."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header

from apps.common.errors import InputError
from apps.common.naming import file_stem
from apps.common.text import capital
from apps.documents.csv import table_csv
from apps.documents.model import Table
from apps.documents.xlsx import tables_xlsx

ROWS_A_PAGE = 100
CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "geojson": "application/geo+json",
    "json": "application/json",
    "kml": "application/vnd.google-earth.kml+xml",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}


@dataclasses.dataclass(frozen=True)
class ShownTable:
    name: str
    table: Table  # only the rows of this page
    page: "Page[Any]"


def page(
    request: HttpRequest,
    template: str,
    context: Mapping[str, Any],
    tables: Mapping[str, Table] | None = None,
    status: int = 200,
) -> HttpResponse:
    """Like `render`. The template prints a table, with paging and downloads, by {% table tables.NAME %}."""
    tables = tables or {}
    if "download" in request.GET:
        name, _, extension = request.GET["download"].rpartition(".")
        if name not in tables or extension not in ("xlsx", "csv"):
            raise Http404
        data = tables_xlsx([tables[name]]) if extension == "xlsx" else table_csv(tables[name])
        return download(data, tables[name].caption, extension)
    shown = {}
    for name, table in tables.items():
        rows = Paginator(table.rows, ROWS_A_PAGE).get_page(request.GET.get(f"{name}_page"))
        shown[name] = ShownTable(name, dataclasses.replace(table, rows=rows.object_list), rows)  # type: ignore[arg-type]
    return render(request, template, {**context, "tables": shown}, status=status)


def download(data: bytes, title: str, extension: str) -> HttpResponse:
    """An attachment named after `title`, which may be any text of a user's."""
    name = file_stem(title)
    response = HttpResponse(data, content_type=CONTENT_TYPES.get(extension, "application/octet-stream"))
    response["Content-Disposition"] = content_disposition_header(True, f"{name}.{extension}") or "attachment"
    return response


def report(request: HttpRequest, error: InputError) -> None:
    """Shows an error that has no form to stand in."""
    for problem in error.problems[:20]:
        messages.error(request, capital(problem.text))
