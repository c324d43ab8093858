"""Parts a year's mass into what is within a norm and what is above it, for the fee and the comparison."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from apps.reporting.ledger import Ledger, Year, per_year, tonnes
from apps.reporting.limits import Limit, Limits, Pair
from apps.reporting.records import Band

ZERO = Decimal(0)


class MassSplit(NamedTuple):
    """Tonnes of one source and substance. They add up to its printed mass exactly."""

    permanent: Decimal = ZERO  # within the ПДВ, or needing no norm
    temporary: Decimal = ZERO  # from the ПДВ to the ВСВ
    excess: Decimal = ZERO  # over the norm of a permit in force
    uncovered: Decimal = ZERO  # emitted on days with no permit
    accident: Decimal = ZERO

    @property
    def above(self) -> Decimal:
        return self.excess + self.uncovered + self.accident

    @property
    def bands(self) -> dict[Band, Decimal]:
        return {"permanent": self.permanent, "temporary": self.temporary, "above": self.above}


def against_limit(mass: Decimal, limit: Limit | None) -> MassSplit:
    """`limit` is None for a substance that needs no norm."""
    if limit is None:
        return MassSplit(mass)
    permanent, allowed = min(mass, tonnes(limit.permanent)), min(mass, tonnes(limit.allowed))
    return MassSplit(permanent, allowed - permanent, mass - allowed)


@per_year
def year_splits(ledger: Ledger, year: int) -> dict[Pair, MassSplit]:
    """The mass of each permit's days meets that permit's norm alone, so no reserve passes to other days."""
    actual, limits = ledger.actual(year), ledger.limits(year)
    normed = {code: ledger.needs_norm(code, limits) for code in actual.by_code}
    splits = {}
    for pair, masses in _masses_by_permit(actual, limits).items():
        *covered, uncovered, accident = _rounded_to(actual.by_pair[pair], masses)
        if not normed[pair[1]]:
            splits[pair] = MassSplit(sum(covered, uncovered), accident=accident)
            continue
        parts = [MassSplit(uncovered=uncovered, accident=accident)]
        for mass, coverage in zip(covered, limits.coverage, strict=True):
            free = coverage.limits.normed.get(pair[1]) is False
            parts.append(against_limit(mass, None if free else coverage.limits.pairs.get(pair, Limit())))
        splits[pair] = MassSplit(*(sum(column, ZERO) for column in zip(*parts, strict=True)))
    return splits


def _masses_by_permit(actual: Year, limits: Limits) -> dict[Pair, list[float]]:
    """For each pair: its mass under each permit, then that of the days with no permit, then of accidents."""
    found: dict[Pair, list[float]] = defaultdict(lambda: [0.0] * (len(limits.coverage) + 2))
    for period in actual.periods:
        days = [coverage.days_in(period.span) for coverage in limits.coverage]
        shares = [own / period.span.days for own in (*days, period.span.days - sum(days))]
        for outcome in period.outcomes:
            for mass in outcome.masses:
                masses = found[outcome.exit_of(mass), mass.code]
                if outcome.accident:
                    masses[-1] += mass.emitted
                    continue
                for index, share in enumerate(shares):
                    masses[index] += mass.emitted * share
    return found


def _rounded_to(total: Decimal, masses: Sequence[float]) -> list[Decimal]:
    """Rounds the running sum rather than each mass, so that the parts add up to `total`."""
    parts, given = [], ZERO
    for count in range(1, len(masses) + 1):
        reached = min(tonnes(sum(masses[:count])), total) if any(masses[count:]) else total
        parts.append(reached - given)
        given = reached
    return parts
