"""Issuing a volume, and recording what came of it."""

import datetime
from collections.abc import Mapping

from django.db import transaction
from django.db.models import Max

from apps.accounts import writes
from apps.accounts.gate import require_write
from apps.accounts.models import User
from apps.common.errors import InputError, Problem
from apps.inventory.models import Site
from apps.jobs.models import Job
from apps.jobs.services import start
from apps.reporting.permits import record_permit
from apps.review import files
from apps.review.models import NOTE_LENGTH, Issue, Outcome
from apps.runs.models import Run
from apps.volumes.extras import VolumeExtras
from apps.volumes.models import FORMATS


def next_number(site: Site) -> int:
    return (site.issues.aggregate(last=Max("number"))["last"] or 0) + 1


def start_issue(user: User, site: Site, note: str = "") -> Job:
    """The job computes the site as it is now, prints every format and freezes them under the next number."""
    require_write(user, site)
    if len(note) > NOTE_LENGTH:
        raise InputError(f"допустимо знаков: не больше {NOTE_LENGTH}", "note")
    return start(user, site, "issue", number=next_number(site), note=note.strip())


def keep_files(printed: Mapping[str, bytes], extras: VolumeExtras) -> dict[str, str]:
    """Stores the printed volumes and their attachments, and returns `Issue.files`."""
    attached = {attachment.file: extras.content(attachment) for attachment in extras.attachments}
    return {name: files.keep(data) for name, data in {**attached, **printed}.items()}


@transaction.atomic
def freeze(user: User, issue: Issue) -> Issue:
    """Saves a new issue, whose files are kept and whose run is saved."""
    Run.objects.filter(pk=issue.run_id).update(issued=True)
    return writes.save(user, issue)


def issued_file(issue: Issue, extension: str) -> bytes:
    if extension not in formats_of(issue):
        raise InputError("в этой версии нет файла такого формата")
    return files.content(issue.files[extension])


def formats_of(issue: Issue) -> dict[str, str]:
    """The checksum of each printed file."""
    return {extension: issue.files[extension] for extension in FORMATS if extension in issue.files}


@transaction.atomic
def record_outcome(user: User, outcome: Outcome) -> Outcome:
    """An approval also records its permit, which reporting then compares the actual emissions with."""
    stored = Outcome.objects.filter(pk=outcome.pk).first()
    if stored and stored.kind == Outcome.Kind.APPROVED:
        _require_same_permit(stored, outcome)
    writes.save(user, outcome)
    if outcome.permit_start and outcome.permit_end:
        _record_permit(user, outcome.issue, outcome.permit_number, outcome.permit_start, outcome.permit_end)
    return outcome


def _record_permit(user: User, issue: Issue, number: str, start: datetime.date, end: datetime.date) -> None:
    if issue.site.permits.filter(number=number, run_checksum=issue.run.checksum).exists():
        return
    try:
        record_permit(user, issue.run, number, start, end, volume=str(issue))
    except InputError as error:
        raise InputError(Problem(p.place and f"permit_{p.place}", p.cause) for p in error.problems) from None


def _require_same_permit(stored: Outcome, outcome: Outcome) -> None:
    """The permit has a life of its own in reporting, so the two must not drift apart unnoticed."""
    changed = [
        name for name in ("kind", *Outcome.PERMIT_FIELDS) if getattr(stored, name) != getattr(outcome, name)
    ]
    if changed and stored.issue.site.permits.filter(number=stored.permit_number).exists():
        raise InputError(
            f"разрешение № {stored.permit_number} уже учтено в отчётности: сначала удалите его там",
            changed[0],
        )
