"""The plume in double precision: every reported number comes from here. Formula numbers: МРР-2017."""

import math

import numpy as np

from apps.dispersion.kernel.compiling import entry, inner
from apps.dispersion.kernel.layout import Doubles, Indices, Records
from apps.dispersion.kernel.pieces import divide_all


@inner
def _along(t: float, plume: np.void) -> float:
    """s1, (25) and (26)."""
    if t <= 1:
        return plume["floor"] + (1 - plume["floor"]) * t * t * (6 + t * (3 * t - 8))
    if t <= 8:
        return 1.13 / (0.13 * t * t + 1)
    if t > 100 and plume["mrr"]:
        return (37.76 if plume["dust"] else 144.3) * t ** (-7 / 3)
    if plume["dust"]:
        return 1 / (0.1 * t * t + (2.456 if plume["mrr"] else 2.47) * t - 17.8)
    return t / ((3.556 if plume["mrr"] else 3.58) * t * t - 35.2 * t + 120)


@inner
def concentration(
    plume: np.void, pieces: Doubles, starts: Indices, sin: float, cos: float, speed: float
) -> float:
    """mg/m³ from 1 g/s, with the wind from the azimuth whose sine and cosine are given."""
    q = speed / plume["um"]
    if q <= 1:  # (21), (23)
        r = q * (0.67 + q * (1.67 - 1.34 * q))
        p = 3.0 if q <= 0.25 else 8.43 * (1 - q) ** 5 + 1
    else:
        r = 3 * q / (2 * q * q - q + 2)
        p = 0.32 * q + 0.68
    total = 0.0
    for index in range(starts[plume["shape"]], starts[plume["shape"] + 1]):
        east, north = pieces[index, 0], pieces[index, 1]
        x, y = east * sin + north * cos, east * cos - north * sin
        if x > 0:
            t, weight = x / (p * plume["xm"]), pieces[index, 2]
            if t < plume["reach"]:
                t, weight = t / plume["shortening"], weight * plume["terrain"]
            ty = min(speed, 5.0) * (y / x) ** 2  # (29)
            total += weight * _along(t, plume) / (1 + ty * (5 + ty * (12.8 + ty * (17 + 45.1 * ty)))) ** 2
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
