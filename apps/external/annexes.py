"""The other program's print-outs and maps on their way into the file store and out of it."""

import hashlib
from pathlib import Path

from django.core.files.storage import default_storage
from django.db import transaction

from apps.accounts import writes
from apps.accounts.gate import require_write
from apps.accounts.models import User
from apps.common.errors import InputError, Problem
from apps.common.files import write_whole
from apps.documents.scans import check_scan
from apps.external.models import ExternalAnnex, ExternalTask
from apps.external.records import ANNEX_KINDS


@transaction.atomic
def add_annex(user: User, task: ExternalTask, kind: str, title: str, data: bytes) -> ExternalAnnex:
    """Raises InputError under "file" unless it is a whole PDF, PNG or JPEG."""
    require_write(user, task)
    try:
        name = f"{hashlib.sha256(data).hexdigest()}.{check_scan(data)}"
    except InputError as error:
        raise InputError(Problem("file", problem.cause) for problem in error.problems) from None
    stored = f"attachments/{task.site.enterprise_id}/{name}"
    row = ExternalAnnex(externaltask=task, kind=kind, title=title or ANNEX_KINDS[kind], file=stored)
    writes.save(user, row)
    path = Path(default_storage.path(stored))
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, data)
    return row


def annex_bytes(row: ExternalAnnex) -> bytes:
    try:
        return Path(row.file.path).read_bytes()
    except FileNotFoundError:
        raise InputError("файл пропал с сервера: приложите его заново", f"Распечатка «{row}»") from None
