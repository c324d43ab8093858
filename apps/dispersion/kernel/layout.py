"""The arrays that the model hands to the compiled code."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Singles = NDArray[np.float32]

LANES = 8  # winds computed at once
LEAST_WIND_M_S = 0.5
CALM_M_S = 2.0  # the background of a calm holds up to this speed, inclusive

# A source entry's outline: a point, a line, or a rectangle about that line.
SHAPE = np.dtype([(name, "f8") for name in ("x", "y", "x2", "y2", "width", "height", "terrain")])

# What 1 g/s from one shape does, at one air temperature and one settling coefficient.
PLUME = np.dtype(
    [
        ("shape", "i8"),
        ("cm", "f8"),  # cm and xm are those of flat ground
        ("xm", "f8"),
        ("um", "f8"),
        ("floor", "f8"),  # s1 at the foot of a source lower than 10 m
        ("dust", "i8"),  # F > 1.5
        ("mrr", "i8"),  # the far branches of s1 are those of МРР-2017
        ("terrain", "f8"),
        ("shortening", "f8"),
        ("reach", "f8"),
        ("per_um", "f4"),
        ("per_xm", "f4"),
        ("far_squared", "f8"),  # the square of the least distance at which t can reach 100
    ]
)

# A piece of a source as a climb sees it: x is along the wind that the climb starts from.
NEAR = np.dtype([("x", "f4"), ("y", "f4"), ("weight", "f4"), ("plume", "u4"), ("far", "?")], align=True)

# What the search finds for one place and one code.
FOUND = np.dtype([("share", "f8"), ("direction", "f8"), ("speed", "f8"), ("target", "i8")])


class Targets(NamedTuple):
    """Weighted sums of plumes to maximise: one for each code and each case in which the code differs."""

    of_code: NDArray[np.int64]  # code c has the targets of_code[c] to of_code[c + 1]
    terms: NDArray[np.int64]  # target t has the terms terms[t] to terms[t + 1]
    plume: NDArray[np.int64]  # by term
    target: NDArray[np.int64]  # by term
    weight: NDArray[np.float64]  # by term: g/s over the limit
    scaled: Singles  # by term: weight · Cm / scale, which keeps any plant within single precision
    scale: NDArray[np.float64]  # by target
    uses: NDArray[np.int64]  # plume p is in the terms term_of_use[uses[p] : uses[p + 1]]
    term_of_use: NDArray[np.int64]
    background: NDArray[np.float64]  # by code: the shares in a calm and from north, east, south, west


class Mesh(NamedTuple):
    """The winds of the survey. A rung is an index in `speeds`."""

    top: float
    speeds: Singles
    sines: Singles  # over two turns, each repeated for all lanes
    cosines: Singles
    cones: NDArray[np.int64]  # by rung: how many directions each way a plume is felt
    regions: NDArray[np.int64]  # first and last direction and rung: by `wind_region`, then of all winds
    cusp_rungs: NDArray[np.int64]  # by plume: the rung nearest to Um / 4, or -1


class Room(NamedTuple):
    """One thread's working arrays."""

    tables: Singles
    highest: Singles
    own: Singles
    tops: Singles
    seeds: NDArray[np.float64]
    near: NDArray[np.void]
    winds: Singles


def wind_region(wind_from_deg: float, wind_m_s: float) -> int:
    """The column of the background: 0 in a calm, then north, east, south, west. 45° is east."""
    return 0 if wind_m_s <= CALM_M_S else 1 + int((wind_from_deg + 45) % 360 // 90) % 4
