"""SQLite lets one process write at a time. One that has waited too long gets an answer, not a crash."""

from collections.abc import Callable

from django.db import OperationalError
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string

BUSY = "База данных занята, например большой загрузкой. Ничего не сохранено: повторите через минуту."
RETRY_AFTER = {"Retry-After": "30"}


def is_busy(error: Exception) -> bool:
    if not isinstance(error, OperationalError):
        return False
    # PostgreSQL ends one of two transactions that wait for each other, and that one may simply be repeated.
    return "database is locked" in str(error) or getattr(error.__cause__, "sqlstate", "") == "40P01"


def busy_page() -> HttpResponse:
    return HttpResponse(render_to_string("503.html", {"cause": BUSY}), status=503, headers=RETRY_AFTER)


class BusyDatabaseMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return busy_page() if is_busy(error) else None
