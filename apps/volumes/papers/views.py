"""The page of the documents that are filed beside the volume."""

from itertools import groupby
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.models import User
from apps.common.errors import InputError
from apps.inventory.models import Site
from apps.jobs.models import ACTIVE, Status
from apps.jobs.services import jobs_of
from apps.volumes.checks.items import LEVELS
from apps.volumes.drafts import drafts_of
from apps.volumes.models import FORMATS
from apps.volumes.papers.kinds import EXTENSIONS, DocumentKind, document_kinds
from apps.volumes.papers.ordering import start_document
from apps.web.gate import Request
from apps.web.pages import page, report

HEADINGS = {level: heading.replace(" том ", " документ ") for level, heading in LEVELS.items()}


@require_safe
def papers_page(request: Request, site: Site) -> HttpResponse:
    prints = jobs_of(request.user, site).filter(kind="paper")
    jobs = list(prints.filter(status__in=ACTIVE)) or [
        job for job in prints[:1] if job.status == Status.FAILED
    ]
    papers = [_paper(request.user, site, kind) for kind in document_kinds().values()]
    context = {"title": "Документы к тому", "tab": "volume", "site": site, "jobs": jobs, "papers": papers}
    return page(request, "volumes/papers.html", context, {})


def _paper(user: User, site: Site, kind: DocumentKind) -> dict[str, Any]:
    levels = groupby(kind.readiness(site), lambda item: item.level)
    return {
        "kind": kind,
        "formats": [(extension, FORMATS[extension]) for extension in EXTENSIONS],
        "drafts": drafts_of(user, site, kind.key),
        "levels": [(level, HEADINGS[level], list(items)) for level, items in levels],
    }


@require_POST
def print_paper(request: Request, site: Site) -> HttpResponse:
    asked = request.POST
    try:
        start_document(
            request.user, site, asked.get("document", ""), asked.get("extension", "pdf"), "working" in asked
        )
    except InputError as error:
        report(request, error)
    return redirect("site-papers", site.pk)
