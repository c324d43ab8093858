"""What a table's coordinates are: metres with either axis first, or degrees."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from apps.common.errors import InputError
from apps.common.numbers import exact, parse_number
from apps.documents.reading import Cell, text_of
from apps.documents.reading.words import is_blank, looks_numeric, squeezed
from apps.exchange.tables.columns import DEGREE_FIELDS, OLD_DATUM, names_direction
from apps.exchange.tables.destination import Destination
from apps.exchange.tables.findings import SKIP, Findings
from apps.exchange.tables.integral import is_integral_sheet
from apps.exchange.tables.layout import Column, Layout
from apps.exchange.tables.vocabulary import is_english
from apps.geodesy.degrees import (
    angle_named_by,
    is_written_as_degrees,
    parse_latitude,
    parse_longitude,
    parse_place,
)
from apps.geodesy.systems import LARGEST_CONVERGENCE_DEG, CoordinateSystem

ENDS = (("x_m", "y_m"), ("x2_m", "y2_m"))
_OTHER_AXIS = {one: other for pair in ENDS for one, other in (pair, pair[::-1])}
_IN_DEGREES = {"x_m": "longitude", "y_m": "latitude", "x2_m": "longitude2", "y2_m": "latitude2"}
_SURVEY = re.compile(r"\bмск|кадастр|\bг?ск[\s-]?(?:42|63|95|2011)|гаусс|геодезич", re.IGNORECASE)
ZONE_M = 1e6  # a survey writes the zone's number before the easting, in the place of the millions
_NO_SYSTEM = (
    "Чтобы перевести их в метры, задайте систему координат в карточке объекта (в predel read — ключом --crs)."
)


class Spot(NamedTuple):
    """A source's first end, as the columns X and Y give it."""

    x: float
    y: float


def settle_places(layout: Layout, destination: Destination, findings: Findings) -> None:
    """Gives the columns of coordinates their true fields, asking where the table does not tell."""
    east, north = layout.read.get("x_m"), layout.read.get("y_m")
    if east is None or layout.is_own or not east.samples:
        return
    if north is not None and east.field not in DEGREE_FIELDS:
        # The headings of an Интеграл file are only our names for its tags X and Y.
        is_directed = not is_integral_sheet(layout.sheet) and any(
            names_direction(c.heading) for c in (east, north)
        )
        spots = _spots(layout, east, north)
        if spots and _may_be_degrees(layout, east, north, spots):
            _settle_degrees(layout, east, north, spots, destination.system, findings)
        elif spots and not (east.chosen or is_directed):
            _settle_axes(layout, east, spots[0], destination, findings)
    in_degrees = [column for column in layout.columns if column.field in DEGREE_FIELDS]
    if in_degrees and OLD_DATUM.search(f"{layout.title} {east.heading}"):
        text = "Широта и долгота даны не в WGS 84, и источники сместятся на десятки и сотни метров."
    elif in_degrees and destination.system is None:
        text = f"Координаты даны в градусах. {_NO_SYSTEM}"
    else:
        return
    findings.ask("system:", layout.place_of(east), text, {SKIP: "загрузить источники без координат"})
    layout.leave_out(*_OTHER_AXIS, "width_m")


def _spots(layout: Layout, east: Column, north: Column) -> list[Spot]:
    found = []
    for row, cell in layout.cells_of(east):
        with suppress(ValueError):
            found.append(Spot(_amount(cell), _amount(layout.sheet.cell(row, north.index))))
    return [spot for spot in found if spot != (0, 0)]


def _amount(cell: Cell) -> float:
    text = text_of(cell)
    if not looks_numeric(text) and is_written_as_degrees(text):
        return parse_latitude(text) if angle_named_by(text) == "latitude" else parse_longitude(text)
    return parse_number(text)


def _may_be_degrees(layout: Layout, east: Column, north: Column, spots: list[Spot]) -> bool:
    if any(map(is_written_as_degrees, east.samples + north.samples)):
        return True
    if not all(max(map(abs, spot)) <= 180 and min(map(abs, spot)) <= 90 for spot in spots):
        return False
    if re.search("град|°|wgs|gps", f"{east.heading} {north.heading}".casefold()):
        return True
    # Nobody places a stack to a tenth of a millimetre, nor all of a site's stacks within a metre.
    fine = all(any(round(value, 3) != value for value in spot) for spot in spots)
    in_russia = all(min(spot) > 19 and max(spot) > 41 for spot in spots)
    return in_russia and (fine or 0 < spread_of(spots) < 1)


def spread_of(spots: Iterable[tuple[float, float]]) -> float:
    """The diagonal of the rectangle that holds them."""
    xs, ys = zip(*spots, strict=True)
    return math.hypot(max(xs) - min(xs), max(ys) - min(ys))


def _settle_degrees(
    layout: Layout,
    east: Column,
    north: Column,
    spots: list[Spot],
    system: CoordinateSystem | None,
    findings: Findings,
) -> None:
    x, y = spots[0]
    orders = {"latitude": (x, y), "longitude": (y, x)}  # by what stands in the column X
    fitting = [name for name, place in orders.items() if system and _is_in_zone(system, *place)]
    answer: str | None = angle_named_by(east.samples[0])
    if not answer and len(fitting) == 1 and "degrees" not in _answered(findings):
        answer = fitting[0]
        first = "широта" if answer == "latitude" else "долгота"
        findings.note(layout.place_of(east), f"координаты прочитаны как градусы, в этом столбце {first}")
    if not answer:
        text = f"Координаты похожи на градусы, а не на метры: {exact(x)} и {exact(y)}."
        options = {
            "latitude": "градусы: X — широта, Y — долгота",
            "longitude": "градусы: X — долгота, Y — широта",
        }
        if system is None:
            text, options = f"{text} {_NO_SYSTEM}", {}
        if not is_written_as_degrees(east.samples[0]):
            options["metres"] = "это метры"
        options[SKIP] = "загрузить источники без координат"
        answer = findings.ask("degrees:", layout.place_of(east), text, options)
    if answer in orders:
        for column in layout.columns:
            if column.field in _OTHER_AXIS:
                column.field = _IN_DEGREES[
                    _OTHER_AXIS[column.field] if answer == "latitude" else column.field
                ]
    elif answer != "metres":
        layout.leave_out(*_OTHER_AXIS, "width_m")


def _answered(findings: Findings) -> set[str]:
    """A user's answer counts even where the reader would not have asked."""
    return {key.partition(":")[0] for key, answer in findings.answers.items() if answer}


def _is_in_zone(system: CoordinateSystem, latitude: float, longitude: float) -> bool:
    if abs(latitude) > 90:
        return False
    with suppress(InputError):
        place = system.to_metres(latitude, longitude)
        if system.plant_grid:
            return math.hypot(*place) < 100_000
        return abs(system.azimuth_at(*place)) <= LARGEST_CONVERGENCE_DEG
    return False


def _lies_in(system: CoordinateSystem, east_m: float, north_m: float) -> bool:
    with suppress(InputError):
        return bool(system.to_degrees(east_m, north_m))
    return False


def _settle_axes(
    layout: Layout, east: Column, spot: Spot, destination: Destination, findings: Findings
) -> None:
    system, (x, y) = destination.system, spot
    orders = {"east": (x, y), "north": (y, x)}  # by where the axis X points
    fitting = [name for name, place in orders.items() if system and _lies_in(system, *place)]
    usual = "north" if destination.axes.north_first else "east"
    # A program's export in English has the easting first, however large its numbers are.
    looks_surveyed = y >= ZONE_M and y > x > 1e4 and (x < ZONE_M or not is_english(east.heading))
    if is_integral_sheet(layout.sheet):  # we write it in the site's axes
        doubt = ""
    elif system and not fitting:
        doubt = f"Ни в каком порядке они не попадают в систему координат объекта ({system.name})."
    elif usual == "east" and (looks_surveyed or _SURVEY.search(f"{layout.title} {east.heading}")):
        doubt = "Они похожи на кадастровые, а в кадастре X направлена на север."
    elif usual == "north" and x >= ZONE_M > y > 1e4:
        doubt = "На объекте X направлена на север, но здесь номер зоны стоит перед X."
    else:
        doubt = ""
    answer: str | None = usual
    if len(fitting) == 1 and "axes" not in _answered(findings):
        answer = fitting[0]
    elif doubt or "axes" in _answered(findings):
        text = f"Куда направлена ось X у координат {exact(x)} и {exact(y)}? {doubt}".strip()
        options = {"north": "X на север, Y на восток", "east": "X на восток, Y на север"}
        answer = findings.ask("axes:", layout.place_of(east), text, options)
    if "axes:" not in findings.questions and "north" in (answer, usual):
        way = "север" if answer == "north" else "восток"
        findings.note(
            layout.place_of(east), f"ось X принята направленной на {way}, по системе координат объекта"
        )
    if answer == "north":
        for column in layout.columns:
            column.field = _OTHER_AXIS.get(column.field, column.field)


class DegreeCells:
    """Turns the latitudes and longitudes of a row into metres."""

    def __init__(self, layout: Layout, system: CoordinateSystem, findings: Findings) -> None:
        self._layout, self._system, self._findings = layout, system, findings
        self._read = layout.read

    def in_metres(self, row: int, cells: dict[str, Cell]) -> dict[str, Cell]:
        cells = dict(cells)
        for east, north in ENDS:
            column = self._read.get(east)
            if column is None or column.field not in DEGREE_FIELDS or cells.keys().isdisjoint((east, north)):
                continue
            longitude, latitude = (self._text(row, name, cells.pop(name, None)) for name in (east, north))
            try:
                if {longitude, latitude} <= {"0", "0,0", "0.0", "0,00", "0.00", ""}:
                    continue  # programs write zeros for no second end
                if column.field == "degrees":
                    place = parse_place(longitude)
                elif not (longitude and latitude):
                    raise ValueError("нужны и широта, и долгота")
                elif east == "x2_m" and "длин" in squeezed(column.heading):
                    raise ValueError(
                        "при координатах в градусах длина и ширина не читаются: задайте второй конец"
                    )
                else:
                    place = parse_latitude(latitude), parse_longitude(longitude)
                cells[east], cells[north] = self._system.to_metres(*place)
            except (ValueError, InputError) as error:
                self._findings.fault(self._layout.sheet.place(row, column.index), str(error))
        return cells

    def _text(self, row: int, name: str, cell: Cell) -> str:
        """With the minutes and seconds, where each has a column."""
        lead = self._read.get(name)
        rest = [column for column in self._layout.columns if lead and column.continues is lead]
        parts = [cell, *(self._layout.sheet.cell(row, column.index) for column in rest)]
        return "" if cell is None else " ".join("0" if is_blank(part) else text_of(part) for part in parts)
