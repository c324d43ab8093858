"""Keeps this release's data for later ones to open: python -m tests.releases.make

Run it once for each release. A released folder is never written again.
"""

import os
import sqlite3
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import django


def fill(folder):
    from apps.accounts.models import Enterprise, Role
    from apps.exchange.archive.services import export_site
    from apps.operations import schema
    from apps.operations.backup.saving import save_backup
    from tests.conftest import member
    from tests.full_site import fill_site
    from tests.releases import surface

    schema.migrate()
    enterprise = Enterprise.objects.create(name="ООО «Проба»")
    member("regulator", enterprise, Role.REGULATOR)
    site = fill_site(member("administrator", enterprise, Role.ADMINISTRATOR), enterprise)
    folder.mkdir()
    (folder / "site.zip").write_bytes(export_site(site).data)
    save_backup(folder / "backup.zip")
    (folder / "backup.zip").chmod(0o644)
    surface.save(folder / "surface.json")


def pack(data_dir, path):
    """The database and the files. The secret key stays out: an installation makes its own."""
    with closing(sqlite3.connect(data_dir / "predel.sqlite3")) as database:
        database.execute("VACUUM INTO ?", [str(data_dir / "whole.sqlite3")])
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        archive.write(data_dir / "whole.sqlite3", "predel.sqlite3")
        for file in sorted((data_dir / "files").rglob("*")):
            archive.write(file, file.relative_to(data_dir))


if __name__ == "__main__":
    target = Path(__file__).with_name(version("predel"))
    if target.exists():
        raise SystemExit(f"{target} is there already")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(PREDEL_DATA_DIR=scratch, DATABASE_URL="", REDIS_URL="")
        os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
        django.setup()
        fill(target)
        pack(Path(scratch), target / "data.zip")
