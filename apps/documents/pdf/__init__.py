"""A document as PDF: laid out in pages, rendered in chunks that are reused, then merged."""

from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from apps.documents.cache import Cache
from apps.documents.model import Document
from apps.documents.pdf.chunks import Chunk, contents_chunks, html_page, lay_out, page_numbers
from apps.documents.pdf.merge import all_anchors, merge
from apps.documents.pdf.render import Rendered, Renderer, render_chunk, render_in_pool, render_in_process
from apps.documents.typeset import font_file

__all__ = ["Rendered", "Renderer", "render_chunk", "render_in_pool", "render_in_process", "write_pdf"]

Progress = Callable[[float, str], object]  # the share done, from 0 to 1, and the stage in Russian
LAID_OUT, RENDERED = 0.1, 0.95


def write_pdf(
    document: Document,
    render: Renderer | None = None,
    cache: Path | None = None,
    progress: Progress | None = None,
) -> bytes:
    render, store, report = render or render_in_process, Cache(cache), progress or (lambda share, stage: None)
    report(0, "Разбивка на страницы")
    chunks, placed = [], 0
    for chunk in lay_out(document, store):
        chunks.append(chunk)
        placed += len(chunk.anchors)
        report(LAID_OUT * placed / (len(document.sections) or 1), "Разбивка на страницы")
    chunks = chunks or [Chunk(html_page(""), 1, {})]

    numbers = page_numbers(chunks)
    parts = _render_all(_with_contents(document, chunks, numbers), render, store, report)
    # The rendered pages have the last word, should a page have run over.
    found = {name: box.page + 1 for name, box in all_anchors(parts).items() if name in numbers}
    if document.contents and found != numbers:
        places = [index for index, chunk in enumerate(chunks) if chunk.role == "contents"]
        again = _render_all(contents_chunks(document, found), render, store, lambda share, stage: None)
        for index, part in zip(places, again, strict=True):
            parts[index] = part

    report(RENDERED, "Сборка файла")
    data = merge(document, parts)
    report(1, "Готово")
    return data


def _with_contents(document: Document, chunks: list[Chunk], numbers: dict[str, int]) -> list[Chunk]:
    numbered = iter(contents_chunks(document, numbers) if document.contents else [])
    return [next(numbered) if chunk.role == "contents" else chunk for chunk in chunks]


def _render_all(chunks: list[Chunk], render: Renderer, cache: Cache, report: Progress) -> list[Rendered]:
    edition = f"{version('weasyprint')} {font_file().stat().st_size} ".encode()
    parts: dict[int, Rendered] = {}
    for index, chunk in enumerate(chunks):
        if stored := cache.get(edition + chunk.html.encode()):
            parts[index] = Rendered.from_bytes(stored)
    missing = [index for index in range(len(chunks)) if index not in parts]
    total, done = sum(chunks[index].page_count for index in missing), 0
    results = render([chunks[index].html for index in missing]) if missing else []
    for index, part in zip(missing, results, strict=True):
        parts[index] = part
        cache.put(edition + chunks[index].html.encode(), part.to_bytes())
        done += chunks[index].page_count
        report(LAID_OUT + (RENDERED - LAID_OUT) * done / total, f"Печать страниц: {done} из {total}")
    return [parts[index] for index in range(len(chunks))]
