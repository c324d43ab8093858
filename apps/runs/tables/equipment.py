"""How one source's emission is made up: its own equipment, other sources' hoods, and what is to come."""

from collections.abc import Sequence

from apps.documents.model import Cell, Column, Group, Row, Table, Total
from apps.inventory.emissions import EquipmentResult, UnitEmission
from apps.inventory.hoods import Feed, feeds_of
from apps.runs.labels import RELEASES, name_of, titled
from apps.runs.links import Links
from apps.runs.models import Run
from apps.runs.tables.rows import WORST_MODE, linked, rate_columns, source_cell


def feeds_around(run: Run, number: str, units: Sequence[EquipmentResult]) -> list[Feed]:
    """All that the source's own `units` emit, by whatever source, and what others' hoods send through it.

    Each piece of equipment is taken in the first year in which both it and this source exist.
    """
    snapshot = run.snapshot
    start = max(snapshot.site.inventory_year, snapshot.source[number].first_year or 0)
    feeds = []
    for home, unit in [*((number, unit) for unit in units), *run.hoods_into(number)]:
        working = snapshot.working_sources(max(start, unit.first_year or 0)) if unit.hood else ()
        feeds += [feed for feed in feeds_of(home, unit, working) if number in (feed.home, feed.exit)]
    return feeds


def through_source(links: Links, number: str, feeds: Sequence[Feed], code: str = "") -> Table:
    """Each figure leads to its step of the calculation. Equipment of the future stands below the total."""
    source = links.run.totals.source.get(number)
    totals = {total.code: total for total in source.emissions} if source else {}
    feeds = [feed for feed in feeds if feed.exit == number]
    codes = {emission.code for feed in feeds for emission in feed.emissions}
    codes |= {missing.code for feed in feeds if feed.home == number for missing in feed.unit.sheet.missing}
    rows: list[Row] = []
    for shown in sorted(codes if not code else codes & {code}):
        rows.append(Group(titled(links.run.snapshot, shown)))
        rows += _feed_rows(links, [feed for feed in feeds if not feed.unit.first_year], shown)
        if shown in totals:
            rows.append(Total([Cell("Выброс источника", span=4), totals[shown].g_s, totals[shown].t_year]))
        rows += _feed_rows(links, [feed for feed in feeds if feed.unit.first_year], shown)
    heads = [Column("Оборудование", 3), Column("Методика", 2), Column("Вид выброса"), Column("Режимы")]
    note = WORST_MODE
    if any(feed.unit.group for feed in feeds):
        note += " Из оборудования одной группы в г/с входит столько, сколько может работать одновременно."
    if any(feed.unit.first_year for feed in feeds):
        note += " Оборудование, которое ещё не введено, в выброс источника пока не входит."
    return Table(f"Выбросы оборудования источника {number}", heads + rate_columns("Выброс"), rows, note=note)


def through_others(links: Links, number: str, feeds: Sequence[Feed], code: str = "") -> Table:
    """What the hoods of the source's equipment take away to other sources."""
    rows: list[Row] = [
        [
            Cell(_unit_title(feed.unit), href=links.sheet(number, feed.unit.number)),
            source_cell(links, feed.exit, emission.code),
            titled(links.run.snapshot, emission.code),
            *_figures(links, feed, emission),
        ]
        for feed in feeds
        if feed.exit != number
        for emission in feed.emissions
        if code in ("", emission.code)
    ]
    columns = [Column("Оборудование", 3), Column("Через источник"), Column("Вещество", 3)]
    note = "Эта часть нормируется у того источника, через который она выходит."
    return Table("Уходит через местные отсосы", columns + rate_columns("Выброс"), rows, note=note)


def missing_substances(links: Links, number: str, units: Sequence[EquipmentResult]) -> Table:
    rows: list[Row] = [
        [
            Cell(_unit_title(unit), href=links.sheet(number, unit.number)),
            missing.code,
            name_of(links.run.snapshot, missing.code),
            missing.cause,
        ]
        for unit in units
        for missing in unit.sheet.missing
    ]
    columns = [Column("Оборудование", 2), Column("Код"), Column("Вещество", 2), Column("Причина", 5)]
    note = "Это не нулевой выброс: он не вошёл ни в итоги, ни в рассеивание, ни в нормативы."
    return Table("Выбросы, которые не удалось рассчитать", columns, rows, note=note)


def _feed_rows(links: Links, feeds: Sequence[Feed], code: str) -> list[Row]:
    rows: list[Row] = []
    for feed in feeds:
        unit = feed.unit
        running = ", ".join(unit.modes) or "все"
        if unit.group:
            running += f"; группа «{unit.group}»"
        title = Cell(_feed_title(feed), href=links.sheet(feed.home, unit.number))
        head: list[Cell | str] = [title, unit.sheet.document, RELEASES[unit.release], running]
        for emission in feed.emissions:
            if emission.code == code:
                rows.append([*head, *_figures(links, feed, emission)])
        if feed.part != "hood" and any(missing.code == code for missing in unit.sheet.missing):
            rows.append([*head, Cell("не рассчитано", span=2, align="right")])
    return rows


def _unit_title(unit: EquipmentResult) -> str:
    title = f"{unit.number}. {unit.name}"
    return f"{title} (с {unit.first_year} года)" if unit.first_year else title


def _feed_title(feed: Feed) -> str:
    title = _unit_title(feed.unit)
    if feed.part == "hood":
        return f"Местный отсос от источника {feed.home}: {title}"
    if feed.part == "room":
        return f"{title}, помимо местного отсоса"
    return title


def _figures(links: Links, feed: Feed, emission: UnitEmission) -> list[Cell]:
    """A figure leads to the last step of its calculation."""
    sheet = feed.unit.sheet
    results = sheet.hood if feed.part == "hood" else sheet.emissions
    result = next(result for result in results if result.code == emission.code)
    cells = []
    for value, step in ((emission.g_s, result.g_s_step), (emission.t_year, result.t_year_step)):
        if feed.part == "room" and emission.code in {taken.code for taken in sheet.hood}:
            # The sheet keeps no pointer to the step that subtracts the hood, so it is found by its value.
            giving = (index for index, one in enumerate(sheet.steps) if one.value == value)
            step = max(giving, default=step)
        cells += linked(links.sheet(feed.home, feed.unit.number, f"step-{step}"), value)
    return cells
