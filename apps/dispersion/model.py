"""A scenario made ready for questions: the worst wind at places, fields, and who contributes."""

import copy
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from apps.common.errors import InputError
from apps.common.machine import usable_cores
from apps.dispersion.checks import grid_size
from apps.dispersion.flags import Flag, flags_of, max_wind_m_s
from apps.dispersion.kernel.layout import ALL_WINDS, wind_region
from apps.dispersion.plumes import OFF, Plumes, cases_of, plumes_of, to_true_north
from apps.dispersion.running import is_restricted, longest_path, selection_graph
from apps.dispersion.scenario import Grid, Scenario, Season, Source, Substance
from apps.dispersion.selections import divide_sum
from apps.dispersion.tiles import nodes
from apps.dispersion.winds import Sum, WindSearch

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

TARGETS_AT_ONCE = 96  # the kernel keeps 4 KB for each, and they should stay in the processor's cache
NODES_AT_ONCE = 16_384
# Of the plant's part. A source far off the plume's axis adds a number like 1e-20, which is no contribution.
NEGLIGIBLE = 1e-6
OVER_CM = 1.02  # r is a little over 1 beside Um, and the pieces of an area add up to about 1


class Background(NamedTuple):
    """mg/m³: up to 2 m/s, and above that by the side the wind blows from."""

    calm: float
    north: float
    east: float
    south: float
    west: float


class Peak(NamedTuple):
    """One emission's Cm, Xm and Um in the season that gives the higher Cm, terrain included."""

    source: str
    code: str
    cm_mg_m3: float
    xm_m: float
    um_m_s: float
    season: Season
    entry: int  # index in scenario.sources


class WindAt(NamedTuple):
    """A place, a wind and a case."""

    x: float
    y: float
    wind_from_deg: float
    wind_m_s: float
    case: int  # index in Model.cases


class CodeQuery(NamedTuple):
    """One code in a search. Its answer does not depend on the other codes that are asked with it."""

    code: str
    background: bool
    rough: bool  # climb as on rough ground, which finds a wind that differs in its last digits


@dataclass(frozen=True)
class Maxima:
    """One code's worst wind at each place. `share` includes `background_share`."""

    share: Floats
    background_share: Floats
    wind_from_deg: Floats
    wind_m_s: Floats
    case: Indices  # index in Model.cases

    def wind_at(self, index: int, x: float, y: float) -> WindAt:
        """The worst wind of the place with this index, which lies at (x, y)."""
        return WindAt(
            x, y, float(self.wind_from_deg[index]), float(self.wind_m_s[index]), int(self.case[index])
        )


class Model:
    """Its answers never change once it is built, so threads may share it.

    `threads` is all the cores unless given.
    """

    def __init__(self, scenario: Scenario, threads: int | None = None) -> None:
        self.scenario = scenario
        self.threads = threads or usable_cores()
        self.max_wind_m_s = max_wind_m_s(scenario)
        self.cases = cases_of(scenario)
        self.emissions = [(i, e.code) for i, source in enumerate(scenario.sources) for e in source.emissions]
        self.rates: Floats = np.array([e.g_s for source in scenario.sources for e in source.emissions], float)

        # The share of a code that 1 mg/m³ of each of its substances makes.
        self.members = {s.code: {s.code: 1 / s.limit_mg_m3} for s in scenario.substances}
        for group in scenario.groups:
            self.members[group.code] = {m: self.members[m][m] / group.factor for m in group.members}
        self.codes = list(self.members)

        self._plumes, self._plume_of = plumes_of(scenario, self.cases)
        self._emitted = np.array([code for _, code in self.emissions], str)
        self._entry_of = np.array([entry for entry, _ in self.emissions], np.int64)
        self._restricted = [entry for entry, source in enumerate(scenario.sources) if is_restricted(source)]
        self.has_equipment_groups = bool(self._restricted)
        self._selections = selection_graph([scenario.sources[e] for e in self._restricted], scenario.at_most)
        self._weights: dict[str, Floats] = {}
        self._levels: dict[str, Floats] = {}
        self._reaching: dict[tuple[int, tuple[str, ...] | None], tuple[Indices, Plumes]] = {}
        self._forget_rates()
        self.background = {substance.code: _given_background(substance) for substance in scenario.substances}
        if post := scenario.background_post:
            self.background |= self._background_without_own_share(post.x_m, post.y_m)
            self._levels.clear()

    def __getstate__(self) -> dict[str, Any]:
        """The searches are laid out again sooner than they are sent."""
        return vars(self) | {"_searches": {}}

    @cached_property
    def flags(self) -> list[Flag]:
        return flags_of(self.scenario)

    @cached_property
    def warnings(self) -> list[str]:
        return [flag.text for flag in self.flags]

    def with_rates(self, rates: ArrayLike) -> Self:
        """The same plant with other g/s over `emissions`. The background and `scenario` stay as they are."""
        values = np.array(rates, float)
        if values.shape != self.rates.shape or not (np.isfinite(values) & (values >= 0)).all():
            raise ValueError("rates must hold one finite, non-negative number for each emission")
        other = copy.copy(self)
        other.rates = values
        other._forget_rates()
        return other

    def with_mouths(self, sources: Mapping[int, Source]) -> Self:
        """The same plant with these entries moved or given other mouths. The rest of them must be as it was.

        It is much cheaper than a new model. The background and `scenario` stay as they are.
        """
        entries = sorted(sources)
        (shapes, plumes), plume_of = plumes_of(self.scenario, self.cases, [sources[e] for e in entries])
        plumes["shape"] = np.array(entries, np.int64)[plumes["shape"]]
        known = len(self._plumes.plumes)
        other = copy.copy(self)
        other._plumes = Plumes(self._plumes.shapes.copy(), np.empty(known + len(plumes), plumes.dtype))
        other._plumes.shapes[entries] = shapes
        other._plumes.plumes[:known], other._plumes.plumes[known:] = self._plumes.plumes, plumes
        is_changed = np.zeros(len(self.scenario.sources), bool)
        is_changed[entries] = True
        other._plume_of = self._plume_of.copy()
        other._plume_of[:, is_changed[self._entry_of]] = np.where(plume_of == OFF, OFF, plume_of + known)
        other._reaching = {}
        other._forget_rates()
        return other

    def _forget_rates(self) -> None:
        self._sums_of: dict[str, list[Sum]] = {}
        self._queries: dict[tuple[tuple[str, ...], bool], list[CodeQuery]] = {}
        self._searches: dict[tuple[CodeQuery, ...], WindSearch] = {}

    def peaks(self) -> list[Peak]:
        """One for each of `emissions`. A line or an area is taken as a point."""
        cases, plumes = self._highest_plumes()
        cm, xm = plumes["cm"] * plumes["terrain"] * self.rates, plumes["xm"] * plumes["shortening"]
        rows = zip(
            self.emissions, cm.tolist(), xm.tolist(), plumes["um"].tolist(), cases.tolist(), strict=True
        )
        return [
            Peak(
                self.scenario.sources[entry].number,
                code,
                cm_mg_m3,
                xm_m,
                um_m_s,
                self.cases[case].season,
                entry,
            )
            for (entry, code), cm_mg_m3, xm_m, um_m_s, case in rows
        ]

    @property
    def farthest_peak_m(self) -> float:
        """The largest Xm of `peaks`."""
        _, plumes = self._highest_plumes()
        return float((plumes["xm"] * plumes["shortening"]).max(initial=0))

    def _highest_plumes(self) -> tuple[Indices, NDArray[np.void]]:
        """Over `emissions`: the case with the highest Cm, and the plume in it."""
        plumes = self._plumes.plumes
        cm = (plumes["cm"] * plumes["terrain"])[self._plume_of]
        cases = np.where(self._plume_of == OFF, -1.0, cm).argmax(axis=0)
        return cases, plumes[self._plume_of[cases, np.arange(len(cases))]]

    def search(
        self, xy: ArrayLike, codes: Iterable[str] | None = None, background: bool = True
    ) -> dict[str, Maxima]:
        """The highest share over all winds and cases at each of the (n, 2) places."""
        return dict(self._search(xy, codes, background))

    def shares(self, xy: Floats, code: str, background: bool = True) -> Floats:
        """The shares of `search` for one code, with the least overhead. The places are not checked."""
        places = to_true_north(xy, self.scenario.climate.turn_deg)
        found = self._laid_out(self.queries([code], background)).at(places, self.threads)
        return found["share"][:, 0].copy()

    def queries(self, codes: Iterable[str], background: bool) -> list[CodeQuery]:
        """What `search` asks for these codes. `answers` gives the same figures for any part of the list."""
        asked = (tuple(codes), background)
        if asked not in self._queries:
            queries = []
            for batch in self._batches([CodeQuery(code, background, False) for code in asked[0]]):
                used = np.concatenate([one.plumes for query in batch for one in self._sums_for(query.code)])
                rough = bool((self._plumes.plumes["terrain"][used] > 1).any())
                queries += [query._replace(rough=rough) for query in batch]
            self._queries[asked] = queries
        return self._queries[asked]

    def answers(self, xy: ArrayLike, queries: Sequence[CodeQuery]) -> Iterator[Maxima]:
        places = np.array(xy, float, order="C")
        if places.size and (places.ndim != 2 or places.shape[1] != 2 or not np.isfinite(places).all()):
            raise ValueError("places must be finite (x, y) pairs")
        places = to_true_north(places.reshape(-1, 2), self.scenario.climate.turn_deg)
        for batch in self._batches(queries):
            search = self._laid_out(batch)
            for found, levels in zip(
                search.at(places, self.threads).T, search.targets.background, strict=True
            ):
                share, direction, speed = (found[name].copy() for name in ("share", "direction", "speed"))
                own = levels[found["region"] % ALL_WINDS]
                yield Maxima(share, own, direction, speed, search.cases[found["target"]])

    def ceiling(self, code: str) -> float:
        """No place gets more of the plant's own share: it is that of every peak falling on one spot."""
        cm = self._plumes.plumes["cm"] * self._plumes.plumes["terrain"]
        return OVER_CM * max(float(one.weights @ cm[one.plumes]) for one in self._sums_for(code))

    def field(
        self, grid: Grid, codes: Iterable[str] | None = None, background: bool = True
    ) -> dict[str, Floats]:
        """The shares of `search` at a grid's nodes, as [row, column]."""
        codes = self.codes if codes is None else list(codes)
        if problems := list(grid_size(grid, len(codes))):
            raise InputError(problems)
        fields = {code: np.empty(grid.rows * grid.columns) for code in codes}
        places = nodes(grid)
        # In parts, so that only the shares of a large grid are ever held whole.
        step = NODES_AT_ONCE
        for start in range(0, len(places), step):
            for code, maxima in self._search(places[start : start + step], codes, background):
                fields[code][start : start + step] = maxima.share
        return {code: values.reshape(grid.rows, grid.columns) for code, values in fields.items()}

    def unit_concentrations(
        self,
        x: float,
        y: float,
        wind_from_deg: float,
        wind_m_s: float,
        case: int,
        codes: Iterable[str] | None = None,
    ) -> Floats:
        """mg/m³ per 1 g/s over `emissions`; zero for those off in the case or outside `codes`.

        Grouped equipment is off unless it is in the selection that is worst for the code at this model's
        rates. Different codes may have different selections, so ask for a summation group by itself.
        """
        codes = None if codes is None else tuple(codes)
        if (case, codes) not in self._reaching:
            on = self._plume_of[case] != OFF
            if codes is not None:
                on &= sum(map(self.weights, codes), np.zeros(len(on))) > 0
            self._reaching[case, codes] = np.flatnonzero(on), self._plumes.only(self._plume_of[case, on])
        wanted, plumes = self._reaching[case, codes]
        result = np.zeros(len(self.emissions))
        x, y = to_true_north((x, y), self.scenario.climate.turn_deg).tolist()
        result[wanted] = plumes.at(x, y, wind_from_deg, wind_m_s)
        if self.has_equipment_groups:
            running = np.zeros(len(self.emissions), bool)
            for code in (
                [substance.code for substance in self.scenario.substances] if codes is None else codes
            ):
                running |= self._worst_selection(code, result)
            result[~running] = 0
        return result

    def weights(self, code: str) -> Floats:
        """Over `emissions`: the share of the code that 1 mg/m³ from each makes."""
        if code not in self._weights:
            weights = np.zeros(len(self.emissions))
            for member, weight in self.members[code].items():
                weights[self._emitted == member] = weight
            self._weights[code] = weights
        return self._weights[code].copy()

    def background_share(self, code: str, wind_from_deg: float, wind_m_s: float) -> float:
        return float(self._background_shares(code)[wind_region(wind_from_deg, wind_m_s)])

    def contributions(
        self, code: str, x: float, y: float, wind_from_deg: float, wind_m_s: float, case: int
    ) -> list[tuple[str, float]]:
        """(source number, share), largest first. With the background they add up to the share."""
        return self.by_source(self.emission_shares(code, WindAt(x, y, wind_from_deg, wind_m_s, case)))

    def emission_shares(self, code: str, wind: WindAt) -> Floats:
        """Over `emissions`: the share of the code that each makes."""
        return self.unit_concentrations(*wind, [code]) * self.rates * self.weights(code)

    def running_entries(self, shares: Floats) -> list[Source]:
        """Given `emission_shares`: the entries of grouped equipment that run and reach the place."""
        if not self.has_equipment_groups:
            return []
        felt = self._entry_of[shares > NEGLIGIBLE * shares.sum()]
        return [self.scenario.sources[entry] for entry in sorted(set(self._restricted).intersection(felt))]

    def by_source(self, shares: Floats) -> list[tuple[str, float]]:
        """Shares over `emissions` as (source number, share), largest first."""
        by_source: dict[str, float] = defaultdict(float)
        sources, felt = self.scenario.sources, shares.nonzero()[0]
        for entry, share in zip(self._entry_of[felt].tolist(), shares[felt].tolist(), strict=True):
            by_source[sources[entry].number] += share
        return sorted(by_source.items(), key=lambda pair: -pair[1])

    def _worst_selection(self, code: str, unit: Floats) -> NDArray[np.bool_]:
        """Over `emissions`: those of the code's substances that run, given their unit concentrations."""
        weights, entries = self.weights(code), len(self.scenario.sources)
        loads = np.bincount(self._entry_of, unit * self.rates * weights, entries)[self._restricted]
        runs = np.ones(entries, bool)
        runs[self._restricted] = False
        for position in longest_path(self._selections, loads.tolist()):
            runs[self._restricted[position]] = True
        return np.asarray((weights > 0) & runs[self._entry_of])

    def _background_shares(self, code: str) -> Floats:
        if code not in self._levels:
            parts = [weight * np.array(self.background[one]) for one, weight in self.members[code].items()]
            self._levels[code] = np.sum(parts, axis=0)
        return self._levels[code]

    def _background_without_own_share(self, x: float, y: float) -> dict[str, Background]:
        """МРР-2017 (145), (146), with the plant's highest concentration at the monitoring post."""
        measured = [code for code, values in self.background.items() if any(values)]
        result = {}
        for code, maxima in self._search([(x, y)], measured, background=False):
            own = float(maxima.share[0]) / self.members[code][code]
            result[code] = Background(*(max(c - 0.4 * own, 0.2 * c) for c in self.background[code]))
        return result

    def _sums_for(self, code: str) -> list[Sum]:
        """The code in each case, without the cases that another one equals or exceeds term by term."""
        if code not in self._sums_of:
            weights = self.weights(code) * self.rates
            emitting = weights.nonzero()[0]
            # Shifted by one, so that all that is off falls into a first bin, which is dropped.
            bins, size = self._plume_of[:, emitting] - OFF, len(self._plumes.plumes) - OFF
            weights = weights[emitting]
            kept: list[tuple[int, Floats]] = []
            for case, of_case in enumerate(bins):
                by_plume = np.bincount(of_case, weights, size)[1:].astype(float)
                if not any((other >= by_plume).all() for _, other in kept):
                    kept = [pair for pair in kept if not (by_plume >= pair[1]).all()] + [(case, by_plume)]
            self._sums_of[code] = [self._sum(case, by_plume) for case, by_plume in kept]
        return self._sums_of[code]

    def _sum(self, case: int, by_plume: Floats) -> Sum:
        plumes, division = np.flatnonzero(by_plume), None
        if self.has_equipment_groups:
            entry_of = self._plumes.plumes["shape"][plumes]
            division = divide_sum(entry_of, self.scenario.sources, self.scenario.at_most)
        return Sum(case, plumes, by_plume[plumes], division)

    def _batches(self, queries: Sequence[CodeQuery]) -> Iterator[list[CodeQuery]]:
        batch: list[CodeQuery] = []
        targets = 0
        for query in queries:
            if batch and (targets >= TARGETS_AT_ONCE or query.rough != batch[0].rough):
                yield batch
                batch, targets = [], 0
            batch.append(query)
            targets += sum(one.targets for one in self._sums_for(query.code))
        if batch:
            yield batch

    def _laid_out(self, batch: Sequence[CodeQuery]) -> WindSearch:
        key = tuple(batch)
        if key not in self._searches:
            sums = [self._sums_for(query.code) for query in batch]
            levels = np.array([self._background_shares(query.code) * query.background for query in batch])
            top = float(self.max_wind_m_s)
            self._searches[key] = WindSearch(self._plumes, sums, levels, top, batch[0].rough)
        return self._searches[key]

    def _search(
        self, xy: ArrayLike, codes: Iterable[str] | None, background: bool
    ) -> Iterator[tuple[str, Maxima]]:
        queries = self.queries(self.codes if codes is None else codes, background)
        for maxima, query in zip(self.answers(xy, queries), queries, strict=True):
            yield query.code, maxima


def _given_background(substance: Substance) -> Background:
    if substance.background_by_wind:
        return Background(**substance.background_by_wind.model_dump())
    return Background(*[substance.background_mg_m3 or 0.0] * 5)
