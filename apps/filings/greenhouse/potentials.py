"""How many tonnes of CO2 a tonne of methane counts as."""

from collections.abc import Iterable
from typing import NamedTuple

from apps.common.numbers import exact
from apps.common.text import UNCHECKED
from apps.filings.greenhouse.records import PotentialRecord


class MethanePotential(NamedTuple):
    value: float
    basis: str
    own: bool  # the user has set it

    def __str__(self) -> str:
        mark = "задано пользователем" if self.own else f"по памяти, {UNCHECKED}"
        return f"Потенциал глобального потепления метана: {exact(self.value)} ({self.basis}; {mark})."


BUILT_IN = MethanePotential(25, "распоряжение Правительства РФ № 2979-р", own=False)


def potential_in(year: int, own: Iterable[PotentialRecord]) -> MethanePotential:
    begun = [record for record in own if record.first_year <= year]
    if not begun:
        return BUILT_IN
    last = max(begun, key=lambda record: record.first_year)
    return MethanePotential(last.methane, last.basis, own=True)
