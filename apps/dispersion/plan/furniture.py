"""What stays put around the map: frame, coordinates, north, scale bar, wind rose and legend."""

import math

import numpy as np
import shapely

from apps.common.numbers import significant
from apps.dispersion.plan import symbols
from apps.dispersion.plan.isolines import round_step
from apps.dispersion.plan.svg import INK, LABEL_SIZE, at, path, tag, text, text_width, wrap
from apps.dispersion.plan.view import Room, View
from apps.dispersion.study.rose import RHUMBS, WindRose
from apps.dispersion.study.territory import ZONE_LABELS
from apps.geodesy.axes import PLAIN_AXES, Axes

GREY = "#4b535c"
LEGEND_SIZE = 8.5
LEGEND_LEADING = 9.5
ROSE_WIDTH, ROSE_HEIGHT = 124, 126


def _marks(view: View) -> tuple[list[tuple[float, str]], list[tuple[float, str]]]:
    """Round coordinates along X and along Y: where each falls in the view, and its label."""
    west, south, east, north = view.window
    step = round_step(56 / view.scale)

    def between(low: float, high: float) -> list[float]:
        return [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)]

    def label(value: float) -> str:
        return significant(value, 11).replace("-", "−")

    return (
        [(view.point(x, 0)[0], label(x)) for x in between(west, east)],
        [(view.point(0, y)[1], label(y)) for y in between(south, north)],
    )


def graticule(view: View) -> str:
    xs, ys = _marks(view)
    lines = [[(x, 0), (x, view.height)] for x, _ in xs] + [[(0, y), (view.width, y)] for y, _ in ys]
    return path(lines, class_="plan-graticule", stroke="#c9ced4", stroke_width=0.25)


def frame(view: View, axes: Axes = PLAIN_AXES) -> str:
    across, up = axes.shown("X, м", "Y, м")
    xs, ys = _marks(view)
    bottom = view.height
    ticks = [[(x, bottom), (x, bottom + 3)] for x, _ in xs] + [[(-3, y), (0, y)] for y, _ in ys]
    parts = [path(ticks, stroke=INK, stroke_width=0.5)]
    parts += [
        text(words, x, bottom + 11, LABEL_SIZE, "middle", fill=GREY)
        for x, words in xs
        if 10 < x < view.width - 40
    ]
    parts += [_upright(words, y, "middle") for y, words in ys if 40 < y < bottom - 10]
    parts.append(text(across, view.width, bottom + 11, LABEL_SIZE, "end", fill=GREY))
    parts.append(_upright(up, 10, "middle"))
    border = tag("rect", width=view.width, height=bottom, fill="none", stroke=INK, stroke_width=0.7)
    return tag("g", border, class_="plan-frame") + tag("g", parts, class_="plan-ticks")


def inner_ticks(view: View, room: Room) -> str:
    """Coordinates along the top and left edges, for a map with no margin."""
    xs, ys = _marks(view)
    parts = []
    for x, words in xs:
        half = text_width(words, LABEL_SIZE) / 2
        if 14 + half < x < view.width - 30 - half:
            room.take((x - half, 0, x + half, 9))
            parts.append(text(words, x, 8, LABEL_SIZE, "middle", fill=GREY))
    for y, words in ys:
        half = text_width(words, LABEL_SIZE) / 2
        if 12 + half < y < view.height - 28 - half:
            room.take((0, y - half, 9, y + half))
            parts.append(
                tag("g", text(words, 0, 0, LABEL_SIZE, "middle", fill=GREY), transform=at(8, y, -90))
            )
    return tag("g", parts, class_="plan-ticks")


def _upright(words: str, y: float, anchor: str) -> str:
    return tag("g", text(words, 0, 0, LABEL_SIZE, anchor, fill=GREY), transform=at(-5.5, y, -90))


def north(view: View, room: Room, turn_deg: float = 0) -> str:
    """The arrow points to true north, which on a turned grid is not up."""
    x, y = view.width - (28 if turn_deg else 17), 30
    room.take((x - 24, y - 24, x + 24, y + 24) if turn_deg else (x - 11, y - 24, x + 11, y + 14))
    edge = {"stroke": INK, "stroke_width": 0.6, "stroke_linejoin": "round"}
    parts = [
        tag("rect", x=-10, y=-23, width=20, height=37, rx=2, fill="#fff", fill_opacity=0.85),
        path([[(0, -11), (-5, 10), (0, 5.5)]], True, fill=INK, **edge),
        path([[(0, -11), (5, 10), (0, 5.5)]], True, fill="#fff", **edge),
        text("С", 0, -13.5, 9.5, "middle", font_weight="bold"),
    ]
    return tag("g", parts, class_="plan-north", transform=at(x, y, -turn_deg))


def scale_bar(view: View, room: Room) -> str:
    metres = round_step(45 / view.scale)
    length = metres * view.scale
    number, unit = (metres / 1000, "км") if metres >= 1000 else (metres, "м")
    x, y = 14, view.height - 13
    width = length + 30
    room.take((x - 7, y - 13, x - 7 + width, y + 7))
    parts = [tag("rect", x=-7, y=-13, width=width, height=20, rx=2, fill="#fff", fill_opacity=0.85)]
    for index in range(4):
        place = {"x": index * length / 4, "width": length / 4, "height": 3}
        parts.append(tag("rect", fill="#fff" if index % 2 else INK, stroke=INK, stroke_width=0.5, **place))
    for part in (0, 0.5, 1):
        parts.append(text(significant(number * part), length * part, -3, LABEL_SIZE, "middle"))
    parts.append(text(unit, length + text_width(significant(number), LABEL_SIZE) / 2 + 2, -3, LABEL_SIZE))
    return tag("g", parts, class_="plan-scale", data_metres=repr(metres), transform=at(x, y))


def wind_rose(rose: WindRose, x: float, y: float, turn_deg: float = 0) -> str:
    """(x, y) is the top left corner of a ROSE_WIDTH by ROSE_HEIGHT block. It is turned as the map is."""
    radius = 33
    angles = np.radians(np.arange(8) * 45 - turn_deg)
    rays = np.column_stack([np.sin(angles), -np.cos(angles)])
    tips = rays * (np.array(rose.percent) / max(rose.percent) * radius)[:, None]
    thin = {"stroke": "#aab1b9", "stroke_width": 0.35}
    parts = [tag("circle", r=radius * part, fill="none", **thin) for part in (0.5, 1.0)]
    parts.append(path([[(0, 0), ray * radius] for ray in rays], False, **thin))
    parts.append(
        path([tips], True, fill=symbols.BLUE, fill_opacity=0.22, stroke=symbols.BLUE, stroke_width=0.9)
    )
    for (across, down), rhumb, percent in zip(rays.tolist(), RHUMBS, rose.percent, strict=True):
        anchor = "middle" if abs(across) < 0.1 else "start" if across > 0 else "end"
        words = f"{rhumb} {significant(percent, 3)}"
        parts.append(text(words, across * (radius + 3), down * (radius + 6) + 2.5, LABEL_SIZE, anchor))
    parts.append(text("Роза ветров, %", 0, -radius - 21, LEGEND_SIZE, "middle", font_weight="bold"))
    if rose.calm_percent:
        parts.append(text(f"штиль {significant(rose.calm_percent, 3)}", 0, radius + 20, LABEL_SIZE, "middle"))
    return tag("g", parts, class_="plan-rose", transform=at(x + ROSE_WIDTH / 2, y + radius + 30))


def _entries(unit: str) -> dict[str, tuple[str, str]]:
    patch = shapely.box(-10, -3.8, 10, 3.8)
    corners, line = symbols.outlines(patch), [[(-10, 0), (10, 0)]]
    small = symbols.outlines(shapely.box(-6, -3, 6, 3))
    return {
        "stack": (symbols.stack(), "Точечный источник"),
        "line": (path([[(-7, 0), (7, 0)]], **symbols.LINE_SOURCE), "Линейный источник"),
        "area": (path(small, True, **symbols.AREA_SOURCE), "Площадной источник"),
        "boundary": (path(line, **symbols.ZONE_STROKES["boundary"]), ZONE_LABELS["boundary"]),
        "sanitary": (path(line, **symbols.ZONE_STROKES["sanitary"]), "Граница СЗЗ"),
        "housing": (symbols.zone("housing", patch, patch), ZONE_LABELS["housing"]),
        "recreation": (symbols.zone("recreation", patch, patch), ZONE_LABELS["recreation"]),
        "point": (symbols.control_point(), "Расчётная точка и её номер"),
        "maximum": (symbols.maximum(), "Точка максимума на нормируемой территории"),
        "isoline": (path(line, **symbols.isoline_stroke(0.5)), f"Изолиния, доли {unit}"),
        "limit": (path(line, **symbols.isoline_stroke(1)), f"Изолиния 1 {unit}"),
        "over": (path(corners, True, **symbols.OVER_LIMIT), f"Выше 1 {unit}"),
        "grid": (path(line, **symbols.GRID_EDGE), "Край расчётной сетки: за ним поле не показано"),
    }


def legend(
    shown: set[str], unit: str, notes: list[str], x: float, y: float, width: float, columns: int
) -> tuple[str, float]:
    """Explains only what the map shows. Returns the markup and its height."""
    entries = {kind: entry for kind, entry in _entries(unit).items() if kind in shown}
    if {"over", "recreation"} <= shown:
        entries["over"] = (entries["over"][0], f"Выше 1 {unit}, а в зоне отдыха выше 0,8 {unit}")
    parts = [text("Условные обозначения", 0, 9, LEGEND_SIZE, font_weight="bold")] if entries else []
    rows, column_width = math.ceil(len(entries) / columns), width / columns
    height = 0.0
    for column in range(columns):
        top = 23.0
        for symbol, words in list(entries.values())[column * rows : (column + 1) * rows]:
            parts.append(tag("g", symbol, transform=at(column * column_width + 10, top - 2.8)))
            for line in wrap(words, LEGEND_SIZE, column_width - 30):
                parts.append(text(line, column * column_width + 26, top, LEGEND_SIZE))
                top += LEGEND_LEADING
            top += 3
            height = max(height, top - 8)
    for note in notes:
        for line in wrap(note, 8, width, 6):
            height += LEGEND_LEADING
            parts.append(text(line, 0, height, 8, fill=GREY, font_style="italic"))
    return tag("g", parts, class_="plan-legend", transform=at(x, y)), height + 4
