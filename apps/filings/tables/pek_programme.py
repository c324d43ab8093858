"""The air part of the ПЭК programme, by order № 109. What Predel does not know is a line to fill in."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from apps.common.text import UNCHECKED, short_list
from apps.documents.model import (
    Approval,
    Block,
    Cell,
    Column,
    Document,
    Group,
    Note,
    Paragraph,
    Row,
    Section,
    Table,
    TitlePage,
    Total,
)
from apps.filings.programme import ControlProgramme
from apps.filings.tables.parts import BLANK, DASH, or_dashes, particulars, particulars_table
from apps.methods.core import all_methods
from apps.norming.choices import ControlMethod
from apps.norming.control_words import frequency_text
from apps.reporting.control import norm_in
from apps.reporting.records import ControlLine, NormLine
from apps.reporting.tables.form_2tp import plain_figure
from apps.runs.labels import CONTROL_METHODS, CONTROL_PERFORMERS

TITLE = "Программа производственного экологического контроля в области охраны атмосферного воздуха"
EDITION = (
    "Состав и номера разделов — по приказу Минприроды от 18.02.2022 № 109 в пересказе сторонней программы "
    f"({UNCHECKED}). Разделы 3–6 не относятся к воздуху и здесь не приводятся."
)
_SUBSTANCE = [Column("Код", 0.5), Column("Загрязняющее вещество", 3.5)]
_RATES = [Column(("Выброс", unit), align="right") for unit in ("г/с", "т/год")]


def programme_tables(programme: ControlProgramme) -> dict[str, Table]:
    general = [
        *particulars(programme.enterprise, programme.site),
        ("Организационно-правовая форма", ""),
        ("Уровень государственного надзора", ""),
        ("Орган, в который направляют отчёт", ""),
        ("Ответственный за подготовку отчёта", ""),
        ("Дата утверждения программы", ""),
    ]
    tables = {
        "general": replace(particulars_table("Организация и объект", general), number="1.1"),
        "sources": _emissions(programme),
        "substances": _substances(programme),
        "schedule": _schedule(programme),
        "ambient": _ambient(programme),
    }
    sheets = ("Общие положения", "По источникам", "По веществам", "План-график", "Наблюдения")
    return {
        name: replace(one, sheet=sheet) for (name, one), sheet in zip(tables.items(), sheets, strict=True)
    }


def programme_warnings(programme: ControlProgramme) -> list[str]:
    found = []
    if unscheduled := _unscheduled(programme):
        named = short_list((f"{line.code} у источника {line.source}" for line in unscheduled), 5)
        found.append(
            f"Не задана периодичность контроля: {named}. Укажите её в нормативах разрешения или впишите в "
            "скачанный документ."
        )
    if not programme.ambient_checks:
        found.append("План-график наблюдений за атмосферным воздухом не заполнен.")
    return found


def programme_sheets(programme: ControlProgramme) -> list[Table]:
    general, *others = programme_tables(programme).values()
    return [replace(general, note=f"{_basis(programme)} {EDITION}"), *others]


def programme_document(programme: ControlProgramme, control_text: Sequence[Block] = ()) -> Document:
    tables, enterprise, site = programme_tables(programme), programme.enterprise, programme.site
    inventory_year = "" if programme.permit else f" Инвентаризация проведена за {site.inventory_year} год."
    performers = sorted({one.performer for one in programme.norms.control if one.instrumental} - {""})
    performers += [one.performer for one in programme.ambient_checks if one.performer]
    sections: dict[str, tuple[str, list[Block]]] = {
        "1": ("Общие положения", [tables["general"], Note(EDITION)]),
        "2": (
            "Сведения об инвентаризации выбросов и их источников",
            [
                Paragraph(_basis(programme) + inventory_year),
                Paragraph(f"Даты инвентаризации и её корректировки: {BLANK}\nМаркерные вещества: {BLANK}"),
                tables["sources"],
                tables["substances"],
            ],
        ),
        "7": (
            "Подразделения и должностные лица, отвечающие за контроль",
            [Paragraph(f"Подразделение: {BLANK}\nДолжность, фамилия, имя и отчество: {BLANK}")],
        ),
        "8": (
            "Лаборатории",
            [
                Paragraph(f"Измерения выполняют: {'; '.join(dict.fromkeys(performers)) or BLANK}"),
                Paragraph(f"Адреса лабораторий и реквизиты аттестатов аккредитации: {BLANK}"),
            ],
        ),
        "9": (
            "Периодичность, места и методы контроля",
            [*control_text, tables["schedule"], tables["ambient"]],
        ),
    }
    title_page = TitlePage(
        organisation=enterprise.name,
        approvals=[Approval(enterprise.head_position or "Руководитель предприятия", enterprise.head_name)],
        subtitle="\n".join(
            filter(None, [site.name, site.address, site.code and f"Код объекта ОНВ {site.code}"])
        ),
    )
    return Document(
        TITLE,
        [
            Section(f"pek-{number}", title, blocks, number=number, landscape=number == "9")
            for number, (title, blocks) in sections.items()
        ],
        title_page=title_page,
        author=enterprise.name,
    )


def _basis(programme: ControlProgramme) -> str:
    if programme.permit:
        return (
            f"Выбросы приведены по нормативам на {programme.year} год из разрешения {programme.permit}; "
            "веществ, которых в нём нет, таблицы не содержат."
        )
    return "Выбросы приведены по инвентаризации, нормативы — по проекту нормативов."


def _emitted(programme: ControlProgramme) -> list[tuple[NormLine, float, float]]:
    """Each line with its г/с and т/год: a permit's norm of the year, or a run's present state."""
    norms = programme.norms
    year, stage = (programme.year, norms.stage(programme.year)) if programme.permit else (None, 0)
    return [
        (line, line.g_s[stage], line.t_year[stage])
        for _, line in sorted(norms.line.items())
        if (year is None or line.holds_in(year)) and (line.g_s[stage] or line.t_year[stage])
    ]


def _source_heading(programme: ControlProgramme, number: str) -> Group:
    source = programme.source(number)
    workshop = f"{source.workshop_number} {source.workshop_name}".strip()
    return Group(f"Источник {number} {source.name}".strip() + (f" (цех {workshop})" if workshop else ""))


def _emissions(programme: ControlProgramme) -> Table:
    rows: list[Row] = []
    for number, own in groupby(_emitted(programme), lambda item: item[0].source):
        rows.append(_source_heading(programme, number))
        for line, g_s, t_year in own:
            rows.append([line.code, programme.name(line.code), plain_figure(g_s, 7), plain_figure(t_year)])
    columns = [*_SUBSTANCE, *_RATES]
    return Table("Выбросы по источникам и веществам", columns, or_dashes(rows, columns), number="2.1")


def _substances(programme: ControlProgramme) -> Table:
    masses: dict[str, float] = defaultdict(float)
    for line, _, t_year in _emitted(programme):
        masses[line.code] += t_year
    rows: list[Row] = [[code, programme.name(code), plain_figure(masses[code])] for code in sorted(masses)]
    rows.append(Total([Cell("Всего", span=2), plain_figure(sum(masses.values()))]))
    columns = [*_SUBSTANCE, Column("Выброс, т/год", align="right")]
    return Table("Выбросы объекта по веществам", columns, rows, number="2.2")


def _unscheduled(programme: ControlProgramme) -> list[NormLine]:
    """A paper permit may give a norm and no checks. A run leaves a line out only on purpose."""
    scheduled = programme.norms.control_line
    lines = [line for line, _, _ in _emitted(programme)] if programme.permit else []
    return [line for line in lines if line.normed and (line.source, line.code) not in scheduled]


def _schedule(programme: ControlProgramme) -> Table:
    norms, rows = programme.norms, list[Row]()
    pairs = {*norms.control_line, *((line.source, line.code) for line in _unscheduled(programme))}
    for number, own in groupby(sorted(pairs), lambda pair: pair[0]):
        rows.append(_source_heading(programme, number))
        for pair in own:
            line = norms.control_line.get(pair)
            norm = norm_in(norms, *pair, max(programme.year, (line and line.first_year) or 0))
            rows.append(
                [
                    pair[1],
                    programme.name(pair[1]),
                    plain_figure(norm.g_s, 7) if norm else DASH,
                    plain_figure(norm.mg_m3, 3) if norm and norm.mg_m3 is not None else DASH,
                    *(_check_cells(programme, line) if line else ["не задана"]),
                ]
            )
    columns = [
        *_SUBSTANCE,
        *(Column((f"Норматив на {programme.year} год", unit), align="right") for unit in ("г/с", "мг/м³")),
        Column("Периодичность контроля", 1.5),
        Column("Метод контроля", 1.5),
        Column("Место отбора проб", 2),
        Column("Методика измерений или расчёта", 4),
        Column("Кто выполняет", 2),
    ]
    note = (
        "Концентрация приведена к 0 °C. Для выброса, который появится позже, дан норматив его первого года. "
        "Пустые ячейки заполняет предприятие."
    )
    caption = "План-график контроля стационарных источников выбросов"
    return Table(caption, columns, or_dashes(rows, columns), number="9.1", column_numbers=True, note=note)


def _check_cells(programme: ControlProgramme, line: ControlLine) -> list[str]:
    method: ControlMethod = "instrumental" if line.instrumental else "calculation"
    later = f", с {line.first_year} г." if (line.first_year or 0) > programme.year else ""
    return [
        (line.frequency or frequency_text(line.times_a_year)) + later,
        CONTROL_METHODS[method],
        line.place or ("" if line.instrumental else DASH),
        "" if line.instrumental else _calculation_documents(programme, line.source),
        line.performer or CONTROL_PERFORMERS[method],
    ]


def _calculation_documents(programme: ControlProgramme, source: str) -> str:
    """Control by calculation must name its method. Typed values have none to name."""
    known = all_methods()
    methods = [known[key] for key in programme.source(source).methods if key in known]
    return "; ".join(dict.fromkeys(one.document for one in methods if one.follows_document))


def _ambient(programme: ControlProgramme) -> Table:
    checks = [one for one in programme.ambient_checks if (one.last_year or programme.year) >= programme.year]
    rows: list[Row] = [
        [
            one.place,
            one.code,
            programme.name(one.code),
            frequency_text(one.times_a_year)
            + ("" if one.holds_in(programme.year) else f", с {one.first_year} г."),
            one.method,
            one.performer,
        ]
        for one in sorted(checks, key=lambda one: (one.place, one.code))
    ]
    columns = [
        Column("Пункт наблюдений", 3),
        *_SUBSTANCE,
        Column("Периодичность", 1.5),
        Column("Методика измерений", 3),
        Column("Кто выполняет", 2),
    ]
    caption = "План-график проведения наблюдений за загрязнением атмосферного воздуха"
    return Table(caption, columns, or_dashes(rows, columns), number="9.2", column_numbers=True)
