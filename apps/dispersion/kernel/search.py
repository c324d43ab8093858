"""The worst wind at each place: a survey of a coarse mesh of winds, then a climb from its likely peaks."""

import math

import numpy as np
from numpy.typing import NDArray

from apps.dispersion.kernel.climb import Box, climb
from apps.dispersion.kernel.compiling import entry, inner
from apps.dispersion.kernel.exact import concentration
from apps.dispersion.kernel.lanes import greater, largest, load, spread
from apps.dispersion.kernel.layout import CALM_M_S, LANES, Mesh, Room, Singles, Targets
from apps.dispersion.kernel.pieces import Array, divide_all
from apps.dispersion.kernel.survey import survey

MARGIN = 1.25  # how far a peak may rise above the mesh
CUSP = 0.16  # how far one plume's cusp may rise above the nearest speed of the mesh
LIGHT = 0.03  # a plume with less of the total makes no peak of its own


@inner
def _gather(
    plumes: NDArray[np.void],
    targets: Targets,
    target: int,
    pieces: Array,
    starts: NDArray[np.int64],
    direction: float,
    near: NDArray[np.void],
) -> int:
    """Lists the target's pieces that lie upwind, with x along the wind."""
    sin, cos = math.sin(direction), math.cos(direction)
    count = 0
    for term in range(targets.terms[target], targets.terms[target + 1]):
        plume = plumes[targets.plume[term]]
        for index in range(starts[plume["shape"]], starts[plume["shape"] + 1]):
            east, north = pieces[index, 0], pieces[index, 1]
            piece = near[count]
            piece["x"], piece["y"] = east * sin + north * cos, north * sin - east * cos
            piece["weight"], piece["plume"] = targets.scaled[term] * pieces[index, 2], targets.plume[term]
            piece["far"] = east * east + north * north > plume["far_squared"]
            count += piece["x"] > 0
    return count


@inner
def _crest(table: Singles, direction: int, rung: int, first: int, last: int) -> tuple[float, float]:
    """(value, direction) of a peak over the directions at one speed; the value is 0 where there is none."""
    turn = len(table)
    value = table[direction % turn, rung]
    left, right = table[(direction + turn - 1) % turn, rung], table[(direction + 1) % turn, rung]
    if (left > value and direction != first) or (right > value and direction != last):
        return 0.0, 0.0
    bend = 2 * value - left - right
    if bend <= 0:
        return value, direction
    shift = min(max((right - left) / (2 * bend), first - direction), last - direction)
    return value + shift * (right - left - bend * shift) / 2, direction + shift


@inner
def _seeds(
    plumes: NDArray[np.void],
    targets: Targets,
    target: int,
    mesh: Mesh,
    room: Room,
    region: int,
    to_beat: float,
) -> int:
    """Rows of (what the peak may reach, direction, speed) in room.seeds."""
    table, seeds = room.tables[target], room.seeds
    turn, rungs = table.shape
    first, last, low, high = mesh.regions[region]
    top = 0.0
    for direction in range(max(first, 0), min(last, 2 * turn if first >= 0 else turn - 1) + 1):
        row = table[direction % turn]
        if high - low + 1 == rungs:
            lanes = spread(0.0)
            for block in range(0, rungs, LANES):
                lanes = greater(lanes, load(row, block))
            room.tops[direction] = largest(lanes)
        else:
            room.tops[direction] = 0
            for rung in range(low, high + 1):
                room.tops[direction] = max(room.tops[direction], row[rung])
        top = max(top, room.tops[direction])
    floor = max(top, to_beat) / MARGIN
    count = 0
    if top == 0:
        return 0
    for direction in range(max(first, 0), min(last, 2 * turn if first >= 0 else turn - 1) + 1):
        if room.tops[direction] < floor:
            continue
        for rung in range(low, high + 1):
            if table[direction % turn, rung] < floor:
                continue
            value, crest = _crest(table, direction, rung, first, last)
            if value == 0:
                continue
            rival = 0.0
            for other in (rung - 1, rung + 1):
                if low <= other <= high:
                    for beside in range(max(direction - 1, first), min(direction + 1, last) + 1):
                        rival = max(
                            rival, _crest(table, beside + (turn if first < 0 else 0), other, first, last)[0]
                        )
            if value >= rival and count < len(seeds):
                seeds[count, 0], seeds[count, 1], seeds[count, 2] = value * 1.1, crest, mesh.speeds[rung]
                count += 1
            for term in range(targets.terms[target], targets.terms[target + 1]):
                index = targets.plume[term]
                if mesh.cusp_rungs[index] == rung and count < len(seeds):
                    part = min(targets.scaled[term] * room.highest[index, rung], value)
                    if part > LIGHT * value:
                        seeds[count, 0], seeds[count, 1] = value * 1.01 + CUSP * part, crest
                        seeds[count, 2] = plumes[index]["um"] / 4
                        count += 1
    return count


@entry
def worst_winds(
    shapes: NDArray[np.void],
    plumes: NDArray[np.void],
    targets: Targets,
    mesh: Mesh,
    room: Room,
    xy: Array,
    found: NDArray[np.void],
) -> None:
    starts = np.zeros(len(shapes) + 1, np.int64)
    pieces = np.empty((len(shapes), 4))
    near = room.near
    step = 2 * math.pi / room.tables.shape[1]
    for node in range(len(xy)):
        pieces = divide_all(shapes, xy[node, 0], xy[node, 1], pieces, starts)
        for index in range(starts[-1]):
            pieces[index, 3] = math.atan2(pieces[index, 0], pieces[index, 1])
        needed = 1
        for index in range(len(plumes)):
            needed += starts[plumes[index]["shape"] + 1] - starts[plumes[index]["shape"]]
        if needed > len(near):
            near = np.empty(2 * needed, near.dtype)
        survey(plumes, targets, mesh, pieces, starts, room.tables, room.highest, room.own)
        for code in range(len(targets.background)):
            result, background = found[node, code], targets.background[code]
            by_wind = False
            for region in range(1, 5):
                by_wind |= background[region] != background[0]
            best, best_target, best_region = -1.0, 0, 0
            best_direction, best_speed = 0.0, 0.5
            for target in range(targets.of_code[code], targets.of_code[code + 1]):
                scale = targets.scale[target]
                for region in range(0 if by_wind else 5, 5 if by_wind else 6):
                    first, last, low, high = mesh.regions[region]
                    if low > high:
                        continue
                    level = background[region] if by_wind else 0.0
                    slowest, fastest = float(mesh.speeds[low]), float(mesh.speeds[high])
                    slowest += 1e-6 if 0 < region < 5 else 0.0
                    if level > best:
                        best, best_target, best_region = level, target, region
                        best_direction, best_speed = (first + last) / 2 * step if low else 0.0, slowest
                    count = _seeds(plumes, targets, target, mesh, room, region, (best - level) / scale)
                    while count:
                        seeds, chosen = room.seeds, 0
                        for index in range(count):
                            if seeds[index, 0] > seeds[chosen, 0]:
                                chosen = index
                        to_beat = (best - level) / scale
                        if seeds[chosen, 0] <= to_beat:
                            break
                        seeds[chosen, 0] = -1
                        direction, speed = (
                            seeds[chosen, 1] * step,
                            min(max(seeds[chosen, 2], slowest), fastest),
                        )
                        size = _gather(plumes, targets, target, pieces, starts, direction, near)
                        box: Box = (
                            max(first * step - direction + 1e-6, -0.5),
                            min(last * step - direction - 1e-6, 0.5),
                            slowest,
                            fastest,
                        )
                        value, turn, speed = climb(
                            plumes, near, size, room.winds, box, speed, 0.01, 0.05, to_beat
                        )
                        if value > to_beat:
                            best, best_target, best_region = value * scale + level, target, region
                            best_direction, best_speed = direction + turn, speed
            if 0 < best_region < 5:
                first, last = mesh.regions[best_region, 0], mesh.regions[best_region, 1]
                best_direction = min(max(best_direction, first * step + 1e-9), last * step - 1e-9)
                best_speed = max(best_speed, CALM_M_S + 1e-9)
            best_speed = min(best_speed, mesh.top)
            sin, cos = math.sin(best_direction), math.cos(best_direction)
            share = background[best_region % 5]
            for term in range(targets.terms[best_target], targets.terms[best_target + 1]):
                plume = plumes[targets.plume[term]]
                share += targets.weight[term] * concentration(plume, pieces, starts, sin, cos, best_speed)
            result["share"], result["speed"], result["target"] = share, best_speed, best_target
            result["direction"] = (math.degrees(best_direction) + 360) % 360
