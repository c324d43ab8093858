"""Reporting periods, and what each piece of equipment did in one."""

from typing import Any

from django.db import transaction
from django.http import Http404, HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts import writes
from apps.accounts.fields import YEAR
from apps.accounts.models import Owned
from apps.api.fields import MOST_ID, CodeField
from apps.api.files import FileSerializer, bytes_of, reading_file
from apps.api.history import Editable
from apps.api.rows import answer
from apps.api.serializers import Asked
from apps.api.tables import TablesSerializer, gives_tables, tables_answer
from apps.common.errors import InputError, Problem
from apps.common.validation import Record
from apps.documents.reading import read_sheets
from apps.documents.reading.limits import FILE_BYTES
from apps.reporting import services
from apps.reporting.entry_table import Line, entry_table
from apps.reporting.models import Activity, Period
from apps.reporting.records import KINDS, QUARTERS, Outcome, UnitSheet
from apps.reporting.reopening import drifts, with_held
from apps.reporting.stopped import stopped_note
from apps.reporting.stored import ledger_of


class Question(Record):
    key: str
    label: str
    unit: str
    required: bool
    choices: dict[str, str]
    in_inventory: Any


class Entry(Record):
    equipment: int
    source: str
    number: int
    name: str
    questions: list[Question]
    inputs: dict[str, Any]
    idle: bool


class Entries(Record):
    entries: list[Entry]


class Saved(Record):
    changed: int


class PeriodResults(Record):
    complete: bool
    outcomes: list[Outcome]
    warnings: list[str] = []


class EquipmentChange(Record):
    kept: Outcome | None
    today: Outcome | None


class ReopeningPreview(Record):
    changes: list[EquipmentChange]


class PeriodSheet(Record):
    outcome: Outcome
    calculation: UnitSheet | None


class EntrySerializer(Asked):
    equipment = serializers.IntegerField(min_value=1, max_value=MOST_ID)
    inputs = serializers.DictField(default=dict)
    idle = serializers.BooleanField(default=False)


class EntriesSerializer(Asked):
    entries = EntrySerializer(many=True)


class SpanSerializer(Asked):
    year = serializers.IntegerField(min_value=int(YEAR.least), max_value=int(YEAR.most))
    quarter = serializers.ChoiceField(list(QUARTERS.items()))
    kind = serializers.ChoiceField(list(KINDS.items()), default="actual")


class ReasonSerializer(Asked):
    reason = serializers.CharField(max_length=400, help_text="Останется в истории периода.")
    recalculate = serializers.BooleanField(
        default=False,
        help_text="Пересчитать всё по сегодняшней инвентаризации. Иначе прежние выбросы остаются, "
        "пока не изменены данные их оборудования.",
    )


class PeriodFileSerializer(FileSerializer):
    other_period = serializers.BooleanField(
        default=False, help_text="Принять таблицу, скачанную для другого периода."
    )


class UnitSerializer(Asked):
    source = CodeField(help_text="Номер источника.")  # type: ignore[assignment]
    number = serializers.IntegerField(min_value=0, max_value=MOST_ID, help_text="Номер оборудования в нём.")


class Periods(Editable):
    model = Period
    fixed = ("closed",)
    regulator_actions = ("retrieve", "results", "sheet")

    def add(self, values: dict[str, Any]) -> Owned:
        return services.create_period(self.user, **{"quarter": Period().quarter, **values})

    @extend_schema(summary="Что нужно задать для каждого оборудования и что уже задано", responses=Entries)
    @action(detail=True)
    def entries(self, request: Request, pk: int) -> Response:
        return answer(Entries(entries=[_entry(line) for line in _lines(self.get_object())]))

    @extend_schema(
        summary="Заменить данные названного оборудования: всё или ничего",
        request=EntriesSerializer,
        responses=Saved,
    )
    @entries.mapping.post
    def save_entries(self, request: Request, pk: int) -> Response:
        period, entries = self.get_object(), {}
        for index, given in enumerate(self.asked(EntriesSerializer)["entries"]):
            if given["equipment"] in entries:
                raise InputError("это оборудование уже названо выше", f"entries.{index}.equipment")
            entries[given["equipment"]] = services.Entry(given["inputs"], given["idle"])
        places = {pk: f"entries.{index}." for index, pk in enumerate(entries)}
        try:
            return answer(Saved(changed=services.save_entries(self.user, period, entries)))
        except InputError as error:
            raise _in_body(error, places) from None

    @gives_tables("Таблица периода, чтобы заполнить её в Excel")
    @action(detail=True)
    def table(self, request: Request, pk: int) -> HttpResponseBase:
        period = self.get_object()
        table = entry_table(_lines(period), period.span)
        return tables_answer({"entries": table}, table.caption, self.asked(TablesSerializer))

    @extend_schema(
        summary="Загрузить заполненную таблицу периода", request=PeriodFileSerializer, responses=Saved
    )
    @action(["post"], detail=True, parser_classes=[MultiPartParser])
    def upload(self, request: Request, pk: int) -> Response:
        period = self.get_object()
        with reading_file():
            asked = self.asked(PeriodFileSerializer)
            sheets = read_sheets(bytes_of(asked["file"], FILE_BYTES), "")
        return answer(
            Saved(changed=services.import_entries(self.user, period, sheets, asked["other_period"]))
        )

    @extend_schema(summary="Выбросы каждого оборудования за период, в тоннах", responses=PeriodResults)
    @action(detail=True)
    def results(self, request: Request, pk: int) -> Response:
        period = self.get_object()
        for figures in ledger_of(self.user, period.site).periods:
            if figures.span == period.span:
                return answer(
                    PeriodResults(
                        complete=not figures.unknown and not figures.omitted,
                        outcomes=list(figures.outcomes),
                        warnings=list(filter(None, [stopped_note(period)])),
                    )
                )
        raise Http404

    @extend_schema(
        summary="Расчёт оборудования за период", parameters=[UnitSerializer], responses=PeriodSheet
    )
    @action(detail=True)
    def sheet(self, request: Request, pk: int) -> Response:
        found = services.unit_sheet(
            self.get_object(), "{source}.{number}".format(**self.asked(UnitSerializer))
        )
        if found is None:
            raise Http404
        return answer(PeriodSheet(outcome=found[0], calculation=found[1]))

    @extend_schema(summary="Новый период с теми же данными", request=SpanSerializer)
    @action(["post"], detail=True)
    def copy(self, request: Request, pk: int) -> Response:
        return self.reply(services.copy_period(self.user, self.get_object(), **self.asked(SpanSerializer)))

    @extend_schema(summary="Закрыть период: его расчёты сохранятся и станут видны инспектору", request=None)
    @action(["post"], detail=True)
    def close(self, request: Request, pk: int) -> Response:
        return self.reply(services.close_period(self.user, self.get_object()))

    @extend_schema(
        summary="Что изменил бы пересчёт по сегодняшней инвентаризации", responses=ReopeningPreview
    )
    @action(detail=True)
    def differences(self, request: Request, pk: int) -> Response:
        period = self.get_object()
        today = services.todays_outcomes(period)
        kept = period.kept().outcomes if period.closed else with_held(today, period.held())
        return answer(
            ReopeningPreview(changes=[EquipmentChange(**one._asdict()) for one in drifts(kept, today)])
        )

    @extend_schema(summary="Открыть период заново", request=ReasonSerializer)
    @action(["post"], detail=True)
    def reopen(self, request: Request, pk: int) -> Response:
        return self.reply(
            services.reopen_period(self.user, self.get_object(), **self.asked(ReasonSerializer))
        )


class Activities(Editable):
    """One entry as a row, so that If-Match guards it."""

    model = Activity
    once = ("equipment",)

    @transaction.atomic
    def save(self, row: Any) -> Owned:
        period = services.locked(self.user, row.period)
        same = period.activities.filter(equipment=row.equipment)
        if stored := same.first():
            if row.pk is None:
                raise InputError("данные уже внесены: измените их", "equipment")
            if stored.version != row.version:
                raise writes.Conflict(stored)
        if not isinstance(row.inputs, dict):
            raise InputError("нужен объект с полями", "inputs")
        try:
            services.save_entries(self.user, period, {row.equipment_id: services.Entry(row.inputs, row.idle)})
        except InputError as error:
            raise _in_body(error, {row.equipment_id: ""}) from None
        if (saved := same.first()) is None:
            raise InputError("задайте значения или отметьте, что оборудование не работало", "inputs")
        return saved


def _lines(period: Period) -> list[Line]:
    return services.lines_of(period, services.equipment_of(period))


def _entry(line: Line) -> Entry:
    questions = [
        Question(
            key=one.key,
            label=one.title,
            unit=one.unit,
            required=one.required,
            choices=dict(one.spec.choices),
            in_inventory=one.in_inventory,
        )
        for one in line.asked
    ]
    return Entry(
        equipment=line.id,
        source=line.source,
        number=line.number,
        name=line.name,
        questions=questions,
        inputs=line.inputs,
        idle=line.idle,
    )


def _in_body(error: InputError, places: dict[int, str]) -> InputError:
    """The service names a fault "<equipment id>.<key>"; a client needs its place in the request."""
    problems = []
    for place, cause in error.problems:
        pk, _, key = place.partition(".")
        if pk.isdigit():
            place = places[int(pk)] + (f"inputs.{key}" if key else "equipment")
        problems.append(Problem(place, cause))
    return InputError(problems)
