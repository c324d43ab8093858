from django.utils import timezone

from apps.accounts import log
from apps.external.comparing import current_record
from apps.inventory.models import Site
from apps.jobs.context import Context
from apps.jobs.kinds import job_kind
from apps.jobs.models import Job, Queue
from apps.review.models import Issue
from apps.review.services import freeze, keep_files
from apps.runs.services import current_result
from apps.volumes.extras import extras_of
from apps.volumes.writing import render_in_job

COMPUTED = 0.2
SPANS = {"pdf": (COMPUTED, 0.8), "docx": (0.8, 0.95), "xlsx": (0.95, 1)}  # of the progress bar


@job_kind("issue", "Выпуск тома", Queue.LONG)
def issue_volume(context: Context, site: Site, number: int, note: str) -> None:
    if site.issues.filter(number=number).exists():
        with context.finishing() as job:
            _ended_with_existing(job, site, number)
        return
    current = current_result(context, site, 0, COMPUTED)
    extras = extras_of(site)
    extras.issue, extras.checksum = number, current.run.checksum
    # Stale and unanswered tasks are drafts, which a regulator must not get.
    extras.external = current_record(current.result, extras.external)
    extras.drawings = extras.drawings_digest()
    printed = {
        name: render_in_job(context, current.result, extras, name, *span) for name, span in SPANS.items()
    }
    kept = keep_files(printed, extras)
    with context.finishing() as job:
        if _ended_with_existing(job, site, number):
            return
        issue = Issue(
            site=site,
            number=number,
            run=current.save(context.user),
            issued_at=timezone.now(),
            author=log.author_of(context.user),
            note=note,
            extras=extras.model_dump(mode="json"),
            files=kept,
        )
        freeze(context.user, issue)
        job.result, job.result_url = {"issue": issue.pk}, issue.get_absolute_url()


def _ended_with_existing(job: Job, site: Site, number: int) -> bool:
    """Of two jobs for one version the later leads to the earlier's. A spare version could not be recalled."""
    Site.objects.select_for_update(no_key=True).get(pk=site.pk)  # so that the two finish one after the other
    issue = site.issues.filter(number=number).defer("extras").first()
    if issue:
        job.result = {"issue": issue.pk, "already_issued": True}
        job.result_url = f"{issue.get_absolute_url()}?already_issued"
    return issue is not None
