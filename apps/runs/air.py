"""Asks the air study about a snapshot: its normal operation, and its accidents."""

from collections.abc import Iterator
from typing import Any

from apps.common.errors import InputError, Problem
from apps.common.validation import validate
from apps.dispersion.study import Air, StudyRequest
from apps.inventory.models.sites import WIND_FIELDS
from apps.inventory.records import BackgroundRecord, Snapshot, SourceRecord
from apps.inventory.totals import Totals, Variant
from apps.reference.records import Substance
from apps.runs.result import Readable, State, study_in

ACCIDENT_SUFFIX = " (авария)"  # tells an accident from the normal emission of the same source


def source_number(label: str) -> str:
    """The inventory's number of a source that a study names, perhaps as an accident."""
    return label.removesuffix(ACCIDENT_SUFFIX)


def air_in(result: Readable, state: State) -> Air | None:
    """A stored state made ready for probes, under the rulings that its study made."""
    request, study = request_in(result, state), study_in(result, state)
    return Air(request, study) if request else None


def present_request(snapshot: Snapshot, totals: Totals) -> StudyRequest:
    """Raises InputError naming each source that lacks a height or a position."""
    if problems := list(_gaps(snapshot, totals)):
        raise InputError(problems)
    return _request(snapshot, _normal_sources(snapshot, totals))


def accident_request(snapshot: Snapshot, totals: Totals) -> StudyRequest | None:
    """The accidents on top of normal operation, for what they emit and the groups that it enters."""
    accidents = [
        _source(snapshot, source.number, variant, ACCIDENT_SUFFIX if source.variants else "")
        for source in totals.sources
        for variant in source.accidents
    ]
    codes = {emission["code"] for source in accidents for emission in source["emissions"]}
    if not codes:
        return None
    codes |= {code for group in snapshot.groups or [] if codes & set(group.members) for code in group.members}
    normal = [
        {**source, "emissions": emissions}
        for source in _normal_sources(snapshot, totals)
        if (emissions := [emission for emission in source["emissions"] if emission["code"] in codes])
    ]
    _cross_modes(accidents, normal, totals.modes)
    return _request(snapshot, accidents + normal, means=False)


def _cross_modes(accidents: list[dict[str, Any]], normal: list[dict[str, Any]], usual: list[str]) -> None:
    """An accident with a mode of its own can happen in any of the usual modes, which go on meanwhile."""
    own = sorted({mode for source in accidents for mode in source["modes"] or ()} - set(usual))
    pairs = [(f"{accident} ({mode})", accident, mode) for accident in own for mode in usual]
    for source in accidents if pairs else ():
        if modes := source["modes"]:
            source["modes"] = [m for m in modes if m in usual] + [name for name, m, _ in pairs if m in modes]
    for source in normal:
        if modes := source["modes"]:
            source["modes"] = modes + [name for name, _, mode in pairs if mode in modes]


def request_in(result: Readable, state: State) -> StudyRequest | None:
    """What the study of a stored state was asked, so that any other point can be probed."""
    if state == "accident":
        return accident_request(result.snapshot, result.totals)
    request = present_request(result.snapshot, result.totals)
    if state == "present":
        return request
    studied = result.norms.planned if state == "planned" else result.norms.proof
    return studied.request(request) if studied else None


def _gaps(snapshot: Snapshot, totals: Totals) -> Iterator[Problem]:
    if not any(source.variants or source.accidents for source in totals.sources):
        yield Problem("", "считать нечего: добавьте источник и его оборудование")
    for source in totals.sources:
        variants = source.variants + source.accidents
        if any(variant.mouth.height_m is None for variant in variants):
            yield Problem(f"Источник {source.number}", "не задана высота")
        if variants and snapshot.source[source.number].x_m is None:
            yield Problem(f"Источник {source.number}", "не заданы координаты")


def _normal_sources(snapshot: Snapshot, totals: Totals) -> list[dict[str, Any]]:
    return [_source(snapshot, s.number, variant) for s in totals.sources for variant in s.variants]


def _source(snapshot: Snapshot, number: str, variant: Variant, suffix: str = "") -> dict[str, Any]:
    source: SourceRecord = snapshot.source[number]
    has_seasons = snapshot.site.winter_temperature_c is not None
    return {
        **source.model_dump(include={"x_m", "y_m", "x2_m", "y2_m", "width_m", "terrain"}),
        # The flow always agrees with the speed, so one of them says it all.
        **variant.mouth.model_dump(exclude={"computed", "equivalent", "flow_m3_s"}),
        "number": number + suffix,
        "name": source.name,
        "modes": variant.modes or None,
        "season": source.season if has_seasons and source.season else None,
        "emissions": [rate.model_dump() for rate in variant.emissions],
    }


def _request(snapshot: Snapshot, sources: list[dict[str, Any]], means: bool = True) -> StudyRequest:
    site = snapshot.site
    backgrounds = {row.code: row for row in snapshot.backgrounds}
    rose = [getattr(site, name) for name in WIND_FIELDS]
    grid = {name.removeprefix("grid_"): value for name, value in site if name.startswith("grid_")}
    request = {
        "standard": site.standard,
        "climate": {
            "a": site.coefficient_a,
            "air_temperature_c": site.summer_temperature_c,
            "winter_air_temperature_c": site.winter_temperature_c,
            "max_wind_m_s": site.max_wind_m_s,
            "terrain": site.terrain,
        },
        "sources": sources,
        "substances": [_substance(one, backgrounds.get(one.code)) for one in snapshot.substances],
        "groups": [group.model_dump(exclude={"origin"}) for group in snapshot.groups or []],
        "territory": snapshot.model_dump(include={"zones", "points"}),
        "wind_rose": None if None in rose else {"percent": rose, "calm_percent": site.calm_percent or 0},
        "grid": None if None in grid.values() else grid,
        "background_post": None if site.post_x_m is None else {"x_m": site.post_x_m, "y_m": site.post_y_m},
        "means": means,
    }
    try:
        return validate(StudyRequest, request)
    except InputError as error:
        raise InputError(
            Problem(_named(p.place, snapshot, sources), p.cause) for p in error.problems
        ) from None


def _substance(substance: Substance, background: BackgroundRecord | None) -> dict[str, Any]:
    found = substance.model_dump(include={"code", "name", "one_time_mg_m3", "daily_mg_m3", "annual_mg_m3"})
    found["obuv_mg_m3"] = substance.guide_mg_m3
    if background:
        found["annual_background_mg_m3"] = background.annual_mg_m3
        if background.north_mg_m3 is None:
            found["background_mg_m3"] = background.mg_m3
        else:
            sides = {
                side: getattr(background, f"{side}_mg_m3") for side in ("north", "east", "south", "west")
            }
            found["background_by_wind"] = {"calm": background.mg_m3, **sides}
    return found


def _named(path: str, snapshot: Snapshot, sources: list[dict[str, Any]]) -> str:
    """A path in the request, as the user knows that place."""
    match path.split("."):
        case ["sources", index, *_]:
            return f"Источник {sources[int(index)]['number']}"
        case ["territory", "zones", index, *_]:
            return f"Зона «{snapshot.zones[int(index)].name or int(index) + 1}»"
        case ["territory", "points", index, *_]:
            return f"Контрольная точка «{snapshot.points[int(index)].name}»"
        case ["substances", index, *_]:
            return f"Вещество {snapshot.substances[int(index)].code}"
        case ["grid", *_]:
            return "Расчётная сетка"
        case ["background_post", *_]:
            return "Пост наблюдений"
    return path
