"""One marked value of a run. marks.py finds them."""

from collections.abc import Iterable
from typing import Literal

from apps.common.validation import Record
from apps.inventory.records import Stamp
from apps.inventory.sheets import MARKS
from apps.reference.records import ValueClaim

Kind = Literal["override", "user", "unchecked", "corrected"]
KINDS: dict[Kind, str] = {
    "override": "заменено пользователем",
    "user": MARKS["user"],
    "unchecked": MARKS["unchecked"],
    "corrected": MARKS["corrected"],
}


class Marked(Record):
    kind: Kind
    place: str
    source: str = ""
    equipment: int | None = None
    anchor: str = ""  # in that equipment's sheet
    what: str  # markup
    value: str = ""
    note: str = ""  # markup where there is an anchor; elsewhere it may be a user's text
    stamp: Stamp | None = None
    claim: ValueClaim | None = None  # what there is to confirm, where the value is not the user's own


def latest_stamp(stamps: Iterable[Stamp | None]) -> Stamp | None:
    return max(filter(None, stamps), key=lambda stamp: stamp.at, default=None)
