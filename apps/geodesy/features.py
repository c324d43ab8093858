"""The points, lines and outlines of a file, in the file's own coordinates."""

from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import Field, ValidationError

from apps.common.errors import InputError
from apps.common.text import short_list
from apps.common.validation import Record, cause_of

MOST_VERTICES = 200_000
MOST_NOTES = 20

FeatureShape = Literal["point", "line", "outline"]
Ordinate = Annotated[float, Field(ge=-1e8, le=1e8)]
Vertex = tuple[Ordinate, Ordinate]


class Feature(Record):
    name: str = ""
    layer: str = ""  # a DXF layer, a KML folder, or the title above a part of a table
    shape: FeatureShape
    vertices: list[Vertex] = Field(min_length=1)  # an outline does not repeat its first one


class FeatureFile(Record):
    """Degrees are held east first, as metres are: longitude, then latitude."""

    # "survey" is metres under a bare X and Y, which the site's own axes explain.
    units: Literal["degrees", "metres", "survey"]
    features: list[Feature]
    crs: str = ""  # the system that the file itself names: «МСК-56» or «EPSG:32640»
    notes: list[str] = []  # what was in the file and has not been read

    def on_layers(self, names: Iterable[str]) -> "FeatureFile":
        wanted = {name.casefold(): name for name in names}
        known = {feature.layer.casefold() for feature in self.features}
        if missing := [name for key, name in wanted.items() if key not in known]:
            raise InputError(f"в файле нет слоя «{missing[0][:60]}»; есть: {self.layer_list()}")
        kept = [feature for feature in self.features if not wanted or feature.layer.casefold() in wanted]
        return self.model_copy(update={"features": kept})

    def layer_list(self) -> str:
        counts = Counter(feature.layer for feature in self.features)
        return short_list((f"«{layer}» ({count})" for layer, count in counts.items()), 60)


class FeatureList:
    """Collects what a reader finds, within the limit of vertices."""

    def __init__(self) -> None:
        self.features: list[Feature] = []
        self.notes: list[str] = []
        self._vertices = 0

    def add(
        self, name: str, layer: str, vertices: Iterable[tuple[float, float]], closed: bool = False
    ) -> None:
        """A line that ends where it began is an outline too."""
        name, layer = plain_label(name), plain_label(layer)
        kept: list[tuple[float, float]] = []
        for vertex in vertices:
            self._vertices += 1
            if self._vertices > MOST_VERTICES:
                raise InputError("в файле больше 200 000 вершин: оставьте в нём только нужное")
            if not kept or vertex != kept[-1]:
                kept.append(vertex)
        if len(kept) > 1 and kept[0] == kept[-1]:
            kept, closed = kept[:-1], True
        shape: FeatureShape = "point" if len(kept) == 1 else "outline" if closed and len(kept) > 2 else "line"
        try:
            if kept:
                self.features.append(Feature(name=name, layer=layer, shape=shape, vertices=kept))
        except ValidationError as error:
            raise InputError(f"координата: {cause_of(error.errors()[0])}", name or layer) from None

    def note_hole(self, name: str) -> None:
        self.notes.append(f"У контура «{plain_label(name)}» есть вырез; взята только внешняя граница.")

    def file(self, units: Literal["degrees", "metres", "survey"], crs: str = "") -> FeatureFile:
        if not self.features:
            raise InputError("в файле нет ни точек, ни линий, ни контуров")
        notes = list(dict.fromkeys(self.notes))
        if len(notes) > MOST_NOTES:
            notes[MOST_NOTES:] = [f"И ещё замечаний: {len(notes) - MOST_NOTES}."]
        return FeatureFile(units=units, features=self.features, crs=crs, notes=notes)


def look_like_degrees(vertices: Iterable[tuple[float, float]]) -> bool:
    """No plant's metres all lie within 180 of the origin and within 10 of each other."""
    easts, norths = zip(*vertices, strict=True)
    spread = max(max(easts) - min(easts), max(norths) - min(norths))
    return max(map(abs, easts + norths)) <= 180 and spread < 10


def plain_label(text: str) -> str:
    return " ".join("".join(sign if sign.isprintable() else " " for sign in text[:1000]).split())[:200]
