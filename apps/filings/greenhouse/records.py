"""Greenhouse gases as plain data. `PotentialRecord` is a stored format: only add fields, with a default."""

from typing import Literal

from apps.common.validation import Number, Record

SourceCategory = Literal["combustion", "flaring", "venting", "leaks"]
# "left_out": it gives off greenhouse gases, or may, and they are unknown. "partial": one of the two is.
# "unrelated": nothing in its sheet speaks of fuel or methane.
GapKind = Literal["left_out", "partial", "unrelated"]


class PotentialRecord(Record):
    first_year: int
    methane: Number
    basis: str


class GasAmounts(Record):
    """What one fuel or gas of one piece of equipment gave in a period, over all its units."""

    category: SourceCategory
    what: str  # the fuel or the gas, and what the factor was found from
    amount: float
    unit: str  # "т", or thousands of cubic metres with their reference temperature
    co2_t: float | None  # None: it could not be computed
    ch4_t: float | None  # None: the order does not count it in this category


class EquipmentGases(Record):
    """One piece of equipment that worked in one period."""

    quarter: int
    source: str
    number: int
    name: str
    accident: bool = False
    amounts: list[GasAmounts] = []
    gap: GapKind | None = None
    cause: str = ""  # of the gap
    assumptions: list[str] = []

    @property
    def key(self) -> str:
        return f"{self.source}.{self.number}"


class YearGases(Record):
    """It holds no CO2 equivalent, so that it does not depend on the warming potential."""

    year: int
    quarters: list[int] = []  # the actual periods that exist; 0 is a whole year
    open_quarters: list[int] = []
    equipment: list[EquipmentGases] = []
