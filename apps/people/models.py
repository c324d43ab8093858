import datetime

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import Enterprise, Owned, Role, User
from apps.accounts.models.limits import Limitable

INVITATION_LIFE = datetime.timedelta(days=7)


class Invitation(Limitable):
    """An unused link to join. Only its hash is kept, and accepting it deletes the row."""

    owner_field = "enterprise"
    readers = writers = (Role.ADMINISTRATOR,)
    unlogged_fields = ("digest",)

    enterprise = models.ForeignKey(Enterprise, models.CASCADE, related_name="invitations")
    name = models.CharField("Для кого", max_length=200, help_text="Например, фамилия или название ведомства.")
    role = models.CharField("Роль", max_length=20, choices=Role, default=Role.ECOLOGIST)
    until = models.DateField(
        "Доступ действует по", null=True, blank=True, help_text="Включительно. Без даты доступ бессрочный."
    )
    email = models.EmailField(
        "Электронная почта", blank=True, help_text="Если указана, ссылка уйдёт и письмом."
    )
    digest = models.CharField(max_length=64, unique=True, editable=False)
    inviter = models.ForeignKey(User, models.CASCADE, related_name="+", editable=False)
    created_at = models.DateTimeField("Создано", default=timezone.now, editable=False)

    class Meta:
        ordering = ["-pk"]
        verbose_name = "приглашение"
        verbose_name_plural = "приглашения"

    def __str__(self) -> str:
        return self.name

    @property
    def expires_at(self) -> datetime.datetime:
        return self.created_at + INVITATION_LIFE

    @property
    def expired(self) -> bool:
        return self.expires_at <= timezone.now() or bool(self.until and self.until < timezone.localdate())

    def clean(self) -> None:
        super().clean()
        if isinstance(self.until, datetime.date) and self.until < timezone.localdate():
            raise ValidationError({"until": "эта дата уже прошла"})


class SignInRule(Owned):
    """What an enterprise asks of its members' way of signing in. Without this row it asks nothing."""

    owner_field = "enterprise"
    readers = writers = (Role.ADMINISTRATOR,)

    enterprise = models.OneToOneField(Enterprise, models.CASCADE, related_name="sign_in_rule")
    second_factor = models.BooleanField(
        "Требовать одноразовый код при входе",
        default=False,
        help_text="У всех пользователей предприятия, включая вас и инспекторов. Кто ещё не включил коды, "
        "сделает это на следующей открытой странице. Токены API работают как прежде.",
    )

    class Meta:
        verbose_name = "правила входа"
        verbose_name_plural = "правила входа"

    def __str__(self) -> str:
        return "Правила входа"

    def get_absolute_url(self) -> str:
        return reverse("sign-in-rule", args=[self.enterprise_id])
