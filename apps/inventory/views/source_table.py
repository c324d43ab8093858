"""The table of a site's sources: searched, sorted and edited in place."""

import json
from collections.abc import Iterable
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, F
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from apps.accounts.models import Owned
from apps.common.numbers import significant
from apps.geodesy.axes import Axes
from apps.inventory.broken import broken_sources
from apps.inventory.forms import LINE_FIELDS, SourceLineForm
from apps.inventory.models import Site, Source
from apps.inventory.present import PresentEmissions
from apps.inventory.source_download import download_table
from apps.inventory.tables import SIZES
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
    "emission": "Выброс, т/год",
    "codes": "Вещества",
    "workshop__number": "Цех",
    "units": "Оборудование",
}
UNSORTED = ("codes",)
SHOWN_CODES = 3


def source_table(request: Request, site: Site) -> HttpResponse:
    sort = request.GET.get("sort", "")
    sort = sort if sort.removeprefix("-") in HEADS.keys() - UNSORTED else "number"
    by_emission = sort.removeprefix("-") == "emission"
    key = F("number" if by_emission else sort.removeprefix("-"))
    rows = site.sources.select_related("workshop").annotate(units=Count("equipment"))
    rows = rows.order_by(key.desc(nulls_last=True) if sort[0] == "-" else key.asc(nulls_last=True), "number")
    if query := request.GET.get("q", "").strip():
        rows = rows.filter(pk__in=_matching(site, query))
    if "download" in request.GET:
        return page(request, "", {}, {"sources": download_table(site, rows)})
    heads = _heads(site.axes)
    if by_emission:  # only this order needs every source computed
        present = PresentEmissions(site)
        sign = -1 if sort[0] == "-" else 1
        ordered = sorted(rows, key=lambda row: (sign * _tonnes(present, row.number), row.number))
        shown = Paginator(ordered, LINES_A_PAGE).get_page(request.GET.get("page"))
    else:
        shown = Paginator(rows, LINES_A_PAGE).get_page(request.GET.get("page"))
        present = PresentEmissions(site, [source.pk for source in shown])
    context = {
        "title": "Источники выбросов",
        "tab": "sources",
        "page": shown,
        "lines": [_line(source, heads, present) for source in shown],
        "heads": [(label, _next_sort(sort, name), _order(sort, name)) for name, label in heads.items()],
        "broken": broken_sources(site, [source.pk for source in shown]),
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
        line = _line(outcome.merged, heads, PresentEmissions(source.site, [source.pk]))
        response = render(request, "inventory/source_line.html", {"line": line, "clash": outcome})
        response["HX-Retarget"] = f"#source-{source.pk}"
        return response
    errors = [(name, heads.get(name, ""), causes) for name, causes in form.errors.items()]
    context = {"source": source, "errors": errors, "saved": isinstance(outcome, Owned)}
    if isinstance(outcome, Source):  # a new diameter or flow changes the computed speed
        context["computed"] = json.dumps(_computed(PresentEmissions(source.site, [source.pk]), outcome))
    return render(request, "inventory/source_status.html", context)


def _matching(site: Site, query: str) -> list[int]:
    texts = site.sources.values_list("pk", "number", "name", "workshop__name", "equipment__name")
    return [pk for pk, *parts in texts if has_words(query, parts)]


def has_words(query: str, texts: Iterable[str | None]) -> bool:
    """Searches are matched here, because SQLite ignores case only in Latin letters."""
    joined = " ".join(filter(None, texts)).casefold().replace("ё", "е")
    return all(word in joined for word in query.casefold().replace("ё", "е").split())


def _next_sort(sort: str, name: str) -> str:
    """What a click on the head asks for. Whoever sorts by emission wants the largest first."""
    if name in UNSORTED:
        return ""
    first, second = (f"-{name}", name) if name == "emission" else (name, f"-{name}")
    return second if sort == first else first


def _order(sort: str, name: str) -> str:
    return {name: "ascending", f"-{name}": "descending"}.get(sort, "")


def _heads(axes: Axes) -> dict[str, str]:
    return {name: axes.label(name, HEADS[name]) for name in axes.ordered(HEADS)}


def _line(source: Source, heads: dict[str, str], present: PresentEmissions) -> dict[str, Any]:
    values = {name: getattr(source, name) for name in heads if name in LINE_FIELDS}
    computed = _computed(present, source)
    cells = [
        (name, heads[name], "" if value is None else text_of(value), computed.get(name, ""))
        for name, value in values.items()
    ]
    totals = sorted(present.of_source(source.number), key=lambda total: -total.t_year)
    return {
        "source": source,
        "cells": cells,
        "is_broken": source.number in present.incomplete,
        "t_year": sum(total.t_year for total in totals) if totals else None,
        "leaders": [(total, present.substances[total.code].name) for total in totals[:SHOWN_CODES]],
        "other_codes": [total.code for total in totals[SHOWN_CODES:]],
        "is_future": (source.first_year or 0) > present.year,
        "has_accidents": any(f.unit.release == "accident" for f in present.feeds.get(source.number, [])),
    }


def _tonnes(present: PresentEmissions, number: str) -> float:
    return sum(total.t_year for total in present.of_source(number))


def _computed(present: PresentEmissions, source: Source) -> dict[str, str]:
    """What stands in the blank cells of a mouth. A value that differs by mode is given as its largest."""
    mouths, texts = present.mouths(source.number), {}
    for name in SIZES:
        found = {value for mouth in mouths if (value := getattr(mouth, name)) is not None}
        if found and getattr(source, name) is None:
            largest, least = significant(max(found), 3), significant(min(found), 3)
            texts[name] = largest if largest == least else f"≤ {largest}"
    return texts
