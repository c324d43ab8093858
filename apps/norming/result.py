"""What `set_norms` returns. A share is a concentration over its limit; sources are named by number."""

from typing import Literal

from apps.common.validation import Record
from apps.dispersion.study.request import Averaging
from apps.norming.choices import Forecast, Measure, NmuMeasure, Strategy
from apps.norming.studied import Comparison, Studied

ControlCategory = Literal["IА", "IБ", "IIА", "IIБ", "IIIА", "IIIБ", "IV"]
Basis = Literal["present", "plan", "cut", "none", "no_limit"]
Verdict = Literal["holds", "plan_holds", "plan_short", "no_plan", "unjudged"]


class Rate(Record):
    g_s: float
    """Of the worst mode. In a total, only sources that run together are added."""
    t_year: float
    """Cut in the same proportion as `g_s`."""


class Stage(Rate):
    """The norm of one year, or of the present state."""

    temporary: bool
    """True for ВСВ (ВРВ), false for ПДВ (НДВ). `Norms.mark` gives the word."""


class Norm(Record):
    """The stages of one substance, at one source or for the site."""

    code: str
    """The substance."""
    normed: bool
    """Only normed substances go into the norm tables and the totals; the rest are listed apart."""
    present: Stage
    """The inventory's emission, «на момент разработки»."""
    years: list[Stage]
    """One for each of `Norms.years`: the emission after the measures in effect by then."""
    permissible: Rate | None
    """The ПДВ. None where an `Obstacle` leaves no rate that can be proved."""
    attained_year: int | None
    """From this year on every stage is ПДВ. None if the seventh year is still ВСВ."""


class SourceNorm(Norm):
    """A row of the table of norms by source."""

    source: str
    """The source number."""
    basis: Basis
    """Where the ПДВ comes from: the present emission; the plan's final state; a cut that the plan does not
    reach; "none" when there is no ПДВ; "no_limit" when the substance has no limit, so nothing was checked."""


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


class Obstacle(Exceedance):
    """A limit that no allowed cut can meet. `share` is what remains with every rate at its floor."""

    cause: Literal["background", "floors"]
    """Background alone, or the pinned sources and floors."""
    sources: list[str]
    """The pinned or floored sources that contribute there, the largest first."""
    text: str
    """The same in a Russian sentence."""


class Cut(Record):
    """One source and substance that the optimiser or the equal cut lowers."""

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
    """Each substance that either strategy cuts."""
    optimal_kept: float
    """The part, 0 to 1, of those substances' sum of г/с over limit that the optimiser keeps."""
    equal_kept: float
    """The same for the equal cut."""
    heights: list[StackHeight]
    """For the stacks that the chosen strategy cuts most, ten at most."""
    obstacles: list[Obstacle]
    """Limits that no cut can meet. The cuts leave them out."""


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
    """A row of the control schedule: one source and normed substance, in the present state."""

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
    """12, 4, 2, 1 or 0.2."""
    frequency: str
    """The same in Russian: «1 раз в квартал»."""
    g_s: float
    """The first year's norm."""
    mg_m3: float | None
    """That norm in the gas at 0 °C. None for a source with no flow."""
    method: Literal["instrumental", "calculation"]
    """Proposed: calculation where there is no flow to sample, or the source gives at most 0.1 ПДК."""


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
    """One substance under one forecast, at the control point where the measures do least."""

    code: str
    """The substance."""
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


class NmuCheck(Record):
    """The check of one kind of forecast, in the present state."""

    forecast: Forecast
    """`choices.FORECASTS` names it."""
    required_percent: float
    """The required fall of the site's contribution at the control points."""
    rows: list[NmuRow]
    """The measures of this forecast."""
    effects: list[NmuEffect]
    """Each substance that needs measures or has them."""
    enough: bool
    """Whether every effect is."""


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
    checked, as the site has no normed place or no substance with a limit."""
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
    """The cuts still needed after a plan that falls short. None if there is no plan, or it is enough."""
    measures: list[MeasureEffect]
    """The reduction plan, in the order given."""
    control: list[ControlRow]
    """The control schedule, by source and then substance."""
    nmu: list[NmuCheck]
    """The general forecast, then degrees 1 to 3."""
    nmu_codes: list[str]
    """Substances that need НМУ measures under any forecast."""
    unchecked: list[UncheckedRule]
    """For the volume to print beside the tables that rest on them."""
    warnings: list[str]
    """In Russian: a measure that was not counted, a cut substance that is not normed, and the like."""
    planned: Studied | None = None
    """The seventh year, after the plan: the "after" map. None when the plan changes nothing."""
    proof: Studied | None = None
    """The plant at its ПДВ. None when no cut is needed: `planned` or the present study is the proof."""
    comparison: list[Comparison] = []
    """Every judged limit, in the order of the study's verdicts."""
    plan_cost_thousand_rub: float = 0
    """The known costs of the measures that count."""

    @property
    def final(self) -> Studied | None:
        """The state that the ПДВ describe. None when it is the present one."""
        return self.proof or self.planned

    def mark(self, stage: Stage) -> str:
        return self.temporary_term if stage.temporary else self.permanent_term
