"""Costly values and database rows, made once in a run of the suite and shared by all of its processes."""

import fcntl
import os
import pickle
import shutil
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.core.management.color import no_style
from django.db import connection, transaction
from django.test import override_settings

from apps.accounts.models import Enterprise
from apps.exchange.archive.reading import read_archive
from apps.runs.computing import compute_run

ROOT = Path(__file__).parent.parent
FOLDER_VARIABLE = "SHARED_TEST_FOLDER"  # set by conftest.py before the other processes start


def shared_folder():
    return Path(os.environ[FOLDER_VARIABLE])


def computed_once(name, make):
    """What `make()` returned to whichever test asked first. Each caller gets a copy of its own."""
    path = shared_folder() / f"{name}.pickle"
    with (shared_folder() / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not path.exists():
            path.write_bytes(pickle.dumps(make()))
    return pickle.loads(path.read_bytes())


def stored_once(name, fill):
    """Puts the rows and files that `fill()` stores into this test's database, and returns what it returned.

    Only the first test to ask really calls it. The database must be empty, so `fill` makes its own
    enterprise and users, and the test does not ask for the fixtures of those names.
    """
    assert not Enterprise.objects.exists(), "the stored rows would clash with those already there"
    files = shared_folder() / name

    def make():
        files.mkdir(exist_ok=True)
        with override_settings(MEDIA_ROOT=files):
            value = fill()
        return value, [row for model in own_models() for row in model._base_manager.all()]

    value, rows = computed_once(name, make)
    if not Enterprise.objects.exists():
        insert(rows)
    shutil.copytree(files, settings.MEDIA_ROOT, dirs_exist_ok=True)
    return value


def own_models():
    return [model for model in apps.get_models() if model.__module__.startswith("apps.")]


def insert(rows):
    """Exactly as they were, with their ids and times. Links between them are checked only at the commit."""
    with transaction.atomic(), connection.cursor() as cursor:
        for row in rows:
            row.save_base(raw=True, force_insert=True)
        for statement in connection.ops.sequence_reset_sql(no_style(), own_models()):
            cursor.execute(statement)


def demo_result(name):
    """The run of one of the demo's sites."""
    return computed_once(
        name, lambda: compute_run(read_archive(ROOT / f"fixtures/demo/{name}.json").snapshot)
    )
