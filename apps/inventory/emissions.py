"""What one piece of equipment emits: its method's sheet, carried on through its count and gas cleaning."""

from apps.common.validation import Record
from apps.inventory.records import CleaningRecord, EquipmentRecord, Release
from apps.methods.core import Context, Sheet, Term, calculate
from apps.methods.core.records import Salvo, SheetRecord


class Masses(Record):
    """The columns of inventory table 3.7 and of form 2-ТП, in tonnes."""

    generated: float = 0
    to_cleaning: float = 0
    caught: float = 0
    utilised: float = 0

    @property
    def uncleaned(self) -> float:
        return self.generated - self.to_cleaning

    def __add__(self, other: "Masses") -> "Masses":
        return Masses(**{name: getattr(self, name) + getattr(other, name) for name in Masses.model_fields})


class UnitEmission(Record):
    code: str
    g_s: float  # all its units, after cleaning
    t_year: float | None
    generated_g_s: float  # before cleaning
    masses: Masses
    cleaning_percent: float = 0


class EquipmentResult(Record):
    number: int
    name: str
    release: Release
    modes: list[str]
    working_units: int
    hours_year: float | None
    salvo: Salvo | None
    burns_fuel: bool
    emissions: list[UnitEmission]
    sheet: SheetRecord  # its own `emissions` point to the last step of each substance
    group: str | None = None
    first_year: int | None = None  # set by the totals, and only for equipment of the future
    hood_source: str | None = None
    # With a local hood, `emissions` is the sum of these two parts. Without one, both are empty.
    hood: list[UnitEmission] = []
    room: list[UnitEmission] = []


def equipment_result(unit: EquipmentRecord, context: Context) -> EquipmentResult:
    """Raises the method's InputError, with places that are paths of its inputs."""
    calculation = calculate(unit.method, unit.inputs, context)
    sheet, working = calculation.sheet, unit.simultaneous or unit.count
    if unit.count > 1:
        _multiply(sheet, unit.count, working)
    cleaning = {row.code: row for row in unit.cleaning}
    for code in sorted(cleaning.keys() - sheet.emissions.keys()):
        sheet.warn(f"Газоочистка задана для вещества {code}, которого оборудование не выделяет.")
    emissions = [_cleaned(sheet, code, cleaning.get(code)) for code in sorted(sheet.emissions)]
    record = calculation.record()
    return EquipmentResult(
        number=unit.number,
        name=unit.name,
        release=unit.release,
        modes=unit.modes,
        working_units=working,
        hours_year=unit.hours_year if record.hours_year is None else record.hours_year,
        salvo=_salvo(unit, record.salvo),
        burns_fuel=calculation.method.burns_fuel if unit.burns_fuel is None else unit.burns_fuel,
        emissions=emissions,
        sheet=record,
        group=unit.group,
        hood_source=unit.hood_source,
    )


def _multiply(sheet: Sheet, count: int, working: int) -> None:
    sheet.section("Число единиц оборудования")
    units = sheet.step("N_{ед}", count, "шт.", "Всего единиц", "данные оборудования")
    together = sheet.step("N_{одн}", working, "шт.", "Работают одновременно", "данные оборудования")
    for code, (rate, mass) in sorted(sheet.emissions.items()):
        total = None if mass is None else mass * units
        sheet.restate(code, rate * together, total, "сумма по единицам", detail=", все единицы", prime="″")


def _cleaned(sheet: Sheet, code: str, cleaning: CleaningRecord | None) -> UnitEmission:
    rate, mass = sheet.emissions[code]
    masses = Masses(generated=0 if mass is None else mass.value)
    if cleaning:
        _clean(sheet, cleaning, rate, mass)
        masses.to_cleaning = masses.generated * cleaning.coverage_percent / 100
        masses.caught = masses.to_cleaning * cleaning.actual_percent / 100
        masses.utilised = masses.caught * cleaning.utilised_percent / 100
    emitted_rate, emitted_mass = sheet.emissions[code]
    return UnitEmission(
        code=code,
        g_s=emitted_rate.value,
        t_year=None if emitted_mass is None else emitted_mass.value,
        generated_g_s=rate.value,
        masses=masses,
        cleaning_percent=cleaning.actual_percent if cleaning and cleaning.coverage_percent == 100 else 0,
    )


def _clean(sheet: Sheet, cleaning: CleaningRecord, rate: Term, mass: Term | None) -> None:
    sheet.section("Газоочистка")
    clause = "данные газоочистки"
    degree = sheet.step(
        "η_{оч}", cleaning.actual_percent, "%", f"Степень очистки от вещества {cleaning.code}", clause
    )
    if cleaning.coverage_percent == 100:
        passed = 1 - degree / 100
        rate, note = rate * passed, ""
    else:
        coverage = sheet.step("K_{об}", cleaning.coverage_percent, "%", "Обеспеченность очисткой", clause)
        passed = 1 - degree * coverage / 10_000
        note = "Часть времени оборудование работает без очистки, поэтому максимальный выброс не снижен."
    left = None if mass is None else mass * passed
    sheet.restate(cleaning.code, rate, left, clause, detail=", после очистки", prime="*", note=note)


def _salvo(unit: EquipmentRecord, by_method: Salvo | None) -> Salvo | None:
    if by_method:
        return Salvo(times_year=by_method.times_year * unit.count, duration_s=by_method.duration_s)
    if unit.salvo_times_year is None or unit.salvo_minutes is None:
        return None
    return Salvo(times_year=unit.salvo_times_year, duration_s=unit.salvo_minutes * 60)
