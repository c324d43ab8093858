"""The round trip with a reviewed dispersion program: tasks, their results, and their print-outs."""

from pathlib import PureWindowsPath

from django.http import HttpResponse, HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.fields import link
from apps.api.files import FileSerializer, MadeFromFile, bytes_of, gives_file, reading_file, stored_file
from apps.api.history import Editable, HasHistory
from apps.api.rows import Deletes, answer
from apps.api.serializers import Asked
from apps.api.tables import TablesSerializer, gives_tables, tables_answer
from apps.common.errors import InputError
from apps.common.text import four_digits
from apps.common.validation import Record
from apps.documents.model import Table
from apps.documents.reading import limits
from apps.documents.scans import MAX_BYTES
from apps.external import services
from apps.external.annexes import add_annex
from apps.external.comparing import ExternalCheck
from apps.external.forms import PROGRAM_FIELDS, sheets_given
from apps.external.models import ExternalAnnex, ExternalResult, ExternalTask
from apps.external.records import ANNEX_KINDS
from apps.external.showing import comparison_page
from apps.external.workbook import AVERAGING_NAMES
from apps.inventory.models import Site
from apps.runs.models import Run
from apps.runs.result import STATES
from apps.runs.services import latest_run
from apps.web.pages import download


class NewTaskSerializer(Asked):
    site = link(Site)
    state = serializers.ChoiceField(list(STATES.items()), default="present")


class TaskFileSerializer(Asked):
    extension = serializers.ChoiceField(list(services.WRITERS), default="xlsx")


class TaskFreshness(Record):
    stale: bool
    changes: list[str]


def external_tables(run: Run, check: ExternalCheck) -> dict[str, Table]:
    return comparison_page(run, check, {})[1]


class ExternalTasks(Deletes, HasHistory):
    model = ExternalTask
    hidden = ("parameters",)

    @extend_schema(request=NewTaskSerializer)
    def create(self, request: Request) -> Response:
        asked = self.asked(NewTaskSerializer)
        return self.reply(services.export_task(self.user, asked["site"], asked["state"]), 201)

    @gives_file("Задание в XML «Интеграла» или книгой", TaskFileSerializer)
    @action(detail=True)
    def file(self, request: Request, pk: int) -> HttpResponse:
        task, extension = self.get_object(), self.asked(TaskFileSerializer)["extension"]
        return download(services.task_file(task, extension), services.file_title(task), extension)

    @extend_schema(summary="Чем последний расчёт отличается от выгруженного", responses=TaskFreshness)
    @action(detail=True)
    def freshness(self, request: Request, pk: int) -> Response:
        task = self.get_object()
        changes = services.changes_since(task, latest_run(task.site))
        return answer(TaskFreshness(stale=bool(changes), changes=changes))

    @gives_tables("Внешние результаты рядом с нашими", TablesSerializer)
    @action(detail=True)
    def comparison(self, request: Request, pk: int) -> HttpResponseBase:
        task, asked = self.get_object(), self.asked(TablesSerializer)
        run = services.run_of(task)
        return tables_answer(external_tables(run, services.check_of(task, run)), str(task), asked)


class NewResultsSerializer(Asked):
    externaltask = link(ExternalTask)
    program = serializers.CharField()
    program_version = serializers.CharField()
    approval = serializers.CharField(default="", allow_blank=True)
    with_background = serializers.BooleanField(default=None, allow_null=True, help_text="По умолчанию — да.")
    file = serializers.FileField(use_url=False, default=None, help_text="Отчёт DOCX или таблица.")
    text = serializers.CharField(default="", trim_whitespace=False, help_text="Таблица вместо файла.")
    averaging = serializers.ChoiceField(list(AVERAGING_NAMES.items()), default="one_time")
    code = serializers.CharField(default="", help_text="Код вещества, если таблица его не называет.")


class ExternalResults(MadeFromFile, Editable):
    model = ExternalResult

    @extend_schema(request=NewResultsSerializer)
    def create(self, request: Request) -> Response:
        asked = self.asked(NewResultsSerializer)
        try:
            code = asked["code"] and four_digits(asked["code"])
        except ValueError as error:
            raise InputError(str(error), "code") from None
        file, fields = asked["file"], {name: asked[name] for name in (*PROGRAM_FIELDS, "averaging")}
        # A form that leaves a checkbox out must not mean "without the background".
        fields["with_background"] = asked["with_background"] is not False
        origin = PureWindowsPath(file.name).name if file else services.PASTED
        with reading_file():
            sheets = sheets_given(bytes_of(file, limits.FILE_BYTES) if file else None, asked["text"])
            row, _ = services.load_results(
                self.user, asked["externaltask"], sheets, origin, code=code, **fields
            )
        return self.reply(row, 201)


class NewAnnexSerializer(FileSerializer):
    externaltask = link(ExternalTask)
    kind = serializers.ChoiceField(list(ANNEX_KINDS.items()), default="printout")
    title = serializers.CharField(default="", help_text="Если не задан — по виду.")


class ExternalAnnexes(MadeFromFile, Editable):
    model = ExternalAnnex

    @extend_schema(request=NewAnnexSerializer)
    def create(self, request: Request) -> Response:
        asked = self.asked(NewAnnexSerializer)
        data = bytes_of(asked["file"], MAX_BYTES)
        return self.reply(
            add_annex(self.user, asked["externaltask"], asked["kind"], asked["title"], data), 201
        )

    @gives_file("Файл распечатки или карты")
    @action(detail=True)
    def file(self, request: Request, pk: int) -> HttpResponse:
        row = self.get_object()
        return stored_file(row.file, row.title)
