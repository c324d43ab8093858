"""What an air study is asked. Concentrations are in mg/m³."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from apps.common.errors import InputError, Problem
from apps.common.numbers import significant
from apps.common.validation import Code, Number, Record
from apps.dispersion import checks
from apps.dispersion.scenario import (
    Amount,
    BackgroundByWind,
    Climate,
    EquipmentLimit,
    Grid,
    Group,
    Place,
    Scenario,
    Source,
    Substance,
)
from apps.dispersion.study.rose import WindRose
from apps.dispersion.study.territory import Territory
from apps.geodesy.axes import PLAIN_AXES, Axes

Averaging = Literal["one_time", "annual", "daily"]
Limit = Annotated[Number, Field(ge=checks.SMALLEST_LIMIT_MG_M3, le=1e9)]


class StudySubstance(Record):
    code: Code
    name: str = ""
    one_time_mg_m3: Limit | None = None
    obuv_mg_m3: Limit | None = None  # stands in for an absent one-time limit
    daily_mg_m3: Limit | None = None
    annual_mg_m3: Limit | None = None
    background_mg_m3: Amount | None = None
    background_by_wind: BackgroundByWind | None = None
    annual_background_mg_m3: Amount | None = None

    @property
    def has_background(self) -> bool:
        """Whether one was given, even as zero."""
        given = (self.background_mg_m3, self.background_by_wind, self.annual_background_mg_m3)
        return any(value is not None for value in given)

    @property
    def has_daily_alone(self) -> bool:
        return bool(self.daily_mg_m3) and not (self.one_time_mg_m3 or self.obuv_mg_m3 or self.annual_mg_m3)

    def limits(self) -> dict[Averaging, tuple[float, str]]:
        """The limit that each averaging is judged by, and its name."""
        found: dict[Averaging, tuple[float, str]] = {}
        if limit := self.one_time_mg_m3 or self.obuv_mg_m3:
            found["one_time"] = (limit, "ПДКм.р." if self.one_time_mg_m3 else "ОБУВ")
        if limit := self.annual_mg_m3 or self.daily_mg_m3:
            found["annual"] = (limit, "ПДКс.г." if self.annual_mg_m3 else "ПДКс.с.")
        if self.daily_mg_m3:
            found["daily"] = (self.daily_mg_m3, "ПДКс.с.")
        return found


class UsedBackground(Record):
    """The background that was added: the given one, less the plant's own share at the post."""

    one_time: BackgroundByWind  # five equal values when it does not depend on the wind
    annual_mg_m3: Amount = 0.0
    own_share_removed: bool = False
    # Where the plant's share is minor and the values above are zero: what they would have been.
    waived: "UsedBackground | None" = None

    @property
    def before_waiver(self) -> "UsedBackground":
        return self.waived or self

    def as_waived(self) -> "UsedBackground":
        nothing = BackgroundByWind(calm=0, north=0, east=0, south=0, west=0)
        return UsedBackground(one_time=nothing, waived=self.before_waiver)

    @property
    def by_wind(self) -> bool:
        return len(set(self.one_time.model_dump().values())) > 1


class GroupSwitch(Record):
    """The ecologist's decision to compute a summation group or not, whatever the rules say."""

    code: Code
    computed: bool
    reason: str = ""


class StudyRequest(Record):
    standard: Literal["mrr-2017", "ond-86"] = "mrr-2017"
    climate: Climate
    sources: list[Source] = Field(max_length=checks.MAX_SOURCES)
    substances: list[StudySubstance]  # may hold more than are emitted
    groups: list[Group] = []  # all known ones
    territory: Territory = Territory()
    wind_rose: WindRose | None = None
    grid: Grid | None = None
    background_post: Place | None = None
    # `Study.background` of the present state, for a run with other rates: measures do not change it.
    # Whether it is added is ruled anew, from the other rates.
    fixed_background: dict[Code, UsedBackground] | None = None
    means: bool = True  # False for an accident, which has no annual mean
    equipment_groups: list[EquipmentLimit] = []
    # The rules that reviewers apply; see `rulings`. Each default is the strict reading, with no relief.
    minor_background: Literal["counted", "zero"] = "counted"
    minor_groups: Literal["computed", "skipped"] = "computed"
    dominant_groups: Literal["computed", "skipped"] = "computed"
    daily_only: Literal["both", "annual"] = "both"
    group_choices: list[GroupSwitch] = []
    axes: Axes = PLAIN_AXES  # how places are written for a reader; the winds take their turn from the climate

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if problems := [*self._codes(), *self._scope()]:
            raise InputError(problems)
        self.scenario()
        return self

    def emitted(self) -> list[StudySubstance]:
        codes = {e.code for source in self.sources for e in source.emissions if e.g_s or e.t_year}
        return sorted((s for s in self.substances if s.code in codes), key=lambda s: s.code)

    def limits(self) -> dict[str, dict[Averaging, tuple[float, str]]]:
        """By code, for the emitted substances that can be judged."""
        found = {}
        for substance in self.emitted():
            limits = substance.limits()
            if self.daily_only == "annual" and substance.has_daily_alone:
                del limits["daily"]
            found[substance.code] = {
                kind: limit for kind, limit in limits.items() if self.means or kind == "one_time"
            }
        return {code: limits for code, limits in found.items() if limits}

    def summable_codes(self) -> set[str]:
        """The substances that can enter a summation group: emitted, and with a one-time limit."""
        return {code for code, limits in self.limits().items() if "one_time" in limits}

    def computed_groups(self) -> list[Group]:
        """Those whose members are all summable, unless the ecologist has switched them off.

        A group that is switched on needs only two summable members, and is cut down to those it has.
        """
        summable = self.summable_codes()
        switches = {choice.code: choice.computed for choice in self.group_choices}
        groups = []
        for group in self.groups:
            members = [code for code in group.members if code in summable]
            if members == group.members:
                if switches.get(group.code, True):
                    groups.append(group)
            elif switches.get(group.code) and len(members) >= 2:
                groups.append(group.model_copy(update={"members": members}))
        return groups

    def scenario(self) -> Scenario:
        """The judged substances and groups for the engine, with every source at its own index.

        A substance with only mean limits carries the first of them as its `limit_mg_m3`, so that its
        concentrations can be had; its one-time share means nothing. The reliefs that take a search are not
        applied here: the scenario of an `Air` has them.
        """
        limits, fixed = self.limits(), self.fixed_background
        substances = []
        for s in self.emitted():
            if s.code in limits:
                used = fixed[s.code].before_waiver if fixed and s.code in fixed else None
                substances.append(
                    Substance(
                        code=s.code,
                        name=s.name or None,
                        limit_mg_m3=next(iter(limits[s.code].values()))[0],
                        background_mg_m3=None if used else s.background_mg_m3,
                        background_by_wind=used.one_time if used else s.background_by_wind,
                    )
                )
        return Scenario(
            standard=self.standard,
            climate=self.climate,
            substances=substances,
            groups=self.computed_groups(),
            sources=emitting_only(self.sources, set(limits)),
            grid=self.grid,
            equipment_groups=self.equipment_groups,
            background_post=self.background_post if fixed is None else None,
        )

    def _codes(self) -> Iterator[Problem]:
        known: set[str] = set()
        for index, s in enumerate(self.substances):
            if s.code in known:
                yield Problem(f"substances.{index}.code", f"вещество {s.code} задано дважды")
            if s.background_mg_m3 and s.background_by_wind:
                cause = f"фон вещества {s.code} задан и одним числом, и по ветру: оставьте одно"
                yield Problem(f"substances.{index}.background_by_wind", cause)
            known.add(s.code)
        for index, source in enumerate(self.sources):
            for position, emission in enumerate(source.emissions):
                if emission.code not in known:
                    cause = f"вещества {emission.code} нет в списке веществ (источник {source.number})"
                    yield Problem(f"sources.{index}.emissions.{position}.code", cause)

    def _scope(self) -> Iterator[Problem]:
        zones, points = self.territory.zones, self.territory.points
        places = {f"territory.zones.{i}": zone.points for i, zone in enumerate(zones)}
        places |= {f"territory.points.{i}": [(p.x_m, p.y_m)] for i, p in enumerate(points)}
        sources = np.array([complex(source.x_m, source.y_m) for source in self.sources])
        for place, vertices in places.items():
            corners = {extreme(vertices, key=key) for extreme in (min, max) for key in (tuple, _northing)}
            if causes := [cause for x, y in corners if (cause := out_of_scope(sources, x, y))]:
                yield Problem(place, max(causes))


def _northing(vertex: tuple[float, float]) -> tuple[float, ...]:
    return vertex[::-1]


def out_of_scope(sources: np.ndarray, x: float, y: float) -> str | None:
    """Why a place cannot be computed, given the sources' positions as x + iy."""
    distance = float(np.abs(sources - complex(x, y)).max(initial=0))
    if distance <= checks.SCOPE_M:
        return None
    far = significant(distance / 1000, 4)
    return f"до источников {far} км, а методика действует до 100 км: проверьте координаты"


def emitting_only(sources: list[Source], codes: set[str]) -> list[Source]:
    return [
        source.model_copy(update={"emissions": [e for e in source.emissions if e.code in codes]})
        for source in sources
    ]
