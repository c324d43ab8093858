"""Cutting planes: cut for the winds known to break a limit, look for more, repeat until there are none."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from apps.norming.air import ROUNDING, Air, Breach, Limit, Place
from apps.norming.practical import PracticalCut, negligible_emissions, practical_floors
from apps.norming.programme import Floats, OptimiserError, equal_cut, optimal_cut
from apps.norming.selections import optimal_cut_of_selections

# A cut aims this part below the room. Half of it lets the loop stop early, and the other half covers
# what the wind search may miss.
MARGIN = 0.003
PATIENCE = 40  # rounds after which the aim is lowered, so that the loop always ends
MOST_ROUNDS = 400
# Most plants settle within this many rounds. After them, groups of equipment are held whole.
ROUNDS_OF_SINGLE_SELECTIONS = 12

Cutter = Callable[[Floats, Floats], Floats]  # (load, room) -> kept
Floors = Callable[[Floats, Floats], Floats]  # (load, room) -> the least part of each rate to keep


def optimal(air: Air, limits: list[Limit], floor: Floats, weight: Floats) -> Floats:
    """The part of each rate to keep for the largest `weight @ kept`. The floors must meet the limits."""
    return _by_family(air, limits, floor, _Optimiser(lambda load, room: floor, weight))


def practical(air: Air, limits: list[Limit], floor: Floats, weight: Floats) -> PracticalCut:
    """As `optimal`, but negligible emissions are left alone and the rest keep a tenth where they can."""
    negligible = negligible_emissions(air, limits)
    floors = partial(practical_floors, floor=floor, negligible=negligible)
    return PracticalCut(_by_family(air, limits, floor, _Optimiser(floors, weight)), negligible)


def equal(air: Air, limits: list[Limit], floor: Floats) -> Floats:
    """One factor for each substance's contributors; then one for each group's, if it still breaks."""
    kept = np.ones(air.size)
    for code in sorted({limit.code for limit in limits}, key=lambda c: (len(air.members(Limit(c))), c)):
        own = [limit for limit in limits if limit.code == code]
        kept = _settle(air, own, floor, kept, partial(equal_cut, floor=floor, start=kept))
    return kept


class _Optimiser(NamedTuple):
    floors: Floors
    weight: Floats

    def cut(self, load: Floats, room: Floats) -> Floats:
        return optimal_cut(load, room, self.floors(load, room), self.weight)

    def cut_selections(self, breaches: list[Breach], room: Floats) -> Floats | None:
        floors = self.floors(np.array([breach.load for breach in breaches]), room)
        return optimal_cut_of_selections(breaches, room, floors, self.weight)


def _by_family(air: Air, limits: list[Limit], floor: Floats, optimiser: _Optimiser) -> Floats:
    kept = np.ones(air.size)
    for family in _families(air, limits):
        cut = _settle(air, family, floor, np.ones(air.size), optimiser.cut, optimiser.cut_selections)
        kept = np.minimum(kept, cut)
    return kept


def _families(air: Air, limits: list[Limit]) -> list[list[Limit]]:
    """Limits that share no substance are separate, and much smaller, programmes."""
    families: list[tuple[set[str], list[Limit]]] = []
    for limit in limits:
        codes, joined = air.members(limit), [limit]
        for family in [family for family in families if family[0] & codes]:
            families.remove(family)
            codes, joined = codes | family[0], family[1] + joined
        families.append((codes, joined))
    return [joined for _, joined in families]


def _settle(
    air: Air,
    limits: list[Limit],
    floor: Floats,
    kept: Floats,
    cutter: Cutter,
    cut_selections: Callable[[list[Breach], Floats], Floats | None] | None = None,
) -> Floats:
    known: list[Breach] = []
    places: dict[Limit, dict[Place, None]] = {}

    def reserve(breach: Breach) -> float:
        # Where the floors nearly fill the room, a part of the whole would starve the other sources.
        return MARGIN * max(min(breach.room, 2 * (breach.room - float(breach.load @ floor))), 0)

    def mendable(breaches: list[Breach]) -> list[Breach]:
        return [
            b
            for b in breaches
            if b.load @ kept > b.room - reserve(b) / 2
            and b.load @ (kept - floor) > ROUNDING * b.place.allowed_share / 2
        ]

    for round_ in range(MOST_ROUNDS):
        # Places that broke before are cheap to ask again. The whole field is asked only once they hold.
        found = mendable(
            [b for limit, at in places.items() for b in air.breaches_at(list(at), kept, limit, MARGIN / 2)]
        ) or mendable(air.breaches(kept, limits, MARGIN / 2))
        if not found:
            return kept
        known += _with_worst_held_whole(found)
        for breach in found:
            places.setdefault(breach.limit, {})[breach.place] = None
        haste = 1.015 ** max(round_ - PATIENCE, 0)
        aim = np.maximum([b.room - haste * reserve(b) for b in known], 0)
        cut = None
        if cut_selections and round_ >= ROUNDS_OF_SINGLE_SELECTIONS and any(b.grouped for b in known):
            cut = cut_selections(known, aim)
        kept = cutter(np.array([b.load for b in known]), aim) if cut is None else cut
    raise OptimiserError("поиск сокращений не сошёлся")


def _with_worst_held_whole(breaches: list[Breach]) -> Iterator[Breach]:
    """A wind held whole adds a graph of rows, so only each limit's first, and worst, breach is."""
    seen: set[Limit] = set()
    for breach in breaches:
        yield breach._replace(grouped=None) if breach.limit in seen else breach
        seen.add(breach.limit)
