"""Every refusal has one shape, and names the field where there is one."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import SuspiciousOperation
from django.http import Http404
from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.views import exception_handler

from apps.accounts.labels import labelled
from apps.accounts.writes import Conflict
from apps.common.errors import InputError, Problem
from apps.common.validation import Record
from apps.web.busy import BUSY, RETRY_AFTER, is_busy

CHANGED = "Запись изменил другой пользователь. Ничего не сохранено."


class Fault(Record):
    field: str
    message: str


class Refusal(Record):
    detail: str
    errors: list[Fault] = []


class Edit(Record):
    label: str
    before: str
    after: str


class Outdated(Refusal):
    """Запись в её нынешнем виде, кто её изменил и что именно."""

    stored: dict[str, Any]
    authors: list[str]
    changes: list[Edit]


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, exceptions.ValidationError):
        error = InputError(_problems(error.detail, ()))
    if isinstance(error, SuspiciousOperation):
        error = InputError("запрос слишком велик или составлен неверно")
    if isinstance(error, InputError):
        if model := getattr(context.get("view"), "model", None):
            labelled(error, model())
        faults = [Fault(field=problem.place, message=problem.cause) for problem in error.problems]
        return Response(Refusal(detail=InputError(error.problems[:5]).text, errors=faults).model_dump(), 400)
    if isinstance(error, Conflict):  # inside a service, about some other row than the one asked for
        return Response(Refusal(detail=CHANGED).model_dump(), 409)
    if is_busy(error):
        return Response(Refusal(detail=BUSY).model_dump(), 503, headers=RETRY_AFTER)
    if isinstance(error, Http404):
        error = exceptions.NotFound("Такой записи нет, или она вам недоступна.")
    response = exception_handler(error, context)
    if response is not None:
        response.data = Refusal(detail=str(response.data["detail"])).model_dump()
    return response


def _problems(detail: Any, path: tuple[Any, ...]) -> Iterator[Problem]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _problems(inner, path if name in ("non_field_errors", "__all__") else (*path, name))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _problems(inner, (*path, index) if isinstance(inner, dict) else path)
    else:
        yield Problem(".".join(map(str, path)), str(detail))
