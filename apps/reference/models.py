from django.core.exceptions import ValidationError
from django.db import models

from apps.accounts.fields import Within, code_field, number, optional_number, unique
from apps.accounts.models import Enterprise, Owned
from apps.common.text import four_digits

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
