"""Groups of equipment as the kernel takes them: a sum's parts, and the graph of their allowed selections."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from apps.dispersion.kernel import layout
from apps.dispersion.kernel.layout import LANES, Indices, Selections
from apps.dispersion.running import NOBODY, Runner, RunningStep, contested, selection_graph

REMEMBERED_TRIALS = 32


class Division(NamedTuple):
    """Part 0 of a sum always runs. Each later part is one entry that may have to stand."""

    part_of: Indices  # by term of the sum
    steps: list[RunningStep]  # their `entry` is a part

    @property
    def parts(self) -> int:
        return int(self.part_of.max()) + 1


def divide_sum(entry_of: Indices, entries: Sequence[Runner], at_most: Mapping[str, int]) -> Division | None:
    """`entry_of` gives each term's index in `entries`. None when all of them can run at once."""
    present = np.unique(entry_of).tolist()
    rivals = [present[index] for index in contested([entries[entry] for entry in present], at_most)]
    if not rivals:
        return None
    part_of = np.zeros(len(entries), np.int64)
    part_of[rivals] = np.arange(1, len(rivals) + 1)
    steps = [RunningStep(0, 1, 0)]
    for start, end, rival in selection_graph([entries[entry] for entry in rivals], at_most):
        steps.append(RunningStep(start + 1, end + 1, NOBODY if rival == NOBODY else rival + 1))
    return Division(part_of[entry_of], steps)


def selections_of(divisions: Sequence[Division | None], most_probes: int) -> Selections:
    """With working arrays for one thread. There is a division or None for each sum, and one is not None."""
    parts = [division.parts if division else 0 for division in divisions]
    paths = [division.steps if division else [] for division in divisions]
    steps = np.array([tuple(step) for path in paths for step in path], layout.STEP)
    nodes = int(steps["end"].max()) + 1
    return Selections(
        parts=len(divisions) + np.cumsum([0, *parts]),
        paths=np.cumsum([0, *map(len, paths)]),
        steps=steps,
        loads=np.zeros((max(parts), LANES), np.float32),
        totals=np.zeros((nodes, LANES), np.float32),
        heaviest=np.zeros(LANES, np.float32),
        reached=np.zeros(LANES, np.float32),
        exact_loads=np.zeros(max(parts)),
        exact_totals=np.zeros(nodes),
        arrivals=np.zeros(nodes, np.int64),
        tried=np.zeros((REMEMBERED_TRIALS, max(parts)), np.bool_),
        probes=np.empty(most_probes, layout.SEED),
    )
