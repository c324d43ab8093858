"""The cuts that a state needs, both ways, and the limits that no cut can meet."""

import numpy as np

from apps.norming import cuts, wording
from apps.norming.air import ROUNDING, Breach, Limit, columns
from apps.norming.heights import lowest_heights
from apps.norming.plant import Plant
from apps.norming.programme import Floats
from apps.norming.result import Advice, Cut, Kept, Obstacle
from apps.norming.site_air import SiteAir
from apps.norming.state import Pair, State

NOTABLE_PART = 0.01  # of what the floors make at an obstacle: smaller sources are not named


class Remedy:
    """`target` is the state after the chosen cut. It meets every limit but those of `obstacles`."""

    def __init__(self, plant: Plant, state: State, broken: list[Limit]) -> None:
        self.plant, self.state = plant, state
        air = SiteAir(plant, state, broken)
        found = {limit: _obstacle(air, limit) for limit in broken}
        self.obstacles = [obstacle for obstacle in found.values() if obstacle]
        self.hopeless = [limit for limit in broken if found[limit]]
        self.mended = [limit for limit in broken if not found[limit]]

        weight = np.array([plant.weight(pair, state) * plant.cost(pair) for pair in air.pairs])

        def by_pair(kept: Floats) -> dict[Pair, float]:
            return dict(zip(air.pairs, np.where(weight > 0, kept, 1.0).tolist(), strict=True))

        self.optimal = by_pair(cuts.optimal(air, self.mended, air.floor, weight))
        self.equal = by_pair(cuts.equal(air, self.mended, air.floor))
        self.chosen = self.optimal if plant.choices.strategy == "optimal" else self.equal
        self.target = state.cut(self.chosen)

    def advice(self) -> Advice:
        plant, optimal, equal = self.plant, self.optimal, self.equal
        lowered = [pair for pair in plant.present if min(optimal.get(pair, 1), equal.get(pair, 1)) < 1]
        codes = sorted({pair.code for pair in lowered})
        pairs = [pair for pair in optimal if pair.code in codes]
        weights = {pair: plant.weight(pair, self.state) for pair in pairs}

        def rates(summed: list[Pair]) -> dict[str, float]:
            g_s = {pair: self.state.rate(pair, plant.present[pair]).g_s for pair in summed}
            return {
                "g_s": sum(g_s.values()),
                "optimal_g_s": sum(rate * optimal[pair] for pair, rate in g_s.items()),
                "equal_g_s": sum(rate * equal[pair] for pair, rate in g_s.items()),
            }

        def part(kept: dict[Pair, float]) -> float:
            return sum(weights[pair] * kept[pair] for pair in pairs) / sum(weights.values()) if pairs else 1.0

        return Advice(
            cuts=[Cut(source=pair.source, code=pair.code, **rates([pair])) for pair in lowered],
            substances=[Kept(code=code, **rates([p for p in pairs if p.code == code])) for code in codes],
            optimal_kept=part(optimal),
            equal_kept=part(equal),
            heights=lowest_heights(plant, self.state, self.chosen, self.mended, self.hopeless),
            obstacles=self.obstacles,
        )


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
    )
    obstacle.text = wording.obstacle(obstacle, background, plant.choices.terms)
    return obstacle


def _held(air: SiteAir, breach: Breach) -> list[str]:
    parts: dict[str, float] = {}
    for pair, part in zip(air.pairs, (breach.load * air.floor).tolist(), strict=True):
        parts[pair.source] = parts.get(pair.source, 0.0) + part
    least = NOTABLE_PART * max(parts.values())
    return sorted((source for source, part in parts.items() if part >= least), key=lambda s: -parts[s])
