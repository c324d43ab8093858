"""Paging and filtering."""

import re
from collections.abc import Collection
from typing import Any

import django_filters as filters
from django import forms
from django.db import models
from rest_framework.pagination import PageNumberPagination

from apps.accounts.models import Owned
from apps.api.fields import MOST_ID

EXACT_FIELDS = ("code", "number", "year", "quarter", "method", "model", "kind", "object_id", "subject_id")
SEARCHED_FIELDS = ("name", "title", "label")


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000
    page_query_description = "Номер страницы, с 1."
    page_size_query_description = "Записей на странице: от 1 до 1000, обычно 100."


class WholeFilter(filters.NumberFilter):
    field_class = forms.IntegerField

    def get_max_validator(self) -> None:
        return None


class SearchFilter(filters.CharFilter):
    def filter(self, rows: Any, text: str) -> Any:
        # SQLite's `icontains` knows the case of Latin letters only.
        return rows.filter(**{f"{self.field_name}__iregex": re.escape(text)}) if text else rows


class RowFilters(filters.FilterSet):
    """A variant's rows are listed only when asked for by their owner, so that no program sums them."""

    def filter_queryset(self, rows: Any) -> Any:
        asked = {name for name, value in self.form.cleaned_data.items() if value is not None}
        links = {field.name for field in rows.model._meta.concrete_fields if field.is_relation}
        path = rows.model.site_path()
        if path and not asked & {*links, *path.split("__")} - {"enterprise"}:
            rows = rows.filter(**{f"{path.removesuffix('pk')}variant_of": None})
        return super().filter_queryset(rows)


def filter_set(model: type[Owned], shown: Collection[str]) -> type[filters.FilterSet]:
    """By each owner, and by those of the `shown` fields that are links, choices, flags or codes."""
    made: dict[str, Any] = {}
    steps, owner = [], model
    while parent := owner.owner_model():
        steps.append(owner.owner_field)
        made[owner.owner_field] = _whole("__".join(steps))
        owner = parent
    if model.site_path() == "pk":  # it gives nothing away, since a regulator sees no variant
        made["variant_of"] = _whole("variant_of")
    for field in model._meta.concrete_fields:
        name = field.name
        if name not in shown or name in made:
            continue
        if name in SEARCHED_FIELDS:
            made["search"] = SearchFilter(name, max_length=300, help_text="Часть названия, в любом регистре.")
        elif isinstance(field, models.BooleanField):
            made[name] = filters.TypedChoiceFilter(
                name, choices=[("true", "да"), ("false", "нет")], coerce=lambda word: word == "true"
            )
        elif field.choices and isinstance(field, models.CharField):
            made[name] = filters.ChoiceFilter(name, choices=field.choices)
        elif field.is_relation or (name in EXACT_FIELDS and isinstance(field, models.IntegerField)):
            made[name] = _whole(name)
        elif name in EXACT_FIELDS:
            made[name] = filters.CharFilter(name)
    return type(f"{model.__name__}Filters", (RowFilters,), made)


def _whole(path: str) -> WholeFilter:
    # Not a choice of rows, which would tell whether another enterprise's id exists.
    return WholeFilter(path, min_value=0, max_value=MOST_ID)
