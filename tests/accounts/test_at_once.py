"""Writes at the same moment. On SQLite, which has one writer at a time, they follow one another."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection, transaction

from apps.accounts import writes
from apps.api.rows import Writing
from apps.common.errors import InputError
from apps.inventory.copying import duplicate_equipment, duplicate_source
from apps.inventory.loading import load_snapshot
from apps.inventory.models import Cleaning, Equipment, Material, Source
from apps.inventory.records import MaterialRecord
from apps.inventory.snapshots import take_snapshot
from tests.api.conftest import Api
from tests.conftest import example_inputs

with_commits = pytest.mark.django_db(transaction=True)


def overlapping(first, second):
    """`second` begins while the transaction of `first` is still open. Returns its result or its refusal."""

    def attempt():
        try:
            return second()
        except InputError as error:
            return error

    def in_thread():
        try:
            started.set()
            return attempt()
        finally:
            connection.close()

    if connection.vendor == "sqlite":
        first()
        return attempt()
    started = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        with transaction.atomic():
            first()
            later = pool.submit(in_thread)
            started.wait()
            while not later.done() and not someone_waits():
                time.sleep(0.01)
        return later.result()


def someone_waits():
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))"
        )
        return cursor.fetchone() is not None


@pytest.mark.slow
@with_commits
def test_writing_under_a_source_that_is_being_deleted(boiler, ecologist):
    source = boiler.source
    additions = [
        lambda: duplicate_equipment(ecologist, boiler),
        lambda: duplicate_source(ecologist, source),
        lambda: writes.save(ecologist, Equipment(source=source, name="Ещё", **example_inputs("gas-boiler"))),
        lambda: writes.save(ecologist, Cleaning(equipment=boiler, name="Ф", code="0301", actual_percent=5)),
        lambda: writes.create_many(ecologist, [Equipment(source=source, number=9, method="entered")]),
    ]
    deletions = []

    def delete():
        deletions.append(writes.delete(ecologist, Source.objects.get(number="0001")))

    for add in additions:
        assert "удалена другим пользователем" in overlapping(delete, add).text
        writes.restore(ecologist, deletions[-1])
    overlapping(additions[0], delete)
    writes.restore(ecologist, deletions[-1])
    assert Equipment.objects.count() == 2, "the deletion waited, and took the copy into the history"


@pytest.mark.slow
@with_commits
def test_copies_and_imports_made_at_once_all_succeed(boiler, ecologist):
    def twice(action):
        assert not isinstance(overlapping(action, action), InputError)

    source, new = boiler.source, example_inputs("gas-boiler")
    twice(lambda: duplicate_equipment(ecologist, boiler))
    twice(lambda: writes.save(ecologist, Equipment(source=source, name="Ещё", **new)))
    assert [unit.number for unit in source.equipment.all()] == [1, 2, 3, 4, 5]
    twice(lambda: duplicate_source(ecologist, source))
    assert [one.number for one in Source.objects.order_by("number")] == ["0001", "0002", "0003"]
    snapshot = take_snapshot(source.site)
    snapshot.materials = [MaterialRecord(kind="gas", name="Газ", inputs={"methane_percent": 100})]
    twice(lambda: load_snapshot(ecologist, source.site.enterprise, snapshot))
    assert (Material.objects.count(), Source.objects.count()) == (1, 9)


@pytest.mark.parametrize(
    ("method", "headers", "status"),
    [
        ("patch", {}, 200),
        ("patch", {"If-Match": "*"}, 200),
        ("patch", {"If-Match": '"1"'}, 412),
        ("delete", {}, 204),
    ],
)
def test_a_request_that_names_no_version_applies_to_what_is_stored(
    method, headers, status, source, ecologist, monkeypatch
):
    seen_version = Writing.seen_version

    def overtaken(view, *args):
        if source.height_m != 30:
            source.height_m = 30
            writes.save(ecologist, source)
        return seen_version(view, *args)

    monkeypatch.setattr(Writing, "seen_version", overtaken)
    answer = Api(ecologist).ask(method, f"sources/{source.pk}/", {"name": "Свеча"}, status, **headers)
    if status == 200:
        assert (answer.json()["name"], answer.json()["height_m"]) == ("Свеча", 30)
