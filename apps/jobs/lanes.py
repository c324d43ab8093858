"""Lets a short job start while its worker is busy with another.

Nobody knows beforehand whether a run takes a second or ten minutes. So a busy worker starts each new job of
the short queue in a thread beside its own job. One that proves long gives its lane up to the next newcomer,
and waits as a patient job. A run loses little by that, since it remembers the work that it has done.
"""

import logging
import threading
import time
from datetime import timedelta

from django.db import connection
from django.db.models.functions import Now

from apps.jobs import running
from apps.jobs.context import claimed
from apps.jobs.holding import held, unless_database_away
from apps.jobs.messages import announce_job
from apps.jobs.models import Job, Queue, Status
from apps.jobs.turns import line_of

SIDE_LANES = 2
MOST_THREADS = 2 * SIDE_LANES  # a job that has lost its lane computes on until it next reports progress
TRIAL_SECONDS = 5  # for which a job keeps its lane, whoever waits
LOOK_EVERY_SECONDS = 0.3  # an idle worker takes a job sooner than this, and has a core for it
logger = logging.getLogger(__name__)


class Lane(threading.Thread):
    def __init__(self, job: Job) -> None:
        super().__init__(daemon=True)
        self.job, self.began, self.given_up = job, time.monotonic(), False

    def run(self) -> None:
        try:
            with unless_database_away():  # the sweeper brings the job back
                running.attempt(self.job)
        finally:
            connection.close()

    def give_up(self) -> None:
        if running.hand_back(claimed(self.job), patient=True):
            logger.info("job gave way", extra={"job": self.job.pk})
            announce_job(self.job.pk, self.job.queue)
        self.given_up = True


class SideLanes:
    def __init__(self) -> None:
        self.lanes: list[Lane] = []

    def keep(self, stop: threading.Event) -> None:
        while not stop.wait(LOOK_EVERY_SECONDS):
            try:
                with unless_database_away():
                    if held:
                        self.admit()
            except Exception:
                logger.exception("side lanes failed")
                connection.close()

    def admit(self) -> None:
        """Starts the next newcomer, if there is room for it or room can be made."""
        self.lanes = [lane for lane in self.lanes if lane.is_alive()]
        # A job that has been tried before may have killed its worker, and would take the others with it.
        newcomers = Job.objects.filter(status=Status.QUEUED, queue=Queue.SHORT, patient=False, attempts=0)
        newcomers = newcomers.filter(heartbeat_at__lt=Now() - timedelta(seconds=LOOK_EVERY_SECONDS))
        waiting = set(newcomers.values_list("pk", flat=True))
        if not waiting or not self._make_room():
            return
        if job := running.claim_first(job for job in line_of(Queue.SHORT) if job.pk in waiting):
            self.lanes.append(Lane(job))
            self.lanes[-1].start()

    def _make_room(self) -> bool:
        if len(self.lanes) >= MOST_THREADS:
            return False
        in_use = [lane for lane in self.lanes if not lane.given_up]
        if len(in_use) < SIDE_LANES:
            return True
        # The job that has got furthest keeps its lane, so that something ends however many come.
        youngest = in_use[-1]
        if time.monotonic() - youngest.began < TRIAL_SECONDS:
            return False
        youngest.give_up()
        return True
