import datetime
from typing import Any

from django import forms
from django.contrib.auth import authenticate
from django.contrib.auth import forms as auth
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils import timezone

from apps.accounts.models import Enterprise, Membership, User
from apps.people import letters
from apps.people.limit_form import LIMIT_FIELDSET, LimitForm
from apps.people.models import Invitation, SignInRule
from apps.web.forms import PlainForm, StyledForm, row_form

PASSWORD_HELP = "Не короче 12 знаков. Подойдёт фраза из нескольких слов."
LABELS = {"username": "Логин", "email": "Электронная почта", "first_name": "Имя и отчество"}
EMAIL_HELP = "Сюда придёт ссылка, если вы забудете пароль."
OWN_HELP = {"until": "Включительно. Без даты токен бессрочный."}

EnterpriseForm = row_form(
    Enterprise,
    [("", ["name", "inn", "ogrn", "okpo", "address"]), ("Руководитель", ["head_position", "head_name"])],
)
MembershipForm = row_form(Membership, [("", ["role", "until", "revoked"]), LIMIT_FIELDSET], LimitForm)
InvitationForm = row_form(Invitation, [("", ["name", "role", "until", "email"]), LIMIT_FIELDSET], LimitForm)
SignInRuleForm = row_form(SignInRule, [("", ["second_factor"])])


class AccountForm(StyledForm):
    """Words the fields of Django's own account forms as the product does."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.label = LABELS.get(name, field.label)
            field.help_text = PASSWORD_HELP if name.endswith("password1") else OWN_HELP.get(name, "")
        if "email" in self.fields and letters.can_send():
            self.fields["email"].help_text = EMAIL_HELP


class LoginForm(AccountForm, auth.AuthenticationForm):
    error_messages = {
        **auth.AuthenticationForm.error_messages,
        "invalid_login": "Неверный логин или пароль. Проверьте раскладку и заглавные буквы.",
    }


class NewUserForm(AccountForm, auth.UserCreationForm):
    class Meta(auth.UserCreationForm.Meta):
        model = User
        fields = ("username", "last_name", "first_name", "email")


class SetupForm(NewUserForm):
    fieldsets = [
        ("Предприятие", ["name"]),
        ("Администратор", [*NewUserForm.Meta.fields, "password1", "password2"]),
    ]
    name = forms.CharField(label="Наименование", max_length=300, widget=forms.TextInput({"autofocus": True}))


class Confirmed(AccountForm):
    """Asks for the present password, under the same limit on wrong guesses as the login."""

    def __init__(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.request = request
        widget = forms.PasswordInput({"autocomplete": "current-password"})
        self.fields["password"] = forms.CharField(label="Ваш нынешний пароль", strip=False, widget=widget)

    def clean_password(self) -> str:
        given: str = self.cleaned_data["password"]
        if authenticate(self.request, username=self.request.user.get_username(), password=given) is None:
            raise ValidationError("неверный пароль")
        return given


class ProfileForm(Confirmed, forms.ModelForm):
    class Meta:
        model = User
        fields = ("last_name", "first_name", "email")


class PasswordForm(Confirmed, auth.SetPasswordForm):
    fieldsets = [("", ["password", "new_password1", "new_password2"])]


class TokenForm(Confirmed, forms.Form):
    name = forms.CharField(label="Для какой программы", max_length=200)
    until = forms.DateField(
        label="Действует по",
        required=False,
        widget=forms.DateInput({"type": "date"}),
    )
    read_only = forms.BooleanField(label="Только чтение", required=False)

    def clean_until(self) -> datetime.date | None:
        until: datetime.date | None = self.cleaned_data["until"]
        if until and until < timezone.localdate():
            raise ValidationError("эта дата уже прошла")
        return until


class OneTimeCodeForm(PlainForm):
    code = forms.CharField(
        label="Код",
        max_length=40,
        widget=forms.TextInput({"autocomplete": "one-time-code", "autofocus": True}),
    )


class PresentPasswordForm(Confirmed, forms.Form):
    pass


class EnrolmentForm(Confirmed, OneTimeCodeForm):
    pass


class ForgottenForm(PlainForm):
    who = forms.CharField(label="Логин или электронная почта", max_length=254)


class ResetForm(AccountForm, auth.SetPasswordForm):
    """Shows the address too: whoever held the account last may have put in their own."""

    email = forms.EmailField(required=False, max_length=254)
