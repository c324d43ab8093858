"""A list of points as a surveyor, a cadastral extract or a GPS receiver gives it: a row for each point."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal

from apps.common.errors import InputError
from apps.common.numbers import parse_number
from apps.geodesy.degrees import (
    angle_named_by,
    is_written_as_degrees,
    parse_latitude,
    parse_longitude,
    parse_place,
)
from apps.geodesy.features import FeatureFile, FeatureList, look_like_degrees

Rows = list[list[str]]
Locate = Callable[[int], str]  # names a row, counted from 0, for a message

# A heading takes the first role that it matches, so «X (на север)» is a northing and not a bare X.
_ROLES = {
    "latitude": r"широт|^lat|^[bφ]\b|\bс\.\s?ш\b",
    "longitude": r"долгот|^lon|^lng|^[lλ]\b|\bв\.\s?д\b",
    "north": r"\bсевер\b|^north",
    "east": r"\bвосток\b|^east",
    "x": r"(?:^|координата |коорд\. ?|point_)[xх]\d?\b",
    "y": r"(?:^|координата |коорд\. ?|point_)[yу]\d?\b(?! [а-я]{2})",
}
_ROLE_PAIRS = (("latitude", "longitude"), ("north", "east"), ("x", "y"))
_NAMING = r"№|номер|обознач|назв|наимен|точк|источник|\bиза|описан|^(?:name|point|id|n|no|title|desc\w*)$"
_OF_AN_OUTLINE = r"характерн|поворотн|углов|вершин|контур"
_OLD_DATUM = r"\bск[\s-]?(?:42|95|63)|пулков|pulkovo"
_NO_COLUMNS = (
    "не найдены координаты: нужны столбцы «Широта» и «Долгота» или «X» и «Y», "
    "а без заголовков — только номер точки и две координаты"
)


@dataclass
class SurveyColumns:
    roles: tuple[str, str]
    first: list[int]  # several, where degrees, minutes and seconds each have a column
    second: list[int]  # none, where one cell holds both
    start: int  # the first row that may hold a point
    names: dict[int, str] = field(default_factory=dict)  # a column, and the word to put before its value


def with_tabs(text: str) -> str:
    """Text whose columns are parted only by spaces gets tabs, so that a decimal comma parts nothing."""
    if re.search(r"[\t;|]|\S,[^\d\s]|[^\d\s″\"'′°.],\d|\.\d+,\d", text[:100_000]):
        return text
    return "\n".join("\t".join(_cells_of(line.strip())) for line in text.splitlines())


def _cells_of(line: str) -> list[str]:
    if "°" in line:
        for gap in re.finditer(r"^|,?\s+", line[:300]):
            with suppress(ValueError):
                parse_place(line[gap.end() :])
                return [line[: gap.start()], line[gap.end() :]]
    if re.fullmatch(r"-?\d+(?:,-?\d+){2,}", line):
        return line.split(",")
    return re.split(r",\s+" if ", " in line else r"\s+", line)


def read_survey(rows: Rows, locate: Locate, caption: str = "") -> FeatureFile:
    """Rows are of equal length. A run of points that returns to its first one is an outline."""
    columns = _headed(rows, locate) or _unheaded(rows)
    headings = [cell for row in rows[: columns.start] for cell in dict.fromkeys(row)]
    above = " ".join([caption, *headings]).casefold()
    found = FeatureList()
    points = list(_points(rows, columns, locate, found.notes))
    if not points:
        raise InputError("под заголовками нет ни одной точки")
    units: Literal["degrees", "metres", "survey"] = "metres"
    north_first = True
    if columns.roles[0] == "latitude":
        units = "degrees"
    elif look_like_degrees(pair for _, _, pair in points):
        # A GIS calls the longitude X, and a bare pair has the latitude first.
        units, north_first = "degrees", columns.roles[0] != "x"
        order = "широта, затем долгота" if north_first else "X — долгота, Y — широта"
        found.notes.append(f"Координаты поняты как градусы: {order}.")
    elif columns.roles[0] != "north" and not re.search(r"\bмск", above):
        units, north_first = "survey", False
    if units == "degrees" and re.search(_OLD_DATUM, above):
        raise InputError(
            "широта и долгота даны не в WGS 84, и точки сместятся на десятки и сотни метров: нужен пересчёт"
        )
    ordered = [(title, name, (b, a) if north_first else (a, b)) for title, name, (a, b) in points]
    _collect(ordered, above, found)
    named = re.search(r"\bмск[\s–-]*([0-9]{1,2})\b", above) if units == "metres" else None
    return found.file(units, f"МСК-{int(named[1]):02}" if named else "")


def _role(heading: str) -> str | None:
    text = heading.casefold()
    roles = [role for role, pattern in _ROLES.items() if len(text) <= 60 and re.search(pattern, text)]
    if roles[:2] == ["latitude", "longitude"] or (not roles and re.match("координаты|coord", text)):
        return "both"
    return roles[0] if roles else None


def _headed(rows: Rows, locate: Locate) -> SurveyColumns | None:
    for index, row in enumerate(rows[:30]):
        roles = [_role(cell) for cell in row]
        for pair in _ROLE_PAIRS:
            if set(pair) <= set(roles):
                first, second = (_span(rows, index, roles, role, locate) for role in pair)
                return SurveyColumns(pair, first, second, index + 1, _names(rows, index, first + second))
    for index, row in enumerate(rows[:30]):
        both = [column for column, cell in enumerate(row) if _role(cell) == "both"]
        if len(both) == 1 and any(_is_place(below[both[0]]) for below in rows[index + 1 : index + 4]):
            return SurveyColumns(_ROLE_PAIRS[0], both, [], index + 1, _names(rows, index, both))
    return None


def _span(rows: Rows, index: int, roles: list[str | None], role: str, locate: Locate) -> list[int]:
    """The columns of one coordinate. Those of minutes and seconds may repeat its heading or have none."""
    headings, span = rows[index], [roles.index(role)]
    while role in _ROLE_PAIRS[0] and len(span) < 3 and (following := span[-1] + 1) < len(headings):
        heading = headings[following].casefold()
        is_part = heading in ("", headings[span[0]].casefold()) or re.search(
            r"мин|сек|min|sec|^['\"′″]", heading
        )
        if not is_part or not any(row[following] for row in rows[index + 1 :]):
            break
        span.append(following)
    if any(other == role and column not in span for column, other in enumerate(roles)):
        raise InputError("в таблице несколько пар координат: оставьте одну", locate(index))
    return span


def _names(rows: Rows, index: int, taken: list[int]) -> dict[int, str]:
    names, counters = {}, {}
    for column in range(len(rows[index])):
        heading = next((row[column] for row in reversed(rows[: index + 1]) if row[column]), "").casefold()
        if (
            column in taken
            or not re.search(_NAMING, heading)
            or re.search("высот|погреш|закреп|метод", heading)
        ):
            continue
        if re.search(r"п/п|пп\b", heading):
            counters[column] = "точка "  # a row's counter must never pass for the number of a source
        else:
            names[column] = "ИЗА " if re.search(r"источник|\bиза", heading) else ""
    return names or counters


def _unheaded(rows: Rows) -> SurveyColumns:
    """Two coordinates, perhaps after a number and before an elevation."""
    sample = next((row for row in reversed(rows) if any(row)), [])
    filled = [column for column, cell in enumerate(sample) if cell]
    start = next((index for index, row in enumerate(rows) if filled and re.search(r"\d", row[filled[-1]])), 0)
    if 1 <= len(filled) <= 2 and _is_place(sample[filled[-1]]):
        return SurveyColumns(_ROLE_PAIRS[0], filled[-1:], [], start, dict.fromkeys(filled[:-1], ""))
    headings = [cell for cell in rows[start - 1] if cell] if start else []
    if len(headings) == 2 and sum(_role(cell) is not None for cell in headings) == 1:
        raise InputError(_NO_COLUMNS)  # one coordinate has a heading, so the other column is not its pair
    # Of three or four columns the first must be a name, or «X, Y, Z» would be read as a number, X and Y.
    named = len(filled) in (3, 4) and not re.fullmatch(r"-?\d+[.,]\d+|-?\d{5,}", sample[filled[0]])
    if len(filled) != 2 and not named:
        raise InputError(_NO_COLUMNS)
    first, second = filled[named : named + 2]
    roles = ("first", "second")
    if is_written_as_degrees(sample[first]):
        roles = _ROLE_PAIRS[0]
        if angle_named_by(sample[first]) == "longitude":
            first, second = second, first
    elif not all(re.fullmatch(r"[-−]?[\d\s]+(?:[.,]\d+)?", sample[column]) for column in (first, second)):
        raise InputError(_NO_COLUMNS)
    return SurveyColumns(roles, [first], [second], start, dict.fromkeys(filled[:named], ""))


def _is_place(text: str) -> bool:
    with suppress(ValueError):
        return bool(parse_place(text))
    return False


SurveyPoint = tuple[str, str, tuple[float, float]]  # the title above it, its name and its two coordinates


def _points(rows: Rows, columns: SurveyColumns, locate: Locate, notes: list[str]) -> Iterator[SurveyPoint]:
    title, started = "", False
    for index, row in enumerate(rows[columns.start :], columns.start):
        filled = [cell for cell in row if cell]
        first, second = (
            " ".join(row[column] for column in span).strip() for span in (columns.first, columns.second)
        )
        numbers_columns = len(filled) > 2 and filled == [str(number + 1) for number in range(len(filled))]
        if not filled or numbers_columns or row in rows[: columns.start]:
            continue
        if re.match("итого|всего|total", filled[0].casefold()):
            notes.append(f"Итог — не точка, пропущено: {locate(index)}.")
            continue
        is_merged_title = len(set(filled)) == 1 and len(filled) > 2 and re.search(r"[^\W\d]", first)
        if is_merged_title or not (first or second):
            if is_merged_title or re.search("контур|участ|границ|зона|сзз", filled[0].casefold()):
                title = filled[0]
            else:
                notes.append(f"Нет координат, пропущено: «{filled[0][:60]}» ({locate(index)}).")
        elif started or re.search(r"\d", first + second):  # above the first point there may be units
            started = True
            try:
                yield title, _name(row, columns), _pair(first, second, columns)
            except ValueError as error:
                raise InputError(str(error), locate(index)) from None


def _name(row: list[str], columns: SurveyColumns) -> str:
    parts = [
        word + row[column] if row[column].isdigit() else row[column] for column, word in columns.names.items()
    ]
    return " ".join(filter(None, parts))


def _pair(first: str, second: str, columns: SurveyColumns) -> tuple[float, float]:
    if not columns.second:
        return parse_place(first)
    if not (first and second):
        raise ValueError("задана только одна координата")
    if columns.roles[0] == "latitude":
        return parse_latitude(first), parse_longitude(second)
    return parse_number(first), parse_number(second)


def _collect(points: list[SurveyPoint], above: str, found: FeatureList) -> None:
    for title, group in groupby(points, key=lambda point: point[0]):
        run: list[SurveyPoint] = []
        for point in group:
            # Two sources may share a place, so only the first name or a plain point number closes an outline.
            is_return = len(run) > 2 and point[2] == run[0][2]
            if is_return and (
                point[1] == run[0][1] or re.fullmatch(r"(?:н|т\.? ?|точка )?[1-9]\d{0,2}", point[1])
            ):
                found.add(title, "", [vertex for _, _, vertex in run], closed=True)
                run = []
            else:
                run.append(point)
        if len(run) > 2 and re.search(_OF_AN_OUTLINE, f"{above} {title.casefold()}"):
            found.add(title, "", [vertex for _, _, vertex in run], closed=True)
            continue
        for _, name, vertex in run:
            found.add(name, title, [vertex])
