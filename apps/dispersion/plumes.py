"""A scenario's sources as the kernel's arrays."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from apps.dispersion.kernel.layout import PLUME, SHAPE
from apps.dispersion.running import heaviest
from apps.dispersion.scenario import Scenario, Season, Source
from apps.dispersion.stack import LOWEST_HEIGHT_M, stack_of, terrain_of, terrain_reach, terrain_shortening

OFF = -1


class Case(NamedTuple):
    """What runs together: an operating mode (None when the scenario names none) in a season."""

    mode: str | None
    season: Season

    def includes(self, source: Source) -> bool:
        return source.season in (None, self.season) and (not source.modes or self.mode in source.modes)


class Plumes(NamedTuple):
    shapes: NDArray[np.void]
    plumes: NDArray[np.void]

    def only(self, wanted: NDArray[np.int64]) -> "Plumes":
        """The wanted plumes, in the order given, with just the shapes they need."""
        plumes = self.plumes[wanted]
        shapes, plumes["shape"] = distinct(plumes["shape"])
        return Plumes(self.shapes[shapes], plumes)

    def at(self, x: float, y: float, wind_from_deg: float, wind_m_s: float) -> NDArray[np.float64]:
        """mg/m³ from 1 g/s, by plume."""
        from apps.dispersion.kernel.exact import concentrations

        where = (float(x), float(y), math.radians(wind_from_deg), float(wind_m_s))
        starts, result = np.zeros(len(self.shapes) + 1, np.int64), np.empty(len(self.plumes))
        size = 4 * len(self.shapes) + 2048
        while (needed := concentrations(*self, *where, np.empty((size, 3)), starts, result)) > size:
            size = needed
        return result


def distinct(indices: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """What `np.unique` gives with the inverse, several times sooner."""
    values = np.bincount(indices).nonzero()[0]
    return values, values.searchsorted(indices)


def to_true_north(xy: ArrayLike, turn_deg: float) -> NDArray[np.float64]:
    """Places on a turned grid, in the axes that the kernel and its winds have: true east and true north."""
    if not turn_deg:
        return np.array(xy, float, order="C")
    cos, sin = math.cos(math.radians(turn_deg)), math.sin(math.radians(turn_deg))
    x, y = np.asarray(xy, float).T
    # With no matrix product, equal places stay equal to the last bit, and so a point stays a point.
    return np.stack([x * cos + y * sin, y * cos - x * sin], axis=-1)


def cases_of(scenario: Scenario) -> list[Case]:
    modes: list[str | None] = [*scenario.modes] or [None]
    return [Case(mode, season) for mode in modes for season in scenario.seasons]


def heaviest_together(
    sources: Sequence[Source], loads: Sequence[float], at_most: Mapping[str, int]
) -> list[int]:
    """The indices of the entries with the largest sum of loads that any mode, season and selection allows."""
    modes: list[str | None] = [*dict.fromkeys(mode for source in sources for mode in source.modes or ())]
    selections = []
    for mode in modes or [None]:
        for season in get_args(Season):
            on = [index for index, source in enumerate(sources) if Case(mode, season).includes(source)]
            chosen = heaviest([loads[index] for index in on], [sources[index] for index in on], at_most)
            selections.append([on[position] for position in chosen])
    return max(selections, key=lambda selection: sum(loads[index] for index in selection))


def plumes_of(
    scenario: Scenario, cases: list[Case], sources: Sequence[Source] | None = None
) -> tuple[Plumes, NDArray[np.int64]]:
    """Every distinct plume, and the plume of each emission in each case, or OFF.

    `sources` stand in for the scenario's own.
    """
    climate, mrr = scenario.climate, scenario.standard == "mrr-2017"
    seasons = list(dict.fromkeys(case.season for case in cases))
    shapes = []
    plumes: dict[tuple[float, ...], int] = {}
    used: list[list[int]] = [[] for _ in cases]
    for entry, source in enumerate(scenario.sources if sources is None else sources):
        height, terrain = max(source.height_m, LOWEST_HEIGHT_M), terrain_of(source, climate)
        x2 = source.x_m if source.x2_m is None else source.x2_m
        y2 = source.y_m if source.y2_m is None else source.y2_m
        shapes.append((source.x_m, source.y_m, x2, y2, source.width_m or 0.0, height, terrain))
        if not source.emissions:
            continue
        floor = max(0.125 * (10 - height), 0.0)  # МРР-2017 (26)
        relief = (terrain, terrain_shortening(terrain), terrain_reach(terrain))
        settlings = [emission.settling for emission in source.emissions]
        by_season: dict[Season, list[int]] = {}
        for season in seasons:
            stack, plume_by_settling = stack_of(source, climate, season), {}
            # Sorted, so that the order of a sum's terms does not depend on the source's other substances.
            for settling in sorted(set(settlings)):
                peak = (stack.cm_mg_m3 * settling, stack.xm_m(settling), stack.um_m_s)
                row = (entry, *peak, floor, settling > 1.5, mrr, *relief)
                plume_by_settling[settling] = plumes.setdefault(row, len(plumes))
            by_season[season] = [plume_by_settling[settling] for settling in settlings]
        for case, of_case in zip(cases, used, strict=True):
            of_case += by_season[case.season] if case.includes(source) else [OFF] * len(settlings)
    outlines = np.array(shapes, SHAPE)
    for x, y in (("x", "y"), ("x2", "y2")) if climate.turn_deg else ():
        outlines[x], outlines[y] = to_true_north(
            np.column_stack([outlines[x], outlines[y]]), climate.turn_deg
        ).T
    return Plumes(outlines, np.array(list(plumes), PLUME)), np.array(used, np.int64)
