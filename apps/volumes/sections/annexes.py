"""The annexes in their order, the dispersion print-out, and the scanned documents."""

from collections.abc import Iterator
from dataclasses import replace

from apps.documents.model import Block, Paragraph, Scan, Section
from apps.runs.tables import reach
from apps.volumes.sections import external, maps, points
from apps.volumes.sections.air import points_table_number
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.inventory import inventory
from apps.volumes.sections.parts import Numbering
from apps.volumes.sections.sheets import sheets
from apps.volumes.topics import SUBJECTS


def annexes(facts: Facts, drawings: bool = True) -> list[Section]:
    tables = [inventory(facts), *sheets(facts), _printout(facts)]
    last = [*_scans(facts), *external.annex(facts)]
    if not drawings:
        return [*tables, *last]
    first_map, *field_maps = maps.field_maps(facts)
    first_map = replace(first_map, blocks=[_preliminary(facts), *first_map.blocks])
    return [maps.site_plans(facts), *tables, first_map, *field_maps, *last]


def _preliminary(facts: Facts) -> Paragraph:
    said = "Это результаты предварительного расчёта в программе «Предел» (см. раздел 3.3.1)."
    if facts.external:
        said += (
            f" Выводы проекта опираются на внешний расчёт ({facts.annex(external.KEY).replace('П', 'п', 1)})."
        )
    return Paragraph(said)


def _printout(facts: Facts) -> Section:
    numbered, study = Numbering("Г"), facts.study
    peaks = reach.peaks_table(study, modes_text=lambda modes: f"режим {facts.mode_numbers(modes)}")
    note = "Даны вещества и группы, для которых построены карты."
    if study.points:
        note += f" Координаты остальных точек — в таблице {points_table_number(facts)}."
    tables = [
        peaks,
        points.one_time_table(facts, maps.mapped_codes(study), note),
        *points.means_tables(facts),
    ]
    blocks: list[Block] = [numbered(table) for table in tables if table.rows]
    blocks = [_preliminary(facts), *blocks] if blocks else [Paragraph("Рассеивание не рассчитано.")]
    return Section("printout", "Результаты расчёта рассеивания", blocks, number="Приложение Г", new_page=True)


def _scans(facts: Facts) -> Iterator[Section]:
    order = list(SUBJECTS)
    attachments = sorted(facts.scans, key=lambda one: order.index(one.subject))
    if attachments:
        yield Section("scans", "Копии документов", number=facts.annex("scans"), new_page=True)
    for index, one in enumerate(attachments, 1):
        scan = Scan(facts.extras.content(one))
        yield Section(f"scan-{index}", one.title, [scan], number=f"Е.{index}", level=2, new_page=True)
