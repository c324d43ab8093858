"""A finished sheet as it is stored, shown and printed. Formulas use the markup Q_{н} and x^{2}."""

from typing import Literal

from apps.common.validation import Record

StepMark = Literal["", "unchecked", "corrected", "user"]


class InputLine(Record):
    path: str
    group: str = ""  # the row or material that it belongs to
    label: str
    symbol: str = ""
    text: str  # the value in the declared unit, or a choice's label
    unit: str = ""
    typed: str = ""  # what the user typed, where that was in another unit
    origin: Literal["typed", "default", "user", "unchecked"] = "typed"


class Step(Record):
    section: str = ""
    title: str
    symbol: str
    formula: str
    substituted: str
    value: float
    unit: str
    clause: str
    row: str = ""  # set for a look-up: which row of the table named in `clause`
    note: str = ""
    mark: StepMark = ""
    uses: list[str] = []  # "input:<path>" and "step:<index>"


class Emission(Record):
    code: str
    g_s: float
    t_year: float | None  # None where the inputs give no duration
    g_s_step: int
    t_year_step: int | None


class MissingEmission(Record):
    """A substance that the equipment gives off but the method could not compute. It is not a zero."""

    code: str
    cause: str  # a Russian clause that follows a colon


class Outlet(Record):
    """What the method knows of the gas at the mouth. It fills what the source leaves blank."""

    flow_m3_s: float | None = None
    temperature_c: float | None = None
    height_m: float | None = None
    diameter_m: float | None = None
    speed_m_s: float | None = None
    equivalent: bool = False  # a flare's equivalent source, which replaces the physical stack


class Salvo(Record):
    times_year: float
    duration_s: float


class SheetRecord(Record):
    method: str
    title: str
    document: str
    edition: str
    inputs: list[InputLine]
    steps: list[Step]
    emissions: list[Emission]
    outlet: Outlet | None = None
    salvo: Salvo | None = None
    hours_year: float | None = None
    warnings: list[str] = []
    missing: list[MissingEmission] = []
    hood: list[Emission] = []  # the part of `emissions` that a local hood takes, before gas cleaning
