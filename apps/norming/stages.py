"""The norm of each year, by source and for the site."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

from apps.norming import normed
from apps.norming.air import Limit
from apps.norming.plant import Plant
from apps.norming.result import Basis, Rate, SourceNorm, Stage, SubstanceNorm, Tonnes
from apps.norming.site_air import SiteAir
from apps.norming.state import Pair, Plan, State


class Stages:
    """A stage is temporary while its substance breaks a limit and its source is not yet at its ПДВ."""

    def __init__(
        self,
        plant: Plant,
        plan: Plan,
        studied: list[tuple[State, list[Limit]]],
        target: State,
        hopeless: list[Limit],
    ) -> None:
        """`studied` holds the states whose broken limits are known. `target` is the plant at its ПДВ."""
        self.plant, self.plan, self.target = plant, plan, target
        self.unproved = plant.members(*hopeless)
        self.states = [State(), *plan.states]
        known = {
            self._key(state, limit): limit in broken for state, broken in studied for limit in plant.limits
        }
        self.broken = [self._broken_codes(state, known) for state in self.states]

    def by_source(self) -> list[SourceNorm]:
        rows = []
        for pair, present in self.plant.present.items():
            rates = [state.rate(pair, present) for state in self.states]
            marks = [self._is_temporary(pair, index) for index in range(len(self.states))]
            basis = self._basis(pair)
            rows.append(
                SourceNorm(
                    source=pair.source,
                    basis=basis,
                    permissible=None if basis == "none" else self.target.rate(pair, present),
                    **self._common(pair.code, rates, marks),
                )
            )
        return rows

    def by_substance(self, sources: list[SourceNorm]) -> list[SubstanceNorm]:
        rows = []
        for code, of_code in groupby(sources, lambda row: row.code):
            own, facts = list(of_code), self.plant.facts(code)
            rates = [self._total(code, state) for state in self.states]
            stages = zip(*([row.present, *row.years] for row in own), strict=True)
            marks = [any(stage.temporary for stage in of_year) for of_year in stages]
            is_proved = all(row.permissible for row in own)
            rows.append(
                SubstanceNorm(
                    hazard_class=facts.hazard_class,
                    solid=facts.solid,
                    proposed=normed.propose(self.plant.choices.category, facts)[0],
                    reason=self._decision(code)[1],
                    permissible=self._total(code, self.target) if is_proved else None,
                    **self._common(code, rates, marks),
                )
            )
        return rows

    def _common(self, code: str, rates: list[Rate], marks: list[bool]) -> dict[str, Any]:
        present, *years = (
            Stage(g_s=rate.g_s, t_year=rate.t_year, temporary=mark)
            for rate, mark in zip(rates, marks, strict=True)
        )
        settled = (year for index, year in enumerate(self.plan.years, 1) if not any(marks[index:]))
        return {
            "code": code,
            "normed": self._decision(code)[0],
            "present": present,
            "years": years,
            "attained_year": next(settled, None),
        }

    def _decision(self, code: str) -> tuple[bool, str]:
        choices = self.plant.choices
        return normed.decide(choices.category, self.plant.facts(code), choices.normed.get(code))

    def _lacks_norm(self, pair: Pair) -> bool:
        """A source that the plan closes has its ПДВ, zero, whatever the air."""
        return pair.code in self.unproved and self.plant.weight(pair, self.plan.final) > 0

    def _is_temporary(self, pair: Pair, index: int) -> bool:
        state = self.states[index]
        if pair.code not in self.broken[index] or not self.plant.weight(pair, state):
            return False
        return self._lacks_norm(pair) or state.of(pair) != self.target.of(pair)

    def _basis(self, pair: Pair) -> Basis:
        present = self.plant.present[pair]
        if pair.code not in self.plant.limit_mg_m3 and (present.g_s or present.t_year):
            return "no_limit"
        if self._lacks_norm(pair):
            return "none"
        if self.target.of(pair) != self.plan.final.of(pair):
            return "cut"
        return "present" if self.plan.final.of(pair) == State().of(pair) else "plan"

    def _total(self, code: str, state: State) -> Rate:
        own = [
            (source, emission.g_s * state.kept.get(Pair(source.number, code), 1.0))
            for source in self.plant.request.sources
            for emission in source.emissions
            if emission.code == code
        ]
        cases = self.plant.air.model.cases
        return Rate(
            g_s=max(sum(g_s for source, g_s in own if case.includes(source)) for case in cases),
            t_year=sum(
                state.rate(p, rate).t_year for p, rate in self.plant.present.items() if p.code == code
            ),
        )

    def _key(self, state: State, limit: Limit) -> tuple[object, ...]:
        members = self.plant.members(limit)
        return (limit, *(state.of(pair) for pair in self.plant.present if pair.code in members))

    def _broken_codes(self, state: State, known: dict[tuple[object, ...], bool]) -> set[str]:
        """Searches the field only for the limits whose sources differ from every state seen before."""
        keys = {limit: self._key(state, limit) for limit in self.plant.limits_in(state)}
        if new := [limit for limit, key in keys.items() if key not in known]:
            air = SiteAir(self.plant, state, new)
            broken = {breach.limit for breach in air.breaches(air.whole, new)}
            known.update({keys[limit]: limit in broken for limit in new})
        return self.plant.members(*(limit for limit, key in keys.items() if known[key]))


def tonnes(substances: list[SubstanceNorm], stages: Mapping[str, Stage]) -> Tonnes:
    solid, fluid = (
        sum(stages[row.code].t_year for row in substances if row.normed and row.solid == is_solid)
        for is_solid in (True, False)
    )
    return Tonnes(total=solid + fluid, solid=solid, fluid=fluid)
