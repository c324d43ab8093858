"""Which summation groups and backgrounds were applied, and why. The volume prints these with no links.

A run of release 1.0.0 kept no rulings, so its tables have no rows.
"""

from apps.common.numbers import exact
from apps.dispersion.study import Study
from apps.dispersion.study.result import GroupRuling
from apps.documents.model import Cell, Column, Table, Value
from apps.inventory.models import GroupChoice
from apps.inventory.records import Snapshot
from apps.runs.labels import name_of, short_names
from apps.runs.links import Links
from apps.runs.tables.rows import CODE_COLUMN, action


def groups_table(snapshot: Snapshot, study: Study, links: Links | None = None) -> Table:
    names = short_names(snapshot)
    rows = []
    for ruling in study.group_rulings:
        # A member that the site does not emit is not in the snapshot.
        members = [f"{code} {names.get(code) or name_of(snapshot, code)}" for code in ruling.members]
        row: list[Cell | Value] = [
            ruling.code,
            "; ".join(members),
            exact(ruling.factor),
            ruling.applied,
            ruling.text,
        ]
        if links and links.editor:
            row.append(_switch(links, ruling))
        rows.append(row)
    columns = [
        CODE_COLUMN,
        Column("Вещества группы", 4),
        Column("K", 0.4, align="center"),
        Column("Рассчитана", align="center"),
        Column("Основание", 5),
    ]
    if links and links.editor:
        columns.append(Column("Действие"))
    note = "Перечислены все группы справочника, из которых объект выбрасывает хотя бы два вещества."
    return Table("Учёт групп суммации", columns, rows, note=note)


def backgrounds_table(snapshot: Snapshot, study: Study) -> Table:
    names = short_names(snapshot)
    rows = [
        [ruling.code, names[ruling.code], ruling.own_share, ruling.applied, ruling.text]
        for ruling in study.background_rulings
    ]
    columns = [
        CODE_COLUMN,
        Column("Вещество", 3),
        Column("Вклад объекта за его границей, доли ПДК", 1.5, format="share"),
        Column("Фон учтён", align="center"),
        Column("Основание", 5),
    ]
    return Table("Учёт фона", columns, rows)


def _switch(links: Links, ruling: GroupRuling) -> Cell:
    if decided := links.decision(GroupChoice, ruling.code):
        return action("Изменить решение", decided)
    if ruling.kind == "no_limit":  # switching it on would give nothing to add up
        return Cell(None)
    form = links.form("groupchoice-add", code=ruling.code, computed=not ruling.applied)
    return action("Отключить" if ruling.applied else "Включить", form)
