"""The plant in each of the seven years: growth first, and then the measures in effect."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from apps.dispersion.scenario import Source
from apps.norming.choices import YEARS, Choices, Measure
from apps.norming.result import MeasureEffect, Rate
from apps.norming.state import Pair, Plan, State, present_rates


class GrownPlant(NamedTuple):
    """All the sources, before any measure, in the years that growth changes in one and the same way."""

    years: list[int]
    sources: list[Source]


class Timeline:
    """`states` has one state for each of `years`. A state's `growth` is an index into `baselines`.

    The whole plan is applied to each baseline apart. So a per cent or a cleaning stage also covers the
    equipment that its source gains later, and a new rate in г/с stays a ceiling.
    """

    def __init__(
        self,
        sources: list[Source],
        growth: Sequence[GrownPlant],
        choices: Choices,
        at_most: Mapping[str, int],
    ) -> None:
        self.years = list(range(choices.first_year, choices.first_year + YEARS))
        growth = [grown for grown in growth if set(grown.years) & set(self.years)]
        self.baselines = [sources, *(grown.sources for grown in growth)]
        self.rates = [present_rates(baseline, at_most) for baseline in self.baselines]
        self.plans = [
            Plan(baseline, choices, at_most, index) for index, baseline in enumerate(self.baselines)
        ]
        baseline_of = {year: index for index, grown in enumerate(growth, 1) for year in grown.years}
        self.states = [
            self.plans[baseline_of.get(year, 0)].states[index] for index, year in enumerate(self.years)
        ]
        self.final = self.states[-1]
        pairs = {pair for rates in self.rates for pair in rates}
        self.pairs = sorted(pairs, key=lambda pair: (pair.code, pair.source))
        self.effects = [self._effect(index, measure) for index, measure in enumerate(choices.measures)]

    def sources(self, state: State) -> list[Source]:
        return state.apply(self.baselines[state.growth])

    def exists(self, pair: Pair, state: State) -> bool:
        """False before commissioning. A source that a measure has closed still exists, with a zero rate."""
        return pair in self.rates[state.growth]

    def rate(self, pair: Pair, state: State) -> Rate:
        return state.rate(pair, self.rates[state.growth].get(pair) or Rate(g_s=0, t_year=0))

    def awaits_measure(self, pair: Pair, state: State) -> bool:
        """Whether a later measure of the seven years will lower this state's rate."""
        return self.exceeds(pair, state, self.plans[state.growth].final)

    def exceeds(self, pair: Pair, state: State, other: State) -> bool:
        """Whether the pair emits more in one state than in the other, in г/с or in tonnes."""
        rate, other_rate = self.rate(pair, state), self.rate(pair, other)
        tolerance = 1 + 1e-12  # sums over the variants of two baselines round differently
        return rate.g_s > other_rate.g_s * tolerance or rate.t_year > other_rate.t_year * tolerance

    def cancels_growth(self, measure: Measure) -> bool:
        """Whether a closure or a ceiling in г/с takes away growth that is planned after it."""
        if measure.kind != "close" and not (measure.kind == "rate" and measure.g_s is not None):
            return False
        first, *later = self._baselines_from(measure.year)
        return any(
            self.exceeds(pair, State(growth=growth), State(growth=first))
            and self.plans[growth].final.kept.get(pair, 1.0) < 1
            for pair in self.pairs
            if pair.source == measure.source and (measure.kind == "close" or pair.code == measure.code)
            for growth in later
        )

    def _baselines_from(self, year: int) -> list[int]:
        """From that year to the seventh. A later year has the seventh year's."""
        start = min(max(year - self.years[0], 0), YEARS - 1)
        return [state.growth for state in self.states[start:]]

    def _effect(self, index: int, measure: Measure) -> MeasureEffect:
        """As in the measure's own year, or in the first later one that gives it something to act on."""
        effects = [self.plans[growth].effects[index] for growth in self._baselines_from(measure.year)]
        return next((effect for effect in effects if not effect.skipped), effects[-1])
