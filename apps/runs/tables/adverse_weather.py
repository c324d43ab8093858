"""What the measures for adverse weather (НМУ) achieve. The pages and the volume print the same table."""

from collections.abc import Sequence

from apps.common.numbers import significant
from apps.common.text import capital
from apps.documents.model import Cell, Column, Group, Row, Table, Value
from apps.geodesy.axes import Axes
from apps.norming.choices import FORECASTS
from apps.norming.result import NmuCheck, NmuEffect
from apps.runs.labels import nmu_conclusion, short_names
from apps.runs.links import Links
from apps.runs.result import Readable
from apps.runs.tables.rows import CODE_COLUMN, EXCEEDED, action, place_cells, place_columns, with_system


def effects_table(run: Readable, checks: Sequence[NmuCheck], links: Links | None = None) -> Table:
    """One forecast is named in the caption. Several each get a heading row."""
    names, axes = short_names(run.snapshot), run.snapshot.site.axes
    caption = "Эффективность мероприятий при НМУ"
    note = "Для каждого вещества и группы показана точка, в которой мероприятия действуют слабее всего."
    rows: list[Row] = []
    for check in checks:
        required = f"требуется снизить вклад на {significant(check.required_percent)} %"
        if len(checks) == 1:
            caption = f"Эффективность мероприятий: {FORECASTS[check.forecast]}"
            note = f"{capital(required)}. {note}"
        elif check.effects:
            rows.append(Group(f"{capital(FORECASTS[check.forecast])}: {required}"))
        rows += [_row(links, check, effect, names[effect.code], axes) for effect in check.effects]
    columns = [
        CODE_COLUMN,
        Column("Вещество или группа", 3),
        *place_columns("Точка"),
        Column("Доли ПДК с фоном", format="share"),
        *(Column(("Вклад объекта, доли ПДК", head), format="share") for head in ("до", "после")),
        Column("Снижение, %", format=1),
        Column("Вывод", 1.5),
    ]
    if links and links.editor:
        columns.append(Column("Мероприятие"))
    return Table(caption, columns, rows, note=with_system(note, axes))


def _row(links: Links | None, check: NmuCheck, effect: NmuEffect, name: str, axes: Axes) -> Row:
    href = ""
    if links and not effect.enough:
        href = links.page("results-points", EXCEEDED, limit=f"{effect.code}-one_time")
    row: list[Cell | Value] = [
        effect.code,
        name,
        *place_cells(effect.x_m, effect.y_m, axes),
        effect.share,
        effect.before_share,
        effect.after_share,
        round(effect.effect_percent, 1),  # a trace of an effect would be printed with an exponent
        Cell(nmu_conclusion(effect), href=href),
    ]
    if links and links.editor:
        # A measure names a substance, so for a group the form starts on all substances.
        code = effect.code if effect.code in links.run.snapshot.substance else ""
        row.append(action("Добавить", links.form("nmumeasure-add", code=code, forecast=check.forecast)))
    return row
