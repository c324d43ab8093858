"""The air as the optimiser sees it: given the part of each rate that is kept, which limits break where."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from apps.dispersion.model import Maxima, Model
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


class Breach(NamedTuple):
    """A limit broken at one place in one wind, as the inequality `load @ kept <= room`."""

    limit: Limit
    place: Place
    background_share: float
    load: Floats  # the share that each variable makes when it is not cut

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
        return Breach(limit, place, float(found.background_share[index]), load)

    def by_variable(self, by_emission: Floats) -> Floats:
        return np.bincount(self.variable_of, by_emission, self.size).astype(float)

    def _cut_model(self, kept: Floats) -> Model:
        return self.model.with_rates(self.model.rates * kept[self.variable_of])


def columns(places: Sequence[Place]) -> tuple[Floats, Floats]:
    """The (n, 2) positions and the n allowed shares."""
    table = np.array(places, float).reshape(-1, 3)
    return table[:, :2], table[:, 2]


def worst_first(share: Floats, allowed: Floats, margin: float) -> list[int]:
    """The indices of the places that break their limit."""
    broken = np.flatnonzero(share > allowed * (1 + ROUNDING - margin))
    return broken[np.argsort(-(share / allowed)[broken], kind="stable")][:BREACHES_AT_ONCE].tolist()
