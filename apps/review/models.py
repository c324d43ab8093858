from django.core.exceptions import ValidationError
from django.db import models

from apps.accounts.fields import Within, unique
from apps.accounts.models import Owned
from apps.common.errors import InputError
from apps.inventory.models import Site
from apps.runs.models import Run

NOTE_LENGTH = 2000


class Issue(Owned):
    """A volume issued for review. It never changes, and neither does its run."""

    owner_field = "site"
    regulator_sees = models.Q()
    unlogged_fields = ("extras",)

    site = models.ForeignKey(Site, models.CASCADE, related_name="issues")
    number = models.IntegerField("Версия тома", validators=[Within(1, 100_000)])
    run = models.ForeignKey(Run, models.RESTRICT, related_name="issues", verbose_name="Расчёт")
    issued_at = models.DateTimeField("Выпущен")
    author = models.CharField("Кто выпустил", max_length=320)
    note = models.CharField("Пояснение к версии", max_length=NOTE_LENGTH, blank=True)
    imported = models.BooleanField("Загружен из архива", default=False)  # so its figures are the file's word
    extras = models.JSONField(editable=False)  # the VolumeExtras that it was printed with
    files = models.JSONField(editable=False)  # SHA-256 by extension, and by the key of each attachment

    class Meta:
        ordering = ["-number", "pk"]
        verbose_name = "выпущенный том"
        verbose_name_plural = "выпущенные тома"
        constraints = [
            unique("site", "number", name="one_issue_of_a_number", message="эта версия тома уже выпущена")
        ]

    def __str__(self) -> str:
        return f"Том, версия {self.number}"

    def check_unlocked(self, deleting: bool) -> None:
        if self.pk:
            raise InputError(f"версия {self.number} тома выпущена: её нельзя изменить или удалить")

    @property
    def status(self) -> str:
        outcome: Outcome | None = getattr(self, "outcome", None)
        return outcome.get_kind_display() if outcome else "на рассмотрении"


class Outcome(Owned):
    """What the regulator answered, as the ecologist recorded it."""

    class Kind(models.TextChoices):
        RETURNED = "returned", "возвращён с замечаниями"
        APPROVED = "approved", "согласован"

    PERMIT_FIELDS = ("permit_number", "permit_start", "permit_end")
    owner_field = "issue"
    regulator_sees = models.Q()

    issue = models.OneToOneField(Issue, models.CASCADE, related_name="outcome")
    kind = models.CharField("Итог рассмотрения", max_length=10, choices=Kind)
    decided_on = models.DateField("Дата решения")
    remarks = models.TextField("Замечания", max_length=20_000, blank=True)
    permit_number = models.CharField("Номер разрешения", max_length=100, blank=True)
    permit_start = models.DateField("Действует с", null=True, blank=True)
    permit_end = models.DateField("Действует по", null=True, blank=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = "итог рассмотрения"
        verbose_name_plural = "итоги рассмотрения"

    def __str__(self) -> str:
        return f"Версия {self.issue.number}: {self.get_kind_display()}"

    def clean(self) -> None:
        given = [name for name in self.PERMIT_FIELDS if getattr(self, name)]
        faults = {}
        if self.kind == self.Kind.APPROVED:
            faults = {
                name: "нужно для согласованного тома" for name in self.PERMIT_FIELDS if name not in given
            }
        elif self.kind == self.Kind.RETURNED:
            faults = dict.fromkeys(given, "у возвращённого тома нет разрешения: оставьте пустым")
            if not self.remarks.strip():
                faults["remarks"] = "запишите замечания, с которыми том возвращён"
        if self.permit_start and self.permit_end and self.permit_end < self.permit_start:
            faults["permit_end"] = "не может быть раньше начала действия"
        if faults:
            raise ValidationError(faults)
