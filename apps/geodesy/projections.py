"""Map projections, by pyproj. A user's text reaches PROJ only after it has been checked here."""

import math
import re
from functools import lru_cache

import pyproj
from pyproj.exceptions import ProjError
from pyproj.network import set_network_enabled

from apps.common.errors import InputError
from apps.common.numbers import significant

# The environment may switch on the download of datum grids, and a plant's server must not go out.
set_network_enabled(False)

# Dispersion takes a site's metres for metres on the ground, so a projection may not stretch them more.
LARGEST_STRETCH = 0.005

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_NUMERIC = ("lat_0", "lon_0", "lat_1", "lat_2", "lonc", "alpha", "gamma", "k", "k_0", "x_0", "y_0", "zone")
# Every parameter that is let through, with its values. Those that name a file (init, nadgrids, geoidgrids)
# are not among them, and neither is a pipeline.
_PARAMETERS = {
    "proj": "tmerc|etmerc|utm|omerc|lcc|sterea|aeqd",
    "ellps": "[A-Za-z0-9_]+",
    "datum": "WGS84",
    "towgs84": f"{_NUMBER}(?:,{_NUMBER}){{2}}(?:(?:,{_NUMBER}){{4}})?",
    "units": "m",
    "type": "crs",
    **dict.fromkeys((*_NUMERIC, "a", "b", "rf"), _NUMBER),
    **dict.fromkeys(("no_defs", "south", "no_uoff", "wktext"), ""),
}


class Projection:
    """Turns WGS 84 degrees into the eastings and northings of one projected system, and back."""

    def __init__(self, crs: pyproj.CRS) -> None:
        self.name = crs.name
        self._proj = pyproj.Proj(crs)
        # Without a known shift between the datums PROJ would assume none, and be wrong by 100 m or more.
        self._transformer = pyproj.Transformer.from_crs(4326, crs, always_xy=True, allow_ballpark=False)

    def to_metres(self, latitude: float, longitude: float) -> tuple[float, float]:
        east, north = self._transformer.transform(longitude, latitude)
        if not (math.isfinite(east) and math.isfinite(north)) or not self.holds_at(latitude, longitude):
            raise InputError(
                f"точка с широтой {significant(latitude, 7)}° и долготой {significant(longitude, 7)}° лежит "
                "далеко за пределами системы координат: проверьте её зону и не перепутаны ли широта и долгота"
            )
        return east, north

    def to_degrees(self, east_m: float, north_m: float) -> tuple[float, float]:
        longitude, latitude = self._transformer.transform(east_m, north_m, direction="INVERSE")
        # A northing beyond the pole wraps round the globe, so the way back is checked too.
        back = self._transformer.transform(longitude, latitude)
        if not math.dist(back, (east_m, north_m)) < 50 or not self.holds_at(latitude, longitude):
            raise InputError(
                f"точка ({east_m:.0f} м на восток, {north_m:.0f} м на север) лежит далеко за пределами "
                "системы координат: проверьте её зону и не перепутаны ли X и Y"
            )
        return latitude, longitude

    def holds_at(self, latitude: float, longitude: float) -> bool:
        """Whether a metre of this system is a metre on the ground there."""
        factors = self._proj.get_factors(longitude, latitude)
        scales = (factors.meridional_scale, factors.parallel_scale)
        return all(abs(scale - 1) <= LARGEST_STRETCH for scale in scales)


@lru_cache(maxsize=64)
def epsg_projection(code: int) -> Projection:
    try:
        crs = pyproj.CRS.from_epsg(code)
    except ProjError:
        raise InputError(f"системы EPSG:{code} нет в реестре") from None
    axes = sorted((axis.direction, axis.unit_name) for axis in crs.axis_info)
    if not crs.is_projected or axes != [("east", "metre"), ("north", "metre")]:
        raise InputError(f"EPSG:{code} не подходит: нужна плоская система в метрах, например EPSG:32640")
    method = crs.coordinate_operation.method_name if crs.coordinate_operation else ""
    if method.startswith(("Popular Visualisation", "Mercator", "Equidistant Cylindrical")):
        raise InputError(f"EPSG:{code} искажает расстояния: возьмите зону МСК, UTM или Гаусса — Крюгера")
    try:
        return Projection(crs)
    except ProjError:
        raise InputError(f"для EPSG:{code} неизвестен переход к WGS 84: задайте строку PROJ") from None


@lru_cache(maxsize=64)
def proj_projection(text: str) -> Projection:
    given: dict[str, str] = {}
    for word in text.split():
        key, _, value = word.removeprefix("+").partition("=")
        if key not in _PARAMETERS or key in given or not re.fullmatch(_PARAMETERS[key], value, re.ASCII):
            raise InputError(
                f"в строке PROJ не принимается «{word[:60]}»: нужны проекция "
                f"({_PARAMETERS['proj'].replace('|', ', ')}), эллипсоид и числовые параметры, по одному разу"
            )
        given[key] = value
    if given.get("ellps") in ("WGS84", "GRS80", "GSK2011") and "datum" not in given:
        given.setdefault("towgs84", "0,0,0")
    if "towgs84" not in given and "datum" not in given:
        raise InputError("в строке PROJ нет +towgs84 или +datum=WGS84: без них ошибка достигает сотен метров")
    checked = " ".join(f"+{key}={value}" if value else f"+{key}" for key, value in given.items())
    try:
        return Projection(pyproj.CRS.from_proj4(checked))
    except ProjError:
        raise InputError("строка PROJ не описывает проекцию: проверьте её параметры") from None
