"""The norms in force: what a permit copies from its run, and the tonnes that it allows in a year."""

import datetime
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from apps.common.text import UNCHECKED, plural
from apps.inventory.totals import Totals
from apps.norming.result import Norms
from apps.reporting.records import ControlLine, NormLine, PermitNorms, PermitRecord, PlanLine, Span

Pair = tuple[str, str]  # a source's number and a substance's code


class PermitTerm(NamedTuple):
    """A permit without its norms, which are slow to read."""

    number: str
    start: datetime.date
    end: datetime.date


P = TypeVar("P", PermitRecord, PermitTerm)


@dataclass(slots=True)
class Limit:
    permanent: float = 0  # ПДВ
    allowed: float = 0  # ВСВ where there is one, otherwise ПДВ
    temporary: bool = False


@dataclass
class Limits:
    """Tonnes allowed in one year."""

    pairs: dict[Pair, Limit] = field(default_factory=dict)  # only of normed substances
    normed: dict[str, bool] = field(default_factory=dict)  # for each substance that is settled
    permits: list[PermitRecord] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    coverage: list["Coverage"] = field(default_factory=list)  # one for each of `permits`

    def add(self, norms: PermitNorms, year: int, share: float = 1) -> "Limits":
        stage = norms.stage(year)
        for line in norms.lines:
            self.normed[line.code] = line.normed or self.normed.get(line.code, False)
            if line.normed and line.holds_in(year):
                limit = self.pairs.setdefault((line.source, line.code), Limit())
                tonnes, temporary = line.t_year[stage], line.temporary[stage]
                limit.allowed += share * tonnes
                limit.permanent += share * (
                    min(line.permissible_t_year or 0, tonnes) if temporary else tonnes
                )
                limit.temporary |= temporary
        return self


@dataclass(frozen=True)
class Coverage:
    """The days of one year on which a permit is in force, and the part of its norms that they get."""

    permit: PermitRecord
    days_by_month: Counter[int]
    limits: Limits

    def days_in(self, span: Span) -> int:
        return sum(self.days_by_month[month] for month in span.months)


def permit_norms(norms: Norms, totals: Totals | None = None) -> PermitNorms:
    """The run's `totals` tell what the site would emit in each year without its plan."""
    grown = _grown_masses(norms, totals) if totals else {}
    lines = [
        NormLine(
            source=row.source,
            code=row.code,
            normed=row.normed,
            t_year=[stage.t_year for stage in (row.present, *row.years)],
            g_s=[stage.g_s for stage in (row.present, *row.years)],
            temporary=[stage.temporary for stage in (row.present, *row.years)],
            permissible_t_year=row.permissible.t_year if row.permissible else None,
            first_year=row.first_year,
            without_plan_t_year=grown.get((row.source, row.code)),
        )
        for row in norms.sources
    ]
    control = [
        ControlLine(
            source=row.source,
            code=row.code,
            times_a_year=row.times_a_year,
            frequency=row.frequency,
            instrumental=row.method == "instrumental",
            mg_m3=row.mg_m3,
            place=row.place,
            performer=row.performer,
            reason=row.reason,
            first_year=row.first_year,
        )
        for row in norms.control
    ]
    plan = [
        PlanLine(
            cut_t_year=sum(change.before.t_year - change.after.t_year for change in effect.changes),
            **effect.measure.model_dump(include={"source", "name", "year", "cost_thousand_rub"}),
        )
        for effect in norms.measures
        if effect.skipped is None
    ]
    return PermitNorms(first_year=norms.years[0], lines=lines, control=control, plan=plan)


def _grown_masses(norms: Norms, totals: Totals) -> dict[Pair, list[float]]:
    """The tonnes of each stage before any measure, for the pairs that growth changes."""
    present = {(row.source, row.code): row.present.t_year for row in norms.sources}
    grown: dict[Pair, list[float]] = {}
    for state in totals.years:
        stages = [stage for stage, year in enumerate(norms.years, 1) if year in state.years]
        for source in state.sources:
            for total in source.emissions:
                pair = (source.number, total.code)
                if pair in present and not math.isclose(total.t_year, present[pair]):
                    masses = grown.setdefault(pair, [present[pair]] * (len(norms.years) + 1))
                    for stage in stages:
                        masses[stage] = total.t_year
    return grown


def permit_on(permits: Sequence[P], day: datetime.date) -> P | None:
    """Of those that cover the day, the one that began last; at a tie, the last of the list."""
    covering = [permit for permit in reversed(permits) if permit.start <= day <= permit.end]
    return max(covering, key=lambda permit: permit.start, default=None)


def permits_about(permits: Sequence[PermitRecord], year: int) -> list[PermitRecord]:
    """Those whose dates or norms reach into the year."""
    return [one for one in permits if one.start.year <= year <= one.end.year or year in one.norms.years]


def limits_in(permits: Sequence[PermitRecord], year: int) -> Limits:
    """A permit that covers a part of the year gives that part of its annual norm."""
    whole, limits = Span(year), Limits()
    days = [whole.first_day + datetime.timedelta(days=passed) for passed in range(whole.days)]
    in_force = [(day, permit_on(permits, day)) for day in days]
    for permit in permits_about(permits, year):
        by_month = Counter(day.month for day, holder in in_force if holder is permit)
        if not (own := by_month.total()):
            # A substance that has a norm for this year still needs one when its permit is cut short.
            limits.normed |= {line.code: True for line in permit.norms.lines if line.normed}
            continue
        limits.permits.append(permit)
        limits.add(permit.norms, year, own / whole.days)
        limits.coverage.append(Coverage(permit, by_month, Limits().add(permit.norms, year, own / whole.days)))
        if own < whole.days:
            limits.notes.append(
                f"Разрешение № {permit.number} действует в {year} году {days_text(own)}: годовой норматив "
                f"взят пропорционально, и с ним сравнивается выброс только этих дней ({UNCHECKED})."
            )
        if year not in permit.norms.years:
            taken = "существующего положения" if year < permit.norms.first_year else "последнего года"
            limits.notes.append(
                f"В разрешении № {permit.number} нет нормативов на {year} год: взяты значения {taken}."
            )
    if not limits.permits:
        limits.notes.append(
            f"На {year} год не записано разрешение: весь выброс нормируемых веществ идёт сверх норматива."
        )
    return limits


def days_text(days: int) -> str:
    return plural(days, "день", "дня", "дней")


def coverage_text(limits: Limits, span: Span) -> str:
    """Which permit holds on how many days of a period: «разрешение № 17 — 30 дней, без …»."""
    days = [(f"разрешение № {one.permit.number}", one.days_in(span)) for one in limits.coverage]
    days.append(("без разрешения", span.days - sum(own for _, own in days)))
    return ", ".join(f"{name} — {days_text(own)}" for name, own in days if own)


def coverage_notes(limits: Limits, spans: Sequence[Span]) -> list[str]:
    """Names each period that is parted by days, or that lies outside the dates of the year's permits."""
    notes = []
    for span in spans if limits.permits else ():
        days = [one.days_in(span) for one in limits.coverage]
        if span.days in days:
            continue
        if any(days):
            text = f"Выброс за {span.name} разделён по дням: {coverage_text(limits, span)}."
        else:
            text = f"{span.name} не входит в срок действия разрешения."
        if sum(days) < span.days:
            text += " Выброс нормируемых веществ в дни без разрешения идёт сверх норматива."
        notes.append(text)
    return notes
