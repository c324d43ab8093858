"""When each piece of equipment of a site runs: its modes, its group, its season and its years.

A source's variants depend on this for the whole site, but on the sheets of its own equipment only.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from apps.inventory.records import Snapshot, commissioned_by

SEASONS = ("summer", "winter")


class Posting(NamedTuple):
    """One piece of equipment of an active source."""

    modes: list[str]
    group: str | None
    hood_source: str | None
    release: str
    first_year: int | None
    source_first_year: int | None
    season: str


def postings_of(snapshot: Snapshot) -> Iterator[Posting]:
    for source in snapshot.sources:
        if source.active:
            for unit in source.equipment:
                yield Posting(
                    modes=unit.modes,
                    group=unit.group,
                    hood_source=unit.hood_source,
                    release=unit.release,
                    first_year=unit.first_year,
                    source_first_year=source.first_year,
                    season=source.season,
                )


def runs_in(modes: list[str], mode: str) -> bool:
    """Equipment with no modes of its own runs in all of them."""
    return not modes or mode in modes


def hood_group(name: str) -> str:
    """The group of the hoods that the equipment of a group sends to other sources.

    One piece of equipment then feeds two sources, and a place in a group cannot be shared between two. So the
    hoods get a group of their own with the same limit, which can only overstate the concentrations. The
    no-break space keeps this name apart from one that a user would type.
    """
    return f"{name}\N{NO-BREAK SPACE}(местные отсосы)"


class Roster:
    """The equipment that exists in one year: either without the accidents, or with them."""

    def __init__(
        self, postings: Iterable[Posting], at_most: Mapping[str, int], year: int, accidents: bool
    ) -> None:
        existing = [
            posting
            for posting in postings
            if commissioned_by(year, posting.first_year, posting.source_first_year)
            and (accidents or posting.release != "accident")
        ]
        self.at_most = at_most
        self.modes = sorted({mode for posting in existing for mode in posting.modes})
        self._members: Counter[tuple[str, str, str]] = Counter()
        for posting in existing:
            if posting.group is not None:
                self._count(posting, posting.group)
                if posting.hood_source:
                    self._count(posting, hood_group(posting.group))

    def _count(self, posting: Posting, group: str) -> None:
        for mode in set(posting.modes) or self.modes or [""]:
            for season in [posting.season] if posting.season else SEASONS:
                self._members[group, mode, season] += 1

    def members(self, group: str, mode: str, season: str) -> int:
        """How many of a group could run in that mode. With no season, the count of the busier one."""
        return max(self._members[group, mode, one] for one in ([season] if season else SEASONS))
