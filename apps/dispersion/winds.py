"""Runs the compiled wind search: lays out its sums, its mesh of winds and its working arrays."""

import gc
import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from apps.common.machine import fair_threads
from apps.dispersion.kernel import layout
from apps.dispersion.kernel.layout import (
    CALM_M_S,
    LANES,
    LEAST_WIND_M_S,
    WIDE,
    Doubles,
    Indices,
    Mesh,
    Records,
    Targets,
)
from apps.dispersion.plumes import Plumes, distinct
from apps.dispersion.rooms import room_for
from apps.dispersion.selections import Division, selections_of

DIRECTIONS = 72  # a multiple of 8, so that the background's sectors end on the mesh
SPEED_RATIO = 1.25  # about the most between neighbouring speeds
CONE_TY = 0.6  # the survey leaves out the rest of a plume, where s2 is under 0.003
PLACES_AT_ONCE = 256
MOST_SEEDS = 256
WORTH_THREADS = 20_000  # places × terms: a smaller search is over before its threads have started
EDGE = 1e-9  # keeps a wind inside its region when it is rounded


class Sum(NamedTuple):
    """One code in one case."""

    case: int
    plumes: Indices
    weights: Doubles
    division: Division | None = None  # where groups of equipment keep its terms from all running at once

    @property
    def targets(self) -> int:
        """How many tables of the survey it needs."""
        return 1 + (self.division.parts if self.division else 0)


class WindSearch:
    """Some codes laid out for the kernel. That costs as much as searching dozens of places, so keep it."""

    def __init__(
        self,
        plumes: Plumes,
        by_code: Sequence[Sequence[Sum]],
        background: Doubles,
        top: float,
        rough: bool | None = None,
    ) -> None:
        """`rough` asks for the climb that suits rough ground. By default it is used if any plume needs it."""
        self.plumes, self.targets = _targets(plumes, by_code, background)
        if rough is not None:
            self.targets = self.targets._replace(rough=rough)
        self.mesh = _mesh(self.plumes.plumes, top)
        self.cases = np.array([one.case for of_code in by_code for one in of_code])  # by target
        self._divisions = [one.division for of_code in by_code for one in of_code]

    def at(self, places: Doubles, threads: int = 1) -> Records:
        """FOUND as [place, code]. Its `target` counts through all the sums."""
        found = np.empty((len(places), len(self.targets.background)), layout.FOUND)
        threads = fair_threads(threads)
        if threads == 1 or len(places) * len(self.targets.by_target) < WORTH_THREADS:
            self._fill(places, found)
            return found
        step = min(PLACES_AT_ONCE, max(16, math.ceil(len(places) / (4 * threads))))
        parts = [slice(start, start + step) for start in range(0, len(places), step)]
        # A pool for this call only, so that no thread outlives it into a forked worker.
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(lambda part: self._fill(places[part], found[part]), parts))
        return found

    def _fill(self, places: Doubles, found: Records) -> None:
        if not len(places):
            return
        from apps.dispersion.kernel.search import worst_winds

        (shapes, plumes), targets, selections = self.plumes, self.targets, None
        rungs = len(self.mesh.speeds)
        if any(self._divisions):
            targets = _with_trial(targets)
            selections = selections_of(self._divisions, DIRECTIONS * rungs + MOST_SEEDS)
        done, pieces = 0, 4 * len(plumes) + 2048
        while done < len(places):
            room = room_for(
                len(shapes), len(plumes), (len(targets.scale), DIRECTIONS, rungs), pieces, MOST_SEEDS
            )
            # In parts, because a signal to stop is only heard between calls.
            part = slice(done, min(done + PLACES_AT_ONCE, len(places)))
            done += worst_winds(
                shapes, plumes, targets, self.mesh, room, places[part], found[part], selections
            )
            if done < part.stop:
                pieces = 4 * len(room.pieces)
        _settle_heap()


@cache
def _settle_heap() -> None:
    """Once Numba is loaded: the collector would spend a tenth of each run on its lasting objects."""
    gc.collect()
    gc.freeze()


def find_worst(
    plumes: Plumes,
    by_code: Sequence[Sequence[Sum]],
    background: Doubles,
    top: float,
    places: Doubles,
    threads: int,
) -> Records:
    """A `WindSearch` that is used once."""
    return WindSearch(plumes, by_code, background, top).at(places, threads)


def _targets(plumes: Plumes, by_code: Sequence[Sequence[Sum]], background: Doubles) -> tuple[Plumes, Targets]:
    """The sums as the kernel's arrays, with just the plumes they need."""
    sums = [one for of_code in by_code for one in of_code]
    used, plume = distinct(np.concatenate([one.plumes for one in sums]))
    plumes = plumes.only(used)
    sizes = [len(one.plumes) for one in sums]
    terms = np.zeros(len(plume), layout.TERM)
    terms["plume"], terms["target"] = plume, np.repeat(np.arange(len(sums)), sizes)
    terms["weight"] = np.concatenate([one.weights for one in sums])
    peaks = terms["weight"] * plumes.plumes["cm"][plume]
    scale = np.full(len(sums), 1e-280)
    # The highest peak becomes 1e12, which leaves single precision room for the faintest far field.
    np.maximum.at(scale, terms["target"], peaks / 1e12)
    terms["scaled"] = peaks / scale[terms["target"]]
    surveyed = terms
    if any(one.division for one in sums):
        parts, owners = _parts(sums, terms)
        # A divided sum is surveyed through its parts, which share its scale.
        surveyed = np.concatenate([terms[~np.isin(terms["target"], owners)], *parts], dtype=layout.TERM)
        terms = np.concatenate([terms, *parts], dtype=layout.TERM)
        sizes, scale = [*sizes, *map(len, parts)], np.concatenate([scale, scale[owners]])
    return plumes, Targets(
        of_code=np.cumsum([0, *map(len, by_code)]),
        terms=np.cumsum([0, *sizes]),
        by_target=terms,
        uses=np.cumsum([0, *np.bincount(surveyed["plume"], minlength=len(used))]),
        by_plume=surveyed[np.argsort(surveyed["plume"], kind="stable")],
        scale=scale,
        quick=_quick(plumes.plumes),
        rough=bool((plumes.plumes["terrain"] > 1).any()),
        background=background,
        by_wind=background.min(axis=1) < background.max(axis=1),
    )


def _parts(sums: Sequence[Sum], terms: Records) -> tuple[list[Records], list[int]]:
    """The terms of each part of each divided sum, as targets after the sums, and the sum of each part."""
    parts: list[Records] = []
    owners = []
    for target, one in enumerate(sums):
        if one.division is None:
            continue
        of_sum = terms[terms["target"] == target]
        for part in range(one.division.parts):
            of_part = of_sum[one.division.part_of == part]
            of_part["target"] = len(sums) + len(parts)
            parts.append(of_part)
            owners.append(target)
    return parts, owners


def _with_trial(targets: Targets) -> Targets:
    """A copy for one thread, with a last target that the search rewrites for each selection it tries."""
    longest = int(np.diff(targets.terms).max())
    return targets._replace(
        terms=np.append(targets.terms, targets.terms[-1]),
        by_target=np.concatenate([targets.by_target, np.zeros(longest, layout.TERM)], dtype=layout.TERM),
        scale=np.append(targets.scale, 1.0),
    )


def _quick(plumes: Records) -> Records:
    quick = np.zeros(len(plumes), layout.QUICK)
    dust, mrr = plumes["dust"] > 0, plumes["mrr"] > 0
    quick["shape"], quick["per_um"], quick["per_xm"] = plumes["shape"], 1 / plumes["um"], 1 / plumes["xm"]
    quick["foot"], quick["rise"] = 1.13 * plumes["floor"], 1.13 * (1 - plumes["floor"])
    quick["a0"], quick["a1"], quick["b0"] = dust, ~dust, np.where(dust, -17.8, 120)
    quick["b1"] = np.where(dust, np.where(mrr, 2.456, 2.47), -35.2)
    quick["b2"] = np.where(dust, 0.1, np.where(mrr, 3.556, 3.58))
    quick["tail"] = np.where(dust, 37.76, 144.3)
    quick["far_m"] = np.where(mrr, 100 * plumes["xm"] * plumes["shortening"], np.inf)
    # A hair short of the reach, so that a wind found on the step is on its high side in double precision too.
    quick["step"], quick["jump"] = plumes["reach"] * (1 - 1e-5), np.minimum(plumes["terrain"], 3)
    quick["per_terrain"], quick["per_shortening"] = 1 / plumes["terrain"], 1 / plumes["shortening"]
    quick["rough"] = plumes["reach"] > 0
    quick["plain"] = ~(dust | quick["rough"])
    return quick


def _speeds(top: float) -> Doubles:
    """Whole lanes of speeds, even in the logarithm on each side of the calm's limit."""
    span = math.log(top / LEAST_WIND_M_S)
    steps = LANES * math.ceil((span / math.log(SPEED_RATIO) + 1) / LANES) - 1
    if top <= CALM_M_S:
        return LEAST_WIND_M_S * np.exp(np.arange(steps + 1) * span / steps)
    calm = min(round(steps * math.log(CALM_M_S / LEAST_WIND_M_S) / span), steps - 1)
    below = LEAST_WIND_M_S * (CALM_M_S / LEAST_WIND_M_S) ** (np.arange(calm) / calm)
    return np.concatenate(
        [below, CALM_M_S * (top / CALM_M_S) ** (np.arange(steps - calm + 1) / (steps - calm))]
    )


def _regions(speeds: Doubles, top: float) -> Records:
    """Calm, north, east, south, west, all winds."""
    step, last = 2 * math.pi / DIRECTIONS, len(speeds) - 1
    calm = int((speeds <= CALM_M_S).sum()) - 1 if top > CALM_M_S else last
    circle = (-4 * math.pi, 4 * math.pi)
    rows = [(*circle, LEAST_WIND_M_S, min(top, CALM_M_S), 0, DIRECTIONS - 1, 0, calm, False)]
    for eighths in (7, 1, 3, 5):
        first, end = DIRECTIONS * eighths // 8, DIRECTIONS * (eighths + 2) // 8
        rows.append(
            (first * step + EDGE, end * step - EDGE, CALM_M_S + EDGE, top, first, end, calm, last, True)
        )
    rows.append((*circle, LEAST_WIND_M_S, top, 0, DIRECTIONS - 1, 0, last, False))
    return np.array(rows, layout.REGION)


def _mesh(plumes: Records, top: float) -> Mesh:
    mesh, between = _mesh_up_to(top)
    cusps = plumes["um"] / 4
    nearest = np.searchsorted(between, cusps)
    return mesh._replace(cusp_rungs=np.where((cusps > LEAST_WIND_M_S) & (cusps < top), nearest, -1))


@lru_cache(maxsize=64)
def _mesh_up_to(top: float) -> tuple[Mesh, Doubles]:
    """The mesh for no plumes, and the speeds halfway between its rungs."""
    step, speeds = 2 * math.pi / DIRECTIONS, _speeds(top)
    angles = step * np.arange(2 * DIRECTIONS)
    spare = (0, -len(speeds) % WIDE)
    regions, rungs = _regions(speeds, top), np.arange(len(speeds) + spare[1])
    # Each LANES of speeds are felt as widely as the slowest of them.
    cones = CONE_TY / np.minimum(speeds[::LANES], 5).repeat(LANES)
    mesh = Mesh(
        step=step,
        sines=np.sin(angles).astype(np.float32),
        cosines=np.cos(angles).astype(np.float32),
        speeds=np.pad(speeds, spare, "edge").astype(np.float32),
        cones=np.pad(cones, spare).astype(np.float32),
        cusp_rungs=np.empty(0, np.int64),
        regions=regions,
        masks=((regions["low"][:, None] <= rungs) & (rungs <= regions["high"][:, None])).astype(np.float32),
    )
    return mesh, np.sqrt(speeds[1:] * speeds[:-1])
