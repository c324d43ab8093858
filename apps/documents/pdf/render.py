"""HTML to PDF by WeasyPrint, a chunk at a time, here or in a pool of processes."""

import gc
import logging
import multiprocessing
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from apps.common.errors import InputError
from apps.common.machine import usable_cores
from apps.documents.figures import LOST_FIGURE
from apps.documents.typeset import FAMILY, FontError

PIXEL = 0.75  # points
MAX_WORKERS = 8
_LOCK = threading.Lock()  # Pango's font map is shared by the process


class Anchor(NamedTuple):
    """An element with an id: its page in the chunk, and its box in points from the lower left corner."""

    page: int
    left: float
    bottom: float
    right: float
    top: float


class Rendered(NamedTuple):
    pdf: bytes
    page_count: int
    anchors: dict[str, Anchor]


# Gives the results in the order of the chunks. If it yields them one by one, progress is reported for each.
Renderer = Callable[[list[str]], Iterable[Rendered]]


def render_chunk(html: str) -> Rendered:
    """Loads nothing but data: addresses."""
    with _LOCK, without_collector(), _failing_on_lost_pictures():
        return _render(html)


def render_in_process(chunks: list[str]) -> Iterator[Rendered]:
    return map(render_chunk, chunks)


@contextmanager
def pool_renderer(workers: int | None = None) -> Iterator[Renderer]:
    """Processes, one for each core. They load WeasyPrint while the caller is still laying the pages out."""
    cores = usable_cores()
    workers = workers or min(cores, MAX_WORKERS)
    if workers < 2:
        yield render_in_process
        return
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))
    try:
        for _ in range(workers):
            pool.submit(render_chunk, "")
        yield lambda chunks: pool.map(render_chunk, chunks)
    finally:
        pool.shutdown(cancel_futures=True)


def _render(html: str) -> Rendered:
    fonts = _fonts()
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher

    document = HTML(string=html, url_fetcher=URLFetcher(allowed_protocols=["data"])).render(fonts)
    anchors: dict[str, Anchor] = {}
    for number, page in enumerate(document.pages):
        for name, (left, top, right, bottom) in page.anchors.items():
            box = left, page.height - bottom, right, page.height - top
            anchors.setdefault(name, Anchor(number, *(round(PIXEL * length, 2) for length in box)))
    return Rendered(document.write_pdf(), len(document.pages), anchors)


@cache
def _fonts() -> Any:
    """Imports WeasyPrint, which takes a second and needs Pango, and proves that it finds our font."""
    try:
        from weasyprint import HTML
        from weasyprint.text.fonts import FontConfiguration
    except OSError:
        raise FontError("на сервере нет библиотеки Pango: установите пакет libpangoft2-1.0-0") from None
    fonts = FontConfiguration()
    probe = HTML(string=f"<p style=\"font-family:'{FAMILY}'\">Том <b>ПДВ</b>").render(fonts)
    probe.write_pdf()
    if {font.family for font in probe.fonts.values()} != {FAMILY}:
        raise FontError.missing()
    return fonts


@contextmanager
def without_collector() -> Iterator[None]:
    # Layout makes millions of objects that all live to its end; searching them for cycles wastes a third.
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
        gc.collect(0)


@contextmanager
def _failing_on_lost_pictures() -> Iterator[None]:
    """WeasyPrint only logs a figure that it could not draw, and leaves a blank."""
    lost = []

    def watch(record: logging.LogRecord) -> bool:
        if record.getMessage().startswith(("Failed to render SVG", "Failed to load image at 'data:")):
            lost.append(record)
            return False  # the message holds the whole figure
        return True

    logger = logging.getLogger("weasyprint")
    logger.addFilter(watch)
    try:
        yield
    finally:
        logger.removeFilter(watch)
    if lost:
        raise InputError(LOST_FIGURE)
