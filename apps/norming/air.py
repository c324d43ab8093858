"""The air as the optimiser sees it: given the part of each rate that is kept, which limits break where."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from apps.dispersion.model import Maxima, Model
from apps.dispersion.running import RunningStep, is_restricted, selection_graph
from apps.dispersion.study.request import Averaging
from apps.norming.programme import Floats

ROUNDING = 1e-9  # a background equal to the limit must not break it
BREACHES_AT_ONCE = 48  # of one limit, the worst first: neighbouring places repeat each other


class Limit(NamedTuple):
    code: str  # a substance or a group
    averaging: Averaging = "one_time"


class Place(NamedTuple):
    x_m: float
    y_m: float
    allowed_share: float


class GroupedLoad(NamedTuple):
    """A breach's load with its grouped equipment set apart, so that any selection can be summed."""

    steady: Floats  # of the entries that always run
    rivals: Floats  # [grouped entry, variable]
    steps: tuple[RunningStep, ...]  # the graph of the grouped entries' allowed selections


class Breach(NamedTuple):
    """A limit broken at one place in one wind, as the inequality `load @ kept <= room`."""

    limit: Limit
    place: Place
    background_share: float
    load: Floats  # the share that each variable makes when it is not cut
    grouped: GroupedLoad | None = None  # None where no grouped equipment reaches the place

    @property
    def room(self) -> float:
        return self.place.allowed_share - self.background_share

    def share(self, kept: Floats) -> float:
        return self.background_share + float(self.load @ kept)


class Air:
    """One-time limits at given places. Each of the model's emissions belongs to one variable."""

    def __init__(self, model: Model, variable_of: ArrayLike, places: Sequence[Place]) -> None:
        self.model = model
        self.variable_of = np.asarray(variable_of, np.int64)
        self.size = int(self.variable_of.max(initial=-1)) + 1
        self.places = list(places)
        self._last_cut = (np.ones(self.size), model)

    def members(self, limit: Limit) -> set[str]:
        return set(self.model.members[limit.code])

    def breaches(self, kept: Floats, limits: Iterable[Limit], margin: float = 0) -> list[Breach]:
        """Wherever the air is normed. With a `margin`, a share that part short of the allowed counts too."""
        return [
            breach
            for limit in limits
            for breach in self.breaches_at(self.suspects(kept, limit), kept, limit, margin)
        ]

    def suspects(self, kept: Floats, limit: Limit) -> list[Place]:
        """If the limit holds at these places, it holds everywhere."""
        return self.places

    def breaches_at(self, places: Sequence[Place], kept: Floats, limit: Limit, margin: float) -> list[Breach]:
        xy, allowed = columns(places)
        found = self.search(xy, kept, limit.code)
        return [
            self.at_wind(limit, places[index], found, index, kept)
            for index in worst_first(found.share, allowed, margin)
        ]

    def search(self, xy: Floats, kept: Floats, code: str) -> Maxima:
        return self._cut_model(kept).search(xy, [code])[code]

    def at_wind(
        self, limit: Limit, place: Place, found: Maxima, index: int, kept: Floats | None = None
    ) -> Breach:
        """`kept` is what was searched with: which units of a group are the worst ones depends on it."""
        model = self.model if kept is None else self._cut_model(kept)
        wind = float(found.wind_from_deg[index]), float(found.wind_m_s[index]), int(found.case[index])
        unit = model.unit_concentrations(place.x_m, place.y_m, *wind, [limit.code])
        load = self.by_variable(unit * self.model.rates * self.model.weights(limit.code))
        grouped = self._grouped_load(limit, place, wind) if self.model.has_equipment_groups else None
        return Breach(limit, place, float(found.background_share[index]), load, grouped)

    def by_variable(self, by_emission: Floats) -> Floats:
        return np.bincount(self.variable_of, by_emission, self.size).astype(float)

    def _grouped_load(self, limit: Limit, place: Place, wind: tuple[float, float, int]) -> GroupedLoad | None:
        scenario = self.model.scenario
        unit = self._ungrouped_model.unit_concentrations(place.x_m, place.y_m, *wind, [limit.code])
        shares = unit * self.model.rates * self.model.weights(limit.code)
        entry_of = np.array([entry for entry, _ in self.model.emissions])
        rivals = [
            entry for entry in np.unique(entry_of[shares > 0]) if is_restricted(scenario.sources[entry])
        ]
        if not rivals:
            return None
        return GroupedLoad(
            steady=self.by_variable(np.where(np.isin(entry_of, rivals), 0.0, shares)),
            rivals=np.array([self.by_variable(np.where(entry_of == entry, shares, 0.0)) for entry in rivals]),
            steps=selection_graph([scenario.sources[entry] for entry in rivals], scenario.at_most),
        )

    @cached_property
    def _ungrouped_model(self) -> Model:
        """The same plant with all of its grouped equipment running."""
        scenario = self.model.scenario
        sources = [source.model_copy(update={"uses": {}, "choice": ""}) for source in scenario.sources]
        return Model(scenario.model_copy(update={"sources": sources, "background_post": None}))

    def _cut_model(self, kept: Floats) -> Model:
        """A search asks for the same cut many times over, and a model remembers how it was laid out."""
        if not np.array_equal(kept, self._last_cut[0]):
            self._last_cut = (kept.copy(), self.model.with_rates(self.model.rates * kept[self.variable_of]))
        return self._last_cut[1]


def columns(places: Sequence[Place]) -> tuple[Floats, Floats]:
    """The (n, 2) positions and the n allowed shares."""
    table = np.array(places, float).reshape(-1, 3)
    return table[:, :2], table[:, 2]


def worst_first(share: Floats, allowed: Floats, margin: float) -> list[int]:
    """The indices of the places that break their limit."""
    broken = np.flatnonzero(share > allowed * (1 + ROUNDING - margin))
    return broken[np.argsort(-(share / allowed)[broken], kind="stable")][:BREACHES_AT_ONCE].tolist()
