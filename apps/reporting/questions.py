"""What a period asks of one piece of equipment, and the inputs that the answers make."""

import re
from collections import Counter
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from apps.common.errors import InputError, NamedPlace, Problem, is_path
from apps.common.numbers import exact, parse_number
from apps.methods.core import Inputs, get_method
from apps.methods.core.fields import Spec
from apps.methods.core.inputs import StoredMaterials, is_blank, label_of, nested_model, specs
from apps.methods.core.paths import typed_fields, with_values
from apps.methods.core.units import to_unit
from apps.reference.records import Substance
from apps.reporting.records import Kind, Span

LONGEST_QUARTER_H, LONGEST_YEAR_H = 92 * 24, 366 * 24
_CODE_IN_KEY = re.compile(r"(?<=[\[/])\d{4}(?=[\]/#])")
# Release 1.0.0 offered these three tables. A method now declares the same itself, and nothing reads them.
BY_KIND = {"turbine": {"actual": {"calculation": "reported"}, "planned": {"calculation": "planned"}}}
NEVER_INHERITED = {"turbine": ("temperature_c", "k_nox")}
SUMMED_OVER = {"turbine": {"unit_hours": "units_running"}}


@dataclass(frozen=True)
class Question:
    # Names a row by what it is, "emissions[0301].t_year", so that an answer survives a reordering of rows.
    key: str
    path: str
    label: str
    spec: Spec
    in_inventory: Any
    inherited: bool  # left blank, it takes the inventory's value
    # The label as a person needs it: with the substance's name, and saying what gas cleaning does to it.
    full_label: str = ""

    @property
    def title(self) -> str:
        return self.full_label or self.label

    @property
    def required(self) -> bool:
        if self.inherited:
            return False
        if self.spec.quarter != "sum" or self.path == "hours_year":
            return self.spec.required
        # Without an optional sum that the inventory has, the method would fall back on another formula.
        return self.spec.required or self.in_inventory is not None

    @property
    def rarely_changed(self) -> bool:
        """A condition that the inventory gives, or an optional sum that the inventory does without."""
        if self.spec.quarter == "sum":
            return not self.required and self.path != "hours_year"
        return self.inherited

    @property
    def unit(self) -> str:
        return self.spec.unit.removesuffix("/год")

    def shown(self, value: Any) -> str:
        if value is None:
            return ""
        if self.spec.kind == "choice":
            return self.spec.choices.get(str(value), str(value))
        return exact(value) if isinstance(value, int | float) else str(value)

    def number(self, value: Any) -> float:
        return to_unit(value, self.spec.unit) if isinstance(value, str) else float(value)

    def read(self, value: Any, span: Span) -> Any:
        """An answer as it is stored. Raises ValueError with the cause."""
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise ValueError("нужно число" if self.spec.kind == "number" else "нужен текст")
        if self.spec.kind == "choice":
            for key, label in self.spec.choices.items():
                if str(value).strip().casefold() in (key, label.casefold()):
                    return key
            raise ValueError(f"допустимые значения: {'; '.join(self.spec.choices.values())}")
        if not self.spec.allows(number := self.number(value) if isinstance(value, str) else value):
            raise ValueError(f"допустимо {self.spec.range_text}")
        if self.counts_hours and self.spec.most == LONGEST_YEAR_H and number > longest_hours(span):
            raise ValueError(f"в квартале {span.hours} ч, а задано {exact(number)}: нужно время за квартал")
        try:
            return parse_number(value) if isinstance(value, str) else float(value)
        except ValueError:
            return " ".join(str(value).split())  # typed with its unit, which the sheet shows

    @property
    def counts_hours(self) -> bool:
        return self.spec.quarter == "sum" and self.spec.unit == "ч"


def longest_hours(span: Span) -> int:
    """Any quarter may take as much as the longest, so that a fourth of a year's hours always fits."""
    return LONGEST_QUARTER_H if span.quarter else LONGEST_YEAR_H


def for_period(label: str) -> str:
    return label.replace("за год", "за период").replace("Среднегодовое", "Среднее за период")


def questions(
    method: str, inputs: Mapping[str, Any], kind: Kind, materials: StoredMaterials | None = None
) -> list[Question]:
    """Give the enterprise's `materials`: its own methods declare their inputs there."""
    fixed = get_method(method).fixed_in_period(inputs, kind)
    merged = {**inputs, **fixed}
    model = get_method(method).inputs_for(merged, materials)
    names = dict(row_names(model, inputs))
    found = []
    for path, spec, value in typed_fields(model, merged):
        if not spec.quarter or path in fixed:
            continue
        parent, _, name = path.rpartition(".")
        key, title = names.get(parent, (parent, ""))
        label = for_period(f"{spec.label} ({title})" if title else spec.label)
        shown = spec.default if value is None else value
        found.append(Question(f"{key}.{name}".lstrip("."), path, label, spec, shown, spec.inherited))
    return found


def explained(question: Question, substances: Mapping[str, Substance], cleaned: Container[str]) -> Question:
    """`cleaned` has the codes of the substances that the equipment's gas cleaning takes."""
    label = question.label
    for code in dict.fromkeys(_CODE_IN_KEY.findall(question.key)):
        if code in substances:
            label = label.replace(code, f"{code} {substances[code].name}", 1)
        if code in cleaned:
            label += ", до очистки"
    return replace(question, full_label=label)


def stray_label(key: str, method: str = "") -> str:
    """Names an answer whose question is gone from the inventory. Its method may still know the label."""
    if codes := _CODE_IN_KEY.findall(key):
        return f"значение для вещества {', '.join(codes)}"
    path = re.sub(r"\[[^\]]*\]", "", key)
    label = label_of(get_method(method).inputs, path) if method else path
    if not set(label.split(", ")) & {path, *path.split(".")}:
        return f"величина «{for_period(label)}»"
    # An own method's quantity is known by the symbol that the enterprise gave it.
    return "прежняя величина" if is_path(key) and len(key) > 3 else f"величина «{key}»"


def read_answers(asked: list[Question], answers: Mapping[str, Any], span: Span) -> dict[str, Any]:
    """The answers without blanks, as they are stored. Each problem of the InputError has its key."""
    by_key, found, problems = {question.key: question for question in asked}, {}, []
    for key, value in answers.items():
        if is_blank(value):
            continue
        if key not in by_key:
            problems.append(
                Problem(
                    NamedPlace(key, stray_label(key)), "у оборудования в инвентаризации нет такой величины"
                )
            )
            continue
        try:
            found[key] = by_key[key].read(value, span)
        except ValueError as error:
            problems.append(Problem(NamedPlace(key, by_key[key].title), str(error)))
    if problems:
        raise InputError(problems)
    return found


def period_inputs(
    method: str, inputs: Mapping[str, Any], asked: list[Question], answers: Mapping[str, Any], span: Span
) -> dict[str, Any]:
    """The method's whole inputs for the period, from answers that `read_answers` gave."""
    values = {q.path: answers.get(q.key) for q in asked if q.key in answers or not q.inherited}
    merged = with_values({**inputs, **get_method(method).fixed_in_period(inputs, span.kind)}, values)
    by_path = {question.path: question for question in asked}
    for question in asked:
        counter = question.spec.summed_over
        if not counter or merged.get(question.path) is None or merged.get(counter) is None:
            continue
        units = by_path[counter].number(merged[counter])
        if question.number(merged[question.path]) > units * longest_hours(span):
            cause = f"при числе агрегатов {exact(units)} в периоде не больше {exact(units * span.hours)} ч"
            raise InputError(f"{cause}: проверьте наработку и число агрегатов", question.key)
    return merged


def doubts(asked: list[Question], answers: Mapping[str, Any], span: Span) -> Iterator[str]:
    """Answers that are possible but look like those of a longer period."""
    for question in asked:
        if question.spec.quarter != "sum" or question.key not in answers:
            continue
        value = question.number(answers[question.key])
        yearly = question.number(question.in_inventory or 0)
        if question.counts_hours and question.spec.most == LONGEST_YEAR_H and value > span.hours:
            yield f"{question.label}: задано {exact(value)} ч, а в этом периоде {span.hours} ч."
        elif span.quarter and question.unit and 0 < yearly <= value:
            yield f"{question.label}: за квартал задано не меньше, чем в инвентаризации за весь год."


def row_names(
    model: type[Inputs], typed: Mapping[str, Any], path: str = "", key: str = ""
) -> Iterator[tuple[str, tuple[str, str]]]:
    """For the path of each row, its part of a key and its title."""
    for name, spec in specs(model).items():
        if spec.kind != "rows" or not isinstance(typed.get(name), list):
            continue
        inner, seen = nested_model(model, name), Counter[str]()
        for index, row in enumerate(typed[name]):
            words = list(_naming_words(inner, row))
            identity = "/".join(word for word, _ in words)
            seen[identity] += 1
            repeat = f"#{seen[identity]}" if seen[identity] > 1 or not identity else ""
            own_path, own_key = f"{path}{name}.{index}", f"{key}{name}[{identity}{repeat}]"
            titles = [title for _, title in words] + [f"строка {index + 1}"] * bool(repeat)
            yield own_path, (own_key, ", ".join(titles))
            yield from row_names(inner, row, f"{own_path}.", f"{own_key}.")


def _naming_words(model: type[Inputs], row: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for path, spec, value in typed_fields(model, row):
        if spec.kind in ("code", "choice", "text") and not spec.quarter and "." not in path:
            word = " ".join(str(spec.default or "" if value is None else value).split())
            if word:
                word = word.zfill(4) if spec.kind == "code" else word
                yield word, spec.choices.get(word, word)
