"""Section 2.7: the methods used, and what is to be said of the data."""

from collections import defaultdict
from itertools import groupby

from apps.documents.model import Block, Column, Group, Paragraph, Row, Section, Subheading, Table
from apps.volumes.footnotes import READY_VALUES as READY_VALUES  # release 1.0.0 defined it here
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.flags import remarks_table
from apps.volumes.sections.parts import Numbering, centred, counted_of, listed


def data(facts: Facts) -> Section:
    numbered = Numbering("2.7")
    methods = numbered(_methods(facts))
    lead = (
        f"Выбросы определены для {counted_of(len(facts.units), 'источника', 'источников')} выделения "
        f"способами, названными в таблице {methods.number}. Исходные данные, формулы и подстановки "
        "приведены в приложении В. Вхождение методик в действующий перечень Минприроды России "
        "программа не проверяет."
    )
    blocks: list[Block] = [*facts.text("data"), Paragraph(lead), methods]
    if materials := [mark for mark in facts.footnotes.marks_at() if mark.place == "Данные предприятия"]:
        named = "; ".join(f"«{mark.value}»{facts.footnotes.sign([mark])}" for mark in materials)
        blocks.append(Paragraph(f"По данным предприятия приняты: {named}."))
    said = "Происхождение величин и правил, отмеченных в проекте, указано в приложении"
    blocks.append(Paragraph(f"{said} {facts.annex('marks')[-1]}."))
    if facts.site.note.strip():
        blocks += [Subheading("Допущения в исходных данных"), Paragraph(facts.site.note)]
    if (remarks := remarks_table(facts, "Особенности параметров источников", facts.totals.warnings)).rows:
        blocks.append(numbered(remarks))
    title = "Обоснование полноты и достоверности исходных данных"
    return Section("data", title, blocks, number="2.7", level=2)


def _methods(facts: Facts) -> Table:
    users = defaultdict(list)
    for unit in facts.units:
        sheet = unit.result.sheet
        users[sheet.document, sheet.title, sheet.edition].append(unit.source.number)
    rows: list[Row] = []
    for document, keys in groupby(sorted(users), lambda key: key[0]):
        rows += [Group(facts.document(document)), *([*key[1:], listed(users[key])] for key in keys)]
    columns = [Column("Документ и расчёт", 5), centred("Редакция расчёта"), Column("№ ИЗАВ", 3)]
    note = (
        "Редакция — номер версии расчёта в программе; он растёт при каждом изменении, влияющем на результат."
    )
    return Table("Использованные методики", columns, rows, note=note)
