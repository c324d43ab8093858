"""The calculations that the other program must make: each mode and season, with its worst line-ups.

That program cannot search a group of which "at most N" run. Our study has already found the worst line-up at
each normed point, so those are handed over. Line-ups that can run together become one calculation: more
running equipment never lowers a concentration, and an allowed line-up never exceeds the worst one.
"""

from dataclasses import dataclass, field

from apps.dispersion.model import Model, WindAt
from apps.dispersion.plumes import Case
from apps.dispersion.scenario import Scenario
from apps.dispersion.study import Study
from apps.dispersion.study.result import Reading, StudyPoint
from apps.external.lineups import completed, fit_together


@dataclass
class Combination:
    case: Case
    running: set[int] = field(default_factory=set)  # indices in the scenario's sources
    worst_at: dict[str, list[int]] = field(default_factory=dict)  # by code: the numbers of the points


def combinations_of(scenario: Scenario, study: Study) -> list[Combination]:
    """Those that give the highest concentrations come first. Every mode and season has at least one."""
    entries, at_most = scenario.sources, scenario.at_most
    found: list[Combination] = []
    model = Model(scenario.model_copy(update={"background_post": None}))
    for point, reading in _worst_first(study):
        case = Case(reading.mode, reading.season or "summer")
        needed = _running(model, case, point, reading)
        fitting = [
            one for one in found if one.case == case and fit_together(one.running | needed, entries, at_most)
        ]
        chosen = min(fitting, key=lambda one: len(needed - one.running), default=None)
        if chosen is None:
            found.append(chosen := Combination(case))
        chosen.running |= needed
        chosen.worst_at.setdefault(reading.code, []).append(point.number)
    found += [Combination(case) for case in model.cases if all(one.case != case for one in found)]
    for one in found:
        in_season = [index for index, entry in enumerate(entries) if entry.season in (None, one.case.season)]
        started = [in_season.index(index) for index in one.running]
        whole = completed(started, one.case.mode, [entries[index] for index in in_season], at_most)
        one.running = {in_season[position] for position in whole}
    return found


def _worst_first(study: Study) -> list[tuple[StudyPoint, Reading]]:
    """The one-time readings at the normed points, or at all points where none is normed."""
    points = [point for point in study.points if point.allowed_share] or study.points
    pairs = [(point, one) for point in points for one in point.readings if one.averaging == "one_time"]
    return sorted(pairs, key=lambda pair: -pair[1].share / (pair[0].allowed_share or 1))


def _running(model: Model, case: Case, point: StudyPoint, reading: Reading) -> set[int]:
    """The entries of grouped equipment that make the reading, at the wind that the study found."""
    if not reading.running or reading.wind_from_deg is None or reading.wind_m_s is None:
        return set()
    wind = WindAt(point.x_m, point.y_m, reading.wind_from_deg, reading.wind_m_s, model.cases.index(case))
    running = {id(entry) for entry in model.running_entries(model.emission_shares(reading.code, wind))}
    return {index for index, entry in enumerate(model.scenario.sources) if id(entry) in running}
