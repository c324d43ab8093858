"""What the ecologist decides about the norms. apps.norming gives these their meaning."""

from django.core.exceptions import ValidationError
from django.db import models

from apps.accounts.fields import YEAR, Within, code_field, number, optional_number, unique
from apps.inventory.models.sites import Site, SitePart
from apps.inventory.models.sources import Source
from apps.inventory.models.stamped import Stamped
from apps.norming.choices import FORECASTS, MEASURE_KINDS
from apps.reference.services import require_known

CUT = Within(0.01, 100)
RATE = Within(0, 1e7)


class SourceDecision(SitePart):
    site: "models.ForeignKey[Site]"
    code = code_field(blank=True, help_text="Если пусто — все вещества источника.")

    class Meta:
        abstract = True

    def clean_in_database(self) -> None:
        require_known(self.site.enterprise, [self.code], "code")


class Measure(Stamped, SourceDecision):
    FIGURES = {
        "rate": ("g_s", "percent"),
        "cleaning": ("efficiency_percent",),
        "height": ("height_m",),
        "close": (),
    }

    site = models.ForeignKey(Site, models.CASCADE, related_name="measures")
    source = models.ForeignKey(Source, models.CASCADE, related_name="measures", verbose_name="Источник")
    name = models.CharField("Мероприятие", max_length=300)
    kind = models.CharField("Вид", max_length=10, choices=MEASURE_KINDS, default="rate")
    g_s = optional_number("Новый выброс, г/с", RATE, "Для одного вещества.")
    percent = optional_number("Снижение выброса, %", CUT)
    efficiency_percent = optional_number("Степень очистки, %", Within(0.01, 99.999))
    height_m = optional_number("Новая высота, м", Within(2, 500))
    year = models.IntegerField("Действует с года", validators=[YEAR])
    cost_thousand_rub = optional_number("Затраты, тыс. руб.", Within(0, 1e9))

    class Meta:
        ordering = ["year", "pk"]
        verbose_name = "мероприятие"
        verbose_name_plural = "план снижения выбросов"

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        own = self.FIGURES.get(self.kind, ())
        given = [name for names in self.FIGURES.values() for name in names if getattr(self, name) is not None]
        if stray := [name for name in given if name not in own]:
            raise ValidationError(
                dict.fromkeys(stray, "не относится к мероприятию этого вида: оставьте пустым")
            )
        if own and len(given) != 1:
            either = "задайте либо новый выброс, либо снижение в процентах"
            raise ValidationError({own[0]: either if len(own) > 1 else "нужно для мероприятия этого вида"})
        if self.g_s is not None and not self.code:
            raise ValidationError({"code": "новый выброс в г/с задаётся для одного вещества: укажите его"})


class CutRule(Stamped, SourceDecision):
    site = models.ForeignKey(Site, models.CASCADE, related_name="rules")
    source = models.ForeignKey(Source, models.CASCADE, related_name="rules", verbose_name="Источник")
    pinned = models.BooleanField("Не снижать", default=False)
    floor_g_s = number("Снижать не ниже, г/с", RATE, default=0)
    cost = number(
        "Относительная цена снижения", Within(0.001, 1000), "Чем выше, тем позже его снижают.", default=1
    )

    class Meta:
        ordering = ["source__number", "code"]
        verbose_name = "ограничение"
        verbose_name_plural = "ограничения на снижение выбросов"
        constraints = [unique("source", "code", name="one_cut_rule", message="такое ограничение уже есть")]

    def __str__(self) -> str:
        return f"Источник {self.source.number}, {self.code or 'все вещества'}"


class NmuMeasure(SourceDecision):
    site = models.ForeignKey(Site, models.CASCADE, related_name="nmu_measures")
    source = models.ForeignKey(Source, models.CASCADE, related_name="nmu_measures", verbose_name="Источник")
    name = models.CharField("Мероприятие", max_length=300)
    forecast = models.CharField("Прогноз", max_length=10, choices=FORECASTS, default="general")
    percent = number("Снижение выброса, %", CUT)

    class Meta:
        ordering = ["forecast", "pk"]
        verbose_name = "мероприятие при НМУ"
        verbose_name_plural = "мероприятия при НМУ"

    def __str__(self) -> str:
        return self.name


class NormedChoice(SitePart):
    site = models.ForeignKey(Site, models.CASCADE, related_name="normed_choices")
    code = code_field()
    normed = models.BooleanField("Нормировать", default=True)

    class Meta:
        ordering = ["code"]
        verbose_name = "решение о нормировании"
        verbose_name_plural = "изменения в перечне нормируемых веществ"
        constraints = [
            unique("site", "code", name="one_normed_choice", message="решение по веществу уже есть")
        ]

    def __str__(self) -> str:
        return f"Вещество {self.code}"

    def clean_in_database(self) -> None:
        require_known(self.site.enterprise, [self.code], "code")
