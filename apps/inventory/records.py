"""The snapshot: all that a run depends on, as plain data with no database ids.

It is a stored format, so fields are only ever added, with a default. Each record mirrors the model of its
name; the allowed ranges are the models' alone, and `checking.check_snapshot` applies them.
"""

import datetime
from functools import cached_property
from typing import Any, Literal

from apps.common.text import is_organised
from apps.common.validation import Code, Number, Record
from apps.geodesy.axes import Axes
from apps.geodesy.systems import CoordinateSystem
from apps.inventory.location import axes_of, system_of
from apps.methods.core import Context
from apps.reference.records import Group, Substance

Optional = Number | None
Release = Literal["regular", "salvo", "accident"]


def commissioned_by(year: int, *first_years: int | None) -> bool:
    """Whether a thing exists in that year, given its own first year and its source's. A blank is "always"."""
    return all(first is None or first <= year for first in first_years)


class Stamp(Record):
    by: str
    at: datetime.datetime


class EnterpriseRecord(Record):
    name: str
    inn: str = ""
    ogrn: str = ""
    okpo: str = ""
    address: str = ""
    head_position: str = ""
    head_name: str = ""


class SiteRecord(Record):
    name: str
    code: str = ""
    category: Literal["I", "II", "III", "IV"] = "II"
    registered_on: datetime.date | None = None
    address: str = ""
    developer: str = ""
    note: str = ""
    coefficient_a: Optional = None  # the climate is needed for dispersion alone
    terrain: Number = 1
    summer_temperature_c: Optional = None
    winter_temperature_c: Optional = None
    max_wind_m_s: Optional = None
    wind_north_percent: Optional = None
    wind_north_east_percent: Optional = None
    wind_east_percent: Optional = None
    wind_south_east_percent: Optional = None
    wind_south_percent: Optional = None
    wind_south_west_percent: Optional = None
    wind_west_percent: Optional = None
    wind_north_west_percent: Optional = None
    calm_percent: Optional = None
    background_letter: str = ""
    background_valid_until: datetime.date | None = None
    post_x_m: Optional = None
    post_y_m: Optional = None
    standard: Literal["mrr-2017", "ond-86"] = "mrr-2017"
    nox_factor: Number = 0.8
    inventory_year: int
    first_year: int
    terms: Literal["pdv", "ndv"] = "pdv"
    strategy: Literal["optimal", "equal", "practical"] = "optimal"
    minor_background: Literal["zero", "counted"] = "counted"
    minor_groups: Literal["skipped", "computed"] = "computed"
    dominant_groups: Literal["skipped", "computed"] = "computed"
    daily_only: Literal["annual", "both"] = "both"
    regulated_activity: bool = False
    grid_x_min_m: Optional = None
    grid_y_min_m: Optional = None
    grid_step_m: Optional = None
    grid_columns: int | None = None
    grid_rows: int | None = None
    oktmo: str = ""
    okved: str = ""
    crs: str = ""
    x_axis: Literal["east", "north"] = "east"
    origin_east_m: Optional = None
    origin_north_m: Optional = None
    origin_latitude: Optional = None
    origin_longitude: Optional = None
    turn_deg: Optional = None
    stamps: dict[str, Stamp] = {}

    @property
    def coordinate_system(self) -> CoordinateSystem | None:
        return system_of(self)

    @property
    def axes(self) -> Axes:
        return axes_of(self)


class BackgroundRecord(Record):
    code: Code
    mg_m3: Optional = None
    north_mg_m3: Optional = None
    east_mg_m3: Optional = None
    south_mg_m3: Optional = None
    west_mg_m3: Optional = None
    annual_mg_m3: Optional = None
    stamps: dict[str, Stamp] = {}


class ZoneRecord(Record):
    kind: Literal["boundary", "sanitary", "housing", "recreation"]
    name: str = ""
    points: list[list[Number]]


class PointRecord(Record):
    name: str
    kind: Literal["boundary", "sanitary", "housing", "recreation", "other"] = "housing"
    x_m: Number
    y_m: Number


class WorkshopRecord(Record):
    number: str
    name: str


class MaterialRecord(Record):
    kind: Literal["gas", "liquid", "vehicle", "turbine", "method"]
    name: str
    origin: str = ""
    inputs: dict[str, Any]
    stamps: dict[str, Stamp] = {}


class CleaningRecord(Record):
    name: str
    code: Code
    actual_percent: Number
    design_percent: Optional = None
    coverage_percent: Number = 100
    utilised_percent: Number = 0
    stamps: dict[str, Stamp] = {}


class EquipmentGroupRecord(Record):
    name: str
    at_most: int


class EquipmentRecord(Record):
    number: int
    name: str
    method: str
    inputs: dict[str, Any]
    count: int = 1
    simultaneous: int | None = None
    release: Release = "regular"
    modes: list[str] = []
    group: str | None = None  # its name
    first_year: int | None = None
    hood_source: Code | None = None  # its number
    hours_day: Optional = None
    hours_year: Optional = None
    salvo_times_year: Optional = None
    salvo_minutes: Optional = None
    settling: Optional = None
    burns_fuel: bool | None = None
    note: str = ""
    imported: bool | None = None  # whether a table import made it
    cleaning: list[CleaningRecord] = []
    stamps: dict[str, Stamp] = {}  # by field name, and "inputs.<path>"

    def start_year(self, source: "SourceRecord") -> int | None:
        """The first year in which both it and its source exist. None means that they always have."""
        return max((year for year in (self.first_year, source.first_year) if year), default=None)

    def exists_in(self, source: "SourceRecord", year: int) -> bool:
        return commissioned_by(year, self.first_year, source.first_year)


class SourceRecord(Record):
    number: Code
    name: str = ""
    workshop: str | None = None  # its number
    area_number: str = ""  # of its участок, a part of the workshop
    area_name: str = ""
    active: bool = True
    first_year: int | None = None
    height_m: Optional = None
    diameter_m: Optional = None
    mouth_length_m: Optional = None
    mouth_width_m: Optional = None
    speed_m_s: Optional = None
    flow_m3_s: Optional = None
    temperature_c: Optional = None
    jet: Literal["as_given", "widened", "virtual"] = "as_given"
    virtual_height_m: Optional = None
    virtual_diameter_m: Optional = None
    virtual_speed_m_s: Optional = None
    virtual_temperature_c: Optional = None
    virtual_origin: str = ""
    x_m: Optional = None
    y_m: Optional = None
    x2_m: Optional = None
    y2_m: Optional = None
    width_m: Optional = None
    season: Literal["", "summer", "winter"] = ""
    terrain: Optional = None
    note: str = ""
    equipment: list[EquipmentRecord] = []
    stamps: dict[str, Stamp] = {}

    @property
    def organised(self) -> bool:
        return is_organised(self.number)

    def works_in(self, year: int) -> bool:
        """Whether it has been commissioned by that year and is not closed."""
        return self.active and commissioned_by(year, self.first_year)


class MeasureRecord(Record):
    source: Code
    code: Literal[""] | Code = ""
    name: str
    kind: Literal["rate", "cleaning", "height", "close"] = "rate"
    g_s: Optional = None
    percent: Optional = None
    efficiency_percent: Optional = None
    height_m: Optional = None
    year: int
    cost_thousand_rub: Optional = None
    stamps: dict[str, Stamp] = {}


class CutRuleRecord(Record):
    source: Code
    code: Literal[""] | Code = ""
    pinned: bool = False
    floor_g_s: Number = 0
    cost: Number = 1
    stamps: dict[str, Stamp] = {}


class NmuMeasureRecord(Record):
    source: Code
    code: Literal[""] | Code = ""
    name: str
    forecast: Literal["general", "degree_1", "degree_2", "degree_3"] = "general"
    percent: Number


class NormedChoiceRecord(Record):
    code: Code
    normed: bool = True


class PlannedRateRecord(Record):
    source: Code
    equipment: int | None = None  # its number within the source
    code: Literal[""] | Code = ""
    first_year: int
    last_year: int | None = None
    g_s_factor: Optional = None
    t_year_factor: Optional = None
    g_s: Optional = None
    t_year: Optional = None
    reason: str
    stamps: dict[str, Stamp] = {}

    def holds_in(self, year: int) -> bool:
        return self.first_year <= year <= (self.last_year or year)


class GroupChoiceRecord(Record):
    code: Code  # of a summation group
    computed: bool = True
    reason: str
    stamps: dict[str, Stamp] = {}


class ControlChoiceRecord(Record):
    source: Code
    code: Literal[""] | Code = ""
    method: Literal["", "instrumental", "calculation"] = ""
    times_a_year: Optional = None
    place: str = ""
    performer: str = ""
    reason: str
    stamps: dict[str, Stamp] = {}


class Snapshot(Record):
    enterprise: EnterpriseRecord
    site: SiteRecord
    backgrounds: list[BackgroundRecord] = []
    zones: list[ZoneRecord] = []
    points: list[PointRecord] = []
    workshops: list[WorkshopRecord] = []
    materials: list[MaterialRecord] = []
    sources: list[SourceRecord] = []
    measures: list[MeasureRecord] = []
    rules: list[CutRuleRecord] = []
    nmu_measures: list[NmuMeasureRecord] = []
    normed_choices: list[NormedChoiceRecord] = []
    equipment_groups: list[EquipmentGroupRecord] = []
    planned_rates: list[PlannedRateRecord] = []
    group_choices: list[GroupChoiceRecord] = []
    control_choices: list[ControlChoiceRecord] = []
    # The reference values in use. An archive may leave them out, and then takes the built-in ones.
    substances: list[Substance] = []
    groups: list[Group] | None = None

    @cached_property
    def substance(self) -> dict[str, Substance]:
        return {substance.code: substance for substance in self.substances}

    @cached_property
    def source(self) -> dict[str, SourceRecord]:
        return {source.number: source for source in self.sources}

    def working_sources(self, year: int) -> set[str]:
        return {source.number for source in self.sources if source.works_in(year)}

    def workshop_name(self, source: SourceRecord) -> str:
        return next((shop.name for shop in self.workshops if shop.number == source.workshop), "")

    def context(self, year_share: float = 1) -> Context:
        materials: dict[str, dict[str, Any]] = {}
        for material in self.materials:
            materials.setdefault(material.kind, {})[material.name] = material.inputs
        return Context(self.site.nox_factor, year_share, materials)
