"""The plume of `exact` in single precision, at eight winds at once. It only steers the search."""

from typing import Any

import numpy as np

from apps.dispersion.kernel.compiling import inlined
from apps.dispersion.kernel.lanes import greater, if_less, lesser, rough_inverse_cube_root

Lanes = Any


@inlined
def at_speeds(plume: np.void, speed: Lanes) -> tuple[Lanes, Lanes]:
    """r and 1 / Xmu."""
    q = speed * plume["per_um"]
    r = if_less(q, 1.0, q * (0.67 + q * (1.67 - 1.34 * q)), 3.0 * q / (q * (2.0 * q - 1.0) + 2.0))
    rest = 1.0 - q
    square = rest * rest
    p = if_less(q, 1.0, lesser(8.43 * square * square * rest + 1.0, 3.0), 0.32 * q + 0.68)
    return r, plume["per_xm"] / p


@inlined
def at_offsets(plume: np.void, x: Lanes, y: Lanes, per_xmu: Lanes, narrowing: Lanes, far: bool) -> Lanes:
    """s1 · s2. `narrowing` is min(u, 5), and `far` says that t may exceed 100."""
    x = greater(x, 1e-7)
    t = x * per_xmu
    slope = y / x
    ty = lesser(narrowing * slope * slope, 8.0)  # s2 is 3e-11 there; further on it would underflow
    across = 1.0 + ty * (5.0 + ty * (12.8 + ty * (17.0 + 45.1 * ty)))
    across = across * across
    if plume["step"] > 0:
        across = if_less(t, plume["step"], across * plume["per_terrain"], across)
        t = if_less(t, plume["step"], t * plume["per_shortening"], t)
    # s1 is above / below in every range, which leaves one division for all of them.
    capped, square = lesser(t, 1.0), t * t
    near = plume["foot"] + plume["rise"] * (capped * capped) * (6.0 + capped * (3.0 * capped - 8.0))
    above = if_less(t, 8.0, near, plume["a0"] + plume["a1"] * t)
    beyond = plume["b0"] + t * (plume["b1"] + t * plume["b2"])
    below = if_less(t, 8.0, greater(0.13 * square + 1.0, 1.13), beyond)
    if far:
        root = rough_inverse_cube_root(t)
        error = 1.0 - t * root * (root * root)
        root = root + root * error * (1 / 3 + error * (2 / 9 + error * (14 / 81)))
        above = if_less(t, 100.0, above, plume["tail"] * root)
        below = if_less(t, 100.0, below, square)
    return above / (below * across)
