"""Serializers made from the models. They only read types: `writes` applies the rules."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from django.db import models
from rest_framework import serializers
from rest_framework.validators import UniqueValidator

from apps.accounts.fields import Within, four_digit_code
from apps.accounts.models import Owned, User
from apps.api.fields import CodeField, ExactField, LinkField, NumberField
from apps.common.validation import nearest


def refuse_unknown(given: Iterable[str], known: Collection[str]) -> None:
    """A misspelt name would otherwise be dropped in silence."""
    if unknown := [name for name in given if name not in known][:50]:
        raise serializers.ValidationError(
            {name: f"неизвестное поле{nearest(name[:80], list(known))}" for name in unknown}
        )


class Asked(serializers.Serializer):
    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            refuse_unknown(data, self.fields)
        return super().to_internal_value(data)


class RowSerializer(Asked, serializers.ModelSerializer):
    serializer_related_field = LinkField
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.FloatField: NumberField,
        models.DecimalField: ExactField,
    }

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        kind, options = super().build_standard_field(field_name, model_field)
        return CodeField if four_digit_code in model_field.validators else kind, options

    def get_fields(self) -> Any:
        fields = super().get_fields()
        for field in fields.values():
            # A uniqueness check here would look beyond the gate.
            field.validators = [v for v in field.validators if not isinstance(v, UniqueValidator)]
            for within in (v for v in field.validators if isinstance(v, Within)):
                field.min_value, field.max_value = within.least, within.most  # type: ignore[attr-defined]
        return fields

    def get_uniqueness_extra_kwargs(self, field_names: Any, declared_fields: Any, extra_kwargs: Any) -> Any:
        # Adds nothing, or a field that may be left blank would be required for being in a constraint.
        return extra_kwargs, {}


def row_serializer(
    model: type[Owned], hidden: Collection[str], fixed: Collection[str], extra: Mapping[str, Any]
) -> type[RowSerializer]:
    """Every field but secrets, accounts and the places of files on the server."""
    names = [
        field.name
        for field in model._meta.concrete_fields
        if field.name not in (*hidden, *model.unlogged_fields, *extra)
        and not isinstance(field, models.FileField)
        and field.related_model is not User
    ]
    meta = {"model": model, "fields": [*names, *extra], "read_only_fields": list(fixed), "validators": []}
    version = serializers.IntegerField(required=False, min_value=1, help_text="Действует как If-Match.")
    declared = {"version": version} if "version" in names else {}
    body = {**declared, **extra, "Meta": type("Meta", (), meta)}
    return type(f"{model.__name__}Serializer", (RowSerializer,), body)
