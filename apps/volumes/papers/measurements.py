"""Section 6 of the inventory report: the emissions that were measured."""

from collections.abc import Iterator

from apps.documents.model import Block, Cell, Column, Paragraph, Row, Section, Table, Value
from apps.inventory.emissions import UnitEmission
from apps.volumes.sections.facts import Facts, Unit
from apps.volumes.sections.parts import DASH, centred, compact, counted_of, turned

METHOD = "measured"
TABLE = "2.1"  # its number in order № 871
NOTE = (
    "Выброс дан на одну единицу оборудования, без газоочистки, заданной отдельно. Расход — при температуре "
    "газа. "
    "Давление, содержание паров воды и методики измерений приведены в протоколах."
)


def measured_units(facts: Facts) -> list[Unit]:
    return [unit for unit in facts.present_units if unit.record.method == METHOD and not unit.is_accident]


def measurements(facts: Facts) -> Section:
    units = measured_units(facts)
    blocks: list[Block] = [
        Paragraph(
            "Выбросов, определённых по измеренным концентрации и расходу газа, нет, поэтому таблица "
            "результатов измерений не составлялась."
        )
    ]
    if units:
        said = (
            "По измеренным концентрации и расходу газа определены выбросы "
            f"{counted_of(len(units), 'источника', 'источников')} выделения. "
            f"Результаты измерений даны в таблице {TABLE}, а их пересчёт в г/с и т/год — в приложении В."
        )
        blocks = [Paragraph(said), _table(facts, units)]
    return Section("measurements", "Результаты инструментальных измерений", blocks, number="6")


def _table(facts: Facts, units: list[Unit]) -> Table:
    rows = [row for number, unit in enumerate(units, 1) for row in _rows(facts, number, unit)]
    gas = ("Скорость, м/с", "Расход, м³/с", "Температура, °C")
    columns = [
        centred("№"),
        Column("Протокол: номер, дата, лаборатория", 3),
        Column("Цех, участок, источник выделения, режим", 3),
        turned("№ ИЗАВ"),
        turned("Диаметр устья, м"),
        *(turned("Параметры ГВС", name) for name in gas),
        Column("Код и наименование ЗВ", 3),
        *(centred("Концентрация, мг/м³", kind) for kind in ("средняя", "наибольшая")),
        Column(("Концентрация, мг/м³", "условия"), 1.5),
        *(Column(("Выброс, г/с", kind), format="g_s") for kind in ("средний", "максимальный")),
    ]
    caption = "Результаты инструментального определения показателей выбросов"
    return Table(caption, columns, rows, number=TABLE, column_numbers=True, note=NOTE)


def _rows(facts: Facts, number: int, unit: Unit) -> Iterator[Row]:
    sheet = unit.result.sheet
    given = {line.path: line.text for line in sheet.inputs}
    variants = facts.totals.source[unit.source.number].variants
    mouth = next((one.mouth for one in variants if unit.record.number in one.equipment), None)
    place = [facts.workshop(unit.source), unit.source.area_name, f"{unit.number} {unit.record.name}"]
    gas = [mouth.diameter_m, mouth.speed_m_s] if mouth else [None, None]
    gas += [sheet.outlet.flow_m3_s, sheet.outlet.temperature_c] if sheet.outlet else [None, None]
    head: list[Cell | Value] = [
        number,
        given.get("protocol", ""),
        "; ".join(filter(None, [*place, *unit.result.modes])),
        unit.source.number,
        *(DASH if value is None else compact(value) for value in gas),
    ]
    samples = {text: path.removesuffix("code") for path, text in given.items() if path.endswith(".code")}
    basis: Value = given["concentration_at"]
    for one in unit.result.emissions:
        highest = given[f"{samples[one.code]}highest_mg_m3"]
        mean = given.get(f"{samples[one.code]}mean_mg_m3", highest)
        yield [*head, facts.coded(one.code), mean, highest, basis, *_rates(unit, one)]
        head, basis = [None] * len(head), None


def _rates(unit: Unit, emission: UnitEmission) -> list[Cell | Value]:
    """The mean and the highest rate of one unit, as measured."""
    hours, grams = unit.result.hours_year, 1e6 * emission.masses.generated / unit.record.count
    return [grams / (3600 * hours) if hours else DASH, emission.generated_g_s / unit.result.working_units]
