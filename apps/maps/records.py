"""An underlay as an archive carries it, and as the printed plan takes it. It makes no query."""

import cmath
import io
import math
from collections.abc import Iterable, Mapping
from typing import Annotated, Self

from PIL import Image
from pydantic import Field, model_validator

from apps.common.errors import InputError, located
from apps.common.validation import Number, Record
from apps.dispersion.plan import LineUnderlay, RasterUnderlay
from apps.dispersion.scenario import Coordinate
from apps.maps.files import read_underlay

Percent = Annotated[Number, Field(ge=0, le=100)]


class TiePoint(Record):
    """A place on a scan, from its top left corner, and the same place on the ground."""

    left_percent: Percent
    top_percent: Percent
    x_m: Coordinate
    y_m: Coordinate


class UnderlayRecord(Record):
    name: str = Field(min_length=1, max_length=200)
    file: str  # the key of its bytes, which travel apart
    shown: bool = True
    opacity_percent: Annotated[Number, Field(ge=5, le=100)] = 55
    ties: tuple[TiePoint, TiePoint] | None = None  # None for a drawing, and for a scan not yet placed

    @model_validator(mode="after")
    def _ties_differ(self) -> Self:
        if self.ties and (cause := fault_of(*self.ties)):
            raise ValueError(cause)
        return self

    def data_in(self, files: Mapping[str, bytes]) -> bytes:
        if self.file not in files:
            raise InputError(f"в архиве нет файла «{self.file[:200]}»")
        return files[self.file]


def fault_of(a: TiePoint, b: TiePoint) -> str | None:
    """Why two points cannot place a scan."""
    if math.dist((a.left_percent, a.top_percent), (b.left_percent, b.top_percent)) < 2:
        return "точки привязки слишком близки на скане: выберите их в разных углах"
    if not 1 <= math.dist((a.x_m, a.y_m), (b.x_m, b.y_m)) <= 100_000:
        return "между точками привязки должно быть от 1 м до 100 км: проверьте координаты"
    return None


def placing(a: TiePoint, b: TiePoint, width: int, height: int) -> tuple[complex, complex]:
    """The scan's top left corner as x + iy, and the step on the ground of one pixel to the right."""
    first, second = (complex(p.left_percent * width, -p.top_percent * height) / 100 for p in (a, b))
    step = complex(b.x_m - a.x_m, b.y_m - a.y_m) / (second - first)
    return complex(a.x_m, a.y_m) - first * step, step


def plan_underlays(
    records: Iterable[UnderlayRecord], files: Mapping[str, bytes]
) -> list[RasterUnderlay | LineUnderlay]:
    """For `Plan.underlays`: the shown and placed ones, scans below drawings."""
    scans: list[RasterUnderlay] = []
    drawings: list[LineUnderlay] = []
    for record in (record for record in records if record.shown):
        with located(f"Подложка «{record.name}»"):
            content = read_underlay(record.data_in(files))
            if content.kind == "drawing":
                drawings.append(LineUnderlay.from_file(content.data))
            elif record.ties:
                scans.append(_raster(content.data, record.ties, record.opacity_percent / 100))
    return [*scans, *drawings]


def _raster(data: bytes, ties: tuple[TiePoint, TiePoint], opacity: float) -> RasterUnderlay:
    width, height = Image.open(io.BytesIO(data)).size
    corner, step = placing(*ties, width, height)
    centre, half = corner + step * complex(width, -height) / 2, abs(step) * complex(width, height) / 2
    low, high = centre - half, centre + half
    upright = RasterUnderlay.from_image(data, low.real, low.imag, high.real, high.imag)
    return upright.model_copy(update={"opacity": opacity, "turn_deg": math.degrees(cmath.phase(step))})
