"""The other program's results beside ours, point by point, and what they prove. It makes no query."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from apps.dispersion.study import Study
from apps.dispersion.study.points import exceeds
from apps.dispersion.study.request import Averaging
from apps.dispersion.study.result import StudyPoint
from apps.dispersion.study.territory import PlaceKind
from apps.external.matching import SAME_PLACE_M, PointFinder
from apps.external.parameters import changed_parts, code_of, digests
from apps.external.records import ExternalReading, ExternalRecord, TaskRecord
from apps.runs.result import STATES, Readable, State, study_in

NOTABLE_DIFFERENCE = 0.05
LimitKey = tuple[str, Averaging]


class PairedReading(NamedTuple):
    """The highest of the other program's readings of one limit at one place, and ours there."""

    theirs: ExternalReading
    point: StudyPoint | None  # None for a place that was not exported
    kind: PlaceKind
    allowed_share: float | None
    ours: float | None
    lacks_background: bool  # we add a background here and the report does not, so `ours` is without it too

    @property
    def exceeded(self) -> bool:
        return exceeds(self.theirs.share, self.allowed_share)

    @property
    def difference(self) -> float | None:
        """Ours against theirs, as a part of theirs."""
        return self.ours / self.theirs.share - 1 if self.ours is not None and self.theirs.share else None

    @property
    def differs(self) -> bool:
        """By more than 5 %, and by more than the report's rounding explains."""
        if self.ours is None:
            return False
        tolerance = max(NOTABLE_DIFFERENCE * self.theirs.share, self.theirs.rounding)
        return abs(self.ours - self.theirs.share) > tolerance * (1 + 1e-9)


@dataclass
class CheckedLimit:
    """One code under one averaging."""

    code: str
    averaging: Averaging
    pairs: list[PairedReading]
    missing: list[int]  # the numbers of our normed points that have no external result with the background
    ours_exceeded: bool

    @cached_property
    def worst(self) -> PairedReading | None:
        """Of the normed places."""
        normed = [pair for pair in self.pairs if pair.allowed_share]
        return max(normed, key=lambda pair: pair.theirs.share / (pair.allowed_share or 1), default=None)

    @property
    def exceeded(self) -> bool:
        return bool(self.worst and self.worst.exceeded)


@dataclass
class ExternalCheck:
    """The current external run of one state."""

    task: TaskRecord
    study: Study
    limits: list[CheckedLimit]  # all that we judge, then those that only the report has

    @property
    def code(self) -> str:
        return code_of(self.task.parameters)

    @property
    def programs(self) -> str:
        return "; ".join(
            dict.fromkeys(f"{one.program}, версия {one.program_version}" for one in self.task.results)
        )

    @property
    def pairs(self) -> list[PairedReading]:
        return [pair for limit in self.limits for pair in limit.pairs]

    @property
    def exceedances(self) -> list[CheckedLimit]:
        return [limit for limit in self.limits if limit.exceeded]

    @property
    def unforeseen(self) -> list[CheckedLimit]:
        """The exceedances that our own run lacks, and that its norms therefore do not answer."""
        return [limit for limit in self.exceedances if not limit.ours_exceeded]

    @property
    def unconfirmed(self) -> list[CheckedLimit]:
        return [limit for limit in self.limits if limit.missing]

    @property
    def differences(self) -> list[PairedReading]:
        return [pair for pair in self.pairs if pair.differs]

    def limit(self, code: str, averaging: Averaging) -> CheckedLimit | None:
        return next((one for one in self.limits if (one.code, one.averaging) == (code, averaging)), None)


def current_record(run: Readable, record: ExternalRecord | None) -> ExternalRecord | None:
    """Only the tasks whose results came back from the very parameters of this run."""
    answered = record.answered if record else []
    today = {state: digests(run, state) for state in {task.state for task in answered}}
    tasks = [task for task in answered if not changed_parts(task.parameters, today[task.state])]
    return ExternalRecord(tasks=tasks) if tasks else None


def current_checks(run: Readable, record: ExternalRecord | None) -> dict[State, ExternalCheck]:
    """For the states that have current results, in their usual order."""
    current = current_record(run, record)
    tasks = {task.state: task for task in current.tasks} if current else {}
    checks = {}
    for state in STATES:
        if state in tasks and (study := study_in(run, state)):
            checks[state] = check_task(tasks[state], study)
    return checks


def check_task(task: TaskRecord, study: Study) -> ExternalCheck:
    pairing = _Pairing(study)
    highest: dict[LimitKey, dict[object, PairedReading]] = defaultdict(dict)
    for results in task.results:
        for reading in results.readings:
            known = highest[reading.code, reading.averaging]
            for pair in pairing.pairs(reading, results.with_background):
                place = pair.point.number if pair.point else (reading.x_m, reading.y_m)
                key = (place, pair.lacks_background)
                if key not in known or reading.share > known[key].theirs.share:
                    known[key] = pair
    limits = []
    for code, averaging in dict.fromkeys(
        [*((v.code, v.averaging) for v in study.verdicts), *sorted(highest)]
    ):
        found = highest.get((code, averaging), {})
        normed = [point for point in study.points if point.allowed_share and point.reading(code, averaging)]
        verdict = study.verdict(code, averaging)
        limits.append(
            CheckedLimit(
                code,
                averaging,
                pairs=sorted(found.values(), key=lambda pair: pair.point.number if pair.point else math.inf),
                missing=[point.number for point in normed if (point.number, False) not in found],
                ours_exceeded=bool(verdict and verdict.exceeded),
            )
        )
    return ExternalCheck(task, study, limits)


class _Pairing:
    def __init__(self, study: Study) -> None:
        self.study, self.finder, self.area = study, PointFinder(study), study.territory.area()

    def pairs(self, reading: ExternalReading, with_background: bool) -> list[PairedReading]:
        """One for each exported point at the reading's place, or one for a place of the report's own."""
        points = self.finder.at((reading.x_m, reading.y_m))
        if not points:
            return [PairedReading(reading, None, reading.kind, self._allowed(reading), None, False)]
        pairs = []
        for point in points:
            ours = point.reading(reading.code, reading.averaging)
            # A background that the report's rounding would print as zero is not missed.
            printed_as_none = reading.background_share == 0 and ours and ours.background_share > 0.005
            lacks = bool(ours and ours.background_share and (not with_background or printed_as_none))
            share = None if ours is None else ours.own_share if lacks else ours.share
            pairs.append(PairedReading(reading, point, point.kind, point.allowed_share, share, lacks))
        return pairs

    def _allowed(self, reading: ExternalReading) -> float | None:
        """The strictest within the report's rounding, so that a point of an outline stays on it."""
        steps = (-SAME_PLACE_M, 0, SAME_PLACE_M)
        around = [(reading.x_m + dx, reading.y_m + dy) for dx in steps for dy in steps]
        allowed = float(self.area.allowed_share(around).min())
        if reading.kind in ("sanitary", "housing"):
            allowed = min(allowed, 1)
        return allowed if math.isfinite(allowed) else None
