"""The last stage of the search: from a seed up to its peak.

Directions here are turns, in radians, from the direction that `gather` was given.
"""

import math
from typing import NamedTuple

from apps.dispersion.kernel.compiling import inner
from apps.dispersion.kernel.lanes import lesser, load, spread, store
from apps.dispersion.kernel.layout import LANES, Records, Room, Singles, Targets
from apps.dispersion.kernel.quick import at_offsets, at_speeds

TURN, SPEED, VALUE = 0, 1, 2  # the rows of room.winds
CONE_TY = 2.0  # s2 is 1e-6 there
TURN_STEP, SPEED_STEP = 0.015, 0.05
TOLERANCE = 5e-4
UNSURE = -1.0


class Box(NamedTuple):
    """The winds that may be tried."""

    left: float
    right: float
    slowest: float
    fastest: float


@inner
def within(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


@inner
def gather(targets: Targets, target: int, room: Room, direction: float, speed: float) -> int:
    """Lists in room.near the target's pieces that lie upwind, and returns their count."""
    sin, cos = math.sin(direction), math.cos(direction)
    widest = math.sqrt(CONE_TY / within(speed, 0.0, 4.0))
    count = 0
    for position in range(targets.terms[target], targets.terms[target + 1]):
        term = targets.by_target[position]
        plume = targets.quick[term["plume"]]
        for index in range(room.starts[plume["shape"]], room.starts[plume["shape"] + 1]):
            seen, piece = room.sights[index], room.near[count]
            x, y = seen["east"] * sin + seen["north"] * cos, seen["north"] * sin - seen["east"] * cos
            piece["x"], piece["y"], piece["weight"] = x, y, term["scaled"] * seen["weight"]
            piece["plume"], piece["far"] = term["plume"], seen["distance"] > plume["far_m"]
            count += abs(y) < widest * x
    return count


@inner
def evaluate(plumes: Records, near: Records, count: int, winds: Singles) -> None:
    """Fills the row of values in `winds` with the sum of the gathered pieces."""
    turn, speed = load(winds, TURN * LANES), load(winds, SPEED * LANES)
    square = turn * turn
    sin = turn * (1.0 - square * (1 / 6 - square * (1 / 120 - square * (1 / 5040))))
    cos = 1.0 - square * (1 / 2 - square * (1 / 24 - square * (1 / 720)))
    narrowing, total = lesser(speed, 5.0), spread(0.0)
    for index in range(count):
        piece = near[index]
        plume = plumes[piece["plume"]]
        r, per_xmu = at_speeds(plume, speed)
        x, y = piece["x"] * cos - piece["y"] * sin, piece["y"] * cos + piece["x"] * sin
        total = total + piece["weight"] * r * at_offsets(plume, x, y, per_xmu, narrowing, piece["far"])
    store(winds, VALUE * LANES, total)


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
        for lane in range(LANES):
            winds[TURN, lane] = turn + (TURN_STEP * (lane - 6) if lane > 4 else 0.0)
            winds[SPEED, lane] = speed * (1 + SPEED_STEP * (lane - 2) if lane <= 4 else 1.0)
        evaluate(plumes, near, count, winds)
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
        for lane in range(LANES):
            # The eight neighbours in a 3 × 3 block; at first the centre takes a corner's place.
            cell = 4 if attempt == 0 and lane == 0 else lane + (lane > 3)
            winds[TURN, lane] = within(turn + (cell % 3 - 1) * turn_step, box.left, box.right)
            winds[SPEED, lane] = within(speed * (1 + (cell // 3 - 1) * speed_step), box.slowest, box.fastest)
        evaluate(plumes, near, count, winds)
        best, chosen = best if attempt else values[0], -1
        for lane in range(LANES):
            if values[lane] > best * (1 + 1e-6):
                best, chosen = values[lane], lane
        if chosen >= 0:
            turn, speed = winds[TURN, chosen], winds[SPEED, chosen]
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
