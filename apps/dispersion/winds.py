"""What the search needs besides the plumes: the mesh of winds, the sums to maximise, and room to work in."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apps.dispersion.kernel.layout import CALM_M_S, LANES, LEAST_WIND_M_S, NEAR, Mesh, Room, Targets
from apps.dispersion.plumes import Plumes

DIRECTIONS = 72  # a multiple of 8, so that the background's sectors end on the mesh
SPEED_RATIO = 1.25  # at most, between neighbouring speeds
CONE_TY = 0.75  # s2 is 0.0009 there


class Sum(NamedTuple):
    """One code in one case."""

    case: int
    plumes: NDArray[np.int64]
    weights: NDArray[np.float64]


def targets_of(
    plumes: Plumes, by_code: Sequence[Sequence[Sum]], background: NDArray[np.float64]
) -> tuple[Plumes, Targets]:
    """The sums as the kernel's arrays, with just the plumes they need."""
    sums = [one for of_code in by_code for one in of_code]
    used, plume = np.unique(np.concatenate([one.plumes for one in sums]), return_inverse=True)
    plumes = plumes.only(used)
    sizes = [len(one.plumes) for one in sums]
    target = np.repeat(np.arange(len(sums)), sizes)
    weight = np.concatenate([one.weights for one in sums])
    peak = weight * plumes.plumes["cm"][plume]
    scale = np.full(len(sums), 1e-300)
    np.maximum.at(scale, target, peak)
    return plumes, Targets(
        of_code=np.cumsum([0, *map(len, by_code)]),
        terms=np.cumsum([0, *sizes]),
        plume=plume,
        target=target,
        weight=weight,
        scaled=(peak / scale[target] * 1e12).astype(np.float32),
        scale=scale / 1e12,
        uses=np.cumsum([0, *np.bincount(plume, minlength=len(used))]),
        term_of_use=np.argsort(plume, kind="stable"),
        background=background,
    )


def _speeds(top: float, ratio: float) -> NDArray[np.float64]:
    """Whole lanes of speeds, even in the logarithm on each side of the calm's limit."""
    span = math.log(top / LEAST_WIND_M_S)
    steps = LANES * math.ceil((span / math.log(ratio) + 1) / LANES) - 1
    if top <= CALM_M_S:
        return np.geomspace(LEAST_WIND_M_S, top, steps + 1)
    calm = min(round(steps * math.log(CALM_M_S / LEAST_WIND_M_S) / span), steps - 1)
    above = np.geomspace(CALM_M_S, top, steps - calm + 1)
    return np.concatenate([np.geomspace(LEAST_WIND_M_S, CALM_M_S, calm + 1)[:-1], above])


def mesh_of(plumes: Plumes, top: float) -> Mesh:
    turn, speeds = DIRECTIONS, _speeds(top, SPEED_RATIO)
    angles = np.repeat(np.arange(2 * turn) * 2 * math.pi / turn, LANES)
    cones = np.arctan(np.sqrt(CONE_TY / np.minimum(speeds, 5))) * turn / (2 * math.pi)
    calm, last = int((speeds <= CALM_M_S).sum()) - 1, len(speeds) - 1
    edges = [turn * eighths // 8 for eighths in (1, 3, 5, 7, 9)]
    east, south, west, north = ((*pair, calm, last if top > CALM_M_S else 0) for pair in pairwise(edges))
    cusps = plumes.plumes["um"] / 4
    nearest = np.abs(np.log(cusps[:, None] / speeds)).argmin(axis=1)
    return Mesh(
        top=float(top),
        speeds=speeds.astype(np.float32),
        sines=np.sin(angles).astype(np.float32),
        cosines=np.cos(angles).astype(np.float32),
        cones=np.round(cones).astype(np.int64),
        regions=np.array([(-turn, 3 * turn, 0, calm), north, east, south, west, (-turn, 3 * turn, 0, last)]),
        cusp_rungs=np.where((cusps > LEAST_WIND_M_S) & (cusps < top), nearest, -1),
    )


def room_for(plumes: Plumes, targets: Targets, mesh: Mesh) -> Room:
    turn, rungs = len(mesh.sines) // (2 * LANES), len(mesh.speeds)
    return Room(
        tables=np.empty((len(targets.scale), turn, rungs), np.float32),
        highest=np.empty((len(plumes.plumes), rungs), np.float32),
        own=np.zeros((2 * turn, LANES), np.float32),
        tops=np.empty(2 * turn, np.float32),
        seeds=np.empty((1024, 3)),
        near=np.empty(len(plumes.plumes) + 1, NEAR),
        winds=np.empty((3, LANES), np.float32),
    )
