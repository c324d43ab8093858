from django.urls import reverse
from django.utils import timezone

from apps.accounts import log, writes
from apps.inventory.models import Site
from apps.jobs.context import Context
from apps.jobs.kinds import Queue, job_kind
from apps.runs.services import current_result
from apps.volumes.models import Volume, check_extension
from apps.volumes.papers.kinds import VOLUME, check_document, document_extras
from apps.volumes.writing import render_in_job

COMPUTED = 0.35


@job_kind("volume", "Печать тома", Queue.LONG)
def print_volume(
    context: Context, site: Site, extension: str = "pdf", document: str = VOLUME, working: bool = False
) -> None:
    check_document(document, check_extension(extension))
    extras = document_extras(site, document)
    current = current_result(context, site, 0, COMPUTED)
    extras.checksum = current.run.checksum
    data = render_in_job(
        context, current.result, extras, extension, COMPUTED, 1, document=document, working=working
    )
    name = context.store_file(data, extension)
    with context.finishing() as job:
        draft = Volume(
            site=site,
            run=current.save(context.user),
            document=document,
            working=working,
            extension=extension,
            file=name,
            size=len(data),
            created_at=timezone.now(),
            author=log.author_of(context.user),
            extras_checksum=extras.digest(),
        )
        writes.save(context.user, draft)
        alike = site.volumes.filter(document=document, working=working, extension=extension)
        alike.exclude(pk=draft.pk).delete()
        job.result = {"volume": draft.pk, "run": draft.run_id}
        job.result_url = reverse("site-volume" if document == VOLUME else "site-papers", args=[site.pk])


@job_kind("paper", "Печать документа", Queue.LONG)
def print_paper(
    context: Context, site: Site, document: str, extension: str = "pdf", working: bool = False
) -> None:
    """A kind of its own, so that each page shows only the progress of what it prints."""
    print_volume(context, site, extension, document, working)
