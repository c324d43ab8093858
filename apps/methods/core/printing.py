"""Turns a computed sheet into its stored record. Text is made here, only when someone will read it."""

from collections.abc import Iterator, Mapping
from typing import Any

from apps.common.numbers import significant
from apps.methods.core.fields import Spec
from apps.methods.core.inputs import Inputs, is_blank, specs
from apps.methods.core.records import SheetRecord, Step
from apps.methods.core.sheet import Line, Sheet
from apps.methods.core.term import Term
from apps.methods.core.units import split_unit


def print_sheet(about: dict[str, str], typed: Mapping[str, Any], inputs: Inputs, sheet: Sheet) -> SheetRecord:
    steps = [_step(line) for line in sheet.lines]
    used = {ref for step in steps for ref in step["uses"]}
    hours = getattr(inputs, "hours_year", None)
    return SheetRecord.model_validate(
        {
            **about,
            "inputs": list(_input_lines(inputs, typed, sheet, used, "", "")),
            "steps": steps,
            "emissions": [_emission(code, *sheet.emissions[code]) for code in sorted(sheet.emissions)],
            "hood": [_emission(code, *sheet.hood_emissions[code]) for code in sorted(sheet.hood_emissions)],
            "missing": [{"code": code, "cause": sheet.missing[code]} for code in sorted(sheet.missing)],
            "outlet": sheet.outlet,
            "salvo": sheet.salvo,
            "hours_year": None if hours is None else hours.value,
            "warnings": sheet.warnings,
        }
    )


def printed_steps(sheet: Sheet) -> list[Step]:
    """For a sheet that no class of inputs stands behind."""
    return [Step.model_validate(_step(line)) for line in sheet.lines]


def _step(line: Line) -> dict[str, Any]:
    refs: list[str] = []
    step = line._asdict()
    step["formula"], step["substituted"] = step.pop("expression").printed(refs)
    for key in step.pop("by"):
        key.printed(refs)
    step["value"] = line.expression.value
    step["uses"] = list(dict.fromkeys(refs))
    return step


def _emission(code: str, rate: Term, mass: Term | None) -> dict[str, Any]:
    return {
        "code": code,
        "g_s": rate.value,
        "g_s_step": int(rate.ref.removeprefix("step:")),
        "t_year": None if mass is None else mass.value,
        "t_year_step": None if mass is None else int(mass.ref.removeprefix("step:")),
    }


def _input_lines(
    inputs: Inputs, typed: Mapping[str, Any], sheet: Sheet, used: set[str], prefix: str, group: str
) -> Iterator[dict[str, Any]]:
    for name, spec in specs(type(inputs)).items():
        value, raw, path = getattr(inputs, name), typed.get(name), prefix + name
        if value is None or (inputs.printed_fields is not None and name not in inputs.printed_fields):
            continue
        title = f"{group}, {spec.label}" if group else spec.label
        if spec.kind == "rows":
            for index, row in enumerate(value):
                where = f"{title}, строка {index + 1}"
                yield from _input_lines(row, typed[name][index], sheet, used, f"{path}.{index}.", where)
        elif spec.kind == "material":
            if isinstance(raw, str):
                title, raw = f"{title}: {raw}", sheet.context.materials[value.material_kind][raw]
            yield from _input_lines(value, raw or {}, sheet, used, f"{path}.", title)
        # An untouched zero that no step uses, such as an absent gas component, is only noise.
        elif not (is_blank(raw) and spec.kind == "number" and value == 0 and value.ref not in used):
            yield {"path": path, "group": group, **_described(spec, value, raw)}


def _described(spec: Spec, value: Any, raw: Any) -> dict[str, Any]:
    line = {"label": spec.label, "symbol": spec.symbol, "unit": spec.unit, "text": value}
    if spec.kind == "number":
        line["text"] = significant(value.value, 10)
        if isinstance(raw, str) and split_unit(raw, spec.unit)[1] != spec.unit:
            line["text"], line["typed"] = significant(value.value, 6), raw
    elif spec.kind == "choice":
        line["text"] = spec.choices[value]
    elif spec.kind == "flag":
        line["text"] = "да" if value else "нет"
    is_default = is_blank(raw) or (spec.mark == "unchecked" and value == spec.default)
    if is_default:
        line["origin"] = "unchecked" if spec.mark == "unchecked" else "default"
    else:
        line["origin"] = "user" if spec.mark else "typed"
    return line
