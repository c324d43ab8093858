"""Dispersion computed in another program. A stored format: fields are only added, with a default."""

import datetime
from typing import Annotated

from pydantic import AwareDatetime, Field, PlainSerializer

from apps.common.validation import Code, Number, Record
from apps.dispersion.scenario import Amount, Coordinate
from apps.dispersion.study.request import Averaging
from apps.dispersion.study.territory import PointKind
from apps.runs.result import State

MOST_READINGS = 50_000
NAME_LENGTH = 200
TITLE_LENGTH = 300
ANNEX_KINDS = {"printout": "Распечатка расчёта", "map": "Карты рассеивания"}
# An issued version keeps these records in a JSON column, so a time is text in every dump.
IsoTime = Annotated[AwareDatetime, PlainSerializer(datetime.datetime.isoformat, return_type=str)]


class ExternalReading(Record):
    """One row of the other program's table of results. X is east and Y north, as everywhere in storage."""

    code: Code
    averaging: Averaging = "one_time"
    x_m: Coordinate
    y_m: Coordinate
    share: Amount
    rounding: Amount = 0  # half of the last digit that the report printed
    mg_m3: Amount | None = None
    background_share: Amount | None = None
    wind_from_deg: Annotated[Number, Field(ge=0, le=360)] | None = None
    wind_m_s: Amount | None = None
    kind: PointKind = "other"  # as the report calls the point


class ResultsRecord(Record):
    """One report. A task may have several: one for each season, combination or averaging."""

    program: str = Field(min_length=1, max_length=NAME_LENGTH)
    program_version: str = Field(min_length=1, max_length=NAME_LENGTH)
    approval: str = Field(default="", max_length=TITLE_LENGTH)
    with_background: bool = True
    origin: str = Field(default="", max_length=TITLE_LENGTH)
    loaded_at: IsoTime
    author: str = Field(min_length=1, max_length=320)
    readings: list[ExternalReading] = Field(min_length=1, max_length=MOST_READINGS)


class AnnexRecord(Record):
    kind: str = Field(default="printout", pattern=f"^({'|'.join(ANNEX_KINDS)})$")
    title: str = Field(min_length=1, max_length=TITLE_LENGTH)
    file: str  # a key of `VolumeExtras.files`


class TaskRecord(Record):
    """One export, with all that came back from it."""

    state: State = "present"
    parameters: dict[str, str]  # `parameters.digests` at the export
    exported_at: IsoTime
    author: str = Field(min_length=1, max_length=320)
    results: list[ResultsRecord] = []
    annexes: list[AnnexRecord] = []


class ExternalRecord(Record):
    tasks: list[TaskRecord] = []

    @property
    def answered(self) -> list[TaskRecord]:
        """The tasks that have results. No other changes what a volume prints."""
        return [task for task in self.tasks if task.results]

    @property
    def annexes(self) -> list[AnnexRecord]:
        return [annex for task in self.tasks for annex in task.annexes]
