"""The two rules of the practical cut: negligible emissions are left alone, and the rest keep a tenth.

Both rules are floors for the optimiser. Where the floors themselves break a limit, they are lowered.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apps.common.text import short_list
from apps.norming.air import BREACHES_AT_ONCE, Air, Breach, Limit, Place
from apps.norming.programme import BYSTANDERS, Floats, largest_factor

Flags = NDArray[np.bool_]

LEAST_KEPT = 0.1  # of a rate
NEGLIGIBLE = 0.01  # of the plant's own share at a failing place
# Other winds and modes are looked at while the emissions taken for negligible fill this part of the room.
WORTH_ANOTHER_WIND = 0.1
# A rate this small decides no worst wind, yet its equipment still takes a free place in its group.
FAINT = 1e-9
# Lowered floors leave this part of the room free, or the optimiser could not raise even a far source.
SLACK = 1e-4
# The negligible emissions are spared only while that makes the cut of the rest at most this much deeper.
DEEPEST_FOR_SPARING = 2


class PracticalCut(NamedTuple):
    kept: Floats
    negligible: Flags

    def note(self, names: Sequence[str]) -> str:
        """Says in Russian which rule was relaxed for whom. It is empty when both rules were kept."""
        under_tenth = np.flatnonzero(self.kept < LEAST_KEPT * (1 - 1e-9)).tolist()
        disturbed = np.flatnonzero(self.negligible & (self.kept < 1)).tolist()
        broken = []
        if under_tenth:
            broken.append(f"ниже десятой части снижены выбросы {short_list(names[i] for i in under_tenth)}")
        if disturbed:
            broken.append(f"снижены выбросы с вкладом менее 1 %: {short_list(names[i] for i in disturbed)}")
        if not broken:
            return ""
        return (
            "По правилам практичного снижения норму выполнить нельзя, поэтому они ослаблены в наименьшей "
            f"мере: {'; '.join(broken)}."
        )


def negligible_emissions(air: Air, limits: Sequence[Limit]) -> Flags:
    """Flags each variable that gives under 1 % of the plant's own share at every failing place."""
    notable = np.zeros(air.size, dtype=bool)
    for limit in limits:
        notable |= _notable_for(air, limit)
    return ~notable


def _notable_for(air: Air, limit: Limit) -> Flags:
    whole = np.ones(air.size)
    notable = np.zeros(air.size, dtype=bool)
    own_share: dict[Place, float] = {}
    for breach in _worst_winds(air, air.suspects(whole, limit), whole, limit, margin=0):
        own_share[breach.place] = float(breach.load.sum())
        notable |= breach.load >= NEGLIGIBLE * own_share[breach.place]
    if limit.averaging == "annual":
        return notable

    # A stack on the other side, or a unit that stands idle in the worst case, gives nothing in the worst
    # wind and may still break the limit in its own. Fading out the notable ones brings that wind forward.
    while True:
        found = notable.copy()
        faded = np.where(notable, FAINT, 1.0)
        for breach in _worst_winds(air, list(own_share), faded, limit, margin=1):
            fails = breach.load.sum() > breach.room
            if fails and breach.load[~notable].sum() > WORTH_ANOTHER_WIND * breach.room:
                found |= breach.load >= NEGLIGIBLE * own_share[breach.place]
        if (found == notable).all():
            return notable
        notable = found


def _worst_winds(
    air: Air, places: list[Place], kept: Floats, limit: Limit, margin: float
) -> Iterator[Breach]:
    """Asks in batches, since one answer holds only the worst few places."""
    for start in range(0, len(places), BREACHES_AT_ONCE):
        yield from air.breaches_at(places[start : start + BREACHES_AT_ONCE], kept, limit, margin)


def practical_floors(load: Floats, room: Floats, floor: Floats, negligible: Flags) -> Floats:
    """The floors that the two rules set, lowered just enough to meet `load @ floors <= room`.

    `floor` is the user's own, which is never relaxed. The most overloaded row is mended first, so a source
    is lowered only as far as the rows that it feeds require.
    """
    tenth = np.maximum(floor, LEAST_KEPT)
    wanted = np.where(negligible, 1.0, tenth)
    floors = wanted
    overload = load @ wanted / np.maximum(room, np.finfo(float).eps)
    for row in np.argsort(-overload, kind="stable"):
        if load[row] @ floors > room[row]:
            floors = _RowRelaxation(load[row], room[row], floor, floors, wanted).least(negligible, tenth)
    return floors


class _RowRelaxation:
    """Lowers the floors of one broken row's contributors by a common factor."""

    def __init__(self, load: Floats, room: float, floor: Floats, floors: Floats, wanted: Floats) -> None:
        self.floor, self.floors, self.wanted = floor, floors, wanted
        free = max(room - float(load @ floor), 0.0)
        # Room is set aside for the whole rates of the smallest sources, as lowering them would gain nothing.
        excess = load * (1 - floor)
        order = np.argsort(excess, kind="stable")
        self.contributes = np.ones(len(load), dtype=bool)
        self.contributes[order[np.cumsum(excess[order]) <= BYSTANDERS * free]] = False
        self.load = np.where(self.contributes, load, 0.0)
        self.room = room - SLACK * free - float(load[~self.contributes].sum())

    def least(self, negligible: Flags, tenth: Floats) -> Floats:
        """Relaxes one rule alone where that is enough: the one that needs the milder factor."""
        by_negligible, negligible_cut = self._lowered(negligible, tenth)
        by_notable, under_tenth = self._lowered(~negligible, self.floor)
        if by_negligible > by_notable:
            return negligible_cut
        by_both, all_lowered = self._lowered(self.contributes, self.floor)
        if by_notable > by_both / DEEPEST_FOR_SPARING:
            return under_tenth
        return all_lowered

    def _lowered(self, movable: Flags, lowest: Floats) -> tuple[float, Floats]:
        """The largest factor on the movable floors that meets the row, or zero, and the floors it gives."""
        movable = movable & self.contributes

        def floors_at(factor: float) -> Floats:
            lowered = np.minimum(self.floors, np.maximum(lowest, factor * self.wanted))
            return np.where(movable, lowered, self.floors)

        factor = largest_factor(lambda factor: bool(self.load @ floors_at(factor) <= self.room))
        return factor, floors_at(factor)
