"""Issuing a volume, and recording what came of it."""

import datetime
from collections.abc import Mapping

from django.db import transaction
from django.db.models import Max, Q

from apps.accounts import writes
from apps.accounts.gate import require_write
from apps.accounts.models import User
from apps.common.errors import InputError, Problem
from apps.inventory.models import Site
from apps.jobs.models import ACTIVE, Job
from apps.jobs.services import jobs_of, start
from apps.reporting.permits import record_permit
from apps.review import files
from apps.review.models import NOTE_LENGTH, Issue, Outcome
from apps.runs.models import Run
from apps.volumes.extras import VolumeExtras
from apps.volumes.models import FORMATS


def next_number(site: Site) -> int:
    return (site.issues.aggregate(last=Max("number"))["last"] or 0) + 1


def start_issue(user: User, site: Site, note: str = "") -> Job:
    """The job computes the site as it is now, prints every format and freezes them under the next number.

    If the site is being issued already, that job is returned, whoever started it and with whatever note.
    """
    require_write(user, site)
    site.require_real()
    if len(note) > NOTE_LENGTH:
        raise InputError(f"допустимо знаков: не больше {NOTE_LENGTH}", "note")
    running = jobs_of(user, site).filter(kind="issue", status__in=ACTIVE).last()
    return running or start(user, site, "issue", number=next_number(site), note=note.strip())


def keep_files(printed: Mapping[str, bytes], extras: VolumeExtras) -> dict[str, str]:
    """Stores the printed volumes and their attachments, and returns `Issue.files`."""
    attached = {scan.file: extras.content(scan) for scan in extras.scans}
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
    """An approval also records its permit, which reporting then compares the actual emissions with.

    From then on the permit has a life of its own: saving the same approval again never touches it.
    """
    stored = Outcome.objects.filter(pk=outcome.pk).first()
    changed = [
        name
        for name in ("kind", *Outcome.PERMIT_FIELDS)
        if stored is None or getattr(stored, name) != getattr(outcome, name)
    ]
    if changed and stored and stored.kind == Outcome.Kind.APPROVED:
        _require_same_permit(stored, outcome, changed[0])
    writes.save(user, outcome)
    if changed and outcome.permit_start and outcome.permit_end:
        _record_permit(user, outcome.issue, outcome.permit_number, outcome.permit_start, outcome.permit_end)
    return outcome


def _record_permit(user: User, issue: Issue, number: str, start: datetime.date, end: datetime.date) -> None:
    # It may have been typed from the paper already.
    if issue.site.permits.filter(Q(run_checksum=issue.run.checksum) | Q(start=start), number=number).exists():
        return
    try:
        record_permit(user, issue.run, number, start, end, volume=str(issue))
    except InputError as error:
        raise InputError(Problem(p.place and f"permit_{p.place}", p.cause) for p in error.problems) from None


def _require_same_permit(stored: Outcome, outcome: Outcome, place: str) -> None:
    """While its permit exists, an approval may change only to agree with it."""
    site = stored.issue.site
    others = Outcome.objects.filter(issue__site=site).exclude(pk=stored.pk).values("permit_number")
    # The permit's number may have been corrected, and then only its run tells whose it is.
    renumbered = Q(run_checksum=stored.issue.run.checksum) & ~Q(number__in=others)
    permits = site.permits.filter(Q(number=stored.permit_number) | renumbered)
    papers = list(permits.values_list("number", "start", "end"))
    if papers and (outcome.permit_number, outcome.permit_start, outcome.permit_end) not in papers:
        raise InputError(
            f"разрешение № {papers[0][0]} уже учтено в отчётности: сначала исправьте или удалите его там",
            place,
        )
