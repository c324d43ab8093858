"""How a method declares an input. Forms, validation, schemas, templates and sheets all read the Spec."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypedDict, Unpack

from pydantic import Field

from apps.common.numbers import exact
from apps.methods.core.units import units_like

LONGEST_YEAR_H = 366 * 24
Kind = Literal["number", "choice", "flag", "text", "code", "rows", "material"]
# "user": a coefficient that the document has lost. "unchecked": a default not seen in the official text.
Mark = Literal["", "user", "unchecked"]
# "sum": adds up over quarters (fuel, hours). "state": is measured anew each quarter (a temperature).
Quarter = Literal["", "sum", "state"]


class Options(TypedDict, total=False):
    default: Any
    optional: bool  # may be left out, and is then None
    help: str
    when: Mapping[str, Any]  # asked only if these earlier fields have this value, or one of this tuple
    quarter: Quarter
    mark: Mark
    group: str  # a heading in the form that this field opens
    fresh: bool  # a state that each period must give anew, since the inventory's value would be wrong for it
    summed_over: str  # for hours added up over several units: the input that counts those units
    hidden: bool  # is set by `Inputs.fixed_in_period`, so no form or template asks for it
    compact: (
        bool  # the form shows such rows, of a few plain fields, as a table, and such a text in a narrow box
    )


@dataclass(frozen=True)
class Spec:
    kind: Kind
    label: str
    symbol: str = ""
    unit: str = ""
    least: float | None = None
    most: float | None = None
    above: bool = False  # `least` itself is excluded
    whole: bool = False
    choices: Mapping[str, str] = field(default_factory=dict)
    default: Any = None
    optional: bool = False
    help: str = ""
    when: Mapping[str, Any] = field(default_factory=dict)
    quarter: Quarter = ""
    mark: Mark = ""
    group: str = ""
    fresh: bool = False
    summed_over: str = ""
    hidden: bool = False
    compact: bool = False

    do_not_call_in_templates = True  # `__call__` is for pydantic

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional

    @property
    def inherited(self) -> bool:
        """Whether a period that leaves this input blank takes the inventory's value."""
        return self.quarter == "state" and not self.fresh

    def applies(self, values: Mapping[str, Any]) -> bool:
        for name, wanted in self.when.items():
            if values.get(name) not in (wanted if isinstance(wanted, tuple) else (wanted,)):
                return False
        return True

    def allows(self, value: float) -> bool:
        if self.least is not None and (value <= self.least if self.above else value < self.least):
            return False
        return (self.most is None or value <= self.most) and (not self.whole or value == int(value))

    @property
    def range_text(self) -> str:
        if self.kind != "number" or self.least is None or self.most is None:
            return ""
        low, high = exact(self.least), exact(self.most)
        span = f"больше {low} и не больше {high}" if self.above else f"от {low} до {high}"
        return f"{'целое число ' if self.whole else ''}{span} {self.unit}".strip()

    def __call__(self, schema: dict[str, Any]) -> None:
        """Pydantic calls this to finish the field's JSON schema."""
        if self.default is None:
            schema.pop("default", None)
        if self.kind == "number":
            schema.pop("type", None)
            bounds = {"exclusiveMinimum" if self.above else "minimum": self.least, "maximum": self.most}
            schema["anyOf"] = [{"type": "integer" if self.whole else "number", **bounds}, {"type": "string"}]
        elif self.kind == "material":
            inline = schema.pop("anyOf", None) or [{"$ref": schema.pop("$ref")}]
            schema["anyOf"] = [*inline, {"type": "string"}]
        elif self.kind == "choice":
            schema["enum"] = list(self.choices)
        extras = {
            "x-symbol": self.symbol,
            "x-units": units_like(self.unit) if self.unit else None,
            "x-labels": dict(self.choices),
            "x-when": {name: list(v) if isinstance(v, tuple) else [v] for name, v in self.when.items()},
            "x-quarter": self.quarter,
            "x-mark": self.mark,
        }
        schema.update({key: value for key, value in extras.items() if value})


def number(
    label: str,
    symbol: str,
    unit: str = "",
    *,
    ge: float | None = None,
    gt: float | None = None,
    le: float,
    whole: bool = False,
    **options: Unpack[Options],
) -> Any:
    """Annotate as `Term`. Every number has a range: it is what catches a value typed in the wrong unit."""
    least = gt if gt is not None else ge
    if least is None:
        raise TypeError(f"{label}: give ge or gt")
    return declare(Spec("number", label, symbol, unit, least, le, gt is not None, whole, **options))


def hours(label: str = "Время работы за год", symbol: str = "τ", **options: Unpack[Options]) -> Any:
    """Name the field `hours_year`, and the inventory tables take the working time from it."""
    options["quarter"] = "sum"
    return number(label, symbol, "ч", ge=0, le=LONGEST_YEAR_H, **options)


def choice(label: str, choices: Mapping[str, str], **options: Unpack[Options]) -> Any:
    """Annotate as `str`. `choices` maps a stable English key to its Russian label."""
    return declare(Spec("choice", label, choices=choices, **options))


def flag(label: str, **options: Unpack[Options]) -> Any:
    options.setdefault("default", False)
    return declare(Spec("flag", label, **options))


def text(label: str, **options: Unpack[Options]) -> Any:
    return declare(Spec("text", label, **options))


def code(label: str = "Код вещества", **options: Unpack[Options]) -> Any:
    """Annotate as `str`: a four-digit substance code."""
    return declare(Spec("code", label, **options))


def rows(label: str, **options: Unpack[Options]) -> Any:
    """Annotate as `list[SomeInputs]`. It needs a row unless optional; left out, it is an empty list."""
    return declare(Spec("rows", label, **options))


def material(label: str, **options: Unpack[Options]) -> Any:
    """Annotate as a class of `MATERIALS`. The user gives its fields, or the name of a stored one."""
    return declare(Spec("material", label, **options))


def declare(spec: Spec) -> Any:
    """The pydantic field of a Spec."""
    return Field(
        ... if spec.required and not spec.when else spec.default,
        title=spec.label,
        description=spec.help or None,
        json_schema_extra=spec,
        validate_default=True,
    )
