"""Measures for adverse weather (НМУ), judged by the fall of the site's contribution at the control points."""

import numpy as np

from apps.norming.air import ROUNDING, Limit, columns
from apps.norming.choices import FORECASTS, Forecast
from apps.norming.plant import Plant, normed_places
from apps.norming.result import NmuChange, NmuCheck, NmuEffect, NmuRow
from apps.norming.state import Pair, State

# For most sites, and for those with regulated prices.
REQUIRED_PERCENT: dict[Forecast, tuple[float, float]] = {
    "general": (20, 15),
    "degree_1": (15, 5),
    "degree_2": (20, 10),
    "degree_3": (40, 20),
}
SEARCH_ERROR_PERCENT = 0.01  # so that a cut of exactly the required part passes


def check(plant: Plant) -> list[NmuCheck]:
    points = _Points(plant)
    checks = []
    for forecast in FORECASTS:
        required = REQUIRED_PERCENT[forecast][plant.choices.regulated_activity]
        rows, state = _applied(plant, forecast)
        effects = points.effects(state, required)
        checks.append(
            NmuCheck(
                forecast=forecast,
                required_percent=required,
                rows=rows,
                effects=effects,
                enough=all(effect.enough for effect in effects),
            )
        )
    return checks


def substances_in_need(plant: Plant, checks: list[NmuCheck]) -> list[str]:
    """The listed substances that need measures under any forecast, by themselves or in a group."""
    needed = [Limit(effect.code) for check in checks for effect in check.effects if effect.needed]
    return sorted(code for code in plant.members(*needed) if plant.facts(code).listed)


def _applied(plant: Plant, forecast: Forecast) -> tuple[list[NmuRow], State]:
    state, rows = State(), []
    for measure in (measure for measure in plant.choices.nmu_measures if measure.forecast == forecast):
        pairs = [p for p in plant.present if p.source == measure.source and measure.code in (None, p.code)]
        before, state = state, state.cut(dict.fromkeys(pairs, 1 - measure.percent / 100))
        changes = [
            NmuChange(
                code=pair.code,
                before_g_s=before.rate(pair, plant.present[pair]).g_s,
                after_g_s=state.rate(pair, plant.present[pair]).g_s,
            )
            for pair in pairs
        ]
        rows.append(NmuRow(measure=measure, changes=changes))
    return rows, state


class _Points:
    """The study's normed points, with the substances and groups that have a one-time limit."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.model = plant, plant.air.model
        self.xy, self.allowed = columns(normed_places(plant.study))
        one_time = [limit.code for limit in plant.limits if limit.averaging == "one_time"]
        self.codes = one_time if len(self.xy) else []
        self.total = self.model.search(self.xy, self.codes)
        self.own = self.model.search(self.xy, self.codes, background=False)

    def effects(self, state: State, required: float) -> list[NmuEffect]:
        sources, measured = self.model.scenario.sources, {pair.code for pair in state.kept}
        kept = [
            state.kept.get(Pair(sources[entry].number, code), 1.0) for entry, code in self.model.emissions
        ]
        lowered = self.model.with_rates(self.model.rates * np.array(kept))
        effects = []
        for code in self.codes:
            total, own = self.total[code].share, self.own[code].share
            breaks = (own > 0) & (total + own * required / 100 > self.allowed * (1 + ROUNDING))
            members = self.plant.members(Limit(code))
            needed = bool(breaks.any()) and any(self.plant.facts(member).listed for member in members)
            is_measured = bool(members & measured)
            if not needed and not is_measured:
                continue
            after = lowered.search(self.xy, [code], background=False)[code].share if is_measured else own
            fall = 100 * np.divide(own - after, own, out=np.zeros(len(own)), where=own > 0)
            # Of the points where the measures do equally little, the most polluted one is shown.
            weakest = np.where(breaks, fall.round(2), np.inf)
            at = int(np.lexsort([-total / self.allowed, weakest])[0])
            effects.append(
                NmuEffect(
                    code=code,
                    group=self.plant.is_group(code),
                    needed=needed,
                    x_m=self.xy[at, 0],
                    y_m=self.xy[at, 1],
                    share=total[at],
                    before_share=own[at],
                    after_share=after[at],
                    effect_percent=fall[at],
                    enough=not needed or bool(fall[at] >= required - SEARCH_ERROR_PERCENT),
                )
            )
        return effects
