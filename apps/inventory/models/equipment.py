from django.core.exceptions import ValidationError
from django.db import models

from apps.accounts.fields import PERCENT, YEAR, Within, code_field, number, optional_number, unique
from apps.accounts.locks import take_turn
from apps.accounts.models import Owned
from apps.common.errors import InputError

# Release 1.0.0 defined these names here, so they stay importable from this module.
from apps.inventory.models.calculated import Calculated as Calculated
from apps.inventory.models.calculated import context_of as context_of
from apps.inventory.models.calculated import described_inputs as described_inputs
from apps.inventory.models.calculated import in_inputs as in_inputs
from apps.inventory.models.calculated import materials_of as materials_of
from apps.inventory.models.materials import Material as Material
from apps.inventory.models.sites import Site, SitePart
from apps.inventory.models.sources import Source
from apps.inventory.models.stamped import Stamped
from apps.inventory.modes import LONGEST_MODE, modes_in_use, site_spelling

UNITS = Within(1, 100_000)
OWN_SOURCE = "это собственный источник оборудования: оставьте поле пустым"
RELEASES = {"regular": "обычный", "salvo": "залповый (плановый)", "accident": "аварийный"}


class EquipmentGroup(SitePart):
    """Equipment of which only a part runs at once. One row of equipment takes one place in it."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="equipment_groups")
    name = models.CharField("Название", max_length=60)
    at_most = models.IntegerField("Одновременно работают не более", validators=[Within(1, 999)])

    class Meta:
        ordering = ["name"]
        verbose_name = "группа оборудования"
        verbose_name_plural = "группы оборудования"
        constraints = [unique("site", "name", name="one_equipment_group", message="такая группа уже есть")]

    def __str__(self) -> str:
        return self.name


class Equipment(Calculated):
    """Its inputs describe one unit in the inventory year."""

    owner_field = "source"
    feeds_runs = True
    modes_are_spelt = False  # set by whoever renames a mode for the whole site, and must not be corrected

    source = models.ForeignKey(Source, models.CASCADE, related_name="equipment")
    number = models.IntegerField("Номер в источнике", validators=[Within(1, 999)], blank=True)
    name = models.CharField("Наименование", max_length=300)
    count = models.IntegerField("Количество", validators=[UNITS], default=1, help_text="Одинаковых единиц.")
    simultaneous = models.IntegerField(
        "Из них работают одновременно",
        validators=[UNITS],
        null=True,
        blank=True,
        help_text="Если пусто — все.",
    )
    release = models.CharField(
        "Вид выброса",
        max_length=8,
        choices=RELEASES,
        default="regular",
        help_text="Аварийный выброс считается отдельно и не нормируется.",
    )
    modes = models.JSONField(
        "Режимы работы",
        default=list,
        blank=True,
        help_text="Новые — через запятую. Без режимов работает во всех. Разные режимы не складываются.",
    )
    group = models.ForeignKey(
        EquipmentGroup,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="equipment",
        verbose_name="Группа оборудования",
        help_text="Эта запись занимает в группе одно место, со всеми своими единицами.",
    )
    first_year = models.IntegerField(
        "Год ввода в работу",
        validators=[YEAR],
        null=True,
        blank=True,
        help_text="Для будущего оборудования: до этого года у него нет ни выброса, ни норматива.",
    )
    hood_source = models.ForeignKey(
        Source,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="hoods",
        verbose_name="Местный отсос выведен в источник",
        help_text="Если пусто, уловленное отсосом выходит через тот же источник, что и остальное.",
    )
    hours_day = optional_number("Часов в сутки", Within(0, 24), "Только для таблиц тома.")
    hours_year = optional_number(
        "Часов в год", Within(0, 8784), "Для таблиц тома, если их не задаёт методика."
    )
    salvo_times_year = optional_number("Залпов в год", Within(0, 1e6), "Если их не задаёт методика.")
    salvo_minutes = optional_number("Длительность залпа, мин", Within(0, 1e6))
    settling = optional_number(
        "Коэффициент оседания твёрдых веществ F",
        Within(1, 3),
        "Если пусто — как для пыли: 3, а с очисткой 2,5 или 2.",
    )
    burns_fuel = models.BooleanField(
        "Сжигает топливо ради тепла или электроэнергии",
        null=True,
        blank=True,
        help_text="Для раздела 5 формы 2-ТП. Если не указано — по методике.",
    )
    note = models.TextField("Примечание", max_length=2000, blank=True)
    # None comes from an archive of release 1.0.0, which did not say.
    imported = models.BooleanField("Создано импортом таблицы", null=True, default=False, editable=False)

    class Meta:
        ordering = ["source_id", "number"]
        verbose_name = "оборудование"
        verbose_name_plural = "оборудование"
        constraints = [
            unique("source", "number", name="one_equipment_number", message="такой номер уже есть")
        ]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        names = self.modes = self.modes or []
        if not isinstance(names, list) or not all(
            isinstance(n, str) and 0 < len(n) <= LONGEST_MODE for n in names
        ):
            raise ValidationError({"modes": f"нужен список названий не длиннее {LONGEST_MODE} знаков"})
        if (
            isinstance(self.count, int)
            and isinstance(self.simultaneous, int)
            and self.simultaneous > self.count
        ):
            raise ValidationError({"simultaneous": f"допустимо от 1 до {self.count}"})

    def clean_in_database(self) -> None:
        if self.hood_source_id == self.source_id:
            raise InputError(OWN_SOURCE, "hood_source")
        self.checked(self.source.site)
        if self.modes and not self.modes_are_spelt:
            self._respell_modes()

    def _respell_modes(self) -> None:
        """Only newly typed modes are touched, so that an edit of another field never changes the totals."""
        stored = Equipment.objects.filter(pk=self.pk).values_list("modes", flat=True).first() or []
        kept = [name for name in stored if name in self.modes]
        if len(kept) < len(self.modes):
            self.modes = site_spelling(kept + modes_in_use(self.source.site, without=self.pk), self.modes)

    def choice_label(self) -> str:
        return f"{self.source.number}, № {self.number}: {self.name}"

    def before_save(self, stored: Owned | None, author: str) -> None:
        if self.number is None:
            take_turn(self.source)  # two people who add equipment at once must not take the same number
            self.number = (self.source.equipment.aggregate(last=models.Max("number"))["last"] or 0) + 1
        super().before_save(stored, author)


class Cleaning(Stamped):
    owner_field = "equipment"
    feeds_runs = True

    equipment = models.ForeignKey(Equipment, models.CASCADE, related_name="cleaning")
    name = models.CharField("Установка: тип, марка, номер", max_length=300)
    code = code_field("Улавливаемое вещество")
    actual_percent = number("Степень очистки фактическая, %", Within(0, 99.999), "Она входит в расчёт.")
    design_percent = optional_number("Степень очистки проектная, %", PERCENT)
    coverage_percent = number(
        "Обеспеченность очисткой, %",
        PERCENT,
        "Доля времени работы с очисткой. Если меньше 100, максимальный выброс берётся без очистки.",
        default=100,
    )
    utilised_percent = number("Утилизируется из уловленного, %", PERCENT, default=0)

    class Meta:
        ordering = ["equipment_id", "code"]
        verbose_name = "газоочистка"
        verbose_name_plural = "газоочистка"
        constraints = [
            unique("equipment", "code", name="one_cleaning", message="очистка от этого вещества уже задана")
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"

    def clean_in_database(self) -> None:
        emitted = self.equipment.checked(self.equipment.source.site).sheet.emissions
        if self.code not in emitted:
            raise InputError(f"оборудование выделяет только вещества {', '.join(sorted(emitted))}", "code")
