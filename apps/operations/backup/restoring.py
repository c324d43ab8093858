"""Replaces the installation's data with a backup's, all or nothing."""

import shutil
import tempfile
import zlib
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor

from apps.accounts.models import Enterprise, User
from apps.common.errors import InputError, located
from apps.common.files import parse_json
from apps.common.validation import validate
from apps.jobs.models import Worker, presumed_dead
from apps.operations import schema
from apps.operations.backup import tables
from apps.operations.backup.manifest import FILES, MANIFEST, Manifest, entry_of

DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, ValueError, ValidationError, IntegrityError, DataError)


def restore_backup(path: Path, overwrite: bool = False) -> Manifest:
    root = Path(settings.MEDIA_ROOT)
    with located(path), _opened(path) as archive:
        try:
            manifest = validate(Manifest, parse_json(archive.read(MANIFEST)))
            migrations = [(app, name) for app, names in manifest.migrations.items() for name in names]
            schema.require_known(migrations)
            _require_free(overwrite)
            root.mkdir(exist_ok=True)
            with tempfile.TemporaryDirectory(dir=root, prefix=".restore-") as folder:
                _unpack_files(archive, manifest, Path(folder))
                # SQLite changes its schema inside a transaction only with these checks off beforehand.
                with connection.constraint_checks_disabled(), transaction.atomic():
                    _rebuild_schema(migrations)
                    _load_tables(archive, manifest)
                    schema.migrate()
                _replace_files(root, Path(folder))
        except DAMAGE as error:
            raise InputError(f"копия повреждена, данные не изменены ({error})") from None
        except OSError as error:
            raise InputError(f"копия не восстановлена ({error.strerror})") from None
    return manifest


def _opened(path: Path) -> ZipFile:
    try:
        archive = ZipFile(path)
    except FileNotFoundError:
        raise InputError("файл не найден") from None
    except OSError as error:
        raise InputError(f"файл не читается ({error.strerror})") from None
    except (BadZipFile, NotImplementedError):
        raise InputError("это не резервная копия, или она записана не до конца") from None
    entries = archive.infolist()
    if MANIFEST not in archive.namelist() or any(entry.flag_bits & 1 for entry in entries):
        archive.close()
        raise InputError("нужен ZIP, созданный командой predel backup, без пароля")
    return archive


def _require_free(overwrite: bool) -> None:
    present = connection.introspection.table_names()
    if Worker._meta.db_table in present and Worker.objects.filter(heartbeat_at__gte=presumed_dead()).exists():
        raise InputError("программа работает: остановите веб-сервер и обработчики заданий")
    used = any(m._meta.db_table in present and m._base_manager.exists() for m in (User, Enterprise))
    if not overwrite and (used or any(path.is_file() for path in Path(settings.MEDIA_ROOT).rglob("*"))):
        raise InputError("здесь уже есть данные; чтобы стереть их и заменить копией, добавьте --overwrite")


def _unpack_files(archive: ZipFile, manifest: Manifest, folder: Path) -> None:
    for name in manifest.files:
        target = (folder / name).resolve()
        if folder.resolve() not in target.parents:
            raise InputError(f"недопустимое имя файла в копии: {name}")
        target.parent.mkdir(parents=True, exist_ok=True)
        with archive.open(FILES + name) as packed, target.open("wb") as file:
            shutil.copyfileobj(packed, file)


def _rebuild_schema(migrations: list[schema.Migration]) -> None:
    ours = {"django_migrations", *(model._meta.db_table for model in tables.stored_models().values())}
    with connection.schema_editor() as editor:
        for table in ours.intersection(connection.introspection.table_names()):
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    wanted = {key for key in migrations if key in graph.nodes}
    order = dict.fromkeys(key for leaf in sorted(wanted) for key in graph.forwards_plan(leaf))
    executor.migrate(None, plan=[(executor.loader.disk_migrations[key], False) for key in order])


def _load_tables(archive: ZipFile, manifest: Manifest) -> None:
    models = tables.lasting_models()
    if odd := set(models) ^ set(manifest.tables):
        raise ValueError(f"не совпадает состав таблиц: {', '.join(sorted(odd))}")
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            # A migration that adds a foreign key makes it immediate for the rest of the transaction.
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
        for label, model in models.items():
            # A migration may have put rows in; the backup has them too.
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
            with archive.open(entry_of(label)) as lines:
                tables.load_lines(model, lines)
            if model._base_manager.count() != manifest.tables[label].rows:
                raise ValueError(f"не совпадает число записей: {label}")
            if last_id := manifest.tables[label].last_id:
                tables.set_last_id(model, last_id)
    connection.check_constraints()


def _replace_files(root: Path, unpacked: Path) -> None:
    # The folder itself stays, since it may be a mount point.
    for old in set(root.iterdir()) - {unpacked}:
        if old.is_dir() and not old.is_symlink():
            shutil.rmtree(old)
        else:
            old.unlink()
    for new in list(unpacked.iterdir()):
        new.rename(root / new.name)
