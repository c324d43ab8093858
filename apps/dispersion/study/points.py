"""The numbered points of a study, and the verdicts drawn from them."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from apps.dispersion.model import Floats
from apps.dispersion.scenario import Grid
from apps.dispersion.study.air import Air, Criterion
from apps.dispersion.study.explanation import explain
from apps.dispersion.study.maxima import Maximum, survey_of
from apps.dispersion.study.result import Reading, StudyPoint, Verdict, Worst
from apps.dispersion.study.steps import MaximaQuery, maxima_of, readings_of, shares_by_place
from apps.dispersion.study.territory import PLACE_LABELS, PlaceKind
from apps.dispersion.tiles import nodes
from apps.dispersion.work import Work, directly

AS_HIGH = 0.999  # a point this close to a maximum stands for it, unless the limit lies between them
ROUNDING = 1e-6


def exceeds(share: float, allowed_share: float | None) -> bool:
    return allowed_share is not None and share > allowed_share * (1 + ROUNDING)


class Points:
    """Starts from the territory's points, and adds a point at each maximum that they miss."""

    def __init__(
        self,
        air: Air,
        grid: Grid,
        fields: Mapping[str, Floats],
        work: Work = directly,
        informing: bool = True,
    ) -> None:
        """Without `informing`, no maximum is sought where the air is not normed."""
        self.air, self.grid, self.fields, self.work = air, grid, fields, work
        self.territory = air.request.territory
        self.survey = survey_of(air.model, self.territory, work, informing)
        self.starts = self.survey.best_nodes(grid, fields)
        self.points = [
            StudyPoint(number=number, **receptor.model_dump())
            for number, receptor in enumerate(self.territory.receptors(), 1)
        ]
        self._standing = list(self.points)
        one_time = [criterion.code for criterion in air.criteria if criterion.averaging == "one_time"]
        self._together = {query.code: query for query in air.model.queries(one_time, background=True)}

    def judge(self, criterion: Criterion) -> Verdict:
        return self.judge_all([criterion])[0]

    def judge_all(self, criteria: Sequence[Criterion]) -> list[Verdict]:
        """In this order, since a criterion takes an earlier one's point where that is as high."""
        queries = [query for criterion in criteria for query in self._queries(criterion)]
        chosen = {criterion: {point.number: point for point in self._standing} for criterion in criteria}
        for query, maxima in zip(queries, self._maxima(queries), strict=True):
            chosen[query.criterion] |= {point.number: point for point in self._at_maxima(query, maxima)}
        points = [[by_number[number] for number in sorted(by_number)] for by_number in chosen.values()]
        readings = readings_of(self.air, list(zip(criteria, map(_xy, points), strict=True)), self.work)
        return list(map(self._verdict, criteria, points, readings))

    def _verdict(self, criterion: Criterion, points: list[StudyPoint], readings: list[Reading]) -> Verdict:
        pairs = list(zip(points, readings, strict=True))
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

    def _queries(self, criterion: Criterion) -> Iterator[MaximaQuery]:
        if criterion == self.air.criterion(criterion.code):  # the map shows it, so the grid has hints
            yield MaximaQuery(
                criterion, True, self._together.get(criterion.code), self.starts[criterion.code]
            )
        else:
            yield MaximaQuery(criterion, True)
        if not self.air.background_is_added(criterion):
            yield MaximaQuery(criterion, False)

    def _maxima(self, queries: list[MaximaQuery]) -> list[list[Maximum]]:
        if self.survey.regions:
            return maxima_of(self.air, self.survey, queries, self.work)
        found = []
        for query in queries:  # with no zones there is only the grid's highest node to show
            place = nodes(self.grid)[[self.fields[query.criterion.code].argmax()]]
            share = float(self.air.shares(query.criterion, place, query.background)[0])
            found.append([Maximum(place[0, 0], place[0, 1], "other", share, math.inf)])
        return found

    def _at_maxima(self, query: MaximaQuery, maxima: list[Maximum]) -> list[StudyPoint]:
        criterion, background = query.criterion, query.background
        highest: dict[tuple[PlaceKind, float], Maximum] = {}
        for maximum in sorted(maxima, key=lambda maximum: maximum.share):
            highest[maximum.kind, maximum.allowed_share] = maximum
        shares = shares_by_place(self.air, criterion, _xy(self.points), background, self.work)
        known = list(zip(self.points, shares.tolist(), strict=True))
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
