"""The site archive. It is a stored format: fields are only added, with a default, or else VERSION rises."""

from functools import cached_property
from typing import Literal

from pydantic import Field

from apps.agenda.archive import CalendarArchive
from apps.common.validation import Record
from apps.filings.records import FilingsArchive
from apps.inventory.records import Snapshot
from apps.maps.archive import UnderlayRecord
from apps.reporting.archive import ReportingArchive
from apps.review.archive import IssueRecord
from apps.review.files import digest
from apps.volumes.extras import VolumeExtras

FORMAT = "predel-site"
VERSION = 1
ATTACHMENTS = "attachments/"


class Archive(Record):
    format: Literal["predel-site"] = "predel-site"
    version: int = VERSION
    snapshot: Snapshot
    branch: str = Field(default="", max_length=100)  # no run depends on it, so it is not in the snapshot
    reporting: ReportingArchive = Field(default_factory=ReportingArchive)
    filings: FilingsArchive = Field(default_factory=FilingsArchive)
    volume: VolumeExtras = Field(default_factory=VolumeExtras)
    underlays: list[UnderlayRecord] = []
    issues: list[IssueRecord] = []
    calendar: CalendarArchive = Field(default_factory=CalendarArchive)
    # The other members of the ZIP, by their paths.
    files: dict[str, bytes] = Field(default={}, exclude=True, repr=False)

    @cached_property
    def by_checksum(self) -> dict[str, bytes]:
        return {digest(data): data for data in self.files.values()}
