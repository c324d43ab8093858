"""A site, and what is done to one as a whole."""

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.gate import require_write
from apps.accounts.models import Enterprise
from apps.api.fields import link
from apps.api.files import FileSerializer, bytes_of, gives_file, reading_file
from apps.api.history import Editable
from apps.api.resources.confirmations import SiteClaims
from apps.api.resources.filings import SiteFilings
from apps.api.resources.fleet import SiteCopies
from apps.api.resources.jobs import started, starts_job
from apps.api.resources.reports import SiteReports
from apps.api.resources.review import ExtensionSerializer
from apps.api.resources.variants import SiteVariants
from apps.api.rows import answer
from apps.api.serializers import Asked
from apps.common.files import MAX_FILE_BYTES
from apps.common.validation import Record
from apps.exchange import exporting
from apps.exchange.archive.transfers import archive_of_site, receive_archive
from apps.inventory.models import Site
from apps.jobs.services import batch_if_busy
from apps.methods.core import all_methods
from apps.review.services import start_issue
from apps.runs.services import start_run
from apps.volumes.papers.kinds import VOLUME, document_kind, document_kinds
from apps.volumes.papers.ordering import start_document
from apps.volumes.readiness import Level, readiness
from apps.web.pages import download


class Remark(Record):
    level: Level
    kind: str
    text: str
    url: str  # of the page where it is put right
    for_administrator: bool


class Readiness(Record):
    remarks: list[Remark]


class Imported(Record):
    site: int
    warnings: list[str]


class DocumentSerializer(Asked):
    document = serializers.ChoiceField([VOLUME, *document_kinds()], default=VOLUME)


@extend_schema_serializer(component_name="Extension")  # its name in the schema of release 1.0.0
class PrintingSerializer(DocumentSerializer, ExtensionSerializer):
    working = serializers.BooleanField(default=False, help_text="Рабочий экземпляр: все пометки на местах.")


class IssuingSerializer(Asked):
    note = serializers.CharField(default="", allow_blank=True, help_text="Пояснение к версии для инспектора.")


class TemplateSerializer(Asked):
    method = serializers.ChoiceField(sorted(all_methods()))
    example = serializers.BooleanField(default=False, help_text="С примером вместо оборудования объекта.")


class ArchiveSerializer(FileSerializer):
    enterprise = link(Enterprise)


class Sites(SiteCopies, SiteVariants, SiteFilings, SiteReports, SiteClaims, Editable):
    model = Site
    regulator_fields = ("id", "enterprise", "name")  # the rest is a draft
    regulator_actions = ("retrieve", "actuals")
    related = ("enterprise",)

    @starts_job("Рассчитать объект")
    @action(["post"], detail=True)
    def run(self, request: Request, pk: int) -> Response:
        with batch_if_busy(self.user):
            return started(start_run(self.user, self.get_object()))

    @extend_schema(
        summary="За что том или другой документ могут вернуть",
        parameters=[DocumentSerializer],
        responses=Readiness,
    )
    @action(detail=True)
    def readiness(self, request: Request, pk: int) -> Response:
        site, document = self.get_object(), self.asked(DocumentSerializer)["document"]
        items = readiness(site) if document == VOLUME else document_kind(document).readiness(site)
        return answer(Readiness(remarks=[Remark(**item._asdict()) for item in items]))

    @starts_job("Напечатать черновик тома или документ к нему", PrintingSerializer)
    @action(["post"], detail=True)
    def print(self, request: Request, pk: int) -> Response:
        return started(start_document(self.user, self.get_object(), **self.asked(PrintingSerializer)))

    @starts_job("Выпустить том: его нельзя будет изменить или удалить", IssuingSerializer)
    @action(["post"], detail=True)
    def issue(self, request: Request, pk: int) -> Response:
        return started(start_issue(self.user, self.get_object(), **self.asked(IssuingSerializer)))

    @gives_file("Шаблон Excel для исходных данных методики", TemplateSerializer)
    @action(detail=True)
    def template(self, request: Request, pk: int) -> HttpResponse:
        site, asked = self.get_object(), self.asked(TemplateSerializer)
        data = exporting.method_template(site, asked["method"], example=asked["example"])
        return download(data, f"Шаблон {asked['method']}", "xlsx")

    @gives_file("Источники в XML для программ «Интеграла»")
    @action(detail=True)
    def integral(self, request: Request, pk: int) -> HttpResponse:
        site = self.get_object()
        return download(exporting.integral_xml(site), f"{site} - источники", "xml")

    @gives_file("Архив объекта")
    @action(detail=True)
    def archive(self, request: Request, pk: int) -> HttpResponse:
        site = self.get_object()
        exported = archive_of_site(site)
        return download(exported.data, f"Архив {site}", exported.extension)

    @extend_schema(summary="Создать объект из архива", request=ArchiveSerializer, responses={201: Imported})
    @action(["post"], detail=False, url_path="import", url_name="import", parser_classes=[MultiPartParser])
    def import_archive(self, request: Request) -> Response:
        asked = self.asked(ArchiveSerializer)
        require_write(self.user, Site(enterprise=asked["enterprise"]))
        with reading_file():
            loaded = receive_archive(self.user, asked["enterprise"], bytes_of(asked["file"], MAX_FILE_BYTES))
        return answer(Imported(site=loaded.site.pk, warnings=loaded.warnings), 201)
