"""Annex В: the calculation sheet of every piece of equipment."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from apps.common.numbers import exact, parse_number
from apps.common.text import capital
from apps.documents.model import (
    Block,
    Cell,
    Column,
    Formula,
    Group,
    Note,
    Paragraph,
    Row,
    Section,
    Subheading,
    Table,
    Value,
)
from apps.inventory.sheets import MARKS, step_formula
from apps.methods.core.records import Step
from apps.volumes.sections.facts import Facts, Unit
from apps.volumes.sections.parts import CODE, RELEASES, SUBSTANCE

WORKBOOK_SHEET = "В Расчёты выбросов"  # hundreds of small tables would bury the workbook's other sheets
INTRODUCTION = (
    "Для каждого источника выделения даны исходные данные, формулы с подстановкой чисел и результат. "
    "В скобках указано, откуда взята формула или величина. Числа показаны округлёнными, а расчёт ведётся без "
    "округления. Если исходные данные и расчёт полностью совпадают с приведёнными ранее, "
    "дана ссылка на них."
)


def sheets(facts: Facts) -> Iterator[Section]:
    yield Section(
        "sheets", "Расчёты выбросов", [Paragraph(INTRODUCTION)], number="Приложение В", new_page=True
    )
    first_of: dict[str, Unit] = {}
    for number, own in groupby(facts.units, lambda unit: unit.source.number):
        source = facts.snapshot.source[number]
        blocks: list[Block] = [Note(source.note)] if source.note.strip() else []
        for unit in own:
            blocks += _sheet(facts, unit, first_of.setdefault(unit.result.sheet.model_dump_json(), unit))
        yield Section(f"sheet-{number}", f"Источник {number}. {source.name}".strip(". "), blocks, level=2)


def _sheet(facts: Facts, unit: Unit, first: Unit) -> Iterator[Block]:
    sheet, record = unit.result.sheet, unit.record
    release = "" if record.release == "regular" else f" ({RELEASES[record.release]} выброс)"
    yield Subheading(f"Источник выделения {unit.number}. {record.name}{release}")
    about = [f"{sheet.title}. {sheet.document.rstrip('.')}; редакция расчёта {sheet.edition}."]
    about += [f"Режимы работы: {', '.join(record.modes)}."] if record.modes else []
    about += filter(None, [record.note.strip()])
    if first is not unit:
        about.append(f"Исходные данные и расчёт те же, что у источника выделения {first.number}.")
    yield Note("\n".join(about))
    if first is unit:
        yield _inputs(unit)
        yield from map(_formula, sheet.steps)
    yield from (Note(f"Внимание! {warning}", markup=True) for warning in sheet.warnings)
    yield _emissions(facts, unit)


def _formula(step: Step) -> Formula:
    formula = step_formula(step)
    mark = f"{capital(MARKS[step.mark])}." if step.mark else ""
    told = mark[:-1].lower() in step.note.lower()
    return replace(formula, footnote=step.note if told else f"{mark} {step.note}".strip(), compact=True)


def _inputs(unit: Unit) -> Table:
    rows: list[Row] = []
    for group, lines in groupby(unit.result.sheet.inputs, lambda line: line.group):
        if group or rows:
            rows.append(Group(group or "Общие данные"))
        for line in lines:
            remarks = filter(None, [line.typed and f"введено: {line.typed}", MARKS.get(line.origin)])
            label = ", ".join(filter(None, [f"{line.label} {line.symbol}".strip(), line.unit]))
            rows.append([Cell(label, markup=True), _number_or_text(line.text), "; ".join(remarks)])
    columns = [
        Column("Величина", 5),
        Column("Значение", 2, format="exact", align="left"),
        Column("Отметка", 2),
    ]
    caption = f"Исходные данные ИВ {unit.number}"
    return Table(caption, columns, rows, sheet=WORKBOOK_SHEET, exact_sheet=True, compact=True)


def _number_or_text(text: str) -> Value:
    """A number only if it prints back the same: the code 0301 stays text."""
    try:
        number = parse_number(text)
    except ValueError:
        return text
    return number if exact(number) == text else text


def _emissions(facts: Facts, unit: Unit) -> Table:
    rows = [
        [
            one.code,
            facts.name(one.code),
            one.g_s,
            Cell("—", align="right") if one.t_year is None else one.t_year,
        ]
        for one in unit.result.emissions
    ]
    mass = "т" if unit.is_accident else "т/год"
    columns = [CODE, SUBSTANCE, Column("г/с", format="g_s"), Column(mass, format="t_year")]
    return Table(
        f"Выбросы ИВ {unit.number}", columns, rows, sheet=WORKBOOK_SHEET, exact_sheet=True, compact=True
    )
