"""Turns a row into the record that mirrors it, and back."""

from typing import Any, TypeVar

from apps.accounts.models import Owned
from apps.common.validation import Record
from apps.inventory import models, records

R = TypeVar("R", bound=Record)
T = TypeVar("T", bound=Owned)

# The plain lists of a snapshot. Each key is also the name of the site's reverse relation.
SITE_LISTS: dict[str, tuple[type[Owned], type[Record]]] = {
    "backgrounds": (models.Background, records.BackgroundRecord),
    "zones": (models.Zone, records.ZoneRecord),
    "points": (models.ControlPoint, records.PointRecord),
    "normed_choices": (models.NormedChoice, records.NormedChoiceRecord),
    "equipment_groups": (models.EquipmentGroup, records.EquipmentGroupRecord),
    "group_choices": (models.GroupChoice, records.GroupChoiceRecord),
}
# The same, for rows that point to a source.
DECISION_LISTS: dict[str, tuple[type[Owned], type[Record]]] = {
    "measures": (models.Measure, records.MeasureRecord),
    "rules": (models.CutRule, records.CutRuleRecord),
    "nmu_measures": (models.NmuMeasure, records.NmuMeasureRecord),
    "planned_rates": (models.PlannedRate, records.PlannedRateRecord),
    "control_choices": (models.ControlChoice, records.ControlChoiceRecord),
}


def record_of(record: type[R], row: Owned, **given: Any) -> R:
    """`given` holds what the row has as links: a source's number, a list of children."""
    values = {name: getattr(row, name) for name in record.model_fields if name not in given}
    return record.model_validate({**values, **given})


def row_of(model: type[T], record: Record, **links: Any) -> T:
    """An unsaved row. `links` holds its owner and other foreign keys."""
    plain = {field.name for field in model._meta.concrete_fields if not field.is_relation}
    values = record.model_dump(include=plain - {"stamps"})
    return model(**values, **record.model_dump(mode="json", include={"stamps"}), **links)
