"""A calculation sheet on a page: each result links to its step, each step to what it uses."""

import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from apps.common.numbers import parse_number, significant
from apps.documents.html import formula_html
from apps.documents.model import Column, Formula, Group, Row, Table
from apps.inventory.claims import input_claim, step_claim
from apps.inventory.records import EquipmentRecord, MaterialRecord, Stamp
from apps.methods.core import UNCHECKED, all_methods, get_method
from apps.methods.core.paths import typed_fields
from apps.methods.core.records import Emission, InputLine, SheetRecord, Step
from apps.methods.core.sheet import missing_text
from apps.reference.confirmations import rule_claim
from apps.reference.records import ConfirmationRecord, Substance

READY_ROWS = "emissions."  # how the paths of the rows of ready values begin
# For a step's mark and for an input's origin.
MARKS = {
    "unchecked": UNCHECKED,
    "corrected": "исправлена опечатка документа",
    "user": "задано пользователем",
    "default": "по умолчанию",
}
Confirmed = Mapping[str, ConfirmationRecord]  # by the key of the claim
_UNCHECKED_ENDING = re.compile(r"[,;]?\s*не сверен[оаы]? с официальным текстом\.$")
_CONFIRMED = "сверено предприятием с официальным текстом"


def _input_mark(sheet: SheetRecord, line: InputLine, confirmed: Confirmed | None) -> str | None:
    found = confirmed.get(input_claim(sheet, line).key) if confirmed and line.origin == "unchecked" else None
    return found.witness if found else MARKS.get(line.origin)


def _marked_steps(sheet: SheetRecord, confirmed: Confirmed | None) -> Iterator[tuple[int, Step, str | None]]:
    """The shown steps with their marks. One that the enterprise has confirmed says so, in its note too."""
    for index, step in shown_steps(sheet):
        is_doubtful = step.mark in ("unchecked", "corrected")
        found = confirmed.get(step_claim(sheet, step).key) if confirmed and is_doubtful else None
        if found is None:
            yield index, step, MARKS.get(step.mark)
        else:
            mark = f"{MARKS['corrected']}; {found.witness}" if step.mark == "corrected" else found.witness
            yield index, step.model_copy(update={"note": step.note.replace(UNCHECKED, _CONFIRMED)}), mark


def step_formula(step: Step) -> Formula:
    """A step as pages and documents print it."""
    return Formula(
        description=step.title,
        symbol=step.symbol,
        formula=step.formula,
        substituted=step.substituted,
        value=significant(step.value),
        unit=step.unit,
        clause=", ".join(filter(None, [step.clause, step.row])),
        footnote=step.note,
    )


def input_stamps(unit: EquipmentRecord, materials: list[MaterialRecord]) -> dict[str, Stamp]:
    """Who typed each input and when, by its path, also inside the stored materials that it names."""

    def inside(stamps: Mapping[str, Stamp], prefix: str) -> dict[str, Stamp]:
        return {prefix + k.removeprefix("inputs."): v for k, v in stamps.items() if k.startswith("inputs.")}

    found, stored = inside(unit.stamps, ""), {material.name: material for material in materials}
    for path, spec, value in typed_fields(get_method(unit.method).inputs, unit.inputs):
        if spec.kind == "material" and value in stored:
            found |= inside(stored[value].stamps, f"{path}.")
    return found


def is_ready_values(sheet: SheetRecord) -> bool:
    """A sheet of greenhouse gases belongs to no emission method."""
    return sheet.method in all_methods() and get_method(sheet.method).ready_values


def shown_steps(sheet: SheetRecord) -> list[tuple[int, Step]]:
    """The steps worth printing, each with its index. A ready value's own step only repeats its input."""
    steps = list(enumerate(sheet.steps))
    if not is_ready_values(sheet):
        return steps
    return [(index, step) for index, step in steps if not _repeats_ready_value(step)]


def _repeats_ready_value(step: Step) -> bool:
    return len(step.uses) == 1 and step.uses[0].startswith(f"input:{READY_ROWS}")


def shown_inputs(sheet: SheetRecord) -> list[InputLine]:
    """The inputs to list one by one: all but those that `ready_values_table` holds."""
    if not is_ready_values(sheet):
        return sheet.inputs
    return [line for line in sheet.inputs if line.path != "origin" and not line.path.startswith(READY_ROWS)]


def ready_rows(sheet: SheetRecord) -> list[dict[str, InputLine]]:
    """The typed rows of ready values. Each has the lines "code", "g_s" and perhaps "t_year"."""
    rows: dict[str, dict[str, InputLine]] = {}
    for line in sheet.inputs:
        if line.path.startswith(READY_ROWS):
            row, _, name = line.path.rpartition(".")
            rows.setdefault(row, {})[name] = line
    return list(rows.values())


def ready_origin(sheet: SheetRecord) -> str:
    return next(line.text for line in sheet.inputs if line.path == "origin")


def ready_mass_unit(sheet: SheetRecord) -> str:
    """Tonnes a year, unless a period has asked for the tonnes themselves."""
    return next((row["t_year"].unit for row in ready_rows(sheet) if "t_year" in row), "т/год")


def ready_values_table(sheet: SheetRecord, substances: Mapping[str, Substance], caption: str) -> Table:
    """Ready values as they were typed, before any count or cleaning, with their origin as the note."""
    rows: list[Row] = []
    for row in ready_rows(sheet):
        code = row["code"].text
        name = substances[code].name if code in substances else ""
        mass = parse_number(row["t_year"].text) if "t_year" in row else None
        rows.append([code, name, parse_number(row["g_s"].text), mass])
    columns = [
        Column("Код"),
        Column("Вещество", 5),
        Column("г/с", 2, format="g_s"),
        Column(ready_mass_unit(sheet), 2, format="t_year"),
    ]
    note = f"Значения заданы пользователем. Откуда они взяты: {ready_origin(sheet).rstrip('.')}."
    return Table(caption, columns, rows, note=note)


def sheet_table(
    sheet: SheetRecord, substances: Mapping[str, Substance], name: str, confirmed: Confirmed | None = None
) -> Table:
    """The whole sheet as one table to download."""
    rows: list[Row] = [Group("Результат")]
    rows += _result_rows(sheet, sheet.emissions, substances)
    for missing in sheet.missing:
        title = _substance_title(missing.code, substances)
        rows.append([title, "", "", "", "не рассчитан", "", "", missing.cause])
    if sheet.hood:
        rows += [Group("В том числе через местный отсос"), *_result_rows(sheet, sheet.hood, substances)]
    for group, lines in groupby(sheet.inputs, lambda line: line.group):
        rows.append(Group(": ".join(filter(None, ["Исходные данные", group]))))
        rows += [
            [i.label, i.symbol, "", "", i.text, i.unit, "", _input_mark(sheet, i, confirmed)] for i in lines
        ]
    for section, steps in groupby(_marked_steps(sheet, confirmed), lambda item: item[1].section):
        rows.append(Group(": ".join(filter(None, ["Расчёт", section]))))
        for _, step, mark in steps:
            shown, remark = step_formula(step), "; ".join(filter(None, [mark, step.note]))
            written = [step.title, step.symbol, step.formula, step.substituted]
            rows.append([*written, step.value, step.unit, shown.clause, remark])
    columns = [
        *(Column(head, markup=True) for head in ("Величина", "Обозначение", "Формула", "Подстановка")),
        Column("Значение", align="right"),
        *(Column(head, markup=True) for head in ("Единица", "Основание", "Примечание")),
    ]
    note = " ".join([f"{sheet.title}, {sheet.document.rstrip('.')}.", *_other_warnings(sheet, confirmed)])
    return Table(f"Расчёт выбросов: {name}", columns, rows, sheet="Расчёт", note=note)


def _result_rows(
    sheet: SheetRecord, emissions: list[Emission], substances: Mapping[str, Substance]
) -> Iterator[Row]:
    for emission in emissions:
        title = _substance_title(emission.code, substances)
        yield [title, "", "", "", emission.g_s, "г/с"]
        if emission.t_year_step is not None:
            yield [title, "", "", "", emission.t_year, sheet.steps[emission.t_year_step].unit]


def _substance_title(code: str, substances: Mapping[str, Substance]) -> str:
    return f"{code} {substances[code].name}" if code in substances else code


def sheet_html(
    sheet: SheetRecord,
    substances: Mapping[str, Substance],
    stamps: Mapping[str, Stamp] | None = None,
    *,
    with_inputs: bool = True,
    confirmed: Confirmed | None = None,
) -> SafeString:
    """The anchors are #emission-<code>, #step-<index> and #input-<path>."""
    symbols = {f"step:{index}": step.symbol for index, step in enumerate(sheet.steps)}
    symbols |= {f"input:{line.path}": line.symbol for line in sheet.inputs if with_inputs}
    steps = [
        {
            "index": index,
            "section": step.section,
            "html": SafeString(formula_html(step_formula(step))),
            "mark": mark,
            "uses": [(ref.replace(":", "-"), symbols[ref]) for ref in step.uses if ref in symbols],
        }
        for index, step, mark in _marked_steps(sheet, confirmed)
    ]
    lines = [
        (line, _input_mark(sheet, line, confirmed), (stamps or {}).get(line.path))
        for line in shown_inputs(sheet)
    ]
    hood = {emission.code: emission for emission in sheet.hood}
    context: dict[str, Any] = {
        "sheet": sheet,
        "period": any(e.t_year_step and sheet.steps[e.t_year_step].unit == "т" for e in sheet.emissions),
        "emissions": [(one, substances.get(one.code), hood.get(one.code)) for one in sheet.emissions],
        "missing": [(one, substances.get(one.code)) for one in sheet.missing],
        "warnings": _other_warnings(sheet, confirmed),
        "ready": _ready_context(sheet, substances, stamps or {}) if is_ready_values(sheet) else None,
        "inputs": [(group, list(rest)) for group, rest in groupby(lines, lambda item: item[0].group)],
        "with_inputs": with_inputs,
        "with_stamps": stamps is not None,
        "sections": [(title, list(rest)) for title, rest in groupby(steps, lambda step: step["section"])],
    }
    return render_to_string("inventory/sheet.html", context)


def _warning(text: str, confirmed: Confirmed | None) -> str:
    """A warning that says only that a rule is unchecked gives way to the rule's confirmation."""
    rule = _UNCHECKED_ENDING.sub("", text)
    found = confirmed.get(rule_claim(rule).key) if confirmed and rule != text else None
    return f"{rule}: {found.witness}." if found else text


def _other_warnings(sheet: SheetRecord, confirmed: Confirmed | None) -> list[str]:
    """Without those about missing substances, which stand in the table of results."""
    told = {missing_text(one.code, one.cause) for one in sheet.missing}
    return [_warning(warning, confirmed) for warning in sheet.warnings if warning not in told]


def _ready_context(
    sheet: SheetRecord, substances: Mapping[str, Substance], stamps: Mapping[str, Stamp]
) -> dict[str, Any]:
    """Each typed number keeps the anchor of the step that repeats it, since other pages link to that step."""
    step_of = {step.uses[0]: index for index, step in enumerate(sheet.steps) if _repeats_ready_value(step)}
    rows = []
    for row in ready_rows(sheet):
        code = row["code"].text
        cells = {
            name: {
                "path": line.path,
                "step": step_of.get(f"input:{line.path}"),
                "value": parse_number(line.text),
            }
            for name, line in row.items()
        }
        typed = [stamps[line.path] for line in row.values() if line.path in stamps]
        stamp = max(typed, key=lambda one: one.at, default=None)
        rows.append({**cells, "code": code, "substance": substances.get(code), "stamp": stamp})
    return {"rows": rows, "origin": ready_origin(sheet), "mass_unit": ready_mass_unit(sheet)}
