"""The control schedule, and the check of the measures for adverse weather."""

from apps.documents.model import Cell, Column, Row, Table
from apps.inventory.models import ControlChoice
from apps.norming.choices import FORECASTS
from apps.norming.result import ControlRow, NmuCheck
from apps.runs.labels import CONTROL_METHODS, control_ground, control_performer, nmu_conclusion, short_names
from apps.runs.links import Links
from apps.runs.tables.adverse_weather import effects_table
from apps.runs.tables.rows import EXCEEDED, LazyRows, action, linked

METHODS = CONTROL_METHODS  # its name in release 1.0.0


def schedule(links: Links, code: str = "", number: str = "") -> Table:
    norms, names = links.run.norms, short_names(links.run.snapshot)

    def row(one: ControlRow) -> Row:
        return [
            Cell(one.source, href=links.source(one.source)),
            one.code,
            names[one.code],
            one.phi,
            one.q,
            one.category or "—",
            one.frequency,
            *linked(links.source(one.source, one.code), one.g_s, one.mg_m3),
            CONTROL_METHODS[one.method],
            one.place,
            control_performer(one),
            control_ground(one),
            *([action("Изменить", _choice_form(links, one))] if links.editor else []),
        ]

    found = [one for one in norms.control if code in ("", one.code) and number in ("", one.source)]
    head = f"Норматив на {norms.years[0]} год"
    columns = [
        *map(Column, ["Источник", "Код"]),
        Column("Вещество", 4),
        *(Column(head, format="share") for head in ("Ф", "Q")),
        *map(Column, ["Категория", "Периодичность"]),
        Column((head, "г/с"), format="g_s"),
        Column((head, "мг/м³ при 0 °C")),
        Column("Метод"),
        Column("Место отбора", 2),
        Column("Кто выполняет", 2),
        Column("Основание", 3),
        *([Column("Действие")] if links.editor else []),
    ]
    later = any(one.first_year for one in found)
    note = "Для выброса, которого ещё нет, дан норматив его первого года." if later else ""
    return Table("План-график контроля", columns, LazyRows(found, row), note=note)


def _choice_form(links: Links, row: ControlRow) -> str:
    """The change that governs the row, which may be one for the whole source, or else a new one."""
    return (
        links.decision(ControlChoice, row.code, row.source)
        or links.decision(ControlChoice, "", row.source)
        or links.form("controlchoice-add", row.source, code=row.code)
    )


def nmu_forecasts(links: Links) -> Table:
    def verdict(check: NmuCheck) -> Cell:
        href = "" if check.enough else links.page("norms-nmu", EXCEEDED, forecast=check.forecast)
        return Cell(nmu_conclusion(check), href=href)

    rows: list[Row] = [
        [
            Cell(FORECASTS[check.forecast], href=links.page("norms-nmu", forecast=check.forecast)),
            check.required_percent,
            ", ".join(one.code for one in check.effects if one.needed) or "—",
            len(check.rows),
            verdict(check),
        ]
        for check in links.run.norms.nmu
    ]
    heads = ["Прогноз", "Нужно снизить вклад на, %", "По веществам", "Мероприятий", "Вывод"]
    return Table("Проверка мероприятий при НМУ", [Column(head) for head in heads], rows)


def nmu_effects(links: Links, check: NmuCheck) -> Table:
    return effects_table(links.run, [check], links)


def nmu_measures(links: Links, check: NmuCheck) -> Table:
    rows: list[Row] = []
    for one in check.rows:
        measure = one.measure
        head: list[Cell | str | float] = [
            measure.name,
            Cell(measure.source, href=links.source(measure.source)),
        ]
        head.append(measure.percent)
        rows += [[*head, change.code, change.before_g_s, change.after_g_s] for change in one.changes]
        rows += [] if one.changes else [[*head, Cell("у источника нет такого выброса", span=3)]]
    columns = [
        Column("Мероприятие", 4),
        Column("Источник"),
        Column("Снижение выброса, %", format="exact"),
        Column("Вещество"),
        *(Column(("Выброс, г/с", head), format="g_s") for head in ("до", "после")),
    ]
    return Table(f"Мероприятия: {FORECASTS[check.forecast]}", columns, rows)
