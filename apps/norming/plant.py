"""The problem that `set_norms` is given, and what every part of the norming needs to know of it."""

from dataclasses import dataclass

from apps.dispersion.study import Air, Study, StudyRequest
from apps.dispersion.study.means import G_S_PER_T_YEAR
from apps.norming.air import Limit, Place
from apps.norming.choices import Choices, Rule, SubstanceFacts
from apps.norming.state import Pair, State, present_heights, present_rates
from apps.norming.studied import restudied


@dataclass(frozen=True)
class NormingProblem:
    """A site as it is today, without its accidents, and the ecologist's choices."""

    request: StudyRequest
    study: Study  # of that request
    choices: Choices


class Plant:
    def __init__(self, problem: NormingProblem) -> None:
        self.choices, self.study = problem.choices, problem.study
        self.request = restudied(problem.request, problem.study, problem.request.sources)
        self.air = Air(self.request)
        self.scenario = self.air.model.scenario
        self.limits = {Limit(c.code, c.averaging): c for c in self.air.criteria}
        # The one-time limit, or else the annual one. A substance with no limit is not here.
        self.limit_mg_m3 = {substance.code: substance.limit_mg_m3 for substance in self.scenario.substances}
        self.present = present_rates(self.request.sources)
        self.heights = present_heights(self.request.sources)
        self.places: dict[Place, None] = {}
        self.watch(self.study)

        self._facts = {facts.code: facts for facts in self.choices.substances}
        self._rules = {(rule.source, rule.code): rule for rule in self.choices.rules}
        self._least: dict[Pair, float] = {}
        for source in self.request.sources:
            for emission in (e for e in source.emissions if e.least_g_s):
                pair = Pair(source.number, emission.code)
                self._least[pair] = max(self._least.get(pair, 0), emission.least_g_s / emission.g_s)

    def watch(self, study: Study) -> None:
        """From now on the study's normed points are checked too, so no search can miss what it found."""
        self.places |= dict.fromkeys(normed_places(study))

    def members(self, *limits: Limit) -> set[str]:
        return {member for limit in limits for member in self.air.model.members[limit.code]}

    def is_group(self, code: str) -> bool:
        return code not in self.limit_mg_m3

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
