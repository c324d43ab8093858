"""The air around a plant under each of its limits: shares at any place, and who makes them."""

import math
from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

import numpy as np

from apps.common.errors import InputError
from apps.dispersion.model import Floats, Model, WindAt
from apps.dispersion.plumes import Case
from apps.dispersion.scenario import BackgroundByWind, Scenario, Season
from apps.dispersion.study.dominance import Dominance, dominant_members
from apps.dispersion.study.keys import CodeKeys
from apps.dispersion.study.means import AnnualModel, daily_estimate
from apps.dispersion.study.minor import own_shares
from apps.dispersion.study.readings import (
    leading_fields,
    one_time_reading,
    one_time_readings,
    running_fields,
    stored,
)
from apps.dispersion.study.request import Averaging, StudyRequest, UsedBackground, out_of_scope
from apps.dispersion.study.result import Reading
from apps.dispersion.study.rulings import Reliefs, codes_to_weigh, groups_left_to_the_rules, minor_reliefs
from apps.dispersion.work import Work, digest, directly

LEADING_SOURCES = 10
PROBED_SOURCES = 20


class Criterion(NamedTuple):
    code: str
    averaging: Averaging
    limit_mg_m3: float | None  # None for a group
    limit_name: str


class Air:
    """A request made ready for questions. Keep one for repeated probes.

    It searches the air to learn which backgrounds and groups the site's rules let off, unless it is given
    these `reliefs`, such as those of a stored study. Its model, criteria and background have them applied.
    """

    def __init__(self, request: StudyRequest, reliefs: Reliefs | None = None, work: Work = directly) -> None:
        self.request = request
        scenario = request.scenario()
        self.model = Model(scenario)
        self.annual = AnnualModel(scenario, request.wind_rose)
        self.criteria = [
            Criterion(code, averaging, *limit)
            for code, limits in request.limits().items()
            for averaging, limit in limits.items()
        ]
        self.criteria += [Criterion(group.code, "one_time", None, "ПДКм.р.") for group in scenario.groups]
        self.background = self._background()
        self.reliefs = Reliefs()
        # The grounds of the reliefs, where they were sought here.
        self.own_shares: dict[str, float] = {}
        self.dominance: dict[str, Dominance] = {}
        if reliefs is None:
            self._rule(work)
        else:
            self._grant(reliefs)

    def criterion(self, code: str, averaging: Averaging | None = None) -> Criterion:
        """By default the one that the code's map shows."""
        for criterion in self.criteria:
            if criterion.code == code and averaging in (None, criterion.averaging):
                return criterion
        raise _not_computed(code)

    @cached_property
    def keys(self) -> CodeKeys:
        return CodeKeys(self.model)

    def key(self, criterion: Criterion, background: bool = True) -> str:
        """A digest of all that reaches the criterion's shares and readings."""
        if criterion.averaging == "one_time":
            return self.keys.of(criterion.code, background)
        annual = background and self.background[criterion.code].annual_mg_m3
        return digest(
            self.keys.of_means(criterion.code, background), criterion, annual, self.request.wind_rose
        )

    def shares(
        self, criterion: Criterion, xy: Floats, background: bool = True, one_time: Floats | None = None
    ) -> Floats:
        """`one_time` is the code's one-time shares at these places, when they are already known."""
        code, averaging, limit, _ = criterion
        if averaging != "annual" and one_time is None:
            one_time = self.model.shares(np.asarray(xy, float).reshape(-1, 2), code, background)
        if one_time is not None and (averaging == "one_time" or limit is None):
            return one_time
        mean = self.annual.concentration(xy, code) + background * self.background[code].annual_mg_m3
        if one_time is not None and averaging == "daily":
            mean = daily_estimate(one_time / self.model.members[code][code], mean)
        return mean / (limit or 1.0)

    def has_background(self, criterion: Criterion) -> bool:
        used = [self.background[member] for member in self.model.members[criterion.code]]
        one_time = any(any(one.one_time.model_dump().values()) for one in used)
        annual = any(one.annual_mg_m3 for one in used)
        return {"one_time": one_time, "annual": annual, "daily": one_time or annual}[criterion.averaging]

    def background_is_added(self, criterion: Criterion) -> bool:
        """Whether the background only lifts the field, and so leaves its maxima where they are."""
        if criterion.averaging == "one_time":
            return not any(self.background[member].by_wind for member in self.model.members[criterion.code])
        return criterion.averaging == "annual" or not self.has_background(criterion)

    def background_alone(self, criterion: Criterion) -> float:
        """The highest share that the background makes with no plant at all."""
        code, averaging, limit, _ = criterion
        winds = [(0, 1), (0, 3), (90, 3), (180, 3), (270, 3)][: 5 if self.model.max_wind_m_s > 2 else 1]
        one_time = max(self.model.background_share(code, *wind) for wind in winds)
        if averaging == "one_time" or limit is None:
            return one_time
        annual = self.background[code].annual_mg_m3
        if averaging == "annual":
            return annual / limit
        return float(daily_estimate(one_time / self.model.members[code][code], annual)) / limit

    def readings(self, criterion: Criterion, xy: Floats, most: int = LEADING_SOURCES) -> list[Reading]:
        code, averaging, limit, _ = criterion
        if averaging == "one_time" or limit is None:
            return one_time_readings(self.model, code, xy, most)
        found = self.model.search(xy, [code])[code] if averaging == "daily" else None
        shares = self.shares(criterion, xy, one_time=found.share if found else None)
        own = self.shares(criterion, xy, background=False) if self.has_background(criterion) else shares
        readings = []
        for index, (x, y) in enumerate(xy.tolist()):
            # A daily mean is a product of powers, so each factor's parts count by its exponent.
            factors = [(self.annual.contributions(code, x, y), self.background[code].annual_mg_m3, 1.0)]
            running = {}
            if found:
                by_emission = self.model.emission_shares(code, found.wind_at(index, x, y))
                one_time, running = self.model.by_source(by_emission), running_fields(self.model, by_emission)
                factors = [(*factors[0][:2], 0.4), (one_time, found.background_share[index], 0.6)]
            share, background = float(shares[index]), 0.0
            parts: dict[str, float] = defaultdict(float)
            for contributions, its_background, exponent in factors if share else ():
                scale = exponent * share / (its_background + sum(part for _, part in contributions))
                background += its_background * scale
                for number, part in contributions:
                    parts[number] += part * scale
            readings.append(
                Reading(
                    code=code,
                    averaging=averaging,
                    share=stored(share),
                    own_share=stored(own[index]),
                    background_share=stored(background),
                    mg_m3=stored(share * limit),
                    **leading_fields(sorted(parts.items(), key=lambda pair: -pair[1]), most),
                    **running,
                )
            )
        return readings

    def reading_at_wind(
        self,
        code: str,
        x: float,
        y: float,
        wind_from_deg: float,
        wind_m_s: float,
        mode: str | None,
        season: Season,
    ) -> Reading:
        """The one-time share at a given wind, not at the worst one. `own_share` is at that wind too."""
        self.criterion(code, "one_time")
        if Case(mode, season) not in self.model.cases:
            raise InputError("в расчёте нет такого режима или сезона", "mode")
        wind = WindAt(x, y, wind_from_deg, wind_m_s, self.model.cases.index(Case(mode, season)))
        own = float(self.model.emission_shares(code, wind).sum())
        background = self.model.background_share(code, wind_from_deg, wind_m_s)
        return one_time_reading(self.model, code, wind, own + background, own, background, LEADING_SOURCES)

    def _rule(self, work: Work) -> None:
        self.own_shares = own_shares(self, codes_to_weigh(self.request), work)
        self._grant(minor_reliefs(self.request, self.own_shares))
        if self.request.dominant_groups == "skipped":
            # Dominance comes second, because it weighs the members with the background that is added.
            groups = [g for g in groups_left_to_the_rules(self.request) if g.code in self.model.members]
            self.dominance = dominant_members(self, groups)
            self._grant(
                self.reliefs._replace(skipped_groups=self.reliefs.skipped_groups.union(self.dominance))
            )

    def _grant(self, reliefs: Reliefs) -> None:
        if reliefs == self.reliefs:
            return
        self.reliefs = reliefs
        vars(self).pop("keys", None)
        for code in reliefs.zero_background & self.background.keys():
            self.background[code] = self.background[code].as_waived()
        self.criteria = [one for one in self.criteria if one.code not in reliefs.skipped_groups]
        groups = [group for group in self.model.scenario.groups if group.code not in reliefs.skipped_groups]
        self.model = Model(self.settled_scenario().model_copy(update={"groups": groups}))

    def settled_scenario(self) -> Scenario:
        """The model's scenario with the background as it is added, so that nothing derives it again."""
        scenario = self.model.scenario
        substances = [
            s.model_copy(
                update={"background_mg_m3": None, "background_by_wind": self.background[s.code].one_time}
            )
            for s in scenario.substances
        ]
        return scenario.model_copy(update={"substances": substances, "background_post": None})

    def _background(self) -> dict[str, UsedBackground]:
        fixed, post = self.request.fixed_background or {}, self.model.scenario.background_post
        used = {}
        for substance in self.request.emitted():
            code = substance.code
            if code in fixed:
                used[code] = fixed[code].before_waiver
            elif code in self.model.background:
                one_time, annual = self.model.background[code], substance.annual_background_mg_m3 or 0.0
                if post and annual:
                    own = float(self.annual.concentration([(post.x_m, post.y_m)], code)[0])
                    annual = max(annual - own, 0.2 * annual)
                used[code] = UsedBackground(
                    one_time=BackgroundByWind(**one_time._asdict()),
                    annual_mg_m3=annual,
                    own_share_removed=bool(post and (annual or any(one_time))),
                )
        return used


def probe(
    plant: StudyRequest | Air | Model,
    code: str,
    x: float,
    y: float,
    averaging: Averaging | None = None,
    most: int = PROBED_SOURCES,
) -> Reading:
    """The air at a click on the map, computed there and not read off the grid."""
    plant = Air(plant) if isinstance(plant, StudyRequest) else plant
    model = plant if isinstance(plant, Model) else plant.model
    if not (math.isfinite(x) and math.isfinite(y)):
        raise InputError("координаты точки должны быть числами")
    if cause := out_of_scope(np.array([complex(s.x_m, s.y_m) for s in model.scenario.sources]), x, y):
        raise InputError(cause)
    xy = np.array([[x, y]], float)
    if isinstance(plant, Air):
        return plant.readings(plant.criterion(code, averaging), xy, most)[0]
    if code not in model.codes or averaging not in (None, "one_time"):
        raise _not_computed(code)
    return one_time_readings(model, code, xy, most)[0]


def _not_computed(code: str) -> InputError:
    return InputError(f"для кода {code[:20]} такой расчёт не ведётся: нет выброса или норматива", "code")
