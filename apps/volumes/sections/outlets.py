"""The two wide forms of source parameters: section 2.6 and inventory table 3.2."""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

from apps.dispersion import mouth as geometry
from apps.documents.model import Block, Cell, Column, Group, Paragraph, Row, Section, Table, Value
from apps.inventory.hoods import Feed
from apps.inventory.records import SourceRecord
from apps.inventory.totals import Rate, SourceResult, Variant
from apps.runs.tables.mouths import substitutes_table
from apps.runs.tables.rows import with_system
from apps.volumes.sections.equipment import technology
from apps.volumes.sections.facts import Facts, Unit, feed_cleaning, working_hours
from apps.volumes.sections.parts import DASH, Numbering, cited, compact, footer, turned

ZERO_C_K = geometry.ZERO_C_K  # release 1.0.0 offered it here
SHAPES = {"point": "Т", "line": "Л", "area": "П"}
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
MODES_NOTE = " Годовой выброс оборудования, общего для нескольких строк источника, разделён между ними."
GROUPS_NOTE = (
    " Строки одного источника с пометкой «вариант» исключают друг друга; остальные строки одного режима "
    "складываются в пределах, заданных для группы."
)
COORDINATES = [
    *(Column(("Координаты, м", axis), 0.3, format="exact") for axis in ("X1", "Y1", "X2", "Y2")),
    turned("Ширина площадного источника, м"),
]
EMISSION = [
    turned("Загрязняющее вещество", "Код"),
    Column(("Загрязняющее вещество", "Наименование"), 5),
    Column(("Выброс", "мг/м³"), 0.3),
    Column(("Выброс", "г/с"), 0.3, format="g_s"),
    Column(("Выброс", "т/год"), 0.3, format="t_year"),
]
Rows = Callable[[Facts, SourceRecord, SourceResult, Variant], Iterator[Row]]


class CitedTables(NamedTuple):
    """The numbers of the tables that explain the modes and the equipment groups in this document."""

    modes: str
    groups: str


def parameters(facts: Facts) -> Section:
    numbered, blocks = Numbering("2.6"), list[Block]()
    if facts.emitting:
        caption = "Параметры выбросов загрязняющих веществ для расчёта загрязнения атмосферы"
        blocks.append(numbered(_form(facts, caption, _parameter_columns(), _parameter_rows)))
    else:
        blocks.append(Paragraph("Источников, действующих при нормальной работе, нет."))
    if (later := _commissioned(facts)).rows:
        blocks.append(numbered(later))
    if (substitutes := substitutes_table(facts.result)).rows:
        said = (
            "Для источников с пометкой «замена устья» выше даны параметры, "
            "принятые в расчёте рассеивания. Их действительные параметры приведены ниже и в приложении Б."
        )
        blocks += [Paragraph(said), numbered(substitutes)]
    return Section("parameters", "Параметры выбросов", blocks, number="2.6", level=2)


def _commissioned(facts: Facts) -> Table:
    """Each source that commissioning adds or changes, as it is in the year when that is complete."""
    rows: list[Row] = []
    for number, year in sorted(_last_commissioning(facts).items()):
        state = next((state for state in facts.totals.years if year in state.years), None)
        computed = state.source.get(number) if state else None
        if computed and computed.variants:
            rows.append(Group(f"Источник {number} в {year} году"))
            for variant in computed.variants:
                rows += _parameter_rows(facts, facts.snapshot.source[number], computed, variant)
    caption = "Параметры выбросов источников, которые вводятся или меняются с вводом оборудования"
    return Table(caption, _parameter_columns(), rows, column_numbers=True)


def _last_commissioning(facts: Facts) -> dict[str, int]:
    first, last = facts.norms.years[0], facts.norms.years[-1]
    years: dict[str, int] = {}
    for unit in facts.units:
        year = unit.result.first_year
        if year is not None and year <= last:
            for number in filter(None, [unit.source.number, unit.result.hood_source]):
                years[number] = max(year, years.get(number, first))
    return years


def _parameter_columns() -> list[Column]:
    return [
        turned("Цех / участок"),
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
        Column("Примечание", 3, rotated=True),
    ]


def stationary_sources(facts: Facts, tables: CitedTables | None = None) -> Table:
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
        Column("Примечание", 3, rotated=True),
    ]
    note = " Выброс принят направленным вверх; плотность ГВС не определялась и в расчёте не используется."
    return _form(facts, "Стационарные источники выбросов", columns, _inventory_rows, note, tables)


def _form(
    facts: Facts,
    caption: str,
    columns: list[Column],
    rows_of: Rows,
    note: str = "",
    tables: CitedTables | None = None,
) -> Table:
    rows: list[Row] = []
    for shop, pairs in groupby(facts.emitting, lambda pair: facts.workshop(pair[0])):
        if facts.snapshot.workshops:
            rows.append(Group(shop or "Вне цехов"))
        for source, computed in pairs:
            for variant in computed.variants:
                rows += rows_of(facts, source, computed, variant)
    mass = sum(total.t_year for total in facts.totals.substances)
    rows.append(footer("Всего", columns, EMISSION[-1], mass))
    note = with_system(NOTE + _rows_note(facts, tables) + note, facts.site.axes)
    return Table(caption, columns, rows, column_numbers=True, note=note)


def _rows_note(facts: Facts, tables: CitedTables | None) -> str:
    """Without `tables`, it cites those of the volume."""

    def number(key: str) -> str:
        return str(getattr(tables, key)) if tables else cited(technology(facts).blocks, key)

    note = ""
    if facts.totals.modes:
        note += f" Номера режимов — по таблице {number('modes')}."
    variants = [computed.variants for _, computed in facts.emitting]
    if any(variant.uses for own in variants for variant in own):
        note += f" «Гр.» — номер группы оборудования по таблице {number('groups')}."
    if any(len(own) > 1 and any(variant.uses for variant in own) for own in variants):
        note += GROUPS_NOTE
    if any(len(own) > 1 for own in variants):
        note += MODES_NOTE
    return note


def _parameter_rows(
    facts: Facts, source: SourceRecord, computed: SourceResult, variant: Variant
) -> Iterator[Row]:
    mouth = variant.computed_mouth
    feeds = _feeds_of(facts, source, computed, variant)
    units = [unit for unit, _ in feeds]
    cleaning = [row for unit, feed in feeds for row in feed_cleaning(unit, feed)]
    hours = [one for unit in units if (one := working_hours(unit.result)) is not None]
    size: Cell | Value = compact(mouth.diameter_m)
    if mouth.mouth_length_m and mouth.mouth_width_m:
        size = f"{mouth.mouth_length_m:g} × {mouth.mouth_width_m:g}".replace(".", ",")
    head: list[Cell | Value] = [
        workshop_and_area(source),
        ", ".join(unit.number if feed.part == "hood" else str(unit.record.number) for unit, feed in feeds),
        "; ".join(unit.record.name + (" (отсос)" if feed.part == "hood" else "") for unit, feed in feeds),
        source.name + facts.footnotes.sign(facts.footnotes.marks_at(source.number)),
        source.number,
        _kind(source),
        1,
        compact(max(hours)) if hours else DASH,
        compact(mouth.height_m),
        size,
        *map(compact, (mouth.speed_m_s, mouth.flow_m3_s, mouth.temperature_c)),
        *_position(facts, source),
    ]
    modes = f"режим {facts.mode_numbers(variant.modes)}" if variant.modes else ""
    jet = "замена устья" if variant.substitute else ""
    remark = "; ".join(filter(None, [modes, _remark(facts, source, variant), jet]))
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


def workshop_and_area(source: SourceRecord) -> str:
    """Their numbers, for a form that has one column for both."""
    return "/".join(filter(None, [source.workshop or "—", source.area_number]))


def _feeds_of(
    facts: Facts, source: SourceRecord, computed: SourceResult, variant: Variant
) -> list[tuple[Unit, Feed]]:
    """A variant lists only its source's own equipment, so hoods are told by their modes and substances."""
    is_present = computed is facts.totals.source[source.number]
    codes = {rate.code for rate in variant.emissions}
    found = []
    for unit, feed in facts.feeds(source.number) if is_present else facts.later_feeds(source.number):
        if feed.part != "hood":
            runs = unit.record.number in variant.equipment
        else:
            modes = unit.result.modes
            in_mode = not modes or not variant.modes or not set(modes).isdisjoint(variant.modes)
            runs = in_mode and codes.issuperset(one.code for one in feed.emissions)
        if runs:
            found.append((unit, feed))
    return found


def _inventory_rows(
    facts: Facts, source: SourceRecord, computed: SourceResult, variant: Variant
) -> Iterator[Row]:
    mouth = variant.mouth
    head: list[Cell | Value] = [
        source.number,
        _kind(source),
        source.name,
        1,
        *map(compact, (mouth.height_m, mouth.diameter_m, mouth.mouth_length_m, mouth.mouth_width_m)),
        *_position(facts, source),
        facts.mode_numbers(variant.modes),
        *map(compact, (mouth.speed_m_s, mouth.speed_m_s, mouth.flow_m3_s, mouth.temperature_c)),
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
            None if index else _remark(facts, source, variant),
        ]


def _emission(facts: Facts, variant: Variant, rate: Rate) -> list[Cell | Value]:
    """The concentration is that in the real gas, whatever mouth dispersion takes."""
    mouth = variant.mouth
    celsius = facts.site.summer_temperature_c if mouth.temperature_c is None else mouth.temperature_c
    assert celsius is not None  # a site with no climate has no run
    mg_m3 = geometry.normal_mg_m3(rate.g_s, mouth.flow_m3_s, celsius)
    return [rate.code, facts.name(rate.code), compact(mg_m3), rate.g_s, rate.t_year]


def _position(facts: Facts, source: SourceRecord) -> list[Value]:
    axes = facts.site.axes
    places = (*axes.shown(source.x_m, source.y_m), *axes.shown(source.x2_m, source.y2_m))
    return [*(None if value is None else round(value, 2) for value in places), source.width_m]


def _kind(source: SourceRecord) -> str:
    shape = SHAPES[geometry.shape_of(source.x2_m, source.width_m)]
    return f"{'О' if source.organised else 'Н'}{shape}"


def _remark(facts: Facts, source: SourceRecord, variant: Variant) -> str:
    mouth = variant.mouth
    computed = ", ".join(label for name, label in COMPUTED.items() if name in mouth.computed)
    season = {"": "", "summer": "летом", "winter": "зимой"}[source.season]
    origin = "факел" if mouth.equivalent else computed and f"расчёт: {computed}"
    groups = [f"гр.\xa0{facts.group_numbers[name]}" for name in variant.uses if name in facts.group_numbers]
    return "; ".join(filter(None, [season, *groups, "вариант" if variant.choice else "", origin]))
