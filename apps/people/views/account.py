"""A user's own account: name, password and API tokens."""

import copy
import logging
from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from apps.accounts.gate import memberships
from apps.accounts.models import Token
from apps.people import second_factor
from apps.people.forms import PasswordForm, ProfileForm, TokenForm
from apps.web.forms import posted_data
from apps.web.gate import Request

logger = logging.getLogger(__name__)


def account(request: Request) -> HttpResponse:
    context = {
        "title": "Учётная запись",
        "memberships": memberships(request.user).select_related("enterprise"),
        "tokens": request.user.tokens.all(),
        "has_second_factor": second_factor.is_set_up(request.user),
        "second_factor_required": second_factor.is_required(request.user),
        "recovery_codes_left": second_factor.recovery_codes_left(request.user),
    }
    return render(request, "people/account.html", context)


def profile(request: Request) -> HttpResponse:
    form = ProfileForm(request, posted_data(request), instance=copy.copy(request.user))
    if form.is_valid():
        form.save()
        messages.success(request, "Сохранено.")
        return redirect("account")
    return _form_page(request, "Имя и почта", form, "Сохранить")


def password(request: Request) -> HttpResponse:
    form = PasswordForm(request, request.user, posted_data(request))
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        logger.info("password changed", extra={"user": request.user.pk})
        messages.success(request, "Пароль изменён. На других устройствах нужно будет войти заново.")
        return redirect("account")
    return _form_page(request, "Смена пароля", form, "Сменить пароль")


def add_token(request: Request) -> HttpResponse:
    form = TokenForm(request, posted_data(request))
    if form.is_valid():
        typed = form.cleaned_data
        secret = Token.issue(request.user, typed["name"], typed["until"], typed["read_only"])
        logger.info("token issued", extra={"user": request.user.pk})
        return render(request, "people/token.html", {"title": "Новый токен API", "secret": secret})
    return _form_page(request, "Новый токен API", form, "Выдать токен")


@require_POST
def revoke_token(request: Request) -> HttpResponse:
    token = next((t for t in request.user.tokens.all() if str(t.pk) == request.POST.get("token")), None)
    if token is None:
        raise Http404
    messages.success(request, f"Отозван токен «{token}».")
    token.delete()
    logger.info("token revoked", extra={"user": request.user.pk})
    return redirect("account")


def _form_page(request: Request, title: str, form: Any, button: str) -> HttpResponse:
    return render(request, "people/account_form.html", {"title": title, "form": form, "button": button})
