"""Model fields and validators that the apps share."""

import math
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.utils.deconstruct import deconstructible

from apps.common.numbers import exact

four_digit_code = RegexValidator(r"\A(?!0000)[0-9]{4}\Z", "нужно число от 0001 до 9999")


@deconstructible
class Within:
    """Refuses a number with the whole allowed range in the message. Forms print that range as a hint."""

    def __init__(self, least: float, most: float) -> None:
        self.least, self.most = least, most

    def __call__(self, value: float) -> None:
        if not (self.least <= value <= self.most and math.isfinite(value)):
            raise ValidationError(f"допустимо {self}", "range")

    def __str__(self) -> str:
        return f"от {exact(self.least)} до {exact(self.most)}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Within) and (self.least, self.most) == (other.least, other.most)

    def __hash__(self) -> int:
        return hash((self.least, self.most))


COORDINATE = Within(-1e8, 1e8)
PERCENT = Within(0, 100)
YEAR = Within(1980, 2200)


def number(
    label: str, within: Within, help_text: str = "", **options: Any
) -> "models.FloatField[float, float]":
    return models.FloatField(label, validators=[within], help_text=help_text, **options)


def optional_number(
    label: str, within: Within, help_text: str = ""
) -> "models.FloatField[float | None, float | None]":
    return models.FloatField(label, validators=[within], help_text=help_text, null=True, blank=True)


def code_field(label: str = "Код вещества", **options: Any) -> "models.CharField[str, str]":
    return models.CharField(label, max_length=4, validators=[four_digit_code], **options)


def unique(*fields: str, name: str, message: str) -> models.UniqueConstraint:
    """Unique within its owner. List the field that the message should stand beside last."""
    return models.UniqueConstraint(
        fields=fields, name=name, violation_error_message=message, violation_error_code=f"taken:{fields[-1]}"
    )


def all_or_none(row: models.Model, *names: str) -> None:
    """For `clean`: these fields make sense only together."""
    blank = [name for name in names if getattr(row, name) is None]
    if blank and len(blank) < len(names):
        given = next(name for name in names if name not in blank)
        label = getattr(row._meta.get_field(given), "verbose_name", given)
        raise ValidationError(dict.fromkeys(blank, f"нужно вместе с полем «{label}»"))
