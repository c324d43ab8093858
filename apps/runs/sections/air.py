"""The sections on a run's air, in any of its states."""

from apps.dispersion.study.result import Verdict
from apps.runs.labels import state_label, titled, whole_degrees
from apps.runs.links import Links
from apps.runs.result import study_in
from apps.runs.running import running_by_group
from apps.runs.sections.section import Filtering, RunSection
from apps.runs.tables import emissions, rulings
from apps.runs.tables.air import AirTables, point_title


def worst(links: Links, asked: Filtering) -> RunSection:
    return _worst(_chosen_state(links, asked), "air", "Наибольшие концентрации")


def accident(links: Links, asked: Filtering) -> RunSection:
    if study := links.run.accident:
        return _worst(AirTables(links, study, "accident"), "accident", "Аварийный выброс")
    return RunSection("accident", "Аварийный выброс")


def _worst(air: AirTables, template: str, title: str) -> RunSection:
    tables = {
        "substances": air.substances(),
        "groups": air.groups(),
        "means": air.means(),
        "unjudged": air.unjudged(),
        "background": air.background(),
        "explanations": air.explanations(),
        "group_rulings": rulings.groups_table(air.snapshot, air.study, air.links),
        "background_rulings": rulings.backgrounds_table(air.snapshot, air.study),
    }
    if template == "accident":
        tables["accidents"] = emissions.accidents(air.links)
    context = {
        "flags": air.study.flags,
        "map_url": air.links.map(state=air.state),
        "rules_url": air.links.page("results-marks", "assumptions"),
    }
    return RunSection(template, title, tables, air.study.warnings, context=context)


def points(links: Links, asked: Filtering) -> RunSection:
    air, title = _chosen_state(links, asked), "Концентрации и вклады в расчётных точках"
    verdicts = {f"{verdict.code}-{verdict.averaging}": verdict for verdict in air.study.verdicts}
    if not verdicts:
        return RunSection("points", title)
    options = {key: air.limit_title(verdict) for key, verdict in verdicts.items()}
    tightest = max(verdicts, key=lambda key: _load(verdicts[key]))
    verdict = verdicts[asked.choose("limit", "Вещество или группа", options, tightest)]
    tables = {"points": air.points(verdict)}
    context: dict[str, object] = {"map_url": links.map(state=air.state, code=verdict.code)}
    if readings := {str(pair[0].number): pair for pair in air.readings(verdict.code, verdict.averaging)}:
        highest = max(readings, key=lambda number: readings[number][1].share)
        default = str(verdict.worst.point) if verdict.worst else highest
        point, reading = readings[asked.pick("point", readings, default)]
        tables["contributions"] = air.contributions(verdict, point, reading)
        tables["members"] = air.members(point, reading)
        context |= {
            "point": point,
            "place": air.study.axes.shown(point.x_m, point.y_m),
            "point_title": point_title(point),
            "reading": reading,
            "explanation": verdict.explanation
            if verdict.worst and verdict.worst.point == point.number
            else "",
            "running": running_by_group(links.run, reading),
            "wind_from": whole_degrees(reading.wind_from_deg),
        }
    return RunSection("points", title, tables, context=context)


def influence(links: Links, asked: Filtering) -> RunSection:
    air = _chosen_state(links, asked)
    code = asked.choose_substance(sorted({peak.code for peak in air.study.peaks}))
    tables = {
        "influence": air.influence(),
        "correction": air.sanitary_correction(),
        "peaks": air.peaks(code, asked.choose_source()),
    }
    return RunSection("influence", "Зоны влияния", tables)


def field(links: Links, asked: Filtering) -> RunSection:
    air, title = _chosen_state(links, asked), "Поле концентраций"
    fields = air.study.fields
    if not fields:
        return RunSection("field", title)
    options = {code: titled(links.run.snapshot, code) for code in fields}
    highest = max(fields, key=lambda code: fields[code].max_share)
    code = asked.choose("code", "Вещество или группа", options, highest)
    area = asked.choose("area", "Узлы", {"": "все", "normed": "где воздух нормируется"})
    context = {"grid": air.study.grid, "map_url": links.map(state=air.state, code=code)}
    return RunSection("field", title, {"nodes": air.field(code, normed_only=bool(area))}, context=context)


def _chosen_state(links: Links, asked: Filtering) -> AirTables:
    states = {state: state_label(links.run, state) for state in links.run.summary.states}
    state = asked.choose("state", "Состояние", states)
    study = study_in(links.run, state)
    assert study  # the summary lists only the states that the run has
    return AirTables(links, study, state)


def _load(verdict: Verdict) -> float:
    return verdict.worst.share / (verdict.worst.allowed_share or 1) if verdict.worst else 0
