"""The enterprise's page: its sites in one table."""

from dataclasses import replace
from itertools import groupby
from typing import Any

from django.http import HttpResponse
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import mark_safe
from django.views.decorators.http import require_safe

from apps.accounts.gate import limit_note
from apps.accounts.models import Enterprise
from apps.documents.csv import table_csv
from apps.documents.xlsx import tables_xlsx
from apps.fleet import listing
from apps.fleet.batches import KINDS
from apps.fleet.states import NOTHING, SiteState, site_states, usual_quarter
from apps.jobs.services import jobs_of
from apps.reporting.records import QUARTERS, Span
from apps.reporting.summaries import reported_years
from apps.reporting.views.year import chosen_year
from apps.web.gate import Request
from apps.web.pages import download
from apps.web.panels import panel

# After an edit a site's year must be summed anew. The page does that for one site, and asks for the rest.
COMPUTED_AT_ONCE, COMPUTED_LATER = 1, 25
NO_BRANCH = "-"
CELL = '<td><a class="state is-{}" href="{}">{}</a></td>'
ROUTES = {
    "run": "site-results",
    "verdict": "site-norms",
    "volume": "site-volume",
    "permit": "permit-list",
    "quarter": "site-reporting",
    "norm": "site-reporting",
}


def chosen_span(request: Request, years: list[int]) -> Span:
    usual = usual_quarter(years)
    quarters = {str(quarter): quarter for quarter in QUARTERS}
    year = chosen_year(request, years) if request.GET.get("year") else usual.year
    return Span(year, quarters.get(request.GET.get("quarter", ""), usual.quarter))


@panel("enterprise", 10)
def table_of_sites(request: Request, enterprise: Enterprise) -> str:
    years = reported_years(request.user, enterprise)
    span, sort = chosen_span(request, years), _sort(request)
    is_follow_up = request.headers.get("HX-Trigger") == "sites-pending"
    states = site_states(request.user, enterprise, span, COMPUTED_LATER if is_follow_up else COMPUTED_AT_ONCE)
    found = _found(request, states)
    shown = _shown(request, found)
    branches = list(dict.fromkeys(state.site.branch for state in states))
    is_grouped = sort.endswith("name") and any(branches)
    groups = groupby(shown, lambda state: state.site.branch if is_grouped else "")
    this_year, addresses = timezone.localdate().year, _addresses()
    context = {
        "enterprise": enterprise,
        "span": span,
        "years": [str(year) for year in sorted({*years, span.year, this_year - 1, this_year})],
        "year": str(span.year),
        "quarters": QUARTERS,
        "branches": branches if any(branches) else [],
        "sort": sort,
        "heads": [
            (name, title, f"-{name}" if sort == name else name)
            for name, title in listing.headings(span).items()
        ],
        "filters": [
            (name, title, count)
            for name, (title, applies) in listing.FILTERS.items()
            if (count := sum(map(applies, found))) or name == request.GET.get("show")
        ],
        "total": len(states),
        "found": len(found),
        "is_grouped": is_grouped,
        "groups": [(branch, [_line(state, span, addresses) for state in own]) for branch, own in groups],
        "pending": sum(state.is_pending for state in states),
        "jobs": jobs_of(request.user, enterprise).filter(kind__in=KINDS).defer("params", "result")[:5],
    }
    return render_to_string("fleet/sites.html", context, request)


@require_safe
def table_file(request: Request, enterprise: Enterprise) -> HttpResponse:
    span = chosen_span(request, reported_years(request.user, enterprise))
    states = _shown(request, _found(request, site_states(request.user, enterprise, span)))
    table = replace(listing.states_table(states, span), note=limit_note(request.user, enterprise))
    if request.GET.get("download") == "sites.csv":
        return download(table_csv(table), table.caption, "csv")
    return download(tables_xlsx([table]), table.caption, "xlsx")


def _sort(request: Request) -> str:
    asked = request.GET.get("sort", "")
    return asked if asked in listing.SORTS else "name"


def _found(request: Request, states: list[SiteState]) -> list[SiteState]:
    branch = request.GET.get("branch") or None
    return listing.matching(states, request.GET.get("q", ""), "" if branch == NO_BRANCH else branch)


def _shown(request: Request, states: list[SiteState]) -> list[SiteState]:
    if (name := request.GET.get("show")) in listing.FILTERS:
        states = list(filter(listing.FILTERS[name][1], states))
    return listing.in_order(states, _sort(request))


def _addresses() -> dict[str, str]:
    """By route, with a place for a site's id. Finding each anew would take a fifth of the page's time."""
    routes = ("site", "site-issues", *ROUTES.values())
    return {route: reverse(route, args=[0]).replace("/0/", "/{}/") for route in routes}


def _line(state: SiteState, span: Span, addresses: dict[str, str]) -> dict[str, Any]:
    site, cells = state.site, []
    for name, route in ROUTES.items():
        badge = getattr(state, name)
        if name == "volume" and badge.state in ("issued", "approved", "returned"):
            route = "site-issues"
        url = addresses[route].format(site.pk) + f"?year={span.year}" * (route == "site-reporting")
        cells.append("<td>—</td>" if badge is NOTHING else format_html(CELL, badge.tone, url, badge.text))
    return {
        "id": str(site.pk),
        "site": site,
        "url": addresses["site"].format(site.pk),
        "cells": mark_safe("".join(cells)),
        "emitted": state.emitted,
    }
