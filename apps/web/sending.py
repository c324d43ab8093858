"""The server's side of sending a form: its one-time key, and what the page's script needs to know."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_safe

from apps.web import once
from apps.web.busy import busy_page, is_busy
from apps.web.models import Receipt

SAVED_COOKIE = "saved_"  # with a form's key after it, tells the next page to drop that form's draft
REPEATED = "Запрос пришёл повторно. Он уже был выполнен и второй раз не выполнялся."


@require_safe
def session(request: HttpRequest) -> HttpResponse:
    """Tells an open page who is signed in now. Signing in again changes the token that its forms need."""
    return JsonResponse({"user": request.user.pk, "token": get_token(request)})


class OneTimeKeyMiddleware:
    """Stands after the checks of the session, and before the gate, to which a repeated deletion is a 404."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        request.keyed = None
        response = self.get_response(request)
        if request.keyed:
            # A whole page may show a token or an invitation's link, which the database must not hold.
            is_page = response.status_code != 302 and not _is_from_script(request)
            request.keyed.finish(response, keep_body=not is_page)
            is_taken = request.keyed.has_stored or "Content-Disposition" in response
            if response.status_code == 302 or (response.status_code == 200 and is_taken):
                _mark_saved(request, response)
        elif _is_sent_to_login(request, response):
            return _login_and_back(request) or response
        return response

    def process_view(self, request: Any, view: Any, args: Any, kwargs: Any) -> HttpResponse | None:
        if not (key := _key_of(request)) or not request.user.is_authenticated:
            return None
        fingerprint = once.fingerprint_of(request)
        # With no script to renew the key, a form that was edited and sent again is a new action.
        is_strict = once.STRICT_FIELD in request.POST
        keyed = once.KeyedRequest(request.user.pk, key if is_strict else key + fingerprint, fingerprint)
        try:
            earlier = keyed.begin()
        except once.KeyReused as reused:
            return _not_repeated(request, "changed", 422, reused.receipt)
        except once.OutcomeUnknown:
            return _not_repeated(request, "unknown", 409)
        except OperationalError as error:
            if is_busy(error):
                return busy_page()
            raise
        if earlier is None:
            request.keyed = keyed
            return None
        if earlier.body is None:
            return _mark_saved(request, _not_repeated(request, "done", 200))
        if earlier.status != 302:
            return once.replay(earlier)
        messages.info(request, REPEATED)
        return _mark_saved(request, HttpResponseRedirect(earlier.headers["Location"]))


def _key_of(request: HttpRequest) -> str:
    if request.method != "POST" or request.path.startswith("/api/"):
        return ""
    key = request.POST.get(once.KEY_FIELD, "")
    return key if key.isascii() and key.isalnum() and len(key) <= 64 else ""


def _is_from_script(request: HttpRequest) -> bool:
    """Sent by htmx or `fetch`, so that the page stays open."""
    return "X-CSRFToken" in request.headers


def _mark_saved(request: HttpRequest, response: HttpResponse) -> HttpResponse:
    """Only the script reads the cookie, and it then removes it."""
    if once.STRICT_FIELD in request.POST and not _is_from_script(request):
        name = SAVED_COOKIE + _key_of(request)
        response.set_cookie(name, "1", max_age=600, secure=request.is_secure(), samesite="Lax")
    return response


def _not_repeated(
    request: HttpRequest, case: str, status: int, earlier: Receipt | None = None
) -> HttpResponse:
    result_url = earlier.headers.get("Location") if earlier else ""
    context = {"title": "Форма уже была отправлена", "case": case, "result_url": result_url}
    return render(request, "web/repeated.html", context, status=status)


def _is_sent_to_login(request: HttpRequest, response: HttpResponse) -> bool:
    return response.get("Location", "").startswith(f"{reverse('login')}?next=") and bool(_key_of(request))


def _login_and_back(request: HttpRequest) -> HttpResponse | None:
    """Signing in leads back to the page of the form, since the form's own address may take only a POST."""
    page = request.headers.get("Referer", "")
    if not url_has_allowed_host_and_scheme(page, request.get_host()):
        return None
    if not _is_from_script(request) and request.path != reverse("logout"):
        messages.warning(
            request, "Сеанс завершился, и форма не сохранена. Войдите: введённое вернётся в неё."
        )
    return redirect_to_login(urlsplit(page)._replace(scheme="", netloc="").geturl())
