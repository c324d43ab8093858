"""Finds the methods and runs one. A module under apps/methods that uses @method needs no other wiring."""

import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any, Literal, TypeVar, get_type_hints

import apps.methods
from apps.common.errors import InputError, Problem
from apps.common.validation import nearest, validate
from apps.methods.core.greenhouse import GasStatement
from apps.methods.core.inputs import Inputs, StoredMaterials, Warn, label_of, specs, walk
from apps.methods.core.printing import print_sheet
from apps.methods.core.records import SheetRecord
from apps.methods.core.sheet import Context, Sheet

F = TypeVar("F", bound=Callable[[Any, Sheet], None])
I = TypeVar("I", bound=Inputs)  # noqa: E741


@dataclass(frozen=True)
class Method:
    id: str
    title: str
    document: str
    edition: str  # raised whenever a result changes; each stored sheet keeps the one that made it
    summary: str
    keywords: str
    example: Mapping[str, Any]
    burns_fuel: bool  # for power or heat: section 5 of form 2-ТП reports these apart
    release: Literal["regular", "salvo", "accident"]  # proposed for new equipment
    inputs: type[Inputs]
    compute: Callable[[Any, Sheet], None]
    follows_document: bool = True  # false where `document` only describes the user's own data
    ready_values: bool = False  # its results are typed, so they print as one table and not as formulas
    greenhouse: GasStatement | None = None  # what it burnt, flared or let out

    def inputs_for(self, typed: object, materials: StoredMaterials | None = None) -> type[Inputs]:
        """The inputs of one piece of equipment, which for most methods are simply `inputs`.

        An enterprise's own method takes them from its definition among `materials`. Where that is not at
        hand, each typed number is described by its symbol alone and belongs to no quarter.
        """
        if not isinstance(typed, Mapping):
            return self.inputs
        return self.inputs.shaped_by(typed, materials or {})

    def fixed_in_period(self, typed: Mapping[str, Any], kind: str) -> dict[str, Any]:
        """What an "actual" or a "planned" period lays over the inventory's inputs and does not ask for."""
        return self.inputs.fixed_in_period(typed, kind)

    def explain(
        self, error: InputError, typed: object = None, materials: StoredMaterials | None = None
    ) -> InputError:
        """The same error with labels in place of paths, for where there is no form to put it in."""
        model = self.inputs_for(typed, materials)
        return InputError(Problem(label_of(model, p.place), p.cause) for p in error.problems)


@dataclass(frozen=True)
class Calculation:
    method: Method
    typed: Mapping[str, Any]
    inputs: Inputs
    sheet: Sheet

    def record(self) -> SheetRecord:
        about = {"title": self.method.title, "document": self.method.document, "edition": self.method.edition}
        about |= self.inputs.heading(self.typed)
        return print_sheet({"method": self.method.id, **about}, self.typed, self.inputs, self.sheet)


_METHODS: dict[str, Method] = {}


def method(
    id: str,
    *,
    title: str,
    document: str,
    summary: str,
    keywords: str,
    example: Mapping[str, Any],
    edition: str = "1",
    burns_fuel: bool = False,
    release: Literal["regular", "salvo", "accident"] = "regular",
    follows_document: bool = True,
    ready_values: bool = False,
    greenhouse: GasStatement | None = None,
) -> Callable[[F], F]:
    """Registers `def compute(given: SomeInputs, s: Sheet) -> None`."""

    def register(compute: F) -> F:
        inputs = next(iter(get_type_hints(compute).values()))
        if id in _METHODS:
            raise TypeError(f"Two methods are named {id}")
        _METHODS[id] = Method(
            id=id,
            title=title,
            document=document,
            edition=edition,
            summary=summary,
            keywords=keywords,
            example=example,
            burns_fuel=burns_fuel,
            release=release,
            inputs=inputs,
            compute=compute,
            follows_document=follows_document,
            ready_values=ready_values,
            greenhouse=greenhouse,
        )
        return compute

    return register


@cache
def all_methods() -> dict[str, Method]:
    for module in pkgutil.walk_packages(apps.methods.__path__, "apps.methods."):
        import_module(module.name)
    return dict(sorted(_METHODS.items(), key=lambda item: (item[1].document, item[1].title)))


def get_method(id: str) -> Method:
    found = _METHODS.get(id) or all_methods().get(id)
    if found is None:
        raise InputError(
            f"неизвестная методика «{id}»{nearest(id.strip().lower(), list(_METHODS))}", "method"
        )
    return found


def read_inputs(model: type[I], typed: object, context: Context, warn: Warn) -> I:
    """Validates typed inputs. Each problem of the InputError has the path of its field."""
    inputs = validate(model, typed, context)
    groups = list(walk(inputs))
    for prefix, group in groups:
        for name, spec in specs(type(group)).items():
            if spec.kind == "number" and (term := getattr(group, name)) is not None:
                term.ref = f"input:{prefix}{name}"
    for prefix, group in reversed(groups):
        try:
            group.review(warn)
        except InputError as error:
            raise error.under(prefix.rstrip(".")) from None
    return inputs


def calculate(method_id: str, typed: Mapping[str, Any], context: Context | None = None) -> Calculation:
    found = get_method(method_id)
    sheet = Sheet(context or Context())
    model = found.inputs_for(typed, sheet.context.materials)
    inputs = read_inputs(model, typed, sheet.context, sheet.warn)
    found.compute(inputs, sheet)
    if sheet.missing and not sheet.emissions:
        sheet.refuse(next(iter(sheet.missing.values())))
    return Calculation(found, typed, inputs, sheet)
