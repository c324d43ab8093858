"""Which entries run together when groups of equipment allow "at most N at once".

An entry is anything with a load: a piece of equipment, a variant of a source, a source of a scenario. It
takes places in groups (`uses`), and of the entries with one non-empty `choice` at most one runs. An entry
with neither always runs.

The allowed selections are never listed, since 12 units with 8 running have 495 of them and 40 with 20 have
10¹¹. They are the paths through a graph that decides on one entry after another, and whose nodes remember
only how many places are taken. The heaviest selection is the longest path, found in one pass over the steps.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol

from apps.common.errors import InputError
from apps.common.text import short_list

NOBODY = -1
MOST_STEPS = 200_000  # enough for one group of 600 units with half of them running

_Places = tuple[tuple[str, int], ...]  # (group, places), sorted by the group's name


class Runner(Protocol):
    """A scenario's source, a variant, a `Claim`, or any other object with these fields."""

    @property
    def uses(self) -> Mapping[str, int]: ...
    @property
    def choice(self) -> str: ...


class Claim(NamedTuple):
    """A `Runner` for callers that have no such object of their own."""

    uses: Mapping[str, int]
    choice: str = ""


class RunningStep(NamedTuple):
    """A step of the graph. It switches one entry on, or NOBODY."""

    start: int
    end: int
    entry: int


def is_restricted(entry: Runner) -> bool:
    """Whether the entry may have to stand while others run."""
    return bool(entry.uses or entry.choice)


def heaviest(loads: Sequence[float], entries: Sequence[Runner], at_most: Mapping[str, int]) -> list[int]:
    """The indices of the allowed selection with the largest sum of loads, in ascending order.

    It holds every unrestricted entry, and no restricted one whose load is zero. Of equal selections it
    prefers the earlier entries. A group that `at_most` does not name has no limit.
    """
    free = [index for index, entry in enumerate(entries) if not is_restricted(entry)]
    restricted = [index for index, entry in enumerate(entries) if is_restricted(entry)]
    steps = selection_graph([entries[index] for index in restricted], at_most)
    chosen = longest_path(steps, [loads[index] for index in restricted])
    return sorted(free + [restricted[position] for position in chosen])


def heaviest_load(loads: Sequence[float], entries: Sequence[Runner], at_most: Mapping[str, int]) -> float:
    """The sum of the loads of `heaviest`."""
    return sum((loads[index] for index in heaviest(loads, entries, at_most)), 0.0)


def contested(entries: Sequence[Runner], at_most: Mapping[str, int]) -> list[int]:
    """The indices of the entries that compete: for a choice, or for a group too small to hold them all."""
    choices = Counter(entry.choice for entry in entries if entry.choice)
    wanted: Counter[str] = Counter()
    for entry in entries:
        wanted.update(entry.uses)
    crowded = {group for group, most in at_most.items() if wanted[group] > most}
    return [
        index
        for index, entry in enumerate(entries)
        if choices[entry.choice] > 1 or crowded & entry.uses.keys()
    ]


def longest_path(steps: Sequence[RunningStep], loads: Sequence[float]) -> list[int]:
    """The entries with a load that the heaviest path through a `selection_graph` switches on."""
    if not steps:
        return []
    totals = {0: 0.0}
    arrivals: dict[int, RunningStep] = {}
    for step in steps:
        total = totals[step.start] + (0.0 if step.entry == NOBODY else loads[step.entry])
        if step.end not in totals or total > totals[step.end]:
            totals[step.end], arrivals[step.end] = total, step
    chosen, node = [], steps[-1].end
    while node:
        step = arrivals[node]
        if step.entry != NOBODY and loads[step.entry] > 0:
            chosen.append(step.entry)
        node = step.start
    return sorted(chosen)


def selection_graph(entries: Sequence[Runner], at_most: Mapping[str, int]) -> tuple[RunningStep, ...]:
    """Every allowed selection as a path from node 0 to the end of the last step.

    All the steps into a node come before any step out of it.
    """
    claims = tuple(
        (tuple(sorted(pair for pair in entry.uses.items() if pair[0] in at_most)), entry.choice)
        for entry in entries
    )
    return _graph(claims, tuple(sorted(at_most.items())))


@lru_cache(maxsize=256)
def _graph(claims: tuple[tuple[_Places, str], ...], at_most: _Places) -> tuple[RunningStep, ...]:
    uses = [dict(places) for places, _ in claims]
    decisions = _in_order(_decisions([choice for _, choice in claims]), uses)
    limits = dict(at_most)
    wanted: dict[str, int] = defaultdict(int)  # the most places that the remaining decisions can take
    for decision in decisions:
        for group, places in _most_places(decision, uses).items():
            wanted[group] += places

    steps: list[RunningStep] = []
    layer: dict[_Places, int] = {(): 0}  # the places taken, and the node that stands for them
    nodes = 1
    for decision in decisions:
        for group, places in _most_places(decision, uses).items():
            wanted[group] -= places
        following: dict[_Places, int] = {}
        for entry in (NOBODY, *decision):
            for taken, start in layer.items():
                after = _after(taken, {} if entry == NOBODY else uses[entry], limits, wanted)
                if after is not None:
                    steps.append(
                        RunningStep(start, following.setdefault(after, nodes + len(following)), entry)
                    )
        layer, nodes = following, nodes + len(following)
        if len(steps) > MOST_STEPS:
            names = short_list(f"«{group}»" for taken in layer for group, _ in taken)
            raise InputError(
                f"группы оборудования {names} слишком велики или слишком тесно связаны общими источниками: "
                "разделите их или опишите часть оборудования режимами"
            )
    return tuple(steps)


def _after(
    taken: _Places, uses: Mapping[str, int], limits: Mapping[str, int], wanted: Mapping[str, int]
) -> _Places | None:
    """The places taken once an entry is on, or None if it does not fit.

    A group is forgotten when all that is left to decide fits into it. That keeps the graph narrow.
    """
    places = dict(taken)
    for group, count in uses.items():
        places[group] = places.get(group, 0) + count
        if places[group] > limits[group]:
            return None
    return tuple(
        (group, count)
        for group, count in sorted(places.items())
        if wanted[group] and count + wanted[group] > limits[group]
    )


def _decisions(choices: Sequence[str]) -> list[list[int]]:
    """Lists of entries, of each of which at most one runs."""
    decisions: dict[str | int, list[int]] = defaultdict(list)
    for index, choice in enumerate(choices):
        decisions[choice or index].append(index)
    return list(decisions.values())


def _most_places(decision: Sequence[int], uses: Sequence[Mapping[str, int]]) -> dict[str, int]:
    groups = {group for entry in decision for group in uses[entry]}
    return {group: max(uses[entry].get(group, 0) for entry in decision) for group in sorted(groups)}


def _in_order(decisions: list[list[int]], uses: Sequence[Mapping[str, int]]) -> list[list[int]]:
    """Finishes one group before it starts the next, so that a node has few groups to remember."""
    groups_of = [list(_most_places(decision, uses)) for decision in decisions]
    members: dict[str, list[int]] = defaultdict(list)
    for index, groups in enumerate(groups_of):
        for group in groups:
            members[group].append(index)
    ordered: dict[int, None] = {}
    for first in range(len(decisions)):
        ordered.setdefault(first)
        begun = list(groups_of[first])
        while begun:
            for index in members.pop(begun.pop(), []):
                ordered.setdefault(index)
                begun += groups_of[index]
    return [decisions[index] for index in ordered]
