"""The plume of `exact` in single precision, at many winds at once. It only steers the search.

A plume here is a QUICK record, or a `PlumePair`.
"""

from typing import Any, NamedTuple

import numpy as np

from apps.dispersion.kernel.compiling import inlined
from apps.dispersion.kernel.lanes import greater, if_less, lesser, of_both, rough_inverse_cube_root

Lanes = Any

LEAST_X_M = 1e-7  # a place that is not downwind is taken to be this near, and so far off the axis


class PlumePair(NamedTuple):
    """Two QUICK records, one in each half of wide lanes."""

    rough: bool
    per_um: Lanes
    per_xm: Lanes
    foot: Lanes
    rise: Lanes
    a0: Lanes
    a1: Lanes
    b0: Lanes
    b1: Lanes
    b2: Lanes
    tail: Lanes
    step: Lanes
    per_terrain: Lanes
    per_shortening: Lanes


@inlined
def paired(one: np.void, other: np.void) -> PlumePair:
    return PlumePair(
        one["rough"] | other["rough"],
        of_both(one, other, "per_um"),
        of_both(one, other, "per_xm"),
        of_both(one, other, "foot"),
        of_both(one, other, "rise"),
        of_both(one, other, "a0"),
        of_both(one, other, "a1"),
        of_both(one, other, "b0"),
        of_both(one, other, "b1"),
        of_both(one, other, "b2"),
        of_both(one, other, "tail"),
        of_both(one, other, "step"),
        of_both(one, other, "per_terrain"),
        of_both(one, other, "per_shortening"),
    )


@inlined
def plain_pair(one: np.void, other: np.void) -> PlumePair:
    """`paired` for two gases on flat ground. They share most constants, which then need no shuffle."""
    foot, rise = of_both(one, other, "foot"), of_both(one, other, "rise")
    b0, b1, b2, tail = one["b0"], one["b1"], one["b2"], one["tail"]
    return PlumePair(False, 0.0, 0.0, foot, rise, 0.0, 1.0, b0, b1, b2, tail, 0.0, 1.0, 1.0)


@inlined
def at_speeds(plume: Any, speed: Lanes) -> tuple[Lanes, Lanes]:
    """r and 1 / Xmu."""
    q = speed * plume.per_um
    r = if_less(q, 1.0, q * (0.67 + q * (1.67 - 1.34 * q)), 3.0 * q / (q * (2.0 * q - 1.0) + 2.0))
    rest = 1.0 - q
    square = rest * rest
    p = if_less(q, 1.0, lesser(8.43 * square * square * rest + 1.0, 3.0), 0.32 * q + 0.68)
    return r, plume.per_xm / p


@inlined
def per_s2(ty: Lanes) -> Lanes:
    ty = lesser(ty, 8.0)  # s2 is 3e-11 there; further on it would underflow
    root = 1.0 + ty * (5.0 + ty * (12.8 + ty * (17.0 + 45.1 * ty)))
    return root * root


@inlined
def s1_over(plume: Any, t: Lanes, divisor: Lanes, far: bool) -> Lanes:
    """s1 / divisor. `far` says that t may exceed 100."""
    if plume.rough:
        divisor = if_less(t, plume.step, divisor * plume.per_terrain, divisor)
        t = if_less(t, plume.step, t * plume.per_shortening, t)
    # s1 is above / below in every range, which leaves one division for all of them.
    capped, square = lesser(t, 1.0), t * t
    near = plume.foot + plume.rise * (capped * capped) * (6.0 + capped * (3.0 * capped - 8.0))
    above = if_less(t, 8.0, near, plume.a0 + plume.a1 * t)
    beyond = plume.b0 + t * (plume.b1 + t * plume.b2)
    below = if_less(t, 8.0, greater(0.13 * square + 1.0, 1.13), beyond)
    if far:
        root = rough_inverse_cube_root(t)
        error = 1.0 - t * root * (root * root)
        root = root + root * error * (1 / 3 + error * (2 / 9 + error * (14 / 81)))
        above = if_less(t, 100.0, above, plume.tail * root)
        below = if_less(t, 100.0, below, square)
    return above / (below * divisor)


@inlined
def at_offsets(plume: Any, x: Lanes, y: Lanes, per_xmu: Lanes, narrowing: Lanes, far: bool) -> Lanes:
    """s1 · s2. `narrowing` is min(u, 5), and `far` says that t may exceed 100."""
    x = greater(x, LEAST_X_M)
    slope = y / x
    return s1_over(plume, x * per_xmu, per_s2(narrowing * slope * slope), far)
