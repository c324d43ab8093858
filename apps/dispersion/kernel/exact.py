"""The plume in double precision: every reported number comes from here. Formula numbers: МРР-2017."""

import math

import numpy as np

from apps.dispersion.kernel.compiling import entry, inlined
from apps.dispersion.kernel.lanes import choose
from apps.dispersion.kernel.layout import Doubles, Indices, Records
from apps.dispersion.kernel.pieces import divide_all

MANY_PIECES = 100
FAR_OFF_TY = 8.0  # s2 is 3e-11 there


@inlined
def _along(t: float, plume: np.void) -> tuple[float, float]:
    """s1 as a numerator and a denominator, (25) and (26).

    Each range is worked out before one is chosen. That is quicker than a branch that cannot be foreseen.
    """
    if t > 100 and plume["mrr"]:
        return (37.76 if plume["dust"] else 144.3), t ** (7 / 3)
    rising = plume["floor"] + (1 - plume["floor"]) * t * t * (6 + t * (3 * t - 8))
    falling = 0.13 * t * t + 1
    of_dust = 0.1 * t * t + (2.456 if plume["mrr"] else 2.47) * t - 17.8
    of_gas = (3.556 if plume["mrr"] else 3.58) * t * t - 35.2 * t + 120
    above, below = choose(plume["dust"] > 0, 1.0, t), choose(plume["dust"] > 0, of_dust, of_gas)
    above, below = choose(t <= 8, 1.13, above), choose(t <= 8, falling, below)
    return choose(t <= 1, rising, above), choose(t <= 1, 1.0, below)


@inlined
def concentration(
    plume: np.void, pieces: Doubles, starts: Indices, sin: float, cos: float, speed: float
) -> float:
    """mg/m³ from 1 g/s, with the wind from the azimuth whose sine and cosine are given."""
    q = speed / plume["um"]
    square = (1 - q) * (1 - q)
    r = choose(q <= 1, q * (0.67 + q * (1.67 - 1.34 * q)), 3 * q / (2 * q * q - q + 2))  # (21)
    p = choose(q <= 0.25, 3.0, choose(q <= 1, 8.43 * square * square * (1 - q) + 1, 0.32 * q + 0.68))  # (23)
    xmu, narrowing, total = p * plume["xm"], min(speed, 5.0), 0.0
    shape = np.uint64(plume["shape"])
    first, end = starts[shape], starts[shape + np.uint64(1)]
    is_few = end - first < MANY_PIECES
    for index in range(np.uint64(first), np.uint64(end)):
        east, north = pieces[index, 0], pieces[index, 1]
        x, y = east * sin + north * cos, east * cos - north * sin
        # Most of a large area lies far off the axis, and adds nothing to the pieces that lie on it.
        if x > 0 and (is_few or narrowing * y * y < FAR_OFF_TY * x * x):
            t, weight = x / xmu, pieces[index, 2]
            if t < plume["reach"]:
                t, weight = t / plume["shortening"], weight * plume["terrain"]
            slope = y / x
            ty = narrowing * slope * slope  # (29)
            across = 1 + ty * (5 + ty * (12.8 + ty * (17 + 45.1 * ty)))
            above, below = _along(t, plume)
            total += weight * above / (below * across * across)
    return plume["cm"] * r * total


@entry
def concentrations(
    shapes: Records,
    plumes: Records,
    x: float,
    y: float,
    direction: float,
    speed: float,
    pieces: Doubles,
    starts: Indices,
    result: Doubles,
) -> int:
    """Returns the number of pieces, and fills `result` by plume if there is room for them."""
    divide_all(shapes, x, y, pieces, starts)
    sin, cos = math.sin(direction), math.cos(direction)
    for index in range(len(plumes) if starts[-1] <= len(pieces) else 0):
        result[index] = concentration(plumes[index], pieces, starts, sin, cos, speed)
    return starts[-1]
