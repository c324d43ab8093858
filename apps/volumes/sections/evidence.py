"""Section 2.7: the methods used, and the values that rest on the user's word or on an unchecked text."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from apps.common.text import capital
from apps.documents.model import Cell, Column, Group, Paragraph, Row, Section, Subheading, Table
from apps.inventory.sheets import is_ready_values
from apps.runs.marks import KINDS, Marked, marks_of
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import Numbering, centred, counted_of, listed, remarks

READY_VALUES = "Выбросы, заданные готовыми значениями"


def data(facts: Facts) -> Section:
    numbered = Numbering("2.7")
    methods = numbered(_methods(facts))
    lead = (
        f"Выбросы определены для {counted_of(len(facts.units), 'источника', 'источников')} выделения "
        f"способами, названными в таблице {methods.number}. Исходные данные, формулы и подстановки "
        "приведены в приложении В. Вхождение методик в действующий перечень Минприроды России "
        "программа не проверяет."
    )
    blocks = [*facts.text("data"), Paragraph(lead), methods]
    if marks := marks_of(facts.result):
        table = numbered(_marked(facts, marks), "marks")
        lead = (
            f"В таблице {table.number} собраны величины, которые заменены или заданы пользователем, не "
            "сверены с официальным текстом или приняты с исправлением опечатки документа."
        )
        blocks += [Paragraph(lead), table]
    if facts.site.note.strip():
        blocks += [Subheading("Допущения в исходных данных"), Paragraph(facts.site.note)]
    blocks += remarks("Замечания к параметрам источников:", facts.totals.warnings)
    title = "Обоснование полноты и достоверности исходных данных"
    return Section("data", title, blocks, number="2.7", level=2)


def _methods(facts: Facts) -> Table:
    users = defaultdict(list)
    for unit in facts.units:
        sheet = unit.result.sheet
        users[sheet.document, sheet.title, sheet.edition].append(unit.source.number)
    rows: list[Row] = []
    for document, keys in groupby(sorted(users), lambda key: key[0]):
        rows += [Group(document), *([*key[1:], listed(users[key])] for key in keys)]
    columns = [Column("Документ и расчёт", 5), centred("Редакция расчёта"), Column("№ ИЗАВ", 3)]
    note = (
        "Редакция — номер версии расчёта в программе; он растёт при каждом изменении, влияющем на результат."
    )
    return Table("Использованные методики", columns, rows, note=note)


def _marked(facts: Facts, marks: list[Marked]) -> Table:
    ready = {unit.number for unit in facts.units if is_ready_values(unit.result.sheet)}
    rows: list[Row] = []
    for kind, label in KINDS.items():
        if own := [mark for mark in marks if mark.kind == kind]:
            rows += [Group(capital(label)), *_mark_rows(own, ready)]
    columns = [Column("Величина", 3.5), Column("Где", 2.5), Column("Значение и пояснение", 5)]
    return Table("Величины, требующие внимания при проверке", columns, rows, compact=True)


def _mark_rows(marks: list[Marked], ready: set[str]) -> Iterator[Row]:
    """A mark on a sheet is named once for all its sources, since annex В prints it with its value.

    `ready` holds the equipment with ready values, whose every figure is marked and needs no row of its own.
    """
    on_sheets: dict[str, list[str]] = defaultdict(list)
    others: dict[tuple[str, str], list[str]] = defaultdict(list)
    for mark in marks:
        if mark.anchor:
            unit = f"{mark.source}/{mark.equipment}"
            on_sheets[READY_VALUES if unit in ready else mark.what].append(unit)
        else:
            note = "" if mark.note == KINDS[mark.kind] else mark.note  # the heading row has said it
            said = "\n".join(filter(None, [mark.value, capital(note)]))
            others[mark.what, said].append(_where(mark))
    for (what, said), places in others.items():
        yield [Cell(what, markup=True), "\n".join(dict.fromkeys(places)), said]
    for what, units in on_sheets.items():
        yield [Cell(what, markup=True), f"ИВ {listed(units)}", "см. приложение В"]


def _where(mark: Marked) -> str:
    if mark.equipment is not None:
        return f"ИВ {mark.source}/{mark.equipment} «{mark.place}»"
    return f"Источник {mark.source}. {mark.place}" if mark.source else mark.place
