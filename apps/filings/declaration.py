"""The figures of the fee declaration. Each amount is the fee's own, so the two cannot disagree."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from apps.common.errors import InputError
from apps.filings.books import SiteBooks
from apps.filings.records import PAYMENT_KINDS, PaymentKind
from apps.reporting.fee import Charge, as_charged, band_factors, year_fee
from apps.reporting.ledger import Ledger, tonnes
from apps.reporting.limits import Limit, Pair
from apps.reporting.records import Band

BANDS: tuple[Band, ...] = ("permanent", "temporary", "above")
NO_RUBLES = Decimal("0.00")
# A site's coefficients have only a name to tell an indexation from a coefficient of the territory.
_INDEXATION = re.compile(r"индекс|к\s?инд", re.IGNORECASE)


class DeclaredLine(NamedTuple):
    """One substance of one source in section 1."""

    source: str
    code: str
    limit: Limit | None  # None: the substance needs no norm
    charges: Mapping[Band, Charge]  # empty if nothing is known of its mass
    factors: Mapping[Band, Decimal]  # Кнд, Квр and Кпр, with the site's coefficients for that band alone
    territory: Decimal
    indexation: Decimal

    @property
    def permitted(self) -> tuple[Decimal | None, Decimal | None]:
        """Columns 3 and 4."""
        if self.limit is None:
            return None, None
        return tonnes(self.limit.permanent), tonnes(self.limit.allowed) if self.limit.temporary else None

    @property
    def rate(self) -> Decimal | None:
        return next((charge.rate for charge in self.charges.values()), None)


class Offset(NamedTuple):
    """The spending on measures for one substance. It reduces that substance's fee alone, at most to zero."""

    code: str
    fee: Decimal
    spent: Decimal

    @property
    def taken(self) -> Decimal:
        return min(self.fee, self.spent)


@dataclass(frozen=True)
class Declaration:
    ledger: Ledger  # with the category and permits that the year is charged by
    year: int
    lines: list[DeclaredLine]
    offsets: list[Offset]
    paid: Mapping[PaymentKind, Decimal]

    @property
    def fee(self) -> Decimal:
        return sum(fee_by_band(self.lines), NO_RUBLES)

    @property
    def deducted(self) -> Decimal:
        return sum((offset.taken for offset in self.offsets), NO_RUBLES)

    @property
    def payable(self) -> Decimal:
        return self.fee - self.deducted

    @property
    def advances(self) -> Decimal:
        return sum((rub for kind, rub in self.paid.items() if kind != "credit"), NO_RUBLES)

    @property
    def balance(self) -> Decimal:
        """Left to pay, or to be refunded if negative."""
        return self.payable - self.paid["credit"] - self.advances


def fee_by_band(lines: Iterable[DeclaredLine]) -> list[Decimal]:
    charges = [charge for line in lines for charge in line.charges.values()]
    return [sum((one.rub or NO_RUBLES for one in charges if one.band == band), NO_RUBLES) for band in BANDS]


def declaration_of(books: SiteBooks, year: int) -> Declaration:
    """Raises InputError for a year with no data, which would read as a year with nothing to pay."""
    actual = books.ledger.actual(year)
    if not any(outcome.known for period in actual.periods for outcome in period.outcomes):
        raise InputError(f"за {year} год нет фактических данных: внесите хотя бы один квартал")
    ledger = as_charged(books.ledger, year)
    charges: dict[Pair, dict[Band, Charge]] = {pair: {} for pair in actual.lacking_pairs}
    for charge in year_fee(books.ledger, year).charges:
        charges.setdefault((charge.source, charge.code), {})[charge.band] = charge
    lines = [_line(ledger, year, pair, charges[pair]) for pair in sorted(charges)]

    spent: dict[str, Decimal] = defaultdict(Decimal)
    for deduction in books.typed.fee_deductions:
        if deduction.year == year:
            spent[deduction.code] += deduction.rub
    offsets = [
        Offset(code, sum(fee_by_band(line for line in lines if line.code == code), NO_RUBLES), spent[code])
        for code in sorted(spent)
    ]
    paid = dict.fromkeys(PAYMENT_KINDS, NO_RUBLES)
    for payment in books.typed.fee_payments:
        if payment.year == year:
            paid[payment.kind] += payment.rub
    return Declaration(ledger, year, lines, offsets, paid)


def _line(ledger: Ledger, year: int, pair: Pair, charges: Mapping[Band, Charge]) -> DeclaredLine:
    source, code = pair
    limits = ledger.limits(year)
    factors = {band: Decimal(factor) for band, factor in band_factors(ledger.site.category).items()}
    territory, indexation = list[Decimal](), list[Decimal]()
    for extra in ledger.coefficients:
        if (
            extra.year not in (None, year)
            or extra.source not in (None, source)
            or extra.code not in ("", code)
        ):
            continue
        if extra.band:
            factors[extra.band] *= extra.value
        elif _INDEXATION.search(extra.name):
            indexation.append(extra.value)
        else:
            territory.append(extra.value)
    limit = limits.pairs.get(pair, Limit()) if ledger.needs_norm(code, limits) else None
    products = (math.prod(values, start=Decimal(1)) for values in (territory, indexation))
    return DeclaredLine(source, code, limit, charges, factors, *products)
