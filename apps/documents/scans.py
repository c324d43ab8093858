"""Scanned annexes. They enter a document as pictures, so no script, action or attachment comes along."""

import base64
import io
import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple

import pypdfium2 as pdfium
from PIL import Image, ImageFile, ImageOps, JpegImagePlugin, PngImagePlugin

from apps.common.errors import InputError
from apps.documents.cache import Cache

MAX_BYTES = 50 * 2**20
MAX_PAGES = 100
MAX_PIXELS = 50_000_000  # A4 at 600 dpi has 35 million
LONG_SIDE = 2200  # pixels: about 200 dpi on the printed page

Kind = Literal["pdf", "png", "jpeg"]
_PDFIUM = threading.Lock()  # the library is not thread-safe
_PILLOW = threading.Lock()


class Picture(NamedTuple):
    data: bytes
    width: int
    height: int

    @property
    def natural_width(self) -> float:
        """In points, at the 96 dpi of a screen. Any larger, it would look blurred."""
        return 0.75 * self.width


def check_scan(data: bytes) -> Kind:
    """Tells an upload's kind by its content, and raises InputError if it could not be printed."""
    kind = _kind(data)
    for _ in _images(data, kind, 64):
        pass
    return kind


def scan_pages(data: bytes, landscape: bool | None, cache: Cache) -> list[Picture]:
    """A JPEG a page, turned to lie the way the paper does. With None for `landscape`, none is turned."""
    source = f"scan {LONG_SIDE} {landscape} ".encode() + data
    if stored := cache.get(source):
        return [Picture(base64.b64decode(page), width, height) for page, width, height in json.loads(stored)]
    pictures = []
    for image in _images(data, _kind(data), LONG_SIDE):
        across = image.height / image.width if landscape else image.width / image.height
        if landscape is not None and across > 1.2 and max(image.size) > LONG_SIDE / 2:
            image = image.transpose(Image.Transpose.ROTATE_270 if landscape else Image.Transpose.ROTATE_90)
        output = io.BytesIO()
        image.save(output, "JPEG", quality=80)
        pictures.append(Picture(output.getvalue(), *image.size))
    pages = [(base64.b64encode(p.data).decode(), p.width, p.height) for p in pictures]
    cache.put(source, json.dumps(pages).encode())
    return pictures


def pdf_images(data: bytes, long_side: int) -> Iterator[Image.Image]:
    with _reading_pdf():
        pdf = pdfium.PdfDocument(data)
    try:
        with _reading_pdf():
            pdf.init_forms()  # filled fields and signature stamps are drawn too
            count = len(pdf)
        if count > MAX_PAGES:
            raise InputError(f"в файле PDF больше {MAX_PAGES} страниц: разделите его на части")
        for index in range(count):
            with _reading_pdf():
                page = pdf[index]
                bitmap = page.render(scale=long_side / max(page.get_size()), rev_byteorder=True)
                image = bitmap.to_pil()  # a copy in RGB, since a page on white has no alpha
                bitmap.close()
                page.close()
            yield image
    finally:
        with _PDFIUM:
            pdf.close()


@contextmanager
def _reading_pdf() -> Iterator[None]:
    try:
        with _PDFIUM:
            yield
    except (pdfium.PdfiumError, ValueError, ZeroDivisionError) as error:
        locked = (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY)
        if getattr(error, "err_code", None) in locked:
            raise InputError("файл PDF защищён паролем: сохраните его без защиты") from None
        raise InputError("файл PDF повреждён или не содержит страниц") from None


def _kind(data: bytes) -> Kind:
    if not data:
        raise InputError("файл пуст")
    if len(data) > MAX_BYTES:
        raise InputError(f"файл больше {MAX_BYTES // 2**20} МБ")
    if data.startswith(b"\x89PNG\r\n\x1a\n"):
        return "png"
    if data.startswith(b"\xff\xd8\xff"):
        return "jpeg"
    if b"%PDF-" in data[:1024]:
        return "pdf"
    raise InputError("нужен файл PDF, PNG или JPEG")


def _images(data: bytes, kind: Kind, long_side: int) -> Iterator[Image.Image]:
    if kind == "pdf":
        yield from pdf_images(data, long_side)
        return
    try:
        with _refusing_cut_files():
            image = _photo(data, kind, long_side)
    except (OSError, SyntaxError, ValueError, EOFError):
        raise InputError(f"файл {kind.upper()} повреждён") from None
    yield image


@contextmanager
def _refusing_cut_files() -> Iterator[None]:
    """Importing WeasyPrint tells Pillow, for the whole process, to fill in what a cut file lacks."""
    with _PILLOW:
        before, ImageFile.LOAD_TRUNCATED_IMAGES = ImageFile.LOAD_TRUNCATED_IMAGES, False
        try:
            yield
        finally:
            ImageFile.LOAD_TRUNCATED_IMAGES = before


def _photo(data: bytes, kind: Kind, long_side: int) -> Image.Image:
    reader = PngImagePlugin.PngImageFile if kind == "png" else JpegImagePlugin.JpegImageFile
    image: Image.Image = reader(io.BytesIO(data))
    if image.width * image.height > MAX_PIXELS:
        raise InputError(
            f"изображение {image.width}×{image.height} больше {MAX_PIXELS // 10**6} млн точек: "
            "уменьшите разрешение"
        )
    if image.mode == "I;16":  # a plain conversion would clip 16-bit grey to white
        image = image.point(lambda level: level / 257).convert("L")
    elif image.mode in ("1", "P"):  # these modes shrink without smoothing, and thin strokes vanish
        image = image.convert("L" if image.mode == "1" else "RGBA")
    image.thumbnail((long_side, long_side))
    image = ImageOps.exif_transpose(image).convert("RGBA")
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")
