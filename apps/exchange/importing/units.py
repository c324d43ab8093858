"""Matches a template's rows with the site's equipment: by number within the source, or else by name."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from apps.common.errors import InputError
from apps.common.numbers import exact
from apps.common.text import four_digits
from apps.exchange.importing.plan import Plan, change_text
from apps.exchange.importing.sources import new_source
from apps.exchange.tables import template
from apps.exchange.tables.drafts import DraftUnit, place_in
from apps.inventory.models import Equipment, Source
from apps.inventory.models.equipment import context_of
from apps.inventory.modes import modes_in_use, site_spelling
from apps.methods.core import Context, Inputs, Method, calculate
from apps.methods.core.inputs import label_of
from apps.methods.core.paths import typed_fields
from apps.methods.core.units import to_unit
from apps.reference.records import Substance


def plan_units(plan: Plan, method: Method, drafts: list[DraftUnit], known: Mapping[str, Substance]) -> None:
    stored = {row.number: row for row in plan.site.sources.prefetch_related("equipment")}
    context, by_source = context_of(plan.site), defaultdict(list)
    _unify_modes(plan, drafts)
    for draft in drafts:
        by_source[draft.source].append(draft)
    for number, own in by_source.items():
        source = stored.get(number) or _new_source(plan, own[0])
        if source is None:
            continue
        units = list(source.equipment.all()) if source.pk else []
        matcher = _Matcher(plan, method, units, own)
        for draft in own:
            sound = _compute(plan, method, draft, context, known)
            if (unit := matcher.unit_for(draft)) and sound:
                unit.source = source
                _put(plan, method, draft, unit, context)
        _note_imported(plan, method, units, own[0])
    # A fault of a composition shows in every row that uses it.
    plan.findings.faults[:] = dict.fromkeys(plan.findings.faults)
    plan.findings.notes[:] = dict.fromkeys(plan.findings.notes)


def _unify_modes(plan: Plan, drafts: list[DraftUnit]) -> None:
    """Each mode is spelt as the site spells it, or else as the first row that names it does."""
    in_use = modes_in_use(plan.site)
    for draft in drafts:
        if typed := draft.values.get("modes"):
            draft.values["modes"] = spelt = site_spelling(in_use, typed)
            in_use += [name for name in spelt if name not in in_use]
            if spelt != typed:
                plan.findings.note(draft.place, f"режимы записаны так, как уже приняты: {', '.join(spelt)}")


def _new_source(plan: Plan, draft: DraftUnit) -> Source | None:
    options = {
        "add": "добавить его; высоту и координаты задам позже",
        "skip": "не загружать его оборудование",
    }
    text = f"Источника {draft.source} на объекте нет."
    answer = plan.findings.ask(f"source:{draft.source}", draft.places["source"], text, options)
    return None if answer == "skip" else plan.put(new_source(plan.site, draft.source), {}, draft.source)


def _note_imported(plan: Plan, method: Method, units: list[Equipment], draft: DraftUnit) -> None:
    if method.id != "entered" and any(unit.method == "entered" for unit in units):
        cause = f"у источника {draft.source} есть готовые значения; удалите их, если это те же выбросы"
        plan.findings.note(draft.places["source"], cause)


class _Matcher:
    """For one source."""

    def __init__(self, plan: Plan, method: Method, units: list[Equipment], drafts: list[DraftUnit]) -> None:
        self._plan, self._method = plan, method
        self._by_number = {unit.number: unit for unit in units}
        claimed = {draft.values.get("number") or 0 for draft in drafts}
        self._last = max([*claimed, *self._by_number])
        self._by_name = defaultdict(list)
        for unit in units:
            if unit.method == method.id and unit.number not in claimed:
                self._by_name[unit.name].append(unit)
        self._seen: dict[object, str] = {}

    def unit_for(self, draft: DraftUnit) -> Equipment | None:
        number, name = draft.values.get("number"), draft.values["name"]
        place = draft.places["number" if number else "name"]
        found = (
            [self._by_number[number]] if number in self._by_number else [] if number else self._by_name[name]
        )
        if (first := self._seen.setdefault(number or name, place)) != place:
            cause = f"это оборудование уже есть выше ({first}); дайте ему другое наименование или номер"
        elif len(found) > 1:
            cause = f"в источнике {draft.source} несколько единиц с таким наименованием: укажите номер"
        elif found and found[0].method != self._method.id:
            cause = f"под этим номером в источнике {draft.source} стоит «{found[0]}» с другой методикой"
        elif found:
            return found[0]
        else:
            self._last += not number
            return Equipment(
                method=self._method.id, number=number or self._last, release=self._method.release
            )
        self._plan.findings.fault(place, cause)
        return None


def _compute(
    plan: Plan, method: Method, draft: DraftUnit, context: Context, known: Mapping[str, Substance]
) -> bool:
    try:
        sheet = calculate(method.id, draft.inputs, context).sheet
    except InputError as error:
        for path, cause in error.problems:
            # With a cell unread, only the faults of other single cells can be trusted.
            full = f"inputs.{path}"
            if not draft.unread or (full not in draft.unread and "ячейка" in draft.places.get(full, "")):
                model = method.inputs_for(draft.inputs, context.materials)
                label = label_of(model, path).rpartition("строка ")[2].lstrip("0123456789, ")
                place = place_in(draft.places, full, draft.place)
                plan.findings.fault(place, f"«{label}»: {cause}" if label else cause)
        return False
    for code in sorted(sheet.emissions.keys() - known.keys()):
        plan.findings.fault(draft.place, f"вещества {code} нет в справочнике предприятия")
    for warning in () if draft.unread else sheet.warnings:
        plan.findings.note(draft.place, warning)
    return not draft.unread


def _put(plan: Plan, method: Method, draft: DraftUnit, unit: Equipment, context: Context) -> None:
    blank = {"count": 1, "release": unit.release, "number": unit.number}
    values = {name: blank.get(name) if value is None else value for name, value in draft.values.items()}
    model = method.inputs_for(draft.inputs, context.materials)
    new = _texts(model, draft.inputs, defaults=bool(unit.pk))
    if unit.pk:
        old = _texts(method.inputs_for(unit.inputs, context.materials), unit.inputs, defaults=True)
        details = [
            change_text(label_of(model, path), old.get(path, ""), new.get(path, ""))
            for path in {**old, **new}
            if old.get(path) != new.get(path)
        ]
    else:
        details = [f"{label_of(model, path)}: {text}" for path, text in new.items()]
    after = plan.put(unit, {**values, "inputs": draft.inputs}, draft.source, details)
    plan.check(after, draft.places, draft.place)


def _texts(model: type[Inputs], inputs: dict[str, Any], defaults: bool) -> dict[str, str]:
    """Each input by its path, the same however it was typed."""
    texts = {}
    for path, spec, typed in typed_fields(model, inputs):
        value = spec.default if typed is None and defaults else typed
        if value is not None and spec.kind == "number":
            number = to_unit(value, spec.unit) if isinstance(value, str) else value
            texts[path] = f"{exact(number)} {spec.unit}".strip()
        elif value is not None:
            texts[path] = four_digits(value) if spec.kind == "code" else template.shown(spec, value).strip()
    return texts
