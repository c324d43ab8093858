"""Annex В: the calculation sheet of every piece of equipment."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby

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
)
from apps.inventory.emissions import UnitEmission
from apps.inventory.sheets import (
    MARKS,
    is_ready_values,
    ready_values_table,
    shown_steps,
    step_formula,
)
from apps.methods.core.records import InputLine, Step
from apps.runs.labels import RELEASES
from apps.runs.marked import Marked
from apps.volumes.footnotes import DOUBT
from apps.volumes.sections.facts import Facts, Unit
from apps.volumes.sections.parts import CODE, SUBSTANCE
from apps.volumes.sections.sheet_inputs import input_tables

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
        if marked := _marked(facts, facts.footnotes.marks_at(number)):
            blocks.append(Note(marked))
        for unit in own:
            blocks += _sheet(facts, unit, first_of.setdefault(unit.result.sheet.model_dump_json(), unit))
        yield Section(f"sheet-{number}", f"Источник {number}. {source.name}".strip(". "), blocks, level=2)


def _sheet(facts: Facts, unit: Unit, first: Unit) -> Iterator[Block]:
    sheet, record = unit.result.sheet, unit.record
    release = "" if record.release == "regular" else f". Выброс {RELEASES[record.release]}"
    yield Subheading(f"Источник выделения {unit.number}. {record.name}{release}")
    about = [f"{sheet.title}. {facts.document(sheet.document)}; редакция расчёта\xa0{sheet.edition}."]
    about += [f"Режимы работы: {', '.join(record.modes)}."] if record.modes else []
    if record.group:
        about.append(f"Входит в группу оборудования «{record.group}».")
    if unit.is_future:
        about.append(f"Вводится в {unit.result.first_year} году и в существующее положение не входит.")
    about += filter(None, [record.note.strip(), _marked(facts, _marks(facts, unit))])
    if first is not unit and shown_steps(sheet):
        about.append(f"Исходные данные и расчёт те же, что у источника выделения {first.number}.")
    yield Note("\n".join(about))
    steps = shown_steps(sheet)
    if is_ready_values(sheet) and (first is unit or not steps):
        caption = f"{'Заданные значения' if steps else 'Выбросы'} ИВ {unit.number}"
        table = ready_values_table(sheet, facts.snapshot.substance, caption)
        # All the figures of ready values share one row of the annex, and the note says as much in words.
        own = [mark for mark in facts.footnotes.marks_on(*_address(unit)) if mark.kind == "user"]
        sign = "" if facts.working else facts.footnotes.sign(own)
        yield _in_workbook(replace(table, caption=caption + sign))
    if first is unit:
        # The other inputs of ready values only say how quarters are reported, which no volume needs.
        if not is_ready_values(sheet):
            yield from map(
                _in_workbook, input_tables(unit.number, sheet.inputs, partial(_remark, facts, unit))
            )
        yield from _working(facts, unit, steps)
    yield from _warnings(facts, unit)
    if steps:
        yield _emissions(facts, unit)


def _in_workbook(table: Table) -> Table:
    return replace(table, sheet=WORKBOOK_SHEET, exact_sheet=True, compact=True)


def _address(unit: Unit) -> tuple[str, int]:
    return unit.source.number, unit.record.number


def _marks(facts: Facts, unit: Unit, anchor: str = "") -> list[Marked]:
    return facts.footnotes.marks_at(*_address(unit), anchor)


def _marked(facts: Facts, marks: list[Marked]) -> str:
    """A sentence that names the marked values of a source or a piece of equipment, or nothing."""
    named = [f"{mark.what[0].lower()}{mark.what[1:]}{facts.footnotes.sign([mark])}" for mark in marks]
    return f"Отмечено: {'; '.join(dict.fromkeys(named))}." if named else ""


def _remark(facts: Facts, unit: Unit, line: InputLine) -> str:
    if marks := _marks(facts, unit, f"input-{line.path}"):
        return facts.footnotes.words(marks[0]) if facts.working else facts.footnotes.sign(marks).strip()
    return MARKS.get(line.origin, "")


def _warnings(facts: Facts, unit: Unit) -> list[Note]:
    warnings = unit.result.sheet.warnings
    signs = [sign for text in warnings if (sign := facts.footnotes.warning(text, unit.number))]
    if facts.working:
        return [Note(f"Внимание! {warning}", markup=True) for warning in warnings]
    return [Note(f"Замечания к расчёту: [{', '.join(dict.fromkeys(signs))}].")] if signs else []


def _working(facts: Facts, unit: Unit, steps: list[tuple[int, Step]]) -> Iterator[Block]:
    """Steps that are repeated for each substance or operation are told apart only by their section."""
    for section, own in groupby(steps, lambda pair: pair[1].section):
        if section:
            yield Subheading(capital(section), minor=True)
        yield from (_formula(facts, unit, index, step) for index, step in own)


def _formula(facts: Facts, unit: Unit, index: int, step: Step) -> Formula:
    marks = _marks(facts, unit, f"step-{index}")
    formula = replace(step_formula(step), compact=True)
    if not facts.working:
        # The annex holds the note of an unchecked or corrected step.
        sign, note = facts.footnotes.sign(marks), step.note
        if step.mark in ("unchecked", "corrected"):
            note = ""
        elif "напечат" in note.lower():  # it tells how the document's print was read
            sign, note = f"{sign}\xa0[{facts.footnotes.warning(note, unit.number)}]", ""
        return replace(formula, description=step.title + sign, footnote=facts.signed(note))
    words = facts.footnotes.words(marks[0]) if marks else MARKS.get(step.mark, "")
    note = DOUBT.sub("", step.note) if marks and facts.footnotes.confirmation(marks[0]) else step.note
    is_told = words.lower() in note.lower()
    return replace(formula, footnote=note if is_told else f"{capital(words)}. {note}".strip())


def _emissions(facts: Facts, unit: Unit) -> Table:
    result, rows = unit.result, list[Row]()
    rows += [_emission_row(facts, one) for one in result.emissions]
    dash = Cell("не рассчитан", align="right")
    rows += [[one.code, facts.name(one.code), dash, dash] for one in result.sheet.missing]
    if result.hood:
        outlet = f", источник {result.hood_source}" if result.hood_source else ""
        rows += [Group(f"В том числе через местный отсос{outlet}")]
        rows += [_emission_row(facts, one) for one in result.hood]
    mass = "т" if unit.is_accident else "т/год"
    columns = [CODE, SUBSTANCE, Column("г/с", format="g_s"), Column(mass, format="t_year")]
    return _in_workbook(Table(f"Выбросы ИВ {unit.number}", columns, rows))


def _emission_row(facts: Facts, emission: UnitEmission) -> Row:
    mass = Cell("—", align="right") if emission.t_year is None else emission.t_year
    return [emission.code, facts.name(emission.code), emission.g_s, mass]
