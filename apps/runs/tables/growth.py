"""What is commissioned or raised during the seven years, and each distinct year's check by dispersion.

The pages and the volume print the same tables. The volume passes no links.
"""

from collections.abc import Iterable

from apps.common.numbers import exact
from apps.common.text import years_text
from apps.documents.model import Cell, Column, Row, Table, Total
from apps.inventory.records import PlannedRateRecord
from apps.norming.result import YearCheck, YearLevel
from apps.runs.labels import AVERAGINGS, OVER_LIMIT, WITHIN_LIMIT, short_names
from apps.runs.links import Links
from apps.runs.result import Readable
from apps.runs.tables.rows import EXCEEDED, source_cell


def commissioning_table(run: Readable, links: Links | None = None) -> Table:
    dated = []
    for number in run.future_sources:
        record, units = run.source(number) or (run.snapshot.source[number], [])
        dated += [(unit.first_year, record, unit) for unit in units if unit.first_year]
    rows: list[Row] = [
        [
            str(year),
            source_cell(links, record.number),
            record.name,
            Cell(unit.name, href=links.sheet(record.number, unit.number) if links else ""),
            ", ".join(emission.code for emission in unit.emissions),
        ]
        for year, record, unit in sorted(dated, key=lambda item: (item[0], item[1].number, item[2].number))
    ]
    widths = {"Год ввода": 1, "Источник": 1, "Наименование": 3, "Оборудование": 3, "Вещества": 3}
    return Table("Ввод нового оборудования", [Column(*column) for column in widths.items()], rows)


def planned_rates_table(run: Readable, links: Links | None = None, number: str = "") -> Table:
    """`number` narrows it to one source."""
    names = short_names(run.snapshot)
    rows: list[Row] = [
        [
            planned_years(plan),
            source_cell(links, plan.source, plan.code),
            _equipment_name(run, plan),
            f"{plan.code} {names[plan.code]}" if plan.code else "все",
            planned_rate_text(plan),
            plan.reason,
        ]
        for plan in run.snapshot.planned_rates
        if number in ("", plan.source)
    ]
    widths = {"Годы": 1, "Источник": 1, "Оборудование": 2, "Вещества": 2, "Выброс": 2, "Причина": 4}
    return Table("Плановый рост выбросов", [Column(*column) for column in widths.items()], rows)


def planned_years(plan: PlannedRateRecord) -> str:
    if plan.last_year is None:
        return f"с {plan.first_year}"
    return years_text(range(plan.first_year, plan.last_year + 1))


def planned_rate_text(plan: PlannedRateRecord) -> str:
    parts = []
    for unit, factor, figure in (
        ("г/с", plan.g_s_factor, plan.g_s),
        ("т/год", plan.t_year_factor, plan.t_year),
    ):
        if figure is not None:
            parts.append(f"{exact(figure)} {unit}")
        elif factor is not None:
            parts.append(f"{unit} × {exact(factor)}")
    return "; ".join(parts)


def year_checks_table(run: Readable, links: Links | None = None) -> Table:
    """A limit to a row, the tightest first, and a column to each set of years with the same emissions."""
    checks, names = run.norms.year_checks, short_names(run.snapshot)
    limits: dict[tuple[str, str], dict[int, YearLevel]] = {}
    for index, check in enumerate(checks):
        for level in check.levels:
            limits.setdefault((level.code, level.averaging), {})[index] = level
    rows: list[Row] = [
        [
            f"{code} {names[code]}",
            AVERAGINGS[averaging],
            *(_level_cell(links, levels.get(index)) for index in range(len(checks))),
        ]
        for (code, averaging), levels in sorted(limits.items(), key=lambda item: -_load(item[1].values()))
    ]
    if rows:
        rows.append(Total([Cell("Вывод", span=2), *(Cell(_outcome(c), align="right") for c in checks)]))
    head = "Доли ПДК с фоном в худшей точке"
    columns = [
        Column("Вещество или группа", 4),
        Column("Концентрация", 2),
        *(Column((head, years_text(check.years)), 1.5, format="share") for check in checks),
    ]
    note = (
        "Годы с одинаковыми выбросами проверены одним расчётом рассеивания. "
        "Учтены ввод оборудования, плановый рост и мероприятия."
    )
    return Table("Проверка рассеивания по годам", columns, rows, note=note)


def year_exceedances_table(run: Readable) -> Table:
    rows: list[Row] = [
        [years_text(check.years), broken.code, broken.share, broken.allowed_share, broken.explanation]
        for check in run.norms.year_checks
        for broken in check.exceedances
    ]
    columns = [
        Column("Годы"),
        Column("Код", 0.5),
        Column(("Доли ПДК", "с фоном"), format="share"),
        Column(("Доли ПДК", "допустимо")),
        Column("Чем вызвано", 6),
    ]
    return Table("Превышения по годам", columns, rows)


def _equipment_name(run: Readable, plan: PlannedRateRecord) -> str:
    source = run.source(plan.source) if plan.equipment else None
    if source is None:
        return "всё"
    return next(unit.name for unit in source[0].equipment if unit.number == plan.equipment)


def _load(levels: Iterable[YearLevel]) -> float:
    return max(level.share / level.allowed_share for level in levels)


def _level_cell(links: Links | None, level: YearLevel | None) -> Cell:
    if level is None:
        return Cell("нет выброса", align="right")
    return Cell(level.share, href=links.page("norms-years", EXCEEDED) if links and level.exceeded else "")


def _outcome(check: YearCheck) -> str:
    if not check.levels:
        return "не оценено"
    return OVER_LIMIT if check.exceedances else WITHIN_LIMIT
