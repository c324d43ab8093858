"""Section 2.1: the sources with their equipment, and what of it runs at the same time."""

from collections.abc import Iterator
from itertools import groupby

from apps.documents.model import Block, Column, Group, Paragraph, Row, Section, Table
from apps.inventory.hoods import Feed
from apps.volumes.sections import conclusions
from apps.volumes.sections.facts import Facts, Unit
from apps.volumes.sections.parts import Numbering, centred, listed, named

UNITS = Column("Источники выделения (№ ИЗАВ / № ИВ)", 4)


def technology(facts: Facts) -> Section:
    numbered = Numbering("2.1")
    blocks = [*facts.text("technology"), Paragraph(conclusions.sources(facts))]
    if facts.emitting:
        blocks.append(numbered(_sources(facts), "sources"))
    blocks += _other_sources(facts)
    if facts.totals.modes:
        lead = (
            "Оборудование разных режимов одновременно не работает, поэтому мощность выброса в г/с взята по "
            "худшему режиму, а годовые выбросы сложены. Оборудование, не названное в таблице режимов, "
            "работает во всех режимах."
        )
        blocks += [Paragraph(lead), numbered(_modes(facts), "modes")]
    if (groups := _groups(facts)).rows:
        lead = (
            "Из каждой группы оборудования одновременно работает не больше указанного числа источников "
            "выделения. Мощность выброса в г/с взята по худшему допустимому сочетанию; при расчёте "
            "рассеивания оно подобрано для каждой точки и каждого ветра. Годовые выбросы сложены."
        )
        blocks += [Paragraph(lead), numbered(groups, "groups")]
    return Section("technology", "Технология и оборудование", blocks, number="2.1", level=2)


def _sources(facts: Facts) -> Table:
    rows: list[Row] = []
    for shop, pairs in groupby(facts.emitting, lambda pair: facts.workshop(pair[0])):
        if facts.snapshot.workshops:
            rows.append(Group(shop or "Вне цехов"))
        for source, computed in pairs:
            names = "; ".join(_described(unit, feed) for unit, feed in facts.feeds(source.number))
            codes = ", ".join(total.code for total in computed.emissions)
            rows.append([source.number, source.name, names, codes])
    heads = [("Источник выбросов", 3), ("Источники выделения", 4), ("Коды веществ", 2.5)]
    columns = [centred("№ ИЗАВ"), *(Column(*head) for head in heads)]
    return Table("Источники выбросов и их оборудование", columns, rows)


def _described(unit: Unit, feed: Feed) -> str:
    text = unit.record.name
    if unit.record.count > 1:
        text += f", {unit.record.count} шт."
    if unit.record.release == "salvo":
        text += " (залповый выброс)"
    if feed.part == "hood":
        text += f" (местный отсос от ИВ {unit.number})"
    elif feed.part == "room":
        text += f" (местный отсос выведен в источник {unit.result.hood_source})"
    return text


def _other_sources(facts: Facts) -> Iterator[Block]:
    """Those that emit nothing in normal operation today."""
    results = facts.totals.sources
    if closed := [source.number for source in facts.snapshot.sources if not source.active]:
        yield Paragraph(f"В расчёт не включены ликвидированные источники: {listed(closed)}.")
    silent = [one for one in results if not one.variants]
    later = {one.number for state in facts.totals.years for one in state.sources if one.variants}
    if idle := [one.number for one in silent if not one.equipment and one.number not in later]:
        yield Paragraph(f"Для {named(idle, 'источника', 'источников')} выбросы не определены.")
    if rare := [one.number for one in silent if one.accidents]:
        subject = named(rare, "действует источник", "действуют источники")
        yield Paragraph(f"Кроме того, только при аварии {subject} (раздел 2.5).")
    if future := [one.number for one in silent if one.number in later]:
        subject = named(future, "вводится источник", "вводятся источники")
        yield Paragraph(f"В период нормирования {subject} (раздел 2.3).")


def _modes(facts: Facts) -> Table:
    rows: list[Row] = []
    for number, mode in enumerate(facts.totals.modes, 1):
        units = [unit for unit in facts.units if mode in unit.record.modes and not unit.is_accident]
        rows.append([number, mode, ", ".join(map(_numbered, units))])
    return Table("Режимы работы", [centred("№ режима"), Column("Режим", 2), UNITS], rows)


def _groups(facts: Facts) -> Table:
    rows: list[Row] = []
    for group in facts.snapshot.equipment_groups:
        if units := [unit for unit in facts.units if unit.record.group == group.name]:
            members = ", ".join(map(_numbered, units))
            rows.append([facts.group_numbers[group.name], group.name, members, len(units), group.at_most])
    columns = [
        centred("№"),
        Column("Группа", 2),
        UNITS,
        centred("Всего"),
        centred("Работают одновременно, не более"),
    ]
    note = ""
    if several := [
        unit.number for unit in facts.units if unit.record.group and unit.result.working_units > 1
    ]:
        note = (
            f"Под одним номером работают сразу несколько единиц оборудования: {listed(several)}. "
            "Каждый такой номер занимает в группе одно место."
        )
    return Table("Группы оборудования", columns, rows, note=note)


def _numbered(unit: Unit) -> str:
    return f"{unit.number} (с {unit.result.first_year} г.)" if unit.is_future else unit.number
