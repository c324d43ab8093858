"""Brings a file's coordinates into a site's metres."""

from collections.abc import Callable
from dataclasses import dataclass

from apps.common.errors import InputError, located
from apps.geodesy.axes import Axes
from apps.geodesy.features import Feature, FeatureFile
from apps.geodesy.systems import CoordinateSystem

Convert = Callable[[float, float], tuple[float, float]]

NOT_TIED = "объект не привязан к местности: назовите его систему координат на странице «Система координат»"


@dataclass(frozen=True)
class Placer:
    """The site's side of the matter, and what the user has said about the file."""

    axes: Axes
    system: CoordinateSystem | None
    file_system: CoordinateSystem | None = None
    swapped: bool = False  # the file's two coordinates go the other way round than it seems

    def place(self, file: FeatureFile) -> tuple[list[Feature], str]:
        """The features in the site's metres, and a sentence on how the file was understood."""
        convert, understood = self.converter(file.units, file.crs)
        placed = []
        for feature in file.features:
            with located(f"«{feature.name or feature.layer}»" if feature.name or feature.layer else "файл"):
                vertices = [convert(*vertex) for vertex in feature.vertices]
            placed.append(feature.model_copy(update={"vertices": vertices}))
        return placed, understood

    def converter(self, units: str, named: str = "") -> tuple[Convert, str]:
        """`units` and `named` are those of a `FeatureFile`."""
        turned = self.swapped
        if units == "degrees":
            convert, understood = self._from_degrees(), "Широта и долгота пересчитаны из WGS 84"
        else:
            other = self._other_system(named)
            convert = self._from_metres(other)
            understood = f"Метры пересчитаны из системы {other.name}" if other else "Метры взяты как есть"
            if units == "survey":
                turned ^= other.name.startswith("МСК") if other else self.axes.north_first
                understood += f"; X в файле — на {'север' if turned else 'восток'}"
        if self.swapped and units != "survey":
            understood += "; координаты переставлены местами"
        return (lambda a, b: convert(b, a)) if turned else convert, f"{understood}."

    def _from_degrees(self) -> Convert:
        if (system := self.system) is None:
            raise InputError(f"в файле градусы, а {NOT_TIED}")
        return lambda longitude, latitude: system.to_metres(latitude, longitude)

    def _other_system(self, named: str) -> CoordinateSystem | None:
        """The file's system, unless that is the site's own."""
        if self.file_system or not named or self.system is None:
            return self.file_system
        if named not in self.system.name:
            with located(
                f"в файле названа другая система, {named}; укажите её в поле «Система координат файла»"
            ):
                return CoordinateSystem.parse(named)
        return self.system.main if self.system.plant_grid else None

    def _from_metres(self, other: CoordinateSystem | None) -> Convert:
        system = self.system
        if other and system is None:
            raise InputError(NOT_TIED)

        def convert(east_m: float, north_m: float) -> tuple[float, float]:
            if other and system:
                return system.to_metres(*other.to_degrees(east_m, north_m))
            if system:
                system.to_degrees(east_m, north_m)  # it refuses a mirrored place
            return east_m, north_m

        return convert
