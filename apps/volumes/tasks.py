from django.urls import reverse
from django.utils import timezone

from apps.accounts import log, writes
from apps.inventory.models import Site
from apps.jobs.context import Context
from apps.jobs.kinds import Queue, job_kind
from apps.runs.services import current_result
from apps.volumes.extras import extras_of
from apps.volumes.models import Volume, check_extension
from apps.volumes.writing import render_in_job

COMPUTED = 0.35


@job_kind("volume", "Печать тома", Queue.LONG)
def print_volume(context: Context, site: Site, extension: str = "pdf") -> None:
    check_extension(extension)
    extras = extras_of(site)
    current = current_result(context, site, 0, COMPUTED)
    extras.checksum = current.run.checksum
    data = render_in_job(context, current.result, extras, extension, COMPUTED, 1)
    name = context.store_file(data, extension)
    with context.finishing() as job:
        draft = Volume(
            site=site,
            run=current.save(context.user),
            extension=extension,
            file=name,
            size=len(data),
            created_at=timezone.now(),
            author=log.author_of(context.user),
            extras_checksum=extras.digest(),
        )
        writes.save(context.user, draft)
        site.volumes.filter(extension=extension).exclude(pk=draft.pk).delete()
        job.result = {"volume": draft.pk, "run": draft.run_id}
        job.result_url = reverse("site-volume", args=[site.pk])
