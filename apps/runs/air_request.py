"""The joint between the inventory's records and the air study's. Every field is passed on by name.

tests/runs/test_air_request.py fails when a field of a record is neither passed on nor listed there.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from pydantic import ValidationError

from apps.common.errors import InputError, Problem
from apps.common.validation import cause_of
from apps.dispersion.mouth import effective_diameter
from apps.dispersion.running import is_restricted
from apps.dispersion.scenario import (
    BackgroundByWind,
    Climate,
    Emission,
    EquipmentLimit,
    Grid,
    Group,
    Place,
    RealMouth,
    Source,
)
from apps.dispersion.study import ControlPoint, StudyRequest, StudySubstance, Territory, WindRose, Zone
from apps.dispersion.study.request import GroupSwitch
from apps.inventory.models.sites import WIND_FIELDS
from apps.inventory.records import BackgroundRecord, SiteRecord, Snapshot, SourceRecord
from apps.inventory.totals import Totals, Variant
from apps.reference.records import Substance

GRID, POST = "Расчётная сетка", "Пост наблюдений"


def sources_of(source: SourceRecord, variants: Sequence[Variant], suffix: str = "") -> list[Source]:
    """A scenario's entry for each variant. The suffix keeps them apart from the source's other variants."""
    with _naming(f"Источник {source.number}{suffix}"):
        return [_source(source, variant, suffix) for variant in variants]


def request_of(snapshot: Snapshot, totals: Totals, sources: list[Source], means: bool = True) -> StudyRequest:
    """Raises InputError, with the places named as the user knows them."""
    site = snapshot.site
    backgrounds = {row.code: row for row in snapshot.backgrounds}
    try:
        with _naming("Объект"):
            return StudyRequest(
                standard=site.standard,
                climate=_climate(site),
                sources=sources,
                substances=[_substance(one, backgrounds.get(one.code)) for one in snapshot.substances],
                groups=_groups(snapshot),
                territory=_territory(snapshot),
                wind_rose=_wind_rose(site),
                grid=_grid(site),
                background_post=_post(site),
                means=means,
                axes=site.axes,
                equipment_groups=[
                    EquipmentLimit(name=group.name, at_most=group.at_most)
                    for group in totals.equipment_groups
                ],
                minor_background=site.minor_background,
                minor_groups=site.minor_groups,
                dominant_groups=site.dominant_groups,
                daily_only=site.daily_only,
                group_choices=[
                    GroupSwitch(code=choice.code, computed=choice.computed, reason=choice.reason)
                    for choice in snapshot.group_choices
                ],
            )
    except InputError as error:
        raise InputError(
            Problem(_named(p.place, snapshot, sources), p.cause) for p in error.problems
        ) from None


def _source(source: SourceRecord, variant: Variant, suffix: str) -> Source:
    mouth = variant.computed_mouth
    if source.x_m is None or source.y_m is None or mouth.height_m is None:
        raise ValueError(f"source {source.number} has a gap that `site_gaps` should have refused")
    return Source(
        number=source.number + suffix,
        name=source.name,
        x_m=source.x_m,
        y_m=source.y_m,
        x2_m=source.x2_m,
        y2_m=source.y2_m,
        width_m=source.width_m,
        height_m=mouth.height_m,
        diameter_m=mouth.diameter_m,
        mouth_length_m=mouth.mouth_length_m,
        mouth_width_m=mouth.mouth_width_m,
        speed_m_s=mouth.speed_m_s,  # the mouth's flow is this speed times its area, so it adds nothing
        temperature_c=mouth.temperature_c,
        terrain=source.terrain,
        modes=variant.modes or None,
        season=source.season or None,
        emissions=[
            Emission(code=rate.code, g_s=rate.g_s, t_year=rate.t_year, settling=rate.settling)
            for rate in variant.emissions
        ],
        uses=variant.uses,
        choice=variant.choice + suffix if variant.choice else "",
        equipment=variant.equipment if is_restricted(variant) else [],
        real_mouth=_real_mouth(source, variant),
    )


def _real_mouth(source: SourceRecord, variant: Variant) -> RealMouth | None:
    if variant.substitute is None or source.jet == "as_given":
        return None
    mouth = variant.mouth
    return RealMouth(
        replaced_by=source.jet,
        height_m=mouth.height_m,
        diameter_m=effective_diameter(mouth.diameter_m, mouth.mouth_length_m, mouth.mouth_width_m),
        speed_m_s=mouth.speed_m_s,
        flow_m3_s=mouth.flow_m3_s,
        temperature_c=mouth.temperature_c,
        origin=source.virtual_origin if source.jet == "virtual" else "",
    )


def _climate(site: SiteRecord) -> Climate:
    if site.coefficient_a is None or site.summer_temperature_c is None or site.max_wind_m_s is None:
        raise ValueError("the site has no climate, which `site_gaps` should have refused")
    return Climate(
        a=site.coefficient_a,
        air_temperature_c=site.summer_temperature_c,
        winter_air_temperature_c=site.winter_temperature_c,
        max_wind_m_s=site.max_wind_m_s,
        terrain=site.terrain,
        turn_deg=site.axes.turn_deg,
    )


def _wind_rose(site: SiteRecord) -> WindRose | None:
    percent = [getattr(site, name) for name in WIND_FIELDS]
    if None in percent:
        return None
    with _naming("Роза ветров"):
        return WindRose(percent=percent, calm_percent=site.calm_percent or 0)


def _grid(site: SiteRecord) -> Grid | None:
    x_min, y_min, step = site.grid_x_min_m, site.grid_y_min_m, site.grid_step_m
    if x_min is None or y_min is None or step is None or site.grid_columns is None or site.grid_rows is None:
        return None
    with _naming(GRID):
        return Grid(x_min_m=x_min, y_min_m=y_min, step_m=step, columns=site.grid_columns, rows=site.grid_rows)


def _post(site: SiteRecord) -> Place | None:
    if site.post_x_m is None or site.post_y_m is None:
        return None
    with _naming(POST):
        return Place(x_m=site.post_x_m, y_m=site.post_y_m)


def _substance(substance: Substance, background: BackgroundRecord | None) -> StudySubstance:
    background = background or BackgroundRecord(code=substance.code)
    with _naming(f"Вещество {substance.code}"):
        by_wind = _by_wind(background)
        return StudySubstance(
            code=substance.code,
            name=substance.name,
            one_time_mg_m3=substance.one_time_mg_m3,
            obuv_mg_m3=substance.guide_mg_m3,
            daily_mg_m3=substance.daily_mg_m3,
            annual_mg_m3=substance.annual_mg_m3,
            background_mg_m3=None if by_wind else background.mg_m3,
            background_by_wind=by_wind,
            annual_background_mg_m3=background.annual_mg_m3,
        )


def _by_wind(row: BackgroundRecord) -> BackgroundByWind | None:
    if row.north_mg_m3 is None:
        return None
    calm, east, south, west = row.mg_m3, row.east_mg_m3, row.south_mg_m3, row.west_mg_m3
    if calm is None or east is None or south is None or west is None:
        raise InputError("фон по ветру задан не для всех направлений", f"Вещество {row.code}")
    return BackgroundByWind(calm=calm, north=row.north_mg_m3, east=east, south=south, west=west)


def _groups(snapshot: Snapshot) -> list[Group]:
    groups = []
    for group in snapshot.groups or []:
        with _naming(f"Группа суммации {group.code}"):
            groups.append(Group(code=group.code, members=group.members, factor=group.factor))
    return groups


def _territory(snapshot: Snapshot) -> Territory:
    zones, points = [], []
    for index, zone in enumerate(snapshot.zones):
        with _naming(_zone_name(snapshot, index)):
            zones.append(Zone(kind=zone.kind, name=zone.name, points=[(x, y) for x, y in zone.points]))
    for index, point in enumerate(snapshot.points):
        with _naming(_point_name(snapshot, index)):
            points.append(ControlPoint(name=point.name, x_m=point.x_m, y_m=point.y_m, kind=point.kind))
    return Territory(zones=zones, points=points)


@contextmanager
def _naming(place: str) -> Iterator[None]:
    """Turns a value that the study refuses into an InputError about this place."""
    try:
        yield
    except ValidationError as error:
        raise InputError(Problem(place, cause_of(fault)) for fault in error.errors()) from None


def _zone_name(snapshot: Snapshot, index: int) -> str:
    return f"Зона «{snapshot.zones[index].name or index + 1}»"


def _point_name(snapshot: Snapshot, index: int) -> str:
    return f"Контрольная точка «{snapshot.points[index].name}»"


def _named(path: str, snapshot: Snapshot, sources: list[Source]) -> str:
    """A path in the request, as the user knows that place."""
    match path.split("."):
        case ["sources", index, *_]:
            return f"Источник {sources[int(index)].number}"
        case ["territory", "zones", index, *_]:
            return _zone_name(snapshot, int(index))
        case ["territory", "points", index, *_]:
            return _point_name(snapshot, int(index))
        case ["substances", index, *_]:
            return f"Вещество {snapshot.substances[int(index)].code}"
        case ["grid", *_]:
            return GRID
        case ["background_post", *_]:
            return POST
    return path
