"""The air as the optimiser sees it: given the part of each rate that is kept, which limits break where."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from apps.dispersion.model import Model
from apps.norming.programme import Floats
from apps.norming.result import Averaging

ROUNDING = 1e-9  # a background equal to the limit must not break it
BREACHES_AT_ONCE = 48  # of one limit, the worst first: neighbouring places repeat each other


class Limit(NamedTuple):
    code: str  # a substance or a group
    averaging: Averaging = "one_time"


class Place(NamedTuple):
    x_m: float
    y_m: float
    allowed_share: float


class Wind(NamedTuple):
    from_deg: float
    speed_m_s: float
    case: int


class Breach(NamedTuple):
    """A limit broken at one place in one wind, as the inequality `load @ kept <= room`."""

    limit: Limit
    place: Place
    wind: Wind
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
        self.limits = [Limit(code) for code in model.codes]

    def members(self, limit: Limit) -> set[str]:
        return set(self.model.members[limit.code])

    def breaches(self, kept: Floats, limits: Iterable[Limit], margin: float = 0) -> list[Breach]:
        """Wherever the air is normed. With a `margin`, a room filled to within that part counts too."""
        return [breach for limit in limits for breach in self.breaches_at(self.places, kept, limit, margin)]

    def breaches_at(self, places: Sequence[Place], kept: Floats, limit: Limit, margin: float) -> list[Breach]:
        table = np.array(places, float).reshape(-1, 3)
        model = self.model.with_rates(self.model.rates * kept[self.variable_of])
        found = model.search(table[:, :2], [limit.code])[limit.code]
        weights = self.model.weights(limit.code) * self.model.rates
        breaches = []
        for index in worst_first(found.share, found.background_share, table[:, 2], margin):
            place = places[index]
            wind = Wind(
                float(found.wind_from_deg[index]), float(found.wind_m_s[index]), int(found.case[index])
            )
            shares = weights * model.unit_concentrations(place.x_m, place.y_m, *wind, [limit.code])
            breaches.append(
                Breach(limit, place, wind, float(found.background_share[index]), self.sum(shares))
            )
        return breaches

    def sum(self, by_emission: Floats) -> Floats:
        return np.bincount(self.variable_of, by_emission, self.size).astype(float)


def worst_first(share: Floats, background: Floats, allowed: Floats, margin: float) -> list[int]:
    """The indices of the places that break their limit."""
    ceiling = allowed * (1 + ROUNDING) - margin * np.maximum(allowed - background, 0)
    broken = np.flatnonzero(share > ceiling)
    return broken[np.argsort(-(share / allowed)[broken], kind="stable")][:BREACHES_AT_ONCE].tolist()
