"""The one annex of marks: all that rests on a user's word, an unchecked text or a corrected misprint."""

from itertools import groupby

from apps.documents.model import Cell, Column, Group, Paragraph, Row, Section, Table
from apps.volumes.footnotes import HEADINGS, Footnote
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import listed

TITLE = "Происхождение отмеченных величин и правил"


def annex(facts: Facts, number: str, *, everything: bool = False) -> list[Section]:
    """Build it last, when every sign has been asked for. `everything` adds the marks that have no sign."""
    rows: list[Row] = []
    for letter, notes in groupby(facts.footnotes.gathered(everything=everything), lambda note: note.letter):
        rows += [Group(HEADINGS[letter]), *map(_row, notes)]
    if not rows:
        return []
    columns = [
        Column("Знак", 0.5, align="center"),
        Column("Величина или правило", 3),
        Column("Значение и пояснение", 7),
        Column("Где", 1.8),
    ]
    lead = "В тексте на строки этой таблицы указывают знаки в квадратных скобках."
    if facts.working:
        lead = "В рабочем экземпляре те же отметки стоят словами на своих местах."
    table = Table(
        "Отмеченные величины и правила",
        columns,
        rows,
        number=f"{number.split()[-1]}.1",
        compact=True,
        key="marks",
    )
    return [Section("marks", TITLE, [Paragraph(lead), table], number=number, new_page=True)]


def _row(note: Footnote) -> Row:
    head, texts = Cell(note.head, markup=True), Cell("\n".join(note.texts), markup=note.markup)
    return [note.sign, head, texts, where(note)]


def where(note: Footnote) -> str:
    return "\n".join([*([f"ИВ {listed(note.units)}"] if note.units else []), *note.places])
