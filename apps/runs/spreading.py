"""Divides each costly step of a run into parts, to share them among workers and to report progress."""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from apps.common.machine import sharing_cores
from apps.dispersion.work import Item, Outcome
from apps.jobs.context import Context

LONGEST_PART_SECONDS = 2.0  # a cancelled job stops, and the bar moves, only between parts
SHORTEST_PART_SECONDS = 0.15  # a shorter one does not repay its way through the database
PARTS_A_WORKER = 2  # parts differ in cost; with more the workers would end together, but share fewer plumes
GUESSED_SECONDS = 2e-4  # for an item and a source, until the run has timed such a step
MOST_GUESSED_SECONDS = 30  # the guess is far too high for a step of many small items


class Spreading:
    """The `work` of a job."""

    def __init__(self, context: Context, sources: int) -> None:
        self.context, self.helpers = context, context.helpers()
        self._guess = GUESSED_SECONDS * sources
        self._seconds_an_item: dict[str, float] = {}

    def __call__(
        self, function: Callable[[list[Item]], list[Outcome]], items: Sequence[Item], keys: Sequence[str], /
    ) -> list[Outcome]:
        step = getattr(function, "func", function).__name__
        count = self._part_count(len(items), self._expected_seconds(step, len(items)))
        # Neighbouring items share their plumes, so each part is a run of them.
        edges = [len(items) * index // count for index in range(count + 1)]
        parts = [list(items[start:end]) for start, end in pairwise(edges)]
        each = self.context.fan_out if self.helpers else map
        timed = partial(_timed, function, min(count, self.helpers + 1))
        job, outcomes, spent = self.context.job, list[Outcome](), 0.0
        stage = job.stage.partition(":")[0]
        for done, (found, seconds) in enumerate(each(timed, parts), 1):
            outcomes += found
            spent += seconds
            self.context.progress(job.progress, f"{stage}: {done} из {count}" if done < count else stage)
        self._seconds_an_item[step] = spent / max(len(items), 1)
        return outcomes

    def _expected_seconds(self, step: str, items: int) -> float:
        if step in self._seconds_an_item:
            return self._seconds_an_item[step] * items
        return min(self._guess * items, MOST_GUESSED_SECONDS)

    def _part_count(self, items: int, seconds: float) -> int:
        count = math.ceil(seconds / LONGEST_PART_SECONDS)
        if self.helpers:
            count = max(count, min(PARTS_A_WORKER * (self.helpers + 1), int(seconds / SHORTEST_PART_SECONDS)))
        return max(min(count, items), 1)


def _timed(
    function: Callable[[list[Any]], list[Any]], workers: int, items: list[Any]
) -> tuple[list[Any], float]:
    began = time.thread_time()
    with sharing_cores(workers):
        return function(items), time.thread_time() - began
