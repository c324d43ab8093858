"""What one piece of equipment emits: its method's sheet, carried on through its count and gas cleaning."""

import math
from collections.abc import Mapping

from apps.common.validation import Record
from apps.inventory.records import CleaningRecord, EquipmentRecord, Release
from apps.methods.core import Context, Sheet, Term, calculate, const
from apps.methods.core.records import Salvo, SheetRecord
from apps.methods.core.substances import short_name

CLEANING_CLAUSE = "данные газоочистки"
Amounts = tuple[Term, Term | None]  # the steps of a rate and of a mass


class Masses(Record):
    """The columns of inventory table 3.7 and of form 2-ТП, in tonnes."""

    generated: float = 0
    to_cleaning: float = 0
    caught: float = 0
    utilised: float = 0

    @property
    def uncleaned(self) -> float:
        # Sums of the same tonnes may differ in their last bit, which a table would print.
        return 0 if math.isclose(self.generated, self.to_cleaning) else self.generated - self.to_cleaning

    def scaled(self, factor: float) -> "Masses":
        return Masses(**{name: getattr(self, name) * factor for name in Masses.model_fields})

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
    hood: list[UnitEmission] = []
    room: list[UnitEmission] = []
    if sheet.hood_emissions:
        emissions, hood, room = _divided(sheet, cleaning, unit.hood_source)
    else:
        emissions = [_cleaned(sheet, code, cleaning.get(code)) for code in sorted(sheet.emissions)]
        if unit.hood_source:
            sheet.warn(
                f"Отсос выведен в источник {unit.hood_source}, но в исходных данных местного отсоса нет: "
                "весь выброс отнесён к собственному источнику оборудования."
            )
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
        hood=hood,
        room=room,
    )


def _multiply(sheet: Sheet, count: int, working: int) -> None:
    sheet.section("Число единиц оборудования")
    units = sheet.step("N_{ед}", count, "шт.", "Всего единиц", "данные оборудования")
    together = sheet.step("N_{одн}", working, "шт.", "Работают одновременно", "данные оборудования")
    for results, restate in ((sheet.hood_emissions, sheet.restate_hood), (sheet.emissions, sheet.restate)):
        for code, (rate, mass) in sorted(results.items()):
            total = None if mass is None else mass * units
            restate(code, rate * together, total, "сумма по единицам", detail=", все единицы", prime="″")


def _cleaned(sheet: Sheet, code: str, cleaning: CleaningRecord | None) -> UnitEmission:
    generated = sheet.emissions[code]
    if cleaning:
        rate, mass, note = _after_cleaning(sheet, cleaning, generated)
        sheet.restate(code, rate, mass, CLEANING_CLAUSE, detail=", после очистки", prime="*", note=note)
    return _unit_emission(code, generated, sheet.emissions[code], cleaning)


def _divided(
    sheet: Sheet, cleaning: Mapping[str, CleaningRecord], hood_source: str | None
) -> tuple[list[UnitEmission], list[UnitEmission], list[UnitEmission]]:
    """The whole emission of equipment with a local hood, the hood's part and the room's part.

    Gas cleaning stands in the hood's duct, so it acts on that part alone.
    """
    whole, hood, room = [], [], []
    for code in sorted(sheet.emissions):
        if code not in sheet.hood_emissions:
            if code in cleaning:
                sheet.warn(f"Газоочистка от вещества {code} не учтена: в местный отсос оно не попадает.")
            room.append(_cleaned(sheet, code, None))
            whole.append(room[-1])
            continue
        taken = sheet.hood_emissions[code]
        left = _room_part(sheet, code, shown=code in cleaning or hood_source is not None)
        if code in cleaning:
            _clean_hood(sheet, cleaning[code], left)
        hood.append(_unit_emission(code, taken, sheet.hood_emissions[code], cleaning.get(code)))
        room.append(_unit_emission(code, left, left, None))
        whole.append(_joined(sheet.emissions[code], hood[-1], room[-1]))
    return whole, hood, room


def _room_part(sheet: Sheet, code: str, shown: bool) -> Amounts:
    """What the hood does not take. It is a step of the sheet only where something is built on it."""
    (rate, mass), (hood_rate, hood_mass) = sheet.emissions[code], sheet.hood_emissions[code]
    rate = _difference(rate, hood_rate)
    mass = None if mass is None or hood_mass is None else _difference(mass, hood_mass)
    if not shown:
        return rate, mass
    sheet.section("Выброс помимо местного отсоса")
    index, name = short_name(code)
    what, clause = f"{name}, помимо отсоса", "разность"
    rate = sheet.step(f"M_{{{index},пом}}", rate, "г/с", f"Максимальный выброс: {what}", clause)
    if mass is not None:
        mass = sheet.step(f"G_{{{index},пом}}", mass, sheet.mass_unit, f"Валовый выброс: {what}", clause)
    return rate, mass


def _difference(whole: Term, part: Term) -> Term:
    """A hood that takes everything must leave zero, not a rounding error of either sign."""
    return const(0) if math.isclose(whole.value, part.value) else whole - part


def _clean_hood(sheet: Sheet, cleaning: CleaningRecord, room: Amounts) -> None:
    code, detail = cleaning.code, ", после очистки"
    rate, mass, note = _after_cleaning(sheet, cleaning, sheet.hood_emissions[code])
    sheet.restate_hood(code, rate, mass, CLEANING_CLAUSE, detail=detail, prime="*", note=note)
    (rate, mass), (room_rate, room_mass) = sheet.hood_emissions[code], room
    total = None if mass is None or room_mass is None else room_mass + mass
    sheet.restate(code, room_rate + rate, total, "сумма", detail=detail, prime="*")


def _joined(emitted: Amounts, hood: UnitEmission, room: UnitEmission) -> UnitEmission:
    rate, mass = emitted
    return UnitEmission(
        code=hood.code,
        g_s=rate.value,
        t_year=None if mass is None else mass.value,
        generated_g_s=hood.generated_g_s + room.generated_g_s,
        masses=hood.masses + room.masses,
        # Dust that has passed no cleaning is coarse, and sets the settling of the mixture.
        cleaning_percent=0 if room.g_s else hood.cleaning_percent,
    )


def _unit_emission(
    code: str, generated: Amounts, emitted: Amounts, cleaning: CleaningRecord | None
) -> UnitEmission:
    (generated_rate, generated_mass), (rate, mass) = generated, emitted
    masses = Masses(generated=0 if generated_mass is None else generated_mass.value)
    if cleaning:
        masses.to_cleaning = masses.generated * (cleaning.coverage_percent / 100)
        masses.caught = masses.to_cleaning * cleaning.actual_percent / 100
        masses.utilised = masses.caught * cleaning.utilised_percent / 100
    return UnitEmission(
        code=code,
        g_s=rate.value,
        t_year=None if mass is None else mass.value,
        generated_g_s=generated_rate.value,
        masses=masses,
        cleaning_percent=cleaning.actual_percent if cleaning and cleaning.coverage_percent == 100 else 0,
    )


def _after_cleaning(sheet: Sheet, cleaning: CleaningRecord, before: Amounts) -> tuple[Term, Term | None, str]:
    """Writes the cleaning's own steps. Returns the rate and the mass that pass it, and a note on the rate."""
    rate, mass = before
    sheet.section("Газоочистка")
    title = f"Степень очистки от вещества {cleaning.code}"
    degree = sheet.step("η_{оч}", cleaning.actual_percent, "%", title, CLEANING_CLAUSE)
    if cleaning.coverage_percent == 100:
        passed = 1 - degree / 100
        rate, note = rate * passed, ""
    else:
        title = "Обеспеченность очисткой"
        coverage = sheet.step("K_{об}", cleaning.coverage_percent, "%", title, CLEANING_CLAUSE)
        passed = 1 - degree * coverage / 10_000
        note = "Часть времени оборудование работает без очистки, поэтому максимальный выброс не снижен."
    return rate, None if mass is None else mass * passed, note


def _salvo(unit: EquipmentRecord, by_method: Salvo | None) -> Salvo | None:
    if by_method:
        return Salvo(times_year=by_method.times_year * unit.count, duration_s=by_method.duration_s)
    if unit.salvo_times_year is None or unit.salvo_minutes is None:
        return None
    return Salvo(times_year=unit.salvo_times_year, duration_s=unit.salvo_minutes * 60)
