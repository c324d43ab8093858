"""How a method says what it burnt, flared or let out, which is the basis of its greenhouse gases.

The basis is read from a finished sheet and not from the inputs, because a sheet is all that a closed period
keeps. So the input paths, choice labels and step symbols that a method's statement reads must not change.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from apps.common.numbers import parse_number, significant
from apps.methods.core.inputs import Inputs, specs
from apps.methods.core.records import InputLine, SheetRecord
from apps.methods.core.term import Term

Shares = Mapping[str, Term]  # per cent by volume, by the keys of `COMPONENTS`
FuelKind = Literal["natural_gas", "associated_gas", "diesel", "fuel_oil", "heating_oil", "propane_butane"]
METHANE = "0410"
COMBUSTION_PRODUCTS = {"0301", "0337"}
FROM_SHEET = "Из расчёта выбросов за этот период"


@dataclass(frozen=True)
class BurntGas:
    """The analysis is used if there is one, then the heating value, then the order's table for `kind`."""

    thousand_m3: Term
    at_c: str
    analysis: Shares
    heat_mj_m3: Term | None = None
    heat_at_c: str | None = None  # if it differs from `at_c`
    kind: FuelKind = "natural_gas"


@dataclass(frozen=True)
class BurntMass:
    tonnes: Term
    kind: FuelKind
    heat_mj_kg: Term | None = None
    assumption: str = ""  # a sentence, where the method does not ask what the fuel is


@dataclass(frozen=True)
class FlaredGas:
    thousand_m3: Term
    at_c: str
    analysis: Shares
    sooty: bool
    unburnt_share: Term | None = None  # from the flare's tests


@dataclass(frozen=True)
class VentedGas:
    """Without an analysis, the gas is natural gas with a known mass of methane in a cubic metre."""

    thousand_m3: Term
    at_c: str
    analysis: Shares
    methane_kg_m3: Term | None = None
    density_at_c: str | None = None


@dataclass(frozen=True)
class LeakedGas:
    tonnes: Term
    analysis: Shares


@dataclass(frozen=True)
class EmittedMethane:
    """Only the methane is known. Unlike any other basis, it already covers all units and their cleaning."""

    tonnes: Term


GasBasis = BurntGas | BurntMass | FlaredGas | VentedGas | LeakedGas | EmittedMethane


class NoGasBasis(Exception):
    """The equipment gives off greenhouse gases, but its sheet cannot say how much. Its text is a clause."""


class FinishedSheet:
    """Gives the figures of a stored sheet as terms, and remembers their lines for the new sheet to list."""

    def __init__(self, record: SheetRecord, model: type[Inputs], burns_fuel: bool = False) -> None:
        self.record = record
        self.burns_fuel = burns_fuel  # as the equipment's card says
        self.codes = {one.code for one in record.emissions} | {one.code for one in record.missing}
        self.lines_read: dict[str, InputLine] = {}
        self._model = model
        self._inputs = {line.path: line for line in record.inputs}

    def optional(self, path: str) -> Term | None:
        line = self._inputs.get(path)
        return None if line is None else self._term(line, parse_number(line.text))

    def number(self, path: str) -> Term:
        term = self.optional(path)
        if term is None:
            raise NoGasBasis(f"в сохранённом расчёте нет величины «{specs(self._model)[path].label}»")
        return term

    def has(self, path: str) -> bool:
        return path in self._inputs

    def choice(self, path: str) -> str:
        """The key of a choice. A sheet holds its label."""
        spec, line = specs(self._model)[path], self._inputs.get(path)
        for key, label in spec.choices.items():
            if line and line.text == label:
                self.lines_read[path] = line
                return key
        raise NoGasBasis(f"в сохранённом расчёте не распознано значение «{spec.label}»")

    def analysis(self) -> Shares:
        """The components of the input named `gas`. It is empty if no analysis was given."""
        shares = {}
        for path in self._inputs:
            if path.startswith("gas.") and path.endswith("_percent") and (share := self.number(path)) > 0:
                shares[path.removeprefix("gas.").removesuffix("_percent")] = share
        return shares

    def has_step(self, symbol: str) -> bool:
        return any(step.symbol == symbol for step in self.record.steps)

    def step(self, symbol: str) -> Term:
        for index, step in enumerate(self.record.steps):
            if step.symbol == symbol:
                return self._step_at(index)
        raise NoGasBasis("в сохранённом расчёте нет количества газа")

    def emitted(self, code: str) -> Term | None:
        """The tonnes of a substance, from all units and after cleaning."""
        for emission in self.record.emissions:
            if emission.code == code and emission.t_year_step is not None:
                return self._step_at(emission.t_year_step)
        return None

    def _step_at(self, index: int) -> Term:
        if not 0 <= index < len(self.record.steps):  # an archive may have been edited
            raise NoGasBasis("сохранённый расчёт повреждён")
        step = self.record.steps[index]
        line = InputLine(
            path=f"step.{index}",
            group=FROM_SHEET,
            label=step.title,
            symbol=step.symbol,
            text=significant(step.value, 10),
            unit=step.unit,
        )
        return self._term(line, step.value)

    def _term(self, line: InputLine, value: float) -> Term:
        self.lines_read[line.path] = line
        return Term(value, line.symbol, ref=f"input:{line.path}")


# It gives the amounts of one unit. An empty result means that the equipment has no greenhouse gases.
GasStatement = Callable[[FinishedSheet], Sequence[GasBasis]]


def by_emissions(sheet: FinishedSheet) -> list[GasBasis]:
    """For a method that knows no fuel and no gas: its pollutants are all there is to judge by."""
    if sheet.burns_fuel or sheet.codes & COMBUSTION_PRODUCTS:
        raise NoGasBasis("похоже, что топливо сжигается, но его вид и расход в исходных данных не заданы")
    if METHANE not in sheet.codes:
        return []
    tonnes = sheet.emitted(METHANE)
    if tonnes is None:
        raise NoGasBasis("выброс метана не рассчитан")
    return [EmittedMethane(tonnes)]


def leaked_mass(sheet: FinishedSheet) -> list[GasBasis]:
    """For a leak whose step G is the tonnes of the whole stream."""
    analysis = sheet.analysis()
    return [LeakedGas(sheet.step("G"), analysis)] if analysis else by_emissions(sheet)


def without_basis(cause: str) -> GasStatement:
    """For a method that burns fuel and never asks how much."""

    def refuse(sheet: FinishedSheet) -> list[GasBasis]:
        raise NoGasBasis(cause)

    return refuse
