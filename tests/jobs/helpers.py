"""Runs jobs in the test's own process, by the worker's own code."""

from apps.jobs.models import Job, Status
from apps.jobs.running import run_job


def run_jobs(*, allow_crashes=False):
    """Runs all that is queued, and returns those jobs as they ended, oldest first.

    An InputError leaves a failed job, as in a worker. A crash is raised here, with its traceback.
    """
    ran = set()
    while job := Job.objects.filter(status=Status.QUEUED).last():
        ran.add(job.pk)
        crash = run_job(job.pk)
        if crash and not allow_crashes:
            raise crash
    return list(Job.objects.filter(pk__in=ran).order_by("pk"))


def finish(job):
    """Runs the queue, and returns this job, which must have succeeded."""
    run_jobs()
    job.refresh_from_db()
    assert job.status == Status.DONE, job.error
    return job
