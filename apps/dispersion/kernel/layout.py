"""The arrays that the model hands to the compiled code."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Singles = NDArray[np.float32]
Doubles = NDArray[np.float64]
Indices = NDArray[np.int64]
Records = NDArray[np.void]

LANES = 8  # winds that a climb tries at once
WIDE = 2 * LANES  # numbers in one instruction: speeds in the survey, or the winds of two pieces in a climb
CONE_ROWS = 20  # the directions of the survey that the widest plume reaches
LEAST_WIND_M_S = 0.5
CALM_M_S = 2.0  # the background of a calm holds up to this speed, inclusive
ALL_WINDS = 5  # the region after those of `wind_region`


def _record(**names_by_type: str) -> np.dtype[np.void]:
    fields = [(name, kind) for kind, names in names_by_type.items() for name in names.split()]
    return np.dtype(fields, align=True)


# A source entry's outline: a point, a line, or a rectangle about that line.
SHAPE = _record(f8="x y x2 y2 width height terrain")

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
    ]
)

# The same plume as the constants of `quick`. t is the distance downwind over Xmu.
QUICK = np.dtype(
    [
        ("shape", "u4"),
        ("per_um", "f4"),  # 1 / Um
        ("per_xm", "f4"),  # 1 / Xm
        # Up to t = 8, s1 is (foot + rise · the polynomial in t) / max(0.13·t² + 1, 1.13).
        ("foot", "f4"),
        ("rise", "f4"),
        # Beyond t = 8, s1 is (a0 + a1·t) / (b0 + b1·t + b2·t²), for a gas and for a dust alike.
        ("a0", "f4"),  # the numerator's constant: 1 for a dust, 0 for a gas
        ("a1", "f4"),  # the numerator's factor on t: 0 for a dust, 1 for a gas
        ("b0", "f4"),  # the denominator's constant
        ("b1", "f4"),  # its factor on t
        ("b2", "f4"),  # its factor on t²
        ("tail", "f4"),  # beyond t = 100, by МРР-2017, s1 is tail · t^(−7/3)
        ("far_m", "f4"),  # no place nearer than this reaches t = 100
        ("step", "f4"),  # the t at which rough ground stops counting; 0 on flat ground
        ("jump", "f4"),  # the most by which the plume is taken to be higher just before that step
        ("per_terrain", "f4"),  # 1 / η
        ("per_shortening", "f4"),  # 1 / the factor on Xm over rough ground
        ("rough", "?"),  # it has a step
        ("plain", "?"),  # a gas on flat ground
    ],
    align=True,
)

# One plume in one target. `weight` is g/s over the limit; `scaled` is weight · Cm over the target's scale.
TERM = _record(u4="plume target", f8="weight", f4="scaled")

# Winds with one background: in radians and m/s, and as the directions and rungs of the mesh, inclusive.
REGION = _record(f8="left right slowest fastest", i8="first last low high", bool="bounded")

# A piece of a source as seen from the place. The bearing is in steps of the mesh.
SIGHT = _record(f4="east north distance bearing weight")

# The same piece during a climb: x is along the wind that the climb starts from.
NEAR = _record(f4="x y weight", u4="plume", bool="far")

# `slower` and `faster` are the heights of the same ridge at the neighbouring speeds.
CREST = _record(f8="value direction slower faster", i8="rung")

# Where a climb starts, and the most it can reach. A sharp seed lies on a cusp or a step.
SEED = _record(f8="bound direction speed", bool="sharp")

# A step between two nodes of a graph of selections. It switches on one part of a sum, or none if negative.
STEP = _record(i8="start end part")

# What the search finds for one place and one code.
FOUND = _record(f8="share direction speed", i8="target region")


class Targets(NamedTuple):
    """Weighted sums of plumes to maximise: one for each code and each case in which the code differs."""

    of_code: Indices  # code c has the targets of_code[c] to of_code[c + 1]
    terms: Indices  # target t has the terms by_target[terms[t] : terms[t + 1]]
    by_target: Records
    uses: Indices  # plume p is in the terms by_plume[uses[p] : uses[p + 1]]
    by_plume: Records
    scale: Doubles  # by target: keeps the sums of any plant within single precision
    quick: Records  # by plume
    rough: bool  # some plume is over rough ground
    background: Doubles  # by code: the shares in a calm and from north, east, south, west
    by_wind: NDArray[np.bool_]  # by code: whether those differ


class Mesh(NamedTuple):
    """The winds of the survey. A rung is an index in `speeds`."""

    step: float  # radians between directions
    sines: Singles  # over two turns
    cosines: Singles
    speeds: Singles  # the last is repeated to fill whole wide lanes
    cones: Singles  # by rung: the squared tangent of the widest angle at which a plume is felt
    cusp_rungs: Indices  # by plume: the rung nearest to Um / 4, or -1
    regions: Records
    masks: Singles  # [region, rung]: 1 inside, 0 outside


class Room(NamedTuple):
    """One thread's working arrays."""

    starts: Indices  # shape s has the pieces starts[s] to starts[s + 1]
    pieces: Doubles
    sights: Records
    near: Records
    tables: Singles  # [target, direction, rung]
    highest: Singles  # [plume, rung]: at the plume's best direction
    own: Singles  # one plume over two turns of directions; zero between uses
    tops: Singles  # scratch for the survey and the crests
    crests: Records
    seeds: Records
    winds: Singles


class Selections(NamedTuple):
    """The sums in which groups of equipment take turns, and one thread's working arrays for them.

    The targets are then the sums, the parts of those sums, and last the trial; see `selecting`.
    """

    parts: Indices  # sum t has the parts parts[t] to parts[t + 1], as targets; an ordinary sum has none
    paths: Indices  # its graph is steps[paths[t] : paths[t + 1]]
    steps: Records
    loads: Singles  # [part, lane]: at eight winds
    totals: Singles  # [node, lane]: the heaviest path to each node
    heaviest: Singles  # by lane: the heaviest selection
    reached: Singles  # by lane: the heaviest of the selections tried
    exact_loads: Doubles  # by part: at one wind
    exact_totals: Doubles  # by node
    arrivals: Indices  # by node: the last step of the heaviest path to it
    tried: NDArray[np.bool_]  # [trial, part]: the latest selections tried
    probes: Records


def wind_region(wind_from_deg: float, wind_m_s: float) -> int:
    """The column of the background: 0 in a calm, then north, east, south, west. 45° is east."""
    return 0 if wind_m_s <= CALM_M_S else 1 + int((wind_from_deg + 45) % 360 // 90) % 4
