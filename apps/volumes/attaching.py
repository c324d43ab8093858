"""Scans on their way into the file store and out of it."""

import hashlib
from pathlib import Path

from django.conf import settings

from apps.accounts import writes
from apps.accounts.gate import require_write
from apps.accounts.models import User
from apps.common.errors import InputError, Problem
from apps.common.files import write_whole
from apps.documents.scans import check_scan
from apps.volumes.models import Attachment


def attach(user: User, row: Attachment, data: bytes) -> Attachment:
    """Saves the row with this file. Raises InputError under "file" unless it is a whole PDF, PNG or JPEG."""
    require_write(user, row)
    try:
        kind = check_scan(data)
    except InputError as error:
        raise InputError(Problem("file", problem.cause) for problem in error.problems) from None
    name = f"attachments/{row.site.enterprise_id}/{hashlib.sha256(data).hexdigest()}.{kind}"
    row.file, row.size = name, len(data)
    writes.validate(row)
    path = Path(settings.MEDIA_ROOT, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, data)
    return writes.save(user, row)


def content_of(row: Attachment) -> bytes:
    try:
        return Path(row.file.path).read_bytes()
    except FileNotFoundError:
        raise InputError("файл пропал с сервера: загрузите его заново", f"Документ «{row}»") from None
