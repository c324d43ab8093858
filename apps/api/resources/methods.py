"""The emission methods: what each asks for, and a calculation that stores nothing."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.gate import require_write
from apps.api.fields import link
from apps.api.rows import Endpoint, answer
from apps.api.serializers import Asked
from apps.common.errors import InputError
from apps.common.validation import Record
from apps.inventory.models import Site
from apps.inventory.models.equipment import context_of, in_inputs
from apps.methods.core import Method, all_methods, calculate
from apps.methods.core.records import SheetRecord

METHOD = OpenApiParameter("method", str, OpenApiParameter.PATH, enum=sorted(all_methods()))


class MethodSerializer(serializers.Serializer):
    id = serializers.CharField()
    title = serializers.CharField()
    document = serializers.CharField()
    edition = serializers.CharField()
    summary = serializers.CharField()


class MethodDetails(Record):
    id: str
    title: str
    document: str
    edition: str
    summary: str
    release: str
    example: dict[str, Any]
    inputs_schema: dict[str, Any]


class CalculationSerializer(Asked):
    inputs = serializers.DictField()
    site = link(
        Site,
        required=False,
        help_text="Объект, чей коэффициент трансформации NOx и чьи составы, типы и методики взять.",
    )


class Methods(Endpoint):
    lookup_url_kwarg = "method"
    lookup_value_converter = "slug"
    serializer_class = MethodSerializer

    def get_object(self) -> Method:
        if self.kwargs["method"] not in all_methods():
            raise Http404
        return all_methods()[self.kwargs["method"]]

    @extend_schema(summary="Методики: список")
    def list(self, request: Request) -> Response:
        page = self.paginate_queryset([*all_methods().values()])
        return self.get_paginated_response(MethodSerializer(page, many=True).data)

    @extend_schema(
        summary="Методика со схемой исходных данных и примером",
        description="У методики `own` рядом с `definition` стоят числа под обозначениями из этой методики.",
        parameters=[METHOD],
        responses=MethodDetails,
    )
    def retrieve(self, request: Request, method: str) -> Response:
        found = self.get_object()
        more = {
            "release": found.release,
            "example": found.example,
            "inputs_schema": found.inputs.model_json_schema(),
        }
        return answer(MethodDetails.model_validate({**MethodSerializer(found).data, **more}))

    @extend_schema(
        summary="Рассчитать, ничего не сохраняя",
        parameters=[METHOD],
        request=CalculationSerializer,
        responses=SheetRecord,
    )
    @action(["post"], detail=True)
    def calculate(self, request: Request, method: str) -> Response:
        found, asked = self.get_object(), self.asked(CalculationSerializer)
        if site := asked.get("site"):
            require_write(self.user, site)  # a regulator sees the site, but not its materials
        try:
            return answer(calculate(found.id, asked["inputs"], context_of(site) if site else None).record())
        except InputError as error:
            raise in_inputs(error) from None
