"""Pydantic with Russian messages that name the field."""

import difflib
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from apps.common.errors import InputError, Problem
from apps.common.numbers import exact, parse_number
from apps.common.text import four_digits

M = TypeVar("M", bound=BaseModel)

MOST_FAULTS = 100_000  # listing one takes about a kilobyte
REQUIRED = "обязательное значение не задано"
_CAUSES = {
    "missing": REQUIRED,
    "extra_forbidden": "неизвестное поле",
    "greater_than": "должно быть больше {gt}",
    "greater_than_equal": "должно быть не меньше {ge}",
    "less_than": "должно быть меньше {lt}",
    "less_than_equal": "должно быть не больше {le}",
    "literal_error": "допустимые значения: {expected}",
    "enum": "допустимые значения: {expected}",
    "too_short": "нужно записей: не меньше {min_length}",
    "too_long": "допустимо записей: не больше {max_length}",
    "string_too_short": REQUIRED,
    "string_too_long": "допустимо знаков: не больше {max_length}",
    "finite_number": "нужно конечное число",
}
_KINDS = {
    "float": "нужно число",
    "decimal": "нужно число",
    "int": "нужно целое число",
    "bool": "нужно true или false",
    "string": "нужен текст",
    "list": "нужен список",
    "tuple": "нужен список",
    "dict": "нужен объект с полями",
    "model": "нужен объект с полями",
    "date": "нужна дата в виде ГГГГ-ММ-ДД",
    "datetime": "нужны дата и время в формате ISO 8601",
}


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("нужно число")
    return parse_number(value) if isinstance(value, str) else value


Number = Annotated[float, BeforeValidator(_number)]
Code = Annotated[str, BeforeValidator(four_digits)]


class Record(BaseModel):
    """Base of every file format and stored result: a misspelt field or a NaN is an error."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


def validate(model: type[M], data: object, context: Any = None) -> M:
    """Raises InputError with every fault, each under its dotted path."""
    try:
        return model.model_validate(data, context=context)
    except ValidationError as error:
        if error.error_count() > MOST_FAULTS:
            raise InputError(f"ошибок больше {MOST_FAULTS}: это данные другого вида") from None
        raise InputError(
            Problem(".".join(map(str, fault["loc"])), cause_of(fault)) for fault in error.errors()
        ) from None


def cause_of(fault: Mapping[str, Any]) -> str:
    kind, context = fault["type"], fault.get("ctx", {})
    if kind == "value_error":
        return str(context["error"])
    if kind in _CAUSES:
        shown = {k: exact(v) if isinstance(v, int | float) else str(v) for k, v in context.items()}
        return _CAUSES[kind].format(**shown).replace("' or '", "' или '")
    return _KINDS.get(kind.split("_")[0], "недопустимое значение")


def nearest(word: str, known: list[str]) -> str:
    """A hint to append to "unknown name" messages."""
    close = difflib.get_close_matches(word, known, n=1)
    return f"; возможно, «{close[0]}»" if close else ""
