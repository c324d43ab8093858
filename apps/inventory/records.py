"""The snapshot: all that a run depends on, as plain data with no database ids.

It is a stored format, so fields are only ever added, with a default. Each record mirrors the model of its
name; the allowed ranges are the models' alone, and `checking.check_snapshot` applies them.
"""

import datetime
from functools import cached_property
from typing import Any, Literal

from apps.common.text import is_organised
from apps.common.validation import Code, Number, Record
from apps.methods.core import Context
from apps.reference.records import Group, Substance

Optional = Number | None
Release = Literal["regular", "salvo", "accident"]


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
    coefficient_a: Number
    terrain: Number = 1
    summer_temperature_c: Number
    winter_temperature_c: Optional = None
    max_wind_m_s: Number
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
    strategy: Literal["optimal", "equal"] = "optimal"
    regulated_activity: bool = False
    grid_x_min_m: Optional = None
    grid_y_min_m: Optional = None
    grid_step_m: Optional = None
    grid_columns: int | None = None
    grid_rows: int | None = None
    stamps: dict[str, Stamp] = {}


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
    kind: Literal["gas", "liquid"]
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


class EquipmentRecord(Record):
    number: int
    name: str
    method: str
    inputs: dict[str, Any]
    count: int = 1
    simultaneous: int | None = None
    release: Release = "regular"
    modes: list[str] = []
    hours_day: Optional = None
    hours_year: Optional = None
    salvo_times_year: Optional = None
    salvo_minutes: Optional = None
    settling: Optional = None
    burns_fuel: bool | None = None
    note: str = ""
    cleaning: list[CleaningRecord] = []
    stamps: dict[str, Stamp] = {}  # by field name, and "inputs.<path>"


class SourceRecord(Record):
    number: Code
    name: str = ""
    workshop: str | None = None  # its number
    active: bool = True
    height_m: Optional = None
    diameter_m: Optional = None
    mouth_length_m: Optional = None
    mouth_width_m: Optional = None
    speed_m_s: Optional = None
    flow_m3_s: Optional = None
    temperature_c: Optional = None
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
    # The reference values in use. An archive may leave them out, and then takes the built-in ones.
    substances: list[Substance] = []
    groups: list[Group] | None = None

    @cached_property
    def substance(self) -> dict[str, Substance]:
        return {substance.code: substance for substance in self.substances}

    @cached_property
    def source(self) -> dict[str, SourceRecord]:
        return {source.number: source for source in self.sources}

    def workshop_name(self, source: SourceRecord) -> str:
        return next((shop.name for shop in self.workshops if shop.number == source.workshop), "")

    def context(self, year_share: float = 1) -> Context:
        materials: dict[str, dict[str, Any]] = {}
        for material in self.materials:
            materials.setdefault(material.kind, {})[material.name] = material.inputs
        return Context(self.site.nox_factor, year_share, materials)
