"""The base of a method's inputs: checks each typed value against its Spec and turns numbers into terms."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any, ClassVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationInfo, create_model, field_validator

from apps.common.errors import InputError
from apps.common.numbers import significant
from apps.common.text import four_digits
from apps.common.validation import REQUIRED, nearest
from apps.methods.core.fields import Spec, declare
from apps.methods.core.term import Term
from apps.methods.core.units import to_unit

MAX_ROWS = 500
MAX_TEXT = 1000
Warn = Callable[[str], None]
StoredMaterials = Mapping[str, Mapping[str, Any]]  # the enterprise's: by kind, then by name
# The classes of own methods are made as users type, so what is remembered about classes has a bound.
_REMEMBERED_CLASSES = 2048


class Inputs(BaseModel):
    """A field that does not apply (`when`) or an optional one left out is None; absent rows are []."""

    model_config = ConfigDict(extra="forbid", defer_build=True)
    material_kind: ClassVar[str] = ""
    material_of: ClassVar[str] = "состава"  # what such a material is called, in the genitive
    printed_fields: ClassVar[tuple[str, ...] | None] = None  # those that a sheet lists, if not all

    def review(self, warn: Warn) -> None:
        """Override for checks across fields: call `warn`, or raise InputError(cause, field name)."""

    @classmethod
    def shaped_by(cls, typed: Mapping[str, Any], materials: StoredMaterials) -> type["Inputs"]:
        """Override where the typed values decide what the other inputs are. It must never raise."""
        return cls

    @classmethod
    def fixed_in_period(cls, typed: Mapping[str, Any], kind: str) -> dict[str, Any]:
        """Override to set inputs in an "actual" or a "planned" period, which then does not ask for them."""
        return {}

    def heading(self, typed: Mapping[str, Any]) -> dict[str, str]:
        """Override to give the sheet a "title" or a "document" other than its method's."""
        return {}

    @field_validator("*", mode="wrap")
    @classmethod
    def _read(cls, value: Any, handler: Callable[[Any], Any], info: ValidationInfo) -> Any:
        name = info.field_name or ""
        spec = specs(cls)[name]
        if spec.when and not spec.applies(info.data):
            return [] if spec.kind == "rows" else None
        if is_blank(value):
            if spec.required:
                raise ValueError("нужна хотя бы одна строка" if spec.kind == "rows" else REQUIRED)
            if (value := spec.default) is None:
                return [] if spec.kind == "rows" else None
        if spec.kind == "number":
            return Term(_number(spec, value), spec.symbol)
        if spec.kind == "material" and isinstance(value, str):
            return handler(_stored_material(nested_model(cls, name), value, info.context))
        return handler(_plain(spec, value))


def is_blank(value: Any) -> bool:
    return value is None or value == [] or (isinstance(value, str) and not value.strip())


@lru_cache(maxsize=_REMEMBERED_CLASSES)
def specs(model: type[Inputs]) -> dict[str, Spec]:
    found = {name: field.json_schema_extra for name, field in model.model_fields.items()}
    return {name: spec for name, spec in found.items() if isinstance(spec, Spec)}


def asked_specs(model: type[Inputs]) -> dict[str, Spec]:
    """The fields that a form or a template shows."""
    return {name: spec for name, spec in specs(model).items() if not spec.hidden}


def with_fields(base: type[Inputs], fields: Mapping[str, tuple[Any, Spec]]) -> type[Inputs]:
    """A subclass with these fields, each an annotation and a Spec, added or put in place of its own."""
    declared: dict[str, Any] = {name: (hint, declare(spec)) for name, (hint, spec) in fields.items()}
    return create_model(base.__name__, __base__=base, **declared)


@lru_cache(maxsize=_REMEMBERED_CLASSES)
def nested_model(model: type[Inputs], name: str) -> type[Inputs]:
    """The class of a `rows` or `material` field."""
    annotation = model.model_fields[name].annotation
    return next(
        a for a in (annotation, *get_args(annotation)) if isinstance(a, type) and issubclass(a, Inputs)
    )


def walk(inputs: Inputs, prefix: str = "") -> Iterator[tuple[str, Inputs]]:
    """Each group of validated inputs with the prefix of its paths, such as "seals.0."."""
    yield prefix, inputs
    for name, spec in specs(type(inputs)).items():
        if spec.kind == "rows":
            for index, row in enumerate(getattr(inputs, name)):
                yield from walk(row, f"{prefix}{name}.{index}.")
        elif spec.kind == "material" and (nested := getattr(inputs, name)) is not None:
            yield from walk(nested, f"{prefix}{name}.")


def label_of(model: type[Inputs], path: str) -> str:
    """ "seals.0.count" as its user knows it: "Уплотнения, строка 1, Количество"."""
    words = []
    for part in path.split("."):
        if part.isdigit():
            words.append(f"строка {int(part) + 1}")
        elif spec := specs(model).get(part):
            words.append(spec.label)
            if spec.kind in ("rows", "material"):
                model = nested_model(model, part)
        else:
            words.append(part)
    return ", ".join(words)


def check_total(percents: Iterable[Term], warn: Warn, place: str = "") -> None:
    """A composition is used as typed, never scaled to 100 %."""
    found = round(sum(term.value for term in percents), 9)
    if abs(found - 100) > 5:
        raise InputError(f"сумма долей компонентов {significant(found)} %, допустимо от 95 до 105 %", place)
    if abs(found - 100) > 0.5:
        warn(f"Сумма долей компонентов {significant(found)} % вместо 100 %; состав принят без пересчёта.")


def check_distinct_codes(rows: Iterable[Any], place: str) -> None:
    """For a list of rows with a `code`, whose own name is `place`."""
    seen = set()
    for index, row in enumerate(rows):
        if row.code in seen:
            raise InputError(f"вещество {row.code} уже есть в списке", f"{place}.{index}.code")
        seen.add(row.code)


def _number(spec: Spec, value: Any) -> float:
    if isinstance(value, str):
        value = to_unit(value, spec.unit)
    elif isinstance(value, bool) or not isinstance(value, int | float) or value != value:
        raise ValueError("нужно число")
    if not spec.allows(value):
        raise ValueError(f"допустимо {spec.range_text}")
    return float(value)


def _plain(spec: Spec, value: Any) -> Any:
    if spec.kind == "code":
        return four_digits(value)
    if spec.kind == "choice":
        # A spreadsheet turns the key "20" into a number.
        key = f"{value:g}" if isinstance(value, float) else str(value).strip()
        if key not in spec.choices:
            raise ValueError(f"допустимые значения: {', '.join(spec.choices)}")
        return key
    if spec.kind == "text" and isinstance(value, str) and (len(value) > MAX_TEXT or "\0" in value):
        raise ValueError(f"нужен обычный текст не длиннее {MAX_TEXT} знаков")
    if spec.kind == "rows" and isinstance(value, list) and len(value) > MAX_ROWS:
        raise ValueError(f"допустимо не больше {MAX_ROWS} строк")
    return value


def _stored_material(model: type[Inputs], name: str, context: Any) -> Any:
    stored = context.materials.get(model.material_kind, {}) if context else {}
    if name not in stored:
        raise ValueError(
            f"в справочнике предприятия нет {model.material_of} «{name}»{nearest(name, list(stored))}"
        )
    return stored[name]
