"""A stored study as a plan, as table rows and as GeoJSON."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from apps.common.numbers import significant
from apps.dispersion.plan.drawing import Plan
from apps.dispersion.plan.isolines import Surface
from apps.dispersion.plan.layers import Marker
from apps.dispersion.study.points import exceeds
from apps.dispersion.study.reach import INFLUENCE_SHARE
from apps.dispersion.study.result import AVERAGING_LABELS, Study
from apps.dispersion.tiles import nodes


def surface_of(study: Study, code: str, background: bool = True) -> Surface:
    return Surface(study.grid.x_min_m, study.grid.y_min_m, study.grid.step_m, study.shares(code, background))


def plan_of(study: Study, code: str | None = None, background: bool = True, **changes: Any) -> Plan:
    """A code's field, or with no code the site and its control points. `changes` are fields of `Plan`."""
    markers = {
        p.number: Marker(p.number, p.x_m, p.y_m, p.name) for p in study.points if p.origin != "maximum"
    }
    parts: dict[str, Any] = {
        "sources": study.sources,
        "territory": study.territory,
        "wind_rose": study.wind_rose,
        "axes": study.axes,
    }
    if code is not None:
        field, surface = study.field(code), surface_of(study, code, background)
        unit = "ОБУВ" if field.limit_name == "ОБУВ" else "ПДК"
        markers |= _maxima(study, code, background, unit)
        with_background = "с учётом фона" if background and field.has_background else "без учёта фона"
        name = f"{code} {field.name}".strip()
        notes = [f"Шаг сетки {significant(study.grid.step_m)} м."]
        if not surface.levels():
            notes.append(f"Во всех узлах сетки {significant(float(surface.values.max()), 3)} {unit}.")
        notes += _influence_note(study, code, unit)
        for verdict in study.exceedances if background else ():
            # A mean may break its limit where the mapped field keeps to its own.
            if verdict.code == code and verdict.averaging != field.averaging and verdict.worst:
                point = study.point(verdict.worst.point)
                markers.setdefault(point.number, Marker(point.number, point.x_m, point.y_m, point.name))
                share = f"{share_text(verdict.worst.share, point.allowed_share)} {verdict.limit_name}"
                notes.append(
                    f"Выше нормы {AVERAGING_LABELS[verdict.averaging]}: {share} в т. {point.number}."
                )
        what = f"{AVERAGING_LABELS[field.averaging]} в долях {field.limit_name} {with_background}"
        parts |= {"surface": surface, "unit": unit, "title": f"{name}: {what}", "notes": notes}
    return Plan(**(parts | {"markers": list(markers.values())} | changes))


def _influence_note(study: Study, code: str, unit: str) -> list[str]:
    own = study.shares(code, background=False)
    zone = next((zone for zone in study.influence if zone.code == code), None)
    if not (zone and zone.isoline_m) or max(own[[0, -1]].max(), own[:, [0, -1]].max()) <= INFLUENCE_SHARE:
        return []
    reach = f"{'дальше' if zone.beyond_scope else 'до'} {significant(zone.isoline_m / 1000, 2)} км"
    return [f"Изолиния 0,05 {unit} без фона выходит за расчётную сетку: {reach} от центра источников."]


def share_text(share: float, allowed_share: float | None, digits: int = 2) -> str:
    digits += share >= 1
    while exceeds(share, allowed_share) != exceeds(float(f"{share:.{digits}g}"), allowed_share):
        digits += 1  # 1,004 must not read as 1
    return significant(share, digits)


def _maxima(study: Study, code: str, background: bool, unit: str) -> dict[int, Marker]:
    """The worst point of each kind, with its share. Only the normed ones are drawn as maxima."""
    verdict = study.verdict(code)
    markers = {}
    for worst in [*verdict.by_kind.values(), *filter(None, [verdict.worst])] if verdict else ():
        point = study.point(worst.point if background else worst.own_point)
        share = worst.share if background else worst.own_share
        note = f"{share_text(share, point.allowed_share)} {unit}"
        is_normed = point.allowed_share is not None
        markers[point.number] = Marker(point.number, point.x_m, point.y_m, point.name, note, is_normed)
    return markers


def field_csv(study: Study, code: str) -> Iterator[list[str] | list[float]]:
    """A header and then a row of numbers for each node, for any table writer."""
    field, verdict = study.field(code), study.verdict(code)
    limit = verdict.limit_mg_m3 if verdict else None
    what = AVERAGING_LABELS[field.averaging].capitalize()
    header = [
        *(study.axes.headings if study.axes.note else ("X, м", "Y, м")),
        f"{what} с фоном, доли {field.limit_name}",
        f"Без фона, доли {field.limit_name}",
    ]
    columns = [study.shares(code).ravel(), study.shares(code, background=False).ravel()]
    if limit:
        header += ["С фоном, мг/м³", "Без фона, мг/м³"]
        columns += [column * limit for column in columns]
    yield header
    for place, values in zip(nodes(study.grid).round(3), np.column_stack(columns), strict=True):
        yield [*study.axes.shown(*place.tolist()), *(float(f"{value:.4g}") for value in values)]


def isolines_geojson(study: Study, code: str, background: bool = True) -> dict[str, Any]:
    """One MultiLineString a level. The coordinates are the site's metres, not degrees."""
    field = study.field(code)
    about = {
        "code": code,
        "name": field.name,
        "averaging": field.averaging,
        "limit": field.limit_name,
        "background": background and field.has_background,
    }
    features = [
        {
            "type": "Feature",
            "properties": about | {"share": isoline.level},
            "geometry": {
                "type": "MultiLineString",
                "coordinates": [line.round(2).tolist() for line in isoline.lines],
            },
        }
        for isoline in surface_of(study, code, background).isolines()
    ]
    return {"type": "FeatureCollection", "features": features}
