"""Turns our entries of a source into variants that exclude each other, as the other program needs them.

Our entries of one source may add up: each piece of grouped equipment on a shared stack is an entry. The other
program takes one variant of a source at a time, so its variant is a line-up: the entries that run together.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from apps.dispersion.running import contested, heaviest, is_restricted
from apps.dispersion.scenario import Source
from apps.inventory.variants import Rate, Variant

Entry = Source | Variant
Together = tuple[int, ...]  # indices of entries, in ascending order


class SourceVariant(NamedTuple):
    entries: Together  # they all have the same mouth
    modes: list[str]  # empty: in all
    rates: list[Rate]


def variants_of(
    entries: Sequence[Entry], at_most: Mapping[str, int], needed: Iterable[Together] = ()
) -> list[SourceVariant]:
    """The `needed` line-ups of one source, the worst for each substance, and one for each entry left over.

    An entry's tonnes go to the first variant that holds it, so the variants' tonnes add up to the source's.
    """
    modes: list[str | None] = [*dict.fromkeys(mode for entry in entries for mode in entry.modes or ())]
    lineups = dict.fromkeys(needed)
    for code in sorted({rate.code for entry in entries for rate in entry.emissions}):
        loads = [sum(rate.g_s for rate in entry.emissions if rate.code == code) for entry in entries]
        worst = [running_in(mode, entries, loads, at_most) for mode in modes or [None]]
        most = max(worst, key=lambda lineup: sum(loads[index] for index in lineup))
        highest = sum(loads[index] for index in most)
        if not any(sum(loads[index] for index in known) >= highest for known in lineups):
            lineups[most] = None
    for index, entry in enumerate(entries):
        if not any(index in lineup for lineup in lineups):
            mode = entry.modes[0] if entry.modes else next(iter(modes), None)
            lineups[completed([index], mode, entries, at_most)] = None

    counted: set[int] = set()
    variants = []
    for lineup in filter(None, lineups):
        shared = [mode for mode in modes if mode and all(_runs_in(mode, entries[i]) for i in lineup)]
        variants.append(SourceVariant(lineup, shared, _summed(entries, lineup, counted)))
        counted.update(lineup)
    return variants


def running_in(
    mode: str | None, entries: Sequence[Entry], loads: Sequence[float], at_most: Mapping[str, int]
) -> Together:
    """The allowed line-up of a mode with the largest load."""
    on = [index for index, entry in enumerate(entries) if _runs_in(mode, entry)]
    chosen = heaviest([loads[index] for index in on], [entries[index] for index in on], at_most)
    return tuple(on[position] for position in chosen)


def completed(
    running: Iterable[int], mode: str | None, entries: Sequence[Entry], at_most: Mapping[str, int]
) -> Together:
    """The given entries, with as many more as fit beside them, the largest emitters first."""
    chosen = set(running)
    others = [index for index, entry in enumerate(entries) if _runs_in(mode, entry) and index not in chosen]
    free = {index for index in others if not is_restricted(entries[index])}
    for index in sorted(set(others) - free, key=lambda i: (-sum(r.g_s for r in entries[i].emissions), i)):
        if fit_together([*chosen, index], entries, at_most):
            chosen.add(index)
    return tuple(sorted(chosen | free))


def fit_together(indices: Iterable[int], entries: Sequence[Entry], at_most: Mapping[str, int]) -> bool:
    return not contested([entries[index] for index in indices], at_most)


def _runs_in(mode: str | None, entry: Entry) -> bool:
    return not entry.modes or mode in entry.modes


def _summed(entries: Sequence[Entry], lineup: Together, counted: set[int]) -> list[Rate]:
    rates: dict[str, Rate] = {}
    for index in lineup:
        for one in entries[index].emissions:
            empty = Rate(code=one.code, g_s=0, t_year=0, settling=one.settling)
            rate = rates.setdefault(one.code, empty)
            rate.g_s += one.g_s
            rate.t_year += 0 if index in counted else one.t_year or 0
    return [rates[code] for code in sorted(rates)]
