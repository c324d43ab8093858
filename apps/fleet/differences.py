"""The values in which a copy may differ from its model: one column of the workbook for each."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from apps.accounts.models import Owned
from apps.common.numbers import exact, parse_number
from apps.common.text import four_digits
from apps.geodesy.axes import Axes
from apps.geodesy.degrees import parse_latitude, parse_longitude
from apps.inventory.models import Equipment, Site
from apps.inventory.models.equipment import materials_of
from apps.inventory.models.sites import SECTOR_FIELDS, WIND_FIELDS
from apps.methods.core import get_method
from apps.methods.core.fields import Spec
from apps.methods.core.inputs import label_of
from apps.methods.core.paths import typed_fields
from apps.methods.core.units import to_unit
from apps.reporting.entry_table import TRUTH
from apps.reporting.questions import row_names
from apps.web.forms import form_field

# These name one site, so a copy never takes them from its model.
IDENTITY = ("name", "code", "address", "oktmo", "registered_on")
POSITION = {"latitude": "Широта", "longitude": "Долгота"}
SITE_FIELDS = (
    "category",
    "coefficient_a",
    "summer_temperature_c",
    "winter_temperature_c",
    "max_wind_m_s",
    "terrain",
    "background_letter",
    "background_valid_until",
)
SOURCE_FIELDS = ("active", "height_m", "diameter_m", "speed_m_s", "flow_m3_s", "temperature_c")
# These are offered only where the model has a value.
SOURCE_FIELDS_IF_SET = ("mouth_length_m", "mouth_width_m", "x_m", "y_m", "x2_m", "y2_m", "width_m")
UNIT_FIELDS_IF_SET = ("simultaneous", "hours_year", "salvo_times_year", "salvo_minutes")
CLEAR = "очистить"  # an empty cell keeps the model's value, so this word asks for none


@dataclass(frozen=True)
class CopyColumn:
    key: str  # "name", "source/0001/height_m", "unit/0001.1/inputs.fuel"
    heading: str
    row: Owned  # of the model
    name: str  # a field of the row, or the path of a method's input
    value: Any = None  # the model's
    spec: Spec | None = None  # for a method's input
    choices: Mapping[str, str] = field(default_factory=dict)

    @property
    def is_number(self) -> bool:
        if self.spec:
            return self.spec.kind == "number"
        return self.key in POSITION or isinstance(self._field, models.FloatField | models.IntegerField)

    @property
    def _field(self) -> Any:
        return self.row._meta.get_field(self.name)

    def cell(self, value: Any) -> str | float | None:
        """A value as the table writes it."""
        if isinstance(value, bool):
            return "да" if value else "нет"
        if value is None or (isinstance(value, int | float) and not self.choices):
            return value
        if not self.spec and isinstance(self._field, models.DateField) and value:
            return f"{self._field.to_python(value):%d.%m.%Y}"
        return self.choices.get(str(value), str(value))

    def shown(self, value: Any) -> str:
        cell = self.cell(value)
        return exact(cell) if isinstance(cell, int | float) else cell or "—"

    def read(self, text: str) -> Any:
        """The value of a cell, as JSON can hold it. Raises ValueError with the cause."""
        if self.key in POSITION:
            return (parse_latitude if self.key == "latitude" else parse_longitude)(text)
        if text.casefold() == CLEAR and self.key != "name":
            return None if self.spec or self._field.null else ""
        if self.choices:
            for key, label in self.choices.items():
                if text.casefold() in (key.casefold(), label.casefold()):
                    return key
            raise ValueError(f"допустимые значения: {'; '.join(self.choices.values())}")
        if self.spec.kind == "flag" if self.spec else isinstance(self._field, models.BooleanField):
            if text.casefold() not in TRUTH:
                raise ValueError("нужно «да» или «нет»")
            return TRUTH[text.casefold()]
        return _read_input(self.spec, text) if self.spec else _read_field(self._field, text)


def _read_input(spec: Spec, text: str) -> Any:
    if spec.kind != "number":
        return four_digits(text) if spec.kind == "code" else text
    if not spec.allows(to_unit(text, spec.unit)):
        raise ValueError(f"допустимо {spec.range_text}")
    try:
        return parse_number(text)
    except ValueError:
        return text  # typed with its unit, which the sheet shows


def _read_field(model_field: Any, text: str) -> Any:
    reader = form_field(model_field)
    assert reader
    if model_field.name == "oktmo" and len(text) in (7, 10):
        text = f"0{text}"  # a spreadsheet drops the leading zero of a region's code
    try:
        value = reader.clean(text)
    except ValidationError as error:
        if isinstance(model_field, models.DateField):
            raise ValueError(f"«{text[:40]}» — не дата: нужно, например, 25.03.2020") from None
        raise ValueError("; ".join(error.messages)) from None
    return value.isoformat() if hasattr(value, "isoformat") else value


def copy_columns(model: Site) -> list[CopyColumn]:
    """The site's own values first, then its background, its control points, and each source in turn."""
    axes = model.axes
    columns = [_of_field("", "", model, name, axes) for name in ("name", "code", "branch")]
    columns += [CopyColumn(key, heading, model, key) for key, heading in POSITION.items()]
    columns += [_of_field("", "", model, name, axes) for name in (*IDENTITY[2:], *SITE_FIELDS)]
    columns += [_of_field("", "Роза ветров: ", model, name, axes) for name in (*WIND_FIELDS, "calm_percent")]
    for row in model.backgrounds.all():
        for name in _set_fields(row, ("mg_m3", *SECTOR_FIELDS, "annual_mg_m3"), axes):
            columns.append(_of_field(f"background/{row.code}/", f"Вещество {row.code}: ", row, name, axes))
    for number, point in enumerate(model.points.all(), 1):
        for name in axes.ordered(["x_m", "y_m"]):
            columns.append(_of_field(f"point/{number}/", f"Точка {number} «{point}»: ", point, name, axes))
    materials = materials_of(model.enterprise)
    for source in model.sources.prefetch_related("equipment"):
        for name in (*SOURCE_FIELDS, *_set_fields(source, SOURCE_FIELDS_IF_SET, axes)):
            prefix = f"Источник {source.number}: "
            columns.append(_of_field(f"source/{source.number}/", prefix, source, name, axes))
        for unit in source.equipment.all():
            columns += _of_unit(unit, materials, axes)
    return columns


def _set_fields(row: Owned, names: tuple[str, ...], axes: Axes) -> list[str]:
    return axes.ordered(name for name in names if getattr(row, name) is not None)


def _of_field(key: str, prefix: str, row: Owned, name: str, axes: Axes) -> CopyColumn:
    model_field: Any = row._meta.get_field(name)
    heading = prefix + axes.label(name, str(model_field.verbose_name))
    value = None if isinstance(row, Site) and name in IDENTITY else getattr(row, name)
    return CopyColumn(key + name, heading, row, name, value, choices=dict(model_field.choices or ()))


def _of_unit(unit: Equipment, materials: Mapping[str, Any], axes: Axes) -> Iterator[CopyColumn]:
    number = f"{unit.source.number}.{unit.number}"
    key, prefix = f"unit/{number}/", f"{number} «{unit.name}»: "
    inputs, own = get_method(unit.method).inputs_for(unit.inputs, materials), []
    rows = dict(row_names(inputs, unit.inputs))
    for path, spec, value in typed_fields(inputs, unit.inputs):
        if not spec.hidden:
            _, row = rows.get(path.rpartition(".")[0], ("", ""))
            label = f"{spec.label} ({row})" if row else label_of(inputs, path)
            heading = ", ".join(filter(None, [prefix + label, spec.unit]))
            shown = spec.default if value is None else value
            own.append(CopyColumn(f"{key}inputs.{path}", heading, unit, path, shown, spec, spec.choices))
    own[:0] = [
        _of_field(key, prefix, unit, n, axes) for n in ("count", *_set_fields(unit, UNIT_FIELDS_IF_SET, axes))
    ]
    headings = [column.heading for column in own]
    for column in own:
        # Two inputs of a method may have one label, and their paths then tell them apart.
        if column.spec and headings.count(column.heading) > 1:
            column = replace(column, heading=f"{column.heading} ({column.name})")
        yield column
