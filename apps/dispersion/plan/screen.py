"""The plan for a page: the map fills a frame of any size, and its legend stands apart."""

import dataclasses
import math
from typing import NamedTuple

from apps.dispersion.plan import furniture
from apps.dispersion.plan.drawing import Plan, notes_of, world
from apps.dispersion.plan.layers import Layers
from apps.dispersion.plan.svg import tag
from apps.dispersion.plan.view import Room, View
from apps.dispersion.study.footprint import Placed

PIXELS = 1.5  # in a view unit: it makes a label 12 pixels high
LEGEND_WIDTH = 200
MARGIN = 0.3  # of the frame: what is drawn past each edge, to be seen while the user pans


class Screen(NamedTuple):
    map: str
    legend: str
    notes: list[str]
    sources: list[str]  # the numbers of those that are drawn


def draw_screen(plan: Plan, x_m: float, y_m: float, pixels_a_metre: float, width: int, height: int) -> Screen:
    """The view of `width` by `height` pixels about a centre. The plan's window and layout do not count."""
    west, north = x_m - width / 2 / pixels_a_metre, y_m + height / 2 / pixels_a_metre
    view = View(west, north, pixels_a_metre / PIXELS, width / PIXELS, height / PIXELS)
    plan = dataclasses.replace(plan, sources=[source for source in plan.sources if _is_near(source, view)])
    room = Room(view)
    fittings = [furniture.north(view, room, plan.axes.turn_deg), furniture.scale_bar(view, room)]
    fittings.append(furniture.inner_ticks(view, room))
    layers = Layers(view, room)
    drawn = world(plan, layers) + tag("g", fittings, class_="plan-furniture")
    key, bottom = furniture.legend(layers.shown, plan.unit, [], 1, 0, LEGEND_WIDTH, 1)
    if plan.wind_rose:
        key += furniture.wind_rose(
            plan.wind_rose, (LEGEND_WIDTH - furniture.ROSE_WIDTH) / 2, bottom + 2, plan.axes.turn_deg
        )
        bottom += furniture.ROSE_HEIGHT + 2
    return Screen(
        _svg(drawn, view.width, view.height, "plan", plan.title or "Карта-схема площадки"),
        _svg(key, LEGEND_WIDTH, math.ceil(bottom), "plan-key", "Условные обозначения"),
        notes_of(plan, layers),
        [source.number for source in plan.sources],
    )


def _is_near(source: Placed, view: View) -> bool:
    west, south, east, north = view.window
    reach = MARGIN * max(east - west, north - south) + (source.width_m or 0) / 2
    xs = (source.x_m, source.x_m if source.x2_m is None else source.x2_m)
    ys = (source.y_m, source.y_m if source.y2_m is None else source.y2_m)
    return max(west - max(xs), min(xs) - east, south - max(ys), min(ys) - north) <= reach


def _svg(content: str, width: float, height: float, kind: str, label: str) -> str:
    size = {"viewBox": f"0 0 {width} {height}", "width": width * PIXELS, "height": height * PIXELS}
    return tag("svg", content, class_=kind, role="img", aria_label=label, **size)
