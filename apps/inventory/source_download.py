"""The table of sources as it is downloaded: what was typed, which an import reads back, and what follows."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from apps.common.errors import InputError
from apps.dispersion.mouth import area, resolve_flow, widened
from apps.documents.model import Table, Value
from apps.inventory.forms import SOURCE_FIELDSETS
from apps.inventory.models import Equipment, Site, Source
from apps.inventory.mouths import Mouth
from apps.inventory.snapshots import take_snapshot
from apps.inventory.totals import Variant, compute_totals
from apps.web.resources import ColumnSpec, rows_table

# An import passes over the columns whose headings begin so, or they would replace the real mouth.
FOR_REFERENCE = "Справочно"
_MOUTH_HEADINGS = {
    "height_m": "высота, м",
    "diameter_m": "диаметр, м",
    "speed_m_s": "скорость, м/с",
    "temperature_c": "температура, °C",
}
Cells = dict[str, Value]  # a column, by the source's number


def download_table(site: Site, rows: Iterable[Source]) -> Table:
    # A dash, because an import takes an empty cell for the workshop of the row above.
    shop = ("Цех", lambda source: str(source.workshop or "—"))
    columns: list[ColumnSpec] = [
        shop if name == "workshop" else name for _, names in SOURCE_FIELDSETS for name in names
    ]
    for heading, cells in {**_computed_mouths(site), **_equipment_notes(site)}.items():
        columns.append(_reference_column(heading, cells))
    return rows_table(Source, rows, columns)


def leading_variant(variants: Iterable[Variant]) -> Variant | None:
    """The one that emits most. It stands for the source in a file that has one mouth for each."""
    return max(variants, key=lambda variant: sum(rate.g_s for rate in variant.emissions), default=None)


def _reference_column(heading: str, cells: Cells) -> ColumnSpec:
    return f"{FOR_REFERENCE}: {heading}", lambda source: cells.get(source.number)


def _computed_mouths(site: Site) -> dict[str, Cells]:
    """By heading, then by source: the widened or virtual mouth that dispersion takes for the real one."""
    candidates = [source.number for source in site.sources.filter(active=True) if _may_be_replaced(source)]
    if not candidates:  # then a large site need not be computed for its download
        return {}
    mouths = _substitutes(site)
    if mouths is None:
        cause = "не рассчитано: в данных объекта есть ошибки"
        return {"устье в расчёте": dict.fromkeys(candidates, cause)}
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
