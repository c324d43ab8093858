"""The bearing of a piece, which is needed for each piece at each place."""

import math

from apps.dispersion.kernel.compiling import inlined
from apps.dispersion.kernel.lanes import choose


@inlined
def azimuth(east: float, north: float) -> float:
    """Radians clockwise from north, to within 2e-8, with no call and no branch."""
    across, along = abs(east), abs(north)
    low, high = choose(across < along, across, along), choose(across < along, along, across)
    # The angle is taken from the nearest multiple of 45°, where the series of the arctangent is short.
    is_oblique = low > (math.sqrt(2) - 1) * high
    z = choose(is_oblique, low - high, low) / (choose(is_oblique, low + high, high) + 1e-300)
    z2 = z * z
    z4 = z2 * z2
    first = (1 - z2 * (1 / 3)) + z4 * (1 / 5 - z2 * (1 / 7))
    second = (1 / 9 - z2 * (1 / 11)) + z4 * (1 / 13 - z2 * (1 / 15))
    angle = choose(is_oblique, math.pi / 4, 0.0) + z * (first + z4 * z4 * second)
    angle = choose(across < along, angle, math.pi / 2 - angle)
    return math.copysign(choose(north < 0, math.pi - angle, angle), east)
