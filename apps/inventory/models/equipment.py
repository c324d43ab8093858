from collections.abc import Iterator, Mapping
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import models

from apps.accounts.fields import PERCENT, Within, code_field, number, optional_number, unique
from apps.accounts.models import Enterprise, Owned
from apps.common.errors import InputError, Problem
from apps.common.numbers import exact
from apps.inventory.models.sites import Site
from apps.inventory.models.sources import Source
from apps.inventory.models.stamped import Stamped
from apps.methods.core import Context, Inputs, calculate, get_method
from apps.methods.core.inputs import label_of
from apps.methods.core.paths import typed_fields
from apps.methods.core.registry import Calculation, read_inputs
from apps.methods.shared.materials import MATERIALS
from apps.reference.services import require_known

UNITS = Within(1, 100_000)
RELEASES = {"regular": "обычный", "salvo": "залповый (плановый)", "accident": "аварийный"}


def materials_of(enterprise: Enterprise) -> dict[str, dict[str, Any]]:
    materials: dict[str, dict[str, Any]] = {}
    for row in enterprise.materials.all():
        materials.setdefault(row.kind, {})[row.name] = row.inputs
    return materials


def context_of(site: Site, year_share: float = 1) -> Context:
    return Context(site.nox_factor, year_share, materials_of(site.enterprise))


def in_inputs(error: InputError) -> InputError:
    """Moves a method's problems under the model's `inputs` field."""
    return InputError(Problem(f"inputs.{p.place}".rstrip("."), p.cause) for p in error.problems)


def described_inputs(model: type[Inputs], typed: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for path, spec, value in typed_fields(model, typed):
        if isinstance(value, bool):
            yield label_of(model, path), "да" if value else "нет"
        elif isinstance(value, int | float) and spec.kind == "number":
            yield label_of(model, path), f"{exact(value)} {spec.unit}".strip()
        elif value is not None:
            yield label_of(model, path), spec.choices.get(str(value), str(value))


class Calculated(Stamped):
    """A method with its inputs, as they were typed."""

    method = models.CharField("Методика", max_length=60)
    inputs = models.JSONField("Исходные данные", default=dict, blank=True)

    class Meta:
        abstract = True

    @staticmethod
    def describe_inputs(state: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        return described_inputs(get_method(state["method"]).inputs, state["inputs"])

    @staticmethod
    def describe_method(state: Mapping[str, Any]) -> dict[str, str]:
        return {"Методика": get_method(state["method"]).title}

    def inputs_model(self) -> type[Inputs]:
        return get_method(self.method).inputs

    def checked(self, site: Site, year_share: float = 1) -> Calculation:
        """Computes the inputs, or raises InputError with places under "inputs"."""
        get_method(self.method)
        try:
            calculation = calculate(self.method, self.inputs, context_of(site, year_share))
        except InputError as error:
            raise in_inputs(error) from None
        require_known(site.enterprise, calculation.sheet.emissions, "inputs")
        return calculation

    def material_names(self) -> set[str]:
        fields = typed_fields(self.inputs_model(), self.inputs)
        return {value for _, spec, value in fields if spec.kind == "material" and value}


class Equipment(Calculated):
    """Its inputs describe one unit in the inventory year."""

    owner_field = "source"
    feeds_runs = True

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
        help_text="Названия через запятую; пусто — во всех. Разные режимы не складываются.",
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
        if not isinstance(names, list) or not all(isinstance(n, str) and 0 < len(n) <= 60 for n in names):
            raise ValidationError({"modes": "нужен список названий не длиннее 60 знаков"})
        if (
            isinstance(self.count, int)
            and isinstance(self.simultaneous, int)
            and self.simultaneous > self.count
        ):
            raise ValidationError({"simultaneous": f"допустимо от 1 до {self.count}"})

    def clean_in_database(self) -> None:
        self.checked(self.source.site)

    def before_save(self, stored: Owned | None, author: str) -> None:
        if self.number is None:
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


class Material(Stamped):
    """A gas analysis or a liquid. Inputs refer to it by name."""

    owner_field = "enterprise"
    feeds_runs = True

    enterprise = models.ForeignKey(Enterprise, models.CASCADE, related_name="materials")
    kind = models.CharField("Вид", max_length=6, choices={"gas": "газ", "liquid": "жидкость"})
    name = models.CharField("Название", max_length=200)
    origin = models.CharField("Паспорт или протокол анализа", max_length=300, blank=True)
    inputs = models.JSONField("Состав и свойства", default=dict, blank=True)

    class Meta:
        ordering = ["kind", "name"]
        verbose_name = "состав"
        verbose_name_plural = "составы газов и жидкостей"
        constraints = [
            unique("enterprise", "name", name="one_material_name", message="такое название уже есть")
        ]

    def __str__(self) -> str:
        return self.name

    @staticmethod
    def describe_inputs(state: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        return described_inputs(MATERIALS[state["kind"]], state["inputs"])

    def inputs_model(self) -> type[Inputs]:
        return MATERIALS[self.kind]

    def warnings(self) -> list[str]:
        """Raises InputError if the analysis is refused."""
        found: list[str] = []
        try:
            read_inputs(self.inputs_model(), self.inputs, Context(), found.append)
        except InputError as error:
            raise in_inputs(error) from None
        return found

    def clean_in_database(self) -> None:
        self.warnings()
        stored = Material.objects.filter(pk=self.pk).first()
        if stored and (stored.name, stored.kind) != (self.name, self.kind) and (user := stored.first_user()):
            raise InputError(f"состав выбран в «{user}», поэтому название менять нельзя", "name")

    def check_unlocked(self, deleting: bool) -> None:
        if deleting and (user := self.first_user()):
            raise InputError(f"удалить нельзя: состав выбран в «{user}»")

    def first_user(self) -> Calculated | None:
        for model in apps.get_models():
            if issubclass(model, Calculated):
                for row in model._default_manager.filter(
                    **{model.enterprise_path(): self.enterprise_id}
                ).iterator():
                    if self.name in row.material_names():
                        return row
        return None
