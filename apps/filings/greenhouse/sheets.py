"""The greenhouse gases of one piece of equipment in one period, from its sheet of emissions."""

from typing import NamedTuple

from apps.common.errors import InputError
from apps.common.text import UNCHECKED
from apps.filings.greenhouse.coefficients import DOCUMENT, ORDER
from apps.filings.greenhouse.formulas import BasisResult, compute
from apps.filings.greenhouse.potentials import MethanePotential
from apps.filings.greenhouse.records import GasAmounts
from apps.methods.core import Context, Sheet, Term, get_method, total
from apps.methods.core.greenhouse import METHANE, EmittedMethane, FinishedSheet, NoGasBasis, by_emissions
from apps.methods.core.printing import printed_steps
from apps.methods.core.records import SheetRecord, StepMark

UNITS = "N_{ед}"  # the step that the inventory adds for equipment of several units
CLEANED = "Очистка от метана, заданная у оборудования, в расчёте парниковых газов не учтена."


class GasCalculation(NamedTuple):
    source: FinishedSheet
    sheet: Sheet
    results: list[BasisResult]  # of all units; empty if the equipment has no greenhouse gases

    @property
    def amounts(self) -> list[GasAmounts]:
        return [
            GasAmounts(
                category=result.category,
                what=result.what,
                amount=result.amount.value,
                unit=result.unit,
                co2_t=None if result.co2 is None else result.co2.value,
                ch4_t=None if result.ch4 is None else result.ch4.value,
            )
            for result in self.results
        ]


def calculate_gases(record: SheetRecord, burns_fuel: bool = False) -> GasCalculation:
    """Raises NoGasBasis if the equipment has greenhouse gases that its sheet does not let us find."""
    try:
        return _calculated(record, burns_fuel)
    except (InputError, KeyError, ValueError):
        # A closed period may have come in an archive that someone has edited.
        raise NoGasBasis("сохранённый расчёт не удалось прочитать") from None


def _calculated(record: SheetRecord, burns_fuel: bool) -> GasCalculation:
    method = get_method(record.method)
    source, s = FinishedSheet(record, method.inputs, burns_fuel), Sheet(Context())
    results = []
    for basis in (method.greenhouse or by_emissions)(source):
        result = compute(s, basis)
        if not isinstance(basis, EmittedMethane):
            if source.has_step(UNITS):
                result = _of_all_units(s, result, source.step(UNITS))
            if result.ch4 is not None and _methane_is_cleaned(record):
                s.warn(CLEANED)
        results.append(result)
    return GasCalculation(source, s, results)


def _of_all_units(s: Sheet, result: BasisResult, units: Term) -> BasisResult:
    def multiplied(gas: str, tonnes: Term | None) -> Term | None:
        if tonnes is None:
            return None
        return s.step(f"E″_{{{gas}}}", tonnes * units, "т", f"Выброс {gas}, все единицы", "сумма по единицам")

    co2, ch4 = multiplied("CO2", result.co2), multiplied("CH4", result.ch4)
    return result._replace(amount=result.amount * units, co2=co2, ch4=ch4)


def _methane_is_cleaned(record: SheetRecord) -> bool:
    return any(step.symbol == "η_{оч}" and step.title.endswith(METHANE) for step in record.steps)


def gas_sheet(calculation: GasCalculation, potential: MethanePotential) -> SheetRecord:
    """Adds the CO2 equivalent as the last step, and prints the sheet. It has no `emissions` of pollutants."""
    s = calculation.sheet
    s.section("Пересчёт в CO2-эквивалент")
    parts = [result.co2 for result in calculation.results if result.co2 is not None]
    if methane := [result.ch4 for result in calculation.results if result.ch4 is not None]:
        mark: StepMark = "user" if potential.own else "unchecked"
        title = "Потенциал глобального потепления метана"
        gwp = s.step("GWP_{CH4}", potential.value, "", title, potential.basis, mark=mark)
        parts.append(total(methane) * gwp)
    s.step("E_{экв}", total(parts), "т CO2-экв.", "Выброс парниковых газов", ORDER)
    steps = printed_steps(s)
    used = {ref for step in steps for ref in step.uses}
    # A line without a symbol is a choice, which decides a formula without standing in one.
    read = calculation.source.lines_read.values()
    inputs = [line for line in read if not line.symbol or f"input:{line.path}" in used]
    return SheetRecord(
        method="greenhouse",
        title="Выбросы парниковых газов",
        document=f"{DOCUMENT} ({UNCHECKED})",
        edition="1",
        inputs=sorted(inputs, key=lambda line: line.group),
        steps=steps,
        emissions=[],
        warnings=s.warnings,
    )
