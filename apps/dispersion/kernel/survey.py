"""The first stage of the search: every target at every wind of a coarse mesh.

A row of a table is one direction, and wide lanes hold its speeds. Off a plume's axis, a direction is told by
its `aside`: the square of the tangent of the angle.
"""

import math

import numpy as np

from apps.dispersion.kernel.bearings import azimuth
from apps.dispersion.kernel.compiling import inlined, inner
from apps.dispersion.kernel.lanes import greater, if_less, lesser, load_wide, spread_wide, store
from apps.dispersion.kernel.layout import CONE_ROWS, WIDE, Mesh, Records, Room, Singles, Targets
from apps.dispersion.kernel.quick import LEAST_X_M, Lanes, at_speeds, paired, per_s2, s1_over

NEAREST_M = 1e-4  # a source that is nearer still is moved back along its bearing
LONG_RAY = 4  # pieces with one bearing: so many are summed before they are spread over the directions
NEAR_ASIDE, WIDE_ASIDE = 0.15, 0.6  # with the axis, these fix the parabola of such a sum
ASIDES = 2 * WIDE  # where they start in the scratch array, after the distances downwind
ROWS = 4 * WIDE  # where the rows of a point source start there


@inner
def sight(room: Room) -> None:
    """Fills room.sights from room.pieces. The pieces along one ray of an area get the very same bearing."""
    per_radian = room.tables.shape[1] / (2 * math.pi)
    for shape in range(len(room.starts) - 1):
        last_east, last_north, bearing = 0.0, 0.0, 0.0
        for index in range(room.starts[shape], room.starts[shape + 1]):
            east, north, seen = room.pieces[index, 0], room.pieces[index, 1], room.sights[index]
            distance = math.sqrt(east * east + north * north)
            if 0 < distance < NEAREST_M:
                east, north, distance = east * NEAREST_M / distance, north * NEAREST_M / distance, NEAREST_M
            seen["east"], seen["north"], seen["distance"] = east, north, distance
            seen["weight"] = room.pieces[index, 2] if distance > 0 else 0.0
            if not abs(east * last_north - north * last_east) < 1e-9 * (
                east * last_east + north * last_north
            ):
                bearing = azimuth(east, north) * per_radian
            seen["bearing"], last_east, last_north = bearing, east, north


@inlined
def _look_along(seen: np.void, mesh: Mesh, start: int, scratch: Singles) -> None:
    """Fills `scratch` with a piece's distances downwind and its asides, for the directions from `start`."""
    for row in range(0, ASIDES, WIDE):
        sin, cos = load_wide(mesh.sines, start + row), load_wide(mesh.cosines, start + row)
        x = greater(seen["east"] * sin + seen["north"] * cos, LEAST_X_M)
        slope = (seen["east"] * cos - seen["north"] * sin) / x
        store(scratch, row, x)
        store(scratch, ASIDES + row, slope * slope)


@inlined
def _ray_sum(plume: np.void, sights: Records, per_xmu: Lanes, aside: float) -> Lanes:
    """The weighted s1 of pieces with one bearing."""
    per_xmu, total = per_xmu / math.sqrt(1 + aside), spread_wide(0.0)
    for index in range(len(sights)):
        seen = sights[index]
        far = seen["distance"] > plume["far_m"]
        total = total + seen["weight"] * s1_over(plume, seen["distance"] * per_xmu, spread_wide(1.0), far)
    return total


@inlined
def _first_row(seen: np.void, cone: float, turn: int) -> int:
    start = int(seen["bearing"] - cone + turn + 1)
    return start - turn if start >= turn else start


@inlined
def _one_piece(plume: np.void, seen: np.void, mesh: Mesh, block: int, start: int, scratch: Singles) -> Lanes:
    """Fills the rows in `scratch` with a piece at one block of speeds. Returns the highest at each speed."""
    _look_along(seen, mesh, start, scratch)
    # As lanes, the constants stay in registers through the loop.
    held, speed, widest = paired(plume, plume), load_wide(mesh.speeds, block), load_wide(mesh.cones, block)
    r, per_xmu = at_speeds(held, speed)
    weight, narrowing, far = r * seen["weight"], lesser(speed, 5.0), seen["distance"] > plume["far_m"]
    top = spread_wide(0.0)
    for row in range(CONE_ROWS):
        aside = spread_wide(scratch[ASIDES + row])
        value = weight * s1_over(held, scratch[row] * per_xmu, per_s2(narrowing * aside), far)
        value = if_less(aside, widest, value, 0.0)
        store(scratch, ROWS + row * WIDE, value)
        top = greater(top, value)
    return top


@inlined
def _many_pieces(plume: np.void, mesh: Mesh, block: int, cone: float, room: Room) -> tuple[int, int]:
    """Adds the plume at one block of speeds to room.own. Returns the range of directions it reaches.

    `cone` is how many steps each way the block's slowest wind is felt.
    """
    sights, own, scratch = room.sights, room.own, room.tops
    turn = len(own) // 2
    speed, widest = load_wide(mesh.speeds, block), load_wide(mesh.cones, block)
    r, per_xmu = at_speeds(plume, speed)
    narrowing = lesser(speed, 5.0)
    first, last = 2 * turn, 0
    piece, end = room.starts[plume["shape"]], room.starts[plume["shape"] + 1]
    while piece < end:
        seen, after = sights[piece], piece + 1
        start = _first_row(seen, cone, turn)
        first, last = min(first, start), max(last, start + CONE_ROWS)
        while after < end and sights[after]["bearing"] == seen["bearing"] and not plume["rough"]:
            after += 1
        if after - piece >= LONG_RAY:
            # They share s2, and the sum of their s1 is smooth in the aside, unless rough ground makes a step.
            _look_along(seen, mesh, start, scratch)
            ray = sights[piece:after]
            on_axis = r * _ray_sum(plume, ray, per_xmu, 0.0)
            rise = (r * _ray_sum(plume, ray, per_xmu, NEAR_ASIDE) - on_axis) / NEAR_ASIDE
            wide_rise = (r * _ray_sum(plume, ray, per_xmu, WIDE_ASIDE) - on_axis) / WIDE_ASIDE
            bend = (wide_rise - rise) / (WIDE_ASIDE - NEAR_ASIDE)
            for row in range(CONE_ROWS):
                aside, cell = spread_wide(scratch[ASIDES + row]), (start + row) * WIDE
                value = (on_axis + aside * (rise + (aside - NEAR_ASIDE) * bend)) / per_s2(narrowing * aside)
                store(own, cell, load_wide(own, cell) + if_less(aside, widest, greater(value, 0.0), 0.0))
            piece = after
        else:
            _one_piece(plume, seen, mesh, block, start, scratch)
            for row in range(CONE_ROWS):
                cell = (start + row) * WIDE
                store(own, cell, load_wide(own, cell) + load_wide(scratch, ROWS + row * WIDE))
            piece += 1
    return first, last


@inlined
def _add(
    tables: Singles, cell: int, stride: int, rows: Singles, start: int, count: int, weight: Lanes
) -> None:
    """Adds `count` rows to a table. `cell` and `start` are flat indices."""
    for row in range(count):
        there = cell + row * stride
        store(tables, there, load_wide(tables, there) + weight * load_wide(rows, start + row * WIDE))


@inlined
def _survey_point(targets: Targets, index: int, mesh: Mesh, block: int, cone: float, room: Room) -> Lanes:
    """Adds a plume of one piece to its targets. Returns its highest at each speed."""
    plume, tables, scratch = targets.quick[index], room.tables, room.tops
    _, turn, rungs = tables.shape
    seen = room.sights[room.starts[plume["shape"]]]
    start = _first_row(seen, cone, turn)
    top = _one_piece(plume, seen, mesh, block, start, scratch)
    for use in range(np.uint64(targets.uses[index]), np.uint64(targets.uses[index + 1])):
        term = targets.by_plume[use]
        weight, table = spread_wide(term["scaled"]), term["target"] * turn * rungs + block
        if rungs == WIDE and start + CONE_ROWS <= turn:  # the usual case is one straight stretch of memory
            _add(tables, table + start * WIDE, WIDE, scratch, ROWS, CONE_ROWS, weight)
        else:
            ahead = min(CONE_ROWS, turn - start)
            _add(tables, table + start * rungs, rungs, scratch, ROWS, ahead, weight)
            _add(tables, table, rungs, scratch, ROWS + ahead * WIDE, CONE_ROWS - ahead, weight)  # past north
    return top


@inlined
def _survey_extended(targets: Targets, index: int, mesh: Mesh, block: int, cone: float, room: Room) -> Lanes:
    """The same for any number of pieces."""
    tables, own = room.tables, room.own
    _, turn, rungs = tables.shape
    first, last = _many_pieces(targets.quick[index], mesh, block, cone, room)
    middle = last if last < turn else turn
    for use in range(targets.uses[index], targets.uses[index + 1]):
        term = targets.by_plume[use]
        weight, cell = spread_wide(term["scaled"]), term["target"] * turn * rungs + block
        _add(tables, cell + first * rungs, rungs, own, first * WIDE, middle - first, weight)
        _add(tables, cell, rungs, own, turn * WIDE, last - turn, weight)  # past north
    top = spread_wide(0.0)
    for cell in range(first * WIDE, last * WIDE, WIDE):
        top = greater(top, load_wide(own, cell))
        store(own, cell, spread_wide(0.0))
    return top


@inner
def survey(targets: Targets, mesh: Mesh, room: Room) -> None:
    """Fills room.tables and room.highest. A plume is computed once for all the targets it is in."""
    rungs = room.tables.shape[2]
    for cell in range(0, room.tables.size, WIDE):
        store(room.tables, cell, spread_wide(0.0))
    for block in range(0, rungs, WIDE):
        cone = math.atan(math.sqrt(mesh.cones[block])) / mesh.step
        for index in range(len(targets.quick)):
            shape = targets.quick[index]["shape"]
            if room.starts[shape + 1] - room.starts[shape] == 1:
                top = _survey_point(targets, index, mesh, block, cone, room)
            else:
                top = _survey_extended(targets, index, mesh, block, cone, room)
            store(room.highest, index * rungs + block, top)
