from apps.inventory.models import following  # noqa: F401  (it connects its receivers)
from apps.inventory.models.equipment import Cleaning, Equipment, EquipmentGroup
from apps.inventory.models.materials import Material
from apps.inventory.models.planning import (
    ControlChoice,
    CutRule,
    GroupChoice,
    Measure,
    NmuMeasure,
    NormedChoice,
    PlannedRate,
)
from apps.inventory.models.sites import Background, ControlPoint, Site, Zone
from apps.inventory.models.sources import Source, Workshop

__all__ = [
    "Background",
    "Cleaning",
    "ControlChoice",
    "ControlPoint",
    "CutRule",
    "Equipment",
    "EquipmentGroup",
    "GroupChoice",
    "Material",
    "Measure",
    "NmuMeasure",
    "NormedChoice",
    "PlannedRate",
    "Site",
    "Source",
    "Workshop",
    "Zone",
]
