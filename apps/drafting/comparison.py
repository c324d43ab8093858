"""A variant beside its site: inputs, emissions, shares, norms and maps."""

import dataclasses
from collections.abc import Iterator

from apps.dispersion.plan.drawing import draw_plan, whole_window
from apps.dispersion.study import Study
from apps.dispersion.study.result import AVERAGING_LABELS, Verdict
from apps.documents.model import Column, Group, Row, Table, Value
from apps.drafting.services import site_of
from apps.inventory.models import Site
from apps.inventory.snapshots import take_snapshot
from apps.maps.scene import run_plan, study_of
from apps.review.comparing import inputs_table, result_tables
from apps.runs.models import Run
from apps.runs.result import State
from apps.runs.services import is_stale, latest_run

TITLES = ("Объект", "Вариант")
COMPARED_STATES: dict[State, str] = {
    "present": "Существующее положение",
    "planned": "С будущим оборудованием, плановым ростом и мероприятиями",
}
NOT_COMPUTED = (
    "Выбросы, концентрации и нормативы сравниваются, когда объект и вариант рассчитаны по нынешним данным."
)
Runs = tuple[Run, Run]


def current_runs(variant: Site) -> Runs | None:
    """None unless both are current: a difference from an outdated run would be put down to the variant."""
    before, after = latest_run(site_of(variant)), latest_run(variant)
    if before is None or after is None or is_stale(before) or is_stale(after):
        return None
    return before, after


def comparison_tables(variant: Site, runs: Runs | None) -> dict[str, Table]:
    old, new = take_snapshot(site_of(variant)), take_snapshot(variant)
    new.site.name = old.site.name  # a variant's name is not one of its edits
    tables = {"inputs": inputs_table(old, new, TITLES)}
    if runs:
        results = result_tables(*runs, TITLES)
        tables |= {"emissions": results["emissions"], "shares": shares_table(runs), "norms": results["norms"]}
    return tables


def states_of(runs: Runs) -> list[State]:
    return [state for state in COMPARED_STATES if any(state in run.summary.states for run in runs)]


def own_state(run: Run, state: State) -> State:
    """A site that plans nothing stays as it is."""
    return state if state in run.summary.states else "present"


def studies_of(runs: Runs, state: State) -> list[Study]:
    return [study_of(run, own_state(run, state)) for run in runs]


def shares_table(runs: Runs) -> Table:
    columns = [Column("Вещество или группа", 3), Column("Концентрация", 2)]
    columns += [Column(("В нормируемых местах", title), format="share") for title in TITLES]
    columns += [Column(("На всей сетке", title), format="share") for title in TITLES]
    columns += [Column(("Норматив", title)) for title in TITLES]
    states, rows = states_of(runs), list[Row]()
    for state in states:
        if len(states) > 1:
            rows.append(Group(COMPARED_STATES[state]))
        rows += _share_rows(studies_of(runs, state))
    return Table("Наибольшие концентрации с фоном, доли ПДК", columns, rows)


def _share_rows(studies: list[Study]) -> Iterator[Row]:
    names = {
        code: f"{code} {field.name}".strip() for study in studies for code, field in study.fields.items()
    }
    judged = dict.fromkeys((one.code, one.averaging) for study in studies for one in study.verdicts)
    for code, averaging in sorted(judged, key=lambda key: key[0]):
        verdicts = [study.verdict(code, averaging) for study in studies]
        fields = [study.fields.get(code) for study in studies]
        yield [
            names.get(code, code),
            AVERAGING_LABELS[averaging],
            *(one.worst.share if one and one.worst else "—" for one in verdicts),
            *(one.max_share if one and one.averaging == averaging else "—" for one in fields),
            *map(_judgement, verdicts),
        ]


def _judgement(verdict: Verdict | None) -> Value:
    if verdict is None or verdict.exceeded is None:
        return "—"
    return "превышен" if verdict.exceeded else "соблюдён"


def paired_maps(runs: Runs, state: State, code: str) -> list[str]:
    """Two SVG plans of the same window, so that the eye can compare them."""
    plans = [run_plan(run, own_state(run, state), code) for run in runs]
    west, south, east, north = zip(*map(whole_window, plans), strict=True)
    window = min(west), min(south), max(east), max(north)
    return [draw_plan(dataclasses.replace(plan, window=window)) for plan in plans]
