"""The worst wind at each place, by a ladder of winds and a local refinement."""

import math

import numpy as np

from apps.dispersion.kernel.compiling import entry, inner
from apps.dispersion.kernel.exact import concentration
from apps.dispersion.kernel.pieces import divide_all


@inner
def _share(plumes, targets, code, target, pieces, starts, direction, speed):  # type: ignore  # noqa
    sin, cos = math.sin(math.radians(direction)), math.cos(math.radians(direction))
    total = 0.0
    for term in range(targets.terms[target], targets.terms[target + 1]):
        total += targets.weight[term] * concentration(
            plumes[targets.plume[term]], pieces, starts, sin, cos, speed
        )
    region = 0 if speed <= 2 else 1 + int((direction + 45) % 360 // 90) % 4
    return total + targets.background[code, region]


@entry
def worst_winds(shapes, plumes, targets, top, xy, found):  # type: ignore  # noqa
    starts = np.zeros(len(shapes) + 1, np.int64)
    pieces = np.empty((len(shapes), 3))
    for node in range(len(xy)):
        pieces = divide_all(shapes, xy[node, 0], xy[node, 1], pieces, starts)
        for code in range(len(targets.background)):
            result = found[node, code]
            result["share"] = -1.0
            for target in range(targets.of_code[code], targets.of_code[code + 1]):
                best, direction, speed = -1.0, 0.0, 0.5
                for k in range(16):
                    u = 0.5 * (top / 0.5) ** (k / 15)
                    for j in range(72):
                        value = _share(plumes, targets, code, target, pieces, starts, 5.0 * j, u)
                        if value > best:
                            best, direction, speed = value, 5.0 * j, u
                for level in range(7):
                    d0, u0 = direction, speed
                    for j in range(-1, 2):
                        for k in range(-1, 2):
                            d = (d0 + j * 2.5 / 2**level) % 360
                            u = min(max(u0 * math.exp(k * 0.1 / 2**level), 0.5), top)
                            value = _share(plumes, targets, code, target, pieces, starts, d, u)
                            if value > best:
                                best, direction, speed = value, d, u
                if best > result["share"]:
                    result["share"], result["direction"] = best, direction
                    result["speed"], result["target"] = speed, target
