"""Section 7 of the inventory report: how the emissions change in time. Tables keep the order's numbers."""

from collections.abc import Iterator
from dataclasses import replace

from apps.documents.model import Block, Cell, Column, Paragraph, Row, Section, Table, Value
from apps.volumes.papers.hours import yearly_hours
from apps.volumes.sections.facts import Facts, Unit
from apps.volumes.sections.parts import DASH, centred

MODES, TOGETHER, STAGES = "1.1", "1.2", "1.3"
SEASONS = {"": "", "summer": "только летом", "winter": "только зимой"}
LEAD = (
    "Оборудование разных режимов одновременно не работает; оборудование режима «все» может работать вместе с "
    "любым другим. Мощность выброса в г/с взята по худшему допустимому сочетанию, а годовые выбросы сложены."
)


def nonstationarity(facts: Facts) -> Section:
    units = [unit for unit in facts.present_units if not unit.is_accident]
    blocks: list[Block] = [Paragraph(LEAD)]
    tables = [
        (_modes(facts, units), "при нормальной работе выбросов нет"),
        (_together(facts, units), "однотипного оборудования под одним номером и групп оборудования нет"),
        (_stages(facts, units), "залповых выбросов и источников с несколькими режимами нет"),
    ]
    for table, reason in tables:
        absent = Paragraph(f"Таблица {table.number} не составлялась: {reason}.")
        blocks.append(replace(table, column_numbers=True) if table.rows else absent)
    return Section("nonstationarity", "Нестационарность выбросов", blocks, number="7")


def _modes(facts: Facts, units: list[Unit]) -> Table:
    rows = [
        [
            unit.source.number,
            unit.number,
            unit.record.name,
            _mode(unit),
            yearly_hours(unit),
            facts.mode_numbers(unit.result.modes),
        ]
        for unit in units
    ]
    columns = [
        centred("№ ИЗАВ"),
        centred("№ ИВ"),
        Column("Наименование ИВ", 4),
        Column("Описание режима", 4),
        centred("Время работы, ч/год"),
        centred("№ режима"),
    ]
    return Table("Режимы работы ИЗАВ и их временные характеристики", columns, rows, number=MODES)


def _mode(unit: Unit) -> str:
    parts = [f"режим «{mode}»" for mode in unit.result.modes]
    parts.append("залповый выброс" if unit.result.release == "salvo" else "")
    parts.append(SEASONS[unit.source.season])
    parts.append(f"в группе «{unit.record.group}»" if unit.record.group else "")
    return "; ".join(filter(None, parts)) or "штатная работа"


def _together(facts: Facts, units: list[Unit]) -> Table:
    def row(members: list[Unit], name: str, count: int, working: int) -> Row:
        shops = dict.fromkeys(facts.workshop(unit.source) or "—" for unit in members)
        sources = dict.fromkeys(unit.source.number for unit in members)
        return ["; ".join(shops), name, count, working, working / count, ", ".join(sources)]

    rows = [
        row([unit], f"{unit.number} {unit.record.name}", unit.record.count, unit.result.working_units)
        for unit in units
        if unit.record.count > 1
    ]
    for group in facts.snapshot.equipment_groups:
        if members := [unit for unit in units if unit.record.group == group.name]:
            numbers = ", ".join(unit.number for unit in members)
            name = f"Группа {facts.group_numbers[group.name]} «{group.name}»: {numbers}"
            rows.append(row(members, name, len(members), min(group.at_most, len(members))))
    columns = [
        Column("Цех", 2),
        Column("Номер и наименование источника выделения", 4),
        *(centred("Количество", kind) for kind in ("всего", "работает одновременно")),
        centred("К_{0}", format=2),
        Column("№ ИЗАВ", 1.5),
    ]
    return Table("Одновременность работы оборудования", columns, rows, number=TOGETHER)


def _stages(facts: Facts, units: list[Unit]) -> Table:
    rows: list[Row] = []
    for number, (source, equipment, figures) in enumerate(
        sorted(_staged(facts, units), key=lambda one: one[0]), 1
    ):
        head: list[Cell | Value] = [number, source, equipment]
        for figure in figures:
            rows.append([*head, *figure])
            head = [None] * len(head)
    columns = [
        centred("№"),
        centred("№ ИЗАВ"),
        Column("Источник выделения, режим или стадия", 4),
        Column("Характеристика", 4),
        Column("Значение", 1, format="g_s"),
    ]
    return Table("Характеристики выбросов по режимам и стадиям", columns, rows, number=STAGES)


def _staged(facts: Facts, units: list[Unit]) -> Iterator[tuple[str, str, list[tuple[str, Cell | Value]]]]:
    """A source's number, the name of a stage, and that stage's figures."""
    figures: list[tuple[str, Cell | Value]]
    for unit in units:
        if unit.result.release == "salvo":
            salvo = unit.result.salvo
            figures = [
                ("Число выбросов за год", Cell(salvo.times_year, "significant") if salvo else DASH),
                (
                    "Продолжительность выброса, мин",
                    Cell(salvo.duration_s / 60, "significant") if salvo else DASH,
                ),
                *((f"{facts.coded(one.code)}, г/с", one.g_s) for one in unit.result.emissions),
            ]
            yield unit.source.number, f"{unit.number} {unit.record.name}: залповый выброс", figures
    for source, computed in facts.emitting:
        for variant in computed.variants if len(computed.variants) > 1 else ():
            running = (
                ", ".join(f"{source.number}/{number}" for number in variant.equipment) or "местные отсосы"
            )
            flow = variant.mouth.flow_m3_s
            figures = [("Расход ГВС, м³/с", Cell(flow, "significant"))] if flow else []
            figures += [(f"{facts.coded(rate.code)}, г/с", rate.g_s) for rate in variant.emissions]
            yield source.number, f"Работают: {running}; режим: {facts.mode_numbers(variant.modes)}", figures
