"""Says in the user's words how two states of a row differ."""

import datetime
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from django.apps import apps
from django.db import models

from apps.common.numbers import exact
from apps.geodesy.axes import PLAIN_AXES, Axes


class Difference(NamedTuple):
    label: str
    before: str
    after: str


def differences(
    label: str, before: Mapping[str, Any] | None, after: Mapping[str, Any] | None, axes: Axes = PLAIN_AXES
) -> Iterator[Difference]:
    """`label` is "app.model". A model with `describe_<field>(state)` lists the parts of that field."""
    model = apps.get_model(label)
    for field in model._meta.concrete_fields:
        if not field.editable or field.primary_key or field.name == model.owner_field:
            continue
        old, new = (_parts(model, field, state, axes) for state in (before, after))
        for key in {**old, **new}:
            if old.get(key, "") != new.get(key, ""):
                yield Difference(key, old.get(key, ""), new.get(key, ""))


def _parts(
    model: Any, field: "models.Field[Any, Any]", state: Mapping[str, Any] | None, axes: Axes
) -> dict[str, str]:
    if state is None or field.attname not in state:
        return {}
    if describe := getattr(model, f"describe_{field.name}", None):
        return dict(describe(state))
    # Django labels an unlabelled field by its English name. Such a field is the program's own bookkeeping.
    if field.verbose_name == field.name.replace("_", " "):
        return {}
    value = state[field.attname]
    if field.name == getattr(model, "outline_field", None):
        value = [axes.shown(*vertex) for vertex in value]
    return {axes.label(field.name, str(field.verbose_name)): shown(field, value)}


def shown(field: "models.Field[Any, Any]", value: Any) -> str:
    if value is None or value == "":
        return ""
    if field.choices:
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(field.related_model, type):
        return str(field.related_model._default_manager.filter(pk=value).first() or "удалённая запись")
    return text_of(
        field.to_python(value) if isinstance(field, models.DateField | models.DecimalField) else value
    )


def text_of(value: Any) -> str:
    if isinstance(value, bool):
        return "да" if value else "нет"
    if isinstance(value, datetime.date):
        return f"{value:%d.%m.%Y}"
    if isinstance(value, list | tuple):
        return "; ".join(f"({text_of(v)})" if isinstance(v, list | tuple) else text_of(v) for v in value)
    if isinstance(value, dict):
        return "; ".join(f"{key}: {text_of(item)}" for key, item in value.items())
    return exact(float(value)) if hasattr(value, "as_integer_ratio") else str(value)
