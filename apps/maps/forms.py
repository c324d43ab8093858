"""The short forms beside the map, and what the map's own requests may ask."""

from typing import Any

from django import forms

from apps.accounts.fields import COORDINATE, Within
from apps.inventory.forms import SourceForm, ZoneForm
from apps.inventory.models import ControlPoint, Source, Zone
from apps.maps.models import TIE_FIELDS, Underlay
from apps.web.forms import NumberField, PlainForm, RowForm, row_form

MOUTH = ["height_m", "diameter_m", "speed_m_s", "temperature_c"]
SHOWING = ("", ["name", "opacity_percent", "shown"])


class ScanForm(RowForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        labels = ["На скане слева, %", "На скане сверху, %", "X (на восток), м", "Y (на север), м"]
        for names in TIE_FIELDS.values():
            for name, label in zip(names, labels, strict=True):
                self.fields[name].label = label


ROW_FORMS = {
    "source": row_form(
        Source,
        [
            ("", ["number", "name", "x_m", "y_m"]),
            ("Линия или площадь", ["x2_m", "y2_m", "width_m"]),
            ("Устье", MOUTH),
        ],
        SourceForm,
    ),
    "controlpoint": row_form(ControlPoint, [("", ["name", "kind", "x_m", "y_m"])]),
    "zone": row_form(Zone, [("", ["kind", "name", "points"])], ZoneForm),
    "drawing": row_form(Underlay, [SHOWING]),
    "scan": row_form(
        Underlay, [("Точка А", TIE_FIELDS["a"]), ("Точка Б", TIE_FIELDS["b"]), SHOWING], ScanForm
    ),
}


class UploadForm(PlainForm):
    file = forms.FileField(
        label="Файл",
        help_text="Скан генплана (PNG, JPEG, TIFF, BMP, первый лист PDF) или чертёж GeoJSON в метрах, "
        "в координатах площадки. До 50 МБ.",
    )


class PlaceForm(PlainForm):
    x = NumberField(label="X, м", validators=[COORDINATE])
    y = NumberField(label="Y, м", validators=[COORDINATE])


class MoveForm(PlaceForm):
    version = forms.IntegerField(label="Версия записи", min_value=1, max_value=2**31 - 1)


class FrameForm(PlaceForm):
    scale = NumberField(label="Масштаб", validators=[Within(0.001, 50)])  # pixels in a metre
    width = forms.IntegerField(label="Ширина", min_value=100, max_value=4000)
    height = forms.IntegerField(label="Высота", min_value=100, max_value=4000)
