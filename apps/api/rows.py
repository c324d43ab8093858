"""One viewset for every owned model: reads start at the gate, and writes go through `writes`."""

import copy
import re
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, ClassVar

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404
from django.utils.http import parse_etags
from django_filters.rest_framework import DjangoFilterBackend
from pydantic import BaseModel
from rest_framework import mixins, viewsets
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts import writes
from apps.accounts.gate import memberships, require_write, role_in, visible
from apps.accounts.models import Owned, User
from apps.accounts.models.owned import STAFF
from apps.api.access import READ_ONLY
from apps.api.errors import CHANGED, Edit, Outdated
from apps.api.idempotency import IdempotentView
from apps.api.listing import filter_set
from apps.api.serializers import Asked, refuse_unknown, row_serializer
from apps.common.errors import InputError
from apps.web.editing import clash

WRITE_ATTEMPTS = 20  # each lost attempt means that someone else's write went through


def answer(record: BaseModel, status: int = 200) -> Response:
    return Response(record.model_dump(mode="json"), status)


class Endpoint(viewsets.GenericViewSet, IdempotentView):
    lookup_value_converter = "int"

    @property
    def user(self) -> User:
        assert isinstance(self.request.user, User)
        return self.request.user

    def asked(self, kind: type[Asked]) -> dict[str, Any]:
        """The checked query of a GET, or else the checked body."""
        data = self.request.query_params if self.request.method in SAFE_METHODS else self.request.data
        serializer = kind(data=data, context=self.get_serializer_context())
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


class Rows(mixins.ListModelMixin, Endpoint):
    """Lists and shows the rows of `model`. In every route `pk` is the id of one of them."""

    model: ClassVar[type[Owned]]
    hidden: ClassVar[tuple[str, ...]] = ("version",)
    fixed: ClassVar[tuple[str, ...]] = ()  # shown, never written
    extra: ClassVar[Mapping[str, Any]] = {}  # serializer fields beyond the model's
    related: ClassVar[tuple[str, ...]] = ()  # what `extra` reads through
    regulator_actions: ClassVar[tuple[str, ...]] = ("retrieve",)  # any other is 404 to a regulator
    regulator_fields: ClassVar[tuple[str, ...]] = ()  # if set, a regulator sees only these
    filter_backends = [DjangoFilterBackend]

    def __init_subclass__(cls) -> None:
        if "model" in vars(cls):
            cls.queryset = cls.model._default_manager.none()  # tells the schema and the router the model
            own = vars(cls).get("serializer_class")
            cls.serializer_class = own or row_serializer(cls.model, cls.hidden, cls.fixed, cls.extra)
            # A filter would give away the value of a field that is not shown.
            shown = cls.regulator_fields or cls.serializer_class.Meta.fields
            cls.filterset_class = filter_set(cls.model, shown)  # type: ignore[attr-defined]

    def get_queryset(self) -> QuerySet[Any]:
        rows = visible(self.user, self.model).order_by(*self.model._meta.ordering or (), "pk")
        return rows.select_related(*self.related) if self.related else rows

    def get_object(self) -> Any:
        row = self.get_queryset().filter(pk=self.kwargs["pk"]).first()
        if row is None:
            raise Http404
        if role_in(self.user, row) not in STAFF:
            if self.request.method not in SAFE_METHODS:
                raise PermissionDenied(READ_ONLY)
            if self.action not in self.regulator_actions:
                raise Http404
        return row

    def list(self, request: Request) -> Response:
        refuse_unknown(request.query_params, ["page", "page_size", *self.filterset_class.base_filters])  # type: ignore[attr-defined]
        rows = self.paginate_queryset(self.filter_queryset(self.get_queryset())) or []
        return self.get_paginated_response(self.shown(rows))

    def retrieve(self, request: Request, pk: int) -> Response:
        return self.reply(self.get_object())

    def shown(self, rows: Any) -> Any:
        items = self.get_serializer(rows, many=True).data
        if not self.regulator_fields:
            return items
        return [
            item if row.lineage()[0].pk in self._workplaces else {f: item[f] for f in self.regulator_fields}
            for row, item in zip(rows, items, strict=True)
        ]

    def reply(self, row: Owned, status: int = 200) -> Response:
        (item,) = self.shown([row])
        return Response(item, status, headers={"ETag": _etag(row)} if "version" in item else {})

    @cached_property
    def _workplaces(self) -> set[int]:
        return set(memberships(self.user).filter(role__in=STAFF).values_list("enterprise", flat=True))


class Writing(Rows):
    """What creating, changing and deleting share."""

    hidden: ClassVar[tuple[str, ...]] = ()

    def save(self, row: Any) -> Owned:
        return writes.save(self.user, row)

    def values(self, partial: bool = False) -> dict[str, Any]:
        serializer = self.get_serializer(data=self.request.data, partial=partial)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def seen_version(self, row: Owned, in_body: int | None = None) -> int:
        """The version that the client says it is changing. If it does not say, the stored one."""
        header = self.request.headers.get("If-Match", "").strip()
        # A proxy that compresses marks the tag as weak.
        tags = [tag.removeprefix("W/").strip('"') for tag in parse_etags(header)]
        if header and not tags:
            raise InputError('нужно значение ETag в кавычках, например "3"', "If-Match")
        if tags and not {"*", str(row.version)} & set(tags):
            return int(tags[0]) if re.fullmatch("[1-9][0-9]{0,8}", tags[0]) else 0
        return row.version if tags or in_body is None else in_body

    def names_version(self) -> bool:
        if header := self.request.headers.get("If-Match", "").strip():
            return header != "*"
        return self.request.method != "DELETE" and "version" in self.request.data

    def written(self, write: Callable[[Any], Response]) -> Response:
        """Calls `write` with the stored row. A client that names no version means whatever is stored.

        So if someone saves between our reading and our writing, the request is applied to their row.
        """
        for _ in range(WRITE_ATTEMPTS):
            row = self.get_object()
            try:
                return write(row)
            except writes.Conflict as conflict:
                if self.names_version():
                    return self.outdated(row, conflict.stored)
        raise writes.Conflict(row)

    def outdated(self, mine: Owned, stored: Owned) -> Response:
        found = clash(mine, stored)
        edits = [Edit(**difference._asdict()) for difference in found.theirs]
        body = Outdated(detail=CHANGED, stored={}, authors=found.authors, changes=edits).model_dump()
        return Response({**body, "stored": self.shown([stored])[0]}, 412, headers={"ETag": _etag(stored)})


class Creates(Writing):
    def create(self, request: Request) -> Response:
        values = self.values()
        values.pop("version", None)
        return self.reply(self.add(values), 201)

    def add(self, values: dict[str, Any]) -> Owned:
        return self.save(self.model(**values))


class Updates(Writing):
    once: ClassVar[tuple[str, ...]] = ()  # given when the row is made, like its owner

    def update(self, request: Request, pk: int, partial: bool = False) -> Response:
        return self.written(lambda row: self._change(row, partial))

    def _change(self, row: Owned, partial: bool) -> Response:
        require_write(self.user, row)
        stored, values = copy.copy(row), self.values(partial)
        values["version"] = self.seen_version(stored, values.get("version"))
        for name in self.fixed:  # may come back as it was read
            if dict(self.request.data).get(name) not in (None, stored.serializable_value(name)):
                raise InputError("это поле только читается", name)
        for name, value in values.items():
            if name in (*self.once, row.owner_field) and value != getattr(stored, name):
                raise InputError("задаётся только при создании записи", name)
            setattr(row, name, value)
        return self.reply(self.save(row))

    def partial_update(self, request: Request, pk: int) -> Response:
        return self.update(request, pk, partial=True)


class Deletes(Writing):
    def destroy(self, request: Request, pk: int) -> Response:
        return self.written(self._delete)

    def _delete(self, row: Owned) -> Response:
        row.version = self.seen_version(row)
        self.remove(row)
        return Response(status=204)

    def remove(self, row: Any) -> None:
        writes.delete(self.user, row)


def _etag(row: Owned) -> str:
    return f'"{row.version}"'
