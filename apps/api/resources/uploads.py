"""Importing a table: upload it, read the preview, correct the reading, confirm."""

from pathlib import PurePath
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.gate import require_write
from apps.api.errors import Fault
from apps.api.fields import link
from apps.api.files import FileSerializer, MadeFromFile, bytes_of, gives_file, reading_file
from apps.api.rows import Deletes, answer
from apps.api.serializers import Asked
from apps.common.errors import InputError
from apps.common.validation import Record, validate
from apps.documents.reading.limits import FILE_BYTES
from apps.exchange import uploads
from apps.exchange.forms import ACCEPTED
from apps.exchange.importing import Choices, Plan
from apps.exchange.models import Upload
from apps.exchange.tables.columns import FIELDS
from apps.exchange.tables.findings import Question
from apps.inventory.models import Site
from apps.web.pages import download


class ReadColumn(Record):
    letters: str
    heading: str
    field: str


class Preview(Record):
    ready: bool  # no fault and no open question
    fingerprint: str
    outcome: str
    choices: Choices
    sheets: list[str]
    columns: list[ReadColumn]
    fields: dict[str, str]  # what a column may be said to hold
    faults: list[Fault]
    notes: list[Fault]
    questions: list[Question]
    changes: list[dict[str, Any]]
    description: str = ""  # what kind of table it was taken for


class NewUploadSerializer(FileSerializer):
    site = link(Site)
    origin = serializers.CharField(default="", help_text="Откуда взяты значения. Войдёт в том.")


class ConfirmationSerializer(Asked):
    fingerprint = serializers.CharField(help_text="Из предпросмотра: применяется только то, что в нём было.")


class Uploads(MadeFromFile, Deletes):
    model = Upload

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        return rows.defer("data") if self.action == "list" else rows

    @extend_schema(summary="Загрузить таблицу источников или заполненный шаблон", request=NewUploadSerializer)
    def create(self, request: Request) -> Response:
        asked = self.asked(NewUploadSerializer)
        require_write(self.user, asked["site"])
        data = bytes_of(asked["file"], FILE_BYTES)
        with reading_file():
            upload = uploads.keep(self.user, asked["site"], data, asked["file"].name, asked["origin"])
        return self.reply(upload, 201)

    @extend_schema(summary="Как прочитана таблица и что изменит импорт", responses=Preview)
    @action(detail=True)
    def preview(self, request: Request, pk: int) -> Response:
        upload = self.get_object()
        return _preview(upload, uploads.preview(self.user, upload))

    @extend_schema(summary="Уточнить лист и столбцы, ответить на вопросы", request=Choices, responses=Preview)
    @action(["put"], detail=True)
    def choices(self, request: Request, pk: int) -> Response:
        upload = self._waiting()
        with transaction.atomic():  # choices that cannot be read by are not kept
            uploads.choose(self.user, upload, validate(Choices, request.data))
            return _preview(upload, uploads.preview(self.user, upload))

    @extend_schema(summary="Заменить файл исправленным", request=FileSerializer, responses=Preview)
    @action(["post"], detail=True, parser_classes=[MultiPartParser])
    def replace(self, request: Request, pk: int) -> Response:
        upload, file = self._waiting(), self.asked(FileSerializer)["file"]
        with reading_file():
            uploads.replace(self.user, upload, bytes_of(file, FILE_BYTES), file.name)
        return _preview(upload, uploads.preview(self.user, upload))

    @extend_schema(summary="Выполнить импорт: всё или ничего", request=ConfirmationSerializer)
    @action(["post"], detail=True)
    def confirm(self, request: Request, pk: int) -> Response:
        upload = self._waiting()
        uploads.confirm(self.user, upload, self.asked(ConfirmationSerializer)["fingerprint"])
        return self.reply(upload)

    @gives_file("Загруженный файл")
    @action(detail=True)
    def file(self, request: Request, pk: int) -> HttpResponse:
        upload = self.get_object()
        name = PurePath(upload.name)
        known = name.suffix.lower() in ACCEPTED.split(",")
        return download(bytes(upload.data), name.stem, name.suffix.lower()[1:] if known else "txt")

    def _waiting(self) -> Upload:
        upload: Upload = self.get_object()
        if upload.outcome:
            raise InputError("эта таблица уже импортирована")
        return upload


def _preview(upload: Upload, plan: Plan) -> Response:
    found, columns = plan.findings, plan.layout.all_columns if plan.layout else []
    preview = Preview(
        ready=found.clear,
        fingerprint=plan.fingerprint,
        outcome=plan.outcome,
        choices=uploads.choices_of(upload),
        description=plan.description,
        sheets=plan.sheets,
        columns=[ReadColumn(letters=c.key, heading=", ".join(c.parts), field=c.field) for c in columns],
        fields={name: field.label for name, field in FIELDS.items()},
        faults=[Fault(field=place, message=cause) for place, cause in found.faults],
        notes=[Fault(field=place, message=cause) for place, cause in found.notes],
        questions=list(found.questions.values()),
        changes=[line._asdict() for line in plan.lines],
    )
    return answer(preview)
