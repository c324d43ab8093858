"""The cuts that a state needs, all three ways, and the limits that no cut can meet."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from apps.dispersion.study.minor import MINOR_SHARE
from apps.dispersion.work import Work, digest, directly
from apps.norming import cuts, wording
from apps.norming.air import ROUNDING, Breach, Limit, columns
from apps.norming.heights import ChosenCut, heights_instead_of
from apps.norming.plant import Plant
from apps.norming.practical import PracticalCut
from apps.norming.precedents import equally_good
from apps.norming.programme import Floats
from apps.norming.result import Advice, Cut, Kept, Obstacle, StackHeight
from apps.norming.site_air import SiteAir
from apps.norming.state import Pair, State

NOTABLE_PART = 0.01  # of what the floors make at an obstacle: smaller sources are not named


class Remedy:
    """`target` is the state after the chosen cut. It meets every limit but those of `obstacles`."""

    def __init__(self, plant: Plant, state: State, broken: list[Limit], work: Work = directly) -> None:
        self.plant, self.state, self._work = plant, state, work
        self._cuts: dict[str, Any] = {}
        limits = list(dict.fromkeys([*broken, *plant.held_limits]))
        self._air = air = SiteAir(plant, state, limits)
        found = {limit: _obstacle(air, limit) for limit in limits}
        self.obstacles = [obstacle for obstacle in found.values() if obstacle]
        self.hopeless = [limit for limit in limits if found[limit]]
        self.mended = [limit for limit in limits if not found[limit]]
        self._weight = np.array([plant.weight(pair, state) * plant.cost(pair) for pair in air.pairs])

        if plant.request.minor_background != "zero":  # no other remedy is tried, so all three are needed
            self._cut("optimal", "equal", "practical")
        if plant.choices.strategy == "practical":
            self.chosen = self.practical
        elif plant.choices.strategy == "optimal":
            self.chosen = self.optimal
        else:
            self.chosen = self.equal
        self.target = state.cut(self.chosen)

    @cached_property
    def optimal(self) -> dict[Pair, float]:
        return self._by_pair(self._as_issued(self._cut("optimal"), "optimal_g_s"))

    @cached_property
    def equal(self) -> dict[Pair, float]:
        return self._by_pair(self._cut("equal"))

    @cached_property
    def practical(self) -> dict[Pair, float]:
        return self._by_pair(self._practical_cut.kept)

    @cached_property
    def _practical_cut(self) -> PracticalCut:
        cut: PracticalCut = self._cut("practical")
        kept = self._as_issued(cut.kept, "practical_g_s")
        return cut._replace(kept=np.where(self._weight > 0, kept, 1.0))

    def _as_issued(self, found: Floats, rate: str) -> Floats:
        """`rate` names the field of a `Cut` that holds this way's г/с."""
        precedents = [
            {Pair(cut.source, cut.code): (cut.g_s, getattr(cut, rate)) for cut in advice.cuts}
            for advice in self.plant.precedents
            if all(getattr(cut, rate) is not None for cut in advice.cuts)
        ]
        if not precedents:
            return found
        g_s = {pair: self.state.rate(pair, self.plant.present[pair]).g_s for pair in self._air.pairs}
        return equally_good(found, precedents, self._air, self.mended, self._weight, g_s)

    def _cut(self, way: str, *also: str) -> Any:
        """Ways that are asked for at once can be worked out side by side."""
        if ways := [one for one in (way, *also) if one not in self._cuts]:
            air = self._air.key(self.mended)
            keys = [digest("cut", one, air, self._weight) for one in ways]
            found = self._work(partial(_cut_by, self._air, self.mended, self._weight), ways, keys)
            self._cuts.update(zip(ways, found, strict=True))
        return self._cuts[way]

    @property
    def lost(self) -> float:
        """The sum of cost × г/с ÷ limit that the chosen cut takes away."""
        return float(self._weight @ [1 - self.chosen[pair] for pair in self._air.pairs])

    def _by_pair(self, kept: Floats) -> dict[Pair, float]:
        return dict(zip(self._air.pairs, np.where(self._weight > 0, kept, 1.0).tolist(), strict=True))

    @property
    def chosen_cut(self) -> ChosenCut:
        return ChosenCut(self.plant, self.state, self.chosen, self.mended, self.hopeless)

    def advice(self) -> Advice:
        """`advise` for one remedy, as release 1.0.0 offered it."""
        return advise([self], self._work)[0]

    def advice_with(self, heights: list[StackHeight]) -> Advice:
        self._cut("optimal", "equal", "practical")
        plant, ways = self.plant, (self.optimal, self.equal, self.practical)
        lowered = [pair for pair in plant.present if any(kept.get(pair, 1) < 1 for kept in ways)]
        codes = sorted({pair.code for pair in lowered})
        pairs = [pair for pair in self._air.pairs if pair.code in codes]
        weights = {pair: plant.weight(pair, self.state) for pair in pairs}

        def rates(summed: list[Pair]) -> dict[str, float]:
            g_s = {pair: self.state.rate(pair, plant.present[pair]).g_s for pair in summed}
            return {
                "g_s": sum(g_s.values()),
                "optimal_g_s": sum(rate * self.optimal[pair] for pair, rate in g_s.items()),
                "equal_g_s": sum(rate * self.equal[pair] for pair, rate in g_s.items()),
                "practical_g_s": sum(rate * self.practical[pair] for pair, rate in g_s.items()),
            }

        def part(kept: dict[Pair, float]) -> float:
            return sum(weights[pair] * kept[pair] for pair in pairs) / sum(weights.values()) if pairs else 1.0

        return Advice(
            cuts=[Cut(source=pair.source, code=pair.code, **rates([pair])) for pair in lowered],
            substances=[Kept(code=code, **rates([p for p in pairs if p.code == code])) for code in codes],
            optimal_kept=part(self.optimal),
            equal_kept=part(self.equal),
            practical_kept=part(self.practical),
            practical_note=self._practical_cut.note([pair.label for pair in self._air.pairs]),
            heights=heights,
            obstacles=self.obstacles,
        )


def advise(remedies: Sequence[Remedy], work: Work = directly) -> list[Advice]:
    heights = heights_instead_of([remedy.chosen_cut for remedy in remedies], work)
    return [remedy.advice_with(own) for remedy, own in zip(remedies, heights, strict=True)]


def _cut_by(air: SiteAir, limits: list[Limit], weight: Floats, ways: list[str]) -> list[Any]:
    cutters: dict[str, Callable[..., Any]] = {
        "optimal": partial(cuts.optimal, weight=weight),
        "practical": partial(cuts.practical, weight=weight),
        "equal": cuts.equal,
    }
    return [cutters[way](air, limits, air.floor) for way in ways]


def best_remedy(plant: Plant, state: State, broken: list[Limit], work: Work = directly) -> Remedy:
    """The cut with the backgrounds as they are, or one that brings a substance under the 0.1 rule.

    Where the background leaves less room than 0.1, it is milder to cut the site's own share to 0.1, after
    which that background is not added at all.
    """
    best = Remedy(plant, state, broken, work)
    if plant.request.minor_background != "zero":
        return best
    trial_plant = plant
    for code in _crowding_backgrounds(plant, broken):
        if code not in _crowding_backgrounds(trial_plant, broken):
            continue  # dropping an earlier member's background has made room
        trial = Remedy(trial_plant.holding_minor(code), state, broken, work)
        if set(plant.minor_limits(code)) & set(trial.hopeless):
            continue  # pins and floors keep the share over 0.1
        # A group may gain only once a second member is minor too, so a trial that gains nothing is built on.
        trial_plant = trial.plant
        if (len(trial.hopeless), trial.lost) < (len(best.hopeless), best.lost):
            best = trial
    return best


def _crowding_backgrounds(plant: Plant, broken: list[Limit]) -> list[str]:
    """The substances whose backgrounds leave a broken limit less room than 0.1, the largest first."""
    strictest = min(place.allowed_share for place in plant.places)
    crowded = [
        limit for limit in broken if plant.air.background_alone(plant.limits[limit]) > strictest - MINOR_SHARE
    ]
    members = plant.members(*crowded)
    shares: dict[str, float] = {}
    for criterion in plant.limits.values():
        if criterion.code in members and (share := plant.air.background_alone(criterion)):
            shares[criterion.code] = max(share, shares.get(criterion.code, 0.0))
    return sorted(shares, key=lambda code: -shares[code])


def _obstacle(air: SiteAir, limit: Limit) -> Obstacle | None:
    plant = air.plant
    background = plant.air.background_alone(plant.limits[limit])
    sources: list[str] = []
    # A background just at the limit leaves no room either.
    if full := [place for place in air.places if background >= place.allowed_share * (1 - ROUNDING)]:
        xy, allowed = columns(full)
        shares = air.shares(xy, air.floor, limit)
        worst = int(np.lexsort([air.shares(xy, air.whole, limit), shares / allowed])[-1])
        place, share = full[worst], float(shares[worst])
    elif air.floor.any() and (breaches := air.breaches(air.floor, [limit])):
        place, share, sources = breaches[0].place, breaches[0].share(air.floor), _held(air, breaches[0])
    else:
        return None
    obstacle = Obstacle(
        **limit._asdict(),
        **place._asdict(),
        group=plant.is_group(limit.code),
        share=share,
        cause="background" if full else "floors",
        sources=sources,
        text="",
        explanation=verdict.explanation if (verdict := plant.study.verdict(*limit)) else "",
    )
    obstacle.text = wording.obstacle(obstacle, background, plant.choices.terms, plant.request.axes)
    return obstacle


def _held(air: SiteAir, breach: Breach) -> list[str]:
    parts: dict[str, float] = {}
    for pair, part in zip(air.pairs, (breach.load * air.floor).tolist(), strict=True):
        parts[pair.source] = parts.get(pair.source, 0.0) + part
    least = NOTABLE_PART * max(parts.values())
    return sorted((source for source, part in parts.items() if part >= least), key=lambda s: -parts[s])
