"""Writes a backup while the installation runs."""

import os
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.utils import timezone

from apps.accounts.moment import read_only_moment
from apps.common.errors import InputError
from apps.operations import schema
from apps.operations.backup import tables
from apps.operations.backup.manifest import FILES, MANIFEST, Manifest, Table, entry_of


def save_backup(path: Path, overwrite: bool = False) -> Manifest:
    schema.require_data()
    schema.require_known(schema.applied_migrations())
    try:
        if path.is_dir():
            raise InputError("это папка, а нужен файл", str(path))
        if path.exists() and not overwrite:
            raise InputError("файл уже есть; чтобы заменить его, добавьте --overwrite", str(path))
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".predel-") as folder:
            draft = Path(folder, "backup.part")
            draft.touch(mode=0o600)  # it holds every enterprise's data
            with draft.open("wb") as file:
                with ZipFile(file, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
                    manifest = _fill(archive)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        raise InputError(f"копия не записана ({error.strerror})", str(path)) from None
    return manifest


def _fill(archive: ZipFile) -> Manifest:
    migrations = defaultdict(list)
    with read_only_moment():
        for app, name in schema.applied_migrations():
            migrations[app].append(name)
        saved = {label: _add_table(archive, label, model) for label, model in tables.lasting_models().items()}
    manifest = Manifest(
        format="predel-backup-1",
        release=version("predel"),
        created_at=timezone.now().isoformat(timespec="seconds"),
        migrations=migrations,
        tables=saved,
        files=list(_add_files(archive)),  # after the rows, since a file is stored before its row
    )
    archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


def _add_table(archive: ZipFile, label: str, model: tables.Model) -> Table:
    rows = 0
    with archive.open(entry_of(label), "w", force_zip64=True) as entry:
        for line in tables.lines_of(model):
            entry.write(line)
            rows += 1
    return Table(rows=rows, last_id=tables.last_id(model))


def _add_files(archive: ZipFile) -> Iterator[str]:
    root = Path(settings.MEDIA_ROOT)
    for path in sorted(root.rglob("*")):
        name = path.relative_to(root)
        if not path.is_file() or any(part.startswith(".") for part in name.parts):  # a draft
            continue
        try:
            archive.write(path, FILES + name.as_posix())
        except FileNotFoundError:  # deleted just now
            continue
        yield name.as_posix()
