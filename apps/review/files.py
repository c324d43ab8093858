"""The files of issued volumes. Each is named by its SHA-256, so none can be overwritten by another."""

import hashlib
from pathlib import Path

from django.conf import settings

from apps.common.errors import InputError
from apps.common.files import write_whole


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def keep(data: bytes) -> str:
    """Returns the checksum. Call it before saving the row that names the file."""
    path = _path(digest(data))
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, data)
    return path.name


def content(sha256: str) -> bytes:
    """Never returns anything but what was issued."""
    try:
        data = _path(sha256).read_bytes()
    except OSError:
        data = None
    if data is None or digest(data) != sha256:
        raise InputError("файл выпущенного тома утрачен или повреждён: восстановите его из резервной копии")
    return data


def _path(sha256: str) -> Path:
    return Path(settings.MEDIA_ROOT, "issued", sha256)
