"""What the map changes: underlays, the sanitary zone, and the places of sources and points."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar

import shapely
from django.core.files.storage import default_storage
from django.db import transaction

from apps.accounts import writes
from apps.accounts.gate import require_write
from apps.accounts.models import User
from apps.common.errors import InputError
from apps.common.files import write_whole
from apps.common.numbers import exact
from apps.geodesy.sanitary import outlines_around
from apps.inventory.models import ControlPoint, Site, Source, Zone
from apps.maps.files import read_underlay
from apps.maps.models import Underlay

Movable = TypeVar("Movable", Source, ControlPoint)


def add_underlay(user: User, site: Site, name: str, data: bytes, **fields: Any) -> Underlay:
    """`fields` are other fields of `Underlay`. A scan is not drawn until it has its two points."""
    require_write(user, site)
    content = read_underlay(data)
    row = Underlay(
        site=site, name=name, kind=content.kind, file=content.name, bounds=list(content.bounds), **fields
    )
    with transaction.atomic():
        writes.save(user, row)
        path = Path(default_storage.path(content.name))
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, content.data)
    return row


def bytes_of(underlay: Underlay) -> bytes:
    try:
        return Path(underlay.file.path).read_bytes()
    except FileNotFoundError:
        raise InputError("файл не найден: удалите её и загрузите заново", f"Подложка «{underlay}»") from None


def move(user: User, row: Movable, version: int, x_m: float, y_m: float) -> Movable:
    """May raise Conflict."""
    put_at(row, x_m, y_m)
    row.version = version
    return writes.save(user, row, note="перемещение на карте")


def put_at(row: Source | ControlPoint, x_m: float, y_m: float) -> None:
    """Puts the first end at (x, y); a line or an area keeps its size and bearing."""
    if isinstance(row, Source) and not (
        row.x_m is None or row.y_m is None or row.x2_m is None or row.y2_m is None
    ):
        row.x2_m, row.y2_m = round(row.x2_m + x_m - row.x_m, 6), round(row.y2_m + y_m - row.y_m, 6)
    row.x_m, row.y_m = x_m, y_m


@transaction.atomic
def draw_sanitary(user: User, site: Site, distances_m: Sequence[float], replace: bool) -> list[Zone]:
    """`distances_m` are from the boundary, by the eight rhumbs. A zone that is already there is kept."""
    require_write(user, site)
    boundary = shapely.union_all(
        [shapely.Polygon(zone.points) for zone in site.zones.filter(kind="boundary")]
    )
    if boundary.is_empty:
        raise InputError("сначала обведите или загрузите границу площадки: зона строится от неё")
    least, most = exact(min(distances_m)), exact(max(distances_m))
    name = f"СЗЗ {least} м" if least == most else f"СЗЗ {least}–{most} м"
    outlines = outlines_around(boundary, distances_m, site.axes.turn_deg)
    note = "от границы площадки по румбам, м: " + "; ".join(map(exact, distances_m))
    zones = []
    for old in site.zones.filter(kind="sanitary"):
        if old.points in outlines:
            outlines.remove(old.points)
            zones.append(old)
        elif replace:
            writes.delete(user, old, note="заменена построенной зоной")
    for outline in outlines:
        zones.append(
            writes.save(user, Zone(site=site, kind="sanitary", name=name, points=outline), note=note)
        )
    return zones
