"""The volume's page, its downloads, and its panel on the site's front page."""

from itertools import groupby
from pathlib import PurePosixPath

from django.contrib import messages
from django.db.models.fields.files import FieldFile
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import filesizeformat
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.gate import visible
from apps.accounts.models import Owned
from apps.common.errors import InputError
from apps.documents.model import Cell, Column, Row, Table
from apps.documents.scans import MAX_BYTES
from apps.inventory.models import Site
from apps.jobs.models import ACTIVE, Status
from apps.jobs.services import jobs_of
from apps.volumes.attaching import attach
from apps.volumes.drafts import drafts_of, start_print
from apps.volumes.extras import extras_of
from apps.volumes.forms import UploadForm
from apps.volumes.models import FORMATS, Attachment, Volume
from apps.volumes.readiness import LEVELS, readiness, text_urls
from apps.volumes.topics import SUBJECTS, TOPICS
from apps.web.gate import Request
from apps.web.pages import download, page, report
from apps.web.panels import panel
from apps.web.resources import Resource

PURPOSES = {"pdf": "для подписи и подачи", "docx": "чтобы доработать текст", "xlsx": "все таблицы с числами"}


@require_safe
def volume_page(request: Request, site: Site) -> HttpResponse:
    extras = extras_of(site, with_files=False)
    items = readiness(site, extras)
    drafts = {
        (draft.volume.extension, draft.volume.working): draft
        for draft in drafts_of(request.user, site, extras=extras)
    }
    prints = jobs_of(request.user, site).filter(kind="volume")
    jobs = list(prints.filter(status__in=ACTIVE)) or [
        job for job in prints[:1] if job.status == Status.FAILED
    ]
    context = {
        "title": f"Том {'ПДВ' if site.terms == 'pdv' else 'НДВ'}",
        "tab": "volume",
        "site": site,
        "jobs": jobs,
        "formats": [(key, label, PURPOSES[key], drafts.get((key, False))) for key, label in FORMATS.items()],
        "working": [(key, FORMATS[key], drafts.get((key, True))) for key in ("pdf", "docx")],
        "levels": [
            (level, LEVELS[level], list(own)) for level, own in groupby(items, lambda item: item.level)
        ],
        "texts": [(TOPICS[key], url, text) for key, (url, text) in text_urls(site).items()],
    }
    return page(request, "volumes/volume.html", context, {"attachments": _attachments(request, site)})


def _attachments(request: Request, site: Site) -> Table:
    rows: list[Row] = [
        [
            Cell(row.title, href=row.get_absolute_url()),
            row.get_subject_display(),
            Cell(
                f"{row.file_name.rpartition('.')[2].upper()}, {filesizeformat(row.size)}",
                href=reverse("attachment-file", args=[row.pk]),
            ),
        ]
        for row in visible(request.user, Attachment).filter(site=site)
    ]
    return Table("Приложенные документы", [Column("Заголовок"), Column("Вид"), Column("Файл")], rows)


@require_POST
def print_volume(request: Request, site: Site) -> HttpResponse:
    try:
        extension, working = request.POST.get("extension", "pdf"), "working" in request.POST
        start_print(request.user, site, extension, working=working)
    except InputError as error:
        report(request, error)
    return redirect("site-volume", site.pk)


@require_safe
def volume_file(request: Request, volume: Volume) -> HttpResponse:
    copy = ", рабочий экземпляр" if volume.working else ""
    return _send(volume.file, f"{volume.get_document_display()} {volume.site.name}{copy}")


@require_safe
def attachment_file(request: Request, attachment: Attachment) -> HttpResponse:
    return _send(attachment.file, attachment.title)


def _send(file: FieldFile, title: str) -> HttpResponse:
    if not file.name or not file.storage.exists(file.name):
        raise Http404
    with file.open("rb") as stored:
        return download(stored.read(), title, PurePosixPath(file.name).suffix[1:])


class Attachments(Resource):
    """Adding one takes a file; afterwards only its title and subject can change."""

    def add_view(self, request: Request, **rows: Owned) -> HttpResponse:
        site = rows["site"]
        if request.method == "POST":
            form = UploadForm(request.POST, request.FILES)
        else:
            form = UploadForm(initial={"subject": request.GET.get("subject", "other")})
        back_url = reverse("site-volume", args=[site.pk])
        if form.is_valid():
            typed = form.cleaned_data
            title = typed["title"] or SUBJECTS[typed["subject"]]
            row = Attachment(**rows, subject=typed["subject"], title=title)
            try:
                attach(request.user, row, typed["file"].read(MAX_BYTES + 1))
            except InputError as error:
                form.show(error)
            else:
                messages.success(request, f"Приложено: {row}")
                return redirect(back_url)
        context = {"resource": self, "title": "Приложить документ", "tab": self.tab}
        return render(request, "web/edit.html", {**context, "form": form, "back_url": back_url})


@panel("site", 30)
def site_panel(request: Request, site: Site) -> str:
    context = {"site": site, "drafts": drafts_of(request.user, site)}
    return render_to_string("volumes/panel.html", context, request)
