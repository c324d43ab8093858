"""Reporting as plain data with no database ids. These are stored formats: only add fields, with a default."""

import calendar
import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from apps.common.validation import Code, Number, Record
from apps.inventory.records import Stamp, commissioned_by
from apps.methods.core.records import MissingEmission, SheetRecord
from apps.norming.choices import Category, Year
from apps.reference.records import Substance

Kind = Literal["actual", "planned"]
Band = Literal["permanent", "temporary", "above"]
Status = Literal["done", "idle", "missing", "refused"]
KINDS: dict[Kind, str] = {"actual": "факт", "planned": "план"}
QUARTERS = {1: "I квартал", 2: "II квартал", 3: "III квартал", 4: "IV квартал", 0: "весь год"}


class Span(NamedTuple):
    """Which period. Quarter 0 is the whole year."""

    year: int
    quarter: int = 0
    kind: Kind = "actual"

    @property
    def share(self) -> float:
        return 0.25 if self.quarter else 1

    @property
    def months(self) -> range:
        return range(3 * self.quarter - 2, 3 * self.quarter + 1) if self.quarter else range(1, 13)

    @property
    def ends_actual_year(self) -> bool:
        return self.kind == "actual" and self.quarter in (0, 4)

    @property
    def first_day(self) -> datetime.date:
        return datetime.date(self.year, self.months[0], 1)

    @property
    def days(self) -> int:
        return sum(calendar.monthrange(self.year, month)[1] for month in self.months)

    @property
    def hours(self) -> int:
        return 24 * self.days

    @property
    def name(self) -> str:
        return f"{QUARTERS.get(self.quarter)} {self.year} года" if self.quarter else f"{self.year} год"

    def __str__(self) -> str:
        return f"{self.name}, {KINDS.get(self.kind)}"


class Mass(Record):
    """Tonnes of one substance in a period."""

    code: Code
    emitted: float = Field(ge=0, le=1e15)
    to_cleaning: float = Field(0, ge=0, le=1e15)
    caught: float = Field(0, ge=0, le=1e15)
    utilised: float = Field(0, ge=0, le=1e15)
    source: Code | None = None  # set for a hood's part that leaves by another source than the equipment's


class Outcome(Record):
    """What became of one piece of equipment in a period."""

    source: Code
    number: int
    name: str
    status: Status
    accident: bool = False
    burns_fuel: bool = False
    masses: list[Mass] = []
    codes: list[Code] = []  # with no masses: what it emits in the inventory
    problems: list[tuple[str, str]] = []  # the key of an input, or "", and the cause
    warnings: list[str] = []
    missing: list[MissingEmission] = []  # the substances that its sheet could not give
    hood_source: Code | None = None  # the other source that its hood leaves by
    hood_codes: list[Code] = []  # those of `codes` that the hood takes

    def exit_of(self, mass: Mass) -> str:
        """The source that this mass is reported under."""
        return mass.source or self.source

    @property
    def sources(self) -> set[str]:
        """Its own source, and that of its hood."""
        return {self.source, self.hood_source or self.source}

    @property
    def expected_pairs(self) -> list[tuple[str, str]]:
        """With no masses: the sources and substances that would have had one."""
        own = [(self.source, code) for code in self.codes]
        return own + [(self.hood_source or self.source, code) for code in self.hood_codes]

    @property
    def key(self) -> str:
        return f"{self.source}.{self.number}"

    @property
    def known(self) -> bool:
        return self.status in ("done", "idle")


class UnitSheet(Record):
    sheet: SheetRecord
    stamps: dict[str, Stamp] = {}  # by the path of an input


class Kept(Record):
    """What a closed period keeps, whatever happens to the inventory later."""

    outcomes: list[Outcome]
    substances: list[Substance] = []
    normed: dict[str, bool] = {}  # whether each substance needed a norm, should no permit know it
    sheets: dict[str, UnitSheet] = {}  # by `Outcome.key`


class ActivityRecord(Record):
    source: Code
    equipment: int  # its number in the source
    idle: bool = False
    inputs: dict[str, Any] = {}  # by `Question.key`
    stamps: dict[str, Stamp] = {}


class NormLine(Record):
    """One source and substance. Each list holds the present state, then the years of the norms."""

    source: Code
    code: Code
    normed: bool = True
    t_year: list[Number]
    g_s: list[Number]
    temporary: list[bool]
    permissible_t_year: Number | None = Field(None, ge=0, le=1e15)  # the ПДВ that a ВСВ leads to
    first_year: Year | None = None  # for what is yet to be commissioned: before it there is no norm
    without_plan_t_year: list[Number] | None = None  # only where growth makes it differ from the present

    def holds_in(self, year: int) -> bool:
        return commissioned_by(year, self.first_year)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if not len(self.t_year) == len(self.g_s) == len(self.temporary) > 1:
            raise ValueError("списки t_year, g_s и temporary должны быть одной длины, не меньше 2")
        if len(self.without_plan_t_year or self.t_year) != len(self.t_year):
            raise ValueError("список without_plan_t_year должен быть той же длины, что t_year")
        values = [*self.t_year, *self.g_s, *(self.without_plan_t_year or [])]
        if min(values) < 0 or max(values) > 1e15:
            raise ValueError("норматив должен быть от 0 до 10¹⁵")
        return self


class ControlLine(Record):
    source: Code
    code: Code
    times_a_year: float = Field(ge=0.1, le=366)
    frequency: str
    instrumental: bool = True
    mg_m3: Number | None = None  # the norm in the gas, in the first year that has one
    place: str = ""
    performer: str = ""
    reason: str = ""  # why the ecologist changed what was proposed
    first_year: Year | None = None  # for what is yet to be commissioned: the checks begin then


class PlanLine(Record):
    source: Code
    name: str
    year: Year  # in effect from
    cut_t_year: Number
    cost_thousand_rub: Number | None = None


class PermitNorms(Record):
    """A permit's norms: a copy of what its volume proposed, or those of the paper itself."""

    first_year: Year
    lines: list[NormLine]
    control: list[ControlLine] = []
    plan: list[PlanLine] = []
    corrected: bool = False  # the norms were changed after they had been copied or entered

    @cached_property
    def line(self) -> dict[tuple[str, str], NormLine]:
        return {(line.source, line.code): line for line in self.lines}

    @cached_property
    def control_line(self) -> dict[tuple[str, str], ControlLine]:
        return {(line.source, line.code): line for line in self.control}

    @cached_property
    def last_year(self) -> int:
        return self.first_year + min((len(line.t_year) for line in self.lines), default=8) - 2

    @property
    def years(self) -> range:
        return range(self.first_year, self.last_year + 1)

    def stage(self, year: int) -> int:
        """A year's index in a line's lists. Earlier years take the present state, later ones the last."""
        return max(min(year, self.last_year) - self.first_year + 1, 0)


class PermitRecord(Record):
    number: str
    start: datetime.date
    end: datetime.date
    authority: str = ""
    volume: str = ""
    run_checksum: str = ""
    norms: PermitNorms


class MeasurementRecord(Record):
    source: Code
    code: Code
    date: datetime.date
    g_s: Number | None = None
    mg_m3: Number | None = None
    protocol: str = ""


class RateRecord(Record):
    code: Code
    year: int
    rub_per_tonne: Decimal
    act: str


class CoefficientRecord(Record):
    name: str
    value: Decimal
    year: int | None = None
    source: Code | None = None
    code: Literal[""] | Code = ""
    band: Literal[""] | Band = ""


class FeeBasis(Record):
    """All that a year's fee rests on besides its masses. A closed year keeps it."""

    category: Category
    permits: list[PermitRecord] = []
    rates: list[RateRecord] = []  # of the emitted substances, built-in ones too
    own_rates: list[Code] = []  # the substances whose rate the enterprise has set
    coefficients: list[CoefficientRecord] = []
    normed: dict[str, bool] = {}  # after a change of category: in place of what the closed periods say
    frozen_at: datetime.datetime | None = None
    frozen_by: str = ""


class PeriodRecord(Record):
    year: Year
    quarter: Literal[0, 1, 2, 3, 4] = 0
    kind: Kind = "actual"
    note: str = ""
    closed: bool = False
    closed_at: datetime.datetime | None = None
    closed_by: str = ""
    activities: list[ActivityRecord] = []
    kept: Kept | None = None  # a closed period that comes without it is computed from the archive's inventory
    held: Kept | None = None  # of a reopened period: the outcomes that stay until their data is edited
    fee: FeeBasis | None = None  # only on the last period of a closed year

    @property
    def span(self) -> Span:
        return Span(self.year, self.quarter, self.kind)


class MeasureReportRecord(Record):
    year: int
    production: str = ""
    name: str
    group: str = ""
    done: bool = False
    spent_thousand_rub: Number | None = None
    spent_before_thousand_rub: Number | None = None
    expected_cut_t: Number | None = None
    actual_cut_t: Number | None = None
