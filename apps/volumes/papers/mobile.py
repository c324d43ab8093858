"""Inventory table 3.8: the vehicles that move about the site."""

import re
from collections.abc import Iterator

from apps.documents.model import Cell, Column, Row, Table, Value
from apps.methods.vehicles.classes import POLLUTANTS
from apps.volumes.papers.hours import yearly_hours
from apps.volumes.sections.facts import Facts, Unit
from apps.volumes.sections.parts import DASH, centred

NUMBER = "3.8"
METHODS = ("car-park", "internal-road")
# A class of vehicles names no fuel, but its hydrocarbons are entered under the fuel's own code.
FUELS = {POLLUTANTS["2704"]: "бензин", POLLUTANTS["2732"]: "дизельное", POLLUTANTS["0410"]: "газ"}
NOTE = (
    "Выбросы машин на стоянках и проездах уже учтены в таблицах 3.1, 3.2 и 3.7 под номерами этих ИЗАВ и "
    "повторно не суммируются. Скорость движения и время работы за сезон в расчёте не используются: "
    "он ведётся по пробегу и числу рабочих дней (приложение В)."
)


def vehicle_units(facts: Facts) -> list[Unit]:
    return [unit for unit in facts.present_units if unit.record.method in METHODS and not unit.is_accident]


def mobile_sources(facts: Facts) -> Table:
    rows = [row for number, unit in enumerate(vehicle_units(facts), 1) for row in _rows(facts, number, unit)]
    columns = [
        centred("№"),
        Column("Вид ИЗАВ", 4),
        centred("Количество"),
        centred("Скорость движения по объекту, км/ч"),
        Column("Вид топлива", 1.5),
        *(centred("Время работы, ч", period) for period in ("за сезон", "за год")),
        Column(("Выброс", "Код и наименование ЗВ"), 3),
        Column(("Выброс", "г/с"), format="g_s"),
        Column(("Выброс", "т/год"), format="t_year"),
        Column("Расчётная методика", 2),
    ]
    return Table("Передвижные ИЗАВ", columns, rows, number=NUMBER, column_numbers=True, note=NOTE)


def _rows(facts: Facts, number: int, unit: Unit) -> Iterator[Row]:
    lines = unit.result.sheet.inputs
    counts = [line.text for line in lines if re.fullmatch(r"groups\.\d+\.count", line.path)]
    fuels = [FUELS[line.text] for line in lines if line.path.endswith(".pollutant") and line.text in FUELS]
    count = " + ".join(counts)
    head: list[Cell | Value] = [
        number,
        f"Автотранспорт: {unit.record.name} (ИЗАВ {unit.source.number})",
        count if unit.record.count == 1 else f"({count}) × {unit.record.count}",
        DASH,
        ", ".join(dict.fromkeys(fuels)) or DASH,
        DASH,
        yearly_hours(unit),
    ]
    method: Value = f"«{unit.result.sheet.title}», приложение В"
    for one in unit.result.emissions:
        yield [*head, facts.coded(one.code), one.g_s, one.t_year, method]
        head, method = [None] * len(head), None
