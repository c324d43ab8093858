"""Who goes next, and how a busy worker makes room for a short job."""

import threading

import pytest

from apps.inventory.models import Site
from apps.jobs import context as contexts
from apps.jobs import lanes, parts, running
from apps.jobs.context import Context
from apps.jobs.models import Batch, Job, Part
from apps.jobs.services import batch_if_busy, in_batch, start
from apps.runs.services import start_run
from tests.installation import wait_for
from tests.jobs.test_running import go_silent


@pytest.fixture
def other_site(neighbour):
    return Site.objects.create(enterprise=neighbour.memberships.get().enterprise, name="Соседняя")


def several(user, site, name, count):
    return [start(user, site, "test-quick", name=f"{name}{number}") for number in range(1, count + 1)]


def order_of_running():
    names = []
    while job := running.claim_first(running.line_of("short")):
        running.attempt(job)
        names.append(job.params["name"])
    return " ".join(names)


def test_enterprises_take_turns_and_so_do_their_users(site, ecologist, administrator, other_site, neighbour):
    jobs = several(ecologist, site, "e", 3) + several(administrator, site, "a", 1)
    jobs += several(neighbour, other_site, "n", 2)
    assert [job.place for job in jobs] == [1, 5, 6, 3, 2, 4]
    assert order_of_running() == "e1 n1 a1 n2 e2 e3"
    assert Job.objects.first().place is None


def test_a_single_job_passes_a_batch_of_forty_even_its_authors_own(site, ecologist, other_site, neighbour):
    with in_batch():
        batch = several(ecologist, site, "b", 40)
    singles = [*several(ecologist, site, "own", 1), *several(neighbour, other_site, "n", 1)]
    assert [job.place for job in (*singles, batch[0], batch[-1])] == [1, 2, 3, 42]


def test_the_button_takes_a_sites_run_out_of_its_batch(site, ecologist):
    with in_batch():
        several(ecologist, site, "b", 3)
        run = start_run(ecologist, site)
        assert start_run(ecologist, site).place == 4
    assert start_run(ecologist, site) == run
    assert run.place == 1


def test_a_program_that_starts_one_job_after_another_is_starting_a_batch(site, ecologist):
    for name in "abc":
        with batch_if_busy(ecologist):
            several(ecologist, site, name, 1)
    several(ecologist, site, "typed", 1)
    assert order_of_running() == "a1 typed1 b1 c1"


def test_a_worker_runs_all_that_waits_in_its_own_queues(site, ecologist, tmp_path):
    long = start(ecologist, site, "test-gated", folder=str(tmp_path))
    several(ecologist, site, "e", 2)
    running.run_waiting(["short"])
    assert list(Job.objects.exclude(status="done")) == [long]


def test_a_helper_leaves_the_parts_when_a_job_waits_for_it(site, ecologist, monkeypatch):
    context = Context(running.claim_first(several(ecologist, site, "e", 2)), ecologist)
    next(context.fan_out(abs, [1, 2, 3]))
    monkeypatch.setattr(parts, "served", ["short", "long"])
    parts.help_while_needed(Batch.objects.get().pk)
    assert not Part.objects.exclude(outcome=None).exists()


def test_a_step_that_cannot_report_shows_its_seconds(site, ecologist, monkeypatch):
    context, now = Context(running.claim_first(several(ecologist, site, "e", 1)), ecologist), [1e9]
    monkeypatch.setattr(contexts.time, "monotonic", lambda: now[0])
    context.progress(0.5, "Высоты труб")
    now[0] += 7
    context.count_seconds()
    assert Job.objects.get().stage == "Высоты труб (7 с)"
    context.progress(0.6, "Нормативы")
    context.count_seconds()
    assert Job.objects.get().stage == "Нормативы"


def test_a_long_job_gives_its_lane_to_a_newcomer_and_is_done_later(site, ecologist, monkeypatch):
    ended = threading.Event()
    monkeypatch.setattr(running, "attempt", lambda job: ended.wait())  # the threads make no query
    first, second, third = several(ecologist, site, "e", 3)
    with in_batch():
        [patient] = several(ecologist, site, "b", 1)
    go_silent()
    side = lanes.SideLanes()

    def running_after_looks():
        for _ in range(4):
            side.admit()
        return set(Job.objects.filter(status="running"))

    try:
        assert running_after_looks() == {first, second}
        monkeypatch.setattr(lanes, "TRIAL_SECONDS", 0)
        assert running_after_looks() == {first, third}
    finally:
        ended.set()
        wait_for(lambda: not any(lane.is_alive() for lane in side.lanes))
    second.refresh_from_db()
    assert (second.attempts, second.place, patient.place) == (0, 1, 2)
