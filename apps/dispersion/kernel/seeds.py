"""The second stage of the search: the winds of the survey near which the highest peak may lie.

A crest is a peak over the directions at one speed of the mesh. Smooth peaks show as the highest crests. Two
kinds can hide between the speeds, so they are looked for where the formulas put them: the cusp of p at
Um / 4, and the step where the effect of rough ground ends.
"""

import math

import numpy as np

from apps.dispersion.kernel.compiling import inlined, inner
from apps.dispersion.kernel.lanes import (
    bits_where_less,
    greater,
    if_less,
    largest,
    load_wide,
    lowest_bit,
    spread_wide,
    store,
)
from apps.dispersion.kernel.layout import WIDE, Mesh, Records, Room, Singles, Targets
from apps.dispersion.kernel.quick import Lanes

MARGIN = 1.3  # how far any peak may rise above the mesh
SMOOTH_MARGIN = 1.04  # how far a peak may rise above the parabolas through the mesh
CUSP_BEND = 2.7  # the fall in a plume's logarithmic slope at its cusp
LIGHT = 0.04  # a plume with less of the total makes no peak of its own


@inlined
def _row(table: Singles, direction: int, block: int) -> Lanes:
    turn = len(table)
    direction = direction + turn if direction < 0 else direction - turn if direction >= turn else direction
    return load_wide(table, direction * table.shape[1] + block)


@inlined
def _crest(table: Singles, direction: int, block: int, region: np.void) -> tuple[Lanes, Lanes]:
    """(value, shift) between the neighbouring directions. The value is 0 if one of them is higher."""
    value = _row(table, direction, block)
    left, right = _row(table, direction - 1, block), _row(table, direction + 1, block)
    bend = (value - left) + (value - right)
    shift = if_less(0.0, bend, (right - left) / (2.0 * bend), 0.0)
    rival = greater(left, right)
    if region["bounded"]:
        if direction == region["first"]:
            rival, shift = right, greater(shift, 0.0)
        elif direction == region["last"]:
            rival, shift = left, if_less(shift, 0.0, shift, 0.0)
        elif not region["first"] < direction < region["last"]:
            rival = spread_wide(math.inf)
    return if_less(value, rival, 0.0, value + shift * (right - left) * 0.25), shift


@inlined
def _has_crest(table: Singles, direction: int, floor: float) -> bool:
    bits = 0
    for block in range(0, table.shape[1], WIDE):
        value = _row(table, direction, block)
        rival = greater(_row(table, direction - 1, block), _row(table, direction + 1, block))
        bits |= bits_where_less(floor, if_less(value, rival, 0.0, value))
    return bits != 0


@inlined
def _list_crests(
    table: Singles, direction: int, region: np.void, mask: Singles, floor: float, room: Room, count: int
) -> int:
    """Appends to room.crests those of one direction."""
    rungs, scratch = len(mask), room.tops
    # By rung: a crest's continuation at that speed, which is 0 outside the region, with a 0 at each end.
    ridges, values, shifts = 1, rungs + WIDE, 2 * rungs + WIDE
    scratch[0], scratch[rungs + 1], found = 0.0, 0.0, 0
    for block in range(0, rungs, WIDE):
        plain, inside = _row(table, direction, block), load_wide(mask, block)
        value, shift = _crest(table, direction, block, region)
        before = _crest(table, direction - 1, block, region)[0]
        after = _crest(table, direction + 1, block, region)[0]
        ridge = if_less(0.0, before, before, if_less(0.0, value, value, if_less(0.0, after, after, plain)))
        store(scratch, ridges + block, ridge * inside)
        store(scratch, values + block, value)
        store(scratch, shifts + block, shift)
        found |= (bits_where_less(floor, plain) & bits_where_less(0.0, value * inside)) << block
    while found:
        rung, crest = lowest_bit(found), room.crests[count]
        crest["value"], crest["direction"] = scratch[values + rung], direction + scratch[shifts + rung]
        crest["slower"], crest["faster"] = scratch[ridges + rung - 1], scratch[ridges + rung + 1]
        crest["rung"] = rung
        found, count = found & (found - 1), count + 1
    return count


@inlined
def _highest_in(table: Singles, first: int, end: int, block: int) -> Lanes:
    """Over the directions from `first` up to `end`, within one turn."""
    rungs = table.shape[1]
    last = (end - 1) * rungs + block
    # From both ends at once, because each comparison waits for the one before.
    low, high = spread_wide(0.0), spread_wide(0.0)
    for row in range((end - first + 1) // 2):
        low = greater(low, load_wide(table, (first + row) * rungs + block))
        high = greater(high, load_wide(table, last - row * rungs))
    return greater(low, high)


@inlined
def _crests(table: Singles, region: np.void, mask: Singles, room: Room, to_beat: float) -> tuple[int, float]:
    """Fills room.crests with those that matter. Returns their count and the least value that matters."""
    turn, rungs = table.shape
    first, end = region["first"], region["last"] + 1
    lanes = spread_wide(0.0)
    for block in range(0, rungs, WIDE):
        own = greater(
            _highest_in(table, first, min(end, turn), block), _highest_in(table, 0, end - turn, block)
        )
        lanes = greater(lanes, own * load_wide(mask, block))
    top = largest(lanes)
    floor, count = max(top, to_beat) / MARGIN, 0
    while first < end and top > floor:
        # A bit for each direction that is high enough. A stretch fits an integer, and stops at north.
        row = first if first < turn else first - turn
        size, high = min(end - first, turn - row, turn // 2), 0
        for block in range(0, rungs, WIDE):
            floors, bits = if_less(0.0, load_wide(mask, block), floor, math.inf), 0
            for index in range(row + size - 1, row - 1, -1):
                bits = 2 * bits + (bits_where_less(floors, load_wide(table, index * rungs + block)) != 0)
            high |= bits
        while high:
            direction, high = first + lowest_bit(high), high & (high - 1)
            if region["bounded"] or _has_crest(table, direction, floor):
                count = _list_crests(table, direction, region, mask, floor, room, count)
        first += size
    return count, floor


@inner
def _lowest(seeds: Records) -> int:
    place = 0
    for index in range(len(seeds)):
        place = index if seeds[index]["bound"] < seeds[place]["bound"] else place
    return place


@inlined
def _sow(seeds: Records, count: int, bound: float, direction: float, speed: float, sharp: bool) -> int:
    """When there is no room, the seed with the lowest bound gives way."""
    place = count
    if count == len(seeds):
        place = _lowest(seeds)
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
def _steps(targets: Targets, target: int, mesh: Mesh, room: Room, crests: int, count: int) -> int:
    for position in range(targets.terms[target], targets.terms[target + 1]):
        term = targets.by_target[position]
        plume, highest = targets.quick[term["plume"]], room.highest[term["plume"]]
        for index in range(crests if plume["rough"] else 0):
            crest = room.crests[index]
            part = term["scaled"] * highest[crest["rung"]]
            for piece in range(room.starts[plume["shape"]], room.starts[plume["shape"] + 1]):
                seen = room.sights[piece]
                if part * seen["weight"] > LIGHT * crest["value"]:
                    count = _steps_by_speed(plume, seen, crest, mesh, room, count)
                    count = _steps_by_direction(plume, seen, crest, mesh, room, count)
    return count


@inlined
def seeds_of(targets: Targets, target: int, mesh: Mesh, region: int, room: Room, to_beat: float) -> int:
    """Fills room.seeds and returns their count. Directions are in steps of the mesh."""
    crests, floor = _crests(room.tables[target], mesh.regions[region], mesh.masks[region], room, to_beat)
    if not crests:
        return 0
    count, rungs = 0, 0  # a bit for each rung with a crest, after one for the -1 of no cusp
    for index in range(crests):
        count = _summit(room.crests[index], mesh.speeds, room.seeds, count)
        rungs |= 2 << room.crests[index]["rung"]
    for position in range(targets.terms[target], targets.terms[target + 1]):
        term = targets.by_target[position]
        rung = mesh.cusp_rungs[term["plume"]]
        part = term["scaled"] * room.highest[term["plume"], rung]
        # One test and not two, since the processor cannot foresee the first.
        if (rungs >> (rung + 1)) & (part > LIGHT * floor):
            cusp = 0.25 / targets.quick[term["plume"]]["per_um"]
            for index in range(crests):
                if room.crests[index]["rung"] == rung:
                    count = _cusp(room.crests[index], cusp, part, mesh.speeds, room.seeds, count)
    return _steps(targets, target, mesh, room, crests, count) if targets.rough else count
