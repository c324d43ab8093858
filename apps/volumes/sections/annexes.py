"""The annexes in their order, the dispersion print-out, and the scanned documents."""

from collections.abc import Iterator

from apps.documents.model import Block, Column, Group, Paragraph, Row, Scan, Section, Table, Value
from apps.runs import labels
from apps.runs.tables import reach
from apps.volumes.sections import maps
from apps.volumes.sections.air import points_table_number
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.inventory import inventory
from apps.volumes.sections.parts import Numbering, centred, share
from apps.volumes.sections.sheets import sheets
from apps.volumes.topics import SUBJECTS


def annexes(facts: Facts, drawings: bool = True) -> list[Section]:
    tables = [inventory(facts), *sheets(facts), _printout(facts)]
    if not drawings:
        return [*tables, *_scans(facts)]
    return [maps.site_plans(facts), *tables, *maps.field_maps(facts), *_scans(facts)]


def _printout(facts: Facts) -> Section:
    numbered = Numbering("Г")
    peaks = reach.peaks_table(facts.study, modes_text=lambda modes: f"режим {facts.mode_numbers(modes)}")
    tables: list[Block] = [numbered(table) for table in (peaks, _readings(facts)) if table.rows]
    blocks = tables or [Paragraph("Рассеивание не рассчитано.")]
    return Section("printout", "Результаты расчёта рассеивания", blocks, number="Приложение Г", new_page=True)


def _readings(facts: Facts) -> Table:
    study, rows = facts.study, list[Row]()
    for code in maps.mapped_codes(study):
        field, own = study.fields[code], list[Row]()
        for point in study.points:
            if one := point.reading(code, field.averaging):
                leader: list[Value] = (
                    [one.contributions[0].source, one.contributions[0].percent] if one.contributions else []
                )
                wind = [labels.whole_degrees(one.wind_from_deg), one.wind_m_s]
                own.append([point.number, one.share, one.background_share, one.mg_m3, *wind, *leader])
        kind = labels.AVERAGINGS[field.averaging]
        rows += [Group(f"{facts.coded(code)}: {kind}, {field.limit_name}"), *own] if own else []
    columns = [
        centred("№ точки"),
        share("Доли ПДК", "с фоном"),
        share("Доли ПДК", "в т. ч. фон"),
        Column("С фоном, мг/м³", format=6),
        Column(("Опасный ветер", "откуда, °"), format="integer"),
        Column(("Опасный ветер", "м/с"), format=2),
        centred("Наибольший вклад", "№ ист."),
        Column(("Наибольший вклад", "%"), format=1),
    ]
    note = "Даны вещества и группы, для которых построены карты."
    if study.points:
        note += f" Координаты точек — в таблице {points_table_number(facts)}."
    return Table("Концентрации в расчётных точках", columns, rows, note=note, compact=True)


def _scans(facts: Facts) -> Iterator[Section]:
    order = list(SUBJECTS)
    attachments = sorted(facts.extras.attachments, key=lambda one: order.index(one.subject))
    if attachments:
        yield Section("scans", "Копии документов", number="Приложение Е", new_page=True)
    for index, one in enumerate(attachments, 1):
        scan = Scan(facts.extras.content(one))
        yield Section(f"scan-{index}", one.title, [scan], number=f"Е.{index}", level=2, new_page=True)
