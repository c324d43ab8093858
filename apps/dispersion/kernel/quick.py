"""The plume of `exact` in single precision, at eight winds at once. It only steers the search."""

from typing import Any

import numpy as np

from apps.dispersion.kernel.compiling import inlined
from apps.dispersion.kernel.lanes import greater, if_less, lesser, rough_inverse_cube_root, spread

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
    x = greater(x, 1e-12)
    t = x * per_xmu
    gain = spread(1.0)
    if plume["reach"] > 0:
        # A hair short, so that a wind found on the step is on its high side in double precision too.
        reach = plume["reach"] * (1 - 1e-5)
        gain = if_less(t, reach, plume["terrain"], 1.0)
        t = if_less(t, reach, t * (1 / plume["shortening"]), t)
    square = t * t
    near = plume["floor"] + (1 - plume["floor"]) * square * (6.0 + t * (3.0 * t - 8.0))
    if plume["dust"]:
        above, below = spread(1.0), 0.1 * square + (2.456 if plume["mrr"] else 2.47) * t - 17.8
    else:
        above, below = t, (3.556 if plume["mrr"] else 3.58) * square - 35.2 * t + 120.0
    above = if_less(t, 8.0, if_less(t, 1.0, near, 1.13), above)
    below = if_less(t, 8.0, greater(0.13 * square + 1.0, 1.13), below)
    above = if_less(t, 1.0, above * 1.13, above)
    if far and plume["mrr"]:
        root = rough_inverse_cube_root(t)
        error = 1.0 - t * root * root * root
        root = root + root * error * (1 / 3 + error * (2 / 9 + error * (14 / 81)))
        above = if_less(t, 100.0, above, (37.76 if plume["dust"] else 144.3) * root)
        below = if_less(t, 100.0, below, square)
    slope = y / x
    ty = lesser(narrowing * slope * slope, 8.0)  # s2 is 3e-11 there; further on it would underflow
    across = 1.0 + ty * (5.0 + ty * (12.8 + ty * (17.0 + 45.1 * ty)))
    return gain * above / (below * across * across)
