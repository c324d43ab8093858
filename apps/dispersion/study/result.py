"""What `study` returns and a run keeps. A share is a concentration over its limit; a code is a substance
or a summation group; sources and points are named by their numbers."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from apps.common.errors import InputError
from apps.common.notices import Notice
from apps.common.validation import Record
from apps.dispersion import labels
from apps.dispersion.scenario import EquipmentLimit, Grid, Season
from apps.dispersion.study.packing import Packed
from apps.dispersion.study.request import Averaging, UsedBackground
from apps.dispersion.study.rose import WindRose
from apps.dispersion.study.territory import PlaceKind, Receptor, Territory
from apps.geodesy.axes import PLAIN_AXES, Axes

AVERAGING_LABELS = labels.AVERAGING_LABELS  # release 1.0.0 offered it here

BackgroundReason = Literal[
    "always",  # the site counts every background
    "notable",  # the plant's own share is over 0.1
    "no_boundary",  # it is over 0.1 somewhere, and no boundary says whether that is outside the site
    "minor",
    "not_judged",  # the substance is not emitted, or has no limit
]
GroupReason = Literal[
    "complete", "switched_on", "switched_off", "incomplete", "no_limit", "minor_member", "dominant_member"
]


class Contribution(Record):
    source: str
    share: float
    percent: float  # of the plant's part: with `Reading.rest_percent` they make 100


class MemberShare(Record):
    """One substance's part in a summation group's share."""

    code: str
    share: float  # with its background
    background_share: float


class Reading(Record):
    """One code at one place: share = background_share + the contributions + rest_share."""

    code: str
    averaging: Averaging
    share: float  # with background
    own_share: float  # computed with no background, at its own worst wind
    background_share: float
    mg_m3: float | None  # with background; None for a group
    wind_from_deg: float | None = None  # the wind, mode and season are None for a mean
    wind_m_s: float | None = None
    mode: str | None = None
    season: Season | None = None
    contributions: list[Contribution]  # the leading ones, largest first
    rest_sources: int
    rest_share: float
    rest_percent: float
    running: list[
        str
    ] = []  # the sources of grouped equipment that run in this worst case and reach the place
    running_equipment: dict[str, list[int]] = {}  # by source of `running`: the numbers of that equipment
    members: list[MemberShare] = []  # of a group; they add up to `share`

    def __reduce__(self) -> tuple[Callable[[str], "Reading"], tuple[str]]:
        """Readings are most of what a run sends to workers and remembers. As JSON they pickle much faster."""
        return _reading_from, (self.model_dump_json(),)


def _reading_from(text: str) -> Reading:
    return Reading.model_validate_json(text)


class StudyPoint(Receptor):
    """The user's and the outlines' points hold every code; a maximum holds those that peak there."""

    number: int
    readings: list[Reading] = []

    def reading(self, code: str, averaging: Averaging = "one_time") -> Reading | None:
        return next((r for r in self.readings if (r.code, r.averaging) == (code, averaging)), None)


class Worst(Record):
    """The worst of some points, with background and without."""

    point: int
    share: float
    allowed_share: float | None  # None where the point only informs
    own_point: int
    own_share: float


class Verdict(Record):
    """One code against one of its limits."""

    code: str
    averaging: Averaging
    limit_mg_m3: float | None  # None for a group
    limit_name: str  # "ПДКм.р.", "ОБУВ", "ПДКс.с." or "ПДКс.г."
    estimate: bool  # a simplified mean
    by_kind: dict[PlaceKind, Worst]
    worst: Worst | None  # of the normed points, against their allowed shares; None when there are none
    exceeded: bool | None  # None when the site has no normed place, so nothing was judged
    background_exceeds: bool  # the background alone breaks the limit at the worst point
    explanation: str = ""  # of an exceedance: one sentence that says what makes it


class CodeField(Record):
    """A code's shares on the grid: one-time, or for a substance with no such limit the annual estimate."""

    code: str
    name: str
    members: list[str]  # empty for a substance
    factor: float | None  # a group's K
    averaging: Averaging
    limit_name: str
    has_background: bool
    max_share: float  # anywhere on the grid, the plant's own land too
    own: Packed
    background_share: float  # added to `own`, unless the background depends on the wind:
    total: Packed | None  # then the field with it is kept whole


class SkippedGroup(Record):
    """A group whose members are all emitted, but which cannot be computed."""

    code: str
    reason: str


class BackgroundRuling(Record):
    """Whether a given background was added, and why."""

    code: str
    applied: bool
    kind: BackgroundReason
    text: str  # the reason, as a Russian sentence for a table's cell
    own_share: float | None = None  # the plant's highest on and outside its boundary, where it was sought


class GroupRuling(Record):
    """Whether a summation group with two or more emitted members was judged, and why."""

    code: str
    members: list[str]  # all of them, emitted or not
    absent: list[str] = []  # those that are not emitted or have no one-time limit, and so cannot be summed
    factor: float = 1
    applied: bool
    kind: GroupReason
    text: str  # the reason, as Russian sentences for a table's cell


class Unjudged(Record):
    code: str
    name: str
    reason: str


class SourcePeak(Record):
    """One emission alone, in its worst season."""

    source: str
    code: str
    g_s: float
    settling: float
    cm_mg_m3: float
    cm_share: float | None  # None with no one-time limit, as is `influence_m`
    xm_m: float
    um_m_s: float
    season: Season
    modes: list[str]  # empty when it runs in all
    influence_m: float | None  # the larger of 10·Xm and the distance at which it falls to 0.05


class Influence(Record):
    """A code's zone of influence, without background. Distances are from `Study.centre`."""

    code: str
    radius_m: float  # the larger of the next two
    ten_xm_m: float  # the reach of the sources' 10·Xm circles
    isoline_m: float | None  # the reach of the 0.05 isoline; None when the field stays under it
    beyond_scope: bool  # still over 0.05 at 100 km, where the method ends


class RhumbCorrection(Record):
    """ОНД-86 (8.18), l = L0·P/P0, on one side of the plant. Distances are from `Study.centre`."""

    rhumb: str  # the side
    wind_from: str  # the rhumb whose wind blows to that side
    percent: float  # P
    ratio: float  # P/P0
    code: str | None  # the code that sets L0; None when no limit is broken on this side
    base_m: float  # L0, where the share with background falls to 1
    corrected_m: float  # l, never under L0
    sanitary_m: float | None  # to the drawn sanitary zone
    enough: bool | None  # whether the drawn zone reaches l


class SourceOutline(Record):
    number: str
    x_m: float
    y_m: float
    x2_m: float | None = None
    y2_m: float | None = None
    width_m: float | None = None


class StudyFlag(Record):
    """An input that whoever signs the result must know about; see `apps.dispersion.flags`."""

    source: str | None
    kind: str
    text: str


class Study(Record):
    standard: Literal["mrr-2017", "ond-86"]
    max_wind_m_s: float  # as used
    modes: list[str]
    seasons: list[Season]
    sources: list[SourceOutline]
    centre: tuple[float, float]  # of the box around the sources
    territory: Territory
    wind_rose: WindRose | None
    grid: Grid
    fields: dict[str, CodeField]  # every judged code: substances, then groups
    points: list[StudyPoint]  # numbered from 1: the user's, the outlines', the maxima
    verdicts: list[Verdict]
    skipped_groups: list[SkippedGroup]
    unjudged: list[Unjudged]
    background: dict[str, UsedBackground]
    peaks: list[SourcePeak]
    influence: list[Influence]
    sanitary_correction: list[RhumbCorrection]  # only under ОНД-86 with a wind rose
    flags: list[StudyFlag]
    warnings: list[str]  # what the user should mend or know, apart from the flags
    assumptions: list[str]  # how the numbers were made, as sentences for the volume
    notices: list[Notice] = []  # `warnings` with their kinds
    background_rulings: list[BackgroundRuling] = []
    group_rulings: list[GroupRuling] = []
    equipment_groups: list[EquipmentLimit] = []  # those that some source belongs to
    axes: Axes = PLAIN_AXES  # how the site writes its places

    @property
    def groups(self) -> list[CodeField]:
        """The summation groups that were computed."""
        return [field for field in self.fields.values() if field.members]

    @property
    def exceedances(self) -> list[Verdict]:
        return [verdict for verdict in self.verdicts if verdict.exceeded]

    def point(self, number: int) -> StudyPoint:
        return self.points[number - 1]

    def verdict(self, code: str, averaging: Averaging | None = None) -> Verdict | None:
        """By default for the averaging of the code's field."""
        return next((v for v in self.verdicts if v.code == code and averaging in (None, v.averaging)), None)

    def field(self, code: str) -> CodeField:
        if code not in self.fields:
            raise InputError(f"для кода {code[:20]} рассеивание не рассчитано", "code")
        return self.fields[code]

    def shares(self, code: str, background: bool = True) -> NDArray[np.float64]:
        """The field as [row, column], row 0 in the south."""
        field = self.field(code)
        if background and field.total:
            values = field.total.array()
        else:
            values = field.own.array() + background * field.background_share
        return values.reshape(self.grid.rows, self.grid.columns)
