"""The greenhouse gases of a site's year, from the sheets of its actual periods."""

from collections.abc import Iterable, Iterator

from apps.filings.greenhouse.records import EquipmentGases, YearGases
from apps.filings.greenhouse.sheets import calculate_gases
from apps.inventory.records import Snapshot
from apps.methods.core.greenhouse import NoGasBasis
from apps.reporting.actuals import period_sheets
from apps.reporting.records import Outcome, PeriodRecord, UnitSheet

NO_SHEET = {
    "idle": "в этом периоде оборудование не работало",
    "missing": "данные за период не внесены",
    "refused": "данные за период не проходят расчёт",
    "done": "в закрытом периоде не сохранён расчёт",
}
ONLY_METHANE = "состав газа не задан: метан взят из расчёта выбросов, CO2 не определён"
UNRELATED = "в расчёте выбросов нет ни топлива, ни метана"


def year_gases(snapshot: Snapshot, periods: Iterable[PeriodRecord], year: int) -> YearGases:
    """A closed period is read from what it keeps, and an open one is computed from `snapshot`."""
    actual = [period for period in periods if (period.year, period.kind) == (year, "actual")]
    actual.sort(key=lambda period: period.quarter)
    return YearGases(
        year=year,
        quarters=[period.quarter for period in actual],
        open_quarters=[period.quarter for period in actual if not period.closed],
        equipment=[
            equipment_gases(period.quarter, outcome, sheet)
            for period in actual
            for outcome, sheet in _sheets(snapshot, period)
            if outcome.status != "idle"
        ],
    )


def _sheets(snapshot: Snapshot, period: PeriodRecord) -> Iterator[tuple[Outcome, UnitSheet | None]]:
    if period.kept is None:
        return period_sheets(snapshot, period)
    sheets = period.kept.sheets
    return ((outcome, sheets.get(outcome.key)) for outcome in period.kept.outcomes)


def equipment_gases(quarter: int, outcome: Outcome, sheet: UnitSheet | None) -> EquipmentGases:
    unit = EquipmentGases(
        quarter=quarter,
        source=outcome.source,
        number=outcome.number,
        name=outcome.name,
        accident=outcome.accident,
    )
    if sheet is None:
        unit.gap, unit.cause = "left_out", NO_SHEET[outcome.status]
        return unit
    try:
        calculation = calculate_gases(sheet.sheet, outcome.burns_fuel)
    except NoGasBasis as refusal:
        unit.gap, unit.cause = "left_out", str(refusal)
        return unit
    unit.amounts, unit.assumptions = calculation.amounts, calculation.sheet.warnings
    if not unit.amounts:
        unit.gap, unit.cause = "unrelated", UNRELATED
    elif any(amounts.co2_t is None for amounts in unit.amounts):
        unit.gap, unit.cause = "partial", ONLY_METHANE
    return unit
