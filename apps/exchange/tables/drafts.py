"""Sources and equipment as a file gives them, before they meet the site."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Shop(NamedTuple):
    number: str  # either may be ""
    name: str


@dataclass
class DraftSource:
    number: str
    place: str
    rows: list[int] = field(default_factory=list)  # the first and the last, from 1
    values: dict[str, Any] = field(default_factory=dict)  # by the field of a source; None clears it
    places: dict[str, str] = field(default_factory=dict)  # of the values, and of "emissions.0.g_s"
    workshop: Shop | None = None
    equipment: list[str] = field(default_factory=list)
    hours_year: float | None = None
    emissions: list[dict[str, Any]] = field(default_factory=list)  # code, g_s, and t_year if given
    origin: str = ""  # the row from which its emissions are read


@dataclass
class DraftUnit:
    """Equipment from a method's template."""

    source: str
    place: str
    values: dict[str, Any] = field(default_factory=dict)  # by the field of equipment
    inputs: dict[str, Any] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)  # by field, and by "inputs.<path>"
    unread: set[str] = field(default_factory=set)  # the paths whose cells already have a fault or a question


def place_in(places: dict[str, str], path: str, otherwise: str) -> str:
    """Of the path, or of the nearest thing that holds it."""
    while path and path not in places:
        path = path.rpartition(".")[0]
    return places.get(path, otherwise)
