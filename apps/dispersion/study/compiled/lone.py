"""Sums over sources that each count at their own worst wind, read off a table of concentration by distance.

Positions are complex numbers, x + iy. A shape is a row of its centre, its longer side and its shorter side.
"""

import math

import numpy as np
from numpy.typing import NDArray

from apps.dispersion.kernel.bearings import azimuth
from apps.dispersion.kernel.compiling import entry, inlined
from apps.dispersion.kernel.layout import Doubles

Complexes = NDArray[np.complex128]

MOST_HALVINGS = 64  # an area as wide as the method's scope needs 32
NEAREST_M = 10.0  # a nearer piece is divided as if it lay this far off


@inlined
def _length(vector: complex) -> float:
    return math.sqrt(vector.real * vector.real + vector.imag * vector.imag)


@inlined
def _position(log_distances: Doubles, distance: float) -> float:
    """The index in a profile, with a fraction."""
    position = (math.log(max(distance, 1e-9)) - log_distances[0]) / (log_distances[1] - log_distances[0])
    return float(min(max(position, 0.0), len(log_distances) - 1.000001))


@inlined
def _by_rose(by_rhumb: Doubles, turn_deg: float, offset: complex) -> float:
    """Linear between the rhumbs, for the wind that blows from `offset` to the place."""
    rhumbs = azimuth(offset.real, offset.imag) * (4 / math.pi) + turn_deg * (1 / 45)
    before = math.floor(rhumbs)
    low, high = by_rhumb[before & 7], by_rhumb[(before + 1) & 7]
    return float(low + (high - low) * (rhumbs - before))


@entry
def annual_means(
    shapes: Complexes,
    profiles: Doubles,
    log_distances: Doubles,
    by_rhumb: Doubles,
    turn_deg: float,
    piece_size: float,
    xy: Doubles,
    waiting: Complexes,
    result: Doubles,
) -> None:
    """Fills result[place, source]. A piece longer than `piece_size` of its distance is halved.

    `waiting` is a stack of the halves not yet summed: an offset, two sides and a weight in each row.
    """
    for place in range(len(xy)):
        for source in range(len(shapes)):
            offset = shapes[source, 0] - complex(xy[place, 0], xy[place, 1])
            long, short = shapes[source, 1], shapes[source, 2]
            weight, total, count = 1.0, 0.0, 0
            while True:
                distance = _length(offset)
                if _length(long) > piece_size * max(distance, NEAREST_M) and count < len(waiting):
                    half, weight = long * 0.25, weight / 2
                    long = long * 0.5
                    if _length(long) < _length(short):
                        long, short = short, long
                    waiting[count, 0], waiting[count, 1] = offset + half, long
                    waiting[count, 2], waiting[count, 3] = short, weight
                    offset, count = offset - half, count + 1
                    continue
                position = _position(log_distances, distance)
                low, high = profiles[source, int(position)], profiles[source, int(position) + 1]
                one_time = low + (high - low) * (position - int(position))
                total += weight * one_time * _by_rose(by_rhumb, turn_deg, offset)
                if not count:
                    break
                count -= 1
                offset, long, short = waiting[count, 0], waiting[count, 1], waiting[count, 2]
                weight = waiting[count, 3].real
            result[place, source] = total


@entry
def ceilings(
    shapes: Complexes, falling: Doubles, log_distances: Doubles, xy: Doubles, result: Doubles
) -> None:
    """Fills result[place] with the sum of profiles that never rise, each read where its shape is nearest."""
    for place in range(len(xy)):
        total = 0.0
        for source in range(len(shapes)):
            distance = _length(shapes[source, 0] - complex(xy[place, 0], xy[place, 1]))
            radius = _length(shapes[source, 1] + shapes[source, 2]) / 2
            total += falling[source, int(_position(log_distances, distance - radius))]
        result[place] = total
