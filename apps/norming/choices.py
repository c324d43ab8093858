"""What the ecologist decides: rules for the optimiser, the plan of measures, the site's settings."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from apps.common.validation import Code, Number, Record

YEARS = 7  # п. 9 of order № 581

Category = Literal["I", "II", "III", "IV"]
Strategy = Literal["optimal", "equal", "practical"]
Terms = Literal["pdv", "ndv"]
MeasureKind = Literal["rate", "cleaning", "height", "close"]
Forecast = Literal["general", "degree_1", "degree_2", "degree_3"]
ControlMethod = Literal["instrumental", "calculation"]
Year = Annotated[int, Field(ge=1980, le=2200)]

TERMS: dict[Terms, tuple[str, str]] = {"pdv": ("ПДВ", "ВСВ"), "ndv": ("НДВ", "ВРВ")}
CONTROL_METHODS: dict[ControlMethod, str] = {"instrumental": "инструментальный", "calculation": "расчётный"}
MEASURE_KINDS: dict[MeasureKind, str] = {
    "rate": "снижение выброса",
    "cleaning": "газоочистка",
    "height": "увеличение высоты источника",
    "close": "ликвидация источника",
}
FORECASTS: dict[Forecast, str] = {
    "general": "общий прогноз",
    "degree_1": "НМУ 1 степени",
    "degree_2": "НМУ 2 степени",
    "degree_3": "НМУ 3 степени",
}


class SubstanceFacts(Record):
    """What the directory knows of a substance, beyond its limits."""

    code: Code
    """Four digits."""
    hazard_class: Annotated[int, Field(ge=1, le=4)] | None = None
    """None for a substance with no class, such as one with an ОБУВ."""
    listed: bool = True
    """Whether it is in the list of regulated substances, № 2909-р."""
    solid: bool = False
    """Splits the site's tonnes into solid, and liquid or gaseous."""


class Rule(Record):
    """Tells the optimiser how far, and how readily, to cut. A rule with a code replaces one without."""

    source: Code
    """The source number."""
    code: Code | None = None
    """None means every substance of the source."""
    pinned: bool = False
    """Never cut, except by a planned measure."""
    floor_g_s: Annotated[Number, Field(ge=0)] = 0
    """The lowest rate that may be set for the worst mode. A floor above the rate acts as a pin."""
    cost: Annotated[Number, Field(ge=0.001, le=1000)] = 1
    """How much dearer a cut is here than elsewhere. The equal cut ignores it."""


class Measure(Record):
    """One line of the reduction plan. Measures apply in order of year, each to what the last one left."""

    name: str
    """As printed in the plan."""
    source: Code
    """The source number."""
    code: Code | None = None
    """None means every substance of the source. "height" and "close" always act on them all."""
    kind: MeasureKind
    """ "rate" takes `g_s` or `percent`, "cleaning" `efficiency_percent`, "height" `height_m`."""
    g_s: Annotated[Number, Field(ge=0)] | None = None
    """The new rate of the worst mode. Needs a `code`."""
    percent: Annotated[Number, Field(gt=0, le=100)] | None = None
    """The cut of the rate."""
    efficiency_percent: Annotated[Number, Field(gt=0, lt=100)] | None = None
    """The share of today's emission that the added cleaning stage catches."""
    height_m: Annotated[Number, Field(gt=0, le=500)] | None = None
    """The new height of the mouth."""
    year: Year
    """The first year in which the measure is in effect: that year's norm already counts it."""
    cost_thousand_rub: Annotated[Number, Field(ge=0)] | None = None
    """None when not yet known."""

    @model_validator(mode="after")
    def _has_its_figure(self) -> Self:
        if self.kind == "rate" and (self.g_s is None) == (self.percent is None):
            raise ValueError("задайте либо новый выброс в г/с, либо снижение в процентах")
        if self.kind == "rate" and self.g_s is not None and self.code is None:
            raise ValueError("новый выброс в г/с задаётся для одного вещества: укажите его")
        if self.kind == "cleaning" and self.efficiency_percent is None:
            raise ValueError("задайте степень очистки")
        if self.kind == "height" and self.height_m is None:
            raise ValueError("задайте новую высоту источника")
        return self


class NmuMeasure(Record):
    """A short-term cut under a forecast of adverse weather. It counts for its own forecast only."""

    name: str
    """As printed in the plan."""
    source: Code
    """The source number."""
    code: Code | None = None
    """None means every substance of the source."""
    forecast: Forecast = "general"
    """The general forecast, or a degree of the specialised one."""
    percent: Annotated[Number, Field(gt=0, le=100)]
    """The cut of the source's rate."""


class Cleaning(Record):
    """Gas cleaning that works today. It raises the source's category in the control schedule."""

    source: Code
    """The source number."""
    code: Code
    """The substance."""
    efficiency_percent: Annotated[Number, Field(ge=0, lt=100)]
    """The mean efficiency."""


class SalvoRate(Record):
    """A source's substance whose г/с comes mostly from salvo releases, which cannot be sampled."""

    source: Code
    """The source number."""
    code: Code
    """The substance."""
    times_a_year: Annotated[Number, Field(ge=0)] | None = None
    """How often the salvoes happen. None when that is not known."""
    steady_too: bool = False
    """Whether the source also emits the substance between the salvoes."""


class ControlDecision(Record):
    """The ecologist's change to the control schedule. What is left blank stays as proposed.

    A choice with a code is laid over the one without, field by field.
    """

    source: Code
    """The source number."""
    code: Code | None = None
    """None means every substance of the source."""
    method: ControlMethod | None = None
    """Sampling or calculation."""
    times_a_year: Annotated[Number, Field(gt=0)] | None = None
    """0.2 is once in five years."""
    place: str = ""
    """Where the samples are taken."""
    performer: str = ""
    """Who carries out the check."""
    reason: str = ""
    """Why the proposal was changed."""


class Choices(Record):
    """Everything that `set_norms` needs beyond the air study."""

    first_year: Year
    """The first of the seven years."""
    category: Category = "II"
    """The site's category, which proposes the normed substances."""
    substances: list[SubstanceFacts] = []
    """A substance left out counts as listed, gaseous and without a class."""
    normed: dict[Code, bool] = {}
    """The ecologist's overrides of the proposed list, by code."""
    strategy: Strategy = "optimal"
    """Which cut gives the ПДВ where the plan does not: the optimum, the equal or the practical one."""
    terms: Terms = "pdv"
    """ПДВ/ВСВ or НДВ/ВРВ."""
    rules: list[Rule] = []
    """Pins, floors and costs."""
    cleaning: list[Cleaning] = []
    """Present gas cleaning."""
    flares: list[Code] = []
    """Sources whose height is that of a flame, so no taller stack is advised for them."""
    measures: list[Measure] = []
    """The reduction plan."""
    nmu_measures: list[NmuMeasure] = []
    """The plan for adverse weather."""
    regulated_activity: bool = False
    """Fuel and energy or utilities with regulated prices: smaller cuts are required in adverse weather."""
    salvoes: list[SalvoRate] = []
    """What the control schedule checks by calculation, and no more often than it happens."""
    control_choices: list[ControlDecision] = []
    """The ecologist's changes to the control schedule."""
