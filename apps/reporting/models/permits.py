import datetime

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from apps.accounts.fields import YEAR, Within, code_field, optional_number, unique
from apps.accounts.models import Owned
from apps.common.errors import InputError
from apps.common.validation import validate
from apps.inventory.models import Site, Source
from apps.inventory.snapshots import checksum
from apps.reference.services import require_known
from apps.reporting.records import PermitNorms
from apps.runs.models import Run

MONEY, TONNES = Within(0, 1e9), Within(0, 1e8)


def within_years(day: datetime.date) -> None:
    if not YEAR.least <= day.year <= YEAR.most:
        raise ValidationError(f"допустим год {YEAR}")


class Permit(Owned):
    """It has its own copy of the norms, so it outlives its run and travels in an archive."""

    owner_field = "site"
    regulator_sees = models.Q(site__issues__isnull=False) | models.Q(site__periods__closed=True)
    unlogged_fields = ("norms",)

    site = models.ForeignKey(Site, models.CASCADE, related_name="permits")
    number = models.CharField("Номер разрешения", max_length=100)
    start = models.DateField("Действует с", validators=[within_years])
    end = models.DateField("Действует по", validators=[within_years], help_text="Включительно.")
    authority = models.CharField("Кем выдано", max_length=300, blank=True)
    volume = models.CharField("Том, по которому оно выдано", max_length=300, blank=True)
    run = models.ForeignKey(
        Run, models.SET_NULL, null=True, blank=True, related_name="permits", verbose_name="Расчёт"
    )
    run_checksum = models.CharField(max_length=64, blank=True, editable=False)
    norms = models.JSONField(editable=False)  # a PermitNorms
    norms_checksum = models.CharField(max_length=64, editable=False)

    class Meta:
        ordering = ["start", "pk"]
        verbose_name = "разрешение"
        verbose_name_plural = "разрешения на выбросы"
        constraints = [
            unique("site", "start", "number", name="one_permit", message="такое разрешение уже записано")
        ]

    def __str__(self) -> str:
        return f"Разрешение № {self.number}"

    def clean(self) -> None:
        if not (isinstance(self.start, datetime.date) and isinstance(self.end, datetime.date)):
            return
        if self.end < self.start:
            raise ValidationError({"end": "срок действия кончается раньше, чем начинается"})
        if self.norms is None:
            raise InputError("выберите расчёт, из которого взять нормативы", "run")
        norms = validate(PermitNorms, self.norms)
        if norms.lines and (self.end.year < norms.first_year or self.start.year > norms.last_year):
            years = f"{norms.first_year}–{norms.last_year}"
            raise ValidationError({"start": f"нормативы заданы на {years} годы, а срок вне их"})

    def before_save(self, stored: Owned | None, author: str) -> None:
        self.norms_checksum = checksum(self.norms)

    @property
    def years(self) -> range:
        return range(self.start.year, max(self.start.year, self.end.year) + 1)

    def parsed_norms(self) -> PermitNorms:
        return PermitNorms.model_validate(self.norms)


class Measurement(Owned):
    owner_field = "site"

    site = models.ForeignKey(Site, models.CASCADE, related_name="measurements")
    source = models.ForeignKey(Source, models.CASCADE, related_name="measurements", verbose_name="Источник")
    code = code_field()
    date = models.DateField("Дата контроля", validators=[within_years])
    g_s = optional_number("Выброс, г/с", Within(0, 1e7), "Измеренный или найденный расчётом.")
    mg_m3 = optional_number("Концентрация, мг/м³", Within(0, 3e6), "При 0 °C. С нормативом сравниваются г/с.")
    protocol = models.CharField("Протокол и лаборатория", max_length=300, blank=True)

    class Meta:
        ordering = ["-date", "-pk"]
        verbose_name = "результат контроля"
        verbose_name_plural = "журнал контроля"

    def __str__(self) -> str:
        return f"Источник {self.source.number}, вещество {self.code}, {self.date:%d.%m.%Y}"

    def clean(self) -> None:
        if self.g_s is None and self.mg_m3 is None:
            raise ValidationError({"g_s": "задайте выброс или концентрацию"})

    def clean_in_database(self) -> None:
        require_known(self.site.enterprise, [self.code], "code")
        if self.date > timezone.localdate():
            raise InputError("этот день ещё не наступил", "date")


class MeasureReport(Owned):
    """A row of section 4 of form 2-ТП."""

    owner_field = "site"

    site = models.ForeignKey(Site, models.CASCADE, related_name="measure_reports")
    year = models.IntegerField("Отчётный год", validators=[YEAR])
    production = models.CharField("Производство и оборудование", max_length=300, blank=True)
    name = models.CharField("Мероприятие", max_length=300)
    group = models.CharField("Группа мероприятий", max_length=10, blank=True, help_text="Код по форме.")
    done = models.BooleanField("Выполнено", default=False)
    spent_thousand_rub = optional_number("Затраты за отчётный год, тыс. руб.", MONEY)
    spent_before_thousand_rub = optional_number("Затраты за прошлый год, тыс. руб.", MONEY)
    expected_cut_t = optional_number("Ожидаемое снижение, т", TONNES)
    actual_cut_t = optional_number("Фактическое снижение, т", TONNES)

    class Meta:
        ordering = ["-year", "pk"]
        verbose_name = "выполнение мероприятия"
        verbose_name_plural = "выполнение мероприятий"

    def __str__(self) -> str:
        return self.name
