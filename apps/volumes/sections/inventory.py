"""Annex Б: the tables of the inventory report, under their numbers in order № 871."""

from collections.abc import Iterator
from dataclasses import replace

from apps.documents.model import Block, Cell, Column, Paragraph, Row, Section, Table, Value
from apps.inventory.emissions import Masses
from apps.inventory.hoods import Feed
from apps.runs.labels import RELEASES
from apps.volumes.papers.hours import DAILY_NOTE, daily_hours, yearly_hours
from apps.volumes.papers.mobile import mobile_sources
from apps.volumes.sections.facts import FEED_PARTS, Facts, Unit, feed_cleaning
from apps.volumes.sections.outlets import CitedTables, stationary_sources
from apps.volumes.sections.parts import CODE, INVENTORY_FORMS, SUBSTANCE, centred, footer, turned


def inventory(facts: Facts, tables: CitedTables | None = None) -> Section:
    blocks: list[Block] = [
        Paragraph(
            f"Данные инвентаризации {facts.site.inventory_year} года без аварийных выбросов. Таблицы имеют "
            "те же номера, что и в порядке инвентаризации (приказ № 871)."
        )
    ]
    if facts.emitting:
        blocks += [
            _equipment(facts),
            replace(stationary_sources(facts, tables), number=INVENTORY_FORMS["sources"]),
        ]
        cleaning = _cleaning(facts)
        absent = Paragraph(f"Таблица {cleaning.number} не составлялась: установок очистки газа нет.")
        blocks += [cleaning if cleaning.rows else absent, _masses(facts)]
        mobile = mobile_sources(facts)
        absent = Paragraph(f"Таблица {mobile.number} не составлялась: передвижные источники не учтены.")
        blocks.append(mobile if mobile.rows else absent)
    return Section("inventory", "Таблицы инвентаризации", blocks, number="Приложение Б", new_page=True)


def _equipment(facts: Facts) -> Table:
    rows: list[Row] = []
    for source, _ in facts.emitting:
        for unit, feed in facts.feeds(source.number):
            rows += _equipment_rows(facts, unit, feed)
    columns = [
        turned("№ цеха"),
        Column("Наименование цеха", 4),
        turned("№ участка"),
        Column("Наименование участка", 3),
        turned("Номер ИВ"),
        Column("Наименование ИВ", 4),
        turned("Номер режима"),
        *(turned("Время работы", unit) for unit in ("часов в сутки", "часов в год")),
        turned("Количество ИВ под одним номером"),
        turned("Загрязняющее вещество", "Код"),
        Column(("Загрязняющее вещество", "Наименование"), 4),
        Column(("Отходит от ИВ", "с учётом нестационарности", "г/с"), format="g_s"),
        Column(("Отходит от ИВ", "с учётом нестационарности", "т/год"), format="t_year"),
        whole := Column(("Отходит от ИВ", "всего, т/год"), format="t_year"),
        Column("Газоочистное оборудование", 1, rotated=True),
        turned("Номер ИЗАВ"),
        Column("Примечание", 1, rotated=True),
    ]
    rows.append(
        footer("Всего", columns, whole, sum(total.masses.generated for total in facts.totals.substances))
    )
    note = DAILY_NOTE
    if any(unit.result.hood for unit in facts.present_units):
        note += (
            " Если местный отсос выведен в другой источник, выделение показано двумя частями, каждая при "
            "своём ИЗАВ."
        )
    caption = "Источники выделения загрязняющих веществ"
    return Table(caption, columns, rows, number=INVENTORY_FORMS["equipment"], column_numbers=True, note=note)


def _equipment_rows(facts: Facts, unit: Unit, feed: Feed) -> Iterator[Row]:
    record, result = unit.record, unit.result
    head: list[Cell | Value] = [
        unit.source.workshop or "—",
        facts.workshop_name(unit.source),
        unit.source.area_number or "—",
        unit.source.area_name or "—",
        unit.number,
        record.name,
        facts.mode_numbers(result.modes),
        daily_hours(unit),
        yearly_hours(unit),
        record.count,
    ]
    remarks = [
        RELEASES["salvo"] if result.release == "salvo" else "",
        f"одновременно {result.working_units}" if result.working_units < record.count else "",
        FEED_PARTS[feed.part],
    ]
    cleaners = {row.code: row.name for row in feed_cleaning(unit, feed)}
    for index, one in enumerate(feed.emissions):
        masses = [one.generated_g_s, one.masses.generated, one.masses.generated]
        tail = [] if index else [feed.exit, "; ".join(filter(None, remarks))]
        shown = [None] * len(head) if index else head
        yield [*shown, one.code, facts.name(one.code), *masses, cleaners.get(one.code), *tail]


def _cleaning(facts: Facts) -> Table:
    rows = [
        [
            unit.source.workshop or "—",
            facts.workshop_name(unit.source),
            unit.source.area_number or "—",
            f"{unit.number} {unit.record.name}",
            row.name,
            source.number,
            row.design_percent,
            row.actual_percent,
            facts.coded(row.code) if row.code in facts.snapshot.substance else row.code,
            "—",
            row.coverage_percent,
        ]
        for source in sorted(facts.totals.sources, key=lambda source: source.number)
        for unit, feed in facts.feeds(source.number)
        for row in feed_cleaning(unit, feed)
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
    return Table(caption, columns, rows, number=INVENTORY_FORMS["cleaning"], column_numbers=True)


def _masses(facts: Facts) -> Table:
    organised = dict.fromkeys((total.code for total in facts.totals.substances), 0.0)
    for source, computed in facts.emitting:
        for total in computed.emissions if source.organised else ():
            organised[total.code] += total.masses.uncleaned
    figures = {t.code: _figures(t.masses, organised[t.code], t.t_year) for t in facts.totals.substances}
    rows: list[Row] = [[code, facts.full_name(code), *own] for code, own in figures.items()]
    solid = {code for code in figures if facts.snapshot.substance[code].state == "solid"}
    parts = {"Всего": figures.keys(), "твёрдых": solid, "жидких и газообразных": figures.keys() - solid}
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
    masses = [Column(head, format="t_year") for head in heads]
    columns = [CODE, SUBSTANCE, *masses]
    for label, codes in parts.items():
        sums = [sum(figures[code][index] for code in sorted(codes)) for index in range(len(masses))]
        rows.append(footer(label, columns, masses[0], *sums))
    caption = "Суммарные выбросы, их очистка и утилизация, т/год"
    return Table(caption, columns, rows, number=INVENTORY_FORMS["masses"], column_numbers=True)


def _figures(masses: Masses, organised: float, emitted: float) -> list[float]:
    cleaned = [masses.to_cleaning, masses.caught, masses.utilised, masses.to_cleaning - masses.caught]
    return [masses.generated, masses.uncleaned, organised, *cleaned, emitted]
