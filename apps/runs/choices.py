"""The ecologist's decisions in a snapshot, as apps.norming takes them.

Every field is passed by name, and tests/runs/test_computing.py fails when a record gains one that is not.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pydantic import ValidationError

from apps.common.errors import InputError, Problem
from apps.common.validation import cause_of
from apps.inventory.hoods import feeds_of
from apps.inventory.records import (
    ControlChoiceRecord,
    CutRuleRecord,
    MeasureRecord,
    NmuMeasureRecord,
    Snapshot,
)
from apps.inventory.totals import SourceResult, Total, Totals
from apps.norming.choices import (
    Choices,
    Cleaning,
    ControlDecision,
    Measure,
    NmuMeasure,
    Rule,
    SalvoRate,
    SubstanceFacts,
)
from apps.reference.records import Substance


def choices_of(snapshot: Snapshot, totals: Totals) -> Choices:
    """Raises InputError if a decision is out of its range, which only unchecked data can be."""
    try:
        return _choices(snapshot, totals)
    except ValidationError as error:
        raise InputError(
            Problem(".".join([error.title, *map(str, fault["loc"])]), cause_of(fault))
            for fault in error.errors()
        ) from None


def _choices(snapshot: Snapshot, totals: Totals) -> Choices:
    site = snapshot.site
    return Choices(
        first_year=site.first_year,
        category=site.category,
        substances=[_facts(substance) for substance in snapshot.substances],
        normed={row.code: row.normed for row in snapshot.normed_choices},
        strategy=site.strategy,
        terms=site.terms,
        rules=[_rule(row) for row in snapshot.rules],
        cleaning=list(_cleaning(totals)),
        flares=_flares(totals),
        measures=[_measure(row) for row in snapshot.measures],
        nmu_measures=[_nmu_measure(row) for row in snapshot.nmu_measures],
        regulated_activity=site.regulated_activity,
        salvoes=list(_salvoes(snapshot, totals)),
        control_choices=[_control_choice(row) for row in snapshot.control_choices],
    )


def _facts(substance: Substance) -> SubstanceFacts:
    return SubstanceFacts(
        code=substance.code,
        hazard_class=substance.hazard_class,
        listed=substance.listed,
        solid=substance.state == "solid",
    )


def _rule(row: CutRuleRecord) -> Rule:
    return Rule(
        source=row.source, code=row.code or None, pinned=row.pinned, floor_g_s=row.floor_g_s, cost=row.cost
    )


def _measure(row: MeasureRecord) -> Measure:
    return Measure(
        name=row.name,
        source=row.source,
        code=row.code or None,
        kind=row.kind,
        g_s=row.g_s,
        percent=row.percent,
        efficiency_percent=row.efficiency_percent,
        height_m=row.height_m,
        year=row.year,
        cost_thousand_rub=row.cost_thousand_rub,
    )


def _nmu_measure(row: NmuMeasureRecord) -> NmuMeasure:
    return NmuMeasure(
        name=row.name, source=row.source, code=row.code or None, forecast=row.forecast, percent=row.percent
    )


def _control_choice(row: ControlChoiceRecord) -> ControlDecision:
    return ControlDecision(
        source=row.source,
        code=row.code or None,
        method=row.method or None,
        times_a_year=row.times_a_year,
        place=row.place,
        performer=row.performer,
        reason=row.reason,
    )


def _in_every_year(totals: Totals) -> list[SourceResult]:
    """The sources of today, and then those of each year of growth."""
    return [*totals.sources, *(source for year in totals.years for source in year.sources)]


def _first_totals(totals: Totals) -> dict[tuple[str, str], Total]:
    """By source and substance: today's emission, or that of the first year that has one."""
    first: dict[tuple[str, str], Total] = {}
    for source in _in_every_year(totals):
        for total in source.emissions:
            first.setdefault((source.number, total.code), total)
    return first


def _flares(totals: Totals) -> list[str]:
    flames = (s.number for s in _in_every_year(totals) if any(v.mouth.equivalent for v in s.variants))
    return list(dict.fromkeys(flames))


def _cleaning(totals: Totals) -> Iterator[Cleaning]:
    for (number, code), total in _first_totals(totals).items():
        if total.masses.caught > 0:
            percent = 100 * total.masses.caught / total.masses.generated
            yield Cleaning(source=number, code=code, efficiency_percent=percent)


class _Discharge(NamedTuple):
    """What one piece of equipment sends of one substance through one source."""

    first_year: int  # 0 for what works today
    g_s: float
    is_salvo: bool
    times_a_year: float | None


def _salvoes(snapshot: Snapshot, totals: Totals) -> Iterator[SalvoRate]:
    """Each source and substance that its salvoes emit faster than its steady equipment does.

    Only the equipment that is the first to work there counts, since the checks begin with it.
    """
    for (number, code), discharges in _discharges(snapshot, totals).items():
        start = min(discharge.first_year for discharge in discharges)
        first = [discharge for discharge in discharges if discharge.first_year == start]
        salvoes = [discharge for discharge in first if discharge.is_salvo]
        steady_g_s = sum(discharge.g_s for discharge in first if not discharge.is_salvo)
        if sum(salvo.g_s for salvo in salvoes) > steady_g_s:
            times = sum(salvo.times_a_year or 0 for salvo in salvoes)
            yield SalvoRate(source=number, code=code, times_a_year=times or None, steady_too=steady_g_s > 0)


def _discharges(snapshot: Snapshot, totals: Totals) -> dict[tuple[str, str], list[_Discharge]]:
    discharges = defaultdict(list)
    for source in totals.sources:
        typed_times = {
            unit.number: unit.salvo_times_year for unit in snapshot.source[source.number].equipment
        }
        for unit in source.equipment:
            if unit.release == "accident":
                continue
            # A method that computes single releases makes salvoes, however its equipment is labelled.
            is_salvo = unit.release == "salvo" or unit.sheet.salvo is not None
            times = unit.salvo.times_year if unit.salvo else typed_times[unit.number]
            for feed in feeds_of(source.number, unit, totals.source):
                for emission in feed.emissions:
                    discharge = _Discharge(unit.first_year or 0, emission.g_s, is_salvo, times)
                    discharges[feed.exit, emission.code].append(discharge)
    return discharges
