"""The plan of measures, and the tables of reduction.py as the pages call them."""

from apps.common.numbers import exact
from apps.documents.model import Cell, Column, Row, Table, Total
from apps.norming.choices import MEASURE_KINDS
from apps.norming.result import Advice, MeasureEffect
from apps.runs.labels import STRATEGIES as STRATEGIES  # release 1.0.0 defined it here
from apps.runs.links import Links
from apps.runs.tables import reduction
from apps.runs.tables.rows import linked, rate_columns


def kept(links: Links, advice: Advice) -> Table:
    return reduction.kept_table(links.run, advice)


def cuts(links: Links, advice: Advice) -> Table:
    return reduction.cuts_table(links.run, advice, links)


def heights(links: Links, advice: Advice) -> Table:
    return reduction.heights_table(links.run, advice, links)


def comparison(links: Links) -> Table:
    return reduction.comparison_table(links.run, links)


def measures(links: Links) -> Table:
    norms = links.run.norms
    rows: list[Row] = []
    for effect in norms.measures:
        measure = effect.measure
        what = f"не учтено: {effect.skipped}" if effect.skipped else measure_text(effect)
        source = Cell(measure.source, href=links.source(measure.source))
        head: list[Cell | str | float | None] = [measure.name, source, what, str(measure.year)]
        head.append(measure.cost_thousand_rub)
        changes = [] if effect.skipped or measure.kind == "height" else effect.changes
        for change in changes:
            rates = [change.before.g_s, change.before.t_year, change.after.g_s, change.after.t_year]
            rows.append([*head, change.code, *linked(links.source(measure.source, change.code), *rates)])
            head = [None] * len(head)
        rows += [] if changes else [head]
    if rows:
        rows.append(
            Total([Cell("Известные затраты на учтённые мероприятия", span=4), norms.plan_cost_thousand_rub])
        )
    columns = [
        Column("Мероприятие", 4),
        Column("Источник"),
        Column("Что меняется", 3),
        Column("С года"),
        Column("Затраты, тыс. руб.", format="money"),
        Column("Вещество"),
        *rate_columns("До"),
        *rate_columns("После"),
    ]
    return Table("План снижения выбросов", columns, rows)


def measure_text(effect: MeasureEffect) -> str:
    measure = effect.measure
    if measure.kind == "height":
        return f"высота с {exact(effect.height_before_m or 0)} до {exact(measure.height_m or 0)} м"
    if measure.kind == "cleaning":
        return f"очистка на {exact(measure.efficiency_percent or 0)} %"
    if measure.kind == "close":
        return MEASURE_KINDS["close"]
    if measure.g_s is None:
        return f"снижение на {exact(measure.percent or 0)} %"
    return f"снижение до {exact(measure.g_s)} г/с"
