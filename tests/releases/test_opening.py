"""What each release stored opens whole: its data folder, its backup and its site archive."""

import hashlib
import json
import sqlite3
from contextlib import closing
from importlib.metadata import version
from pathlib import Path
from zipfile import ZipFile

import pytest

from apps.exchange.archive.packing import unpack
from apps.exchange.archive.reading import read_archive
from apps.exchange.archive.services import export_site, import_site
from tests.conftest import PASSWORD
from tests.installation import Installation
from tests.operations.compose import Composed
from tests.running import ON_SERVICES

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/data.zip"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def rows_in(path):
    with closing(sqlite3.connect(path)) as database:
        database.row_factory = sqlite3.Row
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return {
            name: {row["id"]: dict(row) for row in database.execute(f'SELECT rowid AS id, * FROM "{name}"')}
            for [name] in tables
            if name != "sqlite_sequence"
        }


def lost(old, new, place=""):
    """The places of `old` that `new` lacks or holds otherwise. `new` may have more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        pairs = [(key, value, new.get(key, ...)) for key, value in old.items()]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        pairs = zip(range(len(old)), old, new, strict=True)
    else:
        return [] if old == new else [place]
    return [found for key, was, now in pairs for found in lost(was, now, f"{place}/{key}")]


def lost_from_archive(release, data, skipped=()):
    (old, old_files), (new, new_files) = unpack((release / "site.zip").read_bytes()), unpack(data)
    assert sorted(old_files.values()) == sorted(new_files.values())
    documents = [json.loads(old), json.loads(new)]
    for document in documents:
        # The directory may have gained groups, so they are matched by their codes.
        document["snapshot"]["groups"] = {group["code"]: group for group in document["snapshot"]["groups"]}
    return [place for place in lost(*documents) if not place.startswith(("/version", *skipped))]


def check_in_use(installation, release):
    """The old password works, the regulator gets the very PDF, and the site is as it was exported."""
    assert installation.sign_in("administrator", PASSWORD).status == 302
    token = installation.token("regulator")
    [issue] = installation.get("/api/v1/issues/", token).json()["results"]
    pdf = installation.get(f"/api/v1/issues/{issue['id']}/file/", token).body
    with ZipFile(release / "site.zip") as archive:
        assert hashlib.sha256(pdf).digest() == hashlib.sha256(archive.read("issued/volume-1.pdf")).digest()
    exported = installation.get(
        f"/api/v1/sites/{issue['site']}/archive/", installation.token("administrator")
    )
    assert lost_from_archive(release, exported.body) == []


def test_this_release_has_kept_its_data():
    assert version("predel") in [release.name for release in RELEASES]


@pytest.mark.process
@each_release
def test_the_data_folder_opens(release, tmp_path):
    with Installation(tmp_path) as installation, ZipFile(release / "data.zip") as archive:
        archive.extractall(installation.data_dir)
        database = installation.data_dir / "predel.sqlite3"
        before = rows_in(database)
        installation.run("migrate")
        assert before["inventory_source"]
        assert lost(before, rows_in(database)) == []
        check_in_use(installation.start("serve"), release)


@pytest.mark.process
@pytest.mark.database
@each_release
def test_the_backup_is_restored(release, tmp_path):
    with (Composed if ON_SERVICES else Installation)(tmp_path) as installation:
        if ON_SERVICES:
            installation.start_stores()
        installation.run("restore", release / "backup.zip")
        check_in_use(installation.start_services() if ON_SERVICES else installation.start("serve"), release)


@each_release
def test_the_site_archive_is_imported(release, enterprise, administrator):
    site = import_site(administrator, enterprise, read_archive(release / "site.zip")).site
    renamed = ["/underlays/0/file"]  # each installation names its own files
    assert lost_from_archive(release, export_site(site).data, renamed) == []


@pytest.mark.process
@each_release
def test_the_issued_volume_is_verified(release, tmp_path):
    """Recomputed today, it differs from what was issued only by corrections that the command names."""
    assert "Версия 1" in Installation(tmp_path).run("verify", release / "site.zip").stdout
