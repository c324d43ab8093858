"""Values that two honest calculations may give differently.

Two winds can give the same concentration, and a maximum can lie anywhere along a flat ridge. Such a value is
not left unchecked: the air is computed at the stored place and wind, and must be as high there as the maximum
that the recalculation found. The recomputed result then takes the stored choice.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from apps.common.errors import InputError
from apps.dispersion.study import Air, Study, probe
from apps.dispersion.study.air import LEADING_SOURCES
from apps.dispersion.study.result import Reading, StudyPoint, Verdict, Worst
from apps.norming.result import Exceedance, NmuEffect, Norms, Obstacle, YearLevel
from apps.norming.studied import Level
from apps.review.recomputing.structure import agree
from apps.runs.air import request_in
from apps.runs.result import STATES, RunResult, State, study_in

Placed = Exceedance | Level | NmuEffect


def with_stored_ties(stored: RunResult, computed: RunResult) -> RunResult:
    """A copy of `computed` that settles each tie as `stored` does."""
    expected = computed.model_copy(deep=True)
    for state in STATES:
        old, new = study_in(stored, state), study_in(expected, state)
        if old and new:
            _StudyTies(old, new, computed, state).settle()
    _settle_places(stored, expected)
    return expected


class _StudyTies:
    """Changes `expected`, the recomputed study of one state."""

    def __init__(self, stored: Study, expected: Study, result: RunResult, state: State) -> None:
        self.stored, self.expected, self.result, self.state = stored, expected, result, state

    @cached_property
    def air(self) -> Air:
        request = request_in(self.result, self.state)
        assert request is not None, "the state has a study, so it has a request"
        return Air(request)

    def settle(self) -> None:
        if _layout(self.stored) != _layout(self.expected):
            # A place or a code that cannot be computed is no tie, and the comparison will report it.
            with suppress(InputError):
                self._take_maxima()
        points = {point.number: point for point in self.expected.points}
        for old in self.stored.points:
            if new := points.get(old.number):
                new.readings = [self._at_stored_wind(old, reading) for reading in new.readings]
        for verdict in self.expected.verdicts:
            if old_verdict := self.stored.verdict(verdict.code, verdict.averaging):
                for old_worst, worst in _paired(old_verdict, verdict):
                    _take_points(old_worst, worst, verdict, points)

    def _take_maxima(self) -> None:
        standing = [point for point in self.expected.points if point.origin != "maximum"]
        maxima = [self._probed(point) for point in self.stored.points if point.origin == "maximum"]
        self.expected.points = standing + maxima

    def _probed(self, point: StudyPoint) -> StudyPoint:
        readings = [
            probe(self.air, one.code, point.x_m, point.y_m, one.averaging, LEADING_SOURCES)
            for one in point.readings
        ]
        there = float(self.expected.territory.allowed_share([(point.x_m, point.y_m)])[0])
        allowed = there if point.allowed_share is not None and math.isfinite(there) else None
        return point.model_copy(update={"readings": readings, "allowed_share": allowed})

    def _at_stored_wind(self, point: StudyPoint, reading: Reading) -> Reading:
        old = point.reading(reading.code, reading.averaging)
        if old is None or old.wind_from_deg is None or old.wind_m_s is None or _wind(old) == _wind(reading):
            return reading
        if old.season is None or not 0.5 <= old.wind_m_s <= self.expected.max_wind_m_s:
            return reading
        try:
            there = self.air.reading_at_wind(
                old.code, point.x_m, point.y_m, old.wind_from_deg, old.wind_m_s, old.mode, old.season
            )
        except InputError:
            return reading
        if not agree("share", there.share, reading.share):
            return reading
        highest = {"share": reading.share, "own_share": reading.own_share, "mg_m3": reading.mg_m3}
        return there.model_copy(update=highest)


def _layout(study: Study) -> list[object]:
    return [(p.x_m, p.y_m, [(one.code, one.averaging) for one in p.readings]) for p in study.points]


def _wind(reading: Reading) -> tuple[object, ...]:
    return reading.wind_from_deg, reading.wind_m_s, reading.mode, reading.season


def _paired(stored: Verdict, computed: Verdict) -> Iterator[tuple[Worst, Worst]]:
    if stored.worst and computed.worst:
        yield stored.worst, computed.worst
    for kind, worst in computed.by_kind.items():
        if kind in stored.by_kind:
            yield stored.by_kind[kind], worst


def _take_points(stored: Worst, worst: Worst, verdict: Verdict, points: dict[int, StudyPoint]) -> None:
    """Another point may be called the worst if the air there is just as bad. Number 0 is no point."""
    for number, share in (("point", "share"), ("own_point", "own_share")):
        for candidate in (getattr(stored, number), getattr(worst, number)):
            point = points.get(candidate)
            reading = point.reading(verdict.code, verdict.averaging) if point else None
            if reading and agree(share, getattr(reading, share), getattr(worst, share)):
                setattr(worst, number, candidate)
                break
        else:
            setattr(worst, number, 0)


def _settle_places(stored: RunResult, expected: RunResult) -> None:
    """The norms repeat the coordinates of the worst points."""
    studies = [study for state in STATES if (study := study_in(expected, state))]
    old_rows = dict(_placed(stored.norms))
    for key, row in _placed(expected.norms):
        old = old_rows.get(key)
        if old is None or (old.x_m, old.y_m) == (row.x_m, row.y_m):
            continue
        points = [p for study in studies for p in study.points if (p.x_m, p.y_m) == (old.x_m, old.y_m)]
        shares = [one.share for point in points for one in point.readings if one.code == key[1]]
        # No study is stored for a changed year, nor for the state that an obstacle describes.
        has_no_study = key[0] == "changed year" or (isinstance(row, Obstacle) and bool(points))
        if has_no_study or any(agree("share", share, row.share) for share in shares):
            row.x_m, row.y_m = old.x_m, old.y_m


def _placed(norms: Norms) -> Iterator[tuple[tuple[str, ...], Placed]]:
    """Each row that has a place, under a key whose second part is its code."""
    lists: dict[str, list[Exceedance]] = {"present": norms.exceedances, "remaining": norms.remaining}
    lists["obstacles"] = list(norms.obstacles)
    for name, advice in (("advice", norms.advice), ("further_advice", norms.further_advice)):
        lists[name] = list(advice.obstacles) if advice else []
    for name, rows in lists.items():
        for row in rows:
            yield (name, row.code, row.averaging), row
    for one in norms.comparison:
        for state in ("present", "planned", "permissible"):
            if level := getattr(one, state):
                yield ("comparison", one.code, one.averaging, state), level
    for year in norms.year_checks:
        name = "changed year" if year.growth or year.measures else "year"
        found: list[YearLevel | Exceedance] = [*year.levels, *year.exceedances]
        for worst in found:
            yield (name, worst.code, worst.averaging, type(worst).__name__, str(year.years)), worst
    for check in norms.nmu:
        for effect in check.effects:
            yield (check.forecast, effect.code), effect
