"""What a user does with jobs: start, find, cancel, run again."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from functools import partial
from typing import Any

from django.apps import apps
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.db.models.functions import Now

from apps.accounts.gate import require_write, visible
from apps.accounts.models import Owned, User
from apps.common.errors import InputError
from apps.jobs.kinds import all_kinds
from apps.jobs.messages import announce_job
from apps.jobs.models import ACTIVE, Job, Status

_in_batch = ContextVar("in_batch", default=False)


@contextmanager
def in_batch() -> Iterator[None]:
    """The jobs started inside are patient: any job that somebody starts singly goes before them."""
    token = _in_batch.set(True)
    try:
        yield
    finally:
        _in_batch.reset(token)


def batch_if_busy(user: User) -> AbstractContextManager[None]:
    """For a program that starts jobs: once one of its user's jobs waits, it is starting a batch."""
    return in_batch() if Job.objects.filter(user=user, status=Status.QUEUED).exists() else nullcontext()


def asked_again(job: Job) -> Job:
    """For an active job that stands in for a new one. Somebody now waits for it, so it leaves its batch."""
    if job.patient and not _in_batch.get():
        Job.objects.filter(pk=job.pk).update(patient=False)
        job.patient = False
    return job


def start(user: User, subject: Owned, kind: str, /, **params: Any) -> Job:
    """Queues a job, or returns the active one with the same kind, subject and parameters."""
    declared = all_kinds()[kind]
    identity = json.dumps([kind, subject._meta.label_lower, subject.pk, params], sort_keys=True)
    job = Job(
        enterprise_id=subject.lineage()[0].pk,
        user=user,
        kind=kind,
        title=declared.title,
        queue=declared.queue,
        subject_model=subject._meta.label_lower,
        subject_id=subject.pk,
        subject_name=str(subject)[:300],
        params=params,
        patient=_in_batch.get(),
        key=hashlib.sha256(identity.encode()).hexdigest(),
    )
    require_write(user, job)
    twins = Job.objects.filter(key=job.key)
    if active := twins.filter(status__in=ACTIVE).first():
        return asked_again(active)
    try:
        with transaction.atomic():
            job.save()
    except IntegrityError:  # the other press of the button came between
        return twins.latest("pk")
    transaction.on_commit(partial(announce_job, job.pk, job.queue))
    return job


def jobs_of(user: User, subject: Owned) -> QuerySet[Job]:
    """Newest first."""
    return visible(user, Job).filter(subject_model=subject._meta.label_lower, subject_id=subject.pk)


def latest(user: User, subject: Owned, *kinds: str) -> Job | None:
    return jobs_of(user, subject).filter(kind__in=kinds).first()


def subject_of(job: Job) -> Owned | None:
    """None once it is deleted."""
    subject: Owned | None = apps.get_model(job.subject_model).objects.filter(pk=job.subject_id).first()
    return subject


def cancel(user: User, job: Job) -> None:
    """Takes effect at once: whatever the worker still computes is never stored. A finished job stays so."""
    require_write(user, job)
    Job.objects.filter(pk=job.pk, status__in=ACTIVE).update(status=Status.CANCELLED, finished_at=Now())
    job.refresh_from_db()


def retry(user: User, job: Job) -> Job:
    """A new job like one that failed or was cancelled, which stays on record."""
    require_write(user, job)
    if job.status == Status.DONE:
        raise InputError("задание уже выполнено")
    subject = subject_of(job)
    if subject is None or job.kind not in all_kinds():
        raise InputError("задание нельзя повторить: его объект удалён")
    return start(user, subject, job.kind, **job.params)
