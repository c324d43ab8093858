"""The two wide forms of source parameters: section 2.6 and inventory table 3.2."""

from collections.abc import Callable, Iterator
from itertools import groupby

from apps.documents.model import Cell, Column, Group, Paragraph, Row, Section, Table, Total, Value
from apps.inventory.records import SourceRecord
from apps.inventory.totals import Rate, SourceResult, Variant
from apps.volumes.sections.facts import Facts, working_hours
from apps.volumes.sections.parts import Numbering, turned

ZERO_C_K = 273.15
COMPUTED = {
    "height_m": "H",
    "diameter_m": "D",
    "speed_m_s": "скорость",
    "flow_m3_s": "расход",
    "temperature_c": "T",
}
NOTE = (
    "Тип ИЗАВ: О — организованный, Н — неорганизованный; Т — точечный, Л — линейный, П — площадной. "
    "Концентрация приведена к 0 °C. «Расчёт» в примечании — параметры получены по методике (приложение В); "
    "для факела даны параметры эквивалентного источника. Где температура не указана, она равна температуре "
    "воздуха."
)
MODES_NOTE = (
    " Номера режимов — по таблице 2.1.2. Годовой выброс оборудования, общего для нескольких строк режимов, "
    "разделён между ними поровну."
)
COORDINATES = [
    *(Column(("Координаты, м", axis), 0.3, format="exact") for axis in ("X1", "Y1", "X2", "Y2")),
    turned("Ширина площадного источника, м"),
]
EMISSION = [
    turned("Загрязняющее вещество", "Код"),
    Column(("Загрязняющее вещество", "Наименование"), 3),
    Column(("Выброс", "мг/м³"), 0.3),
    Column(("Выброс", "г/с"), 0.3, format="g_s"),
    Column(("Выброс", "т/год"), 0.3, format="t_year"),
]
Rows = Callable[[Facts, SourceRecord, SourceResult, Variant], Iterator[Row]]


def parameters(facts: Facts) -> Section:
    title = "Параметры выбросов"
    if not facts.emitting:
        said = Paragraph("Источников, действующих при нормальной работе, нет.")
        return Section("parameters", title, [said], number="2.6", level=2)
    columns = [
        turned("Цех, участок"),
        turned("Источник выделения", "Номер"),
        Column(("Источник выделения", "Наименование"), 3),
        Column("Наименование ИЗАВ", 3),
        *map(turned, ("№ ИЗАВ", "Тип ИЗАВ", "Число ИЗАВ под одним номером", "Часов работы в год")),
        *map(turned, ("Высота источника, м", "Диаметр (размеры) устья, м")),
        *(turned("ГВС на выходе", name) for name in ("Скорость, м/с", "Расход, м³/с", "Температура, °C")),
        *COORDINATES,
        Column("Наименование ГОУ", 1, rotated=True),
        turned("Обеспеченность газоочисткой, %"),
        turned("Степень очистки фактическая / проектная, %"),
        *EMISSION,
        Column("Примечание", 1.5, rotated=True),
    ]
    caption = "Параметры выбросов загрязняющих веществ для расчёта загрязнения атмосферы"
    table = _form(facts, caption, columns, _parameter_rows, 25)
    return Section("parameters", title, [Numbering("2.6")(table)], number="2.6", level=2)


def stationary_sources(facts: Facts) -> Table:
    columns = [
        *map(turned, ("№ ИЗАВ", "Тип ИЗАВ")),
        Column("Наименование ИЗАВ", 4),
        *map(turned, ("Число ИЗАВ под одним номером", "Высота источника, м")),
        *(turned("Устье, м", name) for name in ("Диаметр", "Длина", "Ширина")),
        *COORDINATES,
        turned("Номер режима выброса"),
        *(
            turned("ГВС на выходе", name)
            for name in (
                "Скорость, м/с",
                "Вертикальная составляющая, м/с",
                "Расход, м³/с",
                "Температура, °C",
                "Плотность, кг/м³",
            )
        ),
        *EMISSION,
        Column("Итого за год по источнику, т/год", 0.3, format="t_year", rotated=True),
        Column("Примечание", 1.5, rotated=True),
    ]
    note = " Выброс принят направленным вверх; плотность ГВС не определялась и в расчёте не используется."
    return _form(facts, "Стационарные источники выбросов", columns, _inventory_rows, 23, note)


def _form(
    facts: Facts, caption: str, columns: list[Column], rows_of: Rows, mass_column: int, note: str = ""
) -> Table:
    rows: list[Row] = []
    for shop, pairs in groupby(facts.emitting, lambda pair: facts.workshop(pair[0])):
        if facts.snapshot.workshops:
            rows.append(Group(shop or "Вне цехов"))
        for source, computed in pairs:
            for variant in computed.variants:
                rows += rows_of(facts, source, computed, variant)
    mass = sum(total.t_year for total in facts.totals.substances)
    rows.append(Total([Cell("Всего", span=mass_column), mass]))
    note = NOTE + (MODES_NOTE if facts.totals.modes else "") + note
    return Table(caption, columns, rows, column_numbers=True, note=note)


def _parameter_rows(
    facts: Facts, source: SourceRecord, computed: SourceResult, variant: Variant
) -> Iterator[Row]:
    mouth = variant.mouth
    units = [unit for unit in computed.equipment if unit.number in variant.equipment]
    cleaning = [row for unit in source.equipment if unit.number in variant.equipment for row in unit.cleaning]
    size: Cell | Value = _rounded(mouth.diameter_m)
    if mouth.mouth_length_m and mouth.mouth_width_m:
        size = f"{mouth.mouth_length_m:g} × {mouth.mouth_width_m:g}".replace(".", ",")
    head: list[Cell | Value] = [
        source.workshop or "—",
        ", ".join(str(unit.number) for unit in units),
        "; ".join(unit.name for unit in units),
        source.name,
        source.number,
        _kind(source),
        1,
        max((hours for hours in map(working_hours, units) if hours is not None), default=None),
        _rounded(mouth.height_m),
        size,
        *map(_rounded, (mouth.speed_m_s, mouth.flow_m3_s, mouth.temperature_c)),
        *_position(source),
    ]
    modes = f"режим {facts.mode_numbers(variant.modes)}" if variant.modes else ""
    remark = "; ".join(filter(None, [modes, _remark(source, variant)]))
    for index, rate in enumerate(variant.emissions):
        own = [row for row in cleaning if row.code == rate.code]
        degrees = (f"{row.actual_percent:g} / {row.design_percent or '—'}".removesuffix(".0") for row in own)
        yield [
            *([None] * len(head) if index else head),
            "; ".join(dict.fromkeys(row.name for row in own)),
            min((row.coverage_percent for row in own), default=None),
            "; ".join(dict.fromkeys(degrees)).replace(".", ","),
            *_emission(facts, variant, rate),
            None if index else remark,
        ]


def _inventory_rows(
    facts: Facts, source: SourceRecord, computed: SourceResult, variant: Variant
) -> Iterator[Row]:
    mouth = variant.mouth
    head: list[Cell | Value] = [
        source.number,
        _kind(source),
        source.name,
        1,
        *map(_rounded, (mouth.height_m, mouth.diameter_m, mouth.mouth_length_m, mouth.mouth_width_m)),
        *_position(source),
        facts.mode_numbers(variant.modes),
        *map(_rounded, (mouth.speed_m_s, mouth.speed_m_s, mouth.flow_m3_s, mouth.temperature_c)),
        "—",
    ]
    # The source's total stands once, beside the first mode that emits the substance.
    earlier = computed.variants[: computed.variants.index(variant)]
    told = {rate.code for other in earlier for rate in other.emissions}
    totals = {total.code: total.t_year for total in computed.emissions if total.code not in told}
    for index, rate in enumerate(variant.emissions):
        yield [
            *([None] * len(head) if index else head),
            *_emission(facts, variant, rate),
            totals.get(rate.code),
            None if index else _remark(source, variant),
        ]


def _emission(facts: Facts, variant: Variant, rate: Rate) -> list[Value]:
    mouth, mg_m3 = variant.mouth, None
    if mouth.flow_m3_s:
        celsius = facts.site.summer_temperature_c if mouth.temperature_c is None else mouth.temperature_c
        mg_m3 = 1000 * rate.g_s / mouth.flow_m3_s * (ZERO_C_K + celsius) / ZERO_C_K
    return [rate.code, facts.name(rate.code), mg_m3, rate.g_s, rate.t_year]


def _rounded(value: float | None) -> Cell | Value:
    """A small flow takes the places and the short exponent of the mass columns."""
    return Cell(value, 6) if value and abs(value) < 0.01 else value


def _position(source: SourceRecord) -> list[Value]:
    places = (source.x_m, source.y_m, source.x2_m, source.y2_m)
    return [*(None if value is None else round(value, 2) for value in places), source.width_m]


def _kind(source: SourceRecord) -> str:
    shape = "П" if source.width_m else "Т" if source.x2_m is None else "Л"
    return f"{'О' if source.organised else 'Н'}{shape}"


def _remark(source: SourceRecord, variant: Variant) -> str:
    mouth = variant.mouth
    computed = ", ".join(label for name, label in COMPUTED.items() if name in mouth.computed)
    season = {"": "", "summer": "летом", "winter": "зимой"}[source.season]
    origin = "факел" if mouth.equivalent else computed and f"расчёт: {computed}"
    return "; ".join(filter(None, [season, origin]))
