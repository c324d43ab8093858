"""The rates of the emission fee: the built-in ones under the enterprise's own."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cache

from apps.methods.core import read_table
from apps.reporting import data
from apps.reporting.records import RateRecord

Rates = dict[tuple[str, int], RateRecord]  # by code and year
ORIGIN = (
    "Встроенные ставки взяты из неофициальной копии распоряжения № 2409-р и не сверены с официальным текстом."
)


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
