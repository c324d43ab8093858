"""Sites and all that their runs are computed from."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.models import Owned
from apps.api.history import Editable
from apps.api.rows import answer
from apps.common.errors import InputError
from apps.inventory import copying, models
from apps.inventory.emissions import EquipmentResult, equipment_result
from apps.inventory.models.equipment import context_of, in_inputs
from apps.inventory.one_source import totals_of_source
from apps.inventory.snapshots import equipment_record
from apps.inventory.totals import Totals
from apps.methods.core import get_method
from apps.reference.models import OwnGroup, OwnSubstance


class Sources(Editable):
    model = models.Source

    @extend_schema(summary="Выбросы источника по нынешним данным", responses=Totals)
    @action(detail=True)
    def emissions(self, request: Request, pk: int) -> Response:
        return answer(totals_of_source(self.get_object()))

    @extend_schema(summary="Копия источника с оборудованием, под следующим номером", request=None)
    @action(["post"], detail=True)
    def duplicate(self, request: Request, pk: int) -> Response:
        return self.reply(copying.duplicate_source(self.user, self.get_object()))


class Equipment(Editable):
    model = models.Equipment
    once = ("method",)

    def add(self, values: dict[str, Any]) -> Owned:
        # Or an accident would be normed as a regular emission.
        return super().add({"release": get_method(values["method"]).release, **values})

    @extend_schema(summary="Расчёт по формулам, с числом единиц и газоочисткой", responses=EquipmentResult)
    @action(detail=True)
    def sheet(self, request: Request, pk: int) -> Response:
        unit = self.get_object()
        try:
            return answer(equipment_result(equipment_record(unit), context_of(unit.source.site)))
        except InputError as error:
            raise in_inputs(error) from None

    @extend_schema(summary="Копия оборудования в том же источнике", request=None)
    @action(["post"], detail=True)
    def duplicate(self, request: Request, pk: int) -> Response:
        return self.reply(copying.duplicate_equipment(self.user, self.get_object()))


class Materials(Editable):
    model = models.Material
    once = ("kind",)


PLAIN: dict[str, type[Owned]] = {
    "workshops": models.Workshop,
    "cleaning": models.Cleaning,
    "backgrounds": models.Background,
    "zones": models.Zone,
    "points": models.ControlPoint,
    "measures": models.Measure,
    "cut-rules": models.CutRule,
    "nmu-measures": models.NmuMeasure,
    "normed-choices": models.NormedChoice,
    "equipment-groups": models.EquipmentGroup,
    "planned-rates": models.PlannedRate,
    "group-choices": models.GroupChoice,
    "control-choices": models.ControlChoice,
    "substances": OwnSubstance,
    "groups": OwnGroup,
}
