"""Nothing is lost, and nothing is stored twice. Every process here is real."""

import os
import shutil
import signal
import sqlite3
import time
from contextlib import closing, contextmanager

import pytest
from django.conf import settings

from tests.installation import wait_for
from tests.operations.compose import Composed
from tests.operations.faults import HEARTBEAT_SECONDS, is_alive

pytestmark = [pytest.mark.process, pytest.mark.database]
# A worker that was cut off for this many beats waits as many before it takes the others for dead.
BEATS_TO_SETTLE = settings.JOB_MISSED_HEARTBEATS // 2 + 1


@contextmanager
def database_away(running):
    if isinstance(running, Composed):
        running.postgres.stop()
        try:
            assert running.health()["database"] is False
            yield
        finally:
            running.postgres.start()
    else:
        with closing(sqlite3.connect(running.data_dir / "predel.sqlite3", timeout=60)) as rival:
            rival.execute("BEGIN EXCLUSIVE")
            yield


def empty_the_broker(running):
    if isinstance(running, Composed):
        running.stop_redis()
        running.start_redis()
    else:
        assert list((running.data_dir / "queue").glob("*.msg"))
        shutil.rmtree(running.data_dir / "queue")


def test_a_worker_killed_in_mid_run(watch, inside):
    pk = watch.start()
    [pid] = watch.pids()
    watch.kill(pid)
    inside.silence_job(pk)
    watch.open()
    job = watch.done_once(pk)
    assert job.attempts == 2
    assert job.result["pid"] != pid


def test_a_worker_presumed_dead_wakes_and_stores_nothing(watch, running, inside):
    pk = watch.start(reports=False)
    [pid] = watch.pids()
    with database_away(running):  # so that it is not frozen with a lock in hand
        os.kill(pid, signal.SIGSTOP)
    try:
        inside.silence_job(pk)
        watch.open()
        watch.done_once(pk)
    finally:
        os.kill(pid, signal.SIGCONT)
    watch.pids("left", count=2)
    assert watch.done_once(pk).result["pid"] != pid


def test_a_worker_told_to_stop_hands_its_job_over_at_no_cost(watch):
    pk = watch.start()
    [pid] = watch.pids()
    os.kill(pid, signal.SIGTERM)
    watch.pids(count=2)
    watch.open()
    assert watch.done_once(pk).attempts == 1


def test_the_broker_restarted_empty(watch, running):
    busy = [watch.start(), watch.start(reports=False)]
    watch.pids(count=2)
    waiting = watch.start(reports=True)
    empty_the_broker(running)
    watch.open()
    assert [watch.done_once(pk).attempts for pk in (*busy, waiting)] == [1, 1, 1]


def test_the_database_briefly_away(watch, running, inside):
    pk = watch.start()
    watch.pids()
    workers = inside.worker_pids()
    try:
        with database_away(running):
            time.sleep(BEATS_TO_SETTLE * HEARTBEAT_SECONDS)  # the outage itself: a longer one does as well
            for pid in workers:
                os.kill(pid, signal.SIGSTOP)
        inside.silence_job(pk)  # so the workers come back to a job that seems long dead
    finally:
        for pid in workers:
            os.kill(pid, signal.SIGCONT)
    watch.beats(BEATS_TO_SETTLE)  # a hasty sweeper would have taken the job by now
    watch.open()
    assert watch.done_once(pk).attempts == 1


def test_the_database_away_just_as_the_job_finishes(watch, running, inside):
    pk = watch.start(reports=False)
    [pid] = watch.pids()
    with database_away(running):
        watch.open()
        wait_for((watch.folder / f"passed-{pid}").exists)
        if isinstance(running, Composed):  # there the write fails, where SQLite only makes it wait
            wait_for((watch.folder / f"left-{pid}").exists)
    if isinstance(running, Composed):
        inside.silence_job(pk)
    watch.done_once(pk)


def test_the_button_pressed_many_times_at_once(watch, inside):
    [pk] = set(inside.start_at_once(6, "test-gated", folder=str(watch.folder)))
    watch.open()
    assert watch.done_once(pk).attempts == 1


def test_a_job_cancelled(watch, inside):
    pk = watch.start()
    [pid] = watch.pids()
    assert inside.visit("POST", f"/jobs/{pk}/cancel/") == 302
    assert watch.pids("left") == {pid}
    job = inside.job(pk)
    assert (job.status, job.stored, job.files) == ("cancelled", 0, [])


def test_a_cancelled_job_that_never_reports_still_frees_its_worker(watch, inside):
    pk = watch.start(reports=False)
    [pid] = watch.pids()
    inside.visit("POST", f"/jobs/{pk}/cancel/")
    watch.until(lambda: not is_alive(pid))
    assert inside.job(pk).status == "cancelled"


def test_a_job_that_always_crashes_stops_with_its_cause(watch, inside):
    job = watch.ended(inside.start("test-crashing"))
    assert (job.status, job.attempts) == ("failed", 3)
    assert "ZeroDivisionError: division by zero" in job.error


def test_a_job_that_always_kills_its_worker_stops_too(watch, inside):
    pk = inside.start("test-dying")

    def given_up():
        inside.silence_job(pk)
        return inside.job(pk).finished_at

    watch.until(given_up)
    job = inside.job(pk)
    assert (job.status, job.attempts) == ("failed", 3)
    assert "обработчик остановился" in job.error


def test_a_full_disk_leaves_no_file_on_offer(watch, inside):
    job = watch.ended(inside.start("test-overflowing"))
    assert (job.status, job.file, job.files) == ("failed", "", [])
    assert "нет места" in job.error
    assert inside.visit("GET", f"/jobs/{job.id}/file/") == 404


def test_a_short_job_does_not_wait_behind_long_ones(watch, inside):
    long = watch.start("test-parts", count=4)
    watch.pids(count=2)
    watch.done_once(inside.start("test-quick"))
    assert inside.job(long).status == "running"
    watch.open()
    result = watch.done_once(long).result
    assert (result["squares"], len(result["pids"])) == ([0, 1, 4, 9], 2)


def test_the_part_of_a_killed_helper_is_redone(watch, inside):
    pk = watch.start("test-parts", count=4)
    [helper] = watch.pids(count=2) - watch.pids("coordinator")
    watch.kill(helper)
    inside.silence_parts(pk)
    watch.open()
    job = watch.done_once(pk)
    assert (job.result["squares"], job.attempts) == ([0, 1, 4, 9], 1)


def test_jobs_that_fill_every_worker_do_their_own_parts(watch):
    jobs = [watch.start("test-parts", count=count) for count in (3, 4, 5)]
    watch.pids(count=2)
    watch.open()
    assert [watch.done_once(pk).result["squares"][-1] for pk in jobs] == [4, 9, 16]
