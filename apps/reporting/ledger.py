"""All that the reports are computed from, whether it came from the database or from an archive."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal
from functools import cached_property, wraps
from typing import Any, TypeVar

from apps.common.text import plural, short_list
from apps.inventory.records import EnterpriseRecord, SiteRecord
from apps.norming.choices import TERMS, SubstanceFacts
from apps.norming.normed import decide
from apps.reference.records import Substance
from apps.reporting.limits import Limits, Pair, coverage_notes, limits_in
from apps.reporting.records import (
    QUARTERS,
    CoefficientRecord,
    FeeBasis,
    Kind,
    MeasureReportRecord,
    Outcome,
    PermitRecord,
    RateRecord,
    Span,
)

T = TypeVar("T")


def tonnes(value: float) -> Decimal:
    """A mass as it is printed, compared and charged: to the gram, but never fewer than three digits."""
    return Decimal(f"{value:.2e}" if 0 < value < 1e-4 else f"{value:.6f}")


def rounded(value: Decimal, places: int) -> Decimal:
    scaled = value.scaleb(places).to_integral_value(ROUND_HALF_UP)
    return Decimal(f"{int(scaled)}e-{places}")


def would_be_normed(site: SiteRecord, substance: Substance, choices: Mapping[str, bool]) -> bool:
    facts = SubstanceFacts(code=substance.code, hazard_class=substance.hazard_class, listed=substance.listed)
    return decide(site.category, facts, choices.get(substance.code))[0]


@dataclass(frozen=True)
class Figures:
    """One computed period."""

    span: Span
    closed: bool
    outcomes: Sequence[Outcome]
    normed: Mapping[str, bool] = field(default_factory=dict)  # as a closed one keeps it

    @cached_property
    def unknown(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if not outcome.known]

    @cached_property
    def by_pair(self) -> dict[Pair, float]:
        """Idle equipment gives a true zero; a pair of which nothing is known is absent."""
        found: dict[Pair, float] = defaultdict(float)
        for outcome in self.outcomes:
            for mass in outcome.masses:
                found[outcome.exit_of(mass), mass.code] += mass.emitted
            if outcome.status == "idle":
                for pair in outcome.expected_pairs:
                    found[pair] += 0
        return dict(found)

    @cached_property
    def by_code(self) -> dict[str, float]:
        found: dict[str, float] = defaultdict(float)
        for (_, code), mass in self.by_pair.items():
            found[code] += mass
        return dict(found)

    @cached_property
    def omitted(self) -> set[Pair]:
        """What the sheets of computed equipment could not give."""
        return {(outcome.source, gap.code) for outcome in self.outcomes for gap in outcome.missing}

    @cached_property
    def lacking_pairs(self) -> set[Pair]:
        """The sources and substances whose mass here is incomplete."""
        return self.omitted | {pair for outcome in self.unknown for pair in outcome.expected_pairs}

    @cached_property
    def lacking(self) -> set[str]:
        return {code for _, code in self.lacking_pairs}


@dataclass(frozen=True)
class Year:
    """The periods of one year and one kind."""

    year: int
    periods: Sequence[Figures]

    @property
    def share(self) -> float:
        return sum(period.span.share for period in self.periods)

    @property
    def entered(self) -> bool:
        """Whether all equipment has data for the whole year, so that there is nothing left to project."""
        return self.share == 1 and not any(period.unknown for period in self.periods)

    @property
    def closed(self) -> bool:
        return self.share == 1 and all(period.closed for period in self.periods)

    @property
    def complete(self) -> bool:
        return self.entered and not any(period.omitted for period in self.periods)

    @cached_property
    def by_pair(self) -> dict[Pair, Decimal]:
        found: dict[Pair, float] = defaultdict(float)
        for period in self.periods:
            for pair, mass in period.by_pair.items():
                found[pair] += mass
        return {pair: tonnes(found[pair]) for pair in sorted(found)}

    @cached_property
    def by_code(self) -> dict[str, Decimal]:
        found: dict[str, Decimal] = defaultdict(Decimal)
        for (_, code), mass in self.by_pair.items():
            found[code] += mass
        return dict(found)

    @cached_property
    def lacking(self) -> set[str]:
        return {code for _, code in self.lacking_pairs}

    @cached_property
    def lacking_pairs(self) -> set[Pair]:
        return {pair for period in self.periods for pair in period.lacking_pairs}

    @property
    def gaps(self) -> str:
        """Why the figures are not those of a whole year, in a sentence; "" if they are."""
        present = {period.span.quarter for period in self.periods}
        absent = [QUARTERS[q].split()[0] for q in (1, 2, 3, 4) if not present & {0, q}]
        parts = [f"нет данных за {', '.join(absent)} квартал{'ы' * (len(absent) > 1)}"] if absent else []
        for period in self.periods:
            if period.unknown:
                count = plural(len(period.unknown), "единице", "единицам", "единицам")
                named = "; ".join(f"{one.source} «{one.name}»" for one in period.unknown[:3])
                more = " и другие" * (len(period.unknown) > 3)
                parts.append(
                    f"за {QUARTERS[period.span.quarter]} нет данных по {count} оборудования ({named}{more})"
                )
        omitted = sorted({(code, source) for period in self.periods for source, code in period.omitted})
        if omitted:
            named = short_list((f"{code} у источника {source}" for code, source in omitted), 8)
            parts.append(f"методика не дала выброса вещества {named}, и в итоги он не вошёл")
        return f"Данные за {self.year} год неполные: {'; '.join(parts)}." if parts else ""


def per_year(compute: Callable[["Ledger", int], T]) -> Callable[["Ledger", int], T]:
    """The tables of one page ask for the same year many times, so a ledger keeps each answer."""

    @wraps(compute)
    def remembered(ledger: "Ledger", year: int) -> T:
        if (compute, year) not in ledger.derived:
            ledger.derived[compute, year] = compute(ledger, year)
        return ledger.derived[compute, year]

    return remembered


@dataclass
class Ledger:
    """One site's reporting, read for one request or command and shared with no other."""

    enterprise: EnterpriseRecord
    site: SiteRecord
    substances: Mapping[str, Substance]
    periods: Sequence[Figures] = ()
    permits: Sequence[PermitRecord] = ()
    normed_choices: Mapping[str, bool] = field(default_factory=dict)
    rates: Sequence[RateRecord] = ()  # the enterprise's own
    coefficients: Sequence[CoefficientRecord] = ()
    measure_reports: Sequence[MeasureReportRecord] = ()
    frozen_basis: Callable[[int], FeeBasis | None] = lambda year: None  # read only for the year asked
    derived: dict[Any, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def terms(self) -> tuple[str, str]:
        return TERMS[self.site.terms]

    @property
    def years(self) -> list[int]:
        """Those that have an actual period."""
        return sorted({period.span.year for period in self.periods if period.span.kind == "actual"})

    def substance(self, code: str) -> Substance:
        return self.substances.get(code) or Substance(code=code, name=f"Вещество {code}")

    def needs_norm(self, code: str, limits: Limits) -> bool:
        """The permit decides, then the year's closed periods, then the rule that a new volume would use."""
        if code in limits.normed:
            return limits.normed[code]
        return would_be_normed(self.site, self.substance(code), self.normed_choices)

    def of_kind(self, year: int, kind: Kind) -> Year:
        own = [period for period in self.periods if (period.span.year, period.span.kind) == (year, kind)]
        return Year(year, sorted(own, key=lambda period: period.span))

    @per_year
    def actual(self, year: int) -> Year:
        return self.of_kind(year, "actual")

    @per_year
    def planned(self, year: int) -> Year:
        return self.of_kind(year, "planned")

    def notes(self, year: int) -> list[str]:
        """What stands beside the year's comparison with its norms. The first is "" if no data is missing."""
        return [self.actual(year).gaps, *self.limits(year).notes]

    @per_year
    def limits(self, year: int) -> Limits:
        limits, kept = limits_in(self.permits, year), [period.normed for period in self.actual(year).periods]
        for code in {code for normed in kept for code in normed}:
            limits.normed.setdefault(code, any(normed.get(code) for normed in kept))
        limits.notes += coverage_notes(limits, [period.span for period in self.actual(year).periods])
        return limits
