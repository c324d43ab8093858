"""`predel backup` and `predel restore`, between real installations."""

import json
import os
import stat
from contextlib import contextmanager
from types import SimpleNamespace
from zipfile import ZipFile

import pytest
from django.apps import apps

from tests.installation import Installation, wait_for
from tests.operations.compose import Composed
from tests.operations.conftest import ON_SERVICES, QUICK_PULSE
from tests.operations.faults import Watch
from tests.operations.inside import Inside

pytestmark = [pytest.mark.process, pytest.mark.database]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """The demo on SQLite, worked in, and backed up while it runs and a job is half done."""
    folder = tmp_path_factory.mktemp("original")
    with Installation(folder, **QUICK_PULSE).migrated().start("demo") as demo, Inside(demo) as inside:
        watch, site = Watch(demo, inside, folder), inside.load_site("gas-distribution")
        run = watch.ended(inside.run_site(site))
        assert run.status == "done", run.error
        watch.done_once(inside.start("test-quick"))
        deleted = inside.delete_newest_workshop()
        wait_for(inside.is_idle)
        unfinished = watch.start(reports=False)
        watch.pids()
        demo.run("backup", "backup.zip")
        everything, checksum = inside.everything(), inside.checksum_of(run.result["run"])
        refusal = demo.run("restore", "backup.zip", "--overwrite", expect=2).stderr
    watch.open()
    facts = {"site": site, "run": run.result["run"], "deleted": deleted, "unfinished": unfinished}
    return SimpleNamespace(
        path=folder / "backup.zip", everything=everything, checksum=checksum, refusal=refusal, **facts
    )


@contextmanager
def empty(folder):
    """An installation with no tables yet, on the set-up that the suite runs on."""
    with (Composed if ON_SERVICES else Installation)(folder, **QUICK_PULSE) as installation:
        if ON_SERVICES:
            installation.start_stores()
        yield installation


@pytest.fixture(scope="module")
def restored(original, tmp_path_factory):
    """Its tests leave it as it is."""
    with empty(tmp_path_factory.mktemp("restored")) as installation:
        installation.run("restore", original.path)
        yield installation


@pytest.fixture(scope="module")
def in_restored(restored):
    with Inside(restored) as inside:
        yield inside


def altered(original, folder, name, change):
    path = folder / "altered.zip"
    with ZipFile(original.path) as source, ZipFile(path, "w") as target:
        for entry in source.namelist():
            data = change(source.read(entry)) if entry.startswith(name) else source.read(entry)
            if data is not None:
                target.writestr(entry, data)
    return path


def in_manifest(change):
    def rewrite(data):
        manifest = json.loads(data)
        change(manifest)
        return json.dumps(manifest)

    return rewrite


def test_it_holds_every_model_of_every_app(original):
    with ZipFile(original.path) as archive:
        saved = set(json.loads(archive.read("manifest.json"))["tables"])
    declared = {model._meta.label_lower for model in apps.get_models(include_auto_created=True)}
    passing = {"jobs.batch", "jobs.part", "jobs.worker", "sessions.session", "web.receipt"}
    assert declared - saved == passing | {"reporting.derivedfigures"}  # which is computed again
    assert stat.S_IMODE(original.path.stat().st_mode) == 0o600


def test_every_row_and_file_comes_back(original, in_restored):
    rows, files = in_restored.everything()
    assert b"whole" in files.values()
    assert (rows, files) == original.everything


def test_the_restored_site_gives_the_same_results(original, in_restored):
    assert in_restored.checksum_of(original.run) == original.checksum
    assert in_restored.checksum_if_computed_now(original.site) == original.checksum


def test_and_back_to_sqlite(original, restored, tmp_path):
    restored.run("backup", tmp_path / "again.zip")
    embedded = Installation(tmp_path)
    embedded.run("restore", "again.zip")
    with Inside(embedded) as inside:
        assert inside.everything() == original.everything


def test_work_goes_on_after_a_restore_over_other_data(original, tmp_path):
    with empty(tmp_path) as installation, Inside(installation) as inside:
        installation.run("migrate") if ON_SERVICES else installation.migrated()
        inside.load_site("gas-distribution")
        (installation.data_dir / "files").mkdir(exist_ok=True)
        (installation.data_dir / "files/earlier.pdf").touch()
        assert "--overwrite" in installation.run("restore", original.path, expect=2).stderr
        installation.run("restore", original.path, "--overwrite")
        assert inside.everything() == original.everything
        # The id of a deleted row is not given again, so the row can still be brought back.
        added, revived = inside.add_workshop_then_undelete(original.deleted)
        assert added > revived == original.deleted
        installation.start_services() if ON_SERVICES else installation.start("serve")
        inside.silence_job(original.unfinished)
        assert Watch(installation, inside, tmp_path).done_once(original.unfinished).attempts == 2


def test_a_backup_of_an_earlier_schema_is_migrated_on(tmp_path):
    earlier = Installation(tmp_path / "earlier").migrated()
    earlier.run("shell", "-c", "User.objects.create_user('ivanova')")
    earlier.run("migrate", "axes", "0005")
    assert "predel migrate" in earlier.run("token", "ivanova", expect=2).stderr
    earlier.run("backup", tmp_path / "earlier.zip")
    with empty(tmp_path / "later") as later:
        later.run("restore", tmp_path / "earlier.zip")
        assert later.token("ivanova")


def test_a_running_installation_is_not_replaced(original):
    assert "программа работает" in original.refusal


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("manifest", lambda data: None, "нужен ZIP, созданный командой predel backup"),
        (
            "manifest",
            in_manifest(lambda m: m["migrations"]["jobs"].append("9999_next")),
            "более новой версией",
        ),
        ("manifest", in_manifest(lambda m: m["files"].append("../stray")), "недопустимое имя файла"),
        ("files/", lambda data: None, "копия повреждена"),
        ("tables/inventory.source.", lambda data: data.partition(b"\n")[2], "не совпадает число записей"),
        (
            "tables/inventory.source.",
            lambda data: data.replace(b'"site_id": ', b'"site_id": 9'),
            "повреждена",
        ),
        ("tables/inventory.source.", lambda data: b"[]\n", "копия повреждена"),
    ],
    ids=["no manifest", "newer", "stray file", "lost file", "lost row", "orphans", "not rows"],
)
def test_a_damaged_backup_changes_nothing(original, restored, in_restored, tmp_path, name, change, cause):
    path = altered(original, tmp_path, name, change)
    message = restored.run("restore", path, "--overwrite", expect=2).stderr
    assert str(path) in message and cause in message
    assert in_restored.everything() == original.everything


def test_a_file_that_is_no_backup(original, restored, tmp_path):
    cut = tmp_path / "cut.zip"
    cut.write_bytes(original.path.read_bytes()[:-100])
    assert "записана не до конца" in restored.run("restore", cut, expect=2).stderr
    assert "файл не найден" in restored.run("restore", tmp_path / "absent.zip", expect=2).stderr


def test_a_failed_backup_leaves_the_last_one_whole(restored, tmp_path):
    path = tmp_path / "nightly.zip"
    path.write_bytes(b"yesterday")
    assert "--overwrite" in restored.run("backup", path, expect=2).stderr

    (restored.data_dir / "files/scan.png").write_bytes(os.urandom(2**17))
    try:
        done = restored.run("backup", path, "--overwrite", expect=2, largest_file=2**16)
    finally:
        (restored.data_dir / "files/scan.png").unlink()
    assert "копия не записана" in done.stderr
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("nightly.zip", b"yesterday")]
