"""The layers of the map. They move together when the user pans and zooms."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from apps.dispersion.plan import symbols
from apps.dispersion.plan.isolines import USUAL_LEVELS, Isoline, Surface
from apps.dispersion.plan.svg import INK, LABEL_SIZE, at, path, plain, tag, text, text_width, wrap
from apps.dispersion.plan.underlay import LineUnderlay, RasterUnderlay
from apps.dispersion.plan.view import Box, Room, View, box_around
from apps.dispersion.study.footprint import Placed, footprint
from apps.dispersion.study.territory import RECREATION_SHARE, ZONE_LABELS, Territory

NEAR = (3.2, 5.0)
FAR = (10.0, 16.0, 24.0)
CROWDED = 12  # with another source this near, it is not clear whose a number is
GRIP = tag("circle", r=4, fill="none", pointer_events="all")  # a dot alone is too small for a mouse
LINE_GRIP: dict[str, Any] = {"class_": "plan-grip", "stroke_width": 6, "pointer_events": "stroke"}
SHORTEST_LABELLED = 70  # a level's lesser rings below this length go without a label


class Marker(NamedTuple):
    """A numbered control point, or a maximum of the field."""

    number: int
    x_m: float
    y_m: float
    name: str = ""
    note: str = ""  # printed after the number, such as "0,83 ПДК"
    is_maximum: bool = False


class Layers:
    """Draw the symbols first and then the labels, most needed first: each takes the room that is left."""

    def __init__(self, view: View, room: Room) -> None:
        self.view, self.room = view, room
        self.frame = shapely.box(0, 0, view.width, view.height)
        self.shown: set[str] = set()  # what the legend must explain
        self.unnumbered = 0
        self._lettered = Room(view)  # labels alone: a leader may cross a symbol, but no text
        self._points: list[tuple[float, float]] = []

    def underlay(self, underlay: RasterUnderlay | LineUnderlay) -> str:
        if isinstance(underlay, LineUnderlay):
            return path([self.view.xy(line) for line in underlay.lines if line], **symbols.UNDERLAY)
        left, top = self.view.point(underlay.x_min_m, underlay.y_max_m)
        right, bottom = self.view.point(underlay.x_max_m, underlay.y_min_m)
        place = {"x": left, "y": top, "width": right - left, "height": bottom - top}
        image = tag("image", href=underlay.data_uri, preserveAspectRatio="none", **place)
        # A veil, since a translucent image is not drawn alike by every renderer.
        veiled = image + tag("rect", fill="#fff", fill_opacity=1 - underlay.opacity, **place)
        turn = f"rotate({-underlay.turn_deg:.4f} {(left + right) / 2:.2f} {(top + bottom) / 2:.2f})"
        return tag("g", veiled, transform=turn) if underlay.turn_deg else veiled

    def bands(self, surface: Surface, territory: Territory) -> str:
        def filled(world: BaseGeometry, **look: object) -> str:
            rings = symbols.outlines(self.view.shape(world).simplify(0.08))
            return path(rings, True, fill_rule="evenodd", **look)

        over = surface.above(1)
        if territory.has("recreation"):
            over = over.union(surface.above(RECREATION_SHARE).intersection(territory.shape("recreation")))
        self._note("over", self.view.shape(over))
        # At fixed levels, so that one share has one tint on the maps before and after.
        areas = [surface.above(level).difference(over) for level in USUAL_LEVELS if level < 1]
        tints = [filled(area, **symbols.BAND) for area in areas if not area.is_empty]
        return "".join(tints) + filled(over, class_="plan-over-limit", **symbols.OVER_LIMIT)

    def grid_edge(self, surface: Surface) -> str:
        """Blank paper past the grid must not pass for clean air."""
        grid = self.view.shape(shapely.box(*surface.bounds))
        if grid.buffer(1).covers(self.frame):
            return ""
        self.shown.add("grid")
        return path(symbols.outlines(grid), True, class_="plan-grid-edge", **symbols.GRID_EDGE)

    def isoline(self, isoline: Isoline) -> str:
        lines = [line.simplify(0.08) for line in self._lines(isoline)]
        self._note("limit" if isoline.level == 1 else "isoline", shapely.MultiLineString(lines))
        return path(
            [shapely.get_coordinates(line) for line in lines],
            class_="plan-isoline",
            data_level=repr(isoline.level),
            stroke_linejoin="round",
            **symbols.isoline_stroke(isoline.level),
        )

    def zones(self, territory: Territory) -> list[str]:
        drawn = []
        for index, zone in enumerate(territory.zones):
            shape = self.view.shape(zone.polygon)
            self._note(zone.kind, shape if zone.kind in symbols.ZONE_HATCHES else shape.boundary)
            content = _hint(zone.name or ZONE_LABELS[zone.kind])
            content += symbols.zone(zone.kind, shape, self.frame.buffer(self.view.width))
            content += path(symbols.outlines(shape), **LINE_GRIP)
            drawn.append(tag("g", content, class_="plan-zone", data_kind=zone.kind, data_index=index))
        return drawn

    def sources(self, sources: Sequence[Placed]) -> list[str]:
        shapes = [self.view.shape(footprint(source)) for source in sources]
        radius = _stack_radius(shapes)
        drawn = []
        # Areas first, so that they hide no stack.
        for source, shape in sorted(zip(sources, shapes, strict=True), key=lambda pair: -pair[1].area):
            x, y = shape.centroid.x, shape.centroid.y
            if isinstance(shape, shapely.Point):
                kind, symbol = "stack", _pinned(GRIP + symbols.stack(radius), x, y)
            elif isinstance(shape, shapely.LineString):
                kind, symbol = "line", path([shape.coords], **symbols.LINE_SOURCE)
                symbol += path([shape.coords], **LINE_GRIP)
            else:
                kind, symbol = "area", path(symbols.outlines(shape), True, **symbols.AREA_SOURCE)
            self._note(kind, shape)
            self._keep_clear(shape, 2 * radius if kind == "stack" else 2)
            drawn.append(
                tag(
                    "g",
                    _hint(f"Источник {source.number}") + symbol,
                    class_="plan-source",
                    data_number=source.number,
                    data_shape=kind,
                    data_x=repr(source.x_m),
                    data_y=repr(source.y_m),
                    data_x2=None if kind == "stack" else repr(source.x2_m),
                    data_y2=None if kind == "stack" else repr(source.y2_m),
                )
            )
        return drawn

    def marker(self, marker: Marker) -> str:
        x, y = self.view.point(marker.x_m, marker.y_m)
        self._note("maximum" if marker.is_maximum else "point", shapely.Point(x, y))
        self.room.take(box_around(x, y, 6, 6))
        self._points.append((x, y))
        symbol = symbols.maximum() if marker.is_maximum else symbols.control_point()
        return tag(
            "g",
            _hint(f"Точка {marker.number} {marker.name}".strip()) + _pinned(GRIP + symbol, x, y),
            class_="plan-point",
            data_number=marker.number,
            data_x=repr(marker.x_m),
            data_y=repr(marker.y_m),
        )

    def marker_label(self, marker: Marker) -> str:
        words = f"т. {marker.number}" + (f": {marker.note}" if marker.note else "")
        return self._label(
            words,
            *self.view.point(marker.x_m, marker.y_m),
            (4.0, *NEAR[1:], *FAR),
            "plan-point-label",
            marker.number,
            fill=symbols.RED if marker.is_maximum else symbols.BLUE,
            font_weight="bold" if marker.note else None,
        )

    def source_labels(self, sources: Sequence[Placed], sparing: bool) -> list[str]:
        """Numbers beside their sources; then, for the crowded ones, further out on a leader line.

        `sparing` leaves the crowded ones out: over a field they would hide it where it matters most.
        """
        shapes = [(source.number, self.view.shape(footprint(source))) for source in sources]
        waiting = [(number, s.centroid, s.area > 0) for number, s in shapes if self.frame.covers(s.centroid)]
        shown = len(waiting)
        drawn: list[str] = []
        if sparing and waiting:
            centres = [centre for _, centre, _ in waiting]
            neighbours = np.bincount(shapely.STRtree(centres).query(centres, "dwithin", CROWDED)[0])
            waiting = [entry for entry, count in zip(waiting, neighbours, strict=True) if count == 1]
        for gaps in [NEAR] if sparing else [NEAR, FAR]:
            labels = [
                self._label(number, c.x, c.y, (0.0, *gaps) if is_area else gaps, "plan-source-label", number)
                for number, c, is_area in waiting
            ]
            waiting = [entry for entry, label in zip(waiting, labels, strict=True) if not label]
            drawn += filter(None, labels)
        self.unnumbered = shown - len(drawn)
        return drawn

    def zone_labels(self, territory: Territory) -> list[str]:
        drawn = []
        for index, zone in enumerate(territory.zones):
            part = shapely.make_valid(self.view.shape(zone.polygon)).intersection(self.frame)
            if zone.kind in symbols.ZONE_HATCHES and zone.name.strip() and not part.is_empty:
                spot = part.representative_point()
                words = wrap(zone.name, LABEL_SIZE, 120, 1)[0]
                look = {"fill": symbols.ZONE_STROKES[zone.kind]["stroke"], "font_style": "italic"}
                gaps = (0.0, *NEAR, *FAR)
                drawn.append(self._label(words, spot.x, spot.y, gaps, "plan-zone-label", index, **look))
        return drawn

    def isoline_labels(self, isoline: Isoline, turn: int) -> list[str]:
        """`turn` staggers the labels of neighbouring levels."""
        words = symbols.level_label(isoline.level)
        width = text_width(words, LABEL_SIZE) + 2.5
        look = {"fill": symbols.isoline_stroke(isoline.level)["stroke"]}
        look["font_weight"] = "bold" if isoline.level == 1 else None
        visible = shapely.MultiLineString(self._lines(isoline)).intersection(self.frame)
        pieces = sorted(shapely.get_parts(visible), key=lambda piece: -piece.length)
        drawn: list[str] = []
        for line in pieces[:8]:
            if line.length < (SHORTEST_LABELLED if drawn else 3 * width):
                break
            count = math.ceil(line.length / 520)
            for stretch in range(count):
                for attempt in range(24):
                    along = (stretch + (0.4 + 0.07 * turn + 0.382 * attempt) % 1) * line.length / count
                    if place := self._along(line, along, width):
                        x, y, angle = place
                        label = _chip(words, 0, 0, width, 1, **look)
                        label = tag("g", label, transform=at(0, 0, angle))
                        drawn.append(_pinned(label, x, y, "plan-isoline-label"))
                        break
        return drawn

    def _along(self, line: BaseGeometry, along: float, width: float) -> tuple[float, float, float] | None:
        if not width / 2 < along < line.length - width / 2:
            return None
        start, middle, end = (line.interpolate(along + shift * width / 2) for shift in (-1, 0, 1))
        if start.distance(end) < 0.85 * width:  # too sharp a bend
            return None
        angle = (math.degrees(math.atan2(end.y - start.y, end.x - start.x)) + 90) % 180 - 90
        cos, sin = abs(math.cos(math.radians(angle))), abs(math.sin(math.radians(angle)))
        box = box_around(middle.x, middle.y, width * cos + LABEL_SIZE * sin, width * sin + LABEL_SIZE * cos)
        if not self.room.is_free(box):
            return None
        self._letter(box)
        return middle.x, middle.y, angle

    def _label(
        self, words: str, x: float, y: float, gaps: tuple[float, ...], kind: str, key: object, **look: object
    ) -> str:
        width, height = (
            text_width(words, LABEL_SIZE) * (1.08 if look.get("font_weight") else 1) + 2,
            LABEL_SIZE + 0.5,
        )
        if not self.view.holds(x, y):
            return ""
        for box in self.room.beside(x, y, width, height, gaps):
            edge = np.clip((x, y), box[:2], box[2:]) - (x, y)
            length, leader, trail = math.hypot(*edge), "", []
            if length > NEAR[-1] + 0.5:
                leader = path([[edge * 2 / length, edge]], stroke=INK, stroke_width=0.3)
                steps = (x, y) + edge * np.arange(3, length - 1, 2)[:, None] / length
                trail = [box_around(across, down, 1, 1) for across, down in steps.tolist()]
                if not all(map(self._lettered.is_free, trail)):
                    continue
            elif kind == "plan-point-label" and self._as_near_another_point(box, x, y, length):
                continue
            self._letter(box)
            for step in trail:  # keep later labels off the leader
                self.room.take(step)
            dx, dy = (box[0] + box[2]) / 2 - x, (box[1] + box[3]) / 2 - y
            return _pinned(leader + _chip(words, dx, dy, width, 0.85, **look), x, y, kind, data_for=key)
        return ""

    def _as_near_another_point(self, box: Box, x: float, y: float, gap: float) -> bool:
        others = np.array([point for point in self._points if point != (x, y)]).reshape(-1, 2)
        return bool((np.hypot(*(np.clip(others, box[:2], box[2:]) - others).T) < gap + 2).any())

    def _letter(self, box: Box) -> None:
        self.room.take(box)
        self._lettered.take(box)

    def _keep_clear(self, shape: BaseGeometry, size: float) -> None:
        """Keeps labels off a dot, a line or a small area. A large area carries its own number."""
        if shape.area < 200:
            visible = shapely.segmentize(shape.intersection(self.frame), 2)
            for x, y in shapely.get_coordinates(visible).tolist():
                self.room.take(box_around(x, y, size, size))

    def _lines(self, isoline: Isoline) -> list[shapely.LineString]:
        return [shapely.LineString(self.view.xy(line)) for line in isoline.lines if len(line) > 1]

    def _note(self, kind: str, shape: BaseGeometry) -> None:
        if shape.intersects(self.frame):
            self.shown.add(kind)


def _stack_radius(shapes: list[BaseGeometry]) -> float:
    """Smaller dots where they crowd, so that a plant does not turn into one blot."""
    if len(shapes) < 2:
        return 2.2
    centres = shapely.centroid(shapes)
    _, gaps = shapely.STRtree(centres).query_nearest(centres, exclusive=True, return_distance=True)
    return float(np.clip(np.median(gaps) / 2, 1.4, 2.2)) if len(gaps) else 2.2


def _hint(words: str) -> str:
    return tag("title", plain(words))


def _pinned(content: str, x: float, y: float, kind: str = "", **data: object) -> str:
    """Drawn about its own origin, so that a page can keep its size while zooming."""
    return tag("g", content, class_=f"plan-pin {kind}".strip(), transform=at(x, y), **data)


def _chip(words: str, x: float, y: float, width: float, opacity: float, **look: object) -> str:
    # A white plate stands in for a halo, which WeasyPrint draws over the letters.
    place = {"x": x - width / 2, "y": y - LABEL_SIZE / 2, "width": width, "height": LABEL_SIZE}
    plate = tag("rect", rx=2, fill="#fff", fill_opacity=opacity, **place)
    return plate + text(words, x, y + 0.33 * LABEL_SIZE, LABEL_SIZE, "middle", **look)
