"""A worker process: Celery runs one job at a time, while other threads keep the pulse and the side lanes."""

import logging
import os
import socket
import sys
import threading
import time
from collections import Counter
from collections.abc import Sequence

from django.conf import settings
from django.db import connection
from django.db.models.functions import Now

from apps.jobs import parts, running, sweeping
from apps.jobs.context import under_way
from apps.jobs.holding import held, served, unless_database_away
from apps.jobs.kinds import all_kinds
from apps.jobs.lanes import SideLanes
from apps.jobs.messages import HELP_BATCH, RUN_JOB
from apps.jobs.models import Job, Queue, Worker
from config.celery import app

logger = logging.getLogger(__name__)


@app.task(name=RUN_JOB)
def run_job(job_id: int) -> None:
    """The message only wakes the worker. Whose turn it is, the rows say."""
    with unless_database_away():  # the sweeper brings the job back
        running.run_waiting(served)


@app.task(name=HELP_BATCH)
def help_batch(batch_id: int) -> None:
    with unless_database_away():
        parts.help_while_needed(batch_id)


def host_prefix() -> str:
    return f"{socket.gethostname()}:"


def marked_prefix(mark: str) -> str:
    """How the name begins of the worker that its parent started with this mark."""
    return f"{host_prefix()}{mark}:" if mark else host_prefix()


class Pulse:
    def __init__(self, queues: Sequence[str], mark: str = "") -> None:
        self.name, self.queues = f"{marked_prefix(mark)}{os.getpid()}", queues
        self.beaten_at = self.steady_since = time.time()
        self.unwanted: Counter[object] = Counter()  # for how many beats each held row has not been ours

    def keep(self, stop: threading.Event) -> None:
        """Beats until told to stop, then ends the process. The claims make that safe at any moment."""
        try:
            while not stop.is_set():
                try:
                    with unless_database_away():
                        self.beat()
                except Exception:
                    logger.exception("pulse failed")
                    connection.close()
                if max(self.unwanted.values(), default=0) > 2 * settings.JOB_MISSED_HEARTBEATS:
                    logger.error("a cancelled job does not stop: the worker exits, to be started again")
                    break
                stop.wait(settings.JOB_HEARTBEAT_SECONDS)
            self.leave()
        finally:
            os._exit(0 if stop.is_set() else 1)

    def beat(self) -> None:
        lost = [rows for rows in list(held) if not rows.update(heartbeat_at=Now())]
        self.unwanted = Counter({rows: self.unwanted[rows] + 1 for rows in lost})
        if not Worker.objects.filter(name=self.name).update(heartbeat_at=Now(), queues=",".join(self.queues)):
            Worker.objects.create(name=self.name, queues=",".join(self.queues), heartbeat_at=Now())
        for context in list(under_way):
            context.count_seconds()
        if not held:
            sweeping.resend_waiting(self.queues)
        # After a database outage or a laptop's sleep every heartbeat is old: let the others catch up.
        now, patience = time.time(), settings.JOB_HEARTBEAT_SECONDS * settings.JOB_MISSED_HEARTBEATS
        if not 0 <= now - self.beaten_at < patience / 2:
            self.steady_since = now
        self.beaten_at = now
        if now - self.steady_since > patience / 2:
            sweeping.recover_abandoned()

    def leave(self) -> None:
        """Hands the work over at once. A planned stop costs the job no attempt."""
        for rows in list(held):
            if rows.model is Job:
                running.hand_back(rows)
            else:
                rows.update(heartbeat_at=None)
        Worker.objects.filter(name=self.name).delete()
        logger.info("worker stopped", extra={"worker": self.name})


def work(queues: Sequence[str], stop: threading.Event, mark: str = "") -> None:
    """Serves the queues until `stop` is set."""
    os.environ["CELERY_SKIP_CHECKS"] = "1"  # they import every view
    all_kinds()
    served[:] = [queue for queue in Queue.values if queue in queues]
    pulse = Pulse(queues, mark)
    controller = app.WorkController(
        hostname=f"predel@{pulse.name}",
        queues=queues,
        pool_cls="solo",
        concurrency=1,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    threading.Thread(target=pulse.keep, args=[stop], daemon=True).start()
    if Queue.SHORT in queues:
        # After each query or search a thread waits this long for a busy one, by default 5 ms.
        sys.setswitchinterval(0.0005)
        threading.Thread(target=SideLanes().keep, args=[stop], daemon=True).start()
    logger.info("worker started", extra={"worker": pulse.name, "queues": queues})
    controller.start()
