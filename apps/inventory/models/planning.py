"""What the ecologist decides about the norms. apps.norming gives these their meaning."""

from django.core.exceptions import ValidationError
from django.db import models

from apps.accounts.fields import YEAR, Within, code_field, number, optional_number, unique
from apps.common.errors import InputError
from apps.inventory.models.equipment import Equipment
from apps.inventory.models.sites import Site, SitePart
from apps.inventory.models.sources import Source
from apps.inventory.models.stamped import Stamped
from apps.norming.choices import CONTROL_METHODS, FORECASTS, MEASURE_KINDS
from apps.reference.services import groups_of, require_known

CUT = Within(0.01, 100)
RATE = Within(0, 1e7)
GROWTH = Within(1, 1000)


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


class PlannedRate(Stamped, SourceDecision):
    """A higher emission in given years. Where two plans cover the same emission, the higher one holds."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="planned_rates")
    source = models.ForeignKey(Source, models.CASCADE, related_name="planned_rates", verbose_name="Источник")
    equipment = models.ForeignKey(
        Equipment,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="planned_rates",
        verbose_name="Оборудование",
        help_text="Если пусто — всё оборудование источника.",
    )
    first_year = models.IntegerField("С года", validators=[YEAR])
    last_year = models.IntegerField(
        "По год включительно", validators=[YEAR], null=True, blank=True, help_text="Если пусто — и далее."
    )
    g_s_factor = optional_number("Во сколько раз больше г/с", GROWTH, "Если пусто — г/с не растёт.")
    t_year_factor = optional_number("Во сколько раз больше т/год", GROWTH, "Если пусто — т/год не растёт.")
    g_s = optional_number("Или новый выброс, г/с", RATE, "Для одного вещества.")
    t_year = optional_number("Или новый выброс, т/год", RATE, "Для одного вещества.")
    reason = models.CharField("Причина", max_length=300, help_text="Печатается в томе.")

    class Meta:
        ordering = ["first_year", "pk"]
        verbose_name = "плановый рост выброса"
        verbose_name_plural = "плановый рост выбросов"

    def __str__(self) -> str:
        return self.reason

    def clean(self) -> None:
        first, last = self.first_year, self.last_year
        if isinstance(first, int) and isinstance(last, int) and last < first:
            raise ValidationError({"last_year": "не может быть раньше первого года"})
        if all(value is None for value in (self.g_s_factor, self.t_year_factor, self.g_s, self.t_year)):
            raise ValidationError({"t_year_factor": "задайте, насколько растёт выброс: в г/с или в т/год"})
        for name in ("g_s", "t_year"):
            if getattr(self, name) is None:
                continue
            if getattr(self, f"{name}_factor") is not None:
                raise ValidationError({name: "задайте либо новый выброс, либо во сколько раз он больше"})
            if not self.code:
                raise ValidationError({"code": "новый выброс задаётся для одного вещества: укажите его"})

    def clean_in_database(self) -> None:
        super().clean_in_database()
        if self.equipment and self.equipment.source_id != self.source_id:
            raise InputError(f"это оборудование источника {self.equipment.source.number}", "equipment")


class GroupChoice(Stamped, SitePart):
    """Switches a summation group on or off for one site, whatever the site's rules say."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="group_choices")
    code = code_field("Код группы суммации")
    computed = models.BooleanField(
        "Рассчитывать", default=True, help_text="Неполная группа считается по тем веществам, которые есть."
    )
    reason = models.CharField("Основание", max_length=300, help_text="Печатается в томе.")

    class Meta:
        ordering = ["code"]
        verbose_name = "решение о группе суммации"
        verbose_name_plural = "решения о группах суммации"
        constraints = [unique("site", "code", name="one_group_choice", message="решение по группе уже есть")]

    def __str__(self) -> str:
        return f"Группа суммации {self.code}"

    def clean_in_database(self) -> None:
        if self.code not in groups_of(self.site.enterprise):
            raise InputError(
                f"группы {self.code} нет в справочнике предприятия или она там отключена", "code"
            )


class ControlChoice(Stamped, SourceDecision):
    """Changes the proposed control schedule. What is left blank stays as proposed."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="control_choices")
    source = models.ForeignKey(
        Source, models.CASCADE, related_name="control_choices", verbose_name="Источник"
    )
    method = models.CharField(
        "Метод контроля",
        max_length=12,
        choices=CONTROL_METHODS,
        blank=True,
        help_text="Если пусто — как предложено.",
    )
    times_a_year = optional_number(
        "Сколько раз в год", Within(0.1, 366), "Раз в 5 лет — это 0,2. Если пусто — как предложено."
    )
    place = models.CharField("Место отбора проб", max_length=300, blank=True)
    performer = models.CharField("Кто выполняет", max_length=300, blank=True)
    reason = models.CharField("Основание", max_length=300, help_text="Печатается в томе.")

    class Meta:
        ordering = ["source__number", "code"]
        verbose_name = "изменение плана-графика контроля"
        verbose_name_plural = "изменения плана-графика контроля"
        constraints = [
            unique("source", "code", name="one_control_choice", message="такое изменение уже есть")
        ]

    def __str__(self) -> str:
        return f"Источник {self.source.number}, {self.code or 'все вещества'}"

    def clean(self) -> None:
        if not (self.method or self.place or self.performer) and self.times_a_year is None:
            raise ValidationError({"method": "измените метод, периодичность, место отбора или исполнителя"})
