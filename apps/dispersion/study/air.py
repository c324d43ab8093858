"""The air around a plant under each of its limits: shares at any place, and who makes them."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from apps.common.errors import InputError
from apps.dispersion.model import Floats, Model
from apps.dispersion.scenario import BackgroundByWind
from apps.dispersion.study.means import AnnualModel, daily_estimate
from apps.dispersion.study.request import Averaging, StudyRequest, UsedBackground, out_of_scope
from apps.dispersion.study.result import Contribution, Reading, Study

LEADING_SOURCES = 10
PROBED_SOURCES = 20


class Criterion(NamedTuple):
    code: str
    averaging: Averaging
    limit_mg_m3: float | None  # None for a group
    limit_name: str


class Air:
    """A request made ready for questions. Keep one for repeated probes."""

    def __init__(self, request: StudyRequest, studied: Study | None = None) -> None:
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

    def criterion(self, code: str, averaging: Averaging | None = None) -> Criterion:
        """By default the one that the code's map shows."""
        for criterion in self.criteria:
            if criterion.code == code and averaging in (None, criterion.averaging):
                return criterion
        raise _not_computed(code)

    def shares(self, criterion: Criterion, xy: Floats, background: bool = True) -> Floats:
        code, averaging, limit, _ = criterion
        if averaging == "one_time" or limit is None:
            return self.model.search(xy, [code], background)[code].share
        mean = self.annual.concentration(xy, code) + background * self.background[code].annual_mg_m3
        if averaging == "daily":
            one_time = self.model.search(xy, [code], background)[code].share / self.model.members[code][code]
            mean = daily_estimate(one_time, mean)
        return mean / limit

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
            return _one_time(self.model, code, xy, most)
        shares, own = self.shares(criterion, xy), self.shares(criterion, xy, background=False)
        found = self.model.search(xy, [code])[code] if averaging == "daily" else None
        readings = []
        for index, (x, y) in enumerate(xy.tolist()):
            # A daily mean is a product of powers, so each factor's parts count by its exponent.
            factors = [(self.annual.contributions(code, x, y), self.background[code].annual_mg_m3, 1.0)]
            if found:
                wind = (found.wind_from_deg[index], found.wind_m_s[index], found.case[index])
                one_time = self.model.contributions(code, x, y, *wind)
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
                    share=_kept(share),
                    own_share=_kept(own[index]),
                    background_share=_kept(background),
                    mg_m3=_kept(share * limit),
                    **_leading(sorted(parts.items(), key=lambda pair: -pair[1]), most),
                )
            )
        return readings

    def _background(self) -> dict[str, UsedBackground]:
        fixed, post = self.request.fixed_background or {}, self.model.scenario.background_post
        used = {}
        for substance in self.request.emitted():
            code = substance.code
            if code in fixed:
                used[code] = fixed[code]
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
    return _one_time(model, code, xy, most)[0]


def _not_computed(code: str) -> InputError:
    return InputError(f"для кода {code[:20]} такой расчёт не ведётся: нет выброса или норматива", "code")


def _one_time(model: Model, code: str, xy: Floats, most: int) -> list[Reading]:
    found = model.search(xy, [code])[code]
    has_background = any(any(model.background[member]) for member in model.members[code])
    own = model.search(xy, [code], background=False)[code].share if has_background else found.share
    per_mg_m3 = model.members[code].get(code)
    readings = []
    for index, (x, y) in enumerate(xy.tolist()):
        share, case = float(found.share[index]), int(found.case[index])
        direction, speed = float(found.wind_from_deg[index]), float(found.wind_m_s[index])
        readings.append(
            Reading(
                code=code,
                averaging="one_time",
                share=_kept(share),
                own_share=_kept(own[index]),
                background_share=_kept(found.background_share[index]),
                mg_m3=_kept(share / per_mg_m3) if per_mg_m3 else None,
                wind_from_deg=direction,
                wind_m_s=speed,
                mode=model.cases[case].mode,
                season=model.cases[case].season,
                **_leading(model.contributions(code, x, y, direction, speed, case), most),
            )
        )
    return readings


def _leading(parts: list[tuple[str, float]], most: int) -> dict[str, Any]:
    total = sum(share for _, share in parts)
    # A source far off the plume's axis adds a number like 1e-20, which is no contribution.
    parts = [(number, share) for number, share in parts if share > 1e-6 * total]
    rest = sum(share for _, share in parts[most:])
    return {
        "contributions": [
            Contribution(source=number, share=_kept(share), percent=round(100 * share / total, 4))
            for number, share in parts[:most]
        ],
        "rest_sources": len(parts[most:]),
        "rest_share": _kept(rest),
        "rest_percent": round(100 * rest / total, 4) if rest else 0.0,
    }


def _kept(value: float) -> float:
    """Seven digits: more would only swell the stored run."""
    return float(f"{value:.7g}")
