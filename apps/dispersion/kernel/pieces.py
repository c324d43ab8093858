"""Lines and areas as weighted points, divided as finely as one receptor needs at any wind.

A plume is narrow across and smooth along, so the division is fine in the bearing seen from the receptor
and coarse in distance. Every panel takes the two-point Gauss rule.
"""

import math

import numpy as np

from apps.dispersion.kernel.compiling import inner
from apps.dispersion.kernel.layout import Doubles, Indices, Records

GAUSS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))
POINT_ANGLE = 0.02  # radians: anything that looks smaller is one point
PANEL_ANGLE = 0.14  # the narrowest plume has a standard deviation of 0.1
PANEL_RATIO = 1.7  # of the far end's distance to the near end's
ROUGH_PANEL_RATIO = 1.15  # over rough ground the plume has a step
EDGE_RATIO = 1.4  # how much the distance to an area's edge may change across a panel


@inner
def _put(pieces: Doubles, count: int, dx: float, dy: float, weight: float) -> int:
    # Counting goes on past the end, which tells the caller how much room is needed.
    if count < len(pieces):
        pieces[count, 0], pieces[count, 1], pieces[count, 2] = dx, dy, weight
    return count + 1


@inner
def divide(shape: np.void, x: float, y: float, pieces: Doubles, count: int) -> int:
    """Appends rows of (east, north, weight), measured from the receptor. Returns the new count."""
    dx, dy = shape["x"] - x, shape["y"] - y
    along_x, along_y = shape["x2"] - shape["x"], shape["y2"] - shape["y"]
    length, width = math.sqrt(along_x**2 + along_y**2), shape["width"]
    if length == 0:
        return _put(pieces, count, dx, dy, 1.0)
    ex, ey = along_x / length, along_y / length
    # From here on the first axis runs along the source and the second across it.
    start, side = dx * ex + dy * ey, dy * ex - dx * ey
    distance = math.sqrt((start + length / 2) ** 2 + side**2)
    ratio = ROUGH_PANEL_RATIO if shape["terrain"] > 1 else PANEL_RATIO
    first = count
    if math.sqrt(length**2 + width**2) < PANEL_ANGLE * distance and shape["terrain"] == 1:
        count = _far(start, side, length, width, distance, pieces, count)
    elif width <= 1e-6 * length:
        count = _line(start, side, length, shape["height"], ratio, pieces, count)
    else:
        count = _area(start, side, length, width, shape["height"], ratio, pieces, count)
    for index in range(first, min(count, len(pieces))):
        along, across = pieces[index, 0], pieces[index, 1]
        pieces[index, 0], pieces[index, 1] = along * ex - across * ey, along * ey + across * ex
    return count


@inner
def _far(
    start: float, side: float, length: float, width: float, distance: float, pieces: Doubles, count: int
) -> int:
    steps = 2 if length > POINT_ANGLE * distance else 1
    strips = 2 if width > POINT_ANGLE * distance else 1
    for step in range(steps):
        along = start + length * (GAUSS[step] if steps == 2 else 0.5)
        for strip in range(strips):
            across = side + width * (GAUSS[strip] - 0.5 if strips == 2 else 0.0)
            count = _put(pieces, count, along, across, 1 / (steps * strips))
    return count


@inner
def _line(
    start: float, side: float, length: float, height: float, ratio: float, pieces: Doubles, count: int
) -> int:
    shortest = 1e-4 * min(length, height)
    for sign in (1.0, -1.0):  # outwards from the foot of the perpendicular, each way
        near = max(min(sign * start, sign * (start + length)), 0.0)
        far = max(sign * start, sign * (start + length))
        while near < far:
            distance = math.sqrt(near**2 + side**2)
            step = (ratio - 1) * distance
            if step * abs(side) > PANEL_ANGLE * distance**2:
                step = PANEL_ANGLE * distance**2 / abs(side)
            end = min(near + max(step, shortest), far)
            for node in GAUSS:
                along = sign * (near + node * (end - near))
                count = _put(pieces, count, along, side, (end - near) / (2 * length))
            near = end
    return count


@inner
def _chord(angle: float, box: tuple[float, float, float, float]) -> tuple[float, float]:
    """The distances at which a ray from the receptor enters and leaves the rectangle."""
    cos, sin = math.cos(angle), math.sin(angle) + 1e-300
    enters = max(min(box[0] / cos, box[1] / cos), min(box[2] / sin, box[3] / sin), 0.0)
    leaves = min(max(box[0] / cos, box[1] / cos), max(box[2] / sin, box[3] / sin))
    return enters, leaves


@inner
def _is_even(first: float, last: float, box: tuple[float, float, float, float]) -> bool:
    """Whether the near and far edges keep their distance between two bearings."""
    margin = 0.01 * (last - first)
    near_a, far_a = _chord(first + margin, box)
    near_b, far_b = _chord(last - margin, box)
    if far_a <= near_a and far_b <= near_b:
        return True
    return (
        max(far_a, far_b) <= EDGE_RATIO * min(far_a, far_b)
        and max(near_a, near_b) <= EDGE_RATIO * min(near_a, near_b) + 0.02 * far_a
    )


@inner
def _area(
    start: float,
    side: float,
    length: float,
    width: float,
    height: float,
    ratio: float,
    pieces: Doubles,
    count: int,
) -> int:
    """Polar panels about the receptor, with a break at the bearing of each corner."""
    box = (start, start + length, side - width / 2, side + width / 2)
    corners = (
        math.atan2(box[2], box[0]),
        math.atan2(box[2], box[1]),
        math.atan2(box[3], box[0]),
        math.atan2(box[3], box[1]),
    )
    angle = min(corners)
    full_turn = angle + 2 * math.pi
    while angle < full_turn:
        corner = full_turn
        for bearing in corners:
            if angle < bearing < corner:
                corner = bearing
        near, far = _chord((angle + corner) / 2, box)
        while far > near and angle < corner:
            step = (corner - angle) / math.ceil((corner - angle) / PANEL_ANGLE)
            while step > 1e-8 and not _is_even(angle, angle + step, box):
                step /= 2
            for node in GAUSS:
                weight = step / (2 * length * width)
                count = _ray(angle + node * step, box, weight, height, ratio, pieces, count)
            angle = angle + step if corner - angle - step > 1e-12 else corner
        angle = corner
    return count


@inner
def _ray(
    angle: float,
    box: tuple[float, float, float, float],
    weight: float,
    height: float,
    ratio: float,
    pieces: Doubles,
    count: int,
) -> int:
    near, far = _chord(angle, box)
    cos, sin = math.cos(angle), math.sin(angle)
    while near < far:
        # No plume peaks nearer than about its source's height, so one panel covers that stretch.
        end = min(max(near * ratio, height), far)
        if end - near < 0.05 * near:
            middle = (near + end) / 2
            count = _put(pieces, count, middle * cos, middle * sin, weight * middle * (end - near))
        else:
            for node in GAUSS:
                radius = near + node * (end - near)
                count = _put(pieces, count, radius * cos, radius * sin, weight * radius * (end - near) / 2)
        near = end
    return count


@inner
def divide_all(shapes: Records, x: float, y: float, pieces: Doubles, starts: Indices) -> None:
    """Shape s gets the rows starts[s] to starts[s + 1], which may run past the end of `pieces`."""
    for index in range(len(shapes)):
        starts[index + 1] = divide(shapes[index], x, y, pieces, starts[index])
