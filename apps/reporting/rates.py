"""The rates of the emission fee: the built-in ones under the enterprise's own."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from apps.methods.core import read_table
from apps.reference import catalogue
from apps.reporting import data
from apps.reporting.records import RateRecord

Rates = dict[tuple[str, int], RateRecord]  # by code and year
ORIGIN = (
    "Встроенные ставки взяты из неофициальной копии распоряжения № 2409-р и не сверены с официальным текстом."
)
PROPOSAL_ORIGIN = (
    "В перечне № 2909-р эти вещества не названы. К его позициям они отнесены в неофициальном источнике, "
    "поэтому ставка позиции только предлагается: пока администратор её не принял, плата не начисляется."
)


class RateProposal(NamedTuple):
    code: str
    position: int  # in list № 2909-р
    listed_code: str  # the substance that the list names at that position
    rates: list[RateRecord]  # of that substance, one for each year

    def rate_in(self, year: int) -> Decimal | None:
        return next((rate.rub_per_tonne for rate in self.rates if rate.year == year), None)


@cache
def built_in() -> Rates:
    rates = [
        RateRecord(
            code=row["code"],
            year=int(row["year"]),
            rub_per_tonne=Decimal(row["rub_per_tonne"]),
            act=row["act"],
        )
        for row in read_table(data.__file__, "fee_rates.csv")
    ]
    return {(rate.code, rate.year): rate for rate in rates}


def rates_with(own: Iterable[RateRecord]) -> Rates:
    return {**built_in(), **{(rate.code, rate.year): rate for rate in own}}


@cache
def proposed() -> dict[str, RateProposal]:
    """For each substance that has no built-in rate but is assigned to a position that has one.

    Nothing is charged on a proposal. Once accepted, its rates are the enterprise's own.
    """
    listed: dict[int, str] = {}
    for row in read_table(data.__file__, "fee_rates.csv"):
        listed.setdefault(int(row["position_2909r"]), row["code"])
    by_code: dict[str, list[RateRecord]] = defaultdict(list)
    for rate in built_in().values():
        by_code[rate.code].append(rate)
    return {
        code: RateProposal(code, position, listed[position], by_code[listed[position]])
        for code, position in sorted(catalogue.assigned_positions().items())
        if code not in by_code and position in listed
    }


def open_proposals(own: Iterable[RateRecord]) -> dict[str, RateProposal]:
    """The proposals without the years for which the enterprise has set a rate itself."""
    taken = {(rate.code, rate.year) for rate in own}
    found = {}
    for code, proposal in proposed().items():
        if left := [rate for rate in proposal.rates if (code, rate.year) not in taken]:
            found[code] = proposal._replace(rates=left)
    return found
