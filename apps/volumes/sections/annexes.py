"""The annexes in their order, the dispersion print-out, and the scanned documents."""

from collections.abc import Iterator
from itertools import groupby

from apps.documents.model import Block, Column, Group, Paragraph, Row, Scan, Section, Table, Value
from apps.runs.tables.rows import SEASONS
from apps.volumes.sections import maps
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.inventory import inventory
from apps.volumes.sections.parts import SOURCE, Numbering, centred, share
from apps.volumes.sections.sheets import sheets
from apps.volumes.topics import SUBJECTS


def annexes(facts: Facts) -> list[Section]:
    return [
        maps.site_plans(facts),
        inventory(facts),
        *sheets(facts),
        _printout(facts),
        *maps.field_maps(facts),
        *_scans(facts),
    ]


def _printout(facts: Facts) -> Section:
    numbered = Numbering("Г")
    tables: list[Block] = [numbered(table) for table in (_peaks(facts), _readings(facts)) if table.rows]
    blocks = tables or [Paragraph("Рассеивание не рассчитано.")]
    return Section("printout", "Результаты расчёта рассеивания", blocks, number="Приложение Г", new_page=True)


def _peaks(facts: Facts) -> Table:
    rows: list[Row] = []
    peaks = sorted(facts.study.peaks, key=lambda peak: (peak.code, peak.source))
    for code, own in groupby(peaks, lambda peak: peak.code):
        rows.append(Group(facts.coded(code)))
        for peak in own:
            figures = [peak.g_s, peak.settling, peak.cm_mg_m3, peak.cm_share, peak.xm_m, peak.um_m_s]
            modes = f", режим {facts.mode_numbers(peak.modes)}" if peak.modes else ""
            rows.append([peak.source, *figures, SEASONS[peak.season] + modes])
    columns = [
        SOURCE,
        Column("Выброс, г/с", format="g_s"),
        centred("F"),
        Column("C_{м}, мг/м³", format=6),
        share("C_{м}, доли ПДК"),
        Column("X_{м}, м", format=1),
        Column("u_{м}, м/с", format=2),
        Column("Условия", 2),
    ]
    note = (
        "Cм — наибольшая концентрация от одного источника, Xм — расстояние до неё, "
        "uм — опасная скорость ветра."
    )
    return Table("Наибольшие концентрации от отдельных источников", columns, rows, note=note, compact=True)


def _readings(facts: Facts) -> Table:
    study, rows = facts.study, list[Row]()
    for code in maps.mapped_codes(study):
        field, own = study.fields[code], list[Row]()
        for point in study.points:
            if one := point.reading(code, field.averaging):
                leader: list[Value] = (
                    [one.contributions[0].source, one.contributions[0].percent] if one.contributions else []
                )
                wind = [one.wind_from_deg and round(one.wind_from_deg), one.wind_m_s]
                own.append([point.number, one.share, one.background_share, one.mg_m3, *wind, *leader])
        kind = "разовая" if field.averaging == "one_time" else "среднегодовая (оценка)"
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
    note = "Даны вещества и группы, для которых построены карты. Координаты точек — в таблице 3.3.2."
    return Table("Концентрации в расчётных точках", columns, rows, note=note, compact=True)


def _scans(facts: Facts) -> Iterator[Section]:
    order = list(SUBJECTS)
    attachments = sorted(facts.extras.attachments, key=lambda one: order.index(one.subject))
    if attachments:
        yield Section("scans", "Копии документов", number="Приложение Е", new_page=True)
    for index, one in enumerate(attachments, 1):
        scan = Scan(facts.extras.content(one))
        yield Section(f"scan-{index}", one.title, [scan], number=f"Е.{index}", level=2, new_page=True)
