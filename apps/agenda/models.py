import datetime
import uuid
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.utils import timezone

from apps.accounts.fields import YEAR, Within, unique
from apps.accounts.models import Enterprise, Owned
from apps.agenda.rules import BUILT_IN, CATEGORIES, REPEATS, DeadlineRule
from apps.common.errors import InputError
from apps.inventory.models import Site
from apps.reporting.models.permits import within_years
from apps.reporting.records import QUARTERS

CATEGORY_FIELDS = dict(zip(CATEGORIES, ("category_1", "category_2", "category_3", "category_4"), strict=True))
rule_key = RegexValidator(r"\A[0-9a-z-]+\Z", "такого срока нет")


def today() -> datetime.date:
    return timezone.localdate()


def built_in_names() -> dict[str, str]:
    """It is a function so that an edit of the built-in rules needs no migration."""
    return {key: rule.name for key, rule in BUILT_IN.items()}


class Deadline(Owned):
    """Replaces a built-in rule of the calendar for all of an enterprise's sites, or adds a rule."""

    owner_field = "enterprise"

    enterprise = models.ForeignKey(Enterprise, models.CASCADE, related_name="deadlines")
    # What a mark names it by. It is not the id, so that marks keep their meaning in an archive.
    key = models.CharField("Ключ срока", max_length=20, blank=True, editable=False, validators=[rule_key])
    replaces = models.CharField(
        "Встроенный срок",
        max_length=20,
        blank=True,
        choices=built_in_names,
        help_text="Если не выбран, добавляется свой срок.",
    )
    name = models.CharField("Что сделать", max_length=200, blank=True, help_text="Только для своего срока.")
    repeats = models.CharField(
        "Как часто", max_length=10, blank=True, choices=REPEATS, help_text="Только для своего срока."
    )
    month = models.IntegerField(
        "Месяц после конца периода",
        validators=[Within(1, 12)],
        null=True,
        blank=True,
        help_text="1 — январь после года или апрель после I квартала.",
    )
    day = models.IntegerField("Число месяца", validators=[Within(1, 31)], null=True, blank=True)
    notice_days = models.IntegerField("Напоминать за, дней", validators=[Within(0, 730)], default=30)
    category_1 = models.BooleanField("I категория", default=True)
    category_2 = models.BooleanField("II категория", default=True)
    category_3 = models.BooleanField("III категория", default=True)
    category_4 = models.BooleanField("IV категория", default=True)
    basis = models.CharField("Основание", max_length=300, help_text="Акт или приказ, где назван срок.")

    class Meta:
        ordering = ["pk"]
        verbose_name = "срок"
        verbose_name_plural = "сроки"
        constraints = [models.UniqueConstraint(fields=["enterprise", "key"], name="one_deadline_of_a_key")]

    def __str__(self) -> str:
        return BUILT_IN[self.replaces].name if self.replaces in BUILT_IN else self.name

    def clean(self) -> None:
        built_in, faults = BUILT_IN.get(self.replaces), {}
        for name in ("name", "repeats"):
            if built_in and getattr(self, name):
                faults[name] = "у встроенного срока это не меняется: оставьте пустым"
            elif not built_in and not getattr(self, name):
                faults[name] = "нужно для своего срока"
        by_document = built_in is not None and built_in.repeats == "document"
        for name in ("month", "day"):
            if by_document and getattr(self, name) is not None:
                faults[name] = "эта дата берётся из документа объекта: оставьте пустым"
            elif not by_document and getattr(self, name) is None:
                faults[name] = "задайте месяц и число"
        if faults:
            raise ValidationError(faults)

    def clean_in_database(self) -> None:
        others = Deadline.objects.filter(enterprise=self.enterprise_id).exclude(pk=self.pk)
        if self.replaces and others.filter(key=self.replaces).exists():
            raise InputError("этот срок уже изменён: откройте его в списке сроков", "replaces")

    def before_save(self, stored: Owned | None, author: str) -> None:
        if self.replaces:
            self.key = self.replaces
        elif not self.key or self.key in BUILT_IN:
            self.key = f"own-{uuid.uuid4().hex[:12]}"

    @property
    def rule(self) -> DeadlineRule:
        built_in = BUILT_IN.get(self.replaces)
        # Changing only whom a rule concerns, or how early it shows, does not vouch for its date.
        same = built_in and (built_in.month, built_in.day, built_in.basis) == (
            self.month,
            self.day,
            self.basis,
        )
        return DeadlineRule(
            key=self.key,
            name=str(self),
            repeats=built_in.repeats if built_in else self.repeats,
            month=self.month,
            day=self.day,
            notice_days=self.notice_days,
            categories=tuple(category for category, name in CATEGORY_FIELDS.items() if getattr(self, name)),
            evidence=built_in.evidence if built_in and same else "own",
            basis=self.basis,
        )


def rules_with(deadlines: Iterable[Deadline]) -> dict[str, DeadlineRule]:
    """The rules in force for the enterprise that these rows belong to."""
    return BUILT_IN | {row.key: row.rule for row in deadlines}


class DeadlineMark(Owned):
    """Says that a site has met one deadline, or need not."""

    owner_field = "site"

    site = models.ForeignKey(Site, models.CASCADE, related_name="deadline_marks")
    deadline = models.CharField("Срок", max_length=20, validators=[rule_key])
    year = models.IntegerField("За год", validators=[YEAR])
    quarter = models.IntegerField("Период", choices=QUARTERS, default=0)
    done_on = models.DateField("Дата", default=today, validators=[within_years])
    not_required = models.BooleanField("Не требуется", default=False)
    note = models.CharField(
        "Примечание", max_length=300, blank=True, help_text="Например, входящий номер или причина."
    )

    class Meta:
        ordering = ["-year", "quarter", "pk"]
        verbose_name = "отметка о выполнении"
        verbose_name_plural = "отметки о выполнении"
        constraints = [
            unique(
                "site", "year", "quarter", "deadline", name="one_deadline_mark", message="отметка уже есть"
            )
        ]

    def __str__(self) -> str:
        name = BUILT_IN[self.deadline].name if self.deadline in BUILT_IN else "Свой срок"
        return f"{name}, {self.year}, {QUARTERS.get(self.quarter)}"

    def clean_in_database(self) -> None:
        rule = rules_with(self.site.enterprise.deadlines.all()).get(self.deadline)
        if rule is None:
            raise InputError("такого срока нет", "deadline")
        allowed = rule.quarters or (0,)
        if self.quarter not in allowed:
            raise InputError(
                f"для этого срока подходит: {', '.join(QUARTERS[q] for q in allowed)}", "quarter"
            )
        if self.done_on > today():
            raise InputError("этот день ещё не наступил", "done_on")
