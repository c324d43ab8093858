"""What a job's function works with."""

import secrets
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Now

from apps.accounts.models import User
from apps.common.files import write_whole
from apps.jobs.holding import unless_database_away
from apps.jobs.models import Job, Status
from apps.jobs.parts import coordinate, helper_count

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
PROGRESS_EVERY_SECONDS = 0.25
QUIET_SECONDS = 1  # a step that has reported nothing for this long shows its seconds
under_way: list["Context"] = []


class Superseded(BaseException):
    """The job was cancelled, or given to another worker. Not an Exception, so no handler swallows it."""


def claimed(job: Job) -> QuerySet[Job]:
    """The job's row, for as long as this attempt holds it. Every write of a worker goes through it."""
    return Job.objects.filter(pk=job.pk, claim=job.claim, status=Status.RUNNING)


def folder_of(job: Job) -> Path:
    return Path(settings.MEDIA_ROOT, "jobs", str(job.pk))


class Context:
    def __init__(self, job: Job, user: User) -> None:
        self.job, self.user = job, user
        self.finished = False
        self._reported_at, self._moved_at = 0.0, time.monotonic()

    def progress(self, fraction: float, stage: str = "") -> None:
        """Cheap enough for a loop. Stops the function here if the job was cancelled."""
        stage = stage[:200] or self.job.stage
        recent = time.monotonic() - self._reported_at < PROGRESS_EVERY_SECONDS
        # A stage that only counts, as "Страниц: 5 из 80" does, is not a new stage.
        same = stage.partition(":")[0] == self.job.stage.partition(":")[0]
        now = min(max(float(fraction), 0), 1), stage
        if now != (self.job.progress, self.job.stage):
            self._moved_at = time.monotonic()
        self.job.progress, self.job.stage = now
        if self.finished or (recent and same):
            return
        self._reported_at = time.monotonic()
        with unless_database_away():
            if not claimed(self.job).update(**self._shown(), heartbeat_at=Now()):
                raise Superseded

    def count_seconds(self) -> None:
        """The worker's pulse calls it, so that a step with nothing to report is seen to go on."""
        if time.monotonic() - self._moved_at >= QUIET_SECONDS:
            claimed(self.job).update(**self._shown())

    def _shown(self) -> dict[str, object]:
        stage, quiet = self.job.stage, time.monotonic() - self._moved_at
        if stage and quiet >= QUIET_SECONDS:
            stage = f"{stage[:185]} ({quiet:.0f} с)"
        return {"progress": self.job.progress, "stage": stage}

    def span(self, start: float, end: float) -> Callable[[float, str], None]:
        """A `progress` for a step that counts from 0 to 1 and fills this part of the bar."""
        return lambda fraction, stage: self.progress(start + (end - start) * fraction, stage)

    def fan_out(self, function: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
        """Like `map`: lazy and in order, but on every free worker. Not for use inside a transaction.

        The function (a module's own, or a `partial` of one), the items and the outcomes must pickle.
        A part may run twice, so it must not write. Parts of a tenth of a second or more repay their overhead.
        """
        listed = list(items)
        if len(listed) < 2:
            return map(function, listed)
        return coordinate(self.job, function, listed, lambda: self.progress(self.job.progress))

    def helpers(self) -> int:
        """How many other workers could take parts of this job."""
        return helper_count()

    def store_file(self, data: bytes, extension: str) -> str:
        """Returns a name for a FileField. The file is removed unless this attempt finishes the job."""
        path = folder_of(self.job) / f"{self.job.claim}-{secrets.token_hex(4)}.{extension}"
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, data)
        return path.relative_to(settings.MEDIA_ROOT).as_posix()

    @contextmanager
    def finishing(self) -> Iterator[Job]:
        """The transaction that stores the results and ends the job. Keep it short: it locks SQLite."""
        job = self.job
        with transaction.atomic():
            # This write locks the row, so that neither a cancellation nor the sweeper can come between.
            if not claimed(job).update(heartbeat_at=Now()):
                raise Superseded
            yield job
            outcome = {name: getattr(job, name) for name in ("result", "result_url", "file", "file_title")}
            claimed(job).update(
                status=Status.DONE, progress=1, stage="", error="", finished_at=Now(), **outcome
            )
        self.finished = True


@contextmanager
def reporting(context: Context) -> Iterator[None]:
    under_way.append(context)
    try:
        yield
    finally:
        under_way.remove(context)
