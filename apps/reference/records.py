"""Reference values as a snapshot keeps them, each with its origin."""

import datetime
import hashlib
from typing import Annotated, Literal

from pydantic import Field

from apps.common.validation import Code, Number, Record

Limit = Annotated[Number, Field(gt=0)] | None
LIMIT_NAMES = {
    "one_time_mg_m3": "ПДК м.р.",
    "daily_mg_m3": "ПДК с.с.",
    "annual_mg_m3": "ПДК с.г.",
    "guide_mg_m3": "ОБУВ",
}
CLAIM_LENGTH = 4000
DOCUMENT_LENGTH = 300
ORIGIN_MARKS = {
    "read": "",
    "unchecked": "не сверено",
    "disputed": "источники расходятся",
    "superseded": "по перечню до 2021 г.",
    "enterprise": "задано предприятием",
}


class Origin(Record):
    kind: Literal["read", "unchecked", "disputed", "superseded", "enterprise"]
    text: str

    @property
    def mark(self) -> str:
        """What to print beside the value; nothing for one that was read in a copy of the act."""
        return ORIGIN_MARKS[self.kind]

    @property
    def is_doubtful(self) -> bool:
        return self.kind not in ("read", "enterprise")


class Substance(Record):
    code: Code
    name: str
    hazard_class: Annotated[int, Field(ge=1, le=4)] | None = None
    one_time_mg_m3: Limit = None
    daily_mg_m3: Limit = None
    annual_mg_m3: Limit = None
    guide_mg_m3: Limit = None
    state: Literal["solid", "gas", ""] = ""  # "gas" covers liquids; "" is unknown
    listed: bool = False  # in the list of regulated substances, № 2909-р
    position: int | None = None  # in that list
    origins: dict[str, Origin] = {}  # by field name, for each value that is set

    @property
    def limits(self) -> dict[str, float]:
        """The limits that are set, by field name."""
        return {name: value for name in LIMIT_NAMES if (value := getattr(self, name)) is not None}

    @property
    def superseded_limits(self) -> list[str]:
        """The limits that come from the list which СанПиН 1.2.3685-21 replaced, by field name."""
        origins = {name: self.origins.get(name) for name in self.limits}
        return [name for name, origin in origins.items() if origin and origin.kind == "superseded"]

    @property
    def marks(self) -> list[str]:
        """What a reviewer should know about its limits and class."""
        names = [*LIMIT_NAMES, "hazard_class"]
        return list(dict.fromkeys(o.mark for name in names if (o := self.origins.get(name)) and o.mark))


class Group(Record):
    code: Code
    members: list[Code] = Field(min_length=2)
    factor: Annotated[Number, Field(gt=0)] = 1
    origin: Origin = Origin(kind="enterprise", text="архив объекта")


class ValueClaim(Record):
    """A value, rule or coefficient that can be checked against an official text."""

    subject: str
    value: str

    @property
    def key(self) -> str:
        """Spaces and line ends do not count, since a browser may change them."""
        words = "\n".join(" ".join(part.split()) for part in (self.subject, self.value))
        return hashlib.sha256(words.encode()).hexdigest()


class ConfirmationRecord(ValueClaim):
    subject: str = Field(min_length=1, max_length=CLAIM_LENGTH)
    value: str = Field(min_length=1, max_length=CLAIM_LENGTH)
    document: str = Field(min_length=1, max_length=DOCUMENT_LENGTH)
    author: str = Field(min_length=1, max_length=320)
    confirmed_on: datetime.date

    @property
    def witness(self) -> str:
        return (
            f"сверено по документу: {self.document.rstrip('.')}; {self.author}, {self.confirmed_on:%d.%m.%Y}"
        )
