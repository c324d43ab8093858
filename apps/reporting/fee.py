"""The emission fee, by source, substance and band, in decimal arithmetic."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import cached_property
from typing import NamedTuple

from apps.reporting.ledger import Ledger, per_year, rounded, tonnes
from apps.reporting.limits import Limit, Limits, Pair
from apps.reporting.rates import rates_with
from apps.reporting.records import Band, CoefficientRecord, PermitRecord

WITHIN_TEMPORARY = 25
ABOVE = {"I": 100, "II": 100, "III": 25, "IV": 25}  # by the site's category


class Charge(NamedTuple):
    source: str
    code: str
    band: Band
    normed: bool
    mass: Decimal
    rate: Decimal | None
    band_factor: int
    extra_factor: Decimal
    rub: Decimal | None  # None where there is no rate


@dataclass(frozen=True)
class Fee:
    year: int
    charges: list[Charge]

    @cached_property
    def total(self) -> Decimal | None:
        """Of the rated substances. None if something was emitted and none of it has a rate."""
        amounts = [charge.rub for charge in self.charges if charge.rub is not None]
        return sum(amounts, Decimal("0.00")) if amounts or not self.charges else None

    @cached_property
    def unrated(self) -> list[str]:
        return sorted({charge.code for charge in self.charges if charge.rate is None})


class Outlook(NamedTuple):
    year: int
    without_plan: Fee
    with_plan: Fee


@per_year
def year_fee(ledger: Ledger, year: int) -> Fee:
    return charge(ledger, year, ledger.actual(year).by_pair, ledger.limits(year))


def charge(ledger: Ledger, year: int, masses: Mapping[Pair, Decimal], limits: Limits) -> Fee:
    """Each coefficient applies only to the mass in its own band, and each line is rounded to the kopeck."""
    rates = rates_with(ledger.rates)
    extras = [extra for extra in ledger.coefficients if extra.year in (None, year)]
    factors = {"permanent": 1, "temporary": WITHIN_TEMPORARY, "above": ABOVE[ledger.site.category]}
    normed = {code: ledger.needs_norm(code, limits) for code in {code for _, code in masses}}
    charges = []
    with localcontext(prec=80):  # no product is rounded before the kopeck
        for (source, code), mass in sorted(masses.items()):
            rate = rates[code, year].rub_per_tonne if (code, year) in rates else None
            limit = limits.pairs.get((source, code)) or Limit()
            for band, part in _bands(mass, limit if normed[code] else None):
                extra = math.prod(
                    (e.value for e in extras if _applies(e, source, code, band)), start=Decimal(1)
                )
                rub = None if rate is None else rounded(part * rate * factors[band] * extra, 2)
                charges.append(
                    Charge(source, code, band, normed[code], part, rate, factors[band], extra, rub)
                )
    return Fee(year, charges)


def _bands(mass: Decimal, limit: Limit | None) -> Iterator[tuple[Band, Decimal]]:
    permanent = mass if limit is None else min(mass, tonnes(limit.permanent))
    allowed = mass if limit is None else min(mass, tonnes(limit.allowed))
    parts: dict[Band, Decimal] = {
        "permanent": permanent,
        "temporary": allowed - permanent,
        "above": mass - allowed,
    }
    return ((band, part) for band, part in parts.items() if part)


def _applies(extra: CoefficientRecord, source: str, code: str, band: Band) -> bool:
    return extra.source in (None, source) and extra.code in ("", code) and extra.band in ("", band)


def forecast_permit(ledger: Ledger) -> PermitRecord | None:
    return max(reversed(ledger.permits), key=lambda permit: permit.start, default=None)


@per_year
def forecast(ledger: Ledger, year: int) -> list[Outlook]:
    """From this year to the last that has rates, by the newest permit's volume, as if it stayed in force.

    With the plan the site emits each year's norm. Without it, the inventory's mass, with any planned
    growth, meets the same norms.
    """
    if (permit := forecast_permit(ledger)) is None:
        return []
    norms, outlooks = permit.norms, []
    for ahead in sorted(
        {rated for _, rated in rates_with(ledger.rates) if rated >= max(year, norms.first_year)}
    ):
        limits, stage = Limits().add(norms, ahead), norms.stage(ahead)
        planned = {pair: tonnes(line.t_year[stage]) for pair, line in norms.line.items()}
        unabated = {
            pair: tonnes(line.without_plan_t_year[stage] if line.without_plan_t_year else line.t_year[0])
            for pair, line in norms.line.items()
        }
        without = charge(ledger, ahead, unabated, limits)
        outlooks.append(
            Outlook(
                ahead, without, without if planned == unabated else charge(ledger, ahead, planned, limits)
            )
        )
    return outlooks
