"""Ties the rows of a report to the exported points and limits."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from apps.common.errors import InputError
from apps.common.text import plural, short_list
from apps.dispersion.study import Study
from apps.dispersion.study.request import Averaging
from apps.dispersion.study.result import StudyPoint
from apps.external.records import ExternalReading
from apps.external.report import ReportRow
from apps.geodesy.axes import Axes

SAME_PLACE_M = 1.0  # a report may round coordinates to whole metres
Place = tuple[float, float]


class Matched(NamedTuple):
    readings: list[ExternalReading]
    notes: list[str]


class PointFinder:
    """Finds the exported points that lie at a place."""

    def __init__(self, study: Study) -> None:
        self._points = study.points
        self._found: dict[Place, list[StudyPoint]] = {}

    def at(self, place: Place) -> list[StudyPoint]:
        """The nearest first. A user's point and an outline's may stand on one spot."""
        if place not in self._found:
            distances = [(math.dist(place, (point.x_m, point.y_m)), point) for point in self._points]
            near = sorted((pair for pair in distances if pair[0] <= SAME_PLACE_M), key=lambda pair: pair[0])
            self._found[place] = [point for _, point in near]
        return self._found[place]


def match_rows(rows: Sequence[ReportRow], study: Study, axes: Axes, averaging: Averaging | None) -> Matched:
    """`averaging` is the user's word for the rows that state none. Raises InputError for a foreign report."""
    finder, notes = PointFinder(study), []
    places = [_place(row, study, axes) for row in rows]
    mirrored = [(y, x) if "x" in row.numbers else (x, y) for row, (x, y) in zip(rows, places, strict=True)]
    if _hits(finder, mirrored) > _hits(finder, places):
        places = mirrored
        notes.append(
            "В отчёте оси X и Y переставлены относительно задания; точки сопоставлены с учётом этого."
        )
    kept = [(row, at) for row, at in zip(rows, places, strict=True) if not row.is_short or finder.at(at)]
    if study.points and not any(finder.at(place) for _, place in kept):
        raise InputError(
            "ни одна точка отчёта не совпадает с точками задания. Проверьте, что это отчёт по этому заданию "
            "и что координаты в программе не сдвинуты"
        )
    readings = [_reading(row, place, study, row.averaging or averaging or "one_time") for row, place in kept]
    if strangers := {place for _, place in kept if not finder.at(place)}:
        count = plural(len(strangers), "точка", "точки", "точек")
        notes.append(f"В отчёте есть точки не из задания ({count}). Они оценены по своему положению.")
    if unknown := [one for one in readings if not study.verdict(one.code, one.averaging)]:
        codes = short_list(one.code for one in unknown)
        notes.append(f"Для кодов {codes} «Предел» такую концентрацию не оценивает: сравнить её не с чем.")
    return Matched(readings, notes)


def _hits(finder: PointFinder, places: list[Place]) -> int:
    return sum(bool(finder.at(place)) for place in set(places))


def _place(row: ReportRow, study: Study, axes: Axes) -> Place:
    """Coordinates decide, since the other program numbers the points in its own way."""
    if {"x", "y"} <= row.numbers.keys():
        return axes.stored(row.numbers["x"], row.numbers["y"])
    number = row.numbers["number"]
    if number not in range(1, len(study.points) + 1):
        raise InputError(f"в задании нет точки № {number:g}", row.place)
    point = study.point(int(number))
    return point.x_m, point.y_m


def _reading(row: ReportRow, place: Place, study: Study, averaging: Averaging) -> ExternalReading:
    numbers, verdict = row.numbers, study.verdict(row.code, averaging)
    if "share" in numbers:
        share, rounding = numbers["share"], row.roundings["share"]
    elif verdict and verdict.limit_mg_m3:
        share, rounding = (
            value / verdict.limit_mg_m3 for value in (numbers["mg_m3"], row.roundings["mg_m3"])
        )
    else:
        raise InputError(f"для кода {row.code} нужна концентрация в долях ПДК", row.place)
    if share > 1e8 or row.code == "0000":
        raise InputError("недопустимый код вещества или концентрация", row.place)
    wind_from = numbers.get("wind_from_deg")
    return ExternalReading(
        code=row.code,
        averaging=averaging,
        x_m=place[0],
        y_m=place[1],
        share=share,
        rounding=min(rounding, 0.005),
        mg_m3=numbers.get("mg_m3"),
        background_share=numbers.get("background", 0) if row.has_background_column else None,
        wind_from_deg=None if wind_from is None else wind_from % 360,
        wind_m_s=numbers.get("wind_m_s"),
        kind=row.kind,
    )
