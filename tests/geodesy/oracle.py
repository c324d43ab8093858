"""Gauss-Krüger coordinates by the textbook, with no PROJ: a Helmert shift and the series in longitude.

The shift is that of ГОСТ Р 51794-2008 from СК-42 to WGS 84, written in the standard's own form and signs.
The projection is the usual series up to the sixth power, with the meridian arc integrated numerically.
"""

from math import atan2, cos, hypot, radians, sin, sqrt, tan

import numpy as np

WGS84, KRASOVSKY = (6378137, 1 / 298.257223563), (6378245, 1 / 298.3)


def on_krasovsky(latitude, longitude):
    """From WGS 84 degrees to СК-42 radians."""
    a, f = WGS84
    e2, b, lam = f * (2 - f), radians(latitude), radians(longitude)
    n = a / sqrt(1 - e2 * sin(b) ** 2)
    wgs = np.array([n * cos(b) * cos(lam), n * cos(b) * sin(lam), n * (1 - e2) * sin(b)])
    wx, wy, wz = 0, radians(-0.35 / 3600), radians(-0.79 / 3600)
    turn = (1 - 0.22e-6) * np.array([[1, wz, -wy], [-wz, 1, wx], [wy, -wx, 1]])
    x, y, z = np.linalg.solve(turn, wgs - [23.57, -140.95, -79.8])
    a, f = KRASOVSKY
    e2 = f * (2 - f)
    for _ in range(8):
        b = atan2(z + e2 * a / sqrt(1 - e2 * sin(b) ** 2) * sin(b), hypot(x, y))
    return b, atan2(y, x)


def transverse(b, from_meridian, ellipsoid, scale=1):
    """(east, north) from the central meridian and the equator. The angles are in radians."""
    a, f = ellipsoid
    e2 = f * (2 - f)
    second = e2 / (1 - e2)
    steps = (np.arange(2000) + 0.5) * b / 2000
    arc = (a * (1 - e2) / (1 - e2 * np.sin(steps) ** 2) ** 1.5).sum() * b / 2000
    n, t, c, w = a / sqrt(1 - e2 * sin(b) ** 2), tan(b) ** 2, second * cos(b) ** 2, from_meridian * cos(b)
    east = n * (w + (1 - t + c) * w**3 / 6 + (5 - 18 * t + t * t + 72 * c - 58 * second) * w**5 / 120)
    rise = w**2 / 2 + (5 - t + 9 * c + 4 * c * c) * w**4 / 24
    rise += (61 - 58 * t + t * t + 600 * c - 330 * second) * w**6 / 720
    return scale * east, scale * float(arc + n * tan(b) * rise)


def gauss_kruger(latitude, longitude, meridian, false_east, false_north):
    b, lam = on_krasovsky(latitude, longitude)
    east, north = transverse(b, lam - radians(meridian), KRASOVSKY)
    return east + false_east, north + false_north


def msk_56_2(latitude, longitude):
    return gauss_kruger(latitude, longitude, 55 + 2 / 60, 2_300_000, -5_309_414.7)


def utm(latitude, longitude, zone):
    east, north = transverse(radians(latitude), radians(longitude - (6 * zone - 183)), WGS84, 0.9996)
    return east + 500_000, north
