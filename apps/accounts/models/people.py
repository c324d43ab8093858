import datetime
import hashlib
import secrets
from typing import Any

from django.contrib.auth.models import AbstractUser
from django.core.validators import RegexValidator
from django.db import models
from django.utils import timezone

from apps.accounts.models.limits import Limitable
from apps.accounts.models.owned import Owned, Role
from apps.common.errors import InputError


class User(AbstractUser):
    # It only spares everyone else the search for limited memberships. Unset, it opens nothing more.
    was_limited = models.BooleanField(default=False, db_default=False, editable=False)

    def __str__(self) -> str:
        return f"{self.last_name} {self.first_name}".strip() or self.username


class Enterprise(Owned):
    owner_field = ""
    writers = (Role.ADMINISTRATOR,)
    regulator_sees = models.Q()
    feeds_runs = True

    name = models.CharField("Наименование", max_length=300)
    inn = models.CharField(
        "ИНН",
        max_length=12,
        blank=True,
        validators=[RegexValidator(r"^(\d{10}|\d{12})$", "нужно 10 или 12 цифр")],
    )
    ogrn = models.CharField("ОГРН", max_length=15, blank=True)
    okpo = models.CharField("ОКПО", max_length=14, blank=True)
    address = models.CharField("Юридический адрес", max_length=500, blank=True)
    head_position = models.CharField(
        "Должность руководителя", max_length=200, blank=True, help_text="Печатается на титульном листе тома."
    )
    head_name = models.CharField("Фамилия и инициалы руководителя", max_length=200, blank=True)

    class Meta:
        ordering = ["name", "pk"]
        verbose_name = "предприятие"
        verbose_name_plural = "предприятия"

    def __str__(self) -> str:
        return self.name


class Membership(Limitable):
    owner_field = "enterprise"
    readers = writers = (Role.ADMINISTRATOR,)

    enterprise = models.ForeignKey(Enterprise, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships", verbose_name="Пользователь")
    role = models.CharField("Роль", max_length=20, choices=Role)
    until = models.DateField(
        "Доступ действует по", null=True, blank=True, help_text="Включительно. Без даты доступ бессрочный."
    )
    revoked = models.BooleanField("Доступ отозван", default=False)
    # When the present limit was set. It is empty for the whole enterprise, which is what the gate asks.
    limited_at = models.DateTimeField("Доступ ограничен с", null=True, editable=False)

    class Meta:
        ordering = ["role", "pk"]
        verbose_name = "доступ"
        verbose_name_plural = "пользователи"
        constraints = [
            models.UniqueConstraint(
                fields=["enterprise", "user"],
                name="one_role_in_an_enterprise",
                violation_error_message="у этого пользователя уже есть роль на предприятии",
            )
        ]

    def __str__(self) -> str:
        return f"{self.user}: {self.get_role_display().lower()}"

    def save(self, **options: Any) -> None:
        self.limited_at = (self.limited_at or timezone.now()) if self.is_limited else None
        if self.is_limited:
            self.user.was_limited = True
            self.user.save(update_fields=["was_limited"])
        super().save(**options)

    def before_save(self, stored: Owned | None, author: str) -> None:
        if isinstance(stored, Membership) and (stored.branches, stored.sites) != (self.branches, self.sites):
            self.limited_at = None

    @property
    def keeps_enterprise(self) -> bool:
        return self.role == Role.ADMINISTRATOR and not self.revoked and self.until is None

    def check_unlocked(self, deleting: bool) -> None:
        # The row stays as the record of where the account has been: a password reset depends on it.
        if deleting:
            raise InputError("доступ не удаляется: отзовите его")

    def clean_in_database(self) -> None:
        super().clean_in_database()
        # The lock makes two administrators who remove each other at once take turns.
        Enterprise.objects.select_for_update(no_key=True).get(pk=self.enterprise_id)
        members = Membership.objects.filter(enterprise=self.enterprise_id, user__is_active=True)
        if not self.keeps_enterprise and [row.pk for row in members if row.keeps_enterprise] == [self.pk]:
            place = "revoked" if self.revoked else "until" if self.role == Role.ADMINISTRATOR else "role"
            raise InputError("это последний бессрочный администратор: сначала назначьте другого", place)


class Token(models.Model):
    """An API token. Only its hash is kept, so a copy of the database gives no access."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField("Назначение", max_length=200, blank=True)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField("Выдан", auto_now_add=True)
    used_at = models.DateTimeField("Последнее обращение", null=True, editable=False)
    until = models.DateField("Действует по", null=True, blank=True)
    read_only = models.BooleanField("Только чтение", default=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name or f"Токен № {self.pk}"

    @property
    def expired(self) -> bool:
        return self.until is not None and self.until < timezone.localdate()

    @staticmethod
    def digest_of(secret: str) -> str:
        return hashlib.sha256(secret.encode()).hexdigest()

    @classmethod
    def issue(
        cls, user: User, name: str = "", until: datetime.date | None = None, read_only: bool = False
    ) -> str:
        """Returns the secret, which is never shown again."""
        secret = secrets.token_hex(32)
        cls.objects.create(
            user=user, name=name, digest=cls.digest_of(secret), until=until, read_only=read_only
        )
        return secret
