"""The table of a site's sources: searched, sorted and edited in place."""

from collections.abc import Iterable
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, F
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from apps.accounts.models import Owned
from apps.geodesy.axes import Axes
from apps.inventory.forms import LINE_FIELDS, SourceLineForm
from apps.inventory.models import Site, Source
from apps.inventory.source_download import download_table
from apps.web.differences import text_of
from apps.web.editing import Clash, submit
from apps.web.gate import Request
from apps.web.pages import page

LINES_A_PAGE = 50
HEADS = {
    "number": "Номер",
    "name": "Наименование",
    "height_m": "Высота, м",
    "diameter_m": "Диаметр, м",
    "speed_m_s": "Скорость, м/с",
    "flow_m3_s": "Расход, м³/с",
    "temperature_c": "Темпер., °C",
    "x_m": "X, м",
    "y_m": "Y, м",
    "workshop__number": "Цех",
    "units": "Оборудование",
}


def source_table(request: Request, site: Site) -> HttpResponse:
    sort = request.GET.get("sort", "")
    sort = sort if sort.removeprefix("-") in HEADS else "number"
    key = F(sort.removeprefix("-"))
    rows = site.sources.select_related("workshop").annotate(units=Count("equipment"))
    rows = rows.order_by(key.desc(nulls_last=True) if sort[0] == "-" else key.asc(nulls_last=True), "number")
    if query := request.GET.get("q", "").strip():
        rows = rows.filter(pk__in=_matching(site, query))
    if "download" in request.GET:
        return page(request, "", {}, {"sources": download_table(site, rows)})
    heads = _heads(site.axes)
    shown = Paginator(rows, LINES_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "title": "Источники выбросов",
        "tab": "sources",
        "page": shown,
        "lines": [_line(source, heads) for source in shown],
        "heads": [
            (label, f"-{name}" if name == sort else name, _order(sort, name)) for name, label in heads.items()
        ],
        "system_note": site.axes.note,
        "query": query,
    }
    return render(request, "inventory/sources.html", context)


@require_POST
def save_line(request: Request, source: Source) -> HttpResponse:
    """Answers with the line's status alone, so that typing in its next cell is not disturbed."""
    heads = _heads(source.site.axes)
    form = SourceLineForm(request.POST, instance=source)
    outcome = submit(request.user, form)
    if isinstance(outcome, Clash):
        outcome.merged.units = source.equipment.count()
        response = render(
            request, "inventory/source_line.html", {"line": _line(outcome.merged, heads), "clash": outcome}
        )
        response["HX-Retarget"] = f"#source-{source.pk}"
        return response
    errors = [(name, heads.get(name, ""), causes) for name, causes in form.errors.items()]
    context = {"source": source, "errors": errors, "saved": isinstance(outcome, Owned)}
    return render(request, "inventory/source_status.html", context)


def _matching(site: Site, query: str) -> list[int]:
    texts = site.sources.values_list("pk", "number", "name", "workshop__name", "equipment__name")
    return [pk for pk, *parts in texts if has_words(query, parts)]


def has_words(query: str, texts: Iterable[str | None]) -> bool:
    """Searches are matched here, because SQLite ignores case only in Latin letters."""
    joined = " ".join(filter(None, texts)).casefold()
    return all(word in joined for word in query.casefold().split())


def _order(sort: str, name: str) -> str:
    return {name: "ascending", f"-{name}": "descending"}.get(sort, "")


def _heads(axes: Axes) -> dict[str, str]:
    return {name: axes.label(name, HEADS[name]) for name in axes.ordered(HEADS)}


def _line(source: Source, heads: dict[str, str]) -> dict[str, Any]:
    values = {name: getattr(source, name) for name in heads if name in LINE_FIELDS}
    cells = [(name, heads[name], "" if value is None else text_of(value)) for name, value in values.items()]
    return {"source": source, "cells": cells}
