"""What a site's fields say about its coordinates. A `Site` and its `SiteRecord` both use this."""

from typing import TYPE_CHECKING

from apps.common.errors import InputError
from apps.geodesy.axes import Axes
from apps.geodesy.degrees import degrees_text
from apps.geodesy.systems import PLANT_GRID, CoordinateSystem, PlantGrid

if TYPE_CHECKING:
    from apps.inventory.models import Site
    from apps.inventory.records import SiteRecord


def system_of(site: "Site | SiteRecord") -> CoordinateSystem | None:
    """None for a site that is not tied to the Earth."""
    turn = site.turn_deg or 0
    if site.origin_latitude is not None and site.origin_longitude is not None:
        return CoordinateSystem.around(site.origin_latitude, site.origin_longitude, turn)
    if not site.crs:
        return None
    main = CoordinateSystem.parse(site.crs)
    if site.origin_east_m is None or site.origin_north_m is None:
        return main
    return main.with_plant_grid(PlantGrid(site.origin_east_m, site.origin_north_m, turn))


def axes_of(site: "Site | SiteRecord") -> Axes:
    north_first = site.x_axis == "north"
    system = system_of(site)
    if system is None:
        # A turn alone is enough to refer the winds to true north.
        turn = ((site.turn_deg or 0) + 180) % 360 - 180
        return Axes(north_first, PLANT_GRID if turn else "", turn)
    if system.plant_grid is None or not site.turn_deg:
        # Within its zone a survey's north is within 3° of the true one, far less than a rhumb.
        return Axes(north_first, system.name)
    return Axes(north_first, system.name, round(system.azimuth_at(0, 0), 2))


def degrees_at(site: "Site | SiteRecord", x_m: float | None, y_m: float | None) -> str:
    """A place's latitude and longitude in words, or nothing where they cannot be told."""
    system = system_of(site)
    if system is None or x_m is None or y_m is None:
        return ""
    try:
        return degrees_text(*system.to_degrees(x_m, y_m))
    except InputError:
        return ""
