"""What is emitted: by substance, by source, by equipment, and in accidents."""

from collections.abc import Sequence

from apps.common.text import short_list
from apps.documents.model import Cell, Column, Row, Table, Total
from apps.inventory.emissions import EquipmentResult
from apps.inventory.totals import Total as Emitted
from apps.runs.labels import name_of
from apps.runs.links import Links
from apps.runs.tables.equipment import feeds_around, through_source
from apps.runs.tables.rows import WORST_MODE as WORST_MODE  # release 1.0.0 defined it here
from apps.runs.tables.rows import LazyRows, linked, rate_columns


def by_substance(links: Links) -> Table:
    snapshot, totals = links.run.snapshot, links.run.totals.substances
    rows: list[Row] = []
    for total in totals:
        substance, masses = snapshot.substance[total.code], total.masses
        href = links.page("results-sources", code=total.code)
        figures = linked(href, masses.generated, masses.caught or None, total.g_s, total.t_year)
        rows.append([Cell(total.code, href=href), substance.name, substance.hazard_class, *figures])
    if rows:
        generated, caught = sum(t.masses.generated for t in totals), sum(t.masses.caught for t in totals)
        rows.append(Total([Cell("Всего", span=3), generated, caught or None, None, links.run.summary.t_year]))
    columns = [
        Column("Код"),
        Column("Вещество", 4),
        Column("Класс опасности", align="center"),
        Column("Образуется, т/год", format="t_year"),
        Column("Уловлено, т/год", format="t_year"),
        *rate_columns("Выброс"),
    ]
    note = WORST_MODE
    missing = [one.code for one in links.run.totals.notices if one.kind == "missing_substance" and one.code]
    if missing:
        note += f" Итоги неполны: не всё удалось рассчитать по веществам {short_list(sorted(missing))}."
    return Table("Выбросы по веществам", columns, rows, note=note)


def by_source(links: Links, code: str = "", number: str = "") -> Table:
    snapshot = links.run.snapshot

    def row(item: tuple[str, Emitted]) -> Row:
        source, total = item
        return [
            Cell(source, href=links.source(source)),
            snapshot.source[source].name,
            total.code,
            name_of(snapshot, total.code),
            *linked(links.source(source, total.code, "equipment"), total.g_s, total.t_year),
        ]

    items = [
        (source.number, total)
        for source in links.run.totals.sources
        if number in ("", source.number)
        for total in source.emissions
        if code in ("", total.code)
    ]
    columns = [Column("Источник"), Column("Наименование", 3), Column("Код"), Column("Вещество", 3)]
    return Table(
        "Выбросы по источникам", columns + rate_columns("Выброс"), LazyRows(items, row), note=WORST_MODE
    )


def accidents(links: Links) -> Table:
    snapshot = links.run.snapshot
    rows: list[Row] = [
        [
            Cell(source.number, href=links.source(source.number)),
            snapshot.source[source.number].name,
            ", ".join(variant.modes) or "все",
            rate.code,
            name_of(snapshot, rate.code),
            Cell(rate.g_s, href=links.source(source.number, rate.code, "equipment")),
        ]
        for source in links.run.totals.sources
        for variant in source.accidents
        for rate in variant.emissions
    ]
    heads = ["Источник", "Наименование", "Режимы", "Код", "Вещество"]
    return Table("Аварийные выбросы", [*map(Column, heads), Column("Выброс, г/с", format="g_s")], rows)


def by_equipment(links: Links, number: str, units: Sequence[EquipmentResult], code: str = "") -> Table:
    return through_source(links, number, feeds_around(links.run, number, units), code)
