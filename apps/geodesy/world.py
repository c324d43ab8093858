"""A world file (PGW, JGW, TFW, WLD): six numbers that put a scan's pixels on the ground."""

from apps.common.errors import InputError
from apps.common.files import decode_text
from apps.common.numbers import parse_number
from apps.geodesy.features import look_like_degrees
from apps.geodesy.placing import Placer

LARGEST_MISFIT = 0.002  # of the diagonal: a scan is only moved, turned and scaled evenly


def scan_corners(data: bytes, width: int, height: int, placer: Placer) -> tuple[complex, complex]:
    """The top left and the bottom right corner of a scan of that many pixels, as x + iy in site metres."""
    east_by_column, north_by_column, east_by_row, north_by_row, east, north = _numbers(data)
    corners = []
    for column, row in [(0, 0), (width, 0), (width, height)]:
        # The file places the middle of the first pixel, half a pixel in from the corner.
        right, down = column - 0.5, row - 0.5
        corners.append(
            (
                east + right * east_by_column + down * east_by_row,
                north + right * north_by_column + down * north_by_row,
            )
        )
    # A degree is 111 km, so a pixel of a small scan in metres is far larger than one in degrees.
    in_degrees = look_like_degrees(corners) and abs(complex(east_by_column, north_by_column)) < 0.001
    convert, _ = placer.converter("degrees" if in_degrees else "metres")
    top_left, top_right, bottom_right = (complex(*convert(*corner)) for corner in corners)
    diagonal = bottom_right - top_left
    expected = top_left + diagonal * width / complex(width, -height)
    if not abs(top_right - expected) < LARGEST_MISFIT * abs(diagonal):
        raise InputError(
            "по этим числам скан пришлось бы растянуть или отразить: проверьте, не перепутаны ли оси, "
            "или пересохраните скан в системе координат объекта"
        )
    return top_left, bottom_right


def _numbers(data: bytes) -> list[float]:
    words = decode_text(data[:2000]).replace("\x1a", "").split()
    if len(words) != 6:
        raise InputError("нужно ровно шесть чисел, по одному в строке")
    numbers = []
    for line, word in enumerate(words, 1):
        try:
            numbers.append(parse_number(word))
        except ValueError as error:
            raise InputError(str(error), f"строка {line}") from None
    return numbers
