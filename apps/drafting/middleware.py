"""Turns a user back from the pages that a variant does not have, before anything is typed into them."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLResolver, get_resolver

from apps.common.errors import InputError
from apps.inventory.models import Site
from apps.inventory.models.sites import APPS_OF_REAL_SITES
from apps.web.pages import report


@cache
def routes_of_real_sites() -> frozenset[str]:
    return frozenset(name for app in APPS_OF_REAL_SITES for name in _names(get_resolver(f"apps.{app}.urls")))


def _names(resolver: URLResolver) -> Iterator[str]:
    for entry in resolver.url_patterns:
        yield from _names(entry) if isinstance(entry, URLResolver) else [str(entry.name)]


class VariantMiddleware:
    """It follows the gate, which has turned the id in the address into the site."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_view(
        self, request: HttpRequest, view: Any, args: Any, kwargs: dict[str, Any]
    ) -> HttpResponse | None:
        site, match = kwargs.get("site"), request.resolver_match
        if isinstance(site, Site) and match and match.url_name in routes_of_real_sites():
            try:
                site.require_real()
            except InputError as error:
                report(request, error)
                return redirect(site)
        return None
