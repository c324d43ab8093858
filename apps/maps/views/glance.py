"""The small map and the main contributors on a site's overview. They load after the page itself."""

import dataclasses
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.safestring import mark_safe
from django.views.decorators.http import require_safe

from apps.dispersion.plan import Plan
from apps.dispersion.plan.drawing import whole_window
from apps.dispersion.plan.of_study import share_text
from apps.dispersion.plan.screen import draw_screen
from apps.inventory.models import Site
from apps.maps.scene import LiveSite, run_plan, worst_code
from apps.runs.air import source_number
from apps.runs.links import Links
from apps.runs.models import Run
from apps.runs.services import latest_run
from apps.web.gate import Request
from apps.web.panels import panel

WIDTH, HEIGHT = 520, 330
SHOWN_CODES, SHOWN_SOURCES = 5, 3


@panel("site", 12)
def glance_panel(request: Request, site: Site) -> str:
    return render_to_string("maps/glance_panel.html", {"site": site})


@require_safe
def glance(request: Request, site: Site) -> HttpResponse:
    run = latest_run(site)
    leaders = _leaders(run) if run else []
    if run:
        plan = run_plan(run, "present", leaders[0]["verdict"].code if leaders else worst_code(run.present))
    else:
        plan = LiveSite(site).plan()
    context = {
        "site": site,
        "run": run,
        "caption": plan.title or "Карта-схема площадки",
        "map": "" if plan.is_empty else mark_safe(_small_map(plan)),
        "leaders": leaders,
    }
    return render(request, "maps/glance.html", context)


def _small_map(plan: Plan) -> str:
    """It frames the site with its zones and points, since the edges of a field say least.

    Only the points with a figure are drawn: the numbers of the rest would hide the field.
    """
    west, south, east, north = whole_window(dataclasses.replace(plan, surface=None))
    scale = min(WIDTH / (east - west), HEIGHT / (north - south))
    plan = dataclasses.replace(plan, markers=[marker for marker in plan.points() if marker.note])
    return draw_screen(plan, (west + east) / 2, (south + north) / 2, scale, WIDTH, HEIGHT).map


def _leaders(run: Run) -> list[dict[str, Any]]:
    """The codes over a limit, then those to which the site adds most, each with the sources that make it."""
    study, links = run.present, Links(run, live=True)
    judged = [(verdict, verdict.worst) for verdict in study.verdicts if verdict.worst]
    leaders: dict[str, dict[str, Any]] = {}
    judged.sort(key=lambda pair: (bool(pair[0].exceeded), pair[1].own_share), reverse=True)
    for verdict, worst in judged:
        if len(leaders) == SHOWN_CODES:
            break
        if verdict.code in leaders:  # it is already there by another of its limits
            continue
        is_group = bool(study.fields[verdict.code].members)
        if is_group and not verdict.exceeded and any(study.fields[code].members for code in leaders):
            continue  # groups mostly repeat the sources of their members
        reading = study.point(worst.point).reading(verdict.code, verdict.averaging)
        parts = [one for one in reading.contributions[:SHOWN_SOURCES] if one.percent >= 1] if reading else []
        leaders[verdict.code] = {
            "verdict": verdict,
            "name": study.fields[verdict.code].name,
            "url": links.map(code=verdict.code),
            "share": share_text(worst.share, worst.allowed_share),
            "load": f"{worst.share / (worst.allowed_share or 1):.3f}",
            "background": reading.background_share if reading else 0,
            "sources": [(source_number(one.source), one.percent, links.source(one.source)) for one in parts],
        }
    return list(leaders.values())
