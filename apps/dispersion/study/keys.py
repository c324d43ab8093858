"""Digests of all that reaches one code's air. Where two studies have the same digest, they share a result."""

from collections import defaultdict

from apps.dispersion.model import CodeQuery, Model
from apps.dispersion.running import is_restricted
from apps.dispersion.work import digest

# A source enters the digest with every other field, so that a new one is never overlooked.
_NOT_COMPUTED = {"name", "real_mouth", "emissions"}


class CodeKeys:
    """For a model as it was built, with the rates and mouths of its scenario."""

    def __init__(self, model: Model) -> None:
        self.model, scenario = model, model.scenario
        rivals = [(sorted(s.uses.items()), s.choice) for s in scenario.sources if is_restricted(s)]
        self._site = digest(scenario.standard, scenario.climate, model.cases, scenario.at_most, rivals)
        self._outlets = [digest(source.model_dump_json(exclude=_NOT_COMPUTED)) for source in scenario.sources]
        self._emissions_of: dict[str, list[int]] = defaultdict(list)
        for index, (_, code) in enumerate(model.emissions):
            self._emissions_of[code].append(index)
        self._emissions = [emission for source in scenario.sources for emission in source.emissions]
        self._own: dict[str, str] = {}

    def of(self, code: str, background: bool) -> str:
        """For the one-time shares."""
        members = self.model.members[code]
        if code not in self._own:
            terms = []
            for index in sorted(index for member in members for index in self._emissions_of[member]):
                emission, outlet = self._emissions[index], self._outlets[self.model.emissions[index][0]]
                terms.append((outlet, emission.code, emission.g_s, emission.settling))
            limits = [self.model.members[member] for member in members]
            self._own[code] = digest(self._site, code, members, limits, terms)
        levels = [self.model.background[member] for member in members]
        is_added = background and any(map(any, levels))
        return digest(self._own[code], levels) if is_added else self._own[code]

    def of_query(self, query: CodeQuery) -> str:
        return digest(self.of(query.code, query.background), query.rough)

    def of_means(self, code: str, background: bool) -> str:
        tonnes = [self._emissions[index].t_year for index in self._emissions_of[code]]
        return digest(self.of(code, background), tonnes)
