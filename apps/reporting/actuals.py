"""Computes a period: the inventory's methods on the period's own inputs."""

import json
from collections.abc import Container, Iterator, Mapping
from typing import Any

from apps.common.errors import InputError, Problem
from apps.inventory.emissions import EquipmentResult, UnitEmission, equipment_result
from apps.inventory.hoods import Feed, feeds_of
from apps.inventory.records import EquipmentRecord, Snapshot
from apps.inventory.sheets import input_stamps
from apps.methods.core import Context, calculate, get_method
from apps.methods.core.inputs import label_of
from apps.reference.records import Substance
from apps.reporting.ledger import would_be_normed
from apps.reporting.questions import Question, doubts, for_period, period_inputs, questions, read_answers
from apps.reporting.records import ActivityRecord, Kept, Mass, Outcome, PeriodRecord, Span, Status, UnitSheet
from apps.reporting.reopening import with_held

BLANK = "не задано"
REMEMBERED_OUTCOMES = 20_000  # release 1.0.0 offered this name; outcomes are now stored, with no limit


def unit_outcome(
    source: str,
    unit: EquipmentRecord,
    idle: bool,
    answers: Mapping[str, Any],
    span: Span,
    context: Context,
    working: Container[str] | None = None,
) -> tuple[Outcome, EquipmentResult | None]:
    """Never raises: what is missing or refused is told in the outcome. `context` has the span's share.

    `working` has the numbers of the sources that exist in the period. By default, that of the hood does.
    """
    exits = {source, unit.hood_source or source} if working is None else working

    def outcome(status: Status, **rest: Any) -> Outcome:
        if status != "done":
            rest |= _expected(source, unit, context, exits)
        about = {"number": unit.number, "name": unit.name, "accident": unit.release == "accident"}
        return Outcome(source=source, status=status, **about, **rest)

    if idle:
        return outcome("idle"), None
    asked = questions(unit.method, unit.inputs, span.kind, context.materials)
    try:
        answers = read_answers(asked, answers, span)
        inputs = period_inputs(unit.method, unit.inputs, asked, answers, span)
    except InputError as error:
        return outcome("refused", problems=error.problems), None
    blank = [question for question in asked if question.key not in answers]
    if lacking := [(question.key, BLANK) for question in blank if question.required]:
        return outcome("missing", problems=lacking), None
    try:
        result = equipment_result(unit.model_copy(update={"inputs": inputs}), context)
    except InputError as error:
        problems = [_beside_question(unit, asked, problem, context) for problem in error.problems]
        # A refusal beside a blank field asks for that field: K_NOx says where on the graph to read it.
        asks = {problem.place for problem in problems} <= {question.key for question in blank}
        return outcome("missing" if asks else "refused", problems=problems), None
    if any(emission.t_year is None for emission in result.emissions):
        return outcome("missing", problems=[(q.key, BLANK) for q in blank if q.spec.quarter == "sum"]), None
    feeds = feeds_of(source, result, exits)
    result.sheet.warnings += doubts(asked, answers, span)
    done = outcome(
        "done",
        burns_fuel=result.burns_fuel,
        masses=[_mass(feed, emission) for feed in feeds for emission in feed.emissions],
        warnings=result.sheet.warnings,
        missing=result.sheet.missing,
        hood_source=next((feed.exit for feed in feeds if feed.exit != source), None),
    )
    return done, result


def period_outcomes(snapshot: Snapshot, period: PeriodRecord) -> list[Outcome]:
    """Of the inventory as it is now, but for the outcomes that a reopened period holds."""
    span, working = period.span, snapshot.working_sources(period.year)
    context = snapshot.context(span.share)
    today = [
        unit_outcome(source, unit, activity.idle, activity.inputs, span, context, working)[0]
        for source, unit, activity in _units(snapshot, period)
    ]
    return with_held(today, period.held)


def period_sheets(snapshot: Snapshot, period: PeriodRecord) -> Iterator[tuple[Outcome, UnitSheet | None]]:
    today = list(_todays_sheets(snapshot, period))
    sheets = {outcome.key: sheet for outcome, sheet in today}
    if held := period.held:
        sheets |= {outcome.key: held.sheets.get(outcome.key) for outcome in held.outcomes}
    for outcome in with_held([outcome for outcome, _ in today], period.held):
        yield outcome, sheets[outcome.key]


def _todays_sheets(snapshot: Snapshot, period: PeriodRecord) -> Iterator[tuple[Outcome, UnitSheet | None]]:
    span, working = period.span, snapshot.working_sources(period.year)
    context = snapshot.context(span.share)
    for source, unit, activity in _units(snapshot, period):
        outcome, result = unit_outcome(source, unit, activity.idle, activity.inputs, span, context, working)
        if result is None:
            yield outcome, None
            continue
        stamps = input_stamps(unit, snapshot.materials)
        asked = {q.path: q for q in questions(unit.method, unit.inputs, span.kind, context.materials)}
        for line in result.sheet.inputs:
            if question := asked.get(line.path):
                line.label, line.unit = for_period(line.label), question.unit
                if question.key not in activity.inputs:
                    line.label += " (как в инвентаризации)"
                elif stamp := activity.stamps.get(f"inputs.{question.key}"):
                    stamps[line.path] = stamp
        shown = {line.path: stamps[line.path] for line in result.sheet.inputs if line.path in stamps}
        yield outcome, UnitSheet(sheet=result.sheet, stamps=shown)


def keep(snapshot: Snapshot, period: PeriodRecord, substances: Mapping[str, Substance]) -> Kept:
    """All that closing a period freezes. Raises InputError unless every piece of equipment is known."""
    computed = list(period_sheets(snapshot, period))
    require_known_outcomes([outcome for outcome, _ in computed])
    codes: set[str] = set()
    for outcome, _ in computed:
        codes.update(outcome.codes, [m.code for m in outcome.masses], [m.code for m in outcome.missing])
    if period.held:
        substances = {one.code: one for one in period.held.substances} | dict(substances)
    known = [substances[code] for code in sorted(codes) if code in substances]
    choices = {choice.code: choice.normed for choice in snapshot.normed_choices}
    return Kept(
        outcomes=[outcome for outcome, _ in computed],
        substances=known,
        normed={one.code: would_be_normed(snapshot.site, one, choices) for one in known},
        sheets={outcome.key: sheet for outcome, sheet in computed if sheet},
    )


def require_known_outcomes(outcomes: list[Outcome]) -> None:
    if not outcomes:
        raise InputError("в инвентаризации нет оборудования: закрывать нечего")
    causes = {"missing": "не хватает данных", "refused": "данные не проходят расчёт"}
    problems = [
        Problem(f"источник {one.source}, «{one.name}»", f"{causes[one.status]}, период закрыть нельзя")
        for one in outcomes
        if not one.known
    ]
    if problems:
        raise InputError(problems)


def _units(snapshot: Snapshot, period: PeriodRecord) -> Iterator[tuple[str, EquipmentRecord, ActivityRecord]]:
    """The equipment that exists in the period's year, and any other that has data in the period."""
    given = {(activity.source, activity.equipment): activity for activity in period.activities}
    nothing = ActivityRecord(source="0001", equipment=0)
    for source in sorted(snapshot.sources, key=lambda source: source.number):
        for unit in sorted(source.equipment, key=lambda unit: unit.number):
            exists = source.active and unit.exists_in(source, period.year)
            if exists or (source.number, unit.number) in given:
                yield source.number, unit, given.get((source.number, unit.number), nothing)


def emitted_pairs(snapshot: Snapshot) -> set[tuple[str, str]]:
    """The sources and substances of the working equipment, accidents aside."""
    context, pairs = snapshot.context(), set()
    working = {source.number for source in snapshot.sources if source.active}
    for source in snapshot.sources:
        for unit in source.equipment:
            if source.active and unit.release != "accident":
                outcome, _ = unit_outcome(source.number, unit, True, {}, Span(0), context, working)
                pairs.update(outcome.expected_pairs)
    return pairs


def setting_of(context: Context) -> str:
    """The context as `remembered_outcome` takes it."""
    return json.dumps([context.nox_factor, context.materials])


def remembered_outcome(source: str, unit: str, idle: bool, answers: str, span: Span, setting: str) -> Outcome:
    """`unit_outcome` on JSON texts, as release 1.0.0 offered it. `setting` comes from `setting_of`."""
    nox_factor, materials = json.loads(setting)
    record, context = EquipmentRecord.model_validate_json(unit), Context(nox_factor, span.share, materials)
    return unit_outcome(source, record, idle, json.loads(answers), span, context)[0]


def _mass(feed: Feed, emission: UnitEmission) -> Mass:
    return Mass(
        code=emission.code,
        emitted=emission.t_year or 0,
        to_cleaning=emission.masses.to_cleaning,
        caught=emission.masses.caught,
        utilised=emission.masses.utilised,
        source=None if feed.exit == feed.home else feed.exit,
    )


def _expected(
    source: str, unit: EquipmentRecord, context: Context, working: Container[str]
) -> dict[str, Any]:
    """The fields of an outcome with no masses, which say what the equipment emits in the inventory."""
    yearly = Context(context.nox_factor, 1, context.materials)
    try:
        if unit.hood_source is None:  # then the sheet need not be printed, which halves the time
            return {"codes": sorted(calculate(unit.method, unit.inputs, yearly).sheet.emissions)}
        result = equipment_result(unit, yearly)
    except InputError:
        return {}
    fields: dict[str, Any] = {"codes": [emission.code for emission in result.emissions]}
    for feed in feeds_of(source, result, working):
        if feed.exit != source:
            fields |= {"hood_source": feed.exit, "hood_codes": [emission.code for emission in feed.emissions]}
    return fields


def _beside_question(
    unit: EquipmentRecord, asked: list[Question], problem: Problem, context: Context
) -> Problem:
    for question in asked:
        if question.path == problem.place:
            return Problem(question.key, problem.cause)
    model = get_method(unit.method).inputs_for(unit.inputs, context.materials)
    label = label_of(model, problem.place) if problem.place else ""
    return Problem("", str(Problem(label, problem.cause)))
