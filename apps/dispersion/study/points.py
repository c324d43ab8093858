"""The numbered points of a study, and the verdicts drawn from them."""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np

from apps.dispersion.model import Floats
from apps.dispersion.scenario import Grid
from apps.dispersion.study.air import Air, Criterion
from apps.dispersion.study.explanation import explain
from apps.dispersion.study.maxima import Maximum, Survey
from apps.dispersion.study.result import Reading, StudyPoint, Verdict, Worst
from apps.dispersion.study.territory import PLACE_LABELS, PlaceKind
from apps.dispersion.tiles import nodes

AS_HIGH = 0.999  # a point this close to a maximum stands for it, unless the limit lies between them
ROUNDING = 1e-6


def exceeds(share: float, allowed_share: float | None) -> bool:
    return allowed_share is not None and share > allowed_share * (1 + ROUNDING)


class Points:
    """Starts from the territory's points, and adds a point at each maximum that they miss."""

    def __init__(self, air: Air, grid: Grid, fields: Mapping[str, Floats]) -> None:
        self.air, self.grid, self.fields = air, grid, fields
        self.territory = air.request.territory
        self.survey = Survey(air.model, self.territory, informing=True)
        self.starts = self.survey.best_nodes(grid, fields)
        self.points = [
            StudyPoint(number=number, **receptor.model_dump())
            for number, receptor in enumerate(self.territory.receptors(), 1)
        ]
        self._standing = list(self.points)
        one_time = [criterion.code for criterion in air.criteria if criterion.averaging == "one_time"]
        # One call for all codes, since they share their plumes.
        self._sampled = air.model.search(self.survey.xy, one_time)

    def judge(self, criterion: Criterion) -> Verdict:
        at_maxima = self._at_maxima(criterion, background=True)
        if not self.air.background_is_added(criterion):
            at_maxima += self._at_maxima(criterion, background=False)
        by_number = {point.number: point for point in (*self._standing, *at_maxima)}
        points = [by_number[number] for number in sorted(by_number)]
        pairs = list(zip(points, self.air.readings(criterion, _xy(points)), strict=True))
        for point, reading in pairs:
            point.readings.append(reading)

        kinds: list[PlaceKind] = sorted({point.kind for point in points}, key=list(PLACE_LABELS).index)
        normed = [pair for pair in pairs if pair[0].allowed_share]
        worst = _worst(normed, against_allowed=True) if normed else None
        alone = self.air.background_alone(criterion)
        exceeded, explanation = None, ""
        if worst:
            exceeded = exceeds(worst.share, worst.allowed_share)
        if worst and exceeded:
            point, reading = next(pair for pair in normed if pair[0].number == worst.point)
            explanation = explain(reading, point, criterion.limit_name, self.air.request.axes)
        return Verdict(
            **criterion._asdict(),
            estimate=criterion.averaging != "one_time",
            by_kind={kind: _worst([pair for pair in pairs if pair[0].kind == kind]) for kind in kinds},
            worst=worst,
            exceeded=exceeded,
            explanation=explanation,
            background_exceeds=worst is not None and exceeds(alone, worst.allowed_share),
        )

    def _at_maxima(self, criterion: Criterion, background: bool) -> list[StudyPoint]:
        shares = partial(self.air.shares, criterion, background=background)
        is_mapped = criterion == self.air.criterion(criterion.code) and background
        if self.survey.regions:
            sampled = (
                self._sampled[criterion.code].share
                if is_mapped and criterion.averaging == "one_time"
                else None
            )
            maxima = self.survey.maxima(shares, sampled, self.starts[criterion.code] if is_mapped else ())
        else:  # with no zones there is only the grid's highest node to show
            place = nodes(self.grid)[[self.fields[criterion.code].argmax()]]
            maxima = [Maximum(place[0, 0], place[0, 1], "other", float(shares(place)[0]), math.inf)]
        highest: dict[tuple[PlaceKind, float], Maximum] = {}
        for maximum in sorted(maxima, key=lambda maximum: maximum.share):
            highest[maximum.kind, maximum.allowed_share] = maximum
        known = list(zip(self.points, shares(_xy(self.points)).tolist(), strict=True))
        base = (
            self.air.background_alone(criterion)
            if background and self.air.background_is_added(criterion)
            else 0
        )
        return [self._point_for(maximum, known, base) for maximum in highest.values()]

    def _point_for(self, maximum: Maximum, known: list[tuple[StudyPoint, float]], base: float) -> StudyPoint:
        allowed = maximum.allowed_share if math.isfinite(maximum.allowed_share) else None
        for point, share in sorted(known, key=lambda pair: -pair[1]):
            if (
                (point.kind, point.allowed_share) == (maximum.kind, allowed)
                and share - base >= AS_HIGH * (maximum.share - base) - 1e-12 * base
                and exceeds(share, allowed) >= exceeds(maximum.share, allowed)
            ):
                return point
        name = self.territory.name_at(maximum.kind, maximum.x_m, maximum.y_m)
        point = StudyPoint(
            number=len(self.points) + 1,
            name="Наибольшее значение на сетке" if maximum.kind == "other" else name,
            x_m=maximum.x_m,
            y_m=maximum.y_m,
            kind=maximum.kind,
            origin="maximum",
            allowed_share=allowed,
        )
        self.points.append(point)
        return point


def _xy(points: list[StudyPoint]) -> Floats:
    return np.array([(point.x_m, point.y_m) for point in points], float).reshape(-1, 2)


def _worst(pairs: list[tuple[StudyPoint, Reading]], against_allowed: bool = False) -> Worst:
    def allowed(point: StudyPoint) -> float:
        return (point.allowed_share or 1.0) if against_allowed else 1.0

    point, reading = max(pairs, key=lambda pair: (pair[1].share / allowed(pair[0]), pair[1].own_share))
    own_point, own = max(pairs, key=lambda pair: pair[1].own_share / allowed(pair[0]))
    return Worst(
        point=point.number,
        share=reading.share,
        allowed_share=point.allowed_share,
        own_point=own_point.number,
        own_share=own.own_share,
    )
