"""The two steps: a file and what is known of it; then what each of its features is."""

import math
from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import QueryDict

from apps.common.errors import InputError
from apps.common.numbers import significant
from apps.common.text import plural
from apps.documents.reading import limits
from apps.geodesy.features import Feature, FeatureFile, FeatureList
from apps.inventory.location import degrees_at
from apps.inventory.models import Site
from apps.maps.bringing.guessing import NEW_SOURCE, guess, roles_for
from apps.maps.bringing.reading import read_places, read_typed
from apps.maps.bringing.saving import ChosenFeature
from apps.maps.forms import ForeignFileForm
from apps.web.forms import CodeField, PlainForm

MOST_FEATURES = 500
FAR_M = 20_000


class PlacesFileForm(ForeignFileForm):
    file = forms.FileField(
        label="Файл",
        required=False,
        help_text="KML, KMZ, GeoJSON, DXF или список точек в XLSX, CSV, TXT, DOCX: номер и широта с долготой "
        "либо X и Y.",
    )
    text = forms.CharField(
        label="Или вставьте список",
        required=False,
        widget=forms.Textarea({"rows": 4, "placeholder": "0001; 51°46′05″; 55°05′49″"}),
    )
    joined = forms.BooleanField(label="Точки — вершины одного контура", required=False)
    layers = forms.CharField(
        label="Только слои", required=False, help_text="Слои DXF или папки KML, через точку с запятой."
    )
    field_order = ["file", "text", "joined", "layers", "crs", "swapped"]

    def features(self, site: Site) -> FeatureFile:
        """In the site's metres. Raises InputError."""
        values = self.cleaned_data
        if bool(values["file"]) == bool(values["text"]):
            raise InputError("выберите файл или вставьте список, но не то и другое сразу")
        if values["file"]:
            file = read_places(values["file"].read(limits.FILE_BYTES + 1))
        else:
            file = read_typed(values["text"])
        file = file.on_layers(name.strip() for name in values["layers"].split(";") if name.strip())
        features, understood = self.placer(site).place(file)
        if values["joined"]:
            features = _joined(features)
        if len(features) > MOST_FEATURES:
            raise InputError(
                f"объектов больше {MOST_FEATURES}: назовите нужные слои, а весь чертёж загрузите "
                f"как подложку. Слои файла: {file.layer_list()}"
            )
        notes = [understood, *file.notes]
        if file.units == "degrees" and (system := site.coordinate_system):
            notes += system.caveats
        return FeatureFile(units="metres", features=features, notes=notes)


def _joined(features: list[Feature]) -> list[Feature]:
    points = [feature.vertices[0] for feature in features if feature.shape == "point"]
    found = FeatureList()
    found.add("", "", points, closed=True)
    return [*found.features, *(feature for feature in features if feature.shape != "point")]


class FeatureRolesForm(PlainForm):
    """It carries the features with it, so nothing is stored until it is saved."""

    features = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, site: Site, file: FeatureFile, data: QueryDict | None = None) -> None:
        super().__init__(data, initial={"features": file.model_dump_json()})
        self.site, self.file = site, file
        sources = site.sources.values_list("number", "x_m", "y_m")
        self.known = {number: None if x is None or y is None else (x, y) for number, x, y in sources}
        for index, feature in enumerate(file.features):
            guessed = guess(feature, self.known)
            fields = {
                "role": forms.ChoiceField(
                    label="Что это",
                    choices={"": "Что это?", **roles_for(feature)},
                    error_messages={"required": "выберите, что это, или «Не загружать»"},
                ),
                "number": CodeField(label="Номер источника", required=False),
                "name": forms.CharField(label="Название", required=False, max_length=200),
            }
            for name, field in fields.items():
                field.initial = guessed[name]
                kind = "form-select" if name == "role" else "form-control"
                field.widget.attrs |= {"class": f"{kind} {kind}-sm", "aria-label": field.label}
                if name != "role":
                    field.widget.attrs["placeholder"] = field.label
                self.fields[f"{name}-{index}"] = field

    def chosen(self) -> list[ChosenFeature]:
        return [
            ChosenFeature(
                feature, *(self.cleaned_data[f"{name}-{index}"] for name in ("role", "number", "name"))
            )
            for index, feature in enumerate(self.file.features)
        ]

    def rows(self) -> Iterator[dict[str, Any]]:
        for index, feature in enumerate(self.file.features):
            role, number, name = (self[f"{name}-{index}"] for name in ("role", "number", "name"))
            yield {
                "feature": feature,
                "about": self._about(feature, str(number.value() or "")),
                "role": role,
                "number": number if NEW_SOURCE in roles_for(feature) else None,
                "name": name,
                "errors": [*role.errors, *number.errors, *name.errors],
            }

    def shared_roles(self) -> dict[str, str]:
        """For the drop-down that answers for all the features that are still unanswered."""
        return {role: label for feature in self.file.features for role, label in roles_for(feature).items()}

    def warning(self) -> str:
        """Mirrored axes or a wrong zone put a file far from all that the site already has."""
        places = [place for place in self.known.values() if place]
        places += [zone.points[0] for zone in self.site.zones.all()]
        gaps = [
            min((math.dist(one.vertices[0], place) for place in places), default=0)
            for one in self.file.features
        ]
        if max(gaps) < FAR_M:
            return ""
        distance = significant(max(gaps) / 1000, 2)
        return (
            f"От того, что уже есть на карте, объекты файла лежат на расстоянии до {distance} км. "
            "Проверьте систему координат и не перепутаны ли X и Y."
        )

    def _about(self, feature: Feature, number: str) -> str:
        first = feature.vertices[0]
        if feature.shape == "point":
            about = "; ".join(filter(None, [self.site.axes.place(*first), degrees_at(self.site, *first)]))
            if old := self.known.get(number):
                about += f"; в {math.dist(first, old):.0f} м от нынешнего места источника {number}"
            return about
        vertices = plural(len(feature.vertices), "вершина", "вершины", "вершин")
        shape = "контур" if feature.shape == "outline" else "незамкнутая линия"
        return f"{shape}, {vertices}; начало: {self.site.axes.place(*first)}"
