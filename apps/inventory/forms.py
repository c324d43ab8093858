"""What each inventory form asks, and in what order."""

import re
from collections.abc import Callable
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from apps.common.errors import InputError
from apps.common.numbers import exact, parse_number
from apps.geodesy.axes import PLAIN_AXES
from apps.geodesy.degrees import parse_latitude, parse_longitude
from apps.inventory.copying import next_number
from apps.inventory.editor.forms import InputsForm
from apps.inventory.models import Equipment, Material, Site, Source
from apps.inventory.models.sites import GRID_FIELDS, ORIGIN_DEGREES, ORIGIN_METRES, WIND_FIELDS
from apps.inventory.models.sources import VIRTUAL_FIELDS
from apps.inventory.modes import modes_in_use
from apps.web.forms import RowForm, WordsField, row_form

# What a row made in the browser starts with. The models' own defaults are those of release 1.0.0, which
# stored data, archives and API requests rely on.
NEW_SITE = {"minor_background": "zero", "daily_only": "annual", "strategy": "practical"}
NEW_SOURCE = {"jet": "widened"}

SITE_FIELDSETS = [
    (
        "Объект",
        ["name", "branch", "code", "category", "registered_on", "address", "oktmo", "okved", "developer"],
    ),
    (
        "Климат: нужен для расчёта рассеивания; отчётность можно вести и без него",
        ["coefficient_a", "summer_temperature_c", "winter_temperature_c", "max_wind_m_s", "terrain"],
    ),
    ("Роза ветров: как часто ветер дует с каждой стороны", [*WIND_FIELDS, "calm_percent"]),
    ("Справка УГМС", ["background_letter", "background_valid_until", "post_x_m", "post_y_m"]),
    (
        "Расчёт и нормирование",
        ["standard", "inventory_year", "first_year", "nox_factor", "terms", "strategy", "regulated_activity"],
    ),
    (
        "Правила, которые применяют при экспертизе",
        ["minor_background", "daily_only", "minor_groups", "dominant_groups"],
    ),
    ("Расчётная сетка (если не задана, подбирается сама)", GRID_FIELDS),
    ("", ["note"]),
]
SOURCE_FIELDSETS = [
    ("Источник", ["number", "name", "workshop", "area_number", "area_name", "first_year", "active"]),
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
    ("Свечи и другие струи быстрее звука", ["jet", *VIRTUAL_FIELDS]),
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


class SiteForm(RowForm):
    starts_with = NEW_SITE

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.variant_of_id:
            del self.fields["branch"]
            self.fields["name"].label = "Название варианта"


class SourceForm(RowForm):
    starts_with = NEW_SOURCE

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "season" in self.fields:  # the map's form is shorter
            season: Any = self.fields["season"]
            season.choices = [(key, label if key else "весь год") for key, label in season.choices]
        if not self.instance.pk and not self.is_bound and not self.initial.get("number"):
            self.initial["number"] = next_number(self.instance.site)


class OutlineField(forms.CharField):
    """One vertex a line, as two columns paste from a spreadsheet."""

    axes = PLAIN_AXES  # its form sets those of the site

    def to_python(self, value: Any) -> Any:
        points = []
        for index, line in enumerate((super().to_python(value) or "").splitlines(), 1):
            parts = re.split(r"[;\t]" if re.search(r"[;\t]", line.strip()) else r",?\s+", line.strip())
            try:
                if line.strip():
                    if len(parts) != 2:
                        raise ValueError("нужны два числа через точку с запятой")
                    points.append(list(self.axes.stored(*map(parse_number, parts))))
            except ValueError as error:
                raise ValidationError(f"строка {index}: {error}") from None
        return points

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        return "\n".join("; ".join(map(exact, self.axes.shown(*vertex))) for vertex in value)


class ZoneForm(RowForm):
    points = OutlineField(
        label="Вершины контура",
        help_text="По вершине в строке: «X; Y» в метрах. Можно вставить два столбца из таблицы "
        "или нарисовать контур на карте.",
        widget=forms.Textarea({"rows": 10, "placeholder": "-100; -100\n100; -100\n100; 100\n-100; 100"}),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        outline: Any = self.fields["points"]
        outline.axes = self.instance.site.axes

    def system_note(self) -> str:
        return str(self.instance.site.axes.note)

    def clean_points(self) -> list[list[float]]:
        points: list[list[float]] = self.cleaned_data["points"]
        system = self.instance.site.coordinate_system
        if system and points != self.instance.points:
            try:
                for vertex in points:
                    system.to_degrees(*vertex)
            except InputError as error:
                raise ValidationError(str(error)) from None
        return points


class AngleField(forms.CharField):
    """A latitude or a longitude, decimal or in degrees, minutes and seconds."""

    def __init__(self, name: str, parse: Callable[[str], float]) -> None:
        stored: Any = Site._meta.get_field(name)
        super().__init__(label=stored.verbose_name, help_text=stored.help_text, required=False)
        self.parse = parse

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        try:
            return self.parse(text) if text else None
        except ValueError as error:
            raise ValidationError(str(error)) from None

    def prepare_value(self, value: Any) -> Any:
        return exact(value) if isinstance(value, float) else value


class LocationForm(RowForm):
    """Apart from the site's other form, where a change of axes would change what its X and Y mean."""

    origin_latitude = AngleField("origin_latitude", parse_latitude)
    origin_longitude = AngleField("origin_longitude", parse_longitude)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["crs"].widget.attrs |= {
            "list": "msk-zones",
            "autocomplete": "off",
            "placeholder": "регион или МСК-56/2",
        }


class ModesWidget(forms.TextInput):
    """A tick for each mode that the site has, and a box for new ones."""

    template_name = "inventory/modes_widget.html"

    def __init__(self, in_use: list[str]) -> None:
        super().__init__({"placeholder": "новый режим"} if in_use else {})
        self.in_use = in_use

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        typed: list[str] = WordsField().to_python(data.get(name))
        return self._ticked(data, name) + typed

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return name not in data and not self._ticked(data, name)

    def _ticked(self, data: Any, name: str) -> list[str]:
        return [data[key] for key in data if key.startswith(f"{name}-ticked-")]

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        modes = value or []
        context = super().get_context(name, ", ".join(m for m in modes if m not in self.in_use), attrs)
        return {**context, "ticks": [(mode, mode in modes) for mode in self.in_use]}


class UnitForm(InputsForm):
    """What every piece of equipment has, whatever its method."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        source, modes = self.instance.source, self.fields["modes"]
        self.fields["modes"] = forms.Field(
            label=modes.label,
            help_text=modes.help_text,
            required=False,
            widget=ModesWidget(modes_in_use(source.site)),
        )
        hood: Any = self.fields["hood_source"]
        hood.queryset = source.site.sources.exclude(pk=source.pk).only("site", "number", "name")

    def clean_modes(self) -> list[str]:
        """The ticks come in alphabetical order, and another order of the same modes is no change."""
        typed: list[str] = self.cleaned_data["modes"]
        return self.instance.modes if set(typed) == set(self.instance.modes) else typed


SystemForm = row_form(
    Site,
    [
        ("Система", ["crs", "x_axis"]),
        ("Только если у завода своя сетка координат", [*ORIGIN_METRES, *ORIGIN_DEGREES, "turn_deg"]),
    ],
    LocationForm,
)
SourceLineForm = row_form(Source, [("", LINE_FIELDS)])
EquipmentForm = row_form(
    Equipment,
    [
        ("Оборудование", ["name", "count", "release"]),
        ("Когда работает: режимы, группа, одновременность", ["modes", "group", "simultaneous"]),
        (
            "Дополнительно: год ввода, местный отсос, часы работы",
            [
                "number",
                "first_year",
                "hood_source",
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
    UnitForm,
)
MaterialForm = row_form(Material, [("Состав", ["name", "origin"])], InputsForm)
