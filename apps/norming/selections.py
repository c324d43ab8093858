"""The optimum for a large group of equipment, with all of its selections held at once.

Cutting planes learn one selection a round. Twelve like units with eight running have 495 of them, all nearly
as bad, and the optimiser would spend hundreds of rounds dodging the known ones. The allowed selections are
the paths through a graph, though, and no path is longer than the room exactly when its nodes can be given
levels that rise along each step by at least that step's load. Those levels are more variables of the
same linear programme.
"""

from collections.abc import Sequence

import highspy
import numpy as np

from apps.dispersion.running import NOBODY
from apps.norming.air import Breach, GroupedLoad
from apps.norming.programme import SPARE, Floats

SMALLEST_GAIN = 1e-6  # of the largest; HiGHS takes a smaller one for zero, and would cut it for nothing
SMALLEST_LOAD = 2e-9  # of the room


def optimal_cut_of_selections(
    breaches: Sequence[Breach], room: Floats, floor: Floats, weight: Floats
) -> Floats | None:
    """As `optimal_cut`, but a breach with a `grouped` load holds for every selection in its wind.

    None if the floors break one of those selections.
    """
    room = np.maximum(room, np.finfo(float).eps)
    highest = np.max([_whole_load(breach) / own for breach, own in zip(breaches, room, strict=True)], axis=0)
    # A source that reaches no breach is not worth cutting, however little it is worth keeping.
    lowest = np.where(highest < SPARE / len(floor), 1.0, floor)
    programme = _Programme(lowest, np.maximum(weight / weight.max(), SMALLEST_GAIN))
    for breach, own in zip(breaches, room, strict=True):
        if breach.grouped:
            programme.hold_selections(breach.grouped, own)
        else:
            programme.add_row(breach.load / own, {}, 1.0)
    return programme.solve()


def _whole_load(breach: Breach) -> Floats:
    if breach.grouped:
        return breach.grouped.steady + breach.grouped.rivals.sum(axis=0)
    return breach.load


class _Programme:
    """Its first columns are the kept parts, and the rest are the levels of nodes."""

    def __init__(self, floor: Floats, gain: Floats) -> None:
        self.floor = floor
        self.solver = highspy.Highs()
        self.solver.setOptionValue("output_flag", False)
        self.solver.setOptionValue("solver", "ipm")  # the simplex method is many times slower on these graphs
        self.solver.addVars(len(floor), floor, np.ones(len(floor)))
        self.solver.changeColsCost(len(floor), np.arange(len(floor), dtype=np.int32), -gain)

    def hold_selections(self, grouped: GroupedLoad, room: float) -> None:
        first, nodes = self.solver.getNumCol(), grouped.steps[-1].end + 1
        self.solver.addVars(nodes, np.zeros(nodes), np.ones(nodes))
        nothing = np.zeros(len(self.floor))
        for step in grouped.steps:
            load = nothing if step.entry == NOBODY else grouped.rivals[step.entry] / room
            self.add_row(load, {first + step.start: 1.0, first + step.end: -1.0}, 0.0)
        self.add_row(grouped.steady / room, {first + grouped.steps[-1].end: 1.0}, 1.0)

    def add_row(self, load: Floats, levels: dict[int, float], most: float) -> None:
        loaded = np.flatnonzero(load > SMALLEST_LOAD)
        columns = np.array([*loaded, *levels], np.int32)
        self.solver.addRow(-np.inf, most, len(columns), columns, np.array([*load[loaded], *levels.values()]))

    def solve(self) -> Floats | None:
        self.solver.run()
        if self.solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        kept = np.clip(self.solver.getSolution().col_value[: len(self.floor)], self.floor, 1)
        # The solver's rounding must not read as a cut.
        return np.where(kept > 1 - 1e-9, 1.0, kept)
