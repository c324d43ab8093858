"""What a browser's session must meet besides the password: recent activity, and a one-time code."""

import time
from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout, user_logged_in
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from apps.accounts.models import User
from apps.people import second_factor

SIGNED_IN_AT, CODE_PASSED = "signed_in_at", "code_passed"  # keys of the session
ACTIVITY_COOKIE = "active_at"
OPEN_WITHOUT_CODE = ("second-factor-add", "logout", "session")


@receiver(user_logged_in)
def _note_the_time(request: HttpRequest, **details: Any) -> None:
    request.session[SIGNED_IN_AT] = time.time()


class IdleTimeoutMiddleware:
    """The time of the last request is a signed cookie, so that reading a page writes nothing to SQLite.

    Dropping the cookie gains nothing: the time of signing in then counts.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        # The API takes no session, so it need not read one.
        if not settings.SESSION_IDLE_SECONDS or request.path.startswith("/api/"):
            return self.get_response(request)
        if SIGNED_IN_AT in request.session and _idle_seconds(request) > settings.SESSION_IDLE_SECONDS:
            logout(request)
            messages.info(request, "Сеанс завершён: вы долго ничего не делали. Войдите снова.")
        response = self.get_response(request)
        if SIGNED_IN_AT in request.session:
            response.set_signed_cookie(
                ACTIVITY_COOKIE,
                str(time.time()),
                salt=_salt(request),
                secure=settings.SESSION_COOKIE_SECURE,
                httponly=True,
                samesite="Lax",
            )
        return response


def _idle_seconds(request: HttpRequest) -> float:
    signed_in_at = request.session[SIGNED_IN_AT]
    return time.time() - float(request.get_signed_cookie(ACTIVITY_COOKIE, signed_in_at, _salt(request)))


def _salt(request: HttpRequest) -> str:
    """Ties the cookie to one signing in, so that it cannot keep another session alive."""
    return f"{request.session.get('_auth_user_id')} {request.session[SIGNED_IN_AT]}"


class SecondFactorMiddleware:
    """Holds back a session that has given no code, from the moment an enterprise of its user requires one."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_view(self, request: HttpRequest, view: Any, args: Any, kwargs: Any) -> HttpResponse | None:
        name = request.resolver_match.url_name if request.resolver_match else ""
        if not getattr(view, "login_required", True) or name in OPEN_WITHOUT_CODE:
            return None
        user = request.user
        if (
            not isinstance(user, User)
            or request.session.get(CODE_PASSED)
            or not second_factor.is_required(user)
        ):
            return None
        if not second_factor.is_set_up(user):
            return redirect("second-factor-add")
        logout(request)  # the codes were switched on in another browser
        return redirect(f"{reverse('login')}?{urlencode({'next': request.get_full_path()})}")
