"""The fields of a result that are not simply compared for equality. Any field that is not named here is.

A field is written "name" if it is treated alike in every record, and "Record.name" otherwise.
"""

from pydantic import BaseModel

# The items of a list are matched by those of these fields that they have, and then by their order.
KEYS = ("number", "source", "code", "averaging", "kind", "forecast", "path", "rhumb", "topic")
OWN_KEYS = {"Step": ("symbol",), "Variant": ("equipment",), "RhumbCorrection": ("rhumb",)}

# What the calculation was given, and who made it.
GIVEN = {"RunResult.program", "RunResult.calculation", "RunResult.snapshot"}

# Our own sentences and captions, and how a formula is laid out. A release may change them freely.
WORDING = {
    *("text", "title", "note", "explanation", "summary", "warnings", "assumptions"),
    *("SheetRecord.document", "MissingEmission.cause", "Emission.g_s_step", "Emission.t_year_step"),
    *("InputLine.group", "InputLine.label", "InputLine.symbol", "InputLine.typed"),
    *("Step.section", "Step.formula", "Step.substituted", "Step.clause", "Step.row", "Step.uses"),
    *("CodeField.name", "StudyPoint.name", "SkippedGroup.reason", "Unjudged.reason"),
    *("SubstanceNorm.reason", "MeasureEffect.skipped", "ControlRow.frequency", "Advice.practical_note"),
    "Study.axes",  # it holds the name of the system; a wrong turn shows in the winds
}

# Lists that a later calculation may lengthen without changing a figure: it has more to remark on.
REMARKS = {"flags", "notices", "unchecked"}

# Fields with a default that release 1.0.0 always stored. If a result lacks one, it was taken out.
STORED_FROM_THE_START = {
    "ControlPoint": "name kind",
    "Emission": "t_year settling least_g_s",
    "InputLine": "unit origin",
    "Masses": "generated to_cleaning caught utilised",
    "Measure": "code g_s percent efficiency_percent height_m cost_thousand_rub",
    "Mouth": "height_m diameter_m mouth_length_m mouth_width_m speed_m_s flow_m3_s temperature_c "
    "computed equivalent",
    "NmuMeasure": "code forecast",
    "Norms": "planned proof comparison plan_cost_thousand_rub",
    "Outlet": "flow_m3_s temperature_c height_m diameter_m speed_m_s equivalent",
    "Rate": "settling",
    "Reading": "wind_from_deg wind_m_s mode season",
    "SheetRecord": "outlet salvo hours_year",
    "Source": "name x2_m y2_m width_m diameter_m mouth_length_m mouth_width_m speed_m_s flow_m3_s "
    "temperature_c terrain modes season",
    "SourceOutline": "x2_m y2_m width_m",
    "Step": "mark",
    "StudyPoint": "readings",
    "Territory": "zones points",
    "Total": "steady_g_s",
    "UnitEmission": "cleaning_percent",
    "UsedBackground": "annual_mg_m3 own_share_removed",
    "WindRose": "calm_percent",
    "Zone": "name",
}


def is_among(record: BaseModel, field: str, names: set[str]) -> bool:
    return field in names or f"{type(record).__name__}.{field}" in names


def key_fields(record: BaseModel) -> tuple[str, ...]:
    kind = type(record)
    return OWN_KEYS.get(kind.__name__) or tuple(name for name in KEYS if name in kind.model_fields)


def was_added_later(record: BaseModel, field: str) -> bool:
    """Whether a record of an older calculation lacks the field because it did not yet exist."""
    always_stored = STORED_FROM_THE_START.get(type(record).__name__, "").split()
    return field not in record.model_fields_set and field not in always_stored
