"""Tables of a source that its own page and a run's pages both show."""

from collections.abc import Iterator

from apps.common.text import years_text as years_text
from apps.documents.model import Column, Row, Table
from apps.inventory.mouths import Mouth
from apps.inventory.totals import SourceResult, Variant

SIZES = {
    "height_m": "Высота, м",
    "diameter_m": "Диаметр, м",
    "speed_m_s": "Скорость, м/с",
    "flow_m3_s": "Расход, м³/с",
    "temperature_c": "Температура, °C",
}


def mouths_table(result: SourceResult) -> Table:
    rows: list[Row] = []
    for prefix, variants in (("", result.variants), ("авария: ", result.accidents)):
        for variant in _distinct(variants):
            label = prefix + _variant_label(variant)
            rows.append([label, *_sizes(variant.mouth), _computed(variant.mouth)])
            if variant.substitute:
                rows.append([f"{label} — принято в расчёте", *_sizes(variant.substitute), ""])
    columns = [Column("Режим"), *map(Column, SIZES.values()), Column("Взято из расчёта оборудования")]
    return Table("Параметры для рассеивания", columns, rows)


def _distinct(variants: list[Variant]) -> Iterator[Variant]:
    """Variants that add up share one mouth, which is shown once."""
    shown = []
    for variant in variants:
        if variant.choice or variant.modes not in shown:
            shown.append(variant.modes)
            yield variant


def _variant_label(variant: Variant) -> str:
    modes = ", ".join(variant.modes) or "все режимы"
    if variant.choice and variant.equipment:
        return f"{modes}; оборудование № {', '.join(map(str, variant.equipment))}"
    return modes


def _sizes(mouth: Mouth) -> list[float | None]:
    return [getattr(mouth, name) for name in SIZES]


def _computed(mouth: Mouth) -> str:
    if mouth.equivalent:
        return "эквивалентный источник факела"
    names = (name for name in mouth.computed if getattr(mouth, name) is not None)
    return ", ".join(SIZES[name].split(",")[0].lower() for name in names)
