"""What the map asks for as the user looks around: a drawing, the air at a click, the field as a file."""

import json
from typing import Any

from django.conf import settings
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from apps.common.errors import InputError
from apps.dispersion.labels import AVERAGING_LABELS
from apps.dispersion.plan import Plan, field_csv, isolines_geojson
from apps.dispersion.plan.drawing import whole_window
from apps.dispersion.plan.of_study import share_text
from apps.dispersion.plan.screen import draw_screen
from apps.dispersion.study.rose import RHUMBS
from apps.documents.csv import table_csv
from apps.documents.model import Column, Table
from apps.geodesy.tiles import tiles_over
from apps.inventory.models import Site
from apps.inventory.records import SiteRecord
from apps.maps.forms import FrameForm, PlaceForm
from apps.maps.probing import Probed, contributions_table, probe_run
from apps.maps.scene import LiveSite, plant_window, run_plan
from apps.maps.views.asking import asked_field, cleaned
from apps.runs.air import source_number
from apps.runs.labels import SEASONS, state_label, whole_degrees
from apps.runs.models import Run
from apps.runs.running import running_by_group
from apps.runs.services import is_stale
from apps.web.gate import Request, for_regulators
from apps.web.pages import download, page

HIGHLIGHTED_PERCENT = 5  # a source that gives this much at a click is marked on the map


@require_safe
def site_drawing(request: Request, site: Site) -> HttpResponse:
    live = LiveSite(site)
    return _drawing(request, live.plan(), site, live)


@require_safe
def live_drawing(request: Request, run: Run) -> HttpResponse:
    live = LiveSite(run.site)
    return _drawing(request, live.plan(_plan(request, run)), run.site, live, stale=is_stale(run))


@for_regulators
@require_safe
def run_drawing(request: Request, run: Run) -> HttpResponse:
    return _drawing(request, _plan(request, run), run.snapshot.site)


@for_regulators
@require_safe
def probe(request: Request, run: Run) -> HttpResponse:
    state, study, code = asked_field(request, run)
    context: dict[str, Any] = {"state": state_label(run, state), "run": run}
    try:
        place = cleaned(PlaceForm(request.GET))
        first, *others = probe_run(run, state, code, place["x"], place["y"])
    except InputError as error:
        return render(request, "maps/probe.html", context | {"refusal": error.text}, status=400)
    context |= {"first": _line(first), "others": [_line(other) for other in others]}
    context["running"] = running_by_group(run, first.reading)
    leaders = [part for part in first.reading.contributions if part.percent >= HIGHLIGHTED_PERCENT]
    context["leaders"] = [source_number(part.source) for part in leaders]
    if (wind := first.reading.wind_from_deg) is not None and first.reading.contributions:
        context["wind"] = {"degrees": whole_degrees(wind), "rhumb": RHUMBS[round(wind / 45) % 8]}
        context["wind"]["on_map"] = round(wind - study.axes.turn_deg) % 360
    if len(study.seasons) > 1:
        context["season"] = SEASONS.get(first.reading.season or "")
    return page(request, "maps/probe.html", context, {"contributions": contributions_table(run, first)})


@for_regulators
@require_safe
def field_file(request: Request, run: Run) -> HttpResponse:
    state, study, code = asked_field(request, run)
    if code not in study.fields:
        raise Http404
    header, *rows = field_csv(study, code)
    table = Table("", [Column(str(title)) for title in header], rows, note=study.axes.note)
    return download(table_csv(table), f"Поле {code}, {state_label(run, state)}, расчёт {run.number}", "csv")


@for_regulators
@require_safe
def isolines_file(request: Request, run: Run) -> HttpResponse:
    state, study, code = asked_field(request, run)
    if code not in study.fields:
        raise Http404
    isolines = isolines_geojson(study, code, request.GET.get("background") != "0")
    data = json.dumps(isolines, ensure_ascii=False).encode()
    return download(data, f"Изолинии {code}, {state_label(run, state)}, расчёт {run.number}", "geojson")


def _plan(request: Request, run: Run) -> Plan:
    state, _, code = asked_field(request, run)
    return run_plan(run, state, code, request.GET.get("background") != "0")


def _drawing(
    request: Request, plan: Plan, site: Site | SiteRecord, live: LiveSite | None = None, stale: bool = False
) -> HttpResponse:
    try:
        frame = cleaned(FrameForm(request.GET))
    except InputError as error:
        return JsonResponse({"error": error.text}, status=400)
    screen = draw_screen(plan, frame["x"], frame["y"], frame["scale"], frame["width"], frame["height"])
    return JsonResponse(
        {
            "map": screen.map,
            "legend": screen.legend,
            "notes": screen.notes,
            "rows": live.rows(screen.sources) if live else {},
            "stale": stale and plan.surface is not None,
            "tiles": _tiles(site, frame),
            "plant": plant_window(plan),
            "whole": None if plan.is_empty else whole_window(plan),
        }
    )


def _tiles(site: Site | SiteRecord, frame: dict[str, Any]) -> list[dict[str, Any]]:
    """Their addresses are only written out here. It is the browser that fetches them."""
    if not settings.TILE_URL or (system := site.coordinate_system) is None:
        return []
    across, up = frame["width"] / 2 / frame["scale"], frame["height"] / 2 / frame["scale"]
    window = frame["x"] - across, frame["y"] - up, frame["x"] + across, frame["y"] + up
    tiles = []
    for zoom, column, row, corners in tiles_over(system, window, frame["scale"]):
        url = settings.TILE_URL.replace("{z}", str(zoom)).replace("{x}", str(column)).replace("{y}", str(row))
        tiles.append({"url": url, "corners": corners})
    return tiles


def _line(probed: Probed) -> dict[str, Any]:
    return {
        "probed": probed,
        "reading": probed.reading,
        "share": share_text(probed.reading.share, probed.allowed_share, 3),
        "what": AVERAGING_LABELS[probed.reading.averaging],
    }
