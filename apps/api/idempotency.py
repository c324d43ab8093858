"""The optional `Idempotency-Key` header: a POST that is sent again gets its first answer."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from django.http import HttpResponse, HttpResponseServerError
from django.http.response import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.api.errors import Refusal
from apps.common.errors import InputError
from apps.web import once

HEADER = "Idempotency-Key"
KEY_PARAMETER = OpenApiParameter(
    HEADER,
    str,
    OpenApiParameter.HEADER,
    description="Любая уникальная строка, например UUID. Повтор запроса с тем же ключом в течение "
    f"{once.KEPT_FOR.days} дней получает прежний ответ и ничего не создаёт.",
)
KEY_REUSED = f"Этот {HEADER} уже использован для другого запроса. Ничего не сохранено."
UNKNOWN = f"Запрос с этим {HEADER} ещё выполняется или был прерван. Повторите позже или проверьте результат."
NOT_KEPT = f"Запрос с этим {HEADER} уже выполнен, но его ответ не хранится и не может быть повторён."


class IdempotentView(APIView):
    post: Callable[..., Any]
    answers_with_secret = False  # the database must not hold such an answer, so it is not given again

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        """The key is looked at only after the token, the role and the throttle have passed."""
        super().initial(request, *args, **kwargs)
        if request.method == "POST" and HEADER in request.headers and hasattr(self, "post"):
            self.post = partial(self._once, self.post)

    def _once(self, handler: Any, request: Request, *args: Any, **kwargs: Any) -> HttpResponseBase:
        key = request.headers[HEADER].strip()
        if not re.fullmatch("[ -~]{1,255}", key):
            raise InputError("нужно от 1 до 255 латинских букв, цифр или знаков", HEADER)
        keyed = once.KeyedRequest(request.user.pk or 0, f"api {key}", once.fingerprint_of(request._request))
        try:
            earlier = keyed.begin()
        except once.KeyReused:
            return _refusal(KEY_REUSED, 422)
        except once.OutcomeUnknown:
            return _refusal(UNKNOWN, 409)
        if earlier is not None:
            return _refusal(NOT_KEPT, 409) if earlier.body is None else once.replay(earlier)
        response: HttpResponse = HttpResponseServerError()  # stands if the view crashes
        try:
            response = self._rendered(handler, request, *args, **kwargs)
        finally:
            keyed.finish(response, keep_body=not self.answers_with_secret)
        return response

    def _rendered(self, handler: Any, request: Request, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            response = handler(request, *args, **kwargs)
        except Exception as error:
            response = self.handle_exception(error)
        response = self.finalize_response(request, response, *args, **kwargs)
        return response.render() if isinstance(response, Response) else response


def _refusal(text: str, status: int) -> Response:
    return Response(Refusal(detail=text).model_dump(), status)
