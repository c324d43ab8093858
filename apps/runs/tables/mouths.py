"""The sources that dispersion takes with another mouth than their own. The volume passes no links."""

from apps.documents.model import Column, Row, Table
from apps.inventory.mouths import Mouth
from apps.inventory.totals import SourceResult, Variant
from apps.runs.labels import SUBSTITUTE_MOUTHS, WIDENED_MOUTH_NOTE
from apps.runs.links import Links
from apps.runs.result import Readable
from apps.runs.tables.rows import source_cell

_SIZES = {"height_m": "H, м", "diameter_m": "D, м", "speed_m_s": "w, м/с", "temperature_c": "T, °C"}


def substituted_variants(run: Readable, number: str) -> list[Variant]:
    """Of one source, in any year and in accidents."""
    states: list[SourceResult | None] = [run.totals.source.get(number)]
    states += [year.source.get(number) for year in run.totals.years]
    return [
        variant
        for source in states
        if source
        for variant in source.variants + source.accidents
        if variant.substitute
    ]


def substitutes_table(run: Readable, links: Links | None = None, number: str = "") -> Table:
    """`number` narrows it to one source."""
    rows: list[Row] = []
    has_widened = False
    for source in run.snapshot.sources:
        if number not in ("", source.number):
            continue
        pairs = [
            (_sizes(v.mouth), _sizes(v.computed_mouth)) for v in substituted_variants(run, source.number)
        ]
        for real, computed in dict.fromkeys(pairs):
            has_widened |= source.jet == "widened"
            ground = SUBSTITUTE_MOUTHS[source.jet]
            if source.jet == "virtual":
                ground += f": {source.virtual_origin}"
            rows.append([source_cell(links, source.number), source.name, *real, *computed, ground])
    columns = [
        Column("Источник"),
        Column("Наименование", 3),
        *(Column((head, size)) for head in ("Фактически", "Принято в расчёте") for size in _SIZES.values()),
        Column("Способ", 3),
    ]
    note = "H — высота, D — диаметр устья, w — скорость выхода, T — температура газа."
    if has_widened:
        note += f" {WIDENED_MOUTH_NOTE}"
    return Table("Источники, рассчитанные с заменой устья", columns, rows, note=note)


def _sizes(mouth: Mouth) -> tuple[float | None, ...]:
    return tuple(getattr(mouth, name) for name in _SIZES)
