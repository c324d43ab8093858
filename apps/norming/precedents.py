"""Settles a tie between two cuts in favour of the one that was issued.

Similar sources can trade their rates at next to no loss, and the last digits of the wind search then decide
which cut the optimiser finds. So a volume that is computed again is offered the cuts that it printed.
"""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from apps.norming.air import ROUNDING, Limit
from apps.norming.programme import Floats
from apps.norming.site_air import SiteAir
from apps.norming.state import Pair

AS_MUCH = 0.001  # by this part, what a precedent keeps may differ from what the optimiser does
Precedent = Mapping[Pair, tuple[float, float]]  # the г/с of each listed pair before the cut, and after it


def equally_good(
    found: Floats,
    precedents: Iterable[Precedent],
    air: SiteAir,
    limits: list[Limit],
    weight: Floats,
    g_s: Mapping[Pair, float],
) -> Floats:
    """The first precedent that keeps as much as `found`, its floors and every limit; or else `found`.

    `g_s` holds the rates before the cut, by which a precedent of another state is told apart.
    """
    for precedent in precedents:
        if not all(pair in g_s and math.isclose(g_s[pair], rate) for pair, (rate, _) in precedent.items()):
            continue
        kept = np.array([_part(precedent.get(pair), own) for pair, own in zip(air.pairs, found, strict=True)])
        is_allowed = (air.floor - ROUNDING <= kept).all() and (kept <= 1).all()
        keeps_as_much = math.isclose(weight @ kept, weight @ found, rel_tol=AS_MUCH)
        if is_allowed and keeps_as_much and not air.breaches(kept, limits):
            return kept
    return found


def _part(rates: tuple[float, float] | None, found: float) -> float:
    """A pair that has only tonnes does not show its cut in г/с."""
    if rates is None:
        return 1.0
    before, after = rates
    return after / before if before else found
