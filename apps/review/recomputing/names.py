"""Russian names for the parts of a result. They only label what differs, and never decide whether it does."""

from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel

from apps.dispersion.study.territory import PLACE_LABELS
from apps.norming.choices import FORECASTS, MEASURE_KINDS
from apps.review.recomputing.fields import key_fields
from apps.review.recomputing.words import FIELD_NAMES, ITEM_NAMES, VALUE_NAMES
from apps.runs import labels
from apps.web.differences import text_of

LONGEST_VALUE = 120
_WORDS: dict[Any, str] = {
    **labels.AVERAGINGS,
    **labels.SEASONS,
    **labels.RELEASES,
    **labels.STRATEGIES,
    **labels.CONTROL_METHODS,
    **labels.VERDICTS,
    **labels.BASES,
    **PLACE_LABELS,
    **FORECASTS,
    **MEASURE_KINDS,
    **VALUE_NAMES,
}


def of_field(record: BaseModel, field: str) -> str:
    """Is empty for a field that only holds others. A field with no Russian name goes by its own."""
    return FIELD_NAMES.get(f"{type(record).__name__}.{field}", FIELD_NAMES.get(field, field))


def of_key(key: Any) -> str:
    return _WORDS.get(key, str(key))


def of_item(item: BaseModel, field: str, occurrence: int, years: Sequence[int]) -> str:
    """`field` holds the list. `occurrence` counts the earlier items that have the same key."""
    if field in ("years", "year_tonnes") and not key_fields(item) and type(item).__name__ not in ITEM_NAMES:
        return str(years[0] + occurrence)
    if pattern := ITEM_NAMES.get(type(item).__name__):
        return pattern.format_map({name: _plain(value) for name, value in item})
    keys = [_plain(value) for name in key_fields(item) if (value := getattr(item, name)) is not None]
    if occurrence or not keys:
        keys.append(f"запись {occurrence + 1}")
    return ", ".join(keys)


def of_value(value: Any) -> float | str | None:
    if value is None or isinstance(value, float):
        return value
    text = _plain(value) or "нет"
    return text if len(text) <= LONGEST_VALUE else f"{text[:LONGEST_VALUE]}…"


def _plain(value: Any) -> str:
    if isinstance(value, BaseModel | dict):
        return "есть"
    if isinstance(value, list | tuple):
        return "; ".join(map(_plain, value))
    return _WORDS.get(value, value) if isinstance(value, str) else text_of(value)
