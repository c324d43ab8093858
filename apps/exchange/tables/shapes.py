"""Turns a table's conventions for the mouth and the outline into the fields of a source."""

import math
import re
from collections.abc import Collection

from apps.common.numbers import exact, significant
from apps.common.text import is_organised
from apps.dispersion import mouth
from apps.documents.reading.words import squeezed
from apps.exchange.tables.drafts import DraftSource
from apps.exchange.tables.findings import Findings
from apps.geodesy.axes import Axes

MOUTH = ("diameter_m", "mouth_length_m", "mouth_width_m")
FLOW = ("speed_m_s", "flow_m3_s")
FAR_END = ("x2_m", "y2_m", "width_m")
_TURNS = {
    "anticlockwise": "от оси X против часовой стрелки",
    "clockwise": "от оси X по часовой стрелке",
    "azimuth": "от севера по часовой стрелке",
}


def settle_shape(
    source: DraftSource,
    columns: Collection[str],
    sides: bool,
    findings: Findings,
    *,
    north_first: bool = False,
) -> None:
    """`sides`: the header says that X2 and Y2 may hold the length and width of an area.

    `north_first`: the table's X points north, so its X2 has been read as `y2_m`.
    """
    values = source.values
    kind, angle, size = squeezed(values.pop("kind", "")), values.pop("angle", 0), values.pop("size_m", 0)
    _check_kind(source, kind, findings)
    for name in (*MOUTH, "width_m"):
        if values.get(name) == 0:
            del values[name]
    if sides and (values.get("x2_m", 0) > 0 and values.get("y2_m", 0) > 0) and "width_m" not in values:
        _from_sides(source, kind, angle, north_first, findings)
    _drop_far_end(source, findings)
    if size:
        spread = "x2_m" in values and (
            not is_organised(source.number) or not any(values.get(n) for n in FLOW)
        )
        name = "width_m" if spread else "diameter_m"
        values.setdefault(name, size)
        source.places.setdefault(name, source.places["size_m"])
    elif "width_m" not in columns:
        _diameter_as_width(source, findings)
    settle_flow(source, findings)
    # What the table says of a group replaces the whole group: an old flow must not override a new speed.
    for group in (MOUTH, FLOW):
        if any(name in values for name in group):
            values.update({name: values.get(name) for name in group})
    if "x_m" in values and "x2_m" in columns:
        cleared = FAR_END if "x2_m" not in values or {"width_m", "size_m"} & set(columns) else ()
        values.update({name: values.get(name) for name in cleared})


def mouth_area(values: dict[str, float | None]) -> float:
    """Zero for a source with no mouth."""
    return mouth.area(*(values.get(name) for name in MOUTH)) or 0.0


def _check_kind(source: DraftSource, kind: str, findings: Findings) -> None:
    fugitive = not is_organised(source.number)
    if re.match("1$|организ" if fugitive else "3$|неорганиз", kind):
        counted = "неорганизованным" if fugitive else "организованным"
        findings.note(source.places["kind"], f"тип расходится с номером: {source.number} будет {counted}")


def _from_sides(source: DraftSource, kind: str, angle: float, north_first: bool, findings: Findings) -> None:
    values, place = source.values, source.places["x2_m"]
    length, width = Axes(north_first).shown(values["x2_m"], values["y2_m"])
    along_x = 90 if north_first else 0  # the table's axis X, anticlockwise from the east
    meaning = "sides" if re.match(r"п\d?$|площад", kind) else "end" if re.match(r"л\d?$|лин", kind) else None
    meaning = meaning or findings.ask(
        f"ends:{source.number}",
        place,
        f"Источник {source.number}: что значат X2 = {exact(length)} и Y2 = {exact(width)}?",
        {"sides": "длина и ширина; X1, Y1 — центр", "end": "координаты второго конца"},
    )
    if meaning != "sides" or "x_m" not in values or "y_m" not in values:
        return
    if angle:
        text = f"Источник {source.number}: как отсчитан угол {exact(angle)}° до его длинной оси?"
        turn = findings.ask(f"angle:{source.number}", source.places["angle"], text, _TURNS)
        angle = {"clockwise": along_x - angle, "azimuth": 90 - angle}.get(turn or "", along_x + angle)
    else:
        angle = along_x
        findings.note(place, f"источник {source.number}: длина {exact(length)} м отложена вдоль оси X")
    for axis, along in (("x", math.cos), ("y", math.sin)):
        centre, half = values[f"{axis}_m"], along(math.radians(angle)) * length / 2
        values[f"{axis}_m"], values[f"{axis}2_m"] = round(centre - half, 6), round(centre + half, 6)
    values["width_m"], source.places["width_m"] = width, source.places["y2_m"]


def _drop_far_end(source: DraftSource, findings: Findings) -> None:
    values = source.values
    near, far = (values.get("x_m"), values.get("y_m")), (values.get("x2_m"), values.get("y2_m"))
    absent = far in (near, (None, None))
    if far == (0, 0) and not absent:
        # Programs write 0;0 for no second end, but an area may really end at the origin.
        absent = (
            "width_m" not in values
            or findings.ask(
                f"origin:{source.number}",
                source.places["x2_m"],
                f"Источник {source.number}: что значит второй конец (0; 0)?",
                {"none": "второго конца нет, источник точечный", "end": "он в начале координат"},
            )
            == "none"
        )
        if "width_m" not in values and not is_organised(source.number):
            findings.note(
                source.places["x2_m"], f"источник {source.number}: (0; 0) значит «второго конца нет»"
            )
    if absent:
        if "width_m" in values and near != (None, None):
            cause = f"источник {source.number}: есть ширина, но нет длины, поэтому он принят точечным"
            findings.note(source.places["width_m"], cause)
        for name in FAR_END if near != (None, None) else FAR_END[:2]:
            values.pop(name, None)


def _diameter_as_width(source: DraftSource, findings: Findings) -> None:
    values = source.values
    still = not any(values.get(name) for name in FLOW)
    if still and "x2_m" in values and "diameter_m" in values and "width_m" not in values:
        text = f"Источник {source.number} протяжённый. Что значит его диаметр {exact(values['diameter_m'])}?"
        options = {"width": "ширина площадного источника", "diameter": "диаметр"}
        if findings.ask(f"size:{source.number}", source.places["diameter_m"], text, options) == "width":
            values["width_m"], source.places["width_m"] = (
                values.pop("diameter_m"),
                source.places["diameter_m"],
            )


def settle_flow(source: DraftSource, findings: Findings) -> None:
    values, area = source.values, mouth_area(source.values)
    speed, flow = values.get("speed_m_s"), values.get("flow_m3_s")
    if not area and not speed and not flow:  # the zeros that programs print for a source with no mouth
        for name in (*FLOW, "temperature_c"):
            if values.get(name) == 0:
                del values[name]
    if speed is None or flow is None or not (speed or flow):
        return
    if not speed or not flow:
        del values["flow_m3_s" if speed else "speed_m_s"]
    elif mouth.flow_contradicts(speed, flow, area):
        places = len(f"{flow:.9f}".rstrip("0").partition(".")[2])
        kept: str | None = "speed"
        if places < 2 or round(speed * area, places) != flow:  # more than a small flow's rounding
            text = (
                f"Источник {source.number}: скорость {exact(speed)} м/с даёт расход "
                f"{significant(speed * area, 3)} м³/с, а в таблице {significant(flow)}. Что верно?"
            )
            options = {"speed": "скорость", "flow": "расход"}
            kept = findings.ask(f"flow:{source.number}", source.places["flow_m3_s"], text, options)
        del values["speed_m_s" if kept == "flow" else "flow_m3_s"]
