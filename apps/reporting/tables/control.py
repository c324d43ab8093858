"""The control schedule with its due dates, the log of measurements, and a permit's norms."""

import datetime
from collections.abc import Callable, Iterable

from apps.documents.model import Cell, Column, Row, Table
from apps.reporting.control import STATES, Duty, norm_on
from apps.reporting.ledger import Ledger
from apps.reporting.records import MeasurementRecord, PermitNorms
from apps.reporting.tables.actuals import SUBSTANCE, mass_column


def schedule_table(
    ledger: Ledger, duties: Iterable[Duty], today: datetime.date, link: Callable[[Duty], str]
) -> Table:
    rows: list[Row] = []
    for duty in duties:
        line = duty.line
        norm = norm_on(ledger.permits, line.source, line.code, today)
        rows.append(
            [
                line.source,
                line.code,
                ledger.substance(line.code).name,
                line.frequency,
                "замер" if line.instrumental else "расчёт",
                norm.g_s if norm else None,
                f"{duty.last.date:%d.%m.%Y}" if duty.last else "не было",
                f"{duty.due:%d.%m.%Y}",
                Cell(STATES[duty.state], href=link(duty)),
            ]
        )
    columns = [
        Column("Источник"),
        *SUBSTANCE,
        Column("Периодичность", 2),
        Column("Способ"),
        Column("Норматив, г/с", format="g_s"),
        Column("Последний контроль"),
        Column("Следующий — до"),
        Column("Состояние"),
    ]
    return Table("План-график контроля", columns, rows)


def log_table(ledger: Ledger, measurements: Iterable[tuple[MeasurementRecord, str]]) -> Table:
    """Each measurement comes with its link."""
    verdicts = {True: "норматив превышен", False: "в пределах норматива", None: "не с чем сравнить"}
    rows: list[Row] = []
    for one, href in measurements:
        norm = norm_on(ledger.permits, one.source, one.code, one.date)
        rows.append(
            [
                Cell(f"{one.date:%d.%m.%Y}", href=href),
                one.source,
                one.code,
                one.g_s,
                norm.g_s if norm else None,
                one.mg_m3,
                norm.mg_m3 if norm else None,
                verdicts[norm.exceeded_by(one) if norm else None],
                one.protocol,
            ]
        )
    columns = [
        Column("Дата"),
        Column("Источник"),
        Column("Код"),
        *(Column(("Выброс, г/с", name), format="g_s") for name in ("факт", "норматив")),
        *(Column(("Концентрация, мг/м³", name)) for name in ("факт", "норматив")),
        Column("Оценка", 2),
        Column("Протокол и лаборатория", 3),
    ]
    return Table("Журнал контроля", columns, rows)


def norms_table(norms: PermitNorms, terms: tuple[str, str]) -> Table:
    years = range(norms.first_year, norms.last_year + 1)
    rows: list[Row] = [
        [
            line.code,
            line.source,
            *(line.t_year[norms.stage(year)] for year in years),
            line.permissible_t_year,
            ", ".join(str(year) for year in years if line.temporary[norms.stage(year)]),
        ]
        for line in norms.lines
        if line.normed
    ]
    columns = [
        Column("Код"),
        Column("Источник"),
        *(mass_column("Разрешено, т/год", str(year)) for year in years),
        mass_column(f"{terms[0]}, т/год"),
        Column(f"Годы с {terms[1]}", 2),
    ]
    return Table("Нормативы разрешения", columns, rows)
