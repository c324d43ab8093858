"""The scenario file of `predel disperse` and `predel limits`. X is east and Y north, in metres."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, StringConstraints, model_validator

from apps.common.errors import InputError, located
from apps.common.files import read_json
from apps.common.validation import Code, Number, Record, validate
from apps.dispersion import checks

Season = Literal["summer", "winter"]


def _source_number(value: Any) -> Any:
    return f"{value:04d}" if type(value) is int and value > 0 else value


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("нужно целое число")
    return value


Label = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_not_boolean)]
Coordinate = Annotated[Number, Field(ge=-1e8, le=1e8)]
Amount = Annotated[Number, Field(ge=0, le=1e9)]
Size = Annotated[Number, Field(ge=0, le=checks.SCOPE_M)]
AirTemperature = Annotated[Number, Field(ge=-80, le=60)]
Terrain = Annotated[Number, Field(ge=1, le=10)]


class Climate(Record):
    a: Number = Field(gt=0, le=1000)
    air_temperature_c: AirTemperature
    max_wind_m_s: Number = Field(ge=0.5, le=50)
    winter_air_temperature_c: AirTemperature | None = None
    terrain: Terrain = 1.0
    # The true azimuth of the Y axis. Winds, the rose and the background's sectors count from true north.
    turn_deg: Number = Field(default=0, ge=-360, le=360)


class BackgroundByWind(Record):
    """mg/m³: `calm` up to 2 m/s, above that by the side the wind blows from."""

    calm: Amount
    north: Amount
    east: Amount
    south: Amount
    west: Amount


class Substance(Record):
    code: Code
    name: str | None = None
    limit_mg_m3: Number = Field(gt=0, le=1e9)
    background_mg_m3: Amount | None = 0.0
    background_by_wind: BackgroundByWind | None = None


class Group(Record):
    code: Code
    name: str | None = None
    members: list[Code] = Field(min_length=1)
    factor: Number = Field(default=1.0, ge=0.01, le=100)


class Emission(Record):
    code: Code
    g_s: Amount
    t_year: Annotated[Number, Field(ge=0)] | None = None
    settling: Number = Field(default=1.0, ge=1, le=3)
    least_g_s: Amount = 0.0


class EquipmentLimit(Record):
    """A group of equipment, of which no more than `at_most` places are taken at once."""

    name: Label
    at_most: Count


class RealMouth(Record):
    """What a source really has, where a substitute mouth is computed. It is reported and never computed."""

    replaced_by: Literal["widened", "virtual"]
    height_m: Number | None = None
    diameter_m: Number | None = None  # the effective one of a rectangular mouth
    speed_m_s: Number | None = None
    flow_m3_s: Number | None = None
    temperature_c: Number | None = None
    origin: str = ""  # where the figures of a virtual source come from


class Source(Record):
    number: Annotated[Label, BeforeValidator(_source_number)]
    name: str | None = None
    x_m: Coordinate
    y_m: Coordinate
    x2_m: Coordinate | None = None
    y2_m: Coordinate | None = None
    width_m: Size | None = None
    height_m: Number = Field(ge=0, le=10_000)
    diameter_m: Size | None = None
    mouth_length_m: Size | None = None
    mouth_width_m: Size | None = None
    speed_m_s: Annotated[Number, Field(ge=0, le=1e6)] | None = None
    flow_m3_s: Amount | None = None
    temperature_c: Annotated[Number, Field(ge=-273.15, le=10_000)] | None = None
    terrain: Terrain | None = None
    modes: list[Label] | None = None
    season: Season | None = None
    emissions: list[Emission]
    uses: dict[Label, Count] = {}  # the places that it takes in each group of equipment while it runs
    choice: str = Field(default="", max_length=200)  # of the entries that share one, at most one runs
    equipment: list[int] = []  # the numbers of the grouped equipment that it stands for; only reported
    real_mouth: RealMouth | None = None


class Place(Record):
    x_m: Coordinate
    y_m: Coordinate


class Point(Place):
    name: str | None = None
    allowed_share: Number = Field(default=1.0, gt=0, le=1e6)


class Grid(Record):
    x_min_m: Coordinate
    y_min_m: Coordinate
    step_m: Number = Field(gt=0, le=checks.SCOPE_M)
    columns: Count
    rows: Count


class Scenario(Record):
    standard: Literal["mrr-2017", "ond-86"] = "mrr-2017"
    climate: Climate
    substances: list[Substance] = Field(max_length=checks.MAX_SUBSTANCES)
    groups: list[Group] = Field(default_factory=list, max_length=checks.MAX_GROUPS)
    sources: list[Source] = Field(max_length=checks.MAX_SOURCES)
    points: list[Point] = Field(default_factory=list, max_length=checks.MAX_POINTS)
    grid: Grid | None = None
    background_post: Place | None = None
    equipment_groups: list[EquipmentLimit] = Field(default_factory=list, max_length=checks.MAX_SOURCES)

    @model_validator(mode="after")
    def _agree(self) -> Self:
        # Pydantic lets InputError through, so each problem keeps its own place.
        if problems := list(checks.problems(self)):
            raise InputError(problems)
        return self

    @property
    def at_most(self) -> dict[str, int]:
        """The limits of the groups of equipment, as `running` takes them."""
        return {group.name: group.at_most for group in self.equipment_groups}

    @property
    def modes(self) -> list[str]:
        return list(dict.fromkeys(mode for source in self.sources for mode in source.modes or ()))

    @property
    def seasons(self) -> list[Season]:
        has_winter = self.climate.winter_air_temperature_c is not None or any(
            source.season == "winter" for source in self.sources
        )
        return ["summer", "winter"] if has_winter else ["summer"]


def read_scenario(path: Path | str) -> Scenario:
    """Raises InputError, with the file's name in front of every place."""
    with located(path):
        return validate(Scenario, read_json(Path(path)))
