"""Who is calling, and how often they may."""

import datetime
from typing import Any, NoReturn

from django.conf import settings
from django.utils import timezone
from rest_framework import authentication, exceptions
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request
from rest_framework.throttling import UserRateThrottle

from apps.accounts.gate import memberships
from apps.accounts.models import Token, User
from apps.accounts.models.owned import STAFF

READ_ONLY = "У вас доступ только для просмотра."
USE_NOTED_EVERY = datetime.timedelta(minutes=5)


class Throttle(UserRateThrottle):
    """Counts by user, and strangers by address."""

    def __init__(self) -> None:
        """The rate depends on the caller."""

    def allow_request(self, request: Request, view: Any) -> bool:
        known = request.user.is_authenticated
        self.num_requests = settings.API_REQUESTS_A_MINUTE if known else settings.API_STRANGERS_A_MINUTE
        self.duration, self.rate = 60, f"{self.num_requests}/minute"
        return super().allow_request(request, view)


class TokenAuthentication(authentication.TokenAuthentication):
    """A browser's session is not accepted, so no other site can make a request in the user's name."""

    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        words = request.headers.get("Authorization", "").split()
        if not words:
            return None
        digest = Token.digest_of(words[-1]) if len(words) == 2 and words[0].lower() == "token" else ""
        token = Token.objects.select_related("user").filter(digest=digest, user__is_active=True).first()
        if token is None:
            _refuse(request)
        if token.expired:
            raise exceptions.AuthenticationFailed(f"Срок действия токена истёк {token.until:%d.%m.%Y}.")
        if token.read_only and request.method not in SAFE_METHODS:
            raise exceptions.PermissionDenied("Этот токен выдан только для чтения.")
        now = timezone.now()
        if token.used_at is None or now - token.used_at > USE_NOTED_EVERY:
            Token.objects.filter(pk=token.pk).update(used_at=now)
        return token.user, token


def _refuse(request: Request) -> NoReturn:
    # The view's own throttle comes after authentication, so it would never see a wrong token.
    request._not_authenticated()  # type: ignore[attr-defined]
    throttle = Throttle()
    if not throttle.allow_request(request, None):
        raise exceptions.Throttled(throttle.wait())
    raise exceptions.AuthenticationFailed("Токен неверен или отозван. Нужен заголовок Authorization: Token …")


class RegulatorsOnlyRead(BasePermission):
    """Stops those who work nowhere. For the rest, the gate decides row by row."""

    message = READ_ONLY

    def has_permission(self, request: Request, view: Any) -> bool:
        if not request.user.is_authenticated:
            return False
        return request.method in SAFE_METHODS or memberships(request.user).filter(role__in=STAFF).exists()
