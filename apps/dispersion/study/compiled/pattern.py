"""One step of the pattern search for a field's highest places. A climber stops at its finest step."""

import math

import numpy as np
from numpy.typing import NDArray

from apps.dispersion.kernel.compiling import entry, inner
from apps.dispersion.kernel.layout import Doubles, Indices

WORTHY_RISE = 5e-5  # after a smaller one the step is halved


@inner
def _is_inside(x: float, y: float, edges: Doubles) -> bool:
    """A ray from a place inside crosses the outlines, those of holes included, an odd number of times."""
    inside = False
    for index in range(len(edges)):
        x1, y1, x2, y2 = edges[index, 0], edges[index, 1], edges[index, 2], edges[index, 3]
        if (y1 > y) != (y2 > y) and x - x1 < (y - y1) * (x2 - x1) / (y2 - y1):
            inside = not inside
    return inside


@inner
def _nearest(x: float, y: float, edges: Doubles) -> tuple[float, float]:
    least, best_x, best_y = math.inf, x, y
    for index in range(len(edges)):
        x1, y1 = edges[index, 0], edges[index, 1]
        east, north = edges[index, 2] - x1, edges[index, 3] - y1
        along = ((x - x1) * east + (y - y1) * north) / max(east * east + north * north, 1e-300)
        near_x, near_y = x1 + along * east, y1 + along * north
        if along <= 0:
            near_x, near_y = x1, y1
        elif along >= 1:
            near_x, near_y = edges[index, 2], edges[index, 3]
        square = (near_x - x) * (near_x - x) + (near_y - y) * (near_y - y)
        if square < least:
            least, best_x, best_y = square, near_x, near_y
    return best_x, best_y


@entry
def propose(
    xy: Doubles,
    step: Doubles,
    finest: Doubles,
    pattern: Doubles,
    region_of: Indices,
    edges: Doubles,
    starts: Indices,
    is_area: NDArray[np.bool_],
    tried: Doubles,
) -> int:
    """Fills `tried` with the pattern around each moving climber, within its region. Returns the count."""
    count = 0
    for climber in range(len(xy)):
        region = region_of[climber]
        own = edges[starts[region] : starts[region + 1]]
        for direction in range(len(pattern) if step[climber] > finest[climber] else 0):
            x = xy[climber, 0] + step[climber] * pattern[direction, 0]
            y = xy[climber, 1] + step[climber] * pattern[direction, 1]
            if not (is_area[region] and _is_inside(x, y, own)):
                x, y = _nearest(x, y, own)
            tried[count, 0], tried[count, 1] = x, y
            count += 1
    return count


@entry
def move(
    xy: Doubles, step: Doubles, finest: Doubles, height: Doubles, tried: Doubles, found: Doubles
) -> None:
    """Takes each moving climber to the best of its places, given the heights `found` at those proposed."""
    directions, first = len(tried) // len(xy), 0
    for climber in range(len(xy)):
        if step[climber] <= finest[climber]:
            continue
        best = first
        for index in range(first, first + directions):
            best = index if found[index] > found[best] else best
        first += directions
        if found[best] <= height[climber] * (1 + WORTHY_RISE):
            step[climber] /= 2
        if found[best] > height[climber]:
            xy[climber, 0], xy[climber, 1], height[climber] = tried[best, 0], tried[best, 1], found[best]
