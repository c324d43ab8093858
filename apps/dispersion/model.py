"""A scenario made ready for questions: the worst wind at places, fields, and who contributes."""

import copy
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from apps.common.errors import InputError
from apps.dispersion.checks import grid_size
from apps.dispersion.flags import flags_of, max_wind_m_s
from apps.dispersion.kernel.layout import ALL_WINDS, wind_region
from apps.dispersion.plumes import OFF, cases_of, plumes_of, to_true_north
from apps.dispersion.running import is_restricted, longest_path, selection_graph
from apps.dispersion.scenario import Grid, Scenario, Season, Source, Substance
from apps.dispersion.selections import divide_sum
from apps.dispersion.tiles import nodes
from apps.dispersion.winds import Sum, find_worst

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

TARGETS_AT_ONCE = 96  # the kernel keeps 4 KB for each, and they should stay in the processor's cache
NODES_AT_ONCE = 16_384
# Of the plant's part. A source far off the plume's axis adds a number like 1e-20, which is no contribution.
NEGLIGIBLE = 1e-6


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
        self.threads = threads or _cores()
        self.max_wind_m_s = max_wind_m_s(scenario)
        self.flags = flags_of(scenario)
        self.warnings = [flag.text for flag in self.flags]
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
        # Dividing a sum costs as much as searching a few dozen places, and the maxima ask for few at a time.
        self._sums_of: dict[str, list[Sum]] = {}
        self.background = {substance.code: _given_background(substance) for substance in scenario.substances}
        if post := scenario.background_post:
            self.background |= self._background_without_own_share(post.x_m, post.y_m)

    def with_rates(self, rates: ArrayLike) -> Self:
        """The same plant with other g/s over `emissions`. The background and `scenario` stay as they are."""
        values = np.array(rates, float)
        if values.shape != self.rates.shape or not (np.isfinite(values) & (values >= 0)).all():
            raise ValueError("rates must hold one finite, non-negative number for each emission")
        other = copy.copy(self)
        other.rates, other._sums_of = values, {}
        return other

    def peaks(self) -> list[Peak]:
        """One for each of `emissions`. A line or an area is taken as a point."""
        plumes = self._plumes.plumes
        cm = (plumes["cm"] * plumes["terrain"])[self._plume_of]
        worst = np.where(self._plume_of == OFF, -1.0, cm).argmax(axis=0)
        peaks = []
        for index, (entry, code) in enumerate(self.emissions):
            case = worst[index]
            plume = plumes[self._plume_of[case, index]]
            figures = (cm[case, index] * self.rates[index], plume["xm"] * plume["shortening"], plume["um"])
            cm_mg_m3, xm_m, um_m_s = map(float, figures)
            number = self.scenario.sources[entry].number
            peaks.append(Peak(number, code, cm_mg_m3, xm_m, um_m_s, self.cases[case].season, entry))
        return peaks

    def search(
        self, xy: ArrayLike, codes: Iterable[str] | None = None, background: bool = True
    ) -> dict[str, Maxima]:
        """The highest share over all winds and cases at each of the (n, 2) places."""
        return dict(self._search(xy, codes, background))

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
        codes = None if codes is None else list(codes)
        plume_of = self._plume_of[case]
        wanted = plume_of != OFF
        if codes is not None:
            wanted &= np.isin(self._emitted, [member for code in codes for member in self.members[code]])
        result = np.zeros(len(self.emissions))
        x, y = to_true_north((x, y), self.scenario.climate.turn_deg).tolist()
        result[wanted] = self._plumes.only(plume_of[wanted]).at(x, y, wind_from_deg, wind_m_s)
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
        weights = np.zeros(len(self.emissions))
        for member, weight in self.members[code].items():
            weights[self._emitted == member] = weight
        return weights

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
        felt = self._entry_of[shares > NEGLIGIBLE * shares.sum()]
        return [self.scenario.sources[entry] for entry in sorted(set(self._restricted).intersection(felt))]

    def by_source(self, shares: Floats) -> list[tuple[str, float]]:
        """Shares over `emissions` as (source number, share), largest first."""
        by_source: dict[str, float] = defaultdict(float)
        for index in np.flatnonzero(shares):
            by_source[self.scenario.sources[self.emissions[index][0]].number] += float(shares[index])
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
        members = self.members[code].items()
        return np.sum([weight * np.array(self.background[member]) for member, weight in members], axis=0)

    def _background_without_own_share(self, x: float, y: float) -> dict[str, Background]:
        """МРР-2017 (145), (146), with the plant's highest concentration at the monitoring post."""
        measured = [code for code, values in self.background.items() if any(values)]
        result = {}
        for code, maxima in self._search([(x, y)], measured, background=False):
            own = float(maxima.share[0]) / self.members[code][code]
            result[code] = Background(*(max(c - 0.4 * own, 0.2 * c) for c in self.background[code]))
        return result

    def _sums(self, code: str) -> list[Sum]:
        """The code in each case, without the cases that another one equals or exceeds term by term."""
        weights = self.weights(code) * self.rates
        emitting = np.flatnonzero(weights)
        kept: list[tuple[int, Floats]] = []
        for case, plume_of in enumerate(self._plume_of[:, emitting]):
            on = plume_of != OFF
            by_plume = np.bincount(plume_of[on], weights[emitting][on], len(self._plumes.plumes)).astype(
                float
            )
            if not any((other >= by_plume).all() for _, other in kept):
                kept = [pair for pair in kept if not (by_plume >= pair[1]).all()] + [(case, by_plume)]
        return [self._sum(case, by_plume) for case, by_plume in kept]

    def _sum(self, case: int, by_plume: Floats) -> Sum:
        plumes, division = np.flatnonzero(by_plume), None
        if self.has_equipment_groups:
            entry_of = self._plumes.plumes["shape"][plumes]
            division = divide_sum(entry_of, self.scenario.sources, self.scenario.at_most)
        return Sum(case, plumes, by_plume[plumes], division)

    def _batches(self, codes: Iterable[str]) -> Iterator[dict[str, list[Sum]]]:
        batch: dict[str, list[Sum]] = {}
        for code in codes:
            if code not in self._sums_of:
                self._sums_of[code] = self._sums(code)
            batch[code] = self._sums_of[code]
            if sum(one.targets for sums in batch.values() for one in sums) >= TARGETS_AT_ONCE:
                yield batch
                batch = {}
        if batch:
            yield batch

    def _search(
        self, xy: ArrayLike, codes: Iterable[str] | None, background: bool
    ) -> Iterator[tuple[str, Maxima]]:
        places = np.array(xy, float, order="C")
        if places.size and (places.ndim != 2 or places.shape[1] != 2 or not np.isfinite(places).all()):
            raise ValueError("places must be finite (x, y) pairs")
        places = to_true_north(places.reshape(-1, 2), self.scenario.climate.turn_deg)
        for batch in self._batches(self.codes if codes is None else codes):
            levels = np.array([self._background_shares(code) * background for code in batch])
            found = find_worst(
                self._plumes,
                list(batch.values()),
                levels,
                float(self.max_wind_m_s),
                places,
                self.threads,
            )
            cases = np.array([one.case for of_code in batch.values() for one in of_code])
            for column, code in enumerate(batch):
                share, direction, speed = (
                    found[name][:, column].copy() for name in ("share", "direction", "speed")
                )
                own = levels[column, found["region"][:, column] % ALL_WINDS]
                yield code, Maxima(share, own, direction, speed, cases[found["target"][:, column]])


def _given_background(substance: Substance) -> Background:
    if substance.background_by_wind:
        return Background(**substance.background_by_wind.model_dump())
    return Background(*[substance.background_mg_m3 or 0.0] * 5)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
