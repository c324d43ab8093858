"""The pages of one-time codes: switching them on and off, and giving one when signing in."""

import time
from base64 import b32encode

import segno
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django_otp.util import random_hex

from apps.accounts.models import User
from apps.people import second_factor
from apps.people.forms import EnrolmentForm, OneTimeCodeForm, PresentPasswordForm
from apps.people.sessions import CODE_PASSED
from apps.web.forms import posted_data
from apps.web.gate import Request

AWAITING_CODE, NEW_KEY = "awaiting_code", "new_key"  # keys of the session
SECONDS_FOR_CODE = 600
WRONG_CODE = "код не подошёл. После ошибки следующий принимается не сразу: подождите и введите новый"


def ask_for_code(request: HttpRequest, user: User, then_url: str) -> HttpResponse:
    """For a user whose password was right. They are not signed in until the code is right too."""
    request.session.cycle_key()
    request.session[AWAITING_CODE] = {
        "user": user.pk,
        "backend": user.backend,
        "password": user.get_session_auth_hash(),
        "until": time.time() + SECONDS_FOR_CODE,
        "then_url": then_url,
    }
    return redirect("login-code")


@login_not_required
def give_code(request: HttpRequest) -> HttpResponse:
    awaiting = request.session.get(AWAITING_CODE, {})
    user = User.objects.filter(pk=awaiting.get("user"), is_active=True).first()
    if (
        user is None
        or awaiting["until"] < time.time()
        or awaiting["password"] != user.get_session_auth_hash()
    ):
        return redirect("login")
    form = OneTimeCodeForm(posted_data(request))
    if form.is_valid():
        if second_factor.accepts(user, form.cleaned_data["code"]):
            del request.session[AWAITING_CODE]
            login(request, user, awaiting["backend"])
            request.session[CODE_PASSED] = True
            return redirect(awaiting["then_url"])
        form.add_error("code", WRONG_CODE)
    return render(request, "people/code.html", {"title": "Одноразовый код", "form": form})


def add(request: Request) -> HttpResponse:
    if second_factor.is_set_up(request.user):
        return redirect("account")
    key = request.session.setdefault(NEW_KEY, random_hex(20))
    form = EnrolmentForm(request, posted_data(request))
    if form.is_valid():
        if second_factor.set_up(request.user, key, form.cleaned_data["code"]):
            del request.session[NEW_KEY]
            request.session[CODE_PASSED] = True
            return _new_recovery_codes(request)
        form.add_error("code", "код не подошёл: проверьте, верно ли идут часы телефона")
    device = second_factor.unconfirmed_device(request.user, key)
    context = {
        "title": "Вход с одноразовым кодом",
        "form": form,
        "required": second_factor.is_required(request.user),
        "picture": segno.make(device.config_url).svg_data_uri(scale=4, light="white"),
        "key": b32encode(device.bin_key).decode(),
    }
    return render(request, "people/enrolment.html", context)


def recovery_codes(request: Request) -> HttpResponse:
    if not second_factor.is_set_up(request.user):
        return redirect("account")
    form = PresentPasswordForm(request, posted_data(request))
    if form.is_valid():
        return _new_recovery_codes(request)
    context = {"title": "Новые запасные коды", "form": form, "button": "Заменить коды"}
    return render(request, "people/account_form.html", context)


def remove(request: Request) -> HttpResponse:
    form = PresentPasswordForm(request, posted_data(request))
    if form.is_valid():
        second_factor.remove(request.user)
        request.session.pop(CODE_PASSED, None)
        messages.success(request, "Прежний телефон и запасные коды больше не действуют.")
        return redirect("account")
    context = {"title": "Отключение телефона", "form": form, "button": "Отключить"}
    return render(request, "people/account_form.html", context)


def _new_recovery_codes(request: Request) -> HttpResponse:
    context = {"title": "Запасные коды", "codes": second_factor.new_recovery_codes(request.user)}
    return render(request, "people/recovery_codes.html", context)
