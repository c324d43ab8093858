"""The problem that `set_norms` is given, and what every part of the norming needs to know of it."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from apps.dispersion.study import Air, Study, StudyRequest
from apps.dispersion.study.means import G_S_PER_T_YEAR
from apps.dispersion.study.minor import deciding_criteria
from apps.dispersion.study.rulings import Reliefs
from apps.dispersion.work import Remembering
from apps.norming.air import Limit, Place
from apps.norming.choices import Choices, Rule, SubstanceFacts
from apps.norming.result import Advice
from apps.norming.state import Pair, State, present_heights
from apps.norming.studied import restudied
from apps.norming.timeline import GrownPlant, Timeline


@dataclass(frozen=True)
class NormingProblem:
    """A site as it is today, without its accidents, and the ecologist's choices."""

    request: StudyRequest
    study: Study  # of that request
    choices: Choices
    growth: Sequence[GrownPlant] = ()  # `request` must know their substances and groups of equipment
    precedents: Sequence[Advice] = ()  # those of an issued volume that is being computed again


class Plant:
    """One baseline of a site, at first the present one, with the rulings of its study held still.

    A study decides by itself which backgrounds and summation groups count. The optimiser tries thousands of
    rates and cannot decide anew for each, so it keeps those of the state that it cuts. The study that
    proves the cut then decides afresh.
    """

    def __init__(self, problem: NormingProblem) -> None:
        self.choices, self.precedents = problem.choices, problem.precedents
        self.request = restudied(problem.request, problem.study, problem.request.sources)
        self.at_most = {group.name: group.at_most for group in self.request.equipment_groups}
        self.timeline = Timeline(self.request.sources, problem.growth, self.choices, self.at_most)
        self.places: dict[Place, None] = {}  # shared with the plants that are derived from this one
        self.surveys = Remembering()  # shared too: most states have the same samples
        self.held_minor: frozenset[str] = frozenset()
        self._facts = {facts.code: facts for facts in self.choices.substances}
        self._rules = {(rule.source, rule.code): rule for rule in self.choices.rules}
        self._groups = {group.code: group.members for group in self.request.groups}
        self._substances = {substance.code: substance for substance in self.request.substances}
        self._take_baseline(0, problem.study)

    def in_state(self, state: State, study: Study) -> Self:
        """The baseline that the state applies to, with the rulings of the state's own study."""
        other = copy.copy(self)
        other._take_baseline(state.growth, study)
        return other

    def holding_minor(self, code: str) -> Self:
        """The same with no background for a substance, whose own share must then stay within 0.1."""
        other = copy.copy(self)
        other.held_minor = self.held_minor | {code}
        other._hold(self.air.reliefs._replace(zero_background=self.air.reliefs.zero_background | {code}))
        return other

    def judging(self, groups: set[str]) -> Self:
        """The same with summation groups that were skipped before the cut, and are not after it."""
        other = copy.copy(self)
        other._hold(self.air.reliefs._replace(skipped_groups=self.air.reliefs.skipped_groups - groups))
        return other

    def _take_baseline(self, growth: int, study: Study) -> None:
        sources = self.timeline.baselines[growth]
        self.study, self.request = study, restudied(self.request, study, sources)
        self.present = self.timeline.rates[growth]
        self.heights = present_heights(sources)
        self._least: dict[Pair, float] = {}
        for source in sources:
            for emission in (e for e in source.emissions if e.least_g_s):
                pair = Pair(source.number, emission.code)
                self._least[pair] = max(self._least.get(pair, 0), emission.least_g_s / emission.g_s)
        self._hold(Reliefs.of(study))
        self.watch(study)

    def _hold(self, reliefs: Reliefs) -> None:
        self.air = Air(self.request, reliefs)
        self.scenario = self.air.model.scenario
        self.limits = {Limit(c.code, c.averaging): c for c in self.air.criteria}
        # The one-time limit, or else the annual one. A substance with no limit is not here.
        self.limit_mg_m3 = {substance.code: substance.limit_mg_m3 for substance in self.scenario.substances}

    def minor_limits(self, code: str) -> list[Limit]:
        """The limits by which a substance counts as minor or not."""
        return [Limit(code, criterion.averaging) for criterion in deciding_criteria(self.air, code)]

    @property
    def held_limits(self) -> list[Limit]:
        """Those that must stay within 0.1 on and outside the boundary."""
        return [limit for code in sorted(self.held_minor) for limit in self.minor_limits(code)]

    def watch(self, study: Study) -> None:
        """From now on the study's normed points are checked too, so no search can miss what it found."""
        self.places |= dict.fromkeys(normed_places(study))

    def members(self, *limits: Limit) -> set[str]:
        """The substances of these limits, also of those that only another year has."""
        members: set[str] = set()
        for code in (limit.code for limit in limits):
            members.update(self.air.model.members.get(code) or self._groups.get(code) or [code])
        return members

    def is_group(self, code: str) -> bool:
        return code in self._groups and code not in self.limit_mg_m3

    def first_limit_mg_m3(self, code: str) -> float | None:
        """As in `limit_mg_m3`, but also for a substance that only another year emits."""
        limits = self._substances[code].limits()
        return next((limit for limit, _ in limits.values()), None)

    def facts(self, code: str) -> SubstanceFacts:
        return self._facts.get(code) or SubstanceFacts(code=code)

    def limits_in(self, state: State) -> list[Limit]:
        """A substance that is no longer emitted is not judged, nor are its groups."""
        emitted = {pair.code for pair in self.present if self.weight(pair, state)}
        return [limit for limit in self.limits if self.members(limit) <= emitted]

    def weight(self, pair: Pair, state: State) -> float:
        """г/с over the limit: what the optimiser keeps as much of as it can."""
        if pair.code not in self.limit_mg_m3:
            return 0.0
        rate = state.rate(pair, self.present[pair])
        return (rate.g_s or rate.t_year * G_S_PER_T_YEAR) / self.limit_mg_m3[pair.code]

    def rule(self, pair: Pair) -> Rule | None:
        return self._rules.get(pair) or self._rules.get((pair.source, None))

    def cost(self, pair: Pair) -> float:
        rule = self.rule(pair)
        return rule.cost if rule else 1.0

    def floor(self, pair: Pair, state: State) -> float:
        """The part of the state's rate that no cut may take."""
        rule, present, kept = self.rule(pair), self.present[pair].g_s, state.kept.get(pair, 1.0)
        if not kept or (rule and (rule.pinned or rule.floor_g_s > present)):
            return 1.0
        by_rule = rule.floor_g_s / present if rule and present else 0.0
        return min(max(by_rule, self._least.get(pair, 0.0)) / kept, 1.0)


def normed_places(study: Study) -> list[Place]:
    return [Place(p.x_m, p.y_m, p.allowed_share) for p in study.points if p.allowed_share]


def broken_in(study: Study) -> list[Limit]:
    return [Limit(verdict.code, verdict.averaging) for verdict in study.exceedances]
