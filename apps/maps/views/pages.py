"""The map pages. They carry no drawing: the script asks for one that fits its frame."""

from typing import Any

from csp.decorators import csp_update
from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from apps.dispersion.plan import Plan
from apps.dispersion.plan.drawing import whole_window
from apps.inventory.models import Site
from apps.inventory.records import SiteRecord
from apps.maps.models import Underlay
from apps.maps.scene import AFTER, NO_FIELD, Choice, LiveSite, code_options, plant_window, run_plan, study_of
from apps.maps.views.underlays import layers_of
from apps.runs.labels import state_label
from apps.runs.models import Run
from apps.runs.services import latest_run
from apps.web.gate import Request, for_regulators

# The script puts a row's id in place of the 0.
ROW_ROUTES = ("source-map", "source-map-move", "controlpoint-map", "controlpoint-map-move", "zone-map")


@require_safe
def site_map(request: Request, site: Site, opened: str = "") -> HttpResponse:
    """`opened` is the address of a form to show at once."""
    run = latest_run(site)
    choice = Choice.of(run, request.GET) if run else None
    plan = LiveSite(site).plan(run_plan(choice.run, choice.states[0], choice.code) if choice else None)
    layers = layers_of(site)
    setup = {
        "drawing": reverse("run-map-live", args=[run.pk])
        if run
        else reverse("site-map-drawing", args=[site.pk]),
        "underlays": layers,
        "opened": opened,
        "page": reverse("site-map", args=[site.pk]),
        "routes": {name: reverse(name, args=[0]) for name in ROW_ROUTES},
        "empty": plan.is_empty,
    }
    context = {
        "title": "Карта",
        "tab": "map",
        "site": site,
        "underlays": site.underlays.all(),
        "unplaced": site.sources.filter(active=True, x_m=None).only("number", "name", "site"),
    }
    return _page(request, "maps/site.html", context, setup, plan, choice, site)


@require_safe
def underlay_page(request: Request, underlay: Underlay) -> HttpResponse:
    return site_map(request, underlay.site, reverse("underlay-map", args=[underlay.pk]))


@for_regulators
@require_safe
def run_map(request: Request, run: Run) -> HttpResponse:
    choice = Choice.of(run, request.GET)
    what = "Карта рассеивания"
    if choice.compare and choice.state == "planned":
        what = f"Сейчас и {state_label(run, 'planned')}" if run.norms.has_growth else "До и после мероприятий"
    context = {"title": f"{what}: {run.title.lower()}", "tab": "map"}
    setup = {"drawing": reverse("run-map-drawing", args=[run.pk])}
    plan = run_plan(run, choice.states[0], choice.code)
    return _page(request, "maps/run.html", context, setup, plan, choice, run.snapshot.site)


def _page(
    request: Request,
    template: str,
    context: dict[str, Any],
    setup: dict[str, Any],
    plan: Plan,
    choice: Choice | None,
    site: Site | SiteRecord,
) -> HttpResponse:
    is_tied = site.coordinate_system is not None
    has_tiles = is_tied and bool(settings.TILE_URL)
    setup |= {"whole": whole_window(plan), "plant": plant_window(plan), "northFirst": site.axes.north_first}
    context |= {"setup": setup, "panes": [("", "")], "is_tied": is_tied}
    context |= {"has_tiles": has_tiles, "tile_credit": settings.TILE_CREDIT}
    if choice:
        states = choice.run.summary.states
        setup["probe"] = reverse("run-map-probe", args=[choice.run.pk])
        context |= {
            "choice": choice,
            "run": choice.run,
            "panes": [(state, state_label(choice.run, state)) for state in choice.states],
            "states": [
                (state, state_label(choice.run, state))
                for state in states
                if state in AFTER or not choice.compare
            ],
            "comparable": any(state in AFTER for state in states),
            "codes": code_options(study_of(choice.run, choice.states[0])),
            "no_field": NO_FIELD,
            "run_is_tied": choice.run.snapshot.site.coordinate_system is not None,
        }
    # Pictures from the tile server are let in on the map's pages and nowhere else.
    allowing = csp_update({"img-src": [settings.TILE_ORIGIN]} if has_tiles else {})
    response = render(request, template, context)
    allowing(lambda _: response)(request)
    return response
