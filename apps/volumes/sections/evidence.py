"""Section 2.7: the methods used, and the values that rest on the user's word or on an unchecked text."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from apps.common.text import capital
from apps.documents.model import Cell, Column, Group, Paragraph, Row, Section, Subheading, Table
from apps.runs.marks import KINDS, Marked, marks_of
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import Numbering, centred, counted_of, listed, remarks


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
        table = numbered(_marked(marks), "marks")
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


def _marked(marks: list[Marked]) -> Table:
    rows: list[Row] = []
    for kind, label in KINDS.items():
        if own := [mark for mark in marks if mark.kind == kind]:
            rows += [Group(capital(label)), *_mark_rows(own)]
    columns = [Column("Величина", 4), Column("Где", 3), Column("Значение и пояснение", 4)]
    return Table("Величины, требующие внимания при проверке", columns, rows, compact=True)


def _mark_rows(marks: list[Marked]) -> Iterator[Row]:
    """A mark on a sheet is named once for all its sources, since annex В prints it with its value."""
    on_sheets: dict[str, list[str]] = defaultdict(list)
    others: dict[tuple[str, str], list[str]] = defaultdict(list)
    for mark in marks:
        where = _where(mark)
        if mark.anchor:
            on_sheets[mark.what].append(f"{mark.source}/{mark.equipment}")
        else:
            said = ". ".join(filter(None, [mark.value, mark.note]))
            others[mark.what, said].append(where)
    for (what, said), places in others.items():
        yield [Cell(what, markup=True), "; ".join(dict.fromkeys(places)), said]
    for what, units in on_sheets.items():
        yield [Cell(what, markup=True), f"ИВ {listed(units)}", "см. приложение В"]


def _where(mark: Marked) -> str:
    if mark.equipment is not None:
        return f"ИВ {mark.source}/{mark.equipment} «{mark.place}»"
    return f"Источник {mark.source}. {mark.place}" if mark.source else mark.place
