"""The table of sources as it is downloaded: what was typed, which an import reads back, and what follows."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

from apps.common.errors import InputError
from apps.common.text import four_digits
from apps.dispersion.mouth import area, resolve_flow, widened
from apps.documents.model import Column, Row, Table, Value
from apps.inventory.forms import SOURCE_FIELDSETS
from apps.inventory.models import Equipment, Site, Source, Workshop
from apps.inventory.mouths import Mouth
from apps.inventory.records import EquipmentRecord, Snapshot, SourceRecord
from apps.inventory.snapshots import take_snapshot
from apps.inventory.totals import Variant, compute_totals
from apps.reference.services import substances_of
from apps.web.resources import ColumnSpec, rows_table

# An import passes over the columns whose headings begin so, or they would replace the real mouth.
FOR_REFERENCE = "Справочно"
_MOUTH_HEADINGS = {
    "height_m": "высота, м",
    "diameter_m": "диаметр, м",
    "speed_m_s": "скорость, м/с",
    "temperature_c": "температура, °C",
}
_EMISSION_HEADINGS = ("Код вещества", "Наименование вещества", "Выброс, г/с", "Выброс, т/год")
_NOT_COMPUTED = "не рассчитано: в данных объекта есть ошибки"
Emitted = list[dict[str, Any]]  # code, g_s, and t_year if it is known
Cells = dict[str, Value]  # a column, by the source's number


def download_table(site: Site, rows: Iterable[Source]) -> Table:
    """A source's first row holds its fields. Each further substance has a row with the source's number."""
    rows, emitted = list(rows), table_emissions(site)
    shop = ("Цех", lambda source: workshop_text(source.workshop))
    columns: list[ColumnSpec] = [
        shop if name == "workshop" else name for _, names in SOURCE_FIELDSETS for name in names
    ]
    notes = {**_computed_mouths(site), **_equipment_notes(site)}
    if failed := [number for number, found in emitted.items() if found is None]:
        notes["выбросы"] = dict.fromkeys(failed, _NOT_COMPUTED)
    table = rows_table(Source, rows, columns, site.axes)
    names = {code: substance.name for code, substance in substances_of(site.enterprise).items()}
    body: list[Row] = []
    for source, cells in zip(rows, table.rows, strict=True):
        first, *others = _emission_cells(emitted.get(source.number) or [], names) or [[None] * 4]
        own = cast(Sequence[Value], cells)
        body.append([*own, *first, *(column.get(source.number) for column in notes.values())])
        body += [[source.number, *[None] * (len(own) - 1), *more, *[None] * len(notes)] for more in others]
    added = [*_EMISSION_HEADINGS, *(f"{FOR_REFERENCE}: {heading}" for heading in notes)]
    return replace(
        table, columns=[*table.columns, *(Column(name, format="exact") for name in added)], rows=body
    )


def workshop_text(shop: Workshop | None) -> str:
    """The number and the name, parted by a bar where an import could not tell where the number ends."""
    if shop is None:
        return "—"
    is_plain = re.fullmatch(r"\S*\d\S*", shop.number) and " | " not in shop.name
    return str(shop) if is_plain else f"{shop.number} | {shop.name}"


def _emission_cells(emitted: Emitted, names: dict[str, str]) -> list[list[Value]]:
    codes = [four_digits(row["code"]) for row in emitted]
    return [
        [code, names.get(code), row["g_s"], row.get("t_year")]
        for code, row in zip(codes, emitted, strict=True)
    ]


def table_emissions(site: Site, numbers: Collection[str] | None = None) -> dict[str, Emitted | None]:
    """The inventory year's totals, accidents apart. None stands for a source that cannot be computed.

    A source with one list of ready values gives that list, even while it is closed or not yet built.
    """
    snapshot = take_snapshot(site)
    hooded = {unit.hood_source for source in snapshot.sources for unit in source.equipment}
    found: dict[str, Emitted | None] = {}
    for source in snapshot.sources:
        if numbers is None or source.number in numbers:
            found[source.number] = None if source.number in hooded else _ready(source)
    if computed := [number for number, emitted in found.items() if emitted is None]:
        totals = _totals(snapshot)
        found |= {number: totals.get(number) for number in computed}
    return found


def _ready(source: SourceRecord) -> Emitted | None:
    if not source.equipment:
        return []
    unit = source.equipment[0]
    if len(source.equipment) > 1 or not _is_plain(unit):
        return None
    rows = [
        {name: row[name] for name in ("code", "g_s", "t_year") if row.get(name) is not None}
        for row in unit.inputs.get("emissions", [])
    ]
    # An amount that was typed with its unit has to be computed.
    amounts = [value for row in rows for name, value in row.items() if name != "code"]
    return rows if all(isinstance(value, int | float) for value in amounts) else None


def _is_plain(unit: EquipmentRecord) -> bool:
    changed = unit.count > 1 or unit.cleaning or unit.hood_source or unit.first_year
    return unit.method == "entered" and unit.release == "regular" and not changed


def _totals(snapshot: Snapshot) -> dict[str, Emitted]:
    try:
        results = compute_totals(snapshot).sources
    except InputError:
        return {}
    totals: dict[str, Emitted] = {source.number: [] for source in snapshot.sources}
    for result in results:
        totals[result.number] = [
            {"code": total.code, "g_s": total.g_s, "t_year": total.t_year} for total in result.emissions
        ]
    return totals


def leading_variant(variants: Iterable[Variant]) -> Variant | None:
    """The one that emits most. It stands for the source in a file that has one mouth for each."""
    return max(variants, key=lambda variant: sum(rate.g_s for rate in variant.emissions), default=None)


def _computed_mouths(site: Site) -> dict[str, Cells]:
    """By heading, then by source: the widened or virtual mouth that dispersion takes for the real one."""
    candidates = [source.number for source in site.sources.filter(active=True) if _may_be_replaced(source)]
    if not candidates:  # then a large site need not be computed for its download
        return {}
    mouths = _substitutes(site)
    if mouths is None:
        return {"устье в расчёте": dict.fromkeys(candidates, _NOT_COMPUTED)}
    columns: dict[str, Cells] = defaultdict(dict)
    for number, mouth in mouths.items():
        for name, heading in _MOUTH_HEADINGS.items():
            value = getattr(mouth, name)
            columns[f"устье в расчёте, {heading}"][number] = None if value is None else float(f"{value:.6g}")
    return columns


def _may_be_replaced(source: Source) -> bool:
    if source.jet != "widened":
        return source.jet == "virtual"
    size = area(source.diameter_m, source.mouth_length_m, source.mouth_width_m)
    speed, flow = resolve_flow(size, source.speed_m_s, source.flow_m3_s)
    return not speed or widened(speed, flow) is not None  # with no typed speed, a method may give any


def _substitutes(site: Site) -> dict[str, Mouth] | None:
    with suppress(InputError):
        totals, mouths = compute_totals(take_snapshot(site)), {}
        # The present comes last and wins. Only a source of the future keeps the mouth of a later year.
        for sources in (*(state.sources for state in reversed(totals.years)), totals.sources):
            for source in sources:
                variant = leading_variant(source.variants or source.accidents)
                if variant and variant.substitute:
                    mouths[source.number] = variant.substitute
                elif variant:
                    mouths.pop(source.number, None)
        return mouths
    return None


def _equipment_notes(site: Site) -> dict[str, Cells]:
    """By heading, then by source: the groups of its equipment, and the years in which that starts work."""
    notes: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    units = Equipment.objects.filter(source__site=site).exclude(group=None, first_year=None)
    for unit in units.select_related("source", "group").defer("inputs", "stamps"):
        if unit.group:
            text = f"{unit.name} — «{unit.group.name}», одновременно не более {unit.group.at_most}"
            notes["группы оборудования"][unit.source.number].append(text)
        if unit.first_year:
            notes["ввод оборудования"][unit.source.number].append(f"{unit.name} — с {unit.first_year} года")
    return {
        heading: {number: "; ".join(texts) for number, texts in by_source.items()}
        for heading, by_source in notes.items()
    }
