"""The two ways to meet `load @ kept <= room`, where `kept` is the part of each rate that stays.

Every load is non-negative, and each part lies between its floor and 1.
"""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from apps.common.errors import InputError

Floats = NDArray[np.float64]

# The part of a room that may go to undoing cuts too small to matter. Callers' margins cover it.
SPARE = 5e-5
# The equal cut leaves alone the smallest sources that together take no more than this part of the room.
BYSTANDERS = 0.01
# At our tolerance HiGHS now and then gives up on a programme that it solves at its own, or by another method.
SOLVER_OPTIONS: list[dict[str, Any]] = [
    {"presolve": "off", "dual_feasibility_tolerance": 1e-9},
    {},
    {"solver": "ipm"},
]


class OptimiserError(InputError, ArithmeticError):
    """The same data would fail again, so a job reports this at once and does not retry."""

    def __init__(self, cause: str) -> None:
        advice = "Сообщите об этом разработчикам, приложив архив объекта"
        super().__init__(f"не удалось подобрать допустимые выбросы: {cause}. {advice}")

    def __reduce__(self) -> tuple[type[InputError], tuple[Any, ...]]:
        """It may come from another worker, and arrives as the plain error with the same words."""
        return InputError, (self.problems,)


def optimal_cut(load: Floats, room: Floats, floor: Floats, weight: Floats) -> Floats:
    """Keeps the largest `weight @ kept`. A row that the floors already fill holds its sources there."""
    free = np.maximum(room - load @ floor, 0)
    # Rates span twenty orders of magnitude. Measuring each variable by the most it could keep alone, and
    # each row by its room, puts every coefficient between 0 and 1.
    alone = np.divide(free[:, None], load, out=np.full(load.shape, np.inf), where=load > 1e-200)
    span = np.minimum(1 - floor, alone.min(axis=0))
    rows, columns = free > 0, span > 0
    kept = floor.copy()
    if columns.any():
        scaled = load[np.ix_(rows, columns)] * span[columns] / free[rows, None]
        kept[columns] += span[columns] * _pack(scaled, (weight * span)[columns])
    return _undo_needless(load, room + SPARE * free, np.minimum(kept, 1))


def _pack(load: Floats, gain: Floats) -> Floats:
    """The best `z` in [0, 1] with `load @ z <= 1`."""
    z, left = np.zeros(len(gain)), np.ones(len(gain), dtype=bool)
    # HiGHS takes a gain far below the largest for zero, so the small ones share what is left in a later pass.
    while left.any():
        top = gain[left].max()
        relative = gain[left] / top if top > 0 else np.ones(left.sum())
        room = np.maximum(1 - load[:, ~left] @ z[~left], 0)
        z[left] = _highs(load[:, left], room, relative)
        left[left] = relative < 1e-6
    return z / max(1.0, (load @ z).max(initial=0))


def _highs(load: Floats, room: Floats, gain: Floats) -> Floats:
    for options in SOLVER_OPTIONS:
        solver = _solved(load, room, gain, options)
        if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            return np.clip(solver.getSolution().col_value, 0, 1)
    raise OptimiserError("решатель не нашёл оптимума")


def _solved(load: Floats, room: Floats, gain: Floats, options: dict[str, Any]) -> highspy.Highs:
    rows, columns = load.shape
    solver = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        solver.setOptionValue(name, value)
    solver.addVars(columns, np.zeros(columns), np.ones(columns))
    solver.changeColsCost(columns, np.arange(columns, dtype=np.int32), -gain)
    row, column = np.nonzero(load > 2e-9)
    starts = np.searchsorted(row, np.arange(rows)).astype(np.int32)
    solver.addRows(
        rows, np.full(rows, -np.inf), room, len(row), starts, column.astype(np.int32), load[row, column]
    )
    solver.run()
    return solver


def _undo_needless(load: Floats, room: Floats, kept: Floats) -> Floats:
    """An exact optimum would close a far leak to gain a millionth elsewhere. Such cuts are given back."""
    slack = np.maximum(room - load @ kept, 0)
    price = load * (1 - kept)
    for column in np.argsort(price.max(axis=0)):
        if (price[:, column] <= slack).all():
            slack -= price[:, column]
            kept[column] = 1
    return kept


def equal_cut(load: Floats, room: Floats, floor: Floats, start: Floats) -> Floats:
    """Multiplies `start` by one factor at every source that contributes to a broken row."""
    broken = load @ start > room
    load, room = load[broken], room[broken]
    free = np.maximum(room - load @ floor, 0)
    excess = load * (start - floor)
    order = np.argsort(excess, axis=1)
    large = np.cumsum(np.take_along_axis(excess, order, axis=1), axis=1) > BYSTANDERS * free[:, None]
    # Equal contributors stay together, on whichever side of the threshold their order put them.
    least = np.where(large, np.take_along_axis(excess, order, axis=1), np.inf).min(axis=1)
    contributes = (excess >= least[:, None] * (1 - 1e-6)).any(axis=0)

    def kept(factor: float) -> Floats:
        return np.where(contributes, np.maximum(floor, factor * start), start)

    return kept(largest_factor(lambda factor: bool((load @ kept(factor) <= room).all())))


def largest_factor(holds: Callable[[float], bool]) -> float:
    """The largest factor up to 1 that holds, given that every smaller one does too. Zero if none does."""
    low, high = -80.0, 0.0  # logarithms, so that a factor of 1e-12 is found as closely as one of 0.5
    for _ in range(45):
        middle = (low + high) / 2
        if holds(np.exp(middle)):
            low = middle
        else:
            high = middle
    return float(np.exp(low)) if low > -80 else 0.0
