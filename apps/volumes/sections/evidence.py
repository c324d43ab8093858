"""Section 2.7: the methods used, and what is to be said of the data."""

from collections import defaultdict
from itertools import groupby

from apps.documents.model import Block, Column, Group, Paragraph, Row, Section, Subheading, Table
from apps.methods.core import get_method
from apps.volumes.citations import short_name
from apps.volumes.footnotes import READY_VALUES as READY_VALUES  # release 1.0.0 defined it here
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.flags import remarks_table
from apps.volumes.sections.parts import Numbering, centred, counted_of, listed


def data(facts: Facts) -> Section:
    numbered = Numbering("2.7")
    methods = numbered(_methods(facts))
    lead = (
        f"Выбросы определены для {counted_of(len(facts.units), 'источника', 'источников')} выделения "
        f"способами, названными в таблице {methods.number}{_listing_sign(facts)}. "
        "Исходные данные, формулы и подстановки "
        "приведены в приложении В, происхождение отмеченных величин и правил — в приложении "
        f"{facts.annex('marks')[-1]}."
    )
    blocks: list[Block] = [*facts.text("data"), Paragraph(lead), methods]
    if materials := [mark for mark in facts.footnotes.marks_at() if mark.place == "Данные предприятия"]:
        named = "; ".join(f"«{mark.value}»{facts.footnotes.sign([mark])}" for mark in materials)
        blocks.append(Paragraph(f"По данным предприятия приняты: {named}."))
    blocks += facts.advice("Проверьте, входят ли методики в действующий перечень Минприроды России.")
    if facts.site.note.strip():
        blocks += [Subheading("Допущения в исходных данных"), Paragraph(facts.site.note)]
    if (remarks := remarks_table(facts, "Особенности параметров источников", facts.totals.warnings)).rows:
        blocks.append(numbered(remarks))
    title = "Обоснование полноты и достоверности исходных данных"
    return Section("data", title, blocks, number="2.7", level=2)


def _listing_sign(facts: Facts) -> str:
    """Nothing here knows the ministry's current list of methods, so the enterprise may vouch for it."""
    sheets = [unit.result.sheet for unit in facts.units]
    names = sorted({short_name(one.document) for one in sheets if get_method(one.method).follows_document})
    rule = f"Вхождение методик в действующий перечень Минприроды России: {'; '.join(names)}"
    return facts.footnotes.rule(rule) if names else ""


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
