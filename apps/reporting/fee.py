"""The emission fee, by source, substance and band, in decimal arithmetic."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal, localcontext
from functools import cached_property
from typing import NamedTuple

from apps.reporting.bands import MassSplit, against_limit, year_splits
from apps.reporting.ledger import Ledger, per_year, rounded, tonnes
from apps.reporting.limits import Limit, Limits, Pair, permits_about
from apps.reporting.rates import rates_with
from apps.reporting.records import Band, CoefficientRecord, FeeBasis, PermitRecord, Span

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
    charges: list[Charge]  # one for each source, substance and band that has a mass
    splits: Mapping[Pair, MassSplit] = field(default_factory=dict)  # tells why a mass is above the norm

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


def current_basis(ledger: Ledger, year: int) -> FeeBasis:
    """Today's category, permits, rates and coefficients, as far as they concern this year's fee."""
    rates, codes = rates_with(ledger.rates), ledger.actual(year).by_code
    earlier = frozen_basis(ledger, year)
    normed = earlier.normed if earlier else {}
    if earlier and earlier.category != ledger.site.category:  # it also decides which substances need a norm
        normed = {code: ledger.needs_norm(code, Limits()) for code in codes}
    return FeeBasis(
        normed=normed,
        category=ledger.site.category,
        permits=permits_about(ledger.permits, year),
        rates=[rates[code, year] for code in sorted(codes) if (code, year) in rates],
        own_rates=sorted(rate.code for rate in ledger.rates if rate.year == year and rate.code in codes),
        coefficients=[extra for extra in ledger.coefficients if extra.year in (None, year)],
    )


@per_year
def frozen_basis(ledger: Ledger, year: int) -> FeeBasis | None:
    return ledger.frozen_basis(year) if ledger.actual(year).closed else None


@per_year
def fee_basis(ledger: Ledger, year: int) -> FeeBasis:
    """What the year is charged by: the frozen basis of a closed year, and otherwise today's."""
    return frozen_basis(ledger, year) or current_basis(ledger, year)


@per_year
def as_charged(ledger: Ledger, year: int) -> Ledger:
    """The ledger with the category, permits, rates and coefficients that the year is charged by.

    Whatever is printed beside the fee, such as a permitted mass, must be read from this one.
    """
    basis = frozen_basis(ledger, year)
    return _under(ledger, year, basis) if basis else ledger


def _under(ledger: Ledger, year: int, basis: FeeBasis) -> Ledger:
    site = ledger.site.model_copy(update={"category": basis.category})
    periods = [
        replace(one, normed=basis.normed) if basis.normed and one.span.year == year else one
        for one in ledger.periods
    ]
    return replace(
        ledger,
        site=site,
        periods=periods,
        permits=basis.permits,
        rates=basis.rates,
        coefficients=basis.coefficients,
    )


@per_year
def year_fee(ledger: Ledger, year: int) -> Fee:
    return _fee_by(as_charged(ledger, year), year, fee_basis(ledger, year))


@per_year
def current_fee(ledger: Ledger, year: int) -> Fee:
    """What the year would be charged if it were recalculated today."""
    basis = current_basis(ledger, year)
    return _fee_by(_under(ledger, year, basis), year, basis)


@per_year
def running_fees(ledger: Ledger, year: int) -> list[tuple[Span, Fee]]:
    """For each period, the fee from January to its end. A norm is used up in the order of the quarters."""
    charged, periods = as_charged(ledger, year), ledger.actual(year).periods
    return [
        (period.span, _fee_by(replace(charged, periods=periods[:count]), year, fee_basis(ledger, year)))
        for count, period in enumerate(periods, 1)
    ]


def _fee_by(ledger: Ledger, year: int, basis: FeeBasis) -> Fee:
    rates = {rate.code: rate.rub_per_tonne for rate in basis.rates}
    return _priced(ledger, year, year_splits(ledger, year), ledger.limits(year), rates)


def charge(ledger: Ledger, year: int, masses: Mapping[Pair, Decimal], limits: Limits) -> Fee:
    """The fee for masses that have no dates, as a forecast's, against the limits of a whole year."""
    normed = {code: ledger.needs_norm(code, limits) for code in {code for _, code in masses}}
    splits = {
        pair: against_limit(mass, limits.pairs.get(pair, Limit()) if normed[pair[1]] else None)
        for pair, mass in masses.items()
    }
    rates = {rate.code: rate.rub_per_tonne for rate in rates_with(ledger.rates).values() if rate.year == year}
    return _priced(ledger, year, splits, limits, rates)


def band_factors(category: str) -> dict[Band, int]:
    return {"permanent": 1, "temporary": WITHIN_TEMPORARY, "above": ABOVE[category]}


def _priced(
    ledger: Ledger, year: int, splits: Mapping[Pair, MassSplit], limits: Limits, rates: Mapping[str, Decimal]
) -> Fee:
    """Each coefficient applies only to the mass in its own band, and each line is rounded to the kopeck."""
    extras = [extra for extra in ledger.coefficients if extra.year in (None, year)]
    factors = band_factors(ledger.site.category)
    normed = {code: ledger.needs_norm(code, limits) for code in {code for _, code in splits}}
    charges = []
    with localcontext(prec=80):  # no product is rounded before the kopeck
        for (source, code), split in sorted(splits.items()):
            rate = rates.get(code)
            for band, part in split.bands.items():
                if not part:
                    continue
                extra = math.prod(
                    (e.value for e in extras if _applies(e, source, code, band)), start=Decimal(1)
                )
                rub = None if rate is None else rounded(part * rate * factors[band] * extra, 2)
                charges.append(
                    Charge(source, code, band, normed[code], part, rate, factors[band], extra, rub)
                )
    return Fee(year, charges, splits)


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
