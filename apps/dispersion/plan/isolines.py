"""Isolines and filled areas of a field, in world coordinates."""

import math
from dataclasses import dataclass
from functools import cached_property

import contourpy
import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

Array = NDArray[np.float64]

USUAL_LEVELS = (0.05, 0.1, 0.2, 0.5, 0.8, 1.0, 1.5, 2.0, 3.0, 5.0)
MOST_LEVELS_ABOVE_USUAL = 3
SMOOTH_NODES = 240  # a coarser grid is interpolated up to about this many nodes a side
TINY = 1e-30


@dataclass(frozen=True)
class Isoline:
    level: float
    lines: list[Array]  # each is (n, 2); a closed one repeats its first vertex


@dataclass(frozen=True)
class Surface:
    """Shares of the limit on a square grid: `values[row, column]`, row 0 in the south."""

    x_min_m: float
    y_min_m: float
    step_m: float
    values: Array

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        rows, columns = self.values.shape
        east, north = self.x_min_m + (columns - 1) * self.step_m, self.y_min_m + (rows - 1) * self.step_m
        return self.x_min_m, self.y_min_m, east, north

    def levels(self) -> list[float]:
        return levels_between(float(self.values.min()), float(self.values.max()))

    def isolines(self, levels: list[float] | None = None) -> list[Isoline]:
        if min(self.values.shape) < 2:
            return []
        found = [
            Isoline(level, [np.asarray(line) for line in self._contours.lines(math.log(level))])
            for level in (self.levels() if levels is None else levels)
        ]
        return [isoline for isoline in found if isoline.lines]

    def above(self, level: float) -> BaseGeometry:
        """The area where the field is over a level."""
        if min(self.values.shape) < 2:
            return shapely.Polygon()
        points, offsets, *_ = self._contours.filled(math.log(level), np.inf)
        polygons = []
        for xy, starts in zip(points, offsets, strict=True):
            outer, *holes = np.split(np.asarray(xy), np.asarray(starts)[1:-1])
            if len(outer) >= 4:
                polygons.append(shapely.Polygon(outer, [hole for hole in holes if len(hole) >= 4]))
        return shapely.make_valid(shapely.MultiPolygon(polygons), method="structure", keep_collapsed=False)

    @cached_property
    def _contours(self) -> contourpy.ContourGenerator:
        # A plume falls off as a power of distance, so its logarithm interpolates far better.
        floor = max(float(self.values.max()) * 1e-9, TINY)
        z = np.log(np.maximum(self.values, floor))
        times = min(max(SMOOTH_NODES // max(z.shape), 1), 8)
        z = _finer(_finer(z, times).T, times).T
        west, south, east, north = self.bounds
        x, y = np.linspace(west, east, z.shape[1]), np.linspace(south, north, z.shape[0])
        return contourpy.contour_generator(x, y, z, line_type="Separate", fill_type="OuterOffset")


def levels_between(low: float, high: float) -> list[float]:
    """The usual levels that a field crosses, with round ones added when those would say too little."""
    if high <= TINY or high - low <= 1e-5 * high:
        return []
    over = _ladder(USUAL_LEVELS[-1], high)
    stride = math.ceil(len(over) / MOST_LEVELS_ABOVE_USUAL) or 1
    usual = [level for level in (*USUAL_LEVELS, *over[::stride]) if low < level < high]
    if len(usual) >= 3:
        return usual
    if low < high / 4:  # a weak field: go on down the 1-2-5 ladder
        extra = _ladder(max(low, high / 1000), high)[-5:]
    else:  # a field that rides on its background
        step = round_step((high - low) / 6)
        first, last = math.floor(low / step) + 1, math.ceil(high / step)
        extra = [float(f"{index * step:.10g}") for index in range(first, last)]
    return sorted({level for level in (*usual, *extra) if low < level < high})


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20… (or their tenths) that is at least `least`."""
    return _ladder(least * (1 - 1e-9), least * 10)[0]


def _ladder(low: float, high: float) -> list[float]:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    steps = (float(f"{digit}e{power}") for power in powers for digit in (1, 2, 5))
    return [step for step in steps if low < step < high]


def _finer(z: Array, times: int) -> Array:
    """Monotone cubic interpolation down the rows: it keeps every node and invents no peak."""
    if times == 1:
        return z
    rise = np.diff(z, axis=0)
    before, after = np.vstack([rise[:1], rise]), np.vstack([rise, rise[-1:]])
    product = before * after
    slope = np.divide(2 * product, before + after, out=np.zeros_like(z), where=product > 0)
    t = (np.arange(times) / times)[None, :, None]
    start, change, left, right = (part[:, None, :] for part in (z[:-1], rise, slope[:-1], slope[1:]))
    between = start + change * t * t * (3 - 2 * t) + t * (1 - t) * (left * (1 - t) - right * t)
    return np.vstack([between.reshape(-1, z.shape[1]), z[-1:]])
