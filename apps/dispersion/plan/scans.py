"""Reduces a scanned sheet of any size up to A0 at 300 dpi, without ever holding it whole in colour."""

import io
import math

from PIL import (
    BmpImagePlugin,
    ExifTags,
    Image,
    ImageFile,
    ImageOps,
    JpegImagePlugin,
    PngImagePlugin,
    TiffImagePlugin,
)

from apps.common.errors import InputError

MOST_PIXELS = 150_000_000  # A0 at 300 dpi has 139 million
MOST_INTERLACED_PIXELS = 80_000_000  # such a file cannot be read row by row
MOST_UNPACKED_PIXELS = 36_000_000  # a larger file is streamed
MOST_SIDE = 65_500
LONGEST_SIDE = 3000  # pixels: 300 dpi across a landscape figure
BAND_ROWS = 256
_READERS: dict[tuple[bytes, ...], type[ImageFile.ImageFile]] = {
    (b"\x89PNG",): PngImagePlugin.PngImageFile,
    (b"\xff\xd8",): JpegImagePlugin.JpegImageFile,
    (b"II*\0", b"MM\0*"): TiffImagePlugin.TiffImageFile,
    (b"BM",): BmpImagePlugin.BmpImageFile,
}
IMAGE_MARKS = tuple(mark for marks in _READERS for mark in marks)
_UNREADABLE = "изображение не читается: нужен целый файл PNG, JPEG, TIFF или BMP"


def open_scan(data: bytes) -> ImageFile.ImageFile:
    """Reads the header alone. `Image.open` would warn of an A0 sheet, so the limits are checked here."""
    reader = next((reader for marks, reader in _READERS.items() if data.startswith(marks)), None)
    if reader is None:
        raise InputError(_UNREADABLE)
    try:
        scan = reader(io.BytesIO(data))
    except (OSError, ValueError, SyntaxError):
        raise InputError(_UNREADABLE) from None
    pixels = scan.width * scan.height
    # A BMP is unpacked whole, and in colour each of its pixels takes four bytes.
    is_colour_bmp = scan.format == "BMP" and scan.mode not in ("1", "L", "P")
    if (
        pixels > MOST_PIXELS
        or max(scan.size) > MOST_SIDE
        or (is_colour_bmp and pixels > MOST_UNPACKED_PIXELS)
    ):
        raise InputError(
            f"изображение {scan.width}×{scan.height} слишком велико: принимается лист до A0 при 300 dpi "
            f"({MOST_PIXELS // 10**6} млн точек); уменьшите разрешение"
        )
    if pixels > MOST_INTERLACED_PIXELS and (scan.info.get("interlace") or scan.info.get("progressive")):
        raise InputError(
            "такой большой скан нужно сохранить без чересстрочной (interlaced) или прогрессивной развёртки"
        )
    return scan


def orientation_of(scan: Image.Image) -> int:
    """As EXIF numbers it: 1 is upright."""
    value = scan.getexif().get(ExifTags.Base.Orientation, 1)
    return value if isinstance(value, int) else 1


def read_scan(data: bytes, longest_side: int = LONGEST_SIDE) -> Image.Image:
    """A scan as the browser and the PDF show alike: upright, on white, of a bounded size."""
    # Importing WeasyPrint makes Pillow pad a cut file silently, for the whole process.
    lenient, ImageFile.LOAD_TRUNCATED_IMAGES = ImageFile.LOAD_TRUNCATED_IMAGES, False
    try:
        with open_scan(data) as scan:
            if scan.width * scan.height > MOST_UNPACKED_PIXELS and scan.format != "BMP":
                paper, orientation = _streamed(data, str(scan.format), longest_side)
            else:
                scan.load()
                paper, orientation = _by_bands(scan, longest_side), orientation_of(scan)
    except (OSError, ValueError, SyntaxError):
        raise InputError(_UNREADABLE) from None
    finally:
        ImageFile.LOAD_TRUNCATED_IMAGES = lenient
    paper.getexif()[ExifTags.Base.Orientation] = orientation
    ImageOps.exif_transpose(paper, in_place=True)
    return paper


def _reduced_size(width: int, height: int, longest_side: int) -> tuple[int, int]:
    times = min(longest_side / max(width, height), 1)
    return max(round(width * times), 1), max(round(height * times), 1)


def _by_bands(scan: Image.Image, longest_side: int) -> Image.Image:
    """Only a band at a time is turned into colour and laid on white."""
    paper = Image.new("RGB", _reduced_size(*scan.size, longest_side), "white")
    ratio = scan.height / paper.height
    rows, margin = math.ceil(BAND_ROWS / ratio), math.ceil(2 * ratio)  # the filter looks past a band's edges
    for top in range(0, paper.height, rows):
        bottom = min(top + rows, paper.height)
        first, last = max(int(top * ratio) - margin, 0), min(int(bottom * ratio) + margin, scan.height)
        band = scan.crop((0, first, scan.width, last))
        if band.mode.startswith("I;16"):  # a plain conversion would clip it to white
            band = band.point(lambda value: value / 257)
        box = (0, top * ratio - first, scan.width, min(bottom * ratio, last) - first)
        band = band.convert("RGBA").resize((paper.width, bottom - top), box=box)
        paper.paste(band, (0, top), band)
    return paper


def _streamed(data: bytes, kind: str, longest_side: int) -> tuple[Image.Image, int]:
    """By libvips, which decodes and shrinks some rows at a time. Returns the orientation too."""
    import pyvips

    pyvips.cache_set_max(0)  # it would keep the file and its buffers after the call
    try:
        load = getattr(pyvips.Image, f"{kind.lower()}load_buffer")
        scan = load(data, access="sequential", fail_on="error")
        orientation = scan.get("orientation") if scan.get_typeof("orientation") else 1
        width, height = _reduced_size(scan.width, scan.height, longest_side)
        scan = scan.colourspace("srgb")
        if scan.hasalpha():
            scan = scan.flatten(background=255)
        scan = scan[:3].resize(width / scan.width, vscale=height / scan.height).cast("uchar")
        return Image.frombytes("RGB", (scan.width, scan.height), scan.write_to_memory()), orientation
    except pyvips.Error:
        raise InputError(_UNREADABLE) from None
