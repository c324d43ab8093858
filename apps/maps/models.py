from django.core.exceptions import ValidationError
from django.db import models

from apps.accounts.fields import COORDINATE, PERCENT, Within, all_or_none, number, optional_number
from apps.accounts.models import Owned
from apps.inventory.models import Site
from apps.maps.records import TiePoint, fault_of

TIE_FIELDS = {point: [f"{point}_{name}" for name in TiePoint.model_fields] for point in "ab"}


class Underlay(Owned):
    """A scanned general plan or a drawing. Its file outlives it, so that the history can restore it."""

    owner_field = "site"

    site = models.ForeignKey(Site, models.CASCADE, related_name="underlays")
    name = models.CharField("Название", max_length=200)
    kind = models.CharField(
        "Вид", max_length=10, choices={"scan": "скан", "drawing": "чертёж GeoJSON"}, editable=False
    )
    file = models.FileField(max_length=200, editable=False)
    bounds = models.JSONField(editable=False)  # as `Content.bounds`
    shown = models.BooleanField("Показывать", default=True)
    opacity_percent = number("Яркость, %", Within(5, 100), default=55)
    a_left_percent = optional_number("Точка А: слева, %", PERCENT)
    a_top_percent = optional_number("Точка А: сверху, %", PERCENT)
    a_x_m = optional_number("Точка А: X, м", COORDINATE)
    a_y_m = optional_number("Точка А: Y, м", COORDINATE)
    b_left_percent = optional_number("Точка Б: слева, %", PERCENT)
    b_top_percent = optional_number("Точка Б: сверху, %", PERCENT)
    b_x_m = optional_number("Точка Б: X, м", COORDINATE)
    b_y_m = optional_number("Точка Б: Y, м", COORDINATE)

    class Meta:
        ordering = ["-kind", "pk"]  # from the bottom up: scans, then drawings
        verbose_name = "подложка"
        verbose_name_plural = "подложки"

    def __str__(self) -> str:
        return self.name

    @property
    def ties(self) -> tuple[TiePoint, TiePoint] | None:
        a, b = ({name[2:]: getattr(self, name) for name in names} for names in TIE_FIELDS.values())
        if not all(isinstance(value, int | float) for value in (*a.values(), *b.values())):
            return None
        return TiePoint.model_construct(**a), TiePoint.model_construct(**b)

    @property
    def is_placed(self) -> bool:
        return self.kind == "drawing" or self.ties is not None

    def clean(self) -> None:
        all_or_none(self, *TIE_FIELDS["a"], *TIE_FIELDS["b"])
        if self.ties and (cause := fault_of(*self.ties)):
            raise ValidationError(cause)
