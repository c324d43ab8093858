"""Fields that read values as the forms do, and find linked rows through the gate."""

from decimal import Decimal
from typing import Any

from rest_framework import serializers

from apps.accounts.gate import visible
from apps.accounts.models import Owned
from apps.common.numbers import exact, parse_number
from apps.common.text import four_digits

MOST_ID = 2**63 - 1


class NumberField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool) or not isinstance(data, str | int | float):
            raise serializers.ValidationError("нужно число")
        try:
            return parse_number(data) if isinstance(data, str) else float(data)
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None


class ExactField(serializers.DecimalField):
    def to_internal_value(self, data: Any) -> Decimal:
        return super().to_internal_value(exact(NumberField().to_internal_value(data)).replace(",", "."))


class CodeField(serializers.CharField):
    """A source number or substance code: 301 is read as "0301"."""

    def to_internal_value(self, data: Any) -> str:
        try:
            return four_digits(super().to_internal_value(data))
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None


class LinkField(serializers.PrimaryKeyRelatedField):
    """The id of a row. Missing and not yours look the same."""

    def to_internal_value(self, data: Any) -> Owned:
        text = str(data)
        if not (text.isascii() and text.isdecimal() and len(text) < 19):
            raise serializers.ValidationError("нужен id записи")
        rows = self.get_queryset()
        assert rows is not None
        found: Owned | None = visible(self.context["request"].user, rows.model).filter(pk=int(text)).first()
        if found is None:
            raise serializers.ValidationError("такой записи нет")
        return found


def link(model: type[Owned], **options: Any) -> LinkField:
    return LinkField(queryset=model._default_manager.none(), **options)
