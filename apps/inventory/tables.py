"""Tables of a source that its own page and a run's pages both show."""

from apps.documents.model import Column, Table
from apps.inventory.totals import SourceResult


def mouths_table(result: SourceResult) -> Table:
    sizes = {
        "height_m": "Высота, м",
        "diameter_m": "Диаметр, м",
        "speed_m_s": "Скорость, м/с",
        "flow_m3_s": "Расход, м³/с",
        "temperature_c": "Температура, °C",
    }
    rows = [
        [
            prefix + (", ".join(variant.modes) or "все режимы"),
            *(getattr(variant.mouth, name) for name in sizes),
            "эквивалентный источник факела"
            if variant.mouth.equivalent
            else ", ".join(
                sizes[name].split(",")[0].lower()
                for name in variant.mouth.computed
                if getattr(variant.mouth, name) is not None
            ),
        ]
        for prefix, variants in (("", result.variants), ("авария: ", result.accidents))
        for variant in variants
    ]
    columns = [Column("Режим"), *map(Column, sizes.values()), Column("Взято из расчёта оборудования")]
    return Table("Параметры для рассеивания", columns, rows)
