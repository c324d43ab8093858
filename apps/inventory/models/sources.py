from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.dispatch import Signal, receiver

from apps.accounts import writes
from apps.accounts.fields import COORDINATE, YEAR, Within, all_or_none, code_field, optional_number, unique
from apps.accounts.models import Owned
from apps.common.errors import InputError
from apps.common.text import is_organised, short_list
from apps.dispersion.mouth import shape_of
from apps.inventory.models.sites import Site, SitePart
from apps.inventory.models.stamped import Stamped

SIZE = Within(0.001, 500)
FROM_METHOD = "Если пусто, берётся из расчёта оборудования."
# Sent with the stored `source`. Whatever knows a source by its number may refuse with an InputError.
renumbering = Signal()
# The same, before a source is deleted by itself. It is not sent when the whole site is deleted.
deleting_source = Signal()
# Sent with a `site`. Each receiver returns the source numbers that it still knows, as a set of strings.
numbers_in_use = Signal()
SHAPES = {"point": "точечный", "line": "линейный", "area": "площадной"}
JETS = {
    "as_given": "считать как задано",
    "widened": "скорость звука и расширенное устье (приближение)",
    "virtual": "виртуальный источник, заданный вручную",
}
VIRTUAL_FIELDS = (
    "virtual_height_m",
    "virtual_diameter_m",
    "virtual_speed_m_s",
    "virtual_temperature_c",
    "virtual_origin",
)


class Workshop(SitePart):
    site = models.ForeignKey(Site, models.CASCADE, related_name="workshops")
    number = models.CharField("Номер", max_length=20)
    name = models.CharField("Наименование", max_length=300)

    class Meta:
        ordering = ["number"]
        verbose_name = "цех"
        verbose_name_plural = "цеха и участки"
        constraints = [unique("site", "number", name="one_workshop_number", message="такой номер уже есть")]

    def __str__(self) -> str:
        return f"{self.number} {self.name}"


class Source(Stamped, SitePart):
    """Height and position may wait, as in imported tables; a run names each source that lacks them."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="sources")
    workshop = models.ForeignKey(
        Workshop, models.RESTRICT, null=True, blank=True, related_name="sources", verbose_name="Цех"
    )
    number = code_field("Номер", help_text="0001–5999 — организованные, 6001–9999 — неорганизованные.")
    name = models.CharField("Наименование", max_length=300, blank=True)
    area_number = models.CharField("№ участка", max_length=10, blank=True, help_text="Участок внутри цеха.")
    area_name = models.CharField("Наименование участка", max_length=200, blank=True)
    active = models.BooleanField(
        "Действует",
        default=True,
        help_text="Ликвидированный источник хранит свой номер, но не входит в расчёт.",
    )
    first_year = models.IntegerField(
        "Год ввода в работу",
        validators=[YEAR],
        null=True,
        blank=True,
        help_text="Для будущего источника: до этого года у него нет ни выброса, ни норматива.",
    )
    height_m = optional_number("Высота, м", Within(0, 500))
    diameter_m = optional_number("Диаметр устья, м", SIZE)
    mouth_length_m = optional_number("Длина прямоугольного устья, м", SIZE)
    mouth_width_m = optional_number("Ширина прямоугольного устья, м", SIZE)
    speed_m_s = optional_number("Скорость выхода, м/с", Within(0, 3000), FROM_METHOD)
    flow_m3_s = optional_number("Расход, м³/с", Within(0, 50_000), "Вместо скорости; при температуре газа.")
    temperature_c = optional_number("Температура газа, °C", Within(-100, 3500), FROM_METHOD)
    jet = models.CharField(
        "Струя быстрее звука",
        max_length=10,
        choices=JETS,
        default="as_given",
        help_text="Формулы МРР-2017 для такой струи не годятся, и расчёт «как задано» занижает концентрацию. "
        "Расширенное устье несёт тот же расход со скоростью звука; более медленную струю оно не меняет.",
    )
    virtual_height_m = optional_number("Высота виртуального источника, м", Within(0, 1000))
    virtual_diameter_m = optional_number("Диаметр виртуального источника, м", SIZE)
    virtual_speed_m_s = optional_number("Скорость в виртуальном источнике, м/с", Within(0, 3000))
    virtual_temperature_c = optional_number(
        "Температура в виртуальном источнике, °C", Within(-100, 3500), "Если пусто — как в устье."
    )
    virtual_origin = models.CharField(
        "Откуда взят виртуальный источник",
        max_length=300,
        blank=True,
        help_text="Программа или расчёт по главе XII МРР-2017; печатается в томе.",
    )
    x_m = optional_number("X (на восток), м", COORDINATE)
    y_m = optional_number("Y (на север), м", COORDINATE)
    x2_m = optional_number("X второго конца, м", COORDINATE, "Для линейного и площадного источника.")
    y2_m = optional_number("Y второго конца, м", COORDINATE)
    width_m = optional_number(
        "Ширина площадного источника, м", Within(0, 10_000), "Концы задают его осевую линию."
    )
    season = models.CharField(
        "Сезон работы", max_length=6, choices={"summer": "только летом", "winter": "только зимой"}, blank=True
    )
    terrain = optional_number(
        "Свой коэффициент рельефа", Within(1, 4), "Если отличается от общего для объекта."
    )
    note = models.TextField("Примечание", max_length=2000, blank=True)

    class Meta:
        ordering = ["number"]
        verbose_name = "источник"
        verbose_name_plural = "источники"
        constraints = [
            unique("site", "number", name="one_source_number", message="источник с таким номером уже есть")
        ]

    def __str__(self) -> str:
        return f"{self.number} {self.name}".strip()

    @property
    def kind_text(self) -> str:
        organised = "организованный" if is_organised(self.number) else "неорганизованный"
        return f"{organised}, {SHAPES[shape_of(self.x2_m, self.width_m)]}"

    def before_save(self, stored: Owned | None, author: str) -> None:
        if isinstance(stored, Source) and stored.number != self.number:
            renumbering.send(Source, source=stored)
        super().before_save(stored, author)

    def clean(self) -> None:
        for together in (("x_m", "y_m"), ("x2_m", "y2_m"), ("mouth_length_m", "mouth_width_m")):
            all_or_none(self, *together)
        if self.diameter_m is not None and self.mouth_length_m is not None:
            raise ValidationError({"diameter_m": "задайте либо диаметр, либо длину и ширину устья"})
        if self.x2_m is not None and self.x_m is None:
            raise ValidationError({"x_m": "задан второй конец, но нет первого"})
        if self.width_m and (self.x2_m is None or (self.x2_m, self.y2_m) == (self.x_m, self.y_m)):
            raise ValidationError({"x2_m": "площадному источнику нужен второй конец, отличный от первого"})
        if self.jet == "virtual":
            needed = [name for name in VIRTUAL_FIELDS if name != "virtual_temperature_c"]
            if blank := [name for name in needed if getattr(self, name) in (None, "")]:
                raise ValidationError(dict.fromkeys(blank, "нужно для виртуального источника"))


@receiver(writes.deleting, sender=Source)
def _check_source_deletable(row: Source, **_: Any) -> None:
    deleting_source.send(Source, source=row)
    if hoods := [f"«{unit}» (источник {unit.source.number})" for unit in row.hoods.select_related("source")]:
        raise InputError(
            f"удалить нельзя: в этот источник выведены местные отсосы оборудования {short_list(hoods, 5)}. "
            "Сначала укажите для них другой источник"
        )
