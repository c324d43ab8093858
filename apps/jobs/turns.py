"""The order in which waiting jobs start.

Patient jobs come after all the others. Within each of the two classes the enterprises take turns, and so do
the users of one enterprise. Whoever was served longest ago is first.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from django.db.models import Max

from apps.jobs.models import Job, Status


def line_of(queue: str) -> list[Job]:
    """The waiting jobs, the next to start first. A job that comes later may still pass them."""
    waiting = Job.objects.filter(status=Status.QUEUED, queue=queue).order_by("pk")
    jobs = list(waiting.only("enterprise", "user", "patient"))
    urgent, patient = [job for job in jobs if not job.patient], [job for job in jobs if job.patient]
    return [job for some in (urgent, patient) for job in _dealt(some, queue, ("enterprise_id", "user_id"))]


def places(queue: str) -> dict[int, int]:
    """By the job's id. The next job to start has the place 1."""
    return {job.pk: place for place, job in enumerate(line_of(queue), 1)}


def _dealt(jobs: list[Job], queue: str, owners: Sequence[str]) -> list[Job]:
    """One job of each owner in turn. The next field of `owners` orders each owner's jobs in the same way."""
    if not owners or len(jobs) < 2:
        return jobs
    field, piles = owners[0], defaultdict[Any, list[Job]](list)
    for job in jobs:
        piles[getattr(job, field)].append(job)
    order = list(piles)
    if len(order) > 1:
        started = Job.objects.filter(queue=queue, started_at__isnull=False, **{f"{field}__in": order})
        served = dict(started.order_by().values_list(field).annotate(Max("started_at")))
        order.sort(key=lambda owner: served[owner].timestamp() if owner in served else 0)
    rounds = zip_longest(*(_dealt(piles[owner], queue, owners[1:]) for owner in order))
    return [job for one_round in rounds for job in one_round if job]
