"""A plant after some changes, and the plan of measures as a row of such states."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from apps.common.numbers import exact
from apps.dispersion.plumes import heaviest_together
from apps.dispersion.scenario import Emission, Source
from apps.dispersion.study.means import G_S_PER_T_YEAR
from apps.norming.choices import YEARS, Choices, Measure
from apps.norming.result import Change, MeasureEffect, Rate
from apps.norming.settling import dust_settling


class Pair(NamedTuple):
    """What a norm is set for. All the modes of a source share it."""

    source: str
    code: str

    @property
    def label(self) -> str:
        """As a warning names it: «0001 (0301)»."""
        return f"{self.source} ({self.code})"


@dataclass(frozen=True)
class State:
    """Differences from the inventory. The empty state is the present one."""

    kept: Mapping[Pair, float] = field(default_factory=dict)
    heights: Mapping[str, float] = field(default_factory=dict)
    settling: Mapping[Pair, float] = field(default_factory=dict)
    growth: int = 0  # which of `Timeline.baselines` the rest applies to; 0 is today's plant

    @property
    def has_measures(self) -> bool:
        return bool(self.kept or self.heights or self.settling)

    def cut(self, factors: Mapping[Pair, float]) -> Self:
        lowered = {pair: self.kept.get(pair, 1.0) * factor for pair, factor in factors.items() if factor < 1}
        return replace(self, kept={**self.kept, **lowered})

    def raised(self, heights: Mapping[str, float]) -> Self:
        return replace(self, heights={**self.heights, **heights})

    def of(self, pair: Pair) -> tuple[float, float | None, float | None]:
        """All that bears on one pair's plume."""
        kept = self.kept.get(pair, 1.0)
        return (kept, self.heights.get(pair.source), self.settling.get(pair)) if kept else (0.0, None, None)

    def rate(self, pair: Pair, present: Rate) -> Rate:
        kept = self.kept.get(pair, 1.0)
        return Rate(g_s=present.g_s * kept, t_year=present.t_year * kept)

    def apply(self, sources: Sequence[Source]) -> list[Source]:
        """The same entries and emissions in the same order; a closed source stays, with zero rates."""
        touched = {pair.source for pair in (*self.kept, *self.settling)} | set(self.heights)
        return [self._changed(source) if source.number in touched else source for source in sources]

    def _changed(self, source: Source) -> Source:
        emissions = []
        for emission in source.emissions:
            pair = Pair(source.number, emission.code)
            kept = self.kept.get(pair, 1.0)
            changes = {
                "g_s": emission.g_s * kept,
                "t_year": None if emission.t_year is None else emission.t_year * kept,
                "least_g_s": 0.0,
                "settling": min(emission.settling, self.settling.get(pair, 3.0)),
            }
            emissions.append(emission.model_copy(update=changes))
        height = max(source.height_m, self.heights.get(source.number, 0.0))
        return source.model_copy(update={"emissions": emissions, "height_m": height})


def highest_together(loads: Sequence[tuple[Source, float]], at_most: Mapping[str, int]) -> float:
    """The largest sum of the entries that can run at once, given their modes, seasons and groups."""
    chosen = heaviest_together([source for source, _ in loads], [load for _, load in loads], at_most)
    return sum((loads[index][1] for index in chosen), 0.0)


def entries_by_pair(sources: Iterable[Source]) -> dict[Pair, list[tuple[Source, Emission]]]:
    """By substance, then source. A source has an entry for each mode and each grouped piece of equipment."""
    entries = defaultdict(list)
    for source in sources:
        for emission in source.emissions:
            entries[Pair(source.number, emission.code)].append((source, emission))
    return dict(sorted(entries.items(), key=lambda item: (item[0].code, item[0].source)))


def present_rates(sources: Iterable[Source], at_most: Mapping[str, int] | None = None) -> dict[Pair, Rate]:
    """By substance, then source: the worst case's г/с, and the tonnes of all modes.

    `at_most` has the limits of the groups of equipment. Of the modes with no т/год, the highest is taken to
    last all year, as in the study's annual means.
    """
    rates = {}
    for pair, entries in entries_by_pair(sources).items():
        g_s = highest_together([(source, emission.g_s) for source, emission in entries], at_most or {})
        stated = sum(emission.t_year or 0.0 for _, emission in entries)
        all_year_g_s = max((emission.g_s for _, emission in entries if emission.t_year is None), default=0.0)
        rates[pair] = Rate(g_s=g_s, t_year=stated + all_year_g_s / G_S_PER_T_YEAR)
    return rates


def is_virtual(source: Source) -> bool:
    """Whether its height is a figure that the user typed for a jet, and not that of a stack."""
    return source.real_mouth is not None and source.real_mouth.replaced_by == "virtual"


def present_heights(sources: Iterable[Source]) -> dict[str, float]:
    heights: dict[str, float] = {}
    for source in sources:
        heights[source.number] = min(heights.get(source.number, source.height_m), source.height_m)
    return heights


class Plan:
    """The measures applied in order of year: `states` has one for each of `years`."""

    def __init__(
        self,
        sources: Sequence[Source],
        choices: Choices,
        at_most: Mapping[str, int] | None = None,
        growth: int = 0,
    ) -> None:
        """`sources` are taken as unchanged through the years. `growth` is passed on to the states."""
        self.years = list(range(choices.first_year, choices.first_year + YEARS))
        self._present, self._heights = present_rates(sources, at_most), present_heights(sources)
        self._virtual = {source.number for source in sources if is_virtual(source)}
        self._passing = {Pair(c.source, c.code): 1 - c.efficiency_percent / 100 for c in choices.cleaning}
        self._dusts = {Pair(s.number, e.code) for s in sources for e in s.emissions if e.settling >= 2}

        state = State(growth=growth)
        self.states = [state] * YEARS
        effects = {}
        for index, measure in sorted(enumerate(choices.measures), key=lambda item: item[1].year):
            before = state
            pairs = self._pairs(measure)
            if not (skipped := self._why_not(measure, pairs, state)):
                state = self._after(measure, pairs, state)
                self.states = [
                    state if year >= measure.year else earlier
                    for year, earlier in zip(self.years, self.states, strict=True)
                ]
            if not skipped and measure.year > self.years[-1]:
                skipped = f"срок выходит за период нормирования ({self.years[0]}–{self.years[-1]} годы)"
            effects[index] = MeasureEffect(
                measure=measure,
                changes=[
                    Change(
                        code=pair.code,
                        before=before.rate(pair, self._present[pair]),
                        after=state.rate(pair, self._present[pair]),
                    )
                    for pair in pairs
                ],
                height_before_m=self._height(measure.source, before)
                if measure.kind == "height" and pairs
                else None,
                skipped=skipped,
            )
        self.effects = [effects[index] for index in sorted(effects)]
        self.final = self.states[-1]

    def _pairs(self, measure: Measure) -> list[Pair]:
        code = None if measure.kind in ("height", "close") else measure.code
        return [pair for pair in self._present if pair.source == measure.source and code in (None, pair.code)]

    def _height(self, source: str, state: State) -> float:
        return state.heights.get(source, self._heights[source])

    def _why_not(self, measure: Measure, pairs: list[Pair], state: State) -> str | None:
        if measure.source not in self._heights or not (pairs or measure.code):
            return f"источника {measure.source} нет среди нормируемых выбросов"
        if not pairs:
            return f"источник {measure.source} не выбрасывает вещество {measure.code}"
        if measure.kind == "height" and measure.source in self._virtual:
            return "источник рассчитан как виртуальный, и его высота не следует из высоты трубы"
        if measure.kind == "height" and (measure.height_m or 0) <= (
            now := self._height(measure.source, state)
        ):
            return f"высота источника уже {exact(now)} м"
        is_to_rate = measure.kind == "rate" and measure.g_s is not None
        if is_to_rate and (measure.g_s or 0) >= state.rate(pairs[0], self._present[pairs[0]]).g_s:
            return "выброс уже не больше заданного"
        return None

    def _after(self, measure: Measure, pairs: list[Pair], state: State) -> State:
        match measure.kind:
            case "close":
                return state.cut(dict.fromkeys(pairs, 0.0))
            case "height":
                return state.raised({measure.source: measure.height_m or 0.0})
            case "cleaning":
                return self._cleaned(pairs, 1 - (measure.efficiency_percent or 0) / 100, state)
        if measure.g_s is None:
            return state.cut(dict.fromkeys(pairs, 1 - (measure.percent or 0) / 100))
        return replace(state, kept={**state.kept, pairs[0]: measure.g_s / self._present[pairs[0]].g_s})

    def _cleaned(self, pairs: list[Pair], passing: float, state: State) -> State:
        """Cleaning takes out the coarse dust, so the rest settles more slowly and travels farther."""
        settling = dict(state.settling)
        for pair in pairs:
            self._passing[pair] = self._passing.get(pair, 1.0) * passing
            percent = round(100 * (1 - self._passing[pair]), 6)
            if pair in self._dusts and dust_settling(percent) < dust_settling(0):
                settling[pair] = float(dust_settling(percent))
        return replace(state.cut(dict.fromkeys(pairs, passing)), settling=settling)
