"""The last stage of the search: from a seed up to its peak.

Directions here are turns, in radians, from the direction that `gather` was given.
"""

import math
from typing import NamedTuple

import numpy as np

from apps.dispersion.kernel.compiling import inlined, inner
from apps.dispersion.kernel.lanes import (
    bits_where_less,
    greater,
    joined,
    largest,
    lesser,
    load,
    lowest_bit,
    of_both,
    spread_wide,
    store,
    sum_of_halves,
)
from apps.dispersion.kernel.layout import LANES, Indices, Records, Room, Singles, Targets
from apps.dispersion.kernel.quick import Lanes, at_offsets, at_speeds, paired, plain_pair

TURN, SPEED, VALUE = 0, 1, 2  # the rows of room.winds
CONE_TY = 2.0  # s2 is 1e-6 there
TURN_STEP, SPEED_STEP = 0.015, 0.05
TOLERANCE = 5e-4
ROUNDING = 1e-6  # values this close are equal, and the first of them is taken
UNSURE = -1.0
# The winds tried, in steps: a row of turns, then a row of speeds. A leap takes five speeds and three turns.
_CROSS = np.array([[0, 0, 0, 0, 0, -1, 0, 1], [-2, -1, 0, 1, 2, 0, 0, 0]], np.float32)
# A climb takes the eight neighbours in a 3 × 3 block. At first the centre has a corner's place.
_BLOCK = np.array([[-1, 0, 1, -1, 1, -1, 0, 1], [-1, -1, -1, 0, 0, 1, 1, 1]], np.float32)
_FIRST_BLOCK = np.array([[0, 0, 1, -1, 1, -1, 0, 1], [0, -1, -1, 0, 0, 1, 1, 1]], np.float32)


class Box(NamedTuple):
    """The winds that may be tried."""

    left: float
    right: float
    slowest: float
    fastest: float


@inner
def within(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


@inlined
def gather(targets: Targets, target: int, room: Room, direction: float, speed: float) -> int:
    """Lists in room.near the target's pieces that lie upwind, and returns their count."""
    sin, cos = np.float32(math.sin(direction)), np.float32(math.cos(direction))
    widest = np.float32(math.sqrt(CONE_TY / within(speed, 0.0, 4.0)))
    terms = targets.by_target[targets.terms[target] : targets.terms[target + 1]]
    return int(_upwind(terms, targets.quick, room.starts, room.sights, room.near, sin, cos, widest))


@inner
def _upwind(
    terms: Records,
    plumes: Records,
    starts: Indices,
    sights: Records,
    near: Records,
    sin: float,
    cos: float,
    widest: float,
) -> int:
    # Unsigned indices spare the test for negative ones.
    count, one = np.uint64(0), np.uint64(1)
    for position in range(len(terms)):
        number, scaled = terms[position]["plume"], terms[position]["scaled"]
        shape, far_m = plumes[number]["shape"], plumes[number]["far_m"]
        index, end = np.uint64(starts[shape]), np.uint64(starts[shape + one])
        while index < end:
            seen, index = sights[index], index + one
            x, y = seen["east"] * sin + seen["north"] * cos, seen["north"] * sin - seen["east"] * cos
            if abs(y) < widest * x:
                piece, count = near[count], count + one
                piece["x"], piece["y"], piece["weight"] = x, y, scaled * seen["weight"]
                piece["plume"], piece["far"] = number, seen["distance"] > far_m
    if count & one:  # pieces are summed in pairs, so an odd one is given a twin with no weight
        near[count] = near[count - one]
        near[count]["weight"] = 0.0
    return int(np.int64(count))


@inlined
def _sum_at(plumes: Records, near: Records, count: int, turn: Lanes, speed: Lanes) -> Lanes:
    """The sum of the gathered pieces at eight winds. Wide lanes take two pieces at a time."""
    turn, speed = joined(turn, turn), joined(speed, speed)
    square = turn * turn
    sin = turn * (1.0 - square * (1 / 6 - square * (1 / 120 - square * (1 / 5040))))
    cos = 1.0 - square * (1 / 2 - square * (1 / 24 - square * (1 / 720)))
    narrowing, total = lesser(speed, 5.0), spread_wide(0.0)
    for index in range(0, count, 2):
        one, other = near[np.uint64(index)], near[np.uint64(index + 1)]
        first, second = plumes[one["plume"]], plumes[other["plume"]]
        r, per_xmu = at_speeds(paired(first, second), speed)
        x, y = of_both(one, other, "x"), of_both(one, other, "y")
        x, y, far = x * cos - y * sin, y * cos + x * sin, one["far"] | other["far"]
        if first["plain"] & second["plain"]:
            value = at_offsets(plain_pair(first, second), x, y, per_xmu, narrowing, far)
        else:
            value = at_offsets(paired(first, second), x, y, per_xmu, narrowing, far)
        total = total + of_both(one, other, "weight") * r * value
    return sum_of_halves(total)


@inner
def evaluate(plumes: Records, near: Records, count: int, winds: Singles) -> None:
    """Fills the row of values in `winds` with the sum of the gathered pieces."""
    turn, speed = load(winds, TURN * LANES), load(winds, SPEED * LANES)
    store(winds, VALUE * LANES, _sum_at(plumes, near, count, turn, speed))


@inner
def _vertex(before: float, middle: float, after: float, low: float, high: float) -> tuple[float, float]:
    """(shift, rise) of the highest point from `low` to `high` of the parabola through three values."""
    slope, bend = (after - before) / 2, 2 * middle - before - after
    shift = within(slope / bend, low, high) if bend > 0 else high if slope > 0 else low
    return shift, shift * (slope - bend * shift / 2)


@inner
def leap(
    plumes: Records, near: Records, count: int, winds: Singles, box: Box, speed: float, sharp: bool
) -> tuple[float, float, float]:
    """(value, turn, speed) by parabolas through five speeds and three directions.

    The value is UNSURE where parabolas do not fit. A `sharp` seed keeps its speed.
    """
    turn, values = 0.0, winds[VALUE]
    for _ in range(3):
        turns = turn + TURN_STEP * load(_CROSS, 0)
        speeds = speed * (1.0 + SPEED_STEP * load(_CROSS, LANES))
        store(winds, VALUE * LANES, _sum_at(plumes, near, count, turns, speeds))
        left = within((box.left - turn) / TURN_STEP, -3.0, 0.0)
        right = within((box.right - turn) / TURN_STEP, 0.0, 3.0)
        shift, turn_rise = _vertex(values[5], values[6], values[7], left, right)
        turn += shift * TURN_STEP
        slowest = within((box.slowest / speed - 1) / SPEED_STEP, -2.0, 0.0)
        fastest = within((box.fastest / speed - 1) / SPEED_STEP, 0.0, 2.0)
        value, move, misfit = values[2], 0.0, 0.0
        for lane in range(1, 1 if sharp else 4):
            low, high = within(slowest + 2 - lane, -1.0, 1.0), within(fastest + 2 - lane, -1.0, 1.0)
            if low < high:
                along, rise = _vertex(values[lane - 1], values[lane], values[lane + 1], low, high)
                if values[lane] + rise > value:
                    value, move = values[lane] + rise, lane - 2 + along
            if lane < 3:
                misfit += abs(values[lane + 2] - values[lane - 1] + 3 * (values[lane] - values[lane + 1]))
        speed *= 1 + SPEED_STEP * move
        if misfit > 0.02 * value:
            break
        if abs(shift) < 1.5 and abs(move) < 1.9:
            return value + turn_rise, turn, speed
    return UNSURE, turn, speed


@inner
def climb(
    plumes: Records, near: Records, count: int, winds: Singles, box: Box, speed: float, to_beat: float
) -> tuple[float, float, float]:
    """(value, turn, speed) by a pattern search, which cusps and steps do not mislead.

    Gives up once the peak cannot reach `to_beat`.
    """
    best, turn, turn_step, speed_step = 0.0, 0.0, TURN_STEP, SPEED_STEP
    values = winds[VALUE]
    for attempt in range(80):
        block = _BLOCK if attempt else _FIRST_BLOCK
        turns = lesser(greater(turn + turn_step * load(block, 0), box.left), box.right)
        speeds = lesser(greater(speed + speed * speed_step * load(block, LANES), box.slowest), box.fastest)
        found = _sum_at(plumes, near, count, turns, speeds)
        store(winds, TURN * LANES, turns)
        store(winds, SPEED * LANES, speeds)
        store(winds, VALUE * LANES, found)
        best, top = best if attempt else values[0], largest(found)
        if top > best * (1 + ROUNDING):
            chosen = lowest_bit(bits_where_less(top * (1 - ROUNDING), found) | 1 << (LANES - 1))
            best, turn, speed = values[chosen], winds[TURN, chosen], winds[SPEED, chosen]
            continue
        # A concave peak cannot rise above the centre by more than the centre is above its neighbours.
        by_turn = best - (values[3] if values[3] < values[4] else values[4])
        by_speed = best - (values[1] if values[1] < values[6] else values[6])
        if best + by_turn + by_speed < to_beat:
            break
        turning = by_turn > 2 * TOLERANCE * best and turn_step > 1e-4
        speeding = by_speed > TOLERANCE * best and speed_step > 1e-4
        if not turning and not speeding:
            break
        turn_step *= 0.4 if turning else 1.0
        speed_step *= 0.4 if speeding else 1.0
    return best, turn, speed
