"""Digests of the parameters that are exported, which tell whether the results that came back still hold."""

from typing import Any

from apps.dispersion.scenario import Source
from apps.dispersion.stack import mouth_of
from apps.inventory.snapshots import checksum
from apps.runs.air import request_in
from apps.runs.result import Readable, State, study_in

PARTS = {
    "sources": "источники и выбросы",
    "climate": "климат",
    "substances": "нормативы веществ и группы суммации",
    "background": "фон",
    "places": "расчётные точки и зоны",
    "grid": "расчётная сетка",
}


def digests(run: Readable, state: State) -> dict[str, str]:
    """By the keys of PARTS; empty if the run has no such state.

    The values are listed one by one, so that a field added to a record later makes no stored result stale.
    Names are left out, and so is all that a search finds, whose last digits depend on the processor.
    """
    request, study = request_in(run, state), study_in(run, state)
    if request is None or study is None:
        return {}
    climate, territory, grid = request.climate, study.territory, study.grid
    post, rose = request.background_post, request.wind_rose
    values = {
        "sources": [sorted(map(_source, request.sources)), sorted(request.scenario().at_most.items())],
        "climate": [
            request.standard,
            [climate.a, climate.air_temperature_c, climate.winter_air_temperature_c],
            [climate.max_wind_m_s, climate.terrain, run.snapshot.site.axes.turn_deg],
            rose and rose.percent,
        ],
        "substances": [
            [[verdict.code, verdict.averaging, verdict.limit_mg_m3] for verdict in study.verdicts],
            [[group.code, group.members, group.factor] for group in study.groups],
        ],
        "background": [
            [
                [one.code, one.background_mg_m3, one.annual_background_mg_m3]
                + [value for _, value in one.background_by_wind or ()]
                for one in request.emitted()
                if one.has_background
            ],
            sorted(code for code, used in study.background.items() if used.waived),
            post and [post.x_m, post.y_m],
        ],
        "places": [
            sorted([zone.kind, zone.points] for zone in territory.zones),
            sorted([point.kind, point.x_m, point.y_m] for point in territory.points),
        ],
        "grid": [grid.x_min_m, grid.y_min_m, grid.step_m, grid.columns, grid.rows],
    }
    return {part: checksum(value)[:16] for part, value in values.items()}


def changed_parts(exported: dict[str, str], today: dict[str, str]) -> list[str]:
    """What has changed since an export, in Russian. It is empty while the export is current."""
    if not today:
        return ["в расчёте больше нет такого состояния"]
    return [label for part, label in PARTS.items() if exported.get(part) != today[part]]


def code_of(parameters: dict[str, str]) -> str:
    """A short name of an export, for its files and for the volume."""
    return checksum(parameters)[:8].upper()


def _source(source: Source) -> str:
    values: list[Any] = [
        source.number,
        [source.x_m, source.y_m, source.x2_m, source.y2_m, source.width_m],
        [_rounded(value) for value in (source.height_m, *mouth_of(source), source.temperature_c)],
        [source.terrain, sorted(source.modes or ()), source.season, sorted(source.uses.items())],
        sorted([one.code, _rounded(one.g_s), _rounded(one.t_year), one.settling] for one in source.emissions),
    ]
    return checksum(values)


def _rounded(value: float | None) -> str:
    return "" if value is None else f"{value:.6g}"
