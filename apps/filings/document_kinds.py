"""The ПЭК programme among the documents that are printed from a run."""

from django.urls import reverse

from apps.documents.model import Document
from apps.filings.archive import export_filings
from apps.filings.programme import programme_extras, programme_of_run
from apps.filings.tables.pek_programme import programme_document
from apps.inventory.models import Site
from apps.runs.result import RunResult
from apps.volumes.checks.items import Item
from apps.volumes.extras import VolumeExtras
from apps.volumes.models import DOCUMENTS
from apps.volumes.papers.checks import EVERY_DOCUMENT
from apps.volumes.papers.kinds import DocumentKind, register
from apps.volumes.readiness import readiness
from apps.volumes.sections.facts import Facts


def build_programme(result: RunResult, extras: VolumeExtras, working: bool) -> Document:
    text = Facts(result, extras, working=working).text("control")
    return programme_document(programme_of_run(result, extras), text)


def with_observations(site: Site, extras: VolumeExtras) -> VolumeExtras:
    return programme_extras(extras, export_filings(site).ambient_checks)


def programme_readiness(site: Site) -> list[Item]:
    items = [item for item in readiness(site) if item.level == "blocking" or item.kind in EVERY_DOCUMENT]
    if not site.ambient_checks.exists():
        text = "План-график наблюдений за атмосферным воздухом не заполнен."
        items.append(Item("notice", "no_ambient_checks", text, reverse("ambientcheck-list", args=[site.pk])))
    return items


register(
    DocumentKind(
        "pek-programme",
        DOCUMENTS["pek-programme"],
        "Выбросы и планы-графики контроля по последнему расчёту. Программа по действующему разрешению, для "
        "которой расчёт не нужен, — на вкладке «Отчётность».",
        build_programme,
        programme_readiness,
        with_observations,
    )
)
