"""The control schedule with its due dates, the log of measurements, and a permit's norms."""

import datetime
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby

from apps.common.text import short_list
from apps.documents.model import Cell, Column, Row, Table
from apps.reference.records import Substance
from apps.reporting.control import STATES, Duty, MissedCheck, norm_on
from apps.reporting.ledger import Ledger
from apps.reporting.records import ControlLine, MeasurementRecord, PermitNorms
from apps.reporting.tables.actuals import SUBSTANCE, mass_column
from apps.runs.labels import CONTROL_METHODS

_CHECK_COLUMNS = [Column("Источник"), *SUBSTANCE, Column("Периодичность", 2), Column("Способ")]
_CHOICE_HEADINGS = {"place": "Место отбора проб", "performer": "Кто выполняет", "reason": "Основание"}


def schedule_table(
    ledger: Ledger, duties: Iterable[Duty], today: datetime.date, link: Callable[[Duty], str]
) -> Table:
    duties = list(duties)
    choices = _chosen_columns([duty.line for duty in duties])
    rows: list[Row] = []
    for duty in duties:
        line = duty.line
        norm = norm_on(ledger.permits, line.source, line.code, today)
        rows.append(
            [
                *_check_cells(line, ledger.substance(line.code).name),
                norm.g_s if norm else None,
                f"{duty.last.date:%d.%m.%Y}" if duty.last else "не было",
                f"{duty.due:%d.%m.%Y}",
                Cell(_state_text(duty), href=link(duty)),
                *(getattr(line, name) for name in choices),
            ]
        )
    columns = [
        *_CHECK_COLUMNS,
        Column("Норматив, г/с", format="g_s"),
        Column("Последний контроль"),
        Column("Следующий — до"),
        Column("Состояние", 2),
        *choices.values(),
    ]
    return Table("План-график контроля", columns, rows)


def _state_text(duty: Duty) -> str:
    parts = [STATES[duty.state]]
    if duty.missed:
        skipped = f"пропущено проверок: {len(duty.missed)}"
        parts = [skipped] if duty.state == "done" else [*parts, skipped]
    if duty.over_norm:
        days = short_list((f"{one.date:%d.%m.%Y}" for one in reversed(duty.over_norm)), 3)
        parts.insert(0, f"норматив превышен {days}")
    return "; ".join(parts)


def missed_table(ledger: Ledger, missed: Iterable[MissedCheck]) -> Table:
    """A row for each source, substance and year; the latest year comes first."""

    def key(check: MissedCheck) -> tuple[int, str, str]:
        return -check.end.year, check.line.source, check.line.code

    rows: list[Row] = []
    for _, group in groupby(sorted(missed, key=key), key):
        own = list(group)
        line, ends = own[0].line, short_list((f"{check.end:%d.%m}" for check in own), 12)
        cells = _check_cells(line, ledger.substance(line.code).name)
        rows.append([str(own[0].end.year), *cells, len(own), ends])
    columns = [Column("Год"), *_CHECK_COLUMNS, Column("Пропущено", format="integer"), Column("Сроки", 3)]
    return Table("Пропущенные проверки", columns, rows)


def permit_schedule_table(norms: PermitNorms, substances: Mapping[str, Substance]) -> Table:
    """The whole schedule as the permit has it, with the checks that begin in later years."""
    choices = _chosen_columns(norms.control)
    rows: list[Row] = [
        [
            *_check_cells(line, substances[line.code].name if line.code in substances else ""),
            str(line.first_year or norms.first_year),
            *(getattr(line, name) for name in choices),
        ]
        for line in norms.control
    ]
    return Table("План-график контроля", [*_CHECK_COLUMNS, Column("С года"), *choices.values()], rows)


def _check_cells(line: ControlLine, substance_name: str) -> list[str]:
    method = CONTROL_METHODS["instrumental" if line.instrumental else "calculation"]
    return [line.source, line.code, substance_name, line.frequency, method]


def _chosen_columns(lines: Sequence[ControlLine]) -> dict[str, Column]:
    """The columns for what the ecologist has typed, by field. One that would be empty is left out."""
    return {
        name: Column(heading, 2)
        for name, heading in _CHOICE_HEADINGS.items()
        if any(getattr(line, name) for line in lines)
    }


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
            *(line.t_year[norms.stage(year)] if line.holds_in(year) else "—" for year in years),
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
    future = any(line.normed and not line.holds_in(norms.first_year) for line in norms.lines)
    note = "Прочерк: источник или оборудование ещё не введены в работу, и норматива нет." if future else ""
    return Table("Нормативы разрешения", columns, rows, note=note)
