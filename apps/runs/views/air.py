"""The pages of a run's air, in any of its states."""

from django.http import HttpResponse

from apps.dispersion.study.result import Verdict
from apps.runs.result import STATES, study_in
from apps.runs.tables import emissions
from apps.runs.tables.air import AirTables, point_title
from apps.runs.tables.rows import titled
from apps.runs.views.frame import Frame


def worst(frame: Frame) -> HttpResponse:
    air = _chosen_state(frame)
    return _worst(frame, air, "air", "Наибольшие концентрации")


def accident(frame: Frame) -> HttpResponse:
    if study := frame.run.accident:
        return _worst(frame, AirTables(frame.links, study, "accident"), "accident", "Аварийный выброс")
    return frame.show("accident", "Аварийный выброс", {})


def _worst(frame: Frame, air: AirTables, template: str, title: str) -> HttpResponse:
    tables = {
        "substances": air.substances(),
        "groups": air.groups(),
        "means": air.means(),
        "unjudged": air.unjudged(),
        "background": air.background(),
    }
    if template == "accident":
        tables["accidents"] = emissions.accidents(frame.links)
    study = air.study
    return frame.show(
        template,
        title,
        tables,
        warnings=study.warnings,
        flags=study.flags,
        map_url=frame.links.map(state=air.state),
    )


def points(frame: Frame) -> HttpResponse:
    air, title = _chosen_state(frame), "Концентрации и вклады в расчётных точках"
    verdicts = {f"{verdict.code}-{verdict.averaging}": verdict for verdict in air.study.verdicts}
    if not verdicts:
        return frame.show("points", title, {})
    options = {key: air.limit_title(verdict) for key, verdict in verdicts.items()}
    tightest = max(verdicts, key=lambda key: _load(verdicts[key]))
    verdict = verdicts[frame.choose("limit", "Вещество или группа", options, tightest)]
    tables, context = {"points": air.points(verdict)}, {}
    if readings := {str(pair[0].number): pair for pair in air.readings(verdict.code, verdict.averaging)}:
        highest = max(readings, key=lambda number: readings[number][1].share)
        default = readings[str(verdict.worst.point) if verdict.worst else highest]
        point, reading = readings.get(frame.request.GET.get("point", ""), default)
        tables["contributions"] = air.contributions(verdict, point, reading)
        context = {"point": point, "point_title": point_title(point), "reading": reading}
    return frame.show(
        "points", title, tables, map_url=frame.links.map(state=air.state, code=verdict.code), **context
    )


def influence(frame: Frame) -> HttpResponse:
    air = _chosen_state(frame)
    code = frame.choose_substance(sorted({peak.code for peak in air.study.peaks}))
    tables = {
        "influence": air.influence(),
        "correction": air.sanitary_correction(),
        "peaks": air.peaks(code, frame.choose_source()),
    }
    return frame.show("influence", "Зоны влияния", tables)


def field(frame: Frame) -> HttpResponse:
    air, title = _chosen_state(frame), "Поле концентраций"
    fields = air.study.fields
    if not fields:
        return frame.show("field", title, {})
    options = {code: titled(frame.run.snapshot, code) for code in fields}
    code = frame.choose(
        "code", "Вещество или группа", options, max(fields, key=lambda c: fields[c].max_share)
    )
    area = frame.choose("area", "Узлы", {"": "все", "normed": "где воздух нормируется"})
    tables = {"nodes": air.field(code, normed_only=bool(area))}
    return frame.show(
        "field", title, tables, grid=air.study.grid, map_url=frame.links.map(state=air.state, code=code)
    )


def _chosen_state(frame: Frame) -> AirTables:
    state = frame.choose("state", "Состояние", {state: STATES[state] for state in frame.run.summary.states})
    study = study_in(frame.run, state)
    assert study  # the summary lists only the states that the run has
    return AirTables(frame.links, study, state)


def _load(verdict: Verdict) -> float:
    return verdict.worst.share / (verdict.worst.allowed_share or 1) if verdict.worst else 0
