"""The highest places of a field in the normed area, found to a small part of a grid step.

A field varies over lengths proportional to the distance from the nearest source. So the area and its
outlines are sampled at a spacing proportional to that distance, and the best samples then climb uphill.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry

from apps.dispersion.checks import SCOPE_M
from apps.dispersion.model import Floats, Model
from apps.dispersion.scenario import Grid
from apps.dispersion.study.footprint import footprint
from apps.dispersion.study.territory import PlaceKind, Territory, rings
from apps.dispersion.tiles import nodes
from apps.dispersion.work import Work, digest

Shares = Callable[[Floats], Floats]  # a field: (n, 2) places to n shares

AREA_SPACING = 0.25  # of the distance to the nearest source
OUTLINE_SPACING = 0.08  # finer: at 5 m/s a plume is only about 0.25 of that distance wide
NEAREST_M = 16.0
MOST_SAMPLES = 20_000  # of the area, and again of each outline
CLIMBERS = 10  # for each region and field
WORTH_CLIMBING = 0.7  # of the best sample's height over the lowest
DIRECTIONS = 6
WORTH_REFINING = 0.93  # like WORTH_CLIMBING, for the deputies on an outline, which lie closer
GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_ANGLES = np.arange(60)[:, None] * GOLDEN_ANGLE + np.arange(DIRECTIONS) * 2 * math.pi / DIRECTIONS
_PATTERNS = np.stack([np.cos(_ANGLES), np.sin(_ANGLES)], axis=-1)  # [step of a climb, direction, x or y]


class Maximum(NamedTuple):
    x_m: float
    y_m: float
    kind: PlaceKind
    share: float
    allowed_share: float  # inf on a boundary that only informs


class _Region(NamedTuple):
    kind: PlaceKind
    shape: BaseGeometry  # an area, or outlines alone
    samples: NDArray[np.int64]
    neighbours: NDArray[np.int64]  # (2, pairs), as positions in `samples`


class _Outlines(NamedTuple):
    """The regions as the compiled climb takes them."""

    edges: Floats  # rows of x, y, x2, y2
    starts: NDArray[np.int64]  # region r has edges[starts[r] : starts[r + 1]]
    is_area: NDArray[np.bool_]  # by region


def find_maxima(
    model: Model,
    territory: Territory,
    codes: Iterable[str] | None = None,
    grid: Grid | None = None,
    fields: Mapping[str, ArrayLike] | None = None,
    background: bool = True,
) -> dict[str, list[Maximum]]:
    """Each code's leading local maxima in the normed area, the worst against its allowed share first.

    The user's control points are not among them. No grid is needed; given one with its `fields`, the result
    is also sure to be no lower than any normed node. When only rates change, reuse one `Survey`.
    """
    return Survey(model, territory).of_model(model, codes, grid, fields, background)


def survey_of(model: Model, territory: Territory, work: Work, informing: bool = False) -> "Survey":
    """The `Survey`, as a piece of work: most states of a plant have the same one."""
    sources = [(s.x_m, s.y_m, s.x2_m, s.y2_m, s.width_m) for s in model.scenario.sources if s.emissions]
    zones = [(zone.kind, zone.points) for zone in territory.zones]
    key = digest("survey", sources, model.farthest_peak_m, zones, informing)
    return work(partial(_surveys, model, territory), [informing], [key])[0]


def _surveys(model: Model, territory: Territory, items: list[bool]) -> list["Survey"]:
    return [Survey(model, territory, informing) for informing in items]


class Survey:
    """The samples of one territory around one set of sources, whatever their rates."""

    def __init__(self, model: Model, territory: Territory, informing: bool = False) -> None:
        """With `informing`, the site boundary is searched even where its air is not normed."""
        self.area = territory.area()
        self._zones = [(zone.kind, zone.points) for zone in territory.zones]
        self.regions: list[_Region] = []
        self.xy: Floats = np.empty((0, 2))
        self.spacing: Floats = np.empty(0)
        shapes = [footprint(source) for source in model.scenario.sources if source.emissions]
        if not shapes or not territory.zones:
            return
        self._sources = shapely.STRtree(shapes)
        fence, housing, recreation = self.area.fence, self.area.housing, self.area.recreation
        beyond = (
            shapely.Polygon() if fence.is_empty else searched_land(model, shapes, fence).difference(fence)
        )
        inside = self._sample_area(shapely.union_all([beyond, housing, recreation]))

        on_fence = self._sample_outlines(fence)
        self._add(self.area.fence_kind, fence.boundary, on_fence)
        self._add("beyond", beyond, on_fence, inside)
        self._add("housing", housing, self._sample_outlines(housing), inside)
        self._add("recreation", recreation, self._sample_outlines(recreation), inside)
        if informing and self.area.fence_kind != "boundary":
            boundary = territory.shape("boundary")
            self._add("boundary", boundary.boundary, self._sample_outlines(boundary))

    @cached_property
    def key(self) -> str:
        """A digest of all that `maxima` takes from the survey."""
        if not self.regions:
            return ""
        sources = shapely.to_wkb(self._sources.geometries).tolist()
        regions = [(region.kind, region.shape.wkb) for region in self.regions]
        return digest(self._zones, sorted(set(sources)), regions, self.xy)

    @cached_property
    def _outlines(self) -> _Outlines:
        edges = [_edges(region.shape) for region in self.regions]
        is_area = np.array([shapely.get_dimensions(region.shape) == 2 for region in self.regions])
        return _Outlines(np.concatenate(edges), np.cumsum([0, *map(len, edges)]), is_area)

    @cached_property
    def deputies(self) -> NDArray[np.int64]:
        """By sample: the one that stands for it at first sight, which is mostly itself.

        Over an area source the samples are as dense as beside a stack. Deep inside a large one the field
        varies only over the distance to its edge, so there one sample stands for those around it.
        """
        deputies = np.arange(len(self.xy))
        if not self.regions:
            return deputies
        shapes = self._sources.geometries
        edges = np.where(shapely.get_dimensions(shapes) == 2, shapely.boundary(shapes), shapes)
        points = shapely.points(self.xy)
        _, clear = shapely.STRtree(edges).query_nearest(points, return_distance=True, all_matches=False)
        if len(deep := np.flatnonzero(clear > 2 * self._distance(self.xy))):
            size = 2 ** np.floor(np.log2(self.spacing[deep] * clear[deep] / NEAREST_M))
            # Samples of different regions or outlines never share a deputy.
            within = [np.isin(deep, region.samples) for region in self.regions]
            cells = np.column_stack([np.floor(self.xy[deep] / size[:, None]), size, *within])
            _, first, cell = np.unique(cells, axis=0, return_index=True, return_inverse=True)
            deputies[deep] = deep[first[cell.ravel()]]
        return deputies

    def maxima_by_deputies(
        self, shares: Shares, of_deputies: Floats, starts: Iterable[tuple[int, Floats]] = ()
    ) -> list[Maximum]:
        """`maxima`, from the values at the distinct `deputies`. Only the high ground is sampled in full."""
        if len(of_deputies) == len(self.xy):
            return self.maxima(shares, of_deputies, starts)
        values = of_deputies[np.unique(self.deputies, return_inverse=True)[1]]
        is_high = np.zeros(len(self.xy), bool)
        for region in self.regions:
            rise = values[region.samples] - values.min()
            worth = WORTH_CLIMBING if shapely.get_dimensions(region.shape) == 2 else WORTH_REFINING
            is_high[region.samples[rise >= worth * rise.max()]] = True
        asked = is_high & (self.deputies != np.arange(len(self.xy)))
        values[asked] = shares(self.xy[asked])
        return self.maxima(shares, values, starts, is_high | (np.bincount(self.deputies)[self.deputies] == 1))

    def of_model(
        self,
        model: Model,
        codes: Iterable[str] | None = None,
        grid: Grid | None = None,
        fields: Mapping[str, ArrayLike] | None = None,
        background: bool = True,
    ) -> dict[str, list[Maximum]]:
        def shares_of(code: str) -> Shares:
            return lambda xy: model.shares(xy, code, background)

        found = {}
        starts = self.best_nodes(grid, fields) if grid and fields else {}
        for code, sampled in model.search(self.xy, codes, background).items():
            found[code] = self.maxima(shares_of(code), sampled.share, starts.get(code, ()))
        return found

    def best_nodes(self, grid: Grid, fields: Mapping[str, ArrayLike]) -> dict[str, list[tuple[int, Floats]]]:
        """For each field, the highest node in each region, as (region, place)."""
        xy = nodes(grid)
        best: dict[str, list[tuple[int, Floats]]] = {code: [] for code in fields}
        for index, region in enumerate(self.regions):
            if len(within := np.flatnonzero(shapely.intersects_xy(region.shape, *xy.T))):
                for code, values in fields.items():
                    best[code].append((index, xy[within[np.ravel(values)[within].argmax()]]))
        return best

    def maxima(
        self,
        shares: Shares,
        sampled: Floats | None = None,
        starts: Iterable[tuple[int, Floats]] = (),
        trusted: NDArray[np.bool_] | None = None,
    ) -> list[Maximum]:
        """The maxima of any field. `sampled` is its values at `xy`, when they are already known.

        Only the `trusted` samples, by default all, are climbed from.
        """
        if not self.regions:
            return []
        values = shares(self.xy) if sampled is None else sampled
        seeds = [
            (index, self.xy[sample])
            for index, region in enumerate(self.regions)
            for sample in _summits(region, values, trusted)
        ]
        seeds += starts
        region_of, xy = np.array([index for index, _ in seeds]), np.array([place for _, place in seeds])
        xy = self._climb(shares, region_of, xy).round(2)
        heights, allowed, apart = shares(xy), self.area.allowed_share(xy), 0.05 * self._distance(xy)
        on_fence = shapely.distance(self.area.fence, shapely.points(xy)) < 0.05

        found: list[Maximum] = []
        for index in np.argsort(-heights, kind="stable"):
            x, y = xy[index].tolist()
            kind = self.regions[region_of[index]].kind
            if kind == "beyond" and on_fence[index]:
                kind = self.area.fence_kind
            if not any(m.kind == kind and math.hypot(m.x_m - x, m.y_m - y) < apart[index] for m in found):
                found.append(Maximum(x, y, kind, float(heights[index]), float(allowed[index])))
        return sorted(found, key=lambda maximum: -maximum.share / maximum.allowed_share)

    def _climb(self, shares: Shares, region_of: NDArray[np.int64], xy: Floats) -> Floats:
        """A pattern search of all the seeds at once. The pattern turns, so as to follow curved ridges."""
        from apps.dispersion.study.compiled.pattern import move, propose

        height = shares(xy).copy()
        step = 0.08 * self._distance(xy)
        finest, tried = step / 40, np.empty((len(xy) * DIRECTIONS, 2))
        for pattern in _PATTERNS:
            if not (count := propose(xy, step, finest, pattern, region_of, *self._outlines, tried)):
                break
            move(xy, step, finest, height, tried, shares(tried[:count]))
        return xy

    def _distance(self, xy: Floats) -> Floats:
        _, distance = self._sources.query_nearest(shapely.points(xy), return_distance=True, all_matches=False)
        return np.asarray(np.maximum(distance, NEAREST_M))

    def _sample_area(self, shape: BaseGeometry) -> NDArray[np.int64]:
        """The centres of a quadtree's cells, and the sources themselves, where low ones peak."""
        shapely.prepare(shape)
        west, south, east, north = shape.bounds
        size, centres = max(east - west, north - south), np.array([[(west + east) / 2, (south + north) / 2]])
        sources = shapely.get_coordinates(shapely.centroid(self._sources.geometries))
        sources = sources[shapely.intersects_xy(shape, *sources.T)]
        found = [self._keep(sources, AREA_SPACING * NEAREST_M)]
        while len(centres):
            centres = centres[
                shapely.intersects(shape, shapely.box(*(centres - size / 2).T, *(centres + size / 2).T))
            ]
            coarse = size > AREA_SPACING * self._distance(centres)
            if 4 * coarse.sum() + sum(map(len, found)) > MOST_SAMPLES:
                coarse[:] = False
            done = centres[~coarse]
            found.append(self._keep(done[shapely.intersects_xy(shape, *done.T)], size))
            quarters = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]]) * size / 4
            size, centres = size / 2, (centres[coarse, None] + quarters).reshape(-1, 2)
        return np.concatenate(found)

    def _sample_outlines(self, shape: BaseGeometry) -> NDArray[np.int64]:
        """The corners, and points between them. Corners of a densely drawn curve are thinned out."""
        found = [np.empty(0, np.int64)]
        for ring in rings(shape):
            near = float(self._distance(shapely.get_coordinates(ring)).min())
            corners = shapely.get_coordinates(ring.simplify(0.002 * near))
            along = np.append(np.unique(ring.project(shapely.points(corners))), ring.length)
            while True:
                xy = shapely.get_coordinates(shapely.line_interpolate_point(ring, along))
                spacing = OUTLINE_SPACING * self._distance(xy)
                coarse = np.diff(along) > np.minimum(spacing[:-1], spacing[1:])
                if not coarse.any() or len(along) > MOST_SAMPLES:
                    break
                along = np.sort(np.concatenate([along, (along[:-1] + along[1:])[coarse] / 2]))
            found.append(self._keep(xy[:-1], spacing[:-1]))
        return np.concatenate(found)

    def _keep(self, xy: Floats, spacing: float | Floats) -> NDArray[np.int64]:
        first = len(self.xy)
        self.xy = np.vstack([self.xy, xy])
        self.spacing = np.concatenate([self.spacing, np.broadcast_to(spacing, len(xy))])
        return np.arange(first, len(self.xy))

    def _add(
        self, kind: PlaceKind, shape: BaseGeometry, outline: NDArray[np.int64], inside: ArrayLike = ()
    ) -> None:
        if not len(outline):
            return
        shapely.prepare(shape)
        inside = np.asarray(inside, np.int64)
        samples = np.concatenate([outline, inside[shapely.intersects_xy(shape, *self.xy[inside].T)]])
        points = shapely.points(self.xy[samples])
        pairs = shapely.STRtree(points).query(points, "dwithin", 1.1 * self.spacing[samples])
        self.regions.append(_Region(kind, shape, samples, pairs))


def _edges(shape: BaseGeometry) -> Floats:
    lines = rings(shape) or shapely.get_parts(shape)
    return np.concatenate([np.hstack([xy[:-1], xy[1:]]) for xy in map(shapely.get_coordinates, lines)])


def _summits(region: _Region, values: Floats, trusted: NDArray[np.bool_] | None) -> NDArray[np.int64]:
    """The best samples among those that no neighbour exceeds."""
    own = values[region.samples]
    one, other = region.neighbours
    lowest, highest = values.min(), own.max()
    is_summit = own - lowest >= WORTH_CLIMBING * (highest - lowest)
    if trusted is not None:
        is_summit &= trusted[region.samples]
    high = is_summit[one]
    one, other = one[high], other[high]
    is_summit[one[(own[other] > own[one]) | ((own[other] == own[one]) & (other < one))]] = False
    summits = np.flatnonzero(is_summit)
    most = CLIMBERS if highest > lowest else 1
    return region.samples[summits[np.argsort(-own[summits], kind="stable")[:most]]]


def searched_land(model: Model, shapes: list[BaseGeometry], fence: BaseGeometry) -> BaseGeometry:
    """Past three Xm of every source, and as far again as the plant is wide, the field only falls."""
    plant = shapely.GeometryCollection(shapes).envelope
    west, south, east, north = plant.bounds
    margin = min(3 * model.farthest_peak_m + math.hypot(east - west, north - south), SCOPE_M / 2)
    return plant.buffer(margin).union(fence.envelope.buffer(0.1 * math.sqrt(fence.area))).envelope
