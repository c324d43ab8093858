"""The air of a whole site: its maxima are found anew for every set of rates, and means count too."""

import copy
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from typing import NamedTuple, Self

import numpy as np

from apps.dispersion.model import Model, WindAt
from apps.dispersion.scenario import Source
from apps.dispersion.study.keys import CodeKeys
from apps.dispersion.study.maxima import Shares, Survey, survey_of
from apps.dispersion.study.means import AnnualModel, daily_estimate
from apps.dispersion.study.minor import MINOR_SHARE, outside_territory
from apps.dispersion.study.request import emitting_only
from apps.dispersion.work import digest
from apps.norming.air import Air, Breach, Limit, Place, columns, worst_first
from apps.norming.plant import Plant
from apps.norming.programme import Floats
from apps.norming.state import Pair, State

SPREAD_SAMPLES = 24  # broken places taken beside the maxima, so that one round learns of every side
# Between the samples a field rises by under a half (see `WORTH_CLIMBING`). So where even this many times the
# plant's part of every sample would meet the limit, no maximum is sought.
AMPLE_ROOM = 2.0
SOME_ROOM = 0.01  # of the limit: more than any margin that a cut keeps
SEARCH_MAY_MISS = 0.01
_PARTS = np.linspace(0, 1, 257)


class Witness(NamedTuple):
    """A place and a wind at which a limit was broken. An annual mean has no wind."""

    limit: Limit
    place: Place
    wind: WindAt | None


class SiteAir(Air):
    """One state of a plant, with the substances of some limits only. A variable is one of `pairs`."""

    def __init__(self, plant: Plant, state: State, limits: Sequence[Limit]) -> None:
        sources = state.apply(emitting_only(plant.scenario.sources, plant.members(*limits)))
        scenario = plant.scenario.model_copy(update={"sources": sources})
        model = Model(scenario)
        of_emission = [Pair(sources[entry].number, code) for entry, code in model.emissions]
        index = {pair: position for position, pair in enumerate(dict.fromkeys(of_emission))}
        super().__init__(model, [index[pair] for pair in of_emission], list(plant.places))
        self.plant, self.pairs = plant, list(index)
        self._make_annual: Callable[[], AnnualModel] = partial(AnnualModel, scenario, plant.request.wind_rose)
        self.floor = np.array([plant.floor(pair, state) for pair in self.pairs])
        self.whole = np.ones(self.size)
        self._suspects: dict[tuple[Limit, bytes], list[Place]] = {}
        self._sampled: dict[tuple[str, bytes], Floats] = {}

    @cached_property
    def annual(self) -> AnnualModel:
        return self._make_annual()

    def key(self, limits: Sequence[Limit]) -> str:
        """A digest of all that reaches the breaches of these limits."""
        plant, keys = self.plant, CodeKeys(self.model)
        codes = [
            (keys.of_means(code, background=True), plant.air.background[code].annual_mg_m3)
            for code in sorted(plant.members(*limits) & self.model.members.keys())
        ]
        judged = [(plant.limits[limit], self.model.members[limit.code]) for limit in limits]
        site = (plant.request.territory, plant.request.wind_rose, plant.held_limits, self.places)
        return digest(codes, judged, site, self.pairs, self.variable_of, self.floor)

    def raised(self, heights: Mapping[str, float]) -> Self:
        """The same with taller stacks. It is quick to make, and answers only about given places."""
        sources = {
            entry: source.model_copy(update={"height_m": max(source.height_m, heights[source.number])})
            for entry, source in enumerate(self.model.scenario.sources)
            if source.number in heights and source.emissions
        }
        if not sources:
            return self
        other = copy.copy(self)
        other.model, other._make_annual = (
            self.model.with_mouths(sources),
            partial(self._raised_annual, sources),
        )
        vars(other).pop("annual", None)
        other._suspects, other._sampled = {}, {}
        other._last_cut = (self.whole, other.model)
        return other

    def _raised_annual(self, sources: Mapping[int, Source]) -> AnnualModel:
        return self.annual.with_mouths(sources)

    def witness(self, places: Sequence[Place], kept: Floats, limit: Limit) -> Witness | None:
        """The worst of the places that break the limit, if any does. It is cheaper than `breaches_at`."""
        xy, allowed = columns(places)
        found = None if limit.averaging == "annual" else self.search(xy, kept, limit.code)
        shares = self._averaged(xy, kept, limit, found.share if found else np.empty(0))
        if not (worst := worst_first(shares, allowed, 0)):
            return None
        place = places[worst[0]]
        return Witness(limit, place, found.wind_at(worst[0], place.x_m, place.y_m) if found else None)

    def still_breaks(self, witness: Witness, kept: Floats) -> bool:
        """Whether the limit is broken at the witness's wind, by more than a search could miss."""
        limit, place, wind = witness
        if wind is None:
            return False
        model = self._cut_model(kept)
        share = model.emission_shares(limit.code, wind).sum()
        share += model.background_share(limit.code, wind.wind_from_deg, wind.wind_m_s)
        xy, one_time = np.array([place[:2]], float), np.array([share * (1 - SEARCH_MAY_MISS)])
        return bool(self._averaged(xy, kept, limit, one_time)[0] > place.allowed_share)

    @cached_property
    def survey(self) -> Survey:
        return survey_of(self.model, self.plant.request.territory, self.plant.surveys)

    def shares(self, xy: Floats, kept: Floats, limit: Limit) -> Floats:
        one_time = np.empty(0) if limit.averaging == "annual" else self._one_time(xy, kept, limit.code)
        return self._averaged(xy, kept, limit, one_time)

    def _one_time(self, xy: Floats, kept: Floats, code: str) -> Floats:
        """A daily mean asks for the same samples as the one-time limit before it."""
        if "survey" not in vars(self) or xy is not self.survey.xy:
            return self._cut_model(kept).shares(xy, code)
        asked = (code, kept.tobytes())
        if asked not in self._sampled:
            self._sampled[asked] = self._cut_model(kept).shares(xy, code)
        return self._sampled[asked]

    def _averaged(self, xy: Floats, kept: Floats, limit: Limit, one_time: Floats) -> Floats:
        if limit.averaging == "one_time":
            return one_time
        mg_m3 = self.annual.concentration(xy, limit.code, self.annual.rates * kept[self.variable_of])
        mg_m3 = mg_m3 + self.plant.air.background[limit.code].annual_mg_m3
        if limit.averaging == "daily":
            mg_m3 = daily_estimate(one_time * self.plant.limit_mg_m3[limit.code], mg_m3)
        return mg_m3 / self._mean_limit(limit)

    def _has_ample_room(self, kept: Floats, limit: Limit) -> bool:
        """Whether the samples would have room even by their ceilings, which take no search of the wind."""
        xy, kept = self.survey.xy, AMPLE_ROOM * kept
        if limit.averaging == "annual" or Limit(limit.code) not in self.plant.limits or not len(xy):
            return False
        rates = self.model.rates * kept[self.variable_of]
        one_time = np.full(len(xy), self.plant.air.background_alone(self.plant.limits[Limit(limit.code)]))
        for member, weight in self.model.members[limit.code].items():
            one_time += weight * self.annual.one_time_ceiling(xy, member, rates)
        highest = self._averaged(xy, kept, limit, one_time).max()
        return bool(highest < self.survey.area.allowed_share(xy).min() * (1 - SOME_ROOM))

    def suspects(self, kept: Floats, limit: Limit) -> list[Place]:
        """Every way of cutting begins by asking about the whole rates, so the answers are kept."""
        asked = (limit, kept.tobytes())
        if asked not in self._suspects:
            shares = partial(self.shares, kept=kept, limit=limit)
            places = list(self.places)
            if not self._has_ample_room(kept, limit):
                places += _highest_places(self.survey, shares)
            if limit in self.plant.held_limits:
                survey, points = self._outside
                places += points + _highest_places(survey, shares, MINOR_SHARE)
            self._suspects[asked] = places
        return self._suspects[asked]

    @cached_property
    def _outside(self) -> tuple[Survey, list[Place]]:
        """The land on and outside the boundary and its points, where a minor substance stays within 0.1."""
        territory = outside_territory(self.model, self.plant.request.territory)
        points = [Place(point.x_m, point.y_m, MINOR_SHARE) for point in territory.receptors()]
        return survey_of(self.model, territory, self.plant.surveys), points

    def breaches_at(self, places: Sequence[Place], kept: Floats, limit: Limit, margin: float) -> list[Breach]:
        if limit.averaging == "one_time":
            return super().breaches_at(places, kept, limit, margin)
        xy, allowed = columns(places)
        worst = worst_first(self.shares(xy, kept, limit), allowed, margin)
        annual = [self._annual(limit, places[index]) for index in worst]
        if limit.averaging == "annual" or not worst:
            return annual
        found = self.search(xy[worst], kept, limit.code)
        return [
            self._daily(self.at_wind(limit, mean.place, found, index, kept), mean, kept)
            for index, mean in enumerate(annual)
        ]

    def _mean_limit(self, limit: Limit) -> float:
        return self.plant.limits[limit].limit_mg_m3 or 1.0  # only a group has none, and it has no means

    def _annual(self, limit: Limit, place: Place) -> Breach:
        mg_m3 = self.annual.unit_concentrations(place.x_m, place.y_m, limit.code) * self.annual.rates
        background, norm = self.plant.air.background[limit.code].annual_mg_m3, self._mean_limit(limit)
        return Breach(limit, place, background / norm, self.by_variable(mg_m3) / norm)

    def _daily(self, one_time: Breach, annual: Breach, kept: Floats) -> Breach:
        """The daily mean is concave in the rates, so a tangent plane errs on the safe side.

        It touches where the way from the floors to `kept` crosses the limit, and so the floors meet it.
        """
        scale = self.plant.limit_mg_m3[annual.limit.code] / self._mean_limit(annual.limit)

        # Both shares are linear along the way, so its parts are tried all at once, ever more finely.
        ends = np.minimum(self.floor, kept), kept
        (peak, whole_peak), (mean, whole_mean) = (
            [one.share(end) for end in ends] for one in (one_time, annual)
        )
        low, high = 0.0, 1.0
        for _ in range(5):
            parts = low + (high - low) * _PARTS
            peaks, means = peak + parts * (whole_peak - peak), mean + parts * (whole_mean - mean)
            daily = daily_estimate(scale * peaks, means)
            at = 1 + int((daily[1:-1] <= annual.place.allowed_share).sum())
            low, high = parts[at - 1], parts[at]
        first, second = 0.6 * daily[at] / peaks[at], 0.4 * daily[at] / means[at]
        grouped = one_time.grouped
        if grouped:
            steady = first * grouped.steady + second * annual.load
            grouped = grouped._replace(steady=steady, rivals=first * grouped.rivals)
        return annual._replace(
            grouped=grouped,
            background_share=first * one_time.background_share + second * annual.background_share,
            load=first * one_time.load + second * annual.load,
        )


def _highest_places(survey: Survey, shares: Shares, allowed_share: float | None = None) -> list[Place]:
    """A field's maxima and a spread of its broken samples. `allowed_share` replaces the area's own."""
    if not survey.regions:
        return []
    sampled = shares(survey.xy)
    allowed = np.full(len(sampled), allowed_share) if allowed_share else survey.area.allowed_share(survey.xy)
    lowest = sampled.min()
    if AMPLE_ROOM * (sampled.max() - lowest) < allowed.min() * (1 - SOME_ROOM) - lowest:
        return []
    broken = np.flatnonzero(sampled > allowed)
    spread = broken[:: len(broken) // SPREAD_SAMPLES + 1]
    found = [Place(m.x_m, m.y_m, allowed_share or m.allowed_share) for m in survey.maxima(shares, sampled)]
    found += map(Place._make, np.column_stack([survey.xy, allowed])[spread].tolist())
    return found
