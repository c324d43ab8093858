"""Recovers what a killed worker or an emptied broker lost. Every worker does it; each step is atomic."""

import logging
from collections.abc import Sequence

from django.db.models import F
from django.db.models.functions import Now

from apps.jobs.context import claimed
from apps.jobs.messages import announce_batch, announce_job
from apps.jobs.models import ACTIVE, Batch, Job, Queue, Status, Worker, beats_ago, presumed_dead
from apps.jobs.parts import open_parts
from apps.jobs.running import give_back

WORKER_LOST = "обработчик остановился посреди задания: возможно, серверу не хватило памяти"
RESENT_AT_ONCE = 10
logger = logging.getLogger(__name__)


def recover_abandoned() -> None:
    for job in Job.objects.filter(status=Status.RUNNING, heartbeat_at__lt=presumed_dead()):
        logger.warning("job abandoned", extra={"job": job.pk, "attempt": job.attempts})
        give_back(job, claimed(job).filter(heartbeat_at__lt=presumed_dead()), WORKER_LOST)
    Batch.objects.exclude(job__status__in=ACTIVE, claim=F("job__claim")).only("pk").delete()
    Worker.objects.filter(heartbeat_at__lt=presumed_dead()).delete()


def resend_waiting(queues: Sequence[str]) -> None:
    """For an idle worker: work that still waits in its queues has lost its message."""
    waiting = Job.objects.filter(status=Status.QUEUED, queue__in=queues, heartbeat_at__lt=beats_ago(2))
    for pk, queue in waiting.order_by("pk").values_list("pk", "queue")[:RESENT_AT_ONCE]:
        if waiting.filter(pk=pk).update(heartbeat_at=Now()):
            announce_job(pk, queue)
    if Queue.LONG in queues and (batch := open_parts().filter(taken=False).values("batch").first()):
        announce_batch(batch["batch"])
