"""Annex Б: the tables of the inventory report, under their numbers in order № 871."""

from dataclasses import replace

from apps.documents.model import Block, Cell, Column, Paragraph, Row, Section, Table, Total, Value
from apps.inventory.emissions import Masses
from apps.volumes.sections.facts import Facts, working_hours
from apps.volumes.sections.outlets import stationary_sources
from apps.volumes.sections.parts import CODE, RELEASES, SUBSTANCE, centred, turned


def inventory(facts: Facts) -> Section:
    blocks: list[Block] = [
        Paragraph(
            f"Данные инвентаризации {facts.site.inventory_year} года без аварийных выбросов. Таблицы имеют "
            "те же номера, что и в порядке инвентаризации (приказ № 871)."
        )
    ]
    if facts.emitting:
        blocks += [_equipment(facts), replace(stationary_sources(facts), number="3.2")]
        cleaning = _cleaning(facts)
        absent = Paragraph("Таблица 3.6 не составлялась: установок очистки газа нет.")
        blocks += [cleaning if cleaning.rows else absent, _masses(facts)]
    return Section("inventory", "Таблицы инвентаризации", blocks, number="Приложение Б", new_page=True)


def _equipment(facts: Facts) -> Table:
    rows: list[Row] = []
    for source, computed in facts.emitting:
        records = {record.number: record for record in source.equipment}
        for unit in (unit for unit in computed.equipment if unit.release != "accident"):
            record = records[unit.number]
            head: list[Value] = [
                source.workshop or "—",
                facts.workshop_name(source),
                None,
                None,
                f"{source.number}/{unit.number}",
                unit.name,
                facts.mode_numbers(unit.modes),
                record.hours_day,
                working_hours(unit),
                record.count,
            ]
            remarks = [
                RELEASES["salvo"] if unit.release == "salvo" else "",
                f"одновременно {unit.working_units}" if unit.working_units < record.count else "",
            ]
            cleaners = {row.code: row.name for row in record.cleaning}
            for index, one in enumerate(unit.emissions):
                masses = [one.generated_g_s, one.masses.generated, one.masses.generated]
                tail = [] if index else [source.number, "; ".join(filter(None, remarks))]
                shown = [None] * len(head) if index else head
                rows.append([*shown, one.code, facts.name(one.code), *masses, cleaners.get(one.code), *tail])
    generated = sum(total.masses.generated for total in facts.totals.substances)
    rows.append(Total([Cell("Всего", span=14), generated]))
    columns = [
        turned("№ цеха"),
        Column("Наименование цеха", 4),
        *map(turned, ("№ участка", "Наименование участка", "Номер ИВ")),
        Column("Наименование ИВ", 4),
        turned("Номер режима"),
        *(turned("Время работы", unit) for unit in ("часов в сутки", "часов в год")),
        turned("Количество ИВ под одним номером"),
        turned("Загрязняющее вещество", "Код"),
        Column(("Загрязняющее вещество", "Наименование"), 4),
        Column(("Отходит от ИВ", "с учётом нестационарности", "г/с"), format="g_s"),
        Column(("Отходит от ИВ", "с учётом нестационарности", "т/год"), format="t_year"),
        Column(("Отходит от ИВ", "всего, т/год"), format="t_year"),
        Column("Газоочистное оборудование", 1, rotated=True),
        turned("Номер ИЗАВ"),
        Column("Примечание", 1, rotated=True),
    ]
    return Table("Источники выделения загрязняющих веществ", columns, rows, number="3.1", column_numbers=True)


def _cleaning(facts: Facts) -> Table:
    rows = [
        [
            unit.source.workshop or "—",
            facts.workshop_name(unit.source),
            None,
            f"{unit.number} {unit.record.name}",
            row.name,
            unit.source.number,
            row.design_percent,
            row.actual_percent,
            facts.coded(row.code) if row.code in facts.snapshot.substance else row.code,
            "—",
            row.coverage_percent,
        ]
        for unit in facts.units
        for row in unit.record.cleaning
        if not unit.is_accident
    ]
    columns = [
        centred("№ цеха"),
        Column("Наименование цеха", 2),
        centred("№ участка"),
        Column("Источник выделения", 3),
        Column("Установка очистки газа", 3),
        centred("Номер ИЗАВ"),
        *(centred("Эффективность, %", kind) for kind in ("проектная", "фактическая")),
        Column("Код и наименование ЗВ", 3),
        *(centred("Коэффициент обеспеченности, %", kind) for kind in ("нормативный", "фактический")),
    ]
    caption = "Результаты обследования установок очистки газа"
    return Table(caption, columns, rows, number="3.6", column_numbers=True)


def _masses(facts: Facts) -> Table:
    organised = dict.fromkeys((total.code for total in facts.totals.substances), 0.0)
    for source, computed in facts.emitting:
        for total in computed.emissions if source.organised else ():
            organised[total.code] += total.masses.uncleaned
    figures = {t.code: _figures(t.masses, organised[t.code], t.t_year) for t in facts.totals.substances}
    rows: list[Row] = [[code, facts.full_name(code), *own] for code, own in figures.items()]
    solid = {code for code in figures if facts.snapshot.substance[code].state == "solid"}
    parts = {"Всего": figures.keys(), "твёрдых": solid, "жидких и газообразных": figures.keys() - solid}
    for label, codes in parts.items():
        sums = [sum(figures[code][index] for code in sorted(codes)) for index in range(8)]
        rows.append(Total([Cell(label, span=2), *sums]))
    heads = [
        ("Отходит от источников выделения",),
        ("Выбрасывается без очистки", "всего"),
        ("Выбрасывается без очистки", "в т. ч. от организованных"),
        ("Поступает на очистку",),
        ("Уловлено и обезврежено", "фактически"),
        ("Уловлено и обезврежено", "из них утилизировано"),
        ("Выброшено после очистки",),
        ("Всего выброшено",),
    ]
    columns = [CODE, SUBSTANCE, *(Column(head, format="t_year") for head in heads)]
    caption = "Суммарные выбросы, их очистка и утилизация, т/год"
    return Table(caption, columns, rows, number="3.7", column_numbers=True)


def _figures(masses: Masses, organised: float, emitted: float) -> list[float]:
    cleaned = [masses.to_cleaning, masses.caught, masses.utilised, masses.to_cleaning - masses.caught]
    return [masses.generated, masses.uncleaned, organised, *cleaned, emitted]
