"""The site plan: one SVG for the browser and for the volume."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import shapely

from apps.common.errors import InputError
from apps.common.text import plural
from apps.dispersion.plan import furniture
from apps.dispersion.plan.isolines import Surface
from apps.dispersion.plan.layers import Layers, Marker
from apps.dispersion.plan.svg import at, short, tag, text, wrap
from apps.dispersion.plan.underlay import LineUnderlay, RasterUnderlay
from apps.dispersion.plan.view import Box, Room, View
from apps.dispersion.study.footprint import Placed, footprint
from apps.dispersion.study.rose import WindRose
from apps.dispersion.study.territory import Territory
from apps.geodesy.axes import PLAIN_AXES, Axes

Layout = Literal["portrait", "landscape"]

# In points, to fit the text area of an A4 page with a caption: 170 mm wide, or 250 mm by 150 mm.
WIDTHS = {"portrait": 482, "landscape": 708}
LANDSCAPE_HEIGHT = 425
LEGEND_WIDTH = 160
AXIS = 15  # room for the coordinates
TITLE_SIZE = 10.5
TALLEST_FRAME = 420  # with its legend and caption, a portrait figure must fit under an annex's heading
TALLEST_FIELD = 372  # and the first dispersion map under the annex's opening paragraph as well
POINTS_A_METRE = 72 / 0.0254
ROUND_SCALES = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10)


@dataclass(frozen=True)
class Plan:
    sources: Sequence[Placed] = ()
    territory: Territory = field(default_factory=Territory)
    markers: Sequence[Marker] | None = None  # by default the territory's own points
    surface: Surface | None = None  # without it, a bare site plan
    wind_rose: WindRose | None = None
    underlays: Sequence[RasterUnderlay | LineUnderlay] = ()
    window: Box | None = None  # west, south, east, north in metres; by default the field, or everything
    title: str = ""
    notes: Sequence[str] = ()
    unit: str = "ПДК"
    layout: Layout = "portrait"
    axes: Axes = PLAIN_AXES

    @property
    def is_empty(self) -> bool:
        return not (self.sources or self.territory.zones or self.points())

    def points(self) -> Sequence[Marker]:
        if self.markers is not None:
            return self.markers
        return [Marker(n, p.x_m, p.y_m, p.name) for n, p in enumerate(self.territory.points, 1)]


def draw_plan(plan: Plan) -> str:
    width, portrait = WIDTHS[plan.layout], plan.layout == "portrait"
    heading = wrap(plan.title, TITLE_SIZE * 1.08, width - AXIS, 2) if plan.title.strip() else []
    top = 13 * len(heading) + (5 if heading else 1)
    view = _view(plan, top)
    room = Room(view)
    fittings = [furniture.frame(view, plan.axes), furniture.north(view, room, plan.axes.turn_deg)]
    fittings.append(furniture.scale_bar(view, room))
    layers = Layers(view, room)
    drawn = world(plan, layers)

    scale = f"{round(POINTS_A_METRE / view.scale):,}".replace(",", "\xa0")
    notes = [f"Масштаб 1:{scale}.", *notes_of(plan, layers)]
    rose_height = furniture.ROSE_HEIGHT if plan.wind_rose else 0
    if portrait:
        y = view.height + AXIS + 5
        full_width = width - AXIS - 1
        room_for_legend = full_width - (furniture.ROSE_WIDTH + 6 if plan.wind_rose else 0)
        columns = 2 if plan.wind_rose else 3
        key, height = furniture.legend(layers.shown, plan.unit, notes, 0, y, room_for_legend, columns)
        rose_at: tuple[float, float] = (full_width - furniture.ROSE_WIDTH, y)
        bottom = y + max(height, rose_height)
    else:
        x = view.width + 12
        key, height = furniture.legend(layers.shown, plan.unit, notes, x, 0, width - AXIS - x - 1, 1)
        rose_at = (x + 10, max(height + 8, view.height - rose_height))
        bottom = max(view.height + AXIS, rose_at[1] + rose_height)
    fittings.append(key)
    if plan.wind_rose:
        fittings.append(furniture.wind_rose(plan.wind_rose, *rose_at, plan.axes.turn_deg))
    for index, line in enumerate(heading):
        y = 11 + 13 * index - top
        fittings.append(text(line, 0, y, TITLE_SIZE, class_="plan-title", font_weight="bold"))

    # Plans that share a page share this id only when they would clip alike.
    clip = f"plan-clip-{short(view.width)}-{short(view.height)}"
    sheet = [
        tag("defs", tag("clipPath", tag("rect", width=view.width, height=view.height), id=clip)),
        tag("rect", class_="plan-paper", width=view.width, height=view.height, fill="#fff"),
        tag("g", drawn, class_="plan-map", clip_path=f"url(#{clip})"),
        tag("g", fittings, class_="plan-furniture"),
    ]
    total = math.ceil(top + bottom)
    return tag(
        "svg",
        tag("g", sheet, class_="plan-sheet", transform=at(AXIS, top)),
        xmlns="http://www.w3.org/2000/svg",
        class_="plan",
        viewBox=f"0 0 {width} {total}",
        width=f"{width}pt",
        height=f"{total}pt",
        data_true_width=width,  # in points: at any other size the stated scale would be wrong
        role="img",
        aria_label=plan.title or "Карта-схема площадки",
    )


def site_window(sources: Sequence[Placed], territory: Territory) -> Box:
    """A window on the plant alone, in which the numbers of its sources have room."""
    return _padded([*map(footprint, sources), territory.shape("boundary")])


def notes_of(plan: Plan, layers: Layers) -> list[str]:
    """The plan's own notes, and what the drawn layers had to leave out."""
    notes = list(plan.notes)
    if layers.unnumbered:
        count = plural(layers.unnumbered, "источника", "источников", "источников")
        notes.append(f"В этом масштабе не подписаны номера {count}.")
    frame = shapely.box(*layers.view.window)
    if any(not under.extent().intersects(frame) for under in plan.underlays):
        notes.append(f"Подложка лежит за рамкой карты: проверьте её координаты ({plan.axes.directions}).")
    return [*notes, plan.axes.note] if plan.axes.note else notes


def _view(plan: Plan, top: float) -> View:
    window = plan.window or whole_window(plan)
    west, south, east, north = window
    if not all(abs(edge) <= 1e9 for edge in window) or min(east - west, north - south) < 1:
        raise InputError("окно карты должно быть не меньше 1 м по каждой стороне", "window")
    width = WIDTHS[plan.layout] - AXIS - 1
    aspect = (north - south) / (east - west)
    if plan.layout == "portrait":
        height: float = round(min(width * max(aspect, 0.55), TALLEST_FRAME))
        if plan.surface is not None:  # a field fills its frame, with no blank paper past its grid
            height = min(height, TALLEST_FIELD)
            width = round(min(max(height / aspect, 0.8 * width), width))
    else:
        height = LANDSCAPE_HEIGHT - top - AXIS
        width = round(min(max(height / aspect, 0.8 * height), width - LEGEND_WIDTH))
    fitted = View.showing(window, width, height)
    scale = POINTS_A_METRE / _denominator(POINTS_A_METRE / fitted.scale, plan)
    x_m, y_m = (west + east) / 2, (south + north) / 2
    return View(x_m - width / 2 / scale, y_m + height / 2 / scale, scale, width, height)


def _denominator(least: float, plan: Plan) -> float:
    """A site plan gets a round scale, for a ruler. A field's is cut to three digits, to stay in its grid."""
    power = 10 ** math.floor(math.log10(least))
    if plan.surface is not None:
        return float(max(round(math.floor(100 * least / power) * power / 100), 1))
    return float(math.ceil(next(step * power for step in ROUND_SCALES if step * power >= least)))


def whole_window(plan: Plan) -> Box:
    if plan.surface is not None and min(plan.surface.values.shape) > 1:
        return plan.surface.bounds
    shapes = [*map(footprint, plan.sources), *(zone.polygon for zone in plan.territory.zones)]
    shapes += [shapely.Point(marker.x_m, marker.y_m) for marker in plan.points()]
    if not shapes:  # a new site: show what the user will draw over
        shapes = [under.extent() for under in plan.underlays]
    return _padded(shapes)


def _padded(shapes: list[shapely.Geometry]) -> Box:
    everything = shapely.GeometryCollection(shapes)
    if everything.is_empty:
        return -500, -500, 500, 500
    west, south, east, north = everything.bounds
    size = max(east - west, north - south)
    margin = max(0.1 * size, 10) if size else 100
    return west - margin, south - margin, east + margin, north + margin


def world(plan: Plan, layers: Layers) -> str:
    view, territory, markers = layers.view, plan.territory, plan.points()
    surface = plan.surface
    isolines = surface.isolines() if surface else []
    field = [layers.bands(surface, territory), layers.grid_edge(surface)] if surface else []
    groups = {
        "underlay": [*map(layers.underlay, plan.underlays), furniture.graticule(view)],
        "field": field,
        "zones": layers.zones(territory),
        "isolines": [layers.isoline(isoline) for isoline in isolines],
        "sources": layers.sources(plan.sources),
        "points": [layers.marker(marker) for marker in markers],
    }
    labels = [layers.marker_label(marker) for marker in markers if marker.note]
    for turn, isoline in enumerate(reversed(isolines)):
        labels += layers.isoline_labels(isoline, turn)
    labels += layers.source_labels(plan.sources, sparing=surface is not None)
    labels += [layers.marker_label(marker) for marker in markers if not marker.note]
    labels += layers.zone_labels(territory)
    groups["labels"] = labels
    return tag(
        "g",
        [tag("g", content, class_=f"plan-{name}") for name, content in groups.items()],
        class_="plan-world",
        data_west=repr(float(view.west_m)),
        data_north=repr(float(view.north_m)),
        data_scale=repr(float(view.scale)),
        data_width=view.width,
        data_height=view.height,
    )
