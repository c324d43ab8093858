"""Stored runs, part by part. Only a probe computes anything."""

from typing import Any

from django.http import Http404, HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from pydantic import create_model
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.fields import COORDINATE
from apps.accounts.gate import role_in
from apps.accounts.models.owned import STAFF
from apps.api.fields import CodeField, NumberField
from apps.api.resources.run_tables import RunTablesSerializer, run_tables
from apps.api.rows import Rows, answer
from apps.api.serializers import Asked
from apps.api.tables import gives_tables
from apps.common.errors import InputError
from apps.common.notices import Notice
from apps.common.validation import Record
from apps.dispersion.plan import isolines_geojson
from apps.dispersion.scenario import Grid
from apps.dispersion.study import Study
from apps.dispersion.study.result import Reading
from apps.inventory.emissions import EquipmentResult
from apps.inventory.records import Snapshot, SourceRecord
from apps.inventory.totals import Totals
from apps.maps.probing import probe_run
from apps.norming.result import Norms
from apps.runs.freshness import is_superseded, stale_reasons, warning_of
from apps.runs.marks import Marked
from apps.runs.models import Run
from apps.runs.result import STATES, study_in


def without(record: type[Record], name: str, *left_out: str) -> Any:
    kept: Any = {key: (f.annotation, f) for key, f in record.model_fields.items() if key not in left_out}
    return create_model(name, __base__=Record, **kept)


def part_of(whole: Record, part: type[Record]) -> Response:
    return Response(whole.model_dump(mode="json", include=set(part.model_fields)))


# The packed fields are a storage format, and have a call of their own.
Dispersion = without(Study, "Dispersion", "fields")
RunNorms = without(Norms, "RunNorms", "planned", "proof")


class RunSource(Record):
    source: SourceRecord
    equipment: list[EquipmentResult]


class RunField(Record):
    code: str
    averaging: str
    limit_name: str
    grid: Grid
    shares: list[list[float]]  # [row][column], row 0 in the south


class RunMarks(Record):
    marks: list[Marked]


class Freshness(Record):
    stale: bool
    # These two are given only with ?explain=true.
    superseded: bool = False
    reasons: list[Notice] = []


class Probe(Record):
    reading: Reading
    limit_name: str
    allowed_share: float | None
    exceeded: bool


class Probes(Record):
    limits: list[Probe]


class FreshnessSerializer(Asked):
    explain = serializers.BooleanField(
        default=False, help_text="Добавить причины (reasons) и есть ли расчёт новее (superseded)."
    )


class StateSerializer(Asked):
    state = serializers.ChoiceField(list(STATES.items()), default="present")


class CodeSerializer(StateSerializer):
    code = CodeField(help_text="Вещество или группа суммации.")


class FieldSerializer(CodeSerializer):
    background = serializers.BooleanField(default=True)


class PlaceSerializer(CodeSerializer):
    x_m = NumberField(min_value=COORDINATE.least, max_value=COORDINATE.most)
    y_m = NumberField(min_value=COORDINATE.least, max_value=COORDINATE.most)


class NumberSerializer(Asked):
    number = CodeField(help_text="Номер источника.")


class Runs(Rows):
    model = Run
    hidden = ("version", "brief", "last_change", "changes_seen", "basis")
    extra = {"summary": serializers.JSONField(source="brief", read_only=True)}
    regulator_actions = (
        *("retrieve", "snapshot", "totals", "source", "norms", "marks"),
        *("dispersion", "field", "isolines", "probe", "tables"),
    )

    @extend_schema(summary="Устарел ли расчёт", parameters=[FreshnessSerializer], responses=Freshness)
    @action(detail=True)
    def freshness(self, request: Request, pk: int) -> Response:
        run = self.get_object()
        reasons = stale_reasons(run)
        if not self.asked(FreshnessSerializer)["explain"]:
            return Response({"stale": bool(reasons)})
        return answer(Freshness(stale=bool(reasons), superseded=is_superseded(run), reasons=reasons))

    @gives_tables("Таблицы со страниц результатов и нормативов", RunTablesSerializer)
    @action(detail=True)
    def tables(self, request: Request, pk: int) -> HttpResponseBase:
        run = self.get_object()
        standing = warning_of(run, for_staff=role_in(request.user, run) in STAFF)
        return run_tables(run, self.asked(RunTablesSerializer), standing)

    @extend_schema(summary="Исходные данные расчёта, без оборудования", responses=Snapshot)
    @action(detail=True)
    def snapshot(self, request: Request, pk: int) -> Response:
        return answer(self.get_object().snapshot)

    @extend_schema(summary="Выбросы по источникам и веществам", responses=Totals)
    @action(detail=True)
    def totals(self, request: Request, pk: int) -> Response:
        return answer(self.get_object().totals)

    @extend_schema(
        summary="Источник с оборудованием и формулами", parameters=[NumberSerializer], responses=RunSource
    )
    @action(detail=True)
    def source(self, request: Request, pk: int) -> Response:
        found = self.get_object().source(self.asked(NumberSerializer)["number"])
        if found is None:
            raise Http404
        return answer(RunSource(source=found[0], equipment=found[1]))

    @extend_schema(summary="Нормативы, план снижения, график контроля и НМУ", responses=RunNorms)
    @action(detail=True)
    def norms(self, request: Request, pk: int) -> Response:
        return part_of(self.get_object().norms, RunNorms)

    @extend_schema(summary="Значения, заданные пользователем или не сверенные", responses=RunMarks)
    @action(detail=True)
    def marks(self, request: Request, pk: int) -> Response:
        return answer(RunMarks(marks=self.get_object().marks))

    @extend_schema(
        summary="Концентрации в точках, вклады и выводы", parameters=[StateSerializer], responses=Dispersion
    )
    @action(detail=True)
    def dispersion(self, request: Request, pk: int) -> Response:
        return part_of(_study(self.get_object(), self.asked(StateSerializer)), Dispersion)

    @extend_schema(summary="Поле в долях ПДК", parameters=[FieldSerializer], responses=RunField)
    @action(detail=True)
    def field(self, request: Request, pk: int) -> Response:
        run, asked = self.get_object(), self.asked(FieldSerializer)
        study = _study(run, asked)
        about = study.field(asked["code"]).model_dump(include={"code", "averaging", "limit_name"})
        shares = study.shares(asked["code"], asked["background"]).tolist()
        return answer(RunField(**about, grid=study.grid, shares=shares))

    @extend_schema(summary="Изолинии в GeoJSON", parameters=[FieldSerializer], responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def isolines(self, request: Request, pk: int) -> Response:
        run, asked = self.get_object(), self.asked(FieldSerializer)
        return Response(isolines_geojson(_study(run, asked), asked["code"], asked["background"]))

    @extend_schema(
        summary="Концентрация и вклады в любой точке", parameters=[PlaceSerializer], responses=Probes
    )
    @action(detail=True)
    def probe(self, request: Request, pk: int) -> Response:
        found = probe_run(self.get_object(), **self.asked(PlaceSerializer))
        return answer(Probes(limits=[Probe(**vars(one), exceeded=one.exceeded) for one in found]))


def _study(run: Run, asked: dict[str, Any]) -> Study:
    study = study_in(run, asked["state"])
    if study is None:
        raise InputError(f"в этом расчёте есть только: {', '.join(run.summary.states)}", "state")
    return study
