"""Adds up feeds by substance: a rate is that of the worst moment, and a mass is the sum."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from apps.common.validation import Record
from apps.dispersion.running import Claim, heaviest_load
from apps.inventory.emissions import EquipmentResult, Masses
from apps.inventory.hoods import Feed
from apps.inventory.records import Snapshot
from apps.inventory.roster import SEASONS, Roster, runs_in


class Total(Record):
    code: str
    g_s: float
    t_year: float
    masses: Masses
    steady_g_s: float = 0  # without salvo releases


class UnitRate(NamedTuple):
    """One substance's rate from one piece of equipment."""

    unit: EquipmentResult
    season: str
    g_s: float


def sum_feeds(snapshot: Snapshot, feeds: Iterable[Feed], roster: Roster) -> list[Total]:
    """Accidents are left out."""
    parts = defaultdict(list)
    for feed in feeds:
        if feed.unit.release != "accident":
            for emission in feed.emissions:
                parts[emission.code].append((feed, emission))
    totals = []
    for code, own in sorted(parts.items()):
        # A hood's part and the room's part of one piece of equipment take one place in its group.
        rates: dict[tuple[str, int], UnitRate] = {}
        for feed, emission in own:
            key = feed.home, feed.unit.number
            earlier = rates[key].g_s if key in rates else 0
            rates[key] = UnitRate(feed.unit, snapshot.source[feed.home].season, earlier + emission.g_s)
        steady = [rate for rate in rates.values() if rate.unit.release == "regular"]
        g_s = _worst(list(rates.values()), roster)
        totals.append(
            Total(
                code=code,
                g_s=g_s,
                steady_g_s=g_s if len(steady) == len(rates) else _worst(steady, roster),
                t_year=sum(emission.t_year or 0 for _, emission in own),
                masses=sum((emission.masses for _, emission in own), Masses()),
            )
        )
    return totals


def _worst(rates: Sequence[UnitRate], roster: Roster) -> float:
    """The largest sum over the modes, the seasons and the selections that the groups allow."""
    modes = {mode for rate in rates for mode in rate.unit.modes} or {""}
    seasons = SEASONS if any(rate.season for rate in rates) else [""]
    return max(
        _heaviest([r for r in rates if runs_in(r.unit.modes, mode) and r.season in ("", season)], roster)
        for mode in modes
        for season in seasons
    )


def _heaviest(rates: Sequence[UnitRate], roster: Roster) -> float:
    claims = [Claim({} if rate.unit.group is None else {rate.unit.group: 1}) for rate in rates]
    return heaviest_load([rate.g_s for rate in rates], claims, roster.at_most)
