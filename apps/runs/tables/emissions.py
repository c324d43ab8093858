"""What is emitted: by substance, by source, by equipment, and in accidents."""

from collections.abc import Sequence

from apps.documents.model import Cell, Column, Group, Row, Table, Total
from apps.inventory.emissions import EquipmentResult
from apps.inventory.totals import Total as Emitted
from apps.runs.labels import RELEASES, name_of, titled
from apps.runs.links import Links
from apps.runs.tables.rows import LazyRows, linked, rate_columns

WORST_MODE = "Г/с — в худшем из режимов, т/год — сумма. Аварийные выбросы в итоги не входят."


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
    return Table("Выбросы по веществам", columns, rows, note=WORST_MODE)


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
    """Each figure leads to the last step of its calculation."""
    source = links.run.totals.source.get(number)
    totals = {total.code: total for total in source.emissions} if source else {}
    rows: list[Row] = []
    for one in sorted({e.code for unit in units for e in unit.emissions if code in ("", e.code)}):
        rows.append(Group(titled(links.run.snapshot, one)))
        for unit in units:
            for emission in (e for e in unit.sheet.emissions if e.code == one):
                rows.append(
                    [
                        Cell(f"{unit.number}. {unit.name}", href=links.sheet(number, unit.number)),
                        unit.sheet.document,
                        RELEASES[unit.release],
                        ", ".join(unit.modes) or "все",
                        *linked(links.sheet(number, unit.number, f"step-{emission.g_s_step}"), emission.g_s),
                        *linked(
                            links.sheet(number, unit.number, f"step-{emission.t_year_step}"), emission.t_year
                        ),
                    ]
                )
        if one in totals:
            rows.append(Total([Cell("Выброс источника", span=4), totals[one].g_s, totals[one].t_year]))
    heads = [Column("Оборудование", 3), Column("Методика", 2), Column("Вид выброса"), Column("Режимы")]
    return Table(
        f"Выбросы оборудования источника {number}", heads + rate_columns("Выброс"), rows, note=WORST_MODE
    )
