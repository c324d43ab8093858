"""The pages on which the ecologist words a volume: its texts, its references and its marks."""

from urllib.parse import urlencode

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.urls import reverse
from django.views.decorators.http import require_safe

from apps.accounts.models import Owned
from apps.documents.model import Cell, Column, Row, Table
from apps.inventory.models import Site
from apps.reference.confirming import confirming_page
from apps.runs.freshness import stale_reasons
from apps.runs.services import latest_run
from apps.volumes.attaching import attach
from apps.volumes.citations import ACT_CITATIONS, built_in_citations
from apps.volumes.claims import offered_claims
from apps.volumes.forms import picture_title
from apps.volumes.models import Attachment, VolumeText
from apps.web.gate import Request
from apps.web.pages import page
from apps.web.resources import Resource


class TextPages(Resource):
    """A picture that comes with a text is attached along with it."""

    @transaction.atomic
    def _edit(self, request: Request, row: Owned) -> HttpResponse:
        response = super()._edit(request, row)
        file = request.FILES.get("picture")
        if file and isinstance(row, VolumeText):
            if response.status_code == 302:
                title = picture_title(request.POST.get("picture_title", ""), file.name or "")
                file.seek(0)
                attach(request.user, Attachment(site=row.site, subject="picture", title=title), file.read())
            elif response.status_code == 409:
                messages.warning(request, "Рисунок не сохранён: выберите его файл ещё раз.")
        return response


def marks_page(request: Request, site: Site) -> HttpResponse:
    run, remark = latest_run(site), ""
    if run is None:
        remark = "Что войдёт в том, станет известно после расчёта."
    elif stale_reasons(run):
        remark = "Список составлен по прежнему расчёту и мог устареть."
    context = {"title": "Сверка с официальным текстом", "tab": "volume", "remark": remark}
    context["remark_url"] = reverse("site-results", args=[site.pk])
    offered = offered_claims(site, run.result()) if run else []
    return confirming_page(request, site.enterprise, offered, context)


@require_safe
def citations_page(request: Request, site: Site) -> HttpResponse:
    run = latest_run(site)
    built_in = built_in_citations(run.result()) if run else ACT_CITATIONS
    own = {row.name: row for row in site.citations.all()}
    add_url = reverse("citation-add", args=[site.pk])
    rows: list[Row] = []
    for name in {**built_in, **own}:
        if row := own.get(name):
            whose = "изменена" if name in built_in else "добавлена"
            rows.append([Cell(name, href=row.get_absolute_url()), row.text, whose])
        else:
            query = urlencode({"name": name, "text": built_in[name]})
            rows.append([Cell(name, href=f"{add_url}?{query}"), built_in[name], "встроенная"])
    columns = [Column("Документ", 2), Column("Как печатается", 6), Column("Запись")]
    context = {"title": "Список использованных документов", "tab": "volume", "add_url": add_url, "run": run}
    return page(request, "volumes/citations.html", context, {"rows": Table("Документы", columns, rows)})
