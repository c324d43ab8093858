from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from apps.accounts.fields import YEAR, Within, code_field, number, unique
from apps.accounts.models import Owned
from apps.common.errors import InputError
from apps.filings.greenhouse.models import WarmingPotential as WarmingPotential
from apps.filings.records import PAYMENT_KINDS
from apps.inventory.models import Site
from apps.reference.services import require_known
from apps.reporting.models.permits import within_years

RUBLES = Within(0, 999_999_999_999)


class FeePayment(Owned):
    """An advance towards a year's fee, or a credit carried over into it."""

    owner_field = "site"

    site = models.ForeignKey(Site, models.CASCADE, related_name="fee_payments")
    year = models.IntegerField("Отчётный год", validators=[YEAR], help_text="За который внесена плата.")
    kind = models.CharField("Вид платежа", max_length=9, choices=PAYMENT_KINDS)
    rub = models.DecimalField("Сумма, руб.", max_digits=14, decimal_places=2, validators=[RUBLES])
    document = models.CharField("Платёжный документ", max_length=300, blank=True, help_text="Номер и дата.")

    class Meta:
        ordering = ["-year", "kind", "pk"]
        verbose_name = "платёж"
        verbose_name_plural = "авансы и зачёты"

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {self.year} год"


class FeeDeduction(Owned):
    """Money spent on a measure, by which the fee for the substances that it cuts is reduced."""

    owner_field = "site"

    site = models.ForeignKey(Site, models.CASCADE, related_name="fee_deductions")
    year = models.IntegerField("Отчётный год", validators=[YEAR])
    name = models.CharField("Мероприятие", max_length=300)
    code = code_field(help_text="Выброс которого снижает мероприятие. Если их несколько, разделите сумму.")
    rub = models.DecimalField("Затраты, руб.", max_digits=14, decimal_places=2, validators=[RUBLES])
    document = models.CharField("Подтверждающие документы", max_length=300, blank=True)

    class Meta:
        ordering = ["-year", "pk"]
        verbose_name = "затраты на мероприятие"
        verbose_name_plural = "затраты на мероприятия, уменьшающие плату"

    def __str__(self) -> str:
        return self.name

    def clean_in_database(self) -> None:
        require_known(self.site.enterprise, [self.code], "code")


class AmbientCheck(Owned):
    """A line of the schedule of observations in ambient air."""

    owner_field = "site"

    site = models.ForeignKey(Site, models.CASCADE, related_name="ambient_checks")
    place = models.CharField("Пункт наблюдений", max_length=200, help_text="Номер и адрес или название.")
    code = code_field()
    times_a_year = number("Наблюдений в год", Within(0.1, 366))
    method = models.CharField("Методика измерений", max_length=300, blank=True)
    performer = models.CharField("Кто выполняет", max_length=300, blank=True)
    first_year = models.IntegerField("С года", validators=[YEAR], null=True, blank=True)
    last_year = models.IntegerField(
        "По год",
        validators=[YEAR],
        null=True,
        blank=True,
        help_text="Укажите, когда наблюдения прекращены: тогда отчёты прошлых лет не изменятся.",
    )

    class Meta:
        ordering = ["place", "code"]
        verbose_name = "наблюдение за воздухом"
        verbose_name_plural = "план-график наблюдений за атмосферным воздухом"
        constraints = [
            unique("site", "place", "code", name="one_ambient_check", message="это вещество здесь уже есть")
        ]

    def __str__(self) -> str:
        return f"{self.place}, вещество {self.code}"

    def clean(self) -> None:
        first, last = self.first_year, self.last_year
        if isinstance(first, int) and isinstance(last, int) and last < first:
            raise ValidationError({"last_year": "наблюдения кончаются раньше, чем начинаются"})

    def clean_in_database(self) -> None:
        require_known(self.site.enterprise, [self.code], "code")


class AmbientSample(Owned):
    """It names its place in words, so that it outlives a change of the schedule."""

    owner_field = "site"

    site = models.ForeignKey(Site, models.CASCADE, related_name="ambient_samples")
    place = models.CharField("Пункт наблюдений", max_length=200, help_text="Как в плане-графике.")
    code = code_field()
    date = models.DateField("Дата отбора пробы", validators=[within_years])
    mg_m3 = number("Разовая концентрация, мг/м³", Within(0, 1e6))
    below_detection = models.BooleanField(
        "Ниже предела обнаружения", default=False, help_text="Тогда в поле концентрации укажите этот предел."
    )
    protocol = models.CharField("Протокол и лаборатория", max_length=300, blank=True)

    class Meta:
        ordering = ["-date", "-pk"]
        verbose_name = "замер в атмосферном воздухе"
        verbose_name_plural = "замеры в атмосферном воздухе"

    def __str__(self) -> str:
        return f"{self.place}, вещество {self.code}, {self.date:%d.%m.%Y}"

    def clean_in_database(self) -> None:
        require_known(self.site.enterprise, [self.code], "code")
        if self.date > timezone.localdate():
            raise InputError("этот день ещё не наступил", "date")
