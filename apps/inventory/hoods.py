"""Says which source each part of a piece of equipment's emission leaves by."""

from collections.abc import Container, Iterable
from typing import Literal, NamedTuple

from apps.inventory.emissions import EquipmentResult, UnitEmission


class Feed(NamedTuple):
    """What one piece of equipment sends through one source."""

    exit: str  # the number of the source that it leaves by
    home: str  # the number of the source that the equipment belongs to
    unit: EquipmentResult
    part: Literal["whole", "room", "hood"]
    emissions: list[UnitEmission]


def feeds_of(home: str, unit: EquipmentResult, working: Container[str]) -> list[Feed]:
    """`working` has the numbers of the sources that exist at the time and are not closed.

    A hood that leads to any other source leaves by the equipment's own, so that no emission is lost.
    """
    if not unit.hood or unit.hood_source is None or unit.hood_source not in working:
        return [Feed(home, home, unit, "whole", unit.emissions)]
    return [Feed(home, home, unit, "room", unit.room), Feed(unit.hood_source, home, unit, "hood", unit.hood)]


def feeds_by_exit(feeds: Iterable[Feed]) -> dict[str, list[Feed]]:
    """Each source's own equipment comes before the hoods that it receives."""
    by_exit: dict[str, list[Feed]] = {}
    for feed in sorted(feeds, key=lambda feed: feed.part == "hood"):
        by_exit.setdefault(feed.exit, []).append(feed)
    return by_exit
