from apps.inventory.models.equipment import Cleaning, Equipment, Material
from apps.inventory.models.planning import CutRule, Measure, NmuMeasure, NormedChoice
from apps.inventory.models.sites import Background, ControlPoint, Site, Zone
from apps.inventory.models.sources import Source, Workshop

__all__ = [
    "Background",
    "Cleaning",
    "ControlPoint",
    "CutRule",
    "Equipment",
    "Material",
    "Measure",
    "NmuMeasure",
    "NormedChoice",
    "Site",
    "Source",
    "Workshop",
    "Zone",
]
