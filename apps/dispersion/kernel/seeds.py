"""The second stage of the search: the winds of the survey near which the highest peak may lie.

A crest is a peak over the directions at one speed of the mesh. Smooth peaks show as the highest crests. Two
kinds can hide between the speeds, so they are looked for where the formulas put them: the cusp of p at
Um / 4, and the step where the effect of rough ground ends.
"""

import math

import numpy as np

from apps.dispersion.kernel.compiling import inner
from apps.dispersion.kernel.lanes import greater, largest, load, spread
from apps.dispersion.kernel.layout import LANES, Mesh, Records, Room, Singles, Targets

MARGIN = 1.3  # how far any peak may rise above the mesh
SMOOTH_MARGIN = 1.04  # how far a peak may rise above the parabolas through the mesh
CUSP_BEND = 2.7  # the fall in a plume's logarithmic slope at its cusp
LIGHT = 0.04  # a plume with less of the total makes no peak of its own


@inner
def _row(table: Singles, direction: int) -> int:
    turn = len(table)
    return direction + turn if direction < 0 else direction - turn if direction >= turn else direction


@inner
def _crest(table: Singles, direction: int, rung: int, region: np.void) -> tuple[float, float]:
    """(value, direction) between the neighbouring directions. The value is 0 if one of them is higher."""
    value = table[_row(table, direction), rung]
    left, right = table[_row(table, direction - 1), rung], table[_row(table, direction + 1), rung]
    bounded = region["bounded"]
    first, last = bounded and direction == region["first"], bounded and direction == region["last"]
    if (left > value and not first) or (right > value and not last):
        return 0.0, 0.0
    if (first and left >= right) or (last and right >= left) or 2 * value <= left + right:
        return value, direction
    shift = (right - left) / (2 * (2 * value - left - right))
    return value + shift * (right - left) / 4, direction + shift


@inner
def _ridge(table: Singles, direction: int, rung: int, region: np.void) -> float:
    """The height of a crest's continuation at a neighbouring speed; 0 outside the region."""
    if not region["low"] <= rung <= region["high"]:
        return 0.0
    for beside in range(direction - 1, direction + 2):
        if not region["bounded"] or region["first"] <= beside <= region["last"]:
            value = _crest(table, beside, rung, region)[0]
            if value > 0:
                return value
    return table[_row(table, direction), rung]


@inner
def _crests(table: Singles, region: np.void, mask: Singles, room: Room, to_beat: float) -> tuple[int, float]:
    """Fills room.crests with those that matter. Returns their count and the least value that matters."""
    top = to_beat
    for direction in range(region["first"], region["last"] + 1):
        lanes, cell = spread(0.0), _row(table, direction) * len(mask)
        for block in range(0, len(mask), LANES):
            lanes = greater(lanes, load(table, cell + block) * load(mask, block))
        room.tops[direction] = largest(lanes)
        top = room.tops[direction] if room.tops[direction] > top else top
    floor, count = top / MARGIN, 0
    for direction in range(region["first"], region["last"] + 1):
        if room.tops[direction] <= floor:
            continue
        for rung in range(region["low"], region["high"] + 1):
            if table[_row(table, direction), rung] > floor:
                crest = room.crests[count]
                crest["value"], crest["direction"] = _crest(table, direction, rung, region)
                if crest["value"] > 0:
                    crest["rung"] = rung
                    crest["slower"] = _ridge(table, direction, rung - 1, region)
                    crest["faster"] = _ridge(table, direction, rung + 1, region)
                    count += 1
    return count, floor


@inner
def _sow(seeds: Records, count: int, bound: float, direction: float, speed: float, sharp: bool) -> int:
    """When there is no room, the seed with the lowest bound gives way."""
    place = count
    if count == len(seeds):
        place = 0
        for index in range(count):
            place = index if seeds[index]["bound"] < seeds[place]["bound"] else place
        if seeds[place]["bound"] >= bound:
            return count
    seed = seeds[place]
    seed["bound"], seed["direction"], seed["speed"], seed["sharp"] = bound, direction, speed, sharp
    return count + (place == count)


@inner
def _summit(crest: np.void, speeds: Singles, seeds: Records, count: int) -> int:
    value, slower, faster, rung = crest["value"], crest["slower"], crest["faster"], crest["rung"]
    if value < slower or value < faster:
        return count
    speed, bend = speeds[rung], 2 * value - slower - faster
    if slower > 0 and faster > 0 and bend > 0:
        shift = (faster - slower) / (2 * bend)
        value += shift * (faster - slower) / 4
        speed += shift * (speeds[rung + 1] - speeds[rung - 1]) / 2
    return _sow(seeds, count, value * SMOOTH_MARGIN, crest["direction"], speed, False)


@inner
def _cusp(crest: np.void, cusp: float, part: float, speeds: Singles, seeds: Records, count: int) -> int:
    """`part` is the most that the plume with this cusp can give at the crest's speed."""
    value, rung = crest["value"], crest["rung"]
    other, beside = (crest["slower"], rung - 1) if cusp < speeds[rung] else (crest["faster"], rung + 1)
    if other == 0:
        return count
    way = (cusp - speeds[rung]) / (speeds[beside] - speeds[rung])
    span = 2 * abs(speeds[beside] - speeds[rung]) / (speeds[beside] + speeds[rung])
    rise = (part if part < value else value) * CUSP_BEND * span * way * (1 - way)
    return _sow(seeds, count, 1.015 * (value + way * (other - value)) + rise, crest["direction"], cusp, True)


@inner
def _steps_by_speed(plume: np.void, seen: np.void, crest: np.void, mesh: Mesh, room: Room, count: int) -> int:
    """The speeds next to a crest at which the step passes over the place."""
    off_axis = (crest["direction"] - seen["bearing"]) * 2 * math.pi / room.tables.shape[1]
    p = 1.00002 * seen["distance"] * math.cos(off_axis) * plume["per_xm"] / plume["step"]
    for branch in range(0 if p <= 1 else 1 if p >= 3 else 2):
        speed = (1 - ((p - 1) / 8.43) ** 0.2 if branch else (p - 0.68) / 0.32) / plume["per_um"]
        if 1 / MARGIN < speed / mesh.speeds[crest["rung"]] < MARGIN:
            count = _sow(room.seeds, count, crest["value"] * MARGIN, crest["direction"], speed, True)
    return count


@inner
def _steps_by_direction(
    plume: np.void, seen: np.void, crest: np.void, mesh: Mesh, room: Room, count: int
) -> int:
    """The directions at which a wind of the crest's speed is oblique enough to put the place in reach."""
    speed = mesh.speeds[crest["rung"]]
    q = speed * plume["per_um"]
    p = 3.0 if q <= 0.25 else 8.43 * (1 - q) ** 5.0 + 1 if q <= 1 else 0.32 * q + 0.68
    cos = 0.99998 * plume["step"] * p / (plume["per_xm"] * seen["distance"])
    if 0.7 < cos < 1:
        turn = room.tables.shape[1]
        for side in range(-1, 2, 2):
            direction = seen["bearing"] + side * math.acos(cos) * turn / (2 * math.pi)
            direction += turn * math.floor((crest["direction"] - direction) / turn + 0.5)
            if abs(direction - crest["direction"]) < turn / 12:
                count = _sow(room.seeds, count, crest["value"] * plume["jump"], direction, speed, True)
    return count


@inner
def seeds_of(targets: Targets, target: int, mesh: Mesh, region: int, room: Room, to_beat: float) -> int:
    """Fills room.seeds and returns their count. Directions are in steps of the mesh."""
    crests, floor = _crests(room.tables[target], mesh.regions[region], mesh.masks[region], room, to_beat)
    count = 0
    for index in range(crests):
        count = _summit(room.crests[index], mesh.speeds, room.seeds, count)
    for position in range(targets.terms[target], targets.terms[target + 1] if crests else 0):
        term = targets.by_target[position]
        plume, highest = targets.quick[term["plume"]], room.highest[term["plume"]]
        rung = mesh.cusp_rungs[term["plume"]]
        if rung >= 0 and term["scaled"] * highest[rung] > LIGHT * floor:
            cusp, part = 0.25 / plume["per_um"], term["scaled"] * highest[rung]
            for index in range(crests):
                if room.crests[index]["rung"] == rung:
                    count = _cusp(room.crests[index], cusp, part, mesh.speeds, room.seeds, count)
        for index in range(crests if plume["step"] > 0 else 0):
            crest = room.crests[index]
            part = term["scaled"] * highest[crest["rung"]]
            for piece in range(room.starts[plume["shape"]], room.starts[plume["shape"] + 1]):
                seen = room.sights[piece]
                if part * seen["weight"] > LIGHT * crest["value"]:
                    count = _steps_by_speed(plume, seen, crest, mesh, room, count)
                    count = _steps_by_direction(plume, seen, crest, mesh, room, count)
    return count
