"""What a run was given, as its snapshot keeps it, with who typed it and what is marked."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from django.db import models

from apps.common.validation import Record
from apps.documents.model import Cell, Column, Row, Table
from apps.inventory.models import Equipment
from apps.inventory.records import Stamp
from apps.methods.shared.materials import MATERIAL_KINDS
from apps.reference.records import LIMIT_NAMES
from apps.runs.confirmed import confirmations_for
from apps.runs.links import Links
from apps.runs.marked import KINDS, Marked, latest_stamp
from apps.runs.tables.rows import LazyRows, stamp_text
from apps.web.differences import shown

Fields: TypeAlias = "list[tuple[models.Field[Any, Any], str]]"  # with their labels


def typed_values(caption: str, model: type[models.Model], record: Record) -> Table:
    """The filled fields of one record, under the labels of the form that they were typed in."""
    stamps: Mapping[str, Stamp] | None = getattr(record, "stamps", None)
    rows = [
        [label, text, *([] if stamps is None else [stamp_text(stamps.get(field.name))])]
        for field, label in _fields(model, type(record))
        if (text := _text(field, getattr(record, field.name)))
    ]
    heads = ["Величина", "Значение", *([] if stamps is None else ["Кто и когда ввёл"])]
    return Table(caption, [Column(head) for head in heads], rows)


def typed_rows(
    caption: str, model: type[models.Model], records: Sequence[Record], with_source: bool = False
) -> Table:
    """A record to a row, without the fields that all leave empty."""
    every = _fields(model, type(records[0])) if records else []
    if not with_source:
        every = [(field, label) for field, label in every if field.name != "source"]
    every.sort(key=lambda pair: pair[0].name != "source")
    fields = [pair for pair in every if any(getattr(one, pair[0].name) not in (None, "") for one in records)]
    stamped = any(getattr(record, "stamps", None) for record in records)

    def row(record: Any) -> Row:
        values = [(field, getattr(record, field.name)) for field, _ in fields]
        cells = [value if isinstance(value, float) else _text(field, value) for field, value in values]
        return [*cells, _authors(record.stamps, fields)] if stamped else cells

    columns = [Column(label, format="exact") for _, label in fields] + [Column("Кто и когда ввёл")] * stamped
    return Table(caption, columns, LazyRows(records, row))


def _authors(stamps: Mapping[str, Stamp], fields: Fields) -> str:
    """Who typed most of the row, then who typed which of its other values."""
    labels = defaultdict(list)
    for field, label in fields:
        if stamp := stamps.get(field.name):
            labels[stamp_text(stamp)].append(label)
    authors = sorted(labels, key=lambda author: -len(labels[author]))
    return "\n".join([*authors[:1], *(f"{one} — {'; '.join(labels[one])}" for one in authors[1:])])


def limits(links: Links) -> Table:
    rows = [
        [
            substance.code,
            substance.name,
            *(getattr(substance, name) for name in LIMIT_NAMES),
            substance.hazard_class,
            substance.listed,
            "; ".join(substance.marks),
        ]
        for substance in links.run.snapshot.substances
    ]
    columns = [
        Column("Код"),
        Column("Вещество", 4),
        *(Column(("Норматив, мг/м³", name), format="exact") for name in LIMIT_NAMES.values()),
        Column("Класс опасности", align="center"),
        Column("В перечне № 2909-р"),
        Column("Пометки", 2),
    ]
    return Table("Справочные данные веществ", columns, rows)


def equipment_groups(links: Links) -> Table:
    totals = links.run.totals
    members = defaultdict(list)
    for source in [*totals.sources, *(source for year in totals.years for source in year.sources)]:
        for variant in source.variants + source.accidents:
            for name in variant.uses:
                members[name].append(source.number)
    rows: list[Row] = [
        [group.name, group.at_most, ", ".join(sorted(set(members[group.name])))]
        for group in links.run.snapshot.equipment_groups
    ]
    columns = [Column("Группа", 2), Column("Одновременно, не более"), Column("Источники", 4)]
    return Table("Группы оборудования", columns, rows)


def materials(links: Links) -> Table:
    rows = [
        [MATERIAL_KINDS[row.kind], row.name, row.origin, stamp_text(latest_stamp(row.stamps.values()))]
        for row in links.run.snapshot.materials
    ]
    heads = ["Вид", "Название", "Откуда данные", "Кто и когда ввёл"]
    note = "Их значения показаны в расчёте оборудования, которое на них ссылается."
    return Table("Составы и методики предприятия", [Column(head) for head in heads], rows, note=note)


def marks(links: Links, found: Sequence[Marked]) -> Table:
    confirmed = confirmations_for(links.run, links.live)

    def row(mark: Marked) -> Row:
        confirmation = confirmed.get(mark.claim.key) if mark.claim else None
        if mark.equipment is not None:
            href = links.sheet(mark.source, mark.equipment, mark.anchor or "typed")
        else:
            href = links.source(mark.source, anchor="typed") if mark.source else ""
        return [
            confirmation.witness if confirmation else KINDS[mark.kind],
            Cell(mark.source, href=mark.source and links.source(mark.source)),
            mark.place,
            Cell(mark.what, markup=True, href=href),
            mark.value,
            Cell(mark.note, markup=bool(mark.anchor)),
            stamp_text(mark.stamp),
        ]

    widths = {"Пометка": 2, "Источник": 1, "Где": 2, "Величина": 3, "Значение": 2, "Пояснение": 4}
    columns = [*(Column(head, width) for head, width in widths.items()), Column("Кто и когда ввёл", 2)]
    return Table("Значения с пометками", columns, LazyRows(found, row))


def _fields(model: type[models.Model], record: type[Record]) -> Fields:
    hidden = {"stamps", "workshop"}  # the page names the workshop in full
    if model is Equipment:
        hidden |= {"inputs", "method", "imported"}  # its sheet shows the first two
    return [
        (field, _label(field))
        for field in model._meta.concrete_fields
        if field.name in record.model_fields and field.name not in hidden
    ]


def _text(field: "models.Field[Any, Any]", value: Any) -> str:
    """A record names a linked row by its number or name, where the model has an id."""
    if field.is_relation:
        return "" if value is None else str(value)
    return shown(field, value)


def _label(field: "models.Field[Any, Any]") -> str:
    """With the heading that a form puts above a group of short labels."""
    groups = {"wind_": "Роза ветров: ", "grid_": "Расчётная сетка: "}
    return groups.get(field.name[:5], "") + str(field.verbose_name)
