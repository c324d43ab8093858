"""The change log, as a list of its own and under each row."""

from typing import Any

from django.db.models import Q, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts import log, writes
from apps.accounts.gate import memberships, visible
from apps.accounts.models import Change, Owned, User
from apps.accounts.models.owned import STAFF
from apps.api.rows import Creates, Deletes, Rows, Updates, answer
from apps.api.serializers import refuse_unknown
from apps.common.validation import Record
from apps.web.gate import owned_models


class Restored(Record):
    model: str
    id: int


def readable_changes(user: User) -> QuerySet[Change]:
    """An entry is open to those who may read its kind of row."""
    allowed = Q()
    for role in STAFF:
        kinds = [model._meta.label_lower for model in owned_models().values() if role in model.readers]
        allowed |= Q(model__in=kinds, enterprise__in=memberships(user).filter(role=role).values("enterprise"))
    return visible(user, Change).filter(allowed).defer("dependants")


class Changes(Rows):
    model = Change
    hidden = ("version", "dependants", "affects_runs")
    extra = {name: serializers.DictField(read_only=True, allow_null=True) for name in ("before", "after")}

    def get_queryset(self) -> QuerySet[Any]:
        return readable_changes(self.user)

    @extend_schema(
        summary="Восстановить удалённое со всем, что ему принадлежало", request=None, responses=Restored
    )
    @action(["post"], detail=True)
    def restore(self, request: Request, pk: int) -> Response:
        row = writes.restore(self.user, self.get_object())
        return answer(Restored(model=row._meta.label_lower, id=row.pk))


class HasHistory(Rows):
    @extend_schema(
        summary="Изменения записи и всего, что ей принадлежит",
        responses=Changes.serializer_class(many=True),  # type: ignore[misc]
        filters=False,
    )
    @action(detail=True)
    def history(self, request: Request, pk: int) -> Response:
        entries = readable_changes(self.user).filter(path__startswith=log.path_of(self.get_object()))
        refuse_unknown(request.query_params, ["page", "page_size"])
        page = self.paginate_queryset(entries)
        return self.get_paginated_response(Changes.serializer_class(page, many=True).data)  # type: ignore[misc]


class Editable(Creates, Updates, Deletes, HasHistory):
    pass


def editable(model: type[Owned]) -> type[Editable]:
    """For a model whose own rules are all that it needs."""
    return type(f"{model.__name__}Rows", (Editable,), {"model": model, "__module__": __name__})
