"""Puts every page behind the gate, so that no view can forget it.

A URL argument named after an owned model, as in "sites/<int:site>/", reaches the view as the row itself, or
the answer is 404. Regulators get only views marked `for_regulators`, and only by GET.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.cache import add_never_cache_headers

from apps.accounts.gate import fetch, role_in
from apps.accounts.models import Owned, Role, User
from apps.accounts.models.owned import STAFF
from apps.web.deleted import deleted_page

V = TypeVar("V", bound=Callable[..., Any])


class Request(HttpRequest):
    """A request that has passed the login."""

    user: User
    role: Role | None  # in the enterprise of the rows in the URL


def for_regulators(view: V) -> V:
    """The view shows a regulator only what is issued or closed. It checks `request.role` if it has to."""
    view.for_regulators = True  # type: ignore[attr-defined]
    return view


@cache
def owned_models() -> dict[str, type[Owned]]:
    return {str(model._meta.model_name): model for model in apps.get_models() if issubclass(model, Owned)}


class GateMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Request) -> HttpResponse:
        request.role = None
        response = self.get_response(request)
        if "Cache-Control" not in response:
            add_never_cache_headers(response)
        return response

    def process_view(
        self, request: Request, view: Any, args: Any, kwargs: dict[str, Any]
    ) -> HttpResponse | None:
        models, rows = owned_models(), {}
        for name in [name for name in kwargs if name in models]:
            try:
                rows[name] = fetch(request.user, models[name], kwargs[name])
            except Http404:
                if request.method == "POST" and (page := deleted_page(request, models[name], kwargs[name])):
                    return page
                raise
        if not rows:
            return None
        if len({row.lineage()[0].pk for row in rows.values()}) > 1:
            raise Http404
        request.role = role_in(request.user, next(iter(rows.values())))
        if request.role not in STAFF:
            if request.method not in ("GET", "HEAD"):
                raise PermissionDenied("У инспектора доступ только для просмотра.")
            if not getattr(view, "for_regulators", False):
                raise Http404
        kwargs.update(rows)
        return None


def place(request: HttpRequest) -> dict[str, Any]:
    """For templates: the rows that the page stands under, and what the user may do there."""
    arguments = request.resolver_match.kwargs.values() if request.resolver_match else ()
    lineage: list[Owned] = max(
        (row.lineage() for row in arguments if isinstance(row, Owned)), key=len, default=[]
    )
    role = getattr(request, "role", None)
    here = {str(row._meta.model_name): row for row in lineage}
    return {"here": here, "is_staff": role in STAFF, "is_administrator": role == Role.ADMINISTRATOR}
