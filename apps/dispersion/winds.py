"""Runs the compiled wind search: lays out its sums, its mesh of winds and its working arrays."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from apps.dispersion.kernel import layout
from apps.dispersion.kernel.layout import (
    CALM_M_S,
    LANES,
    LEAST_WIND_M_S,
    Doubles,
    Indices,
    Mesh,
    Records,
    Room,
    Targets,
)
from apps.dispersion.plumes import Plumes
from apps.dispersion.selections import Division, selections_of

DIRECTIONS = 72  # a multiple of 8, so that the background's sectors end on the mesh
SPEED_RATIO = 1.25  # about the most between neighbouring speeds
CONE_TY = 0.6  # the survey leaves out the rest of a plume, where s2 is under 0.003
PLACES_AT_ONCE = 256
MOST_SEEDS = 256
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


def find_worst(
    plumes: Plumes,
    by_code: Sequence[Sequence[Sum]],
    background: Doubles,
    top: float,
    places: Doubles,
    threads: int,
) -> Records:
    """FOUND as [place, code]. Its `target` counts through all the sums."""
    found = np.empty((len(places), len(by_code)), layout.FOUND)
    if not len(places):
        return found
    from apps.dispersion.kernel.search import worst_winds

    plumes, targets = _targets(plumes, by_code, background)
    mesh = _mesh(plumes.plumes, top)

    divisions = [one.division for of_code in by_code for one in of_code]

    def run(part: slice) -> None:
        start, size = part.start, 4 * len(plumes.plumes) + 2048
        own_targets, selections = targets, None
        if any(divisions):
            own_targets = _with_trial(targets)
            selections = selections_of(divisions, DIRECTIONS * len(mesh.speeds) + MOST_SEEDS)
        while start < min(part.stop, len(places)):
            room, rest = _room(plumes, own_targets, mesh, size), slice(start, part.stop)
            start += worst_winds(*plumes, own_targets, mesh, room, places[rest], found[rest], selections)
            size *= 4

    step = min(PLACES_AT_ONCE, max(16, math.ceil(len(places) / (4 * threads))))
    if threads == 1 or len(places) <= step:
        step, threads = PLACES_AT_ONCE, 1
    parts = [slice(start, start + step) for start in range(0, len(places), step)]
    if threads == 1:
        for part in parts:
            run(part)
    else:
        # A pool for this call only, so that no thread outlives it into a forked worker.
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(run, parts))
    return found


def _targets(plumes: Plumes, by_code: Sequence[Sequence[Sum]], background: Doubles) -> tuple[Plumes, Targets]:
    """The sums as the kernel's arrays, with just the plumes they need."""
    sums = [one for of_code in by_code for one in of_code]
    used, plume = np.unique(np.concatenate([one.plumes for one in sums]), return_inverse=True)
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
    step, speeds = 2 * math.pi / DIRECTIONS, _speeds(top)
    angles = step * np.arange(2 * DIRECTIONS)
    cusps, regions, rungs = plumes["um"] / 4, _regions(speeds, top), np.arange(len(speeds))
    nearest = np.searchsorted(np.sqrt(speeds[1:] * speeds[:-1]), cusps)
    return Mesh(
        step=step,
        sines=np.sin(angles).astype(np.float32).repeat(LANES),
        cosines=np.cos(angles).astype(np.float32).repeat(LANES),
        speeds=speeds.astype(np.float32),
        cones=np.arctan(np.sqrt(CONE_TY / np.minimum(speeds, 5))) / step,
        cusp_rungs=np.where((cusps > LEAST_WIND_M_S) & (cusps < top), nearest, -1),
        regions=regions,
        masks=((regions["low"][:, None] <= rungs) & (rungs <= regions["high"][:, None])).astype(np.float32),
    )


def _room(plumes: Plumes, targets: Targets, mesh: Mesh, pieces: int) -> Room:
    rungs = len(mesh.speeds)
    return Room(
        starts=np.zeros(len(plumes.shapes) + 1, np.int64),
        pieces=np.empty((pieces, 3)),
        sights=np.empty(pieces, layout.SIGHT),
        near=np.empty(pieces, layout.NEAR),
        tables=_aligned_zeros(len(targets.scale), DIRECTIONS, rungs),
        highest=_aligned_zeros(len(plumes.plumes), rungs),
        own=_aligned_zeros(2 * DIRECTIONS, LANES),
        tops=np.empty(2 * DIRECTIONS, np.float32),
        crests=np.empty(DIRECTIONS * rungs, layout.CREST),
        seeds=np.empty(MOST_SEEDS, layout.SEED),
        winds=_aligned_zeros(3, LANES),
    )


def _aligned_zeros(*shape: int) -> layout.Singles:
    """Lanes that straddle two cache lines are slow to store."""
    size = math.prod(shape)
    memory = np.zeros(size + 16, np.float32)
    start = -memory.ctypes.data % 64 // 4
    return memory[start : start + size].reshape(shape)
