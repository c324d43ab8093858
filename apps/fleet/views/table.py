"""The enterprise's page: its sites in one table."""

from itertools import groupby
from typing import Any

from django.http import HttpResponse
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_safe

from apps.accounts.models import Enterprise
from apps.fleet import listing
from apps.fleet.batches import KINDS
from apps.fleet.states import SiteState, site_states, usual_quarter
from apps.jobs.services import jobs_of
from apps.reporting.records import QUARTERS, Span
from apps.reporting.summaries import reported_years
from apps.reporting.views.year import chosen_year
from apps.web.gate import Request
from apps.web.pages import page
from apps.web.panels import panel

# After an edit a site's year must be summed anew. The page does that for a few sites, and asks for the rest.
COMPUTED_AT_ONCE, COMPUTED_LATER = 2, 25
NO_BRANCH = "-"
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
    this_year = timezone.localdate().year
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
        "groups": [(branch, [_line(state, span) for state in own]) for branch, own in groups],
        "pending": sum(state.is_pending for state in states),
        "jobs": jobs_of(request.user, enterprise).filter(kind__in=KINDS).defer("params", "result")[:5],
    }
    return render_to_string("fleet/sites.html", context, request)


@require_safe
def table_file(request: Request, enterprise: Enterprise) -> HttpResponse:
    span = chosen_span(request, reported_years(request.user, enterprise))
    states = _shown(request, _found(request, site_states(request.user, enterprise, span)))
    request.GET = request.GET.copy()  # type: ignore[assignment]
    request.GET.setdefault("download", "sites.xlsx")
    return page(request, "", {}, {"sites": listing.states_table(states, span)})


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


def _line(state: SiteState, span: Span) -> dict[str, Any]:
    site, cells = state.site, []
    for name, route in ROUTES.items():
        badge = getattr(state, name)
        if name == "volume" and badge.state in ("issued", "approved", "returned"):
            route = "site-issues"
        query = f"?year={span.year}" if route == "site-reporting" else ""
        cells.append((badge.text, badge.tone, reverse(route, args=[site.pk]) + query))
    return {"id": str(site.pk), "site": site, "cells": cells, "emitted": state.emitted}
