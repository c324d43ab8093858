import errno
import random
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from apps.accounts import writes
from apps.common.errors import InputError
from apps.inventory.models import Workshop
from apps.jobs import services, sweeping
from apps.jobs.context import Context, Superseded
from apps.jobs.models import Batch, Job, Part
from apps.jobs.parts import help_with
from apps.jobs.running import run_job
from apps.jobs.services import start
from tests.jobs.helpers import finish, run_jobs
from tests.jobs.kinds import store_result


def stored_files(settings):
    return [path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()]


@pytest.fixture
def context(site, ecologist):
    """An attempt in mid-run."""
    job = start(ecologist, site, "test-quick")
    Job.objects.update(status="running", claim="first", attempts=1)
    job.refresh_from_db()
    return Context(job, ecologist)


def go_silent():
    Job.objects.update(heartbeat_at=timezone.now() - timedelta(hours=1))


def test_a_repeated_message_stores_nothing_twice(site, ecologist):
    job = finish(start(ecologist, site, "test-quick", year=2026))
    run_job(job.pk)
    assert (job.result, job.progress, job.attempts, job.file.read()) == ({"year": 2026}, 1, 1, b"whole")
    assert Workshop.objects.count() == 1


def test_only_an_active_job_with_the_same_parameters_is_shared(site, ecologist, administrator):
    job = start(ecologist, site, "test-quick", a=1, b=2)
    assert start(administrator, site, "test-quick", b=2, a=1) == job
    assert start(ecologist, site, "test-quick", a=2, b=2) != job
    run_jobs()
    again = start(ecologist, site, "test-quick", a=1, b=2)
    assert again != job
    assert services.latest(ecologist, site, "test-quick") == again


def test_only_the_staff_touch_a_job(site, ecologist, regulator, neighbour):
    job = start(ecologist, site, "test-quick")
    for user in (regulator, neighbour):
        assert services.latest(user, site, "test-quick") is None
        with pytest.raises(PermissionDenied):
            start(user, site, "test-quick")
        for act in (services.cancel, services.retry):
            with pytest.raises(PermissionDenied):
                act(user, job)


def test_access_revoked_while_queued_fails_the_job(site, ecologist):
    start(ecologist, site, "test-quick")
    ecologist.memberships.update(revoked=True)
    [job] = run_jobs()
    assert (job.status, Workshop.objects.count()) == ("failed", 0)
    assert "больше нет доступа" in job.error


def test_a_deleted_subject_fails_the_job_and_its_retry(site, ecologist):
    start(ecologist, site, "test-quick")
    writes.delete(ecologist, site)
    [job] = run_jobs()
    assert job.error == "запись «Площадка» удалена"
    with pytest.raises(InputError, match="объект удалён"):
        services.retry(ecologist, job)


def test_a_subject_deleted_in_mid_job_is_named_at_once(site, ecologist):
    start(ecologist, site, "test-deleting")
    [job] = run_jobs()
    assert (job.status, job.attempts, job.error) == ("failed", 1, "запись «Площадка» удалена")


def test_bad_input_is_not_tried_again(site, ecologist):
    start(ecologist, site, "test-refusing", cause="не задана высота")
    [job] = run_jobs()
    assert (job.status, job.attempts, job.error) == ("failed", 1, "источник 0001: не задана высота")


def test_a_passing_crash_is_tried_again_and_leaves_no_file(site, ecologist, settings):
    start(ecologist, site, "test-crashing", times=2)
    [job] = run_jobs(allow_crashes=True)
    assert (job.status, job.attempts, job.error) == ("done", 3, "")
    assert [path.read_bytes() for path in stored_files(settings)] == [b"whole"]


def test_the_test_helper_raises_a_crash(site, ecologist):
    start(ecologist, site, "test-crashing")
    with pytest.raises(ZeroDivisionError):
        run_jobs()


def test_a_disk_that_fills_at_the_flush_fails_the_job_at_once(site, ecologist, settings, monkeypatch):
    def refuse(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    start(ecologist, site, "test-quick")
    monkeypatch.setattr("os.fsync", refuse)
    [job] = run_jobs()
    assert (job.status, job.attempts, stored_files(settings)) == ("failed", 1, [])
    assert "нет места" in job.error


def test_a_cancelled_attempt_can_neither_report_nor_finish(context, site, ecologist):
    services.cancel(ecologist, Job.objects.get())
    with pytest.raises(Superseded):
        context.progress(0.5, "Дальше")
    with pytest.raises(Superseded):
        store_result(context, site)
    assert (Job.objects.get().status, Workshop.objects.count()) == ("cancelled", 0)


def test_cancelling_a_finished_job_changes_nothing(site, ecologist):
    job = finish(start(ecologist, site, "test-quick"))
    services.cancel(ecologist, job)
    assert job.status == "done"


def test_an_error_while_finishing_stores_nothing(context, site):
    with pytest.raises(InputError), context.finishing():
        Workshop.objects.create(site=site, number="1", name="Цех")
        raise InputError("нет")
    assert (Job.objects.get().status, Workshop.objects.count()) == ("running", 0)


def test_the_sweeper_takes_only_a_silent_job(context, site):
    sweeping.recover_abandoned()
    assert Job.objects.get().status == "running"
    go_silent()
    sweeping.recover_abandoned()
    assert finish(Job.objects.get()).attempts == 2
    with pytest.raises(Superseded):
        store_result(context, site)
    assert Workshop.objects.count() == 1


def test_a_span_fills_its_part_of_the_bar(context):
    context.span(0.2, 0.6)(0.5, "Поле")
    assert Job.objects.values_list("progress", "stage").get() == (pytest.approx(0.4), "Поле")


def test_progress_in_a_loop_writes_seldom(context, django_assert_max_num_queries):
    with django_assert_max_num_queries(20):
        for done in range(1000):
            context.progress(done / 1000, f"Страниц: {done} из 1000")


@pytest.mark.parametrize("seed", range(5))
def test_fan_out_is_map_whenever_a_helper_joins(context, seed):
    chance = random.Random(seed)
    items = [chance.randbytes(chance.randrange(50)) for _ in range(chance.randrange(3, 12))]
    joins_after, found = chance.randrange(len(items) - 1), []
    for index, outcome in enumerate(context.fan_out(bytes.hex, items)):
        found.append(outcome)
        if index == joins_after:
            help_with(Batch.objects.get().pk)
            assert Part.objects.exclude(outcome=None).count() == len(items) - index - 1
    assert found == [item.hex() for item in items]
    assert not Part.objects.exists()


@pytest.mark.parametrize("items", [[], [-1]])
def test_fan_out_of_too_little_to_share(context, items):
    assert list(context.fan_out(abs, items)) == [1] * len(items)


def test_an_error_in_a_helpers_part_is_raised_in_the_job(context):
    outcomes = context.fan_out(int, ["1", "2", "три"])
    assert next(outcomes) == 1
    help_with(Batch.objects.get().pk)
    assert next(outcomes) == 2
    with pytest.raises(ValueError, match="три"):
        next(outcomes)


def test_nobody_works_on_the_parts_of_a_cancelled_job(context, ecologist):
    next(context.fan_out(abs, [1, 2, 3]))
    services.cancel(ecologist, Job.objects.get())
    help_with(Batch.objects.get().pk)
    assert not Part.objects.exclude(outcome=None).exists()
    sweeping.recover_abandoned()
    assert not Part.objects.exists()
