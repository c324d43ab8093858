"""Chapter 1, and the sections of chapter 2 that describe the plant and its data."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

import shapely

from apps.common.numbers import t_year
from apps.common.text import plural
from apps.dispersion.study.territory import ZONE_LABELS
from apps.documents.model import Block, Cell, Column, Group, Paragraph, Row, Section, Subheading, Table
from apps.inventory.sheets import MARKS
from apps.volumes.sections import conclusions
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import (
    RELEASES,
    Numbering,
    agreeing,
    centred,
    counted_of,
    facts_table,
    listed,
    named,
    remarks,
)

CHAPTER = Section(
    "plant", "Характеристика предприятия как источника загрязнения атмосферы", number="2", new_page=True
)


def general(facts: Facts) -> Section:
    enterprise, site, numbered = facts.snapshot.enterprise, facts.site, Numbering("1")
    details = {
        "Предприятие": enterprise.name,
        "Адрес предприятия": enterprise.address,
        "ИНН": enterprise.inn,
        "ОГРН": enterprise.ogrn,
        "ОКПО": enterprise.okpo,
        "Руководитель": ", ".join(filter(None, [enterprise.head_position, enterprise.head_name])),
        "Объект": site.name,
        "Место нахождения объекта": site.address,
        "Код объекта ОНВ": site.code or "не указан",
        "Категория объекта": site.category,
        "Дата постановки на учёт": f"{site.registered_on:%d.%m.%Y}" if site.registered_on else "",
    }
    rows = [[label, value] for label, value in details.items() if value]
    blocks: list[Block] = [
        *facts.text("general"),
        numbered(facts_table("Сведения о предприятии и объекте", rows)),
        Subheading("Прилегающие территории"),
        *facts.text("neighbours"),
        Paragraph(
            "Положение объекта и его источников показано в приложении А. Координаты даны в метрах: ось X "
            "направлена на восток, ось Y — на север."
        ),
    ]
    if facts.study.territory.zones:
        blocks.append(numbered(_zones(facts)))
    blocks += [Subheading("Санитарно-защитная зона"), *facts.text("sanitary_zone"), Paragraph(_fence(facts))]
    return Section("general", "Общие сведения о предприятии", blocks, number="1", new_page=True)


def _zones(facts: Facts) -> Table:
    territory, rows = facts.study.territory, []
    boundary = territory.shape("boundary")
    for zone in territory.zones:
        gap = None
        if zone.kind != "boundary" and not boundary.is_empty:
            gap = shapely.distance(
                boundary, zone.polygon.exterior if zone.kind == "sanitary" else zone.polygon
            )
        rows.append([ZONE_LABELS[zone.kind], zone.name, zone.polygon.area / 10_000, gap and round(gap)])
    columns = [
        Column("Вид территории", 2),
        Column("Название", 3),
        Column("Площадь, га", format=2),
        Column("Наименьшее расстояние от границы площадки, м", format="integer"),
    ]
    return Table("Границы и зоны, учтённые в расчёте", columns, rows)


def _fence(facts: Facts) -> str:
    territory = facts.study.territory
    if territory.has("sanitary"):
        return "Гигиенические нормативы проверены на границе СЗЗ и за её пределами."
    if territory.has("boundary"):
        return "Контур СЗЗ в расчёте не задан, поэтому нормативы проверены на границе площадки и за ней."
    return "Ни контур СЗЗ, ни граница площадки в расчёте не заданы."


def technology(facts: Facts) -> Section:
    numbered, rows = Numbering("2.1"), list[Row]()
    for shop, pairs in groupby(facts.emitting, lambda pair: facts.workshop(pair[0])):
        if facts.snapshot.workshops:
            rows.append(Group(shop or "Вне цехов"))
        for source, computed in pairs:
            units = [unit for unit in source.equipment if unit.release != "accident"]
            names = [
                unit.name
                + (f", {unit.count} шт." if unit.count > 1 else "")
                + (f" ({RELEASES[unit.release]} выброс)" if unit.release == "salvo" else "")
                for unit in units
            ]
            codes = ", ".join(total.code for total in computed.emissions)
            rows.append([source.number, source.name, "; ".join(names), codes])
    blocks = [*facts.text("technology"), Paragraph(conclusions.sources(facts))]
    if rows:
        heads = [("Источник выбросов", 3), ("Источники выделения", 4), ("Коды веществ", 2.5)]
        columns = [centred("№ ИЗАВ"), *(Column(*head) for head in heads)]
        blocks.append(numbered(Table("Источники выбросов и их оборудование", columns, rows)))
    if closed := [source.number for source in facts.snapshot.sources if not source.active]:
        blocks.append(Paragraph(f"В расчёт не включены ликвидированные источники: {listed(closed)}."))
    if idle := [source.number for source in facts.totals.sources if not source.equipment]:
        blocks.append(Paragraph(f"Для {named(idle, 'источника', 'источников')} выбросы не определены."))
    if rare := [one.number for one in facts.totals.sources if one.accidents and not one.variants]:
        subject = named(rare, "действует источник", "действуют источники")
        blocks.append(Paragraph(f"Кроме того, только при аварии {subject} (раздел 2.5)."))
    if facts.totals.modes:
        lead = (
            "Оборудование разных режимов одновременно не работает, поэтому мощность выброса в г/с взята по "
            "худшему режиму, а годовые выбросы сложены. Оборудование, не названное в таблице, работает во "
            "всех режимах."
        )
        blocks += [Paragraph(lead), numbered(_modes(facts))]
    return Section("technology", "Технология и оборудование", blocks, number="2.1", level=2)


def _modes(facts: Facts) -> Table:
    rows: list[Row] = [
        [
            index,
            mode,
            ", ".join(u.number for u in facts.units if mode in u.record.modes and not u.is_accident),
        ]
        for index, mode in enumerate(facts.totals.modes, 1)
    ]
    columns = [centred("№ режима"), Column("Режим", 2), Column("Источники выделения (№ ИЗАВ / № ИВ)", 4)]
    return Table("Режимы работы", columns, rows)


def cleaning(facts: Facts) -> Section:
    cleaned = {u.source.number: None for u in facts.units if u.record.cleaning and not u.is_accident}
    said = "Установок очистки газа на источниках объекта нет."
    if count := len(cleaned):
        caught = sum(total.masses.caught for total in facts.totals.substances)
        said = (
            f"Газоочисткой {agreeing(count, 'оснащён', 'оснащены')} "
            f"{plural(count, 'источник', 'источника', 'источников')} выбросов ({listed(cleaned)}); "
            f"улавливается {t_year(caught)} т/год. Эффективность установок приведена в таблице 3.6 "
            "приложения Б и учтена в расчётах выбросов."
        )
    blocks = [Paragraph(said), *facts.text("cleaning")]
    return Section("cleaning", "Установки очистки газа", blocks, number="2.2", level=2)


def growth(facts: Facts) -> Section:
    planned = " с учётом мероприятий раздела 3.4" if facts.norms.planned else ""
    basis = (
        f"Нормативы на {facts.period} годы рассчитаны для состава и загрузки оборудования по инвентаризации "
        f"{facts.site.inventory_year} года{planned}."
    )
    blocks = [*facts.text("growth"), Paragraph(basis)]
    return Section("growth", "Перспектива развития", blocks, number="2.3", level=2)


def data(facts: Facts) -> Section:
    numbered = Numbering("2.7")
    methods = numbered(_methods(facts))
    lead = (
        f"Выбросы определены для {counted_of(len(facts.units), 'источника', 'источников')} выделения "
        f"способами, названными в таблице {methods.number}. Исходные данные, формулы и подстановки "
        "приведены в приложении В. Вхождение методик в действующий перечень Минприроды России "
        "программа не проверяет."
    )
    blocks = [*facts.text("data"), Paragraph(lead), methods]
    if rows := list(_marked(facts)):
        columns = [Column("Величина", 5), Column("Отметка", 3.8), Column("№ ИЗАВ", 2)]
        table = numbered(Table("Величины, требующие внимания при проверке", columns, rows))
        lead = (
            f"В таблице {table.number} собраны величины, которые заданы пользователем, не сверены с "
            "официальным текстом методики или приняты с исправлением её опечатки. Те же отметки стоят в "
            "расчётах."
        )
        blocks += [Paragraph(lead), table]
    if facts.site.note.strip():
        blocks += [Subheading("Допущения в исходных данных"), Paragraph(facts.site.note)]
    blocks += remarks("Замечания к параметрам источников:", facts.totals.warnings)
    title = "Обоснование полноты и достоверности исходных данных"
    return Section("data", title, blocks, number="2.7", level=2)


def _methods(facts: Facts) -> Table:
    users = defaultdict(list)
    for unit in facts.units:
        sheet = unit.result.sheet
        users[sheet.document, sheet.title, sheet.edition].append(unit.source.number)
    rows: list[Row] = []
    for document, keys in groupby(sorted(users), lambda key: key[0]):
        rows += [Group(document), *([*key[1:], listed(users[key])] for key in keys)]
    columns = [Column("Документ и расчёт", 5), centred("Редакция расчёта"), Column("№ ИЗАВ", 3)]
    note = (
        "Редакция — номер версии расчёта в программе; он растёт при каждом изменении, влияющем на результат."
    )
    return Table("Использованные методики", columns, rows, note=note)


def _marked(facts: Facts) -> Iterator[Row]:
    users: dict[str, dict[tuple[str, str], list[str]]] = defaultdict(lambda: defaultdict(list))
    for unit in facts.units:
        sheet = unit.result.sheet
        marks = [(line.label, line.origin) for line in sheet.inputs if line.origin in ("user", "unchecked")]
        for mark in [*marks, *((step.title, step.mark) for step in sheet.steps if step.mark)]:
            users[sheet.title][mark].append(unit.source.number)
    for method, marked in sorted(users.items()):
        yield Group(method)
        for (label, kind), numbers in marked.items():
            yield [Cell(label, markup=True), MARKS[kind], listed(numbers)]
