"""One attempt at a job: claim it, run it, and record how it ended."""

import errno
import logging
import secrets
import time
from collections.abc import Iterable, Sequence

from django.conf import settings
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied
from django.db import IntegrityError
from django.db.models import F, QuerySet
from django.db.models.functions import Now

from apps.accounts.gate import may_write
from apps.common.errors import InputError
from apps.jobs.context import Context, Superseded, claimed, folder_of, reporting
from apps.jobs.holding import holding
from apps.jobs.kinds import all_kinds
from apps.jobs.messages import announce_job
from apps.jobs.models import Job, Status
from apps.jobs.services import subject_of
from apps.jobs.turns import line_of

DISK_FULL = "на диске сервера нет места: освободите его и повторите задание"
MAX_ERROR_LENGTH = 10_000
logger = logging.getLogger(__name__)


def run_job(job_id: int) -> Exception | None:
    """Does nothing unless the job is queued, so a repeated message is harmless. Returns a crash, if any."""
    job = _claim(job_id)
    return attempt(job) if job else None


def run_waiting(queues: Sequence[str]) -> None:
    """Runs the jobs of these queues in their turn, until none waits."""
    while job := claim_first(job for queue in queues for job in line_of(queue)):
        attempt(job)


def claim_first(jobs: Iterable[Job]) -> Job | None:
    """The first of them that no other worker has taken meanwhile."""
    return next(filter(None, (_claim(job.pk) for job in jobs)), None)


def _claim(job_id: int) -> Job | None:
    claim = secrets.token_hex(16)
    Job.objects.filter(pk=job_id, status=Status.QUEUED).update(
        status=Status.RUNNING, claim=claim, attempts=F("attempts") + 1, started_at=Now(), heartbeat_at=Now()
    )
    return Job.objects.filter(pk=job_id, claim=claim).first()


def attempt(job: Job) -> Exception | None:
    """Runs a job that this process has claimed. Returns a crash, if any."""
    about, began, crash = {"job": job.pk, "kind": job.kind, "attempt": job.attempts}, time.monotonic(), None
    logger.info("job started", extra=about)
    try:
        with holding(claimed(job)):
            _perform(job)
    except Superseded:
        pass
    except (InputError, PermissionDenied) as error:
        _fail(claimed(job), _deleted(job) if subject_of(job) is None else _cause(error))
    except Exception as error:
        logger.exception("job crashed", extra=about)
        if isinstance(error, ObjectDoesNotExist | IntegrityError) and subject_of(job) is None:
            _fail(claimed(job), _deleted(job))
        elif isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            _fail(claimed(job), DISK_FULL)
        else:
            crash = error
            give_back(job, claimed(job), f"внутренняя ошибка ({type(error).__name__}: {error})")
    status = _tidy(job)
    logger.info("job ended", extra={**about, "status": status, "seconds": round(time.monotonic() - began, 2)})
    return crash


def _cause(error: Exception) -> str:
    return error.text if isinstance(error, InputError) else str(error)


def give_back(job: Job, row: QuerySet[Job], cause: str) -> None:
    """After a crash or a worker's death: queues the job again, or fails it if its attempts are spent."""
    if job.attempts >= settings.JOB_ATTEMPTS:
        _fail(row, f"{cause}; сделано попыток: {job.attempts}")
    elif row.update(status=Status.QUEUED, claim="", progress=0, stage="", heartbeat_at=Now()):
        announce_job(job.pk, job.queue)


def hand_back(row: QuerySet[Job], **changes: object) -> bool:
    """Queues a job again at no cost of an attempt. False if the row is no longer this attempt's."""
    fresh = {"status": Status.QUEUED, "claim": "", "progress": 0, "stage": ""}
    return bool(row.update(**fresh, attempts=F("attempts") - 1, **changes))


def _perform(job: Job) -> None:
    if job.user is None or not may_write(job.user, job):
        raise InputError("у пользователя, запустившего задание, больше нет доступа")
    subject = subject_of(job)
    if subject is None:
        raise InputError(_deleted(job))
    context = Context(job, job.user)
    with reporting(context):
        all_kinds()[job.kind].function(context, subject, **job.params)
    if not context.finished:
        with context.finishing():
            pass


def _deleted(job: Job) -> str:
    return f"запись «{job.subject_name}» удалена"


def _fail(row: QuerySet[Job], cause: str) -> None:
    # PostgreSQL stores neither NUL nor half a surrogate pair, and a cause may quote any input.
    text = cause[:MAX_ERROR_LENGTH].replace("\0", "").encode(errors="replace").decode()
    row.update(status=Status.FAILED, error=text, finished_at=Now())


def _tidy(job: Job) -> str:
    """Removes the files and parts that nothing will use. The row decides: a commit can outlive its error."""
    now = Job.objects.filter(pk=job.pk).first() or Job(status=Status.CANCELLED)
    for path in folder_of(job).glob("*"):
        kept = now.status == Status.DONE and path.name.startswith(now.claim)
        if not kept and (job.claim in path.name or not now.is_active):
            path.unlink(missing_ok=True)
    (job.batches.filter(claim=job.claim) if now.is_active else job.batches.all()).delete()
    return now.status
