"""The norm of each year, by source and for the site."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from apps.dispersion.work import Work, directly
from apps.norming import normed
from apps.norming.air import Limit
from apps.norming.plant import Plant
from apps.norming.result import Basis, Rate, SourceNorm, Stage, SubstanceNorm, Tonnes
from apps.norming.state import Pair, Plan, State, entries_by_pair, highest_together
from apps.norming.year_checks import check_state


class Stages:
    """A stage is temporary while its substance breaks a limit and its source is not yet at its ПДВ."""

    def __init__(
        self,
        plant: Plant,
        plan: Plan,
        studied: list[tuple[State, list[Limit]]],
        target: State,
        hopeless: list[Limit],
        work: Work = directly,
    ) -> None:
        """`plan` is that of the seventh year's plant, and `target` is that plant at its ПДВ.

        `studied` holds the states whose broken limits are known; any other is studied here.
        """
        self.plant, self.plan, self.target = plant, plan, target
        self.timeline = plant.timeline
        self.unproved = plant.members(*hopeless)
        self.states = [State(), *self.timeline.states]
        self._temporary = [
            self._temporary_pairs(state, self._broken(state, studied, work)) for state in self.states
        ]
        self._entries = [entries_by_pair(baseline) for baseline in self.timeline.baselines]

    def by_source(self) -> list[SourceNorm]:
        rows = []
        for pair in self.timeline.pairs:
            present, *years = self._stages([pair])
            basis = self._basis(pair)
            rows.append(
                SourceNorm(
                    source=pair.source,
                    code=pair.code,
                    normed=self._decision(pair.code)[0],
                    present=present,
                    years=years,
                    permissible=None if basis == "none" else self.timeline.rate(pair, self.target),
                    attained_year=self._attained_year([pair], years),
                    first_year=self._first_year(present, years),
                    basis=basis,
                )
            )
        return rows

    def by_substance(self, sources: list[SourceNorm]) -> list[SubstanceNorm]:
        rows = []
        for code, of_code in groupby(sources, lambda row: row.code):
            own, facts = list(of_code), self.plant.facts(code)
            pairs = [Pair(row.source, code) for row in own]
            present, *years = self._stages(pairs)
            is_normed, reason = self._decision(code)
            is_proved = all(row.permissible for row in own)
            rows.append(
                SubstanceNorm(
                    code=code,
                    normed=is_normed,
                    present=present,
                    years=years,
                    permissible=self._total(pairs, self.target) if is_proved else None,
                    attained_year=self._attained_year(pairs, years),
                    first_year=self._first_year(present, years),
                    hazard_class=facts.hazard_class,
                    solid=facts.solid,
                    proposed=normed.propose(self.plant.choices.category, facts)[0],
                    reason=reason,
                )
            )
        return rows

    def _stages(self, pairs: Sequence[Pair]) -> list[Stage]:
        """Of these pairs taken together: the present stage, and then one for each year."""
        stages: list[Stage] = []
        for index, state in enumerate(self.states):
            is_repeat = index > 0 and state == self.states[index - 1]
            rate = stages[-1] if is_repeat else self._total(pairs, state)
            stages.append(
                Stage(
                    g_s=rate.g_s,
                    t_year=rate.t_year,
                    temporary=not self._temporary[index].isdisjoint(pairs),
                    exists=any(self.timeline.exists(pair, state) for pair in pairs),
                )
            )
        return stages

    def _total(self, pairs: Sequence[Pair], state: State) -> Rate:
        if len(pairs) == 1:
            return self.timeline.rate(pairs[0], state)
        loads = [
            (source, emission.g_s * state.kept.get(pair, 1.0))
            for pair in pairs
            for source, emission in self._entries[state.growth].get(pair, [])
        ]
        return Rate(
            g_s=highest_together(loads, self.plant.at_most),
            t_year=sum(self.timeline.rate(pair, state).t_year for pair in pairs),
        )

    def _first_year(self, present: Stage, years: list[Stage]) -> int | None:
        if present.exists:
            return None
        return next(year for year, stage in zip(self.plan.years, years, strict=True) if stage.exists)

    def _attained_year(self, pairs: Sequence[Pair], years: list[Stage]) -> int | None:
        """A year can be marked ПДВ and still be above the printed one, if a later measure lowers it."""
        attained = None
        for year, state, stage in reversed(list(zip(self.plan.years, self.states[1:], years, strict=True))):
            if stage.temporary or any(self.timeline.awaits_measure(pair, state) for pair in pairs):
                break
            if stage.exists:
                attained = year
        return attained

    def _decision(self, code: str) -> tuple[bool, str]:
        choices = self.plant.choices
        return normed.decide(choices.category, self.plant.facts(code), choices.normed.get(code))

    def _emits(self, pair: Pair, state: State) -> bool:
        rate = self.timeline.rate(pair, state)
        return bool(rate.g_s or rate.t_year)

    def _lacks_norm(self, pair: Pair) -> bool:
        """A source that the plan closes has its ПДВ, zero, whatever the air."""
        return pair.code in self.unproved and self._emits(pair, self.plan.final)

    def _broken(self, state: State, studied: list[tuple[State, list[Limit]]], work: Work) -> list[Limit]:
        for known, broken in studied:
            if known == state:
                return broken
        check = check_state(self.plant, state, work=work)
        return [Limit(found.code, found.averaging) for found in check.exceedances]

    def _temporary_pairs(self, state: State, broken: list[Limit]) -> set[Pair]:
        temporary: set[Pair] = set()
        for limit in broken:
            members = self.plant.members(limit)
            emitting = [p for p in self.timeline.pairs if p.code in members and self._emits(p, state)]
            to_blame = [p for p in emitting if self._lacks_norm(p) or not self._is_at_target(p, state)]
            # A year can fail with every rate within its ПДВ, as a smaller flow lifts the gas less.
            temporary.update(to_blame or emitting)
        if state == self.plan.final:
            # Some rates are cut only for a group that the other cuts bring into being.
            temporary.update(p for p in self.timeline.pairs if self.timeline.exceeds(p, state, self.target))
        return temporary

    def _is_at_target(self, pair: Pair, state: State) -> bool:
        return (
            not self.timeline.exceeds(pair, state, self.target)
            and state.heights.get(pair.source) == self.target.heights.get(pair.source)
            and state.settling.get(pair) == self.target.settling.get(pair)
        )

    def _basis(self, pair: Pair) -> Basis:
        final, grown = self.plan.final, State(growth=self.plan.final.growth)
        is_emitted = self._emits(pair, State()) or self._emits(pair, grown)
        if is_emitted and self.plant.first_limit_mg_m3(pair.code) is None:
            return "no_limit"
        if self._lacks_norm(pair):
            return "none"
        if self.target.of(pair) != final.of(pair):
            return "cut"
        if final.of(pair) != grown.of(pair):
            return "plan"
        if self.timeline.exceeds(pair, grown, State()) or not self.timeline.exists(pair, State()):
            return "growth"
        return "present"


def tonnes(substances: list[SubstanceNorm], stages: Mapping[str, Stage]) -> Tonnes:
    solid, fluid = (
        sum(stages[row.code].t_year for row in substances if row.normed and row.solid == is_solid)
        for is_solid in (True, False)
    )
    return Tonnes(total=solid + fluid, solid=solid, fluid=fluid)
