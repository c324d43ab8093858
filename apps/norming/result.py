"""What `set_norms` returns. A share is a concentration over its limit; sources are named by number."""

from typing import Literal

from apps.common.notices import Notice
from apps.common.validation import Record
from apps.dispersion.study.request import Averaging
from apps.norming.choices import ControlMethod, Forecast, Measure, NmuMeasure, Strategy
from apps.norming.studied import Comparison, Level, Studied

ControlCategory = Literal["IА", "IБ", "IIА", "IIБ", "IIIА", "IIIБ", "IV"]
Basis = Literal["present", "plan", "cut", "none", "no_limit", "growth"]
Verdict = Literal["holds", "plan_holds", "plan_short", "no_plan", "unjudged", "year_exceeds"]
ControlGround = Literal["flare", "salvo", "fugitive", "no_flow", "minor"]


class Rate(Record):
    g_s: float
    """Of the worst mode. In a total, only sources that run together are added."""
    t_year: float
    """Cut in the same proportion as `g_s`."""


class Stage(Rate):
    """The norm of one year, or of the present state."""

    temporary: bool
    """True for ВСВ (ВРВ), false for ПДВ (НДВ). `Norms.mark` gives the word."""
    exists: bool = True
    """False before commissioning: the rates are zero, and there is no norm to print."""


class Norm(Record):
    """The stages of one substance, at one source or for the site."""

    code: str
    """The substance."""
    normed: bool
    """Only normed substances go into the norm tables and the totals; the rest are listed apart."""
    present: Stage
    """The inventory's emission, «на момент разработки»."""
    years: list[Stage]
    """One for each of `Norms.years`: that year's emission, after the measures in effect by then."""
    permissible: Rate | None
    """The ПДВ of the seventh year's plant. None where an `Obstacle` leaves no rate that can be proved."""
    attained_year: int | None
    """From this year on every stage is ПДВ, and no measure is left to lower it. None if that never comes."""
    first_year: int | None = None
    """The first of the seven years with an emission, for what is not emitted today."""


class SourceNorm(Norm):
    """A row of the table of norms by source."""

    source: str
    """The source number."""
    basis: Basis
    """Where the ПДВ comes from: the present emission; the plan's final state; a cut that the plan does not
    reach; "none" when there is no ПДВ; "no_limit" when the substance has no limit, so nothing was checked;
    "growth" when it is the emission after commissioning or at a planned higher rate."""


class SubstanceNorm(Norm):
    """A row of the table of norms for the site. A stage is temporary if it is so at any source."""

    hazard_class: int | None
    """As given."""
    solid: bool
    """As given."""
    proposed: bool
    """Whether the site's category proposes to norm it. Differs from `normed` after an override."""
    reason: str
    """Why it is normed or not, in Russian."""


class Tonnes(Record):
    """The site's т/год of normed substances."""

    total: float
    """All of them."""
    solid: float
    """The solid ones."""
    fluid: float
    """The liquid and gaseous ones."""


class Exceedance(Record):
    """The worst point of a substance or group that breaks its limit."""

    code: str
    """A substance or a summation group."""
    group: bool
    """Whether `code` is a group."""
    averaging: Averaging
    """Which limit is broken."""
    x_m: float
    """East."""
    y_m: float
    """North."""
    share: float
    """With background."""
    allowed_share: float
    """1, or 0.8 in recreation."""
    explanation: str = ""
    """One Russian sentence on what makes it: the sources, the members and the background."""


class Obstacle(Exceedance):
    """A limit that no allowed cut can meet. `share` is what remains with every rate at its floor."""

    cause: Literal["background", "floors"]
    """Background alone, or the pinned sources and floors."""
    sources: list[str]
    """The pinned or floored sources that contribute there, the largest first."""
    text: str
    """The same in a Russian sentence."""


class Cut(Record):
    """One source and substance that any of the three cuts lowers."""

    source: str
    """The source number."""
    code: str
    """The substance."""
    g_s: float
    """Before the cut."""
    optimal_g_s: float
    """After the optimiser's cut."""
    equal_g_s: float
    """After the equal cut."""
    practical_g_s: float | None = None
    """After the practical cut. None in a run of release 1.0.0."""


class Kept(Record):
    """How much of a substance each strategy keeps."""

    code: str
    """The substance."""
    g_s: float
    """The sum over its sources before the cut, whatever their modes."""
    optimal_g_s: float
    """The same after the optimiser's cut."""
    equal_g_s: float
    """The same after the equal cut."""
    practical_g_s: float | None = None
    """The same after the practical cut. None in a run of release 1.0.0."""


class StackHeight(Record):
    """A taller stack in place of a cut."""

    source: str
    """The source number."""
    height_m: float
    """As it stands."""
    lowest_m: float | None
    """The lowest whole-metre height at which it needs no cut, with the other stacks of the list raised too
    and the remaining cuts made. None if no height up to 250 m would do."""


class Advice(Record):
    """How a state that breaks a limit could be made to hold."""

    cuts: list[Cut]
    """By substance, then source."""
    substances: list[Kept]
    """Each substance that any strategy cuts."""
    optimal_kept: float
    """The part, 0 to 1, of those substances' sum of г/с over limit that the optimiser keeps."""
    equal_kept: float
    """The same for the equal cut."""
    heights: list[StackHeight]
    """For the stacks that the chosen strategy cuts most, ten at most."""
    obstacles: list[Obstacle]
    """Limits that no cut can meet. The cuts leave them out."""
    practical_kept: float | None = None
    """As `optimal_kept`, for the practical cut. None in a run of release 1.0.0."""
    practical_note: str = ""
    """In Russian, where the practical cut had to relax its rules. Empty when it kept them."""


class Change(Record):
    """What a measure does to one substance of its source."""

    code: str
    """The substance."""
    before: Rate
    """After the earlier measures."""
    after: Rate
    """Equal to `before` for a taller stack."""


class MeasureEffect(Record):
    """A row of the reduction plan."""

    measure: Measure
    """As given."""
    changes: list[Change]
    """One for each substance it acts on."""
    height_before_m: float | None
    """Only for a taller stack."""
    skipped: str | None
    """Why the norms do not count it, in Russian; None when they do."""


class ControlRow(Record):
    """A row of the control schedule: one source and normed substance, in its year of highest emission."""

    source: str
    """The source number."""
    code: str
    """The substance."""
    phi: float | None
    """Ф = M / (H · ПДК) · 100 / (100 − КПД). None for a substance with no limit."""
    q: float | None
    """Q = q · 100 / (100 − КПД), with q the source's highest share at the judged points."""
    category: ControlCategory | None
    """None for a substance with no limit, which is checked once a year."""
    times_a_year: float
    """By the category 12, 4, 2, 1 or 0.2; fewer for a rare salvo; or as the ecologist chose."""
    frequency: str
    """The same as `frequency_text` words it: «1 раз в квартал»."""
    g_s: float
    """The norm of the first year in which it is emitted."""
    mg_m3: float | None
    """That norm in the gas at 0 °C. None for a source with no flow."""
    method: ControlMethod
    """As proposed, or as the ecologist chose."""
    ground: ControlGround | None = None
    """Why calculation is proposed; `control_words.GROUNDS` says it in Russian. None when sampling is."""
    proposed_method: ControlMethod | None = None
    """Set only where the ecologist chose another method."""
    proposed_times_a_year: float | None = None
    """Set only where the ecologist chose another frequency."""
    place: str = ""
    """The sampling place, if the ecologist named one."""
    performer: str = ""
    """Who checks, if the ecologist named someone."""
    reason: str = ""
    """Why the ecologist changed the row."""
    first_year: int | None = None
    """The year in which the checks begin, for what is not emitted today."""


class NmuChange(Record):
    """What an НМУ measure does to one substance of its source."""

    code: str
    """The substance."""
    before_g_s: float
    """After the earlier measures of the same forecast."""
    after_g_s: float
    """With this measure too."""


class NmuRow(Record):
    """A row of the НМУ plan."""

    measure: NmuMeasure
    """As given."""
    changes: list[NmuChange]
    """Empty if the source does not emit the substance."""


class NmuEffect(Record):
    """One substance or group under one forecast, at the control point where the measures do least."""

    code: str
    """A substance or a summation group."""
    needed: bool
    """It is listed, and would break its limit at a control point if raised by the required per cent."""
    x_m: float
    """East. Among the points that would break the limit; if none would, the point of the highest share."""
    y_m: float
    """North."""
    share: float
    """There, with background, before the measures."""
    before_share: float
    """The site's own contribution there."""
    after_share: float
    """The same with the measures."""
    effect_percent: float
    """The fall of the contribution."""
    enough: bool
    """No measures are needed, or the fall is at least the required one."""
    group: bool = False
    """Whether `code` is a group. A group counts as listed when any of its members is."""


class NmuCheck(Record):
    """The check of one kind of forecast, in the present state."""

    forecast: Forecast
    """`choices.FORECASTS` names it."""
    required_percent: float
    """The required fall of the site's contribution at the control points."""
    rows: list[NmuRow]
    """The measures of this forecast."""
    effects: list[NmuEffect]
    """Each substance or group that needs measures or has them."""
    enough: bool
    """Whether every effect is."""


class YearLevel(Level):
    """The worst normed point of one limit in some years."""

    code: str
    """A substance or a summation group."""
    group: bool
    """Whether `code` is a group."""
    averaging: Averaging
    """Which limit it is."""


class YearCheck(Record):
    """The dispersion of the years in which the plant is the same."""

    years: list[int]
    """In order, but not always in a row: the years around a repair year share one check."""
    growth: bool
    """Whether commissioning or a planned higher rate makes these years differ from the present state."""
    measures: bool
    """Whether any measure is in effect."""
    levels: list[YearLevel]
    """Every judged limit. Empty when nothing could be judged, which must not be read as compliance."""
    exceedances: list[Exceedance]
    """The limits that these years break."""


class UncheckedRule(Record):
    """A rule that was applied but «не сверено с официальным текстом»."""

    topic: Literal["normed", "means", "measures", "control", "nmu"]
    """The part of the result, and so the section of the volume, that rests on it."""
    text: str
    """The rule, in Russian."""


class Norms(Record):
    """The norms of a site, with all that was derived on the way."""

    verdict: Verdict
    """ "holds": every limit holds now and after the plan. "plan_holds": one is broken now, and none after the
    plan. "plan_short" and "no_plan": one is still broken in the seventh year. "unjudged": nothing could be
    checked, as the site has no normed place or no substance with a limit. "year_exceeds": the seventh year
    holds, but growth breaks a limit in an earlier one."""
    summary: str
    """The verdict in Russian sentences, in the chosen terms."""
    permanent_term: str
    """«ПДВ» or «НДВ»."""
    temporary_term: str
    """«ВСВ» or «ВРВ»."""
    strategy: Strategy
    """As chosen."""
    years: list[int]
    """The seven years."""
    sources: list[SourceNorm]
    """Every source and substance, normed or not, by substance and then source."""
    substances: list[SubstanceNorm]
    """Every emitted substance, normed or not, by code."""
    present_tonnes: Tonnes
    """The footer of the site's table, for the present state."""
    year_tonnes: list[Tonnes]
    """The same for each of `years`."""
    exceedances: list[Exceedance]
    """Limits broken in the present state."""
    remaining: list[Exceedance]
    """Limits still broken in the seventh year."""
    obstacles: list[Obstacle]
    """Those of `remaining` that no allowed cut can meet. Their substances have no ПДВ."""
    advice: Advice | None
    """The cuts that the present state needs, plan aside. None if it holds."""
    further_advice: Advice | None
    """The cuts that the seventh year still needs. None if it holds, or is the same as the present state."""
    measures: list[MeasureEffect]
    """The reduction plan, in the order given."""
    control: list[ControlRow]
    """The control schedule, by source and then substance."""
    nmu: list[NmuCheck]
    """The general forecast, then degrees 1 to 3."""
    nmu_codes: list[str]
    """Substances that need НМУ measures under any forecast, by themselves or as members of a group."""
    unchecked: list[UncheckedRule]
    """For the volume to print beside the tables that rest on them."""
    warnings: list[str]
    """The texts of `notices`. A run of release 1.0.0 has only these."""
    planned: Studied | None = None
    """The seventh year, after growth and the plan: the "after" map. None when it is the present state."""
    proof: Studied | None = None
    """The plant at its ПДВ. None when no cut is needed: `planned` or the present study is the proof."""
    comparison: list[Comparison] = []
    """Every judged limit, in the order of the study's verdicts."""
    plan_cost_thousand_rub: float = 0
    """The known costs of the measures that count."""
    year_checks: list[YearCheck] = []
    """Each of `years` is in exactly one. Empty in a run of release 1.0.0."""
    notices: list[Notice] = []
    """A measure that was not counted, a cut substance that is not normed, and the like."""

    @property
    def has_growth(self) -> bool:
        return any(check.growth for check in self.year_checks)

    @property
    def final(self) -> Studied | None:
        """The state that the ПДВ describe. None when it is the present one."""
        return self.proof or self.planned

    def mark(self, stage: Stage) -> str:
        if not stage.exists:
            return "—"
        return self.temporary_term if stage.temporary else self.permanent_term
