"""The lowest heights at which stacks need no cut.

A concentration does not always fall as a stack grows, so heights are tried from below, not by halving.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from apps.dispersion.scenario import Source
from apps.dispersion.stack import mouth_of, overheat_k
from apps.dispersion.work import Work, digest, directly
from apps.norming.air import Limit, Place
from apps.norming.plant import Plant
from apps.norming.result import StackHeight
from apps.norming.site_air import SiteAir, Witness
from apps.norming.state import Pair, State, is_virtual

TALLEST_M = 250
MOST_STACKS = 10
STEP = 1.2  # between the heights that are tried first


class ChosenCut(NamedTuple):
    """`kept` is the cut of that state which mends those limits."""

    plant: Plant
    state: State
    kept: Mapping[Pair, float]
    mended: list[Limit]
    hopeless: list[Limit]


def lowest_heights(
    plant: Plant,
    state: State,
    kept: Mapping[Pair, float],
    mended: list[Limit],
    hopeless: list[Limit],
    work: Work = directly,
) -> list[StackHeight]:
    """`heights_instead_of` for one cut, as release 1.0.0 offered it."""
    return heights_instead_of([ChosenCut(plant, state, kept, mended, hopeless)], work)[0]


def heights_instead_of(cuts: Sequence[ChosenCut], work: Work = directly) -> list[list[StackHeight]]:
    """Each answer is proved over the whole field. A search cannot be divided, but two go side by side."""
    searches = [_search_for(cut) for cut in cuts]
    needed = [search for search in searches if search]
    found = iter(work(_solved, needed, [search.key() for search in needed]))
    return [search.as_heights(next(found)) if search else [] for search in searches]


def _search_for(cut: ChosenCut) -> "_Search | None":
    """None if no stack that could be raised is cut."""
    plant, state, kept, mended, hopeless = cut
    stacks = {
        source.number for source in plant.scenario.sources if _is_stack(source) and not is_virtual(source)
    }
    stacks -= set(plant.choices.flares)
    lost: dict[str, float] = {}
    for pair, part in kept.items():
        if part < 1 and pair.source in stacks:
            lost[pair.source] = lost.get(pair.source, 0.0) + (1 - part) * plant.weight(pair, state)
    numbers = sorted(lost, key=lambda number: -lost[number])[:MOST_STACKS]
    if not numbers:
        return None
    # A taller stack carries its other substances farther too.
    emitted = {pair.code for pair in plant.present if pair.source in lost}
    others = [
        limit
        for limit in plant.limits_in(state)
        if plant.members(limit) & emitted and limit not in mended + hopeless
    ]
    return _Search(plant, state, kept, numbers, mended, others)


def _solved(searches: list["_Search"]) -> list[dict[str, float]]:
    return [search.solve() for search in searches]


def _is_stack(source: Source) -> bool:
    return source.x2_m in (None, source.x_m) and source.y2_m in (None, source.y_m) and any(mouth_of(source))


class _Search:
    """Proposes heights by the few places known to break, and learns of more from the whole field."""

    def __init__(
        self,
        plant: Plant,
        state: State,
        kept: Mapping[Pair, float],
        numbers: list[str],
        mended: list[Limit],
        others: list[Limit],
    ) -> None:
        self.plant, self.state, self.kept, self.mended, self.others = plant, state, kept, mended, others
        self.now = {number: state.heights.get(number, plant.heights[number]) for number in numbers}
        self.watched: dict[Limit, dict[Place, None]] = {}
        self._trials: _Trials | None = None

    def key(self) -> str:
        limits = self.mended + self.others
        jumps = [sorted(self._jumps(number)) for number in self.now]
        air = SiteAir(self.plant, self.state, limits)
        return digest("heights", air.key(limits), len(self.mended), self.kept, self.now, jumps)

    def solve(self) -> dict[str, float]:
        found = self.proposal()
        while found and (self.learn(found, self.mended) or self.learn(found, self.others)):
            found = self.proposal()
        return found

    def as_heights(self, found: Mapping[str, float]) -> list[StackHeight]:
        return [
            StackHeight(source=number, height_m=self.now[number], lowest_m=found.get(number))
            for number in sorted(self.now)
        ]

    def learn(self, heights: Mapping[str, float], limits: list[Limit]) -> bool:
        """Whether these heights break a limit somewhere new."""
        air = self._air(heights, limits)
        # The study's points are few, and the whole field is asked only once they hold.
        found = [b for limit in limits for b in air.breaches_at(air.places, air.whole, limit, 0)]
        found = found or air.breaches(air.whole, limits)
        new = [breach for breach in found if breach.place not in self.watched.get(breach.limit, ())]
        # Every trial height asks all the watched places, so only the worst of each leading source is kept.
        for breach in {(b.limit, int(b.load.argmax())): b for b in reversed(new)}.values():
            self.watched.setdefault(breach.limit, {})[breach.place] = None
        return bool(new)

    def proposal(self) -> dict[str, float]:
        """Leaves out the stacks that no height would spare their cut."""
        heights = self._able()
        if not heights:
            return {}
        # All grow together first, or the first one lowered would take the room of the rest.
        factor = 1.0
        while not self._holds(raised := {n: self._grown(n, factor) for n in heights}):
            factor *= STEP
        for number in heights:
            raised[number] = self._lowest(number, raised)
        return raised

    def _able(self) -> list[str]:
        tallest = {number: max(now, TALLEST_M) for number, now in self.now.items()}
        if self._holds(tallest):
            return list(tallest)
        # The stacks that lose least go first: raised, they leave room for those that were cut to nothing.
        able: dict[str, float] = {}
        count = -1
        while count < len(able):
            count = len(able)
            for number in reversed(tallest):
                if number not in able and self._holds(able | {number: tallest[number]}):
                    able[number] = tallest[number]
        return list(able)

    def _grown(self, number: str, factor: float) -> float:
        now = self.now[number]
        return now if factor == 1 else max(now, min(math.ceil(max(now, 1) * factor), TALLEST_M))

    def _lowest(self, number: str, heights: dict[str, float]) -> float:
        top = heights[number]
        steps = range(math.ceil(math.log(TALLEST_M, STEP)))
        tried = {self._grown(number, STEP**step) for step in steps} | set(self._jumps(number))
        ladder = sorted(height for height in tried if self.now[number] <= height < top)
        return _first(ladder, top, lambda height: self._holds(heights | {number: height}))

    def _jumps(self, number: str) -> Iterable[float]:
        """The last whole metre at which f ≥ 100: just above it the concentration can double."""
        scenario = self.plant.scenario
        for source in (source for source in scenario.sources if source.number == number):
            diameter, speed = mouth_of(source)
            for season in scenario.seasons:
                if (overheat := overheat_k(source, scenario.climate, season)) > 0:
                    yield math.floor(speed * math.sqrt(10 * diameter / overheat))

    def _holds(self, heights: Mapping[str, float]) -> bool:
        if not self.watched:
            return True
        if self._trials is None or self._trials.limits != set(self.watched):
            self._trials = _Trials(self.plant, self.state, self.kept, list(self.watched))
        return self._trials.hold(heights, self.watched)

    def _air(self, heights: Mapping[str, float], limits: list[Limit]) -> SiteAir:
        cut = self.state.cut({pair: part for pair, part in self.kept.items() if pair.source not in heights})
        return SiteAir(self.plant, cut.raised(heights), limits)


class _Trials:
    """Each of hundreds of trials differs from the last in a stack or two, and only those are redone."""

    def __init__(self, plant: Plant, state: State, kept: Mapping[Pair, float], limits: list[Limit]) -> None:
        self.limits, self._order = set(limits), limits
        self._air = self._anchor = SiteAir(plant, state, limits)
        self._cut = np.array([min(kept.get(pair, 1.0), 1.0) for pair in self._air.pairs])
        self._numbers = np.array([pair.source for pair in self._air.pairs], str)
        self._heights: Mapping[str, float] = {}  # those of the anchor
        self._kept = self._cut
        self._witness: Witness | None = None
        self._broken: set[frozenset[tuple[str, float]]] = set()

    def hold(self, heights: Mapping[str, float], watched: Mapping[Limit, Iterable[Place]]) -> bool:
        """The stacks named are uncut. A limit's watched places may grow in number, but not shrink."""
        trial = frozenset(heights.items())
        if trial in self._broken:
            return False
        air = self._with(heights)
        # The next height is likely to break the same limit, at the same place and wind.
        if self._witness and air.still_breaks(self._witness, self._kept):
            return False
        for limit in self._order:
            if witness := air.witness(list(watched[limit]), self._kept, limit):
                self._order = [limit, *(other for other in self._order if other != limit)]
                self._witness = witness
                self._broken.add(trial)
                return False
        return True

    def _with(self, heights: Mapping[str, float]) -> SiteAir:
        changed = {
            number: height for number, height in heights.items() if self._heights.get(number) != height
        }
        if len(changed) <= 1 and heights.keys() == self._heights.keys():
            return self._anchor.raised(changed)
        self._kept = np.where(np.isin(self._numbers, list(heights)), 1.0, self._cut)
        self._anchor, self._heights = self._air.raised(heights), dict(heights)
        return self._anchor


def _first(ladder: list[float], top: float, holds: Callable[[float], bool]) -> float:
    """The first height of the ladder that holds, brought down to the metre. `top` is known to hold."""
    low = None
    for height in ladder:
        if holds(height):
            top = height
            break
        low = height
    while low is not None and top - math.floor(low) > 1:
        middle = math.ceil((math.floor(low) + top - 1) / 2)
        low, top = (low, middle) if holds(middle) else (middle, top)
    return top
