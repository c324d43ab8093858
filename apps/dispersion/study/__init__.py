"""The air study of a site: fields, control points, verdicts, means and zones. No Django."""

from apps.dispersion.study.air import Air, probe
from apps.dispersion.study.fields import default_grid
from apps.dispersion.study.maxima import find_maxima
from apps.dispersion.study.request import StudyRequest, StudySubstance
from apps.dispersion.study.result import Study
from apps.dispersion.study.rose import WindRose
from apps.dispersion.study.run import study
from apps.dispersion.study.territory import ControlPoint, Territory, Zone

__all__ = [
    "Air",
    "ControlPoint",
    "Study",
    "StudyRequest",
    "StudySubstance",
    "Territory",
    "WindRose",
    "Zone",
    "default_grid",
    "find_maxima",
    "probe",
    "study",
]
