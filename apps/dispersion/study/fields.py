"""The grid of a study, and every code's field on it."""

import math
from collections.abc import Callable, Mapping

import numpy as np
import shapely
from numpy.typing import ArrayLike

from apps.dispersion.labels import group_name
from apps.dispersion.model import Floats, Model
from apps.dispersion.scenario import Grid, Scenario
from apps.dispersion.study.air import Air
from apps.dispersion.study.footprint import footprint
from apps.dispersion.study.packing import Packed
from apps.dispersion.study.reach import exceedance_edge
from apps.dispersion.study.request import StudyRequest, emitting_only
from apps.dispersion.study.result import CodeField
from apps.dispersion.study.steps import mean_fields, shares_of
from apps.dispersion.tiles import nodes
from apps.dispersion.work import Work, directly

# Must return what `Model(scenario).field(grid, background=background)` does.
ComputeFields = Callable[[Scenario, Grid, bool], Mapping[str, ArrayLike]]

CELLS = 60
MOST_GROWTH = 1.5  # of the cells a side, when the grid widens to hold an exceedance
NOTABLE_SHARE = 0.05
STEP_DIGITS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)


def in_process(scenario: Scenario, grid: Grid, background: bool) -> dict[str, Floats]:
    return Model(scenario).field(grid, background=background)


def default_grid(plant: StudyRequest | Air, cells: int = CELLS, work: Work = directly) -> Grid:
    """A round-numbered grid over the sources, zones and points, the peaks that matter and the exceedance."""
    air = plant if isinstance(plant, Air) else Air(plant)
    sources, territory = air.request.sources, air.request.territory
    shapes = [*map(footprint, sources), *(zone.polygon for zone in territory.zones)]
    shapes += [shapely.Point(point.x_m, point.y_m) for point in territory.points]
    seen = set()
    for peak in sorted(air.model.peaks(), key=lambda peak: -peak.cm_mg_m3):
        if peak.code not in seen or peak.cm_mg_m3 * air.model.members[peak.code][peak.code] >= NOTABLE_SHARE:
            reach = (1.2 if territory.zones else 3) * peak.xm_m
            shapes.append(footprint(sources[peak.entry]).buffer(reach, quad_segs=1))
        seen.add(peak.code)
    west, south, east, north = shapely.total_bounds(shapes or [shapely.Point(0, 0)]).tolist()
    core = max(east - west, north - south, 300)
    # The isoline of the limit should close within the map, but not at the cost of losing the plant in it.
    edge = np.clip(exceedance_edge(air, work), (west - core, south - core), (east + core, north + core))
    corners = np.vstack([edge, (west, south), (east, north)])
    (west, south), (east, north) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    size = max(east - west, north - south, core)
    least = 1.16 * max(core, size / MOST_GROWTH) / cells
    power = 10 ** math.floor(math.log10(least))
    step = next(digit * power for digit in STEP_DIGITS if digit * power >= least)

    def side(low: float, high: float) -> tuple[float, int]:
        half = math.ceil((max(high - low, 0.7 * size) + 0.16 * size) / step / 2)
        return (round((low + high) / 2 / step) - half) * step, 2 * half + 1

    (x_min, columns), (y_min, rows) = side(west, east), side(south, north)
    return Grid(x_min_m=x_min, y_min_m=y_min, step_m=step, columns=columns, rows=rows)


def code_fields(
    air: Air, grid: Grid, compute: ComputeFields | None, work: Work = directly
) -> tuple[dict[str, CodeField], dict[str, Floats]]:
    """The fields to keep, and the same with background as exact arrays. `compute` stands in for `work`."""
    mapped = [air.criterion(code) for code in air.model.codes]
    one_time = [criterion for criterion in mapped if criterion.averaging == "one_time"]
    by_wind = [criterion.code for criterion in one_time if not air.background_is_added(criterion)]
    codes, places = [criterion.code for criterion in one_time], nodes(grid)
    if compute:
        own = _computed(air, codes, grid, compute, background=False)
        totals = _computed(air, by_wind, grid, compute, background=True)
    else:
        queries = air.model.queries(codes, background=False) + air.model.queries(by_wind, background=True)
        shares = shares_of(air, places, queries, work)
        own = dict(zip(codes, shares[: len(codes)], strict=True))
        totals = dict(zip(by_wind, shares[len(codes) :], strict=True))
    means = [criterion for criterion in mapped if criterion.averaging != "one_time"]
    own |= {one.code: field for one, field in zip(means, mean_fields(air, places, means, work), strict=True)}

    names = {substance.code: substance.name for substance in air.request.substances}
    groups = {group.code: group for group in air.model.scenario.groups}
    kept = {}
    for criterion in mapped:
        code, group = criterion.code, groups.get(criterion.code)
        lift = 0.0 if code in by_wind else air.background_alone(criterion)
        totals.setdefault(code, own[code] + lift)
        kept[code] = CodeField(
            code=code,
            name=(group.name or group_name(group.members)) if group else names[code],
            members=group.members if group else [],
            factor=group.factor if group else None,
            averaging=criterion.averaging,
            limit_name=criterion.limit_name,
            has_background=air.has_background(criterion),
            max_share=float(totals[code].max()),
            own=Packed.of(own[code]),
            background_share=lift,
            total=Packed.of(totals[code]) if code in by_wind else None,
        )
    return kept, totals


def _computed(
    air: Air, codes: list[str], grid: Grid, compute: ComputeFields, background: bool
) -> dict[str, Floats]:
    """Asks for just these codes, with the background as used, so that no tile derives it again."""
    if not codes:
        return {}
    whole = air.settled_scenario()
    needed = {member for code in codes for member in air.model.members[code]}
    scenario = Scenario(
        standard=whole.standard,
        climate=whole.climate,
        substances=[substance for substance in whole.substances if substance.code in needed],
        groups=[group for group in whole.groups if group.code in codes],
        sources=emitting_only(whole.sources, needed),
        equipment_groups=whole.equipment_groups,
    )
    fields = compute(scenario, grid, background)
    return {code: np.asarray(fields[code], float).reshape(grid.rows * grid.columns) for code in codes}
