"""What the map changes: underlays, and the places of sources and points."""

from pathlib import Path
from typing import Any, TypeVar

from django.core.files.storage import default_storage
from django.db import transaction

from apps.accounts import writes
from apps.accounts.gate import require_write
from apps.accounts.models import User
from apps.common.errors import InputError
from apps.common.files import write_whole
from apps.inventory.models import ControlPoint, Site, Source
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
    """Puts the first end at (x, y); a line or an area keeps its size and bearing. May raise Conflict."""
    if isinstance(row, Source) and not (
        row.x_m is None or row.y_m is None or row.x2_m is None or row.y2_m is None
    ):
        row.x2_m, row.y2_m = round(row.x2_m + x_m - row.x_m, 6), round(row.y2_m + y_m - row.y_m, 6)
    row.x_m, row.y_m, row.version = x_m, y_m, version
    return writes.save(user, row, note="перемещение на карте")
