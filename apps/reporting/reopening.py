"""What today's inventory would make of a closed period, and what its reopening holds on to."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from apps.reporting.limits import Pair
from apps.reporting.records import Kept, Outcome


class Drift(NamedTuple):
    """One piece of equipment whose outcome is no longer what was kept."""

    kept: Outcome | None  # None: it was added since
    today: Outcome | None  # None: it was deleted since


def drifts(kept: Sequence[Outcome], today: Sequence[Outcome]) -> list[Drift]:
    return [
        one for one in _paired(kept, today) if not (one.kept and one.today and _same(one.kept, one.today))
    ]


def _paired(kept: Sequence[Outcome], today: Sequence[Outcome]) -> Iterator[Drift]:
    """Equipment may have been renamed or renumbered within its source, and must not then count twice."""
    left: dict[str, list[Outcome]] = defaultdict(list)
    for outcome in today:
        left[outcome.source].append(outcome)
    waiting = list(kept)
    for fields in (("number", "name"), ("name",), ("number",), ()):
        unpaired = []
        for old in waiting:
            alike = [
                new for new in left[old.source] if all(getattr(new, f) == getattr(old, f) for f in fields)
            ]
            # What has no data in the period is new equipment, unless it stands under the same number.
            if new := next((new for new in alike if "number" in fields or new.status != "missing"), None):
                left[old.source].remove(new)
                yield Drift(old, new)
            else:
                unpaired.append(old)
        waiting = unpaired
    yield from (Drift(old, None) for old in waiting)
    yield from (Drift(None, new) for outcomes in left.values() for new in outcomes)


def _same(old: Outcome, new: Outcome) -> bool:
    before, after = emitted_by(old), emitted_by(new)
    if (old.status, old.accident) != (new.status, new.accident) or before.keys() != after.keys():
        return False
    caught = [sum(mass.caught for mass in one.masses) for one in (old, new)]
    return math.isclose(*caught) and all(math.isclose(before[pair], after[pair]) for pair in before)


def emitted_by(outcome: Outcome | None) -> dict[Pair, float]:
    found: dict[Pair, float] = defaultdict(float)
    if outcome:
        for mass in outcome.masses:
            found[outcome.exit_of(mass), mass.code] += mass.emitted
    return dict(found)


def to_hold(kept: Kept, today: Sequence[Outcome]) -> Kept:
    """The kept outcomes that would otherwise change, under the numbers that their equipment has today."""
    held = Kept(outcomes=[], substances=kept.substances)
    taken = {outcome.key for outcome in today}
    for old, new in drifts(kept.outcomes, today):
        if old is None:
            continue
        outcome = old.model_copy(update={"number": new.number if new else old.number})
        while new is None and outcome.key in taken:  # deleted, and its number has passed to another
            outcome.number += 1000
        held.outcomes.append(outcome)
        if sheet := kept.sheets.get(old.key):
            held.sheets[outcome.key] = sheet
    return held


def with_held(today: Sequence[Outcome], held: Kept | None) -> list[Outcome]:
    if held is None:
        return list(today)
    by_key = {outcome.key: outcome for outcome in (*today, *held.outcomes)}
    return sorted(by_key.values(), key=lambda outcome: (outcome.source, outcome.number))
