"""A site's places and a run's isolines in degrees, for Google Earth or a GIS."""

import json
from collections.abc import Iterator
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe
from shapely import orient_polygons
from shapely.geometry import Point, mapping

from apps.common.errors import InputError
from apps.common.numbers import significant
from apps.dispersion.plan import Plan, isolines_geojson
from apps.dispersion.study.footprint import footprint
from apps.dispersion.study.territory import ZONE_LABELS
from apps.geodesy.geojson import in_degrees
from apps.geodesy.kml import write_kml
from apps.geodesy.placing import NOT_TIED
from apps.geodesy.systems import CoordinateSystem
from apps.inventory.models import Site
from apps.maps.scene import NO_FIELD, LiveSite, run_plan
from apps.maps.views.asking import asked_field
from apps.runs.labels import state_label
from apps.runs.models import Run
from apps.web.gate import Request, for_regulators
from apps.web.pages import download, report

GeoFeature = dict[str, Any]


@require_safe
def site_file(request: Request, site: Site, extension: str) -> HttpResponse:
    features = list(_places(LiveSite(site).plan()))
    try:
        return _file(f"Источники и зоны, {site.name}", features, site.coordinate_system, extension)
    except InputError as error:
        report(request, error)
        return redirect("site-map", site.pk)


@for_regulators
@require_safe
def run_file(request: Request, run: Run, extension: str) -> HttpResponse:
    """The site as the run saw it, in the system that it had then."""
    state, study, code = asked_field(request, run)
    features, what = list(_places(run_plan(run, state, NO_FIELD))), "Источники и зоны"
    if code != NO_FIELD:
        if code not in study.fields:
            raise Http404
        what = f"Изолинии {code}"
        for line in isolines_geojson(study, code, request.GET.get("background") != "0")["features"]:
            about = line["properties"]
            about |= {
                "kind": "isoline",
                "layer": what,
                "title": f"{significant(about['share'])} {about['limit']}",
            }
            features.append(line)
    title = f"{what}, {state_label(run, state)}, расчёт {run.number}"
    try:
        return _file(title, features, run.snapshot.site.coordinate_system, extension)
    except InputError as error:
        report(request, error)
        return redirect("run-map", run.pk)


def _places(plan: Plan) -> Iterator[GeoFeature]:
    def feature(shape: Any, kind: str, layer: str, title: str) -> GeoFeature:
        # Both formats want an outline to go anticlockwise.
        geometry = dict(mapping(orient_polygons(shape)))
        return {
            "type": "Feature",
            "geometry": geometry,
            "properties": {"kind": kind, "layer": layer, "title": title},
        }

    for zone in plan.territory.zones:
        yield feature(zone.polygon, zone.kind, ZONE_LABELS[zone.kind], zone.name or ZONE_LABELS[zone.kind])
    for source in plan.sources:
        yield feature(footprint(source), "source", "Источники", source.number)
    for point in plan.territory.points:
        yield feature(Point(point.x_m, point.y_m), "point", "Контрольные точки", point.name)


def _file(
    title: str, features: list[GeoFeature], system: CoordinateSystem | None, extension: str
) -> HttpResponse:
    if system is None:
        raise InputError(NOT_TIED)
    collection = in_degrees(features, system)
    if extension == "kml":
        return download(write_kml(title, collection), title, extension)
    return download(json.dumps(collection, ensure_ascii=False).encode(), f"{title}, WGS 84", extension)
