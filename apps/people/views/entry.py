"""The pages that need no login: signing in, the first start, joining, and a forgotten password."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.core.cache import cache
from django.db import IntegrityError
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.accounts.models import Enterprise, User
from apps.common.errors import InputError
from apps.people import invitations, letters, resets, second_factor, setup
from apps.people.forms import ForgottenForm, LoginForm, NewUserForm, ResetForm, SetupForm
from apps.people.views.codes import ask_for_code
from apps.web.forms import posted_data
from apps.web.pages import report

BACKEND = "django.contrib.auth.backends.ModelBackend"
SECONDS_BETWEEN_LETTERS = 300
LETTER_ASKED = (
    "Запрос принят. Если у такой учётной записи указана почта и её сервер примет письмо, в нём будет ссылка. "
    "Если за пять минут письмо не придёт, повторите запрос или попросите ссылку у администратора."
)
NO_MAIL_NOW = (
    "Письмо не отправлено: почтовый сервер сейчас не принимает писем. Повторите позже или попросите ссылку у "
    "администратора."
)


class Login(auth.LoginView):
    template_name = "people/login.html"
    form_class = LoginForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {**super().get_context_data(**kwargs), "title": "Вход", "is_new": not User.objects.exists()}

    def form_valid(self, form: Any) -> HttpResponse:
        self.request.session.clear_expired()  # so that no scheduled task has to
        if second_factor.is_set_up(form.get_user()):
            return ask_for_code(self.request, form.get_user(), self.get_success_url())
        return super().form_valid(form)


@login_not_required
def first_start(request: HttpRequest, secret: str) -> HttpResponse:
    if not setup.is_open(secret):
        raise Http404
    form = SetupForm(posted_data(request))
    if form.is_valid():
        user, enterprise = form.save(commit=False), Enterprise(name=form.cleaned_data["name"])
        try:
            setup.set_up(user, enterprise)
        except InputError as error:
            form.show(error)
        else:
            login(request, user, BACKEND)
            messages.success(request, "Готово. Заполните реквизиты, пригласите коллег или добавьте объект.")
            return redirect(enterprise)
    return render(request, "people/setup.html", {"title": "Первый запуск", "form": form})


@login_not_required
def join(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = invitations.usable(secret)
    if invitation is None:
        return _spent(request, "Попросите у администратора предприятия новое приглашение.")
    posted, known = request.method == "POST", request.user if isinstance(request.user, User) else None
    form = NewUserForm(request.POST if posted else None, initial={"email": invitation.email})
    if posted and (known or form.is_valid()):
        try:
            member = invitations.accept(secret, known or form.save(commit=False))
        except InputError as error:
            report(request, error)
        except IntegrityError:
            form.add_error("username", "этот логин только что заняли")
        else:
            if not known:
                login(request, member.user, BACKEND)
            messages.success(request, f"Вам открыт доступ: {member.enterprise}.")
            return redirect("home")
    return render(request, "people/join.html", {"title": "Приглашение", "row": invitation, "form": form})


@login_not_required
def forgotten(request: HttpRequest) -> HttpResponse:
    """Answers the same whether or not there is such a user."""
    form = ForgottenForm(posted_data(request))
    if letters.can_send() and form.is_valid():
        # The server is asked whoever is named, so that its refusal tells nothing about the account.
        if letters.server_takes_mail():
            _mail_reset_links(request, form.cleaned_data["who"])
            messages.info(request, LETTER_ASKED)
            return redirect("login")
        form.add_error(None, NO_MAIL_NOW)
    context = {"title": "Забыли пароль?", "form": form if letters.can_send() else None}
    return render(request, "people/forgotten.html", context)


def _mail_reset_links(request: HttpRequest, who: str) -> None:
    for user in User.objects.filter(Q(username=who) | Q(email__iexact=who), is_active=True):
        pause = f"reset-letter-{user.pk}"
        if user.email and cache.add(pause, True, SECONDS_BETWEEN_LETTERS):
            link = letters.address_of(request, resets.reset_path(user))
            subject = "Смена пароля в «Пределе»"
            if not letters.send(user.email, subject, "people/reset.txt", user=user, link=link):
                cache.delete(pause)


@login_not_required
def reset(request: HttpRequest, secret: str) -> HttpResponse:
    user = resets.holder_of(secret)
    if user is None:
        return _spent(request, "Запросите новую ссылку для смены пароля.")
    form = ResetForm(user, posted_data(request), initial={"email": user.email})
    if form.is_valid():
        user.email = form.cleaned_data["email"]
        resets.finish(form.save(commit=False))
        messages.success(request, "Пароль изменён, токены API отозваны. Войдите с новым паролем.")
        return redirect("login")
    return render(request, "people/reset.html", {"title": "Новый пароль", "form": form, "holder": user})


def _spent(request: HttpRequest, advice: str) -> HttpResponse:
    context = {"title": "Ссылка не действует", "advice": advice}
    return render(request, "people/spent.html", context, status=404)
