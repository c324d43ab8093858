"""The OpenAPI description, and the page that shows it."""

from functools import cache
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.authentication import TokenScheme
from drf_spectacular.contrib.pydantic import PydanticExtension
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ResolvedComponent
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiYamlRenderer
from drf_spectacular.utils import OpenApiParameter
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.api.errors import Outdated, Refusal
from apps.api.idempotency import KEY_PARAMETER
from apps.common.text import capital

CONDITIONAL = ("update", "partial_update", "destroy")
SUMMARIES = {
    "list": "список",
    "retrieve": "прочитать",
    "create": "добавить",
    "update": "изменить",
    "partial_update": "изменить отдельные поля",
    "destroy": "удалить",
}
REFUSALS = {
    "400": "Ошибка в данных",
    "401": "Нет токена",
    "403": "Роль не позволяет",
    "404": "Записи нет, или она вам недоступна",
    "409": "Связанную запись одновременно изменил другой пользователь",
    "415": "Тело запроса не того вида",
    "429": "Слишком много запросов",
}


class Schema(AutoSchema):
    """Adds what all operations have in common."""

    view: Any

    def get_summary(self) -> str | None:
        model, does = getattr(self.view, "model", None), SUMMARIES.get(self.view.action)
        if not (model and does):
            return None
        name = str(
            model._meta.verbose_name_plural if self.view.action == "list" else model._meta.verbose_name
        )
        return f"{capital(name)}: {does}"

    def get_description(self) -> str:  # type: ignore[override]
        return ""  # docstrings are written for programmers of the server

    def get_override_parameters(self) -> list[Any]:
        if self.method == "POST":
            return [KEY_PARAMETER]
        about = "ETag прочитанной записи. Если её с тех пор изменили, ответом будет 412."
        header = OpenApiParameter("If-Match", str, OpenApiParameter.HEADER, description=about)
        return [header] if self.view.action in CONDITIONAL else []

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        bodies = super()._get_response_bodies(direction)
        refusals: dict[str, Any] = {code: (Refusal, text) for code, text in REFUSALS.items()}
        if self.view.action in CONDITIONAL:
            refusals["412"] = (Outdated, "Запись изменил другой пользователь")
        if self.method == "POST":
            refusals["422"] = (Refusal, "Idempotency-Key уже использован для другого запроса")
        for code, (record, text) in refusals.items():
            content = {"application/json": {"schema": self.resolve_serializer(record, direction).ref}}
            bodies[code] = {"description": text, "content": content}
        return bodies


class Tokens(TokenScheme):
    target_class = "apps.api.access.TokenAuthentication"
    priority = 1


class Records(PydanticExtension):
    """Names a record's parts after it, since different packages each have their own Rate or Measure."""

    priority = 1

    def map_serializer(self, auto_schema: Any, direction: Any) -> Any:
        root = self.target.__name__
        template = f"#/components/schemas/{root}_{{model}}"
        schema = self.target.model_json_schema(ref_template=template, mode="serialization")
        for name, part in schema.pop("$defs", {}).items():
            full = f"{root}_{name}"
            auto_schema.registry.register_on_missing(ResolvedComponent(full, "schemas", part, full))
        return schema


@cache
def description() -> dict[str, Any]:
    return dict(SchemaGenerator().get_schema(public=True))


class SchemaView(APIView):
    """Needs no token: it describes the program and holds nobody's data."""

    schema = None
    authentication_classes = permission_classes = ()
    content_negotiation_class = DefaultContentNegotiation
    renderer_classes = [JSONRenderer, OpenApiJsonRenderer, OpenApiYamlRenderer]

    def get(self, request: Request) -> Response:
        return Response(description())


@login_not_required
@require_safe
def documentation(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")
