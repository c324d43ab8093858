"""Chapter 5: the control schedule."""

from collections import Counter
from itertools import groupby
from typing import get_args

from apps.documents.model import Block, Column, Group, Paragraph, Row, Section, Table
from apps.norming.result import ControlCategory
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import CODE, SUBSTANCE, Numbering, centred, counted_of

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
            "КПД — степень очистки, %.\n"
            "Расчётный метод предложен там, где нет потока газа для отбора проб или вклад источника не "
            "превышает 0,1 ПДК."
        )
        blocks = [Paragraph(said), *facts.text("control"), Numbering("5")(_table(facts))]
        blocks += facts.unchecked("control")
    else:
        blocks += facts.text("control")
    return Section("control", "Контроль за соблюдением нормативов", blocks, number="5")


def _table(facts: Facts) -> Table:
    rows: list[Row] = []
    for number, own in groupby(facts.norms.control, lambda row: row.source):
        source = facts.snapshot.source[number]
        shop = facts.workshop_name(source)
        rows.append(Group(f"Источник {number} {source.name}".strip() + (f" ({shop})" if shop else "")))
        for row in own:
            figures = [row.g_s, row.mg_m3, row.phi, row.q]
            plan = [row.category or "—", row.frequency, *METHODS[row.method]]
            rows.append([row.code, facts.name(row.code), *figures, *plan])
    head = f"Норматив на {facts.norms.years[0]} год"
    columns = [
        CODE,
        SUBSTANCE,
        Column((head, "г/с"), format="g_s"),
        Column((head, "мг/м³")),
        Column(("Параметры", "Ф"), format="share"),
        Column(("Параметры", "Q"), format="share"),
        Column("Категория", 0.3, align="center", rotated=True),
        Column("Периодичность контроля", 2),
        centred("Метод"),
        centred("Кто выполняет"),
    ]
    note = "Концентрация в мг/м³ приведена к 0 °C. Замеры выполняет аккредитованная лаборатория."
    return Table(
        "План-график контроля нормативов на источниках", columns, rows, column_numbers=True, note=note
    )
