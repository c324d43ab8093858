"""Checks each distinct year by dispersion, and reads the levels and exceedances off a study."""

from collections import defaultdict

from apps.dispersion.scenario import Emission, Source
from apps.dispersion.study import Study, study
from apps.dispersion.study.request import emitting_only
from apps.dispersion.work import Work, directly
from apps.norming.air import Limit
from apps.norming.plant import Plant
from apps.norming.result import Exceedance, YearCheck, YearLevel
from apps.norming.state import State
from apps.norming.studied import Level, restudied


def check_years(plant: Plant, seventh_year: Study, work: Work = directly) -> list[YearCheck]:
    """One check for each distinct state, in order of its first year."""
    timeline = plant.timeline
    states: list[State] = []
    checks: list[YearCheck] = []
    for year, state in zip(timeline.years, timeline.states, strict=True):
        if state not in states:
            if state == timeline.final:
                check = _read_off(state, seventh_year)
            elif checks:
                check = check_state(plant, state, (states[-1], checks[-1]), work)
            else:
                check = check_state(plant, state, work=work)
            states.append(state)
            checks.append(check)
        checks[states.index(state)].years.append(year)
    return checks


def check_state(
    plant: Plant, state: State, known: tuple[State, YearCheck] | None = None, work: Work = directly
) -> YearCheck:
    """Studies only the limits whose emissions differ from a known state's, by default the present one."""
    known_state, known_check = known or (State(), _read_off(State(), plant.study))
    sources = plant.timeline.sources(state)
    before, after = _by_code(plant.timeline.sources(known_state)), _by_code(sources)
    changed = {code for code in before | after if before.get(code) != after.get(code)}

    def is_changed(code: str) -> bool:
        return bool(plant.members(Limit(code)) & changed)

    levels = [level for level in known_check.levels if not is_changed(level.code)]
    exceedances = [found for found in known_check.exceedances if not is_changed(found.code)]
    if changed:
        mates = {
            code for group in plant.request.groups if changed & set(group.members) for code in group.members
        }
        fresh = _read_off(state, _study_without_map(plant, emitting_only(sources, changed | mates), work))
        levels += [level for level in fresh.levels if is_changed(level.code)]
        exceedances += [found for found in fresh.exceedances if is_changed(found.code)]
    return _check(state, levels, exceedances)


def levels_in(result: Study) -> dict[Limit, Level]:
    """The worst normed point of every judged limit."""
    return {
        Limit(verdict.code, verdict.averaging): Level(
            x_m=result.point(worst.point).x_m,
            y_m=result.point(worst.point).y_m,
            share=worst.share,
            allowed_share=worst.allowed_share,
            exceeded=bool(verdict.exceeded),
        )
        for verdict in result.verdicts
        if (worst := verdict.worst) and worst.allowed_share
    }


def exceedances_in(result: Study) -> list[Exceedance]:
    levels = levels_in(result)
    exceedances = []
    for verdict in result.exceedances:
        level = levels[Limit(verdict.code, verdict.averaging)]
        exceedances.append(
            Exceedance(
                code=verdict.code,
                group=_is_group(result, verdict.code),
                averaging=verdict.averaging,
                x_m=level.x_m,
                y_m=level.y_m,
                share=level.share,
                allowed_share=level.allowed_share,
                explanation=verdict.explanation,
            )
        )
    return exceedances


def _is_group(result: Study, code: str) -> bool:
    return bool(result.fields[code].members)


def _read_off(state: State, result: Study) -> YearCheck:
    levels = [
        YearLevel(
            code=limit.code,
            group=_is_group(result, limit.code),
            averaging=limit.averaging,
            **level.model_dump(),
        )
        for limit, level in levels_in(result).items()
    ]
    return _check(state, levels, exceedances_in(result))


def _check(state: State, levels: list[YearLevel], exceedances: list[Exceedance]) -> YearCheck:
    return YearCheck(
        years=[],
        growth=bool(state.growth),
        measures=state.has_measures,
        levels=sorted(levels, key=lambda level: (level.group, level.code)),
        exceedances=sorted(exceedances, key=lambda found: (found.group, found.code)),
    )


def _by_code(sources: list[Source]) -> dict[str, list[tuple[Source, Emission]]]:
    """All that bears on each substance's field."""
    entries = defaultdict(list)
    for source in sources:
        outlet = source.model_copy(update={"emissions": []})
        for emission in source.emissions:
            entries[emission.code].append((outlet, emission))
    return entries


def _study_without_map(plant: Plant, sources: list[Source], work: Work) -> Study:
    """The search for maxima does not lean on the grid, so one cell of it is enough."""
    cell = plant.study.grid.model_copy(update={"columns": 2, "rows": 2})
    request = restudied(plant.request, plant.study, sources)
    return study(request.model_copy(update={"grid": cell}), work=work, verdicts_only=True)
