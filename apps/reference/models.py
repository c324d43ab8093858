from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.dispatch import receiver
from django.utils import timezone
from django.utils.text import Truncator

from apps.accounts import writes
from apps.accounts.fields import Within, code_field, number, optional_number, unique
from apps.accounts.models import Enterprise, Owned
from apps.common.errors import InputError
from apps.common.text import four_digits
from apps.reference import catalogue
from apps.reference.records import CLAIM_LENGTH, DOCUMENT_LENGTH, ConfirmationRecord, ValueClaim
from apps.reference.users import users_text

LIMIT = Within(1e-12, 10_000)
ORIGIN_HELP = "Документ, по которому заданы значения. Его увидит инспектор."


class OwnSubstance(Owned):
    """Adds a substance to the directory, or replaces the built-in one of the same code."""

    owner_field = "enterprise"
    feeds_runs = True

    enterprise = models.ForeignKey(Enterprise, models.CASCADE, related_name="substances")
    code = code_field()
    name = models.CharField("Наименование", max_length=500)
    hazard_class = models.PositiveSmallIntegerField(
        "Класс опасности", choices=[(n, str(n)) for n in range(1, 5)], null=True, blank=True
    )
    one_time_mg_m3 = optional_number("ПДК максимальная разовая, мг/м³", LIMIT)
    daily_mg_m3 = optional_number("ПДК среднесуточная, мг/м³", LIMIT)
    annual_mg_m3 = optional_number("ПДК среднегодовая, мг/м³", LIMIT)
    guide_mg_m3 = optional_number("ОБУВ, мг/м³", LIMIT)
    state = models.CharField(
        "Агрегатное состояние", max_length=5, choices={"gas": "жидкое или газообразное", "solid": "твёрдое"}
    )
    listed = models.BooleanField("Входит в перечень регулируемых веществ № 2909-р", default=False)
    origin = models.CharField("Основание", max_length=300, help_text=ORIGIN_HELP)

    class Meta:
        ordering = ["code"]
        verbose_name = "вещество"
        verbose_name_plural = "вещества, заданные предприятием"
        constraints = [
            unique(
                "enterprise", "code", name="one_own_substance", message="это вещество уже задано предприятием"
            )
        ]

    def __str__(self) -> str:
        return f"{self.code} {self.name}"

    def clean_in_database(self) -> None:
        stored = OwnSubstance.objects.filter(pk=self.pk).exclude(code=self.code).first()
        if stored and (users := stored.stranded_users()):
            raise InputError(f"код {stored.code} менять нельзя, его используют: {users}", "code")

    def stranded_users(self) -> str:
        """Those who would be left with an unknown code. A built-in substance would simply come back."""
        return "" if self.code in catalogue.substances() else users_text(self.enterprise, self.code)


@receiver(writes.deleting, sender=OwnSubstance)
def _check_substance_deletable(row: OwnSubstance, **_: Any) -> None:
    if users := row.stranded_users():
        raise InputError(f"удалить нельзя, это вещество используют: {users}. Сначала уберите его оттуда")


class OwnGroup(Owned):
    """Adds a summation group, or replaces or switches off the built-in one of the same code."""

    owner_field = "enterprise"
    feeds_runs = True

    enterprise = models.ForeignKey(Enterprise, models.CASCADE, related_name="groups")
    code = code_field("Код группы")
    members = models.JSONField("Коды веществ", default=list, help_text="Через запятую, не меньше двух.")
    factor = number("Коэффициент комбинированного действия", Within(0.1, 10), default=1)
    active = models.BooleanField("Учитывать в расчётах", default=True)
    origin = models.CharField("Основание", max_length=300, help_text=ORIGIN_HELP)

    class Meta:
        ordering = ["code"]
        verbose_name = "группа суммации"
        verbose_name_plural = "группы суммации, заданные предприятием"
        constraints = [unique("enterprise", "code", name="one_own_group", message="эта группа уже задана")]

    def __str__(self) -> str:
        return f"Группа {self.code}"

    def clean(self) -> None:
        try:
            if not isinstance(self.members, list):
                raise ValueError("нужен список кодов")
            self.members = sorted({four_digits(code) for code in self.members})
            if len(self.members) < 2:
                raise ValueError("в группе должно быть не меньше двух веществ")
        except ValueError as error:
            raise ValidationError({"members": str(error)}) from None


class Confirmation(Owned):
    """Someone's word that a marked value agrees with an official text. It changes no figure."""

    owner_field = "enterprise"

    enterprise = models.ForeignKey(Enterprise, models.CASCADE, related_name="confirmations")
    subject = models.CharField("Что сверено", max_length=CLAIM_LENGTH)
    value = models.TextField("Значение", max_length=CLAIM_LENGTH)
    document = models.CharField(
        "Документ",
        max_length=DOCUMENT_LENGTH,
        help_text="Официальный текст, с которым вы сверили: название, редакция, пункт. Его увидит инспектор.",
    )
    key = models.CharField("Отпечаток значения", max_length=64, editable=False, blank=True)
    author = models.CharField("Кто сверил", max_length=320, editable=False, blank=True)
    confirmed_on = models.DateField("Когда", default=timezone.localdate, editable=False)
    imported = models.BooleanField("Из архива", default=False, editable=False)

    class Meta:
        ordering = ["subject", "pk"]
        verbose_name = "сверка с документом"
        verbose_name_plural = "значения, сверенные с официальным текстом"
        constraints = [unique("enterprise", "key", name="one_confirmation", message="это уже сверено")]

    def __str__(self) -> str:
        return Truncator(f"{self.subject} — {self.value}").chars(150)

    def clean(self) -> None:
        self.key = ValueClaim(subject=str(self.subject), value=str(self.value)).key

    def clean_in_database(self) -> None:
        if Confirmation.objects.filter(pk=self.pk).exclude(key=self.key).exists():
            raise InputError("сверку нельзя перенести на другое значение: сверьте его отдельно", "value")

    def before_save(self, stored: Owned | None, author: str) -> None:
        """Whoever names the document answers for the check."""
        is_new = stored is None and not self.imported
        if is_new or (isinstance(stored, Confirmation) and stored.document != self.document):
            self.author, self.confirmed_on, self.imported = author, timezone.localdate(), False

    def record(self) -> ConfirmationRecord:
        return ConfirmationRecord(**{name: getattr(self, name) for name in ConfirmationRecord.model_fields})
