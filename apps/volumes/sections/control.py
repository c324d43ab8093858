"""Chapter 5: the control schedule."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import get_args

from apps.common.text import capital
from apps.documents.model import Block, Cell, Column, Group, Paragraph, Row, Section, Table, Value
from apps.norming.control_words import GROUNDS, frequency_text
from apps.norming.result import ControlCategory, ControlRow
from apps.runs.labels import CONTROL_METHODS, control_performer
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import (
    CODE,
    SOURCE,
    SUBSTANCE,
    Numbering,
    compact,
    counted_of,
    named,
    remarks,
)

# Kept for programs written against release 1.0.0. The words in use are in `apps.runs.labels`.
METHODS = {"instrumental": ("замер", "лаборатория"), "calculation": ("расчёт", "предприятие")}


def schedule(facts: Facts) -> Section:
    control = facts.norms.control
    blocks: list[Block] = [Paragraph("Нормируемых выбросов нет, поэтому план-график не составлялся.")]
    if control:
        uses = Counter(row.category for row in control)
        categories = [f"{name} — {uses[name]}" for name in get_args(ControlCategory) if uses[name]]
        categories += [f"без категории — {uses[None]}"] if uses[None] else []
        said = (
            f"План-график составлен для {counted_of(len(control), 'сочетания', 'сочетаний')} источника и "
            f"вещества; по категориям: {', '.join(categories)}. Категорию и периодичность контроля "
            "определяют параметры Ф = M / (H · ПДК) · 100 / (100 − КПД) и Q = q · 100 / (100 − КПД), "
            "где M — выброс, г/с; H — высота источника, м; "
            "q — наибольшая концентрация от источника в нормируемой зоне, доли ПДК; "
            "КПД — степень очистки, %."
        )
        numbered = Numbering("5")
        blocks = [Paragraph(said), *_grounds(control), *facts.text("control"), numbered(_table(facts))]
        if (changes := _changes(facts)).rows:
            chosen = (mark for mark in facts.footnotes.marks if mark.what == "План-график контроля")
            blocks.append(numbered(replace(changes, caption=changes.caption + facts.footnotes.sign(chosen))))
        blocks += facts.unchecked("control")
    else:
        blocks += facts.text("control")
    return Section(
        "control", "Контроль за соблюдением нормативов", blocks, number="5", landscape=bool(control)
    )


def _grounds(control: list[ControlRow]) -> list[Block]:
    """Why the rows that are checked by calculation were proposed for it."""
    calculated = [row for row in control if row.method == "calculation"]
    items = []
    for ground, words in GROUNDS.items():
        if numbers := [row.source for row in calculated if row.ground == ground]:
            scope = named(numbers, "источник", "источники")
            if ground == "minor":  # a source can be minor for one substance and be sampled for another
                scope += ", по веществам с расчётным методом в таблице"
            items.append(f"{capital(words)} — {scope}.")
    if not items and any(row.proposed_method is None for row in calculated):  # release 1.0.0 stored no ground
        said = (
            "Расчётный метод предложен там, где нет потока газа для отбора проб или вклад источника не "
            "превышает 0,1 ПДК."
        )
        return [Paragraph(said)]
    return remarks("Расчётный контроль ведётся по методикам раздела 2.7. Основания для него:", items)


def _table(facts: Facts) -> Table:
    control, rows = facts.norms.control, list[Row]()
    has_places = any(row.place for row in control)
    for number, own in groupby(control, lambda row: row.source):
        source = facts.snapshot.source[number]
        shop = facts.workshop_name(source)
        rows.append(Group(f"Источник {number} {source.name}".strip() + (f" ({shop})" if shop else "")))
        for row in own:
            frequency = frequency_text(row.times_a_year) + (
                f", с {row.first_year} г." if row.first_year else ""
            )
            method = CONTROL_METHODS[row.method] + ("\xa0*" if row.reason else "")
            cells: list[Cell | Value] = [row.code, facts.name(row.code), row.g_s, compact(row.mg_m3)]
            cells += [row.phi, row.q, row.category or "—", frequency, method, control_performer(row)]
            rows.append([*cells, row.place] if has_places else cells)
    head = f"Норматив на {facts.norms.years[0]} год"
    columns = [
        CODE,
        SUBSTANCE,
        Column((head, "г/с"), format="g_s"),
        Column((head, "мг/м³")),
        Column(("Параметры", "Ф"), format="share"),
        Column(("Параметры", "Q"), format="share"),
        Column("Категория", 0.3, align="center", rotated=True),
        Column("Периодичность контроля", 1.2),
        Column("Метод", 1.5),
        Column("Кто выполняет", 2),
    ]
    if has_places:
        columns.append(Column("Место отбора проб", 2.5))
    note = "Концентрация в мг/м³ приведена к 0 °C."
    if any(row.method == "instrumental" for row in control):
        note += " Замеры выполняет аккредитованная лаборатория."
    if any(row.first_year for row in control):
        note += " Для выброса, который появится позже, дан норматив его первого года."
    if any(row.reason for row in control):
        note += "\n* Строка изменена предприятием; основание дано в следующей таблице."
    caption = "План-график контроля нормативов на источниках"
    return Table(caption, columns, rows, column_numbers=True, note=note)


def _changes(facts: Facts) -> Table:
    codes: dict[tuple[str, str, str], list[str]] = defaultdict(list)
    for row in facts.norms.control:
        if row.reason:
            codes[row.source, "\n".join(_changed_parts(row)), row.reason].append(row.code)
    rows = [
        [source, ", ".join(own), change or "Принято как предложено", reason]
        for (source, change, reason), own in codes.items()
    ]
    columns = [SOURCE, Column("Коды веществ", 2), Column("Что изменено", 5), Column("Основание", 4)]
    return Table("Изменения, внесённые предприятием в предложенный график", columns, rows)


def _changed_parts(row: ControlRow) -> Iterator[str]:
    if row.proposed_method:
        yield f"Метод: {CONTROL_METHODS[row.method]} (предложен {CONTROL_METHODS[row.proposed_method]})"
    if row.proposed_times_a_year:
        proposed = frequency_text(row.proposed_times_a_year)
        yield f"Периодичность: {frequency_text(row.times_a_year)} (предложено {proposed})"
    if row.place:
        yield f"Место отбора проб: {row.place}"
    if row.performer:
        yield f"Выполняет: {row.performer}"
