"""The short forms beside the map, and what the map's own requests may ask."""

from typing import Any

from django import forms
from django.http import QueryDict

from apps.accounts.fields import COORDINATE, Within
from apps.dispersion.study import rose
from apps.geodesy.placing import Placer
from apps.geodesy.systems import CoordinateSystem
from apps.inventory.forms import SourceForm, ZoneForm
from apps.inventory.models import ControlPoint, Site, Source, Zone
from apps.inventory.models.sites import RHUMBS, known_system
from apps.maps.models import TIE_FIELDS, Underlay
from apps.web.forms import NumberField, PlainForm, RowForm, row_form

MOUTH = ["height_m", "diameter_m", "speed_m_s", "temperature_c"]
SANITARY_WIDTH = Within(1, 20_000)
SHOWING = ("", ["name", "opacity_percent", "shown"])


class ScanForm(RowForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        labels = ["На скане слева, %", "На скане сверху, %", "X (на восток), м", "Y (на север), м"]
        for names in TIE_FIELDS.values():
            for name, label in zip(names, labels, strict=True):
                self.fields[name].label = self.instance.site.axes.label(name, label)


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


class ForeignFileForm(PlainForm):
    """What a user may have to say about a file whose coordinates are not written as the site's are."""

    crs = forms.CharField(
        label="Система координат файла",
        required=False,
        max_length=500,
        validators=[known_system],
        help_text="Только если его метры не в системе объекта: МСК-56/2, EPSG:32640 или строка PROJ.",
    )
    swapped = forms.BooleanField(label="Поменять местами X и Y файла", required=False)

    def placer(self, site: Site) -> Placer:
        named = self.cleaned_data["crs"]
        file_system = CoordinateSystem.parse(named) if named else None
        return Placer(site.axes, site.coordinate_system, file_system, self.cleaned_data["swapped"])


class UploadForm(ForeignFileForm):
    file = forms.FileField(
        label="Файл",
        help_text="Скан генплана (PNG, JPEG, TIFF, BMP, первый лист PDF; до A0 при 300 dpi) или чертёж "
        "(DXF, KML, GeoJSON). До 50 МБ.",
    )
    world = forms.FileField(
        label="Файл привязки скана",
        required=False,
        help_text="PGW, JGW, TFW или WLD: с ним скан ляжет на место сам.",
    )
    field_order = ["file", "world", "crs", "swapped"]


class SanitaryForm(PlainForm):
    fieldsets = [("", ["distance_m", "replace"]), ("По румбам, где расстояние другое", RHUMBS)]
    distance_m = NumberField(
        label="От границы площадки, м",
        required=False,
        validators=[SANITARY_WIDTH],
        help_text="Из санитарной классификации или решения об установлении зоны.",
    )

    def __init__(self, site: Site, data: QueryDict | None) -> None:
        super().__init__(data)
        for name, label in zip(RHUMBS, rose.RHUMBS, strict=True):
            self.fields[name] = NumberField(label=f"{label}, м", required=False, validators=[SANITARY_WIDTH])
        if site.zones.filter(kind="sanitary").exists():
            self.fields["replace"] = forms.BooleanField(
                label="Заменить прежнюю СЗЗ", required=False, initial=True
            )

    def distances(self) -> list[Any]:
        """By rhumb, clockwise from north. A rhumb that is left blank takes the common distance."""
        given = [self.cleaned_data.get(name) for name in RHUMBS]
        return [self.cleaned_data.get("distance_m") if distance is None else distance for distance in given]

    def clean(self) -> None:
        if not self.errors and None in self.distances():
            self.add_error("distance_m", "задайте общее расстояние или все восемь румбов")


class PlaceForm(PlainForm):
    x = NumberField(label="X, м", validators=[COORDINATE])
    y = NumberField(label="Y, м", validators=[COORDINATE])


class MoveForm(PlaceForm):
    version = forms.IntegerField(label="Версия записи", min_value=1, max_value=2**31 - 1)


class FrameForm(PlaceForm):
    scale = NumberField(label="Масштаб", validators=[Within(0.001, 50)])  # pixels in a metre
    width = forms.IntegerField(label="Ширина", min_value=100, max_value=4000)
    height = forms.IntegerField(label="Высота", min_value=100, max_value=4000)
