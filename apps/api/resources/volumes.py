"""Draft volumes, and the texts, scans and map underlays that users add."""

from pathlib import PureWindowsPath

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.fields import link
from apps.api.files import FileSerializer, MadeFromFile, bytes_of, gives_file, reading_file, stored_file
from apps.api.history import Editable
from apps.api.resources.runs import Freshness
from apps.api.rows import Rows, answer
from apps.documents.scans import MAX_BYTES
from apps.inventory.models import Site
from apps.maps.files import MOST_BYTES
from apps.maps.models import Underlay
from apps.maps.services import add_underlay
from apps.volumes.attaching import attach
from apps.volumes.drafts import drafts_of
from apps.volumes.models import Attachment, Volume, VolumeText
from apps.volumes.papers.kinds import VOLUME
from apps.volumes.topics import SUBJECTS


class Volumes(Rows):
    model = Volume
    hidden = ("version", "extras_checksum")

    @gives_file("Файл черновика")
    @action(detail=True)
    def file(self, request: Request, pk: int) -> HttpResponse:
        volume = self.get_object()
        name = "Черновик тома" if volume.document == VOLUME else volume.get_document_display()
        return stored_file(volume.file, f"{name} {volume.site}")

    @extend_schema(summary="Менялись ли данные, тексты или приложения после печати", responses=Freshness)
    @action(detail=True)
    def freshness(self, request: Request, pk: int) -> Response:
        volume = self.get_object()
        return answer(
            Freshness(stale=(volume, False) not in drafts_of(self.user, volume.site, volume.document))
        )


class Texts(Editable):
    model = VolumeText


class NewAttachmentSerializer(FileSerializer):
    site = link(Site)
    subject = serializers.ChoiceField(list(SUBJECTS.items()), default="other")
    title = serializers.CharField(default="", help_text="Если не задан — по виду документа.")


class Attachments(MadeFromFile, Editable):
    model = Attachment

    @extend_schema(request=NewAttachmentSerializer)
    def create(self, request: Request) -> Response:
        asked = self.asked(NewAttachmentSerializer)
        title = asked["title"] or SUBJECTS[asked["subject"]]
        row = Attachment(site=asked["site"], subject=asked["subject"], title=title)
        return self.reply(attach(self.user, row, bytes_of(asked["file"], MAX_BYTES)), 201)

    @gives_file("Файл документа")
    @action(detail=True)
    def file(self, request: Request, pk: int) -> HttpResponse:
        row = self.get_object()
        return stored_file(row.file, row.title)


class NewUnderlaySerializer(FileSerializer):
    site = link(Site)
    name = serializers.CharField(default="", help_text="Если не задано — по имени файла.")


class Underlays(MadeFromFile, Editable):
    model = Underlay

    @extend_schema(request=NewUnderlaySerializer)
    def create(self, request: Request) -> Response:
        asked = self.asked(NewUnderlaySerializer)
        name = asked["name"] or PureWindowsPath(asked["file"].name).stem[:200]
        with reading_file():
            row = add_underlay(self.user, asked["site"], name, bytes_of(asked["file"], MOST_BYTES))
        return self.reply(row, 201)

    @gives_file("Файл подложки")
    @action(detail=True)
    def file(self, request: Request, pk: int) -> HttpResponse:
        row = self.get_object()
        return stored_file(row.file, row.name)
