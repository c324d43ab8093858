"""The year so far against the norms in force, and where the present pace leads."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Literal, NamedTuple

from apps.reporting.bands import ZERO as ZERO
from apps.reporting.bands import MassSplit, year_splits
from apps.reporting.ledger import Ledger, Year, per_year, tonnes
from apps.reporting.limits import Limit, Pair
from apps.reporting.records import Span

Verdict = Literal["over", "source_over", "heading", "no_permit", "unknown", "within", "free"]
# From the gravest down.
VERDICTS: dict[Verdict, str] = {
    "over": "норматив превышен",
    "source_over": "превышен норматив источника",
    "heading": "будет превышен при таком темпе",
    "no_permit": "нет разрешения",
    "unknown": "данные неполные",
    "within": "в пределах норматива",
    "free": "не нормируется",
}


class SourceStanding(NamedTuple):
    source: str
    emitted: Decimal | None  # None: nothing is known yet
    projected: Decimal | None
    permanent: Decimal
    allowed: Decimal
    temporary: bool
    split: MassSplit | None = None  # None where the mass has no dates, or there is none

    @property
    def above(self) -> Decimal:
        """The tonnes that no norm covers."""
        return self.split.above if self.split else max((self.emitted or ZERO) - self.allowed, ZERO)

    @property
    def over(self) -> bool:
        return self.above > 0

    @property
    def causes(self) -> list[str]:
        """Why a mass is above the norm, where that is not simply its size."""
        split = self.split or MassSplit()
        masses = {"выброс вне срока разрешения": split.uncovered, "аварийный выброс": split.accident}
        return [cause for cause, mass in masses.items() if mass]

    @property
    def heading(self) -> bool:
        return (self.projected or 0) > self.allowed


@dataclass
class Standing:
    """One substance of a site. Each figure is the sum of its sources' printed ones."""

    code: str
    name: str
    verdict: Verdict = "within"
    incomplete: bool = False
    emitted: Decimal | None = None
    projected: Decimal | None = None
    permanent: Decimal | None = None  # None where no norm applies
    allowed: Decimal | None = None
    temporary: bool = False
    sources: list[SourceStanding] = field(default_factory=list)

    @property
    def exceeded(self) -> bool:
        return self.verdict in ("over", "source_over")

    @property
    def used(self) -> float | None:
        """The share of the norm."""
        return float(self.emitted / self.allowed) if self.allowed and self.emitted is not None else None

    @property
    def culprits(self) -> list[SourceStanding]:
        """The sources that are over their own norm or heading there, the largest excess first."""
        found = [one for one in self.sources if one.heading or one.over] if self.allowed is not None else []
        return sorted(found, key=lambda one: -max(one.above, (one.projected or ZERO) - one.allowed))

    @property
    def text(self) -> str:
        verdict = VERDICTS[self.verdict]
        if self.verdict == "heading" and (self.projected or 0) <= (self.allowed or 0):
            verdict = "при таком темпе будет превышен норматив источника"
        elif self.verdict == "unknown" and self.emitted is None:
            verdict = "нет данных"
        elif self.exceeded and (causes := {cause for one in self.sources for cause in one.causes}):
            verdict += f" ({', '.join(sorted(causes))})"
        return f"{verdict}; данные неполные" if self.incomplete and self.verdict != "unknown" else verdict


@per_year
def standings(ledger: Ledger, year: int) -> list[Standing]:
    """Every substance that was emitted or has a norm, the gravest first."""
    actual, limits = ledger.actual(year), ledger.limits(year)
    projected, splits = projection(actual), year_splits(ledger, year)
    found = {
        code: Standing(code, ledger.substance(code).name, incomplete=code in actual.lacking)
        for code in {*actual.by_code, *actual.lacking, *(code for _, code in limits.pairs)}
    }
    for pair in sorted({*actual.by_pair, *actual.lacking_pairs, *limits.pairs}):
        limit = limits.pairs.get(pair) or Limit()
        figures = (
            actual.by_pair.get(pair),
            projected.get(pair),
            tonnes(limit.permanent),
            tonnes(limit.allowed),
        )
        found[pair[1]].sources.append(SourceStanding(pair[0], *figures, limit.temporary, splits.get(pair)))
    for one in found.values():
        if one.code in actual.by_code:
            one.emitted = actual.by_code[one.code]
            one.projected = sum((source.projected or ZERO for source in one.sources), ZERO)
        if not ledger.needs_norm(one.code, limits):
            one.verdict = "free"
        elif not limits.permits:
            one.verdict = "no_permit"
        else:
            _judge(one)
    order = list(VERDICTS)
    return sorted(found.values(), key=lambda one: (order.index(one.verdict), one.code))


def _judge(one: Standing) -> None:
    one.permanent = sum((source.permanent for source in one.sources), ZERO)
    one.allowed = sum((source.allowed for source in one.sources), ZERO)
    one.temporary = any(source.temporary for source in one.sources)
    if any(source.over for source in one.sources):
        one.verdict = "over" if (one.emitted or 0) > one.allowed else "source_over"
    elif any(source.heading for source in one.sources):
        one.verdict = "heading"
    elif one.incomplete or one.emitted is None:
        one.verdict = "unknown"


def projection(actual: Year) -> dict[Pair, Decimal]:
    """The year's mass if each piece of equipment keeps its mean rate in the quarters that are not known.

    An accident is not expected again, nor anything from equipment that the last period no longer has.
    """
    if actual.entered or not actual.periods:
        return actual.by_pair
    known, unknown = defaultdict[str, float](float), defaultdict[str, float](float)
    for period in actual.periods:
        for outcome in period.outcomes:
            (known if outcome.known else unknown)[outcome.key] += period.span.share
    lasting = {outcome.key for outcome in actual.periods[-1].outcomes if not outcome.accident}
    future, masses = 1 - actual.share, dict.fromkeys(actual.by_pair, 0.0)
    for period in actual.periods:
        for outcome in (outcome for outcome in period.outcomes if outcome.masses):
            key = outcome.key
            ahead = (future + unknown[key]) / known[key] if key in lasting else 0
            for mass in outcome.masses:
                masses[outcome.exit_of(mass), mass.code] += mass.emitted * (1 + ahead)
    return {pair: tonnes(mass) for pair, mass in masses.items()}


def exceeded_by(ledger: Ledger, span: Span) -> list[Standing]:
    """The substances that were over their norm by the end of this period, counting from January."""
    key = (exceeded_by, span)
    if key not in ledger.derived:
        so_far = [one for one in ledger.of_kind(span.year, span.kind).periods if one.span <= span]
        as_actual = [replace(one, span=one.span._replace(kind="actual")) for one in so_far]
        found = standings(replace(ledger, periods=as_actual), span.year)
        ledger.derived[key] = [one for one in found if one.exceeded]
    return ledger.derived[key]
