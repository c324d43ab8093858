"""A period of many sites from one workbook."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render

from apps.accounts.models import Enterprise
from apps.common.errors import InputError
from apps.common.text import capital, short_list
from apps.documents.model import Column, Row, Table
from apps.fleet import orders
from apps.fleet.forms import QuarterFileForm
from apps.fleet.quarters import QuarterPreview, SiteEntries, preview_quarter, quarter_table
from apps.fleet.states import site_order, sites_of
from apps.fleet.views.selection import sealed, shown_problems, ticked_sites, unsealed
from apps.fleet.views.table import chosen_span
from apps.reporting.entry_table import HELP
from apps.reporting.records import Span
from apps.reporting.summaries import reported_years
from apps.reporting.views.uploads import whole_html
from apps.web.gate import Request
from apps.web.pages import page

MOST_CHANGES_SHOWN = 3000


def upload(request: Request, enterprise: Enterprise) -> HttpResponse:
    """Reads the table and shows what it would change. Only the second request saves it."""
    span = chosen_span(request, reported_years(request.user, enterprise))
    ids = [site.pk for site in ticked_sites(request, enterprise)]
    rows = sites_of(request.user, enterprise).select_related("enterprise")
    sites = sorted(rows.filter(pk__in=ids) if ids else rows, key=site_order)
    if "download" in request.GET:
        return page(request, "", {}, {"entries": quarter_table(sites, span)})
    is_upload = request.method == "POST" and "previewed" not in request.POST
    form = (
        QuarterFileForm(request.POST, request.FILES) if is_upload else QuarterFileForm(initial=span._asdict())
    )
    context = {"title": "Данные периода для многих объектов", "tab": "sites", "form": form, "help": HELP}
    try:
        if "previewed" in request.POST:
            seen = unsealed(enterprise, request.POST["previewed"])
            return redirect(
                orders.start_entering(request.user, enterprise, **seen, close="close" in request.POST)
            )
        if form.is_valid():
            span, sheets = Span(form.cleaned_data["year"], form.cleaned_data["quarter"]), form.sheets()
            with form.in_file():
                return _preview(request, enterprise, preview_quarter(request.user, enterprise, span, sheets))
    except InputError as error:
        context |= shown_problems(error)
    chosen = {"sites": sites, "ticked": [str(pk) for pk in ids], "span": span}
    return render(request, "fleet/quarter.html", context | chosen)


def _preview(request: Request, enterprise: Enterprise, preview: QuarterPreview) -> HttpResponse:
    span, changes = preview.span, preview.changes_table()
    context: dict[str, Any] = {
        "title": f"Данные за {span.name}",
        "tab": "sites",
        "alarm": preview.other_periods and f"{capital(preview.other_periods)}. Проверьте, тот ли это файл.",
        "notes": preview.notes,
        "sound": len(preview.sound),
        "refused": len(preview.sites) - len(preview.sound),
        "incomplete": sum(bool(one.lacking) for one in preview.sound),
        "sites": whole_html(_sites_table(preview.sites)),
        "shared": [(text, short_list(names, 5)) for text, names in _shared_warnings(preview.sites).items()],
        "changes": whole_html(replace(changes, rows=changes.rows[:MOST_CHANGES_SHOWN])),
        "is_cut": len(changes.rows) > MOST_CHANGES_SHOWN,
        "previewed": sealed(
            enterprise, {"year": span.year, "quarter": span.quarter, "entries": preview.entries}
        ),
    }
    return render(request, "fleet/quarter_preview.html", context)


def _sites_table(sites: list[SiteEntries]) -> Table:
    """Those that need a look come first."""
    rows: list[Row] = []
    shared = _shared_warnings(sites)
    sites = [replace(one, warnings=[text for text in one.warnings if text not in shared]) for one in sites]
    for one in sorted(sites, key=lambda one: (not one.problems, not one.lacking, not one.warnings)):
        if one.problems:
            rows.append([one.name, "не будет сохранён", None, "\n".join(one.problems)])
            continue
        lacking = [f"Нет данных: {short_list(one.lacking, 8)}."] if one.lacking else []
        state = "данные неполные" if lacking else "можно закрыть"
        rest = len(one.warnings) - 10
        notes = [*lacking, *one.warnings[:10], *[f"и ещё {rest}"] * (rest > 0)]
        rows.append([one.name, state, len(one.changes), "\n".join(notes)])
    columns = [Column("Объект", 2), Column("Период"), Column("Изменений", format="integer")]
    return Table("Объекты", [*columns, Column("Ошибки и замечания", 5)], rows)


def _shared_warnings(sites: list[SiteEntries]) -> dict[str, list[str]]:
    """With the names of their sites. Sites of one design share many, which would bury those of one site."""
    names = defaultdict(list)
    for one in sites:
        for warning in dict.fromkeys(one.warnings):
            names[warning].append(one.name)
    return {warning: own for warning, own in names.items() if len(own) > 1}
