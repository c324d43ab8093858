"""Simplified annual and daily means, МРР-2017 §10.6 and §12.12. They are estimates.

The formulas are recalled and not checked against the official text.
"""

import copy
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from apps.dispersion.checks import SCOPE_M
from apps.dispersion.model import Floats, Indices, Model
from apps.dispersion.plumes import heaviest_together
from apps.dispersion.scenario import Emission, Scenario, Source
from apps.dispersion.study.rose import WindRose

G_S_PER_T_YEAR = 1e6 / (365 * 24 * 3600)
LOG_DISTANCES = np.linspace(np.log(0.5), np.log(1.5 * SCOPE_M), 320)
PAIRS_AT_ONCE = 100_000
MANY_PLACES = 100
LARGE_AREA_M = 100.0  # of its shorter side
PIECE_SIZE = 0.2  # of the distance to it: a longer piece of a line or area is halved
OVER_PROFILE = 1.05  # covers what the search of a profile may miss, and a peak between its distances
# A lone plume takes all of a source but these, so that a new field of the mouth reaches the means by itself.
_NOT_OF_THE_PLUME = {
    *("number", "name", "equipment", "real_mouth"),  # only reported
    *("x_m", "y_m", "x2_m", "y2_m", "width_m"),
    *("modes", "uses", "choice"),
    "emissions",
}
_Fields = tuple[tuple[str, object], ...]
_OF_THE_PLUME = [name for name in Source.model_fields if name not in _NOT_OF_THE_PLUME]


def mean_rate_g_s(emission: Emission) -> float:
    """Without t/year, the source is taken to emit its highest rate all year."""
    return emission.g_s if emission.t_year is None else emission.t_year * G_S_PER_T_YEAR


def annual_estimate(one_time: ArrayLike, wind_from_deg: ArrayLike, rose: WindRose | None) -> Floats:
    """C = 0.1·c·P/P0 for ONE source, formula (144).

    c is the source's own highest concentration at the place, computed with its mean annual rate, and the
    wind blows from the source to the place. With no rose every rhumb is taken as equally frequent.
    """
    return np.asarray(0.1 * np.asarray(one_time, float) * (rose.elongation(wind_from_deg) if rose else 1.0))


def daily_estimate(one_time: ArrayLike, annual: ArrayLike) -> Floats:
    """Formula (170), both in mg/m³."""
    return np.asarray(np.asarray(one_time, float) ** 0.6 * np.asarray(annual, float) ** 0.4)


class _LonePlumes(NamedTuple):
    """One row for each emission of a substance."""

    indices: Indices  # in `emissions`
    shapes: NDArray[np.complex128]  # the columns are those of `_sides`
    profiles: Floats


class AnnualModel:
    """The plant's annual mean: the sum of `annual_estimate` over its sources, so it is linear in their rates.

    A year holds every wind and every mode, so each source counts at its own worst wind, whatever its modes.
    Groups of equipment change nothing either: the tonnes of a year already say how long each unit ran.
    `emissions` and `rates` are ordered as those of `Model`; `rates` are the mean annual g/s.
    """

    def __init__(self, scenario: Scenario, rose: WindRose | None) -> None:
        self.scenario, self.rose = scenario, rose
        self._pairs = [(source, emission) for source in scenario.sources for emission in source.emissions]
        self.emissions = [(i, e.code) for i, source in enumerate(scenario.sources) for e in source.emissions]
        self.rates: Floats = _mean_rates(self._pairs, scenario.at_most)
        self._codes = np.array([code for _, code in self.emissions], str)
        self._plumes: dict[str, _LonePlumes] = {}
        self._origin: tuple[AnnualModel, set[int]] | None = None  # of `with_mouths`, and the entries changed
        # By rhumb from north: the estimate for a one-time concentration of 1.
        self._by_rhumb = annual_estimate(np.ones(8), 45.0 * np.arange(8), rose)

    def with_mouths(self, sources: Mapping[int, Source]) -> Self:
        """As `Model.with_mouths`."""
        other = copy.copy(self)
        pairs = zip(self.emissions, self._pairs, strict=True)
        other._pairs = [(sources.get(entry, source), emission) for (entry, _), (source, emission) in pairs]
        other._plumes, other._origin = {}, (self, set(sources))
        return other

    def concentration(self, xy: ArrayLike, code: str, rates: ArrayLike | None = None) -> Floats:
        """mg/m³ of a substance at each of the (n, 2) places, without background."""
        own = (self.rates if rates is None else np.asarray(rates, float))[self._plumes_of(code).indices]
        places = np.asarray(xy, float).reshape(-1, 2)
        step = max(PAIRS_AT_ONCE // max(len(own), 1), 1)
        parts = [
            self._unit(places[start : start + step], code) @ own for start in range(0, len(places), step)
        ]
        return np.concatenate([np.empty(0), *parts])

    def unit_concentrations(self, x: float, y: float, code: str) -> Floats:
        """Annual mg/m³ per 1 g/s of mean rate over `emissions`; zero for other substances."""
        result = np.zeros(len(self.emissions))
        result[self._plumes_of(code).indices] = self._unit(np.array([[x, y]], float), code)[0]
        return result

    def contributions(self, code: str, x: float, y: float) -> list[tuple[str, float]]:
        """(source number, mg/m³), largest first."""
        parts = self.unit_concentrations(x, y, code) * self.rates
        by_source: dict[str, float] = {}
        felt = parts.nonzero()[0]
        for index, part in zip(felt.tolist(), parts[felt].tolist(), strict=True):
            number = self._pairs[index][0].number
            by_source[number] = by_source.get(number, 0.0) + part
        return sorted(by_source.items(), key=lambda pair: -pair[1])

    def one_time_ceiling(self, xy: Floats, code: str, rates: Floats) -> Floats:
        """mg/m³ that no wind brings to the places: every source at once, each at its own worst wind.

        `rates` are g/s over `emissions`.
        """
        from apps.dispersion.study.compiled.lone import ceilings

        indices, shapes, profiles = self._plumes_of(code)
        # The most at this distance or beyond, since the far end of a line may give more than its near end.
        falling = np.maximum.accumulate(profiles[:, ::-1], axis=1)[:, ::-1] * rates[indices, None]
        result = np.empty(len(xy))
        ceilings(shapes, np.ascontiguousarray(falling), LOG_DISTANCES, np.ascontiguousarray(xy), result)
        return OVER_PROFILE * result

    def _unit(self, places: Floats, code: str) -> Floats:
        """[place, emission of the code]."""
        _, shapes, profiles = self._plumes_of(code)
        rose, turn_deg = self._by_rhumb, float(self.scenario.climate.turn_deg)
        places = np.ascontiguousarray(places)
        if len(places) < MANY_PLACES or not (is_large := np.abs(shapes[:, 2]) > LARGE_AREA_M).any():
            return _unit_means(shapes, profiles, rose, places, turn_deg)
        result = np.empty((len(places), len(shapes)))
        result[:, ~is_large] = _unit_means(shapes[~is_large], profiles[~is_large], rose, places, turn_deg)
        for row in np.flatnonzero(is_large):
            arrays = (shapes[row], profiles[row], rose, places)
            result[:, row] = _of_large_area(*(array.tobytes() for array in arrays), turn_deg)
        return result

    def _plumes_of(self, code: str) -> _LonePlumes:
        if code not in self._plumes and self._origin:
            origin, changed = self._origin
            indices, shapes, profiles = origin._plumes_of(code)
            shapes, profiles = shapes.copy(), profiles.copy()
            for row, index in enumerate(indices.tolist()):
                if self.emissions[index][0] in changed:
                    source, emission = self._pairs[index]
                    shapes[row], profiles[row] = (
                        _sides(source),
                        lone_profile(self.scenario, source, emission.settling),
                    )
            self._plumes[code] = _LonePlumes(indices, shapes, profiles)
        if code not in self._plumes:
            indices = np.flatnonzero(self._codes == code)
            own = [self._pairs[index] for index in indices]
            lone = [lone_profile(self.scenario, source, emission.settling) for source, emission in own]
            shapes = np.array([_sides(source) for source, _ in own], complex).reshape(-1, 3)
            self._plumes[code] = _LonePlumes(indices, shapes, np.array(lone).reshape(-1, len(LOG_DISTANCES)))
        return self._plumes[code]


def _unit_means(
    shapes: NDArray[np.complex128], profiles: Floats, by_rhumb: Floats, places: Floats, turn_deg: float
) -> Floats:
    from apps.dispersion.study.compiled.lone import MOST_HALVINGS, annual_means

    result, waiting = np.empty((len(places), len(shapes))), np.empty((MOST_HALVINGS, 4), complex)
    annual_means(shapes, profiles, LOG_DISTANCES, by_rhumb, turn_deg, PIECE_SIZE, places, waiting, result)
    return result


@lru_cache(maxsize=16)
def _of_large_area(shape: bytes, profile: bytes, by_rhumb: bytes, places: bytes, turn_deg: float) -> Floats:
    """It has thousands of pieces, and all its substances and limits are asked at the same samples."""
    shapes = np.frombuffer(shape, complex).reshape(1, 3).copy()
    profiles, rose, xy = (np.frombuffer(data).copy() for data in (profile, by_rhumb, places))
    return _unit_means(shapes, profiles.reshape(1, -1), rose, xy.reshape(-1, 2), turn_deg)[:, 0]


def _mean_rates(pairs: list[tuple[Source, Emission]], at_most: dict[str, int]) -> Floats:
    """The tonnes of a source's entries add up, but only those that can run together can last all year."""
    rates = np.array([mean_rate_g_s(emission) for _, emission in pairs], float)
    all_year = defaultdict(list)
    for index, (source, emission) in enumerate(pairs):
        if emission.t_year is None:
            all_year[source.number, emission.code].append(index)
    for indices in all_year.values():
        if len(indices) > 1:
            together = heaviest_together(
                [pairs[index][0] for index in indices], rates[indices].tolist(), at_most
            )
            rates[np.delete(indices, together)] = 0
    return rates


def lone_profile(scenario: Scenario, source: Source, settling: float) -> Floats:
    """The highest mg/m³ over all winds from 1 g/s of a source taken as a point, at each of LOG_DISTANCES."""
    mouth = tuple((name, getattr(source, name)) for name in _OF_THE_PLUME)
    return _profile(scenario.standard, tuple(vars(scenario.climate).items()), mouth, settling)


def _sides(source: Source) -> tuple[complex, complex, complex]:
    """The centre, the longer side and the shorter side."""
    start = complex(source.x_m, source.y_m)
    if source.x2_m is None or source.y2_m is None or complex(source.x2_m, source.y2_m) == start:
        return start, 0j, 0j
    along = complex(source.x2_m, source.y2_m) - start
    across = 1j * along / abs(along) * (source.width_m or 0.0)
    return start + along / 2, max(along, across, key=abs), min(across, along, key=abs)


@lru_cache(maxsize=4096)
def _profile(standard: str, climate: _Fields, mouth: _Fields, settling: float) -> Floats:
    emission = {"code": "0001", "g_s": 1, "settling": settling}
    lone = {
        "standard": standard,
        "climate": dict(climate),
        "substances": [{"code": "0001", "limit_mg_m3": 1}],
        "sources": [{"number": "0001", "x_m": 0, "y_m": 0, "emissions": [emission], **dict(mouth)}],
    }
    places = np.column_stack([np.zeros(len(LOG_DISTANCES)), np.exp(LOG_DISTANCES)])
    return Model(Scenario.model_validate(lone), threads=1).search(places)["0001"].share
