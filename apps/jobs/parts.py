"""Shares the parts of one job among the workers.

The coordinator works through the parts too, so it needs no helper. It also redoes any part whose helper
died or raised, so a part's exception is always raised in the job itself.
"""

import logging
import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.db.models.functions import Now

from apps.jobs.holding import holding, served, unless_database_away
from apps.jobs.messages import announce_batch
from apps.jobs.models import Batch, Job, Part, Queue, Status, Worker, presumed_dead

POLL_SECONDS = 0.02
LINGER_SECONDS = 1  # a job's batches follow each other closely, and a message takes longer than a look
logger = logging.getLogger(__name__)


def coordinate(
    job: Job, function: Callable[[Any], Any], items: Sequence[Any], check: Callable[[], None]
) -> Iterator[Any]:
    """Yields the outcomes in the items' order. `check` raises once the job is no longer this attempt's."""
    with transaction.atomic():
        batch = Batch.objects.create(job=job, claim=job.claim, function=pickle.dumps(function))
        rows = (Part(batch=batch, index=index, item=pickle.dumps(item)) for index, item in enumerate(items))
        Part.objects.bulk_create(rows, batch_size=50)
    for _ in range(min(len(items) - 1, helper_count())):
        announce_batch(batch.pk)
    parts = Part.objects.filter(batch=batch)
    ready: dict[int, Any] = {}
    for index in range(len(items)):
        while index not in ready:
            check()
            mine = None
            with unless_database_away():
                if outcome := parts.filter(index=index).values_list("outcome", flat=True).first():
                    ready[index] = pickle.loads(outcome)
                    break
                mine = _take(parts)
                if mine is None and parts.filter(_abandoned(), index=index).exists():
                    mine = index
            if mine is None:
                time.sleep(POLL_SECONDS)
            else:
                ready[mine] = function(items[mine])
        yield ready.pop(index)
    with unless_database_away():
        batch.delete()


def helper_count() -> int:
    """The workers that take parts, this one aside."""
    return max(Worker.objects.serving(Queue.LONG).count() - (Queue.LONG in served), 0)


def open_parts() -> QuerySet[Part]:
    """Those that a running job still waits for."""
    return Part.objects.filter(batch__job__status=Status.RUNNING, batch__claim=F("batch__job__claim"))


def help_while_needed(batch_id: int) -> None:
    """Helps with this batch and with those that follow it at once, until a job waits for this worker."""
    batch: int | None = batch_id
    until = time.monotonic() + LINGER_SECONDS
    while time.monotonic() < until and not _job_waits():
        if batch:
            help_with(batch)
            until = time.monotonic() + LINGER_SECONDS
        else:
            time.sleep(POLL_SECONDS)
        batch = open_parts().filter(taken=False).order_by("batch").values_list("batch", flat=True).first()


def _job_waits() -> bool:
    return Job.objects.filter(status=Status.QUEUED, queue__in=served).exists()


def help_with(batch_id: int) -> None:
    """Works on the batch until no part is left, or a job waits for this worker."""
    function = None
    while not _job_waits() and (index := _take(open_parts().filter(batch=batch_id))) is not None:
        part = Part.objects.filter(batch=batch_id, index=index)
        try:
            with holding(part):
                function = function or pickle.loads(Batch.objects.get(pk=batch_id).function)
                part.update(outcome=pickle.dumps(function(pickle.loads(part.get().item))), item=b"")
        except Exception as error:
            logger.warning("part given up", extra={"batch": batch_id, "part": index, "cause": repr(error)})
            part.update(heartbeat_at=None)
            return


def _take(parts: QuerySet[Part]) -> int | None:
    free = parts.filter(taken=False).order_by("index").values_list("pk", "index")
    while found := free.first():
        if Part.objects.filter(pk=found[0], taken=False).update(taken=True, heartbeat_at=Now()):
            return found[1]
    return None


def _abandoned() -> Q:
    return Q(outcome=None) & (Q(heartbeat_at=None) | Q(heartbeat_at__lt=presumed_dead()))
