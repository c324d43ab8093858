from apps.reporting.models import numbering  # noqa: F401  (importing it connects its receiver)
from apps.reporting.models.derived import DerivedFigures
from apps.reporting.models.fees import FeeCoefficient, FeeRate
from apps.reporting.models.periods import Activity, Period, PeriodPart
from apps.reporting.models.permits import Measurement, MeasureReport, Permit

__all__ = [
    "Activity",
    "DerivedFigures",
    "FeeCoefficient",
    "FeeRate",
    "MeasureReport",
    "Measurement",
    "Period",
    "PeriodPart",
    "Permit",
]
