"""What each inventory form asks, and in what order."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from apps.common.numbers import exact, parse_number
from apps.inventory.copying import next_number
from apps.inventory.editor.forms import InputsForm
from apps.inventory.models import Equipment, Material, Source
from apps.inventory.models.sites import GRID_FIELDS, WIND_FIELDS
from apps.web.forms import RowForm, row_form

SITE_FIELDSETS = [
    ("Объект", ["name", "code", "category", "registered_on", "address", "developer"]),
    (
        "Климат",
        ["coefficient_a", "summer_temperature_c", "winter_temperature_c", "max_wind_m_s", "terrain"],
    ),
    ("Роза ветров: как часто ветер дует с каждой стороны", [*WIND_FIELDS, "calm_percent"]),
    ("Справка УГМС", ["background_letter", "background_valid_until", "post_x_m", "post_y_m"]),
    (
        "Расчёт и нормирование",
        ["standard", "inventory_year", "first_year", "nox_factor", "terms", "strategy", "regulated_activity"],
    ),
    ("Расчётная сетка (если не задана, подбирается сама)", GRID_FIELDS),
    ("", ["note"]),
]
SOURCE_FIELDSETS = [
    ("Источник", ["number", "name", "workshop", "active"]),
    (
        "Устье и газовоздушная смесь",
        [
            "height_m",
            "diameter_m",
            "speed_m_s",
            "flow_m3_s",
            "temperature_c",
            "mouth_length_m",
            "mouth_width_m",
        ],
    ),
    ("Положение", ["x_m", "y_m", "x2_m", "y2_m", "width_m"]),
    ("Прочее", ["season", "terrain", "note"]),
]
LINE_FIELDS = [
    "number",
    "name",
    "height_m",
    "diameter_m",
    "speed_m_s",
    "flow_m3_s",
    "temperature_c",
    "x_m",
    "y_m",
]


class SourceForm(RowForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "season" in self.fields:  # the map's form is shorter
            season: Any = self.fields["season"]
            season.choices = [(key, label if key else "весь год") for key, label in season.choices]
        if not self.instance.pk and not self.is_bound and not self.initial.get("number"):
            self.initial["number"] = next_number(self.instance.site)


class OutlineField(forms.CharField):
    """One vertex a line, as two columns paste from a spreadsheet."""

    def to_python(self, value: Any) -> Any:
        points = []
        for index, line in enumerate((super().to_python(value) or "").splitlines(), 1):
            parts = re.split(r"[;\t]" if re.search(r"[;\t]", line.strip()) else r",?\s+", line.strip())
            try:
                if line.strip():
                    if len(parts) != 2:
                        raise ValueError("нужны два числа через точку с запятой")
                    points.append([parse_number(part) for part in parts])
            except ValueError as error:
                raise ValidationError(f"строка {index}: {error}") from None
        return points

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(f"{exact(x)}; {exact(y)}" for x, y in value) if isinstance(value, list) else value


class ZoneForm(RowForm):
    points = OutlineField(
        label="Вершины контура",
        help_text="По вершине в строке: «X; Y» в метрах. Можно вставить два столбца из таблицы "
        "или нарисовать контур на карте.",
        widget=forms.Textarea({"rows": 10, "placeholder": "-100; -100\n100; -100\n100; 100\n-100; 100"}),
    )


SourceLineForm = row_form(Source, [("", LINE_FIELDS)])
EquipmentForm = row_form(
    Equipment,
    [
        ("Оборудование", ["name", "count", "simultaneous", "release", "modes"]),
        (
            "Дополнительно",
            [
                "number",
                "hours_day",
                "hours_year",
                "salvo_times_year",
                "salvo_minutes",
                "settling",
                "burns_fuel",
                "note",
            ],
        ),
    ],
    InputsForm,
)
MaterialForm = row_form(Material, [("Состав", ["name", "origin"])], InputsForm)
