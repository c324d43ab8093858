"""The second stage of the search: from one wind up to the nearest peak."""

import numpy as np
from numpy.typing import NDArray

from apps.dispersion.kernel.compiling import inner
from apps.dispersion.kernel.lanes import lesser, load, spread, store
from apps.dispersion.kernel.layout import LANES, Singles
from apps.dispersion.kernel.quick import at_offsets, at_speeds

Box = tuple[float, float, float, float]  # the least and greatest direction, then speed

TURN, SPEED, VALUE = 0, 1, 2  # the rows of `winds`
TOLERANCE = 1e-3
STENCIL = ((-1, 0), (1, 0), (0, -1), (0, 1), (-1, -1), (1, -1), (-1, 1), (1, 1))


@inner
def evaluate(plumes: NDArray[np.void], near: NDArray[np.void], count: int, winds: Singles) -> None:
    """Sums the first `count` of `near` at eight winds, given as turns from the direction they are laid in."""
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
def climb(
    plumes: NDArray[np.void],
    near: NDArray[np.void],
    count: int,
    winds: Singles,
    box: Box,
    speed: float,
    turn_step: float,
    speed_step: float,
    to_beat: float,
) -> tuple[float, float, float]:
    """(value, turn, speed) at the peak. Gives up once the peak cannot reach `to_beat`."""
    best, turn = -1.0, 0.0
    for step in range(60):
        for lane in range(LANES):
            across, along = STENCIL[lane] if step or lane < LANES - 1 else (0, 0)
            winds[TURN, lane] = min(max(turn + across * turn_step, box[0]), box[1])
            factor = 1 + speed_step if along > 0 else 1 / (1 + speed_step) if along < 0 else 1.0
            winds[SPEED, lane] = min(max(speed * factor, box[2]), box[3])
        evaluate(plumes, near, count, winds)
        centre = best if step else winds[VALUE, LANES - 1]
        best, chosen = centre, -1
        for lane in range(LANES):
            if winds[VALUE, lane] > best * (1 + 1e-6):
                best, chosen = winds[VALUE, lane], lane
        if chosen >= 0:
            turn, speed = winds[TURN, chosen], winds[SPEED, chosen]
            continue
        # A concave peak cannot rise above the centre by more than the centre is above its neighbours.
        by_turn = best - min(winds[VALUE, 0], winds[VALUE, 1])
        by_speed = best - min(winds[VALUE, 2], winds[VALUE, 3])
        if best + by_turn + by_speed < to_beat or by_turn / 4 + by_speed < TOLERANCE * best:
            break
        turn_step *= 0.4 if by_turn > TOLERANCE * best else 1.0
        speed_step *= 0.4 if by_speed > TOLERANCE * best / 2 else 1.0
    return best, turn, speed
