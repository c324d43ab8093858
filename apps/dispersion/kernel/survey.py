"""The first stage of the search: every target at every wind of a coarse mesh."""

import math

import numpy as np

from apps.dispersion.kernel.compiling import inner
from apps.dispersion.kernel.lanes import greater, lesser, load, spread, store
from apps.dispersion.kernel.layout import LANES, Indices, Mesh, Records, Room, Singles, Targets
from apps.dispersion.kernel.quick import Lanes, at_offsets, at_speeds

NEAREST_M = 1e-4  # a source that is nearer still is moved back along its bearing


@inner
def sight(room: Room) -> None:
    """Fills room.sights from room.pieces."""
    per_radian = room.tables.shape[1] / (2 * math.pi)
    for index in range(room.starts[-1]):
        east, north, seen = room.pieces[index, 0], room.pieces[index, 1], room.sights[index]
        distance = math.sqrt(east * east + north * north)
        stretch = NEAREST_M / distance if 0 < distance < NEAREST_M else 1.0
        seen["east"], seen["north"], seen["distance"] = east * stretch, north * stretch, distance * stretch
        seen["weight"] = room.pieces[index, 2] if distance > 0 else 0.0
        seen["bearing"] = math.atan2(seen["east"], seen["north"]) * per_radian


@inner
def _one_plume(
    plume: np.void, sights: Records, starts: Indices, mesh: Mesh, block: int, own: Singles
) -> tuple[int, int]:
    """Adds the plume at one block of speeds to own[direction]. Returns the range of directions it reaches."""
    turn = len(own) // 2
    speed, cone = load(mesh.speeds, block), mesh.cones[block]
    r, per_xmu = at_speeds(plume, speed)
    narrowing = lesser(speed, 5.0)
    first, last = 2 * turn, 0
    for piece in range(starts[plume["shape"]], starts[plume["shape"] + 1]):
        seen = sights[piece]
        east, north, weight = spread(seen["east"]), spread(seen["north"]), r * seen["weight"]
        far = seen["distance"] > plume["far_m"]
        start = int(seen["bearing"] - cone + turn + 1)
        end = int(seen["bearing"] + cone + turn + 1)
        if start >= turn:
            start, end = start - turn, end - turn
        first, last = start if start < first else first, end if end > last else last
        for cell in range(start * LANES, end * LANES, LANES):
            sin, cos = load(mesh.sines, cell), load(mesh.cosines, cell)
            value = at_offsets(
                plume, east * sin + north * cos, east * cos - north * sin, per_xmu, narrowing, far
            )
            store(own, cell, load(own, cell) + weight * value)
    return first, last


@inner
def _add(tables: Singles, cell: int, own: Singles, first: int, last: int, weight: Lanes) -> None:
    for direction in range(first, last):
        store(tables, cell, load(tables, cell) + weight * load(own, direction * LANES))
        cell += tables.shape[2]


@inner
def survey(targets: Targets, mesh: Mesh, room: Room) -> None:
    """Fills room.tables and room.highest. A plume is computed once for all the targets it is in."""
    tables, own = room.tables, room.own
    _, turn, rungs = tables.shape
    for cell in range(0, tables.size, LANES):
        store(tables, cell, 0.0)
    for index in range(len(targets.quick)):
        for block in range(0, rungs, LANES):
            first, last = _one_plume(targets.quick[index], room.sights, room.starts, mesh, block, own)
            middle = last if last < turn else turn
            for use in range(targets.uses[index], targets.uses[index + 1]):
                term = targets.by_plume[use]
                weight, cell = spread(term["scaled"]), term["target"] * turn * rungs + block
                _add(tables, cell + first * rungs, own, first, middle, weight)
                _add(tables, cell, own, turn, last, weight)  # past north
            top = spread(0.0)
            for cell in range(first * LANES, last * LANES, LANES):
                top = greater(top, load(own, cell))
                store(own, cell, 0.0)
            store(room.highest, index * rungs + block, top)
