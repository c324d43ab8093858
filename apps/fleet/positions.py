"""Puts a copy of a site at its own latitude and longitude."""

import math
from typing import Any, NamedTuple

from apps.accounts import writes
from apps.accounts.models import User
from apps.common.errors import InputError
from apps.geodesy.axes import PAIRS
from apps.inventory.models import Site

FARTHEST_FROM_ORIGIN_M = 20_000
NO_SYSTEM = (
    "координаты образца отсчитаны от далёкого начала, а их система не названа: назовите её на странице "
    "образца или оставьте широту и долготу пустыми"
)


class SitePosition(NamedTuple):
    fields: dict[str, Any] = {}  # the site's own
    shift: tuple[float, float] | None = None  # metres east and north, for all of its coordinates


def is_surveyed(site: Site) -> bool:
    """Whether its coordinates are those of a named system, rather than of a grid of its own."""
    return bool(site.crs) and site.origin_east_m is None


def position_meaning(model: Site) -> str:
    if is_surveyed(model):
        return "Широта и долгота задают место первого источника; остальное сдвигается вместе с ним."
    return "Широта и долгота задают место, где X = 0 и Y = 0."


def position_of(model: Site, latitude: float, longitude: float) -> SitePosition:
    """Raises InputError if the model's system does not reach there."""
    first: Any = model.sources.exclude(x_m=None).values_list("x_m", "y_m").first()
    if not model.crs:
        if first and math.hypot(*first) > FARTHEST_FROM_ORIGIN_M:
            raise InputError(NO_SYSTEM)
        return SitePosition({"origin_latitude": latitude, "origin_longitude": longitude})
    system = model.coordinate_system
    assert system
    east, north = system.main.to_metres(latitude, longitude)
    if not is_surveyed(model):
        return SitePosition({"origin_east_m": east, "origin_north_m": north})
    if first is None:
        raise InputError("у источников образца нет координат, поэтому сдвигать нечего")
    shift = (east - first[0], north - first[1])
    return SitePosition(_shifted(model, shift), shift)


def shift_rows(user: User, site: Site, shift: tuple[float, float]) -> None:
    for row in (*site.sources.all(), *site.points.all()):
        for name, value in _shifted(row, shift).items():
            setattr(row, name, value)
        writes.save(user, row)
    for zone in site.zones.all():
        zone.points = [[round(x + shift[0], 3), round(y + shift[1], 3)] for x, y in zone.points]
        writes.save(user, zone)


def _shifted(row: Any, shift: tuple[float, float]) -> dict[str, float]:
    return {
        name: round(getattr(row, name) + metres, 3)
        for pair in PAIRS.items()
        for name, metres in zip(pair, shift, strict=True)
        if name.endswith("_m") and getattr(row, name, None) is not None
    }
