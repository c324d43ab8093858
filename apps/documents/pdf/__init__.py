"""A document as PDF: laid out in pages, rendered in parts that are reused, then merged."""

from collections.abc import Callable
from pathlib import Path

from apps.documents.cache import Cache
from apps.documents.model import Document
from apps.documents.paper import PORTRAIT
from apps.documents.pdf.chunks import Press
from apps.documents.pdf.flow import Page
from apps.documents.pdf.merge import all_anchors, merge
from apps.documents.pdf.pages import lay_out, page_numbers, with_contents
from apps.documents.pdf.render import Rendered, Renderer, pool_renderer, render_chunk, render_in_process

__all__ = ["Rendered", "Renderer", "pool_renderer", "render_chunk", "render_in_process", "write_pdf"]

Progress = Callable[[float, str], object]  # the share done, from 0 to 1, and the stage in Russian
LAID_OUT, RENDERED = 0.1, 0.95


def write_pdf(
    document: Document,
    render: Renderer | None = None,
    cache: Path | None = None,
    progress: Progress | None = None,
) -> bytes:
    store, report = Cache(cache), progress or (lambda share, stage: None)
    report(0, "Разбивка на страницы")
    pages, placed = list[Page](), 0
    for run in lay_out(document, store):
        pages += run
        placed += len(page_numbers(run))
        report(LAID_OUT * placed / (len(document.sections) or 1), "Разбивка на страницы")
    numbers = page_numbers(pages)
    pages = with_contents(document, pages, numbers) or [Page(PORTRAIT)]

    press = Press(render or render_in_process, store)
    missing = press.missing(leaf for page in pages for leaf in page.leaves)
    total = sum(any(leaf not in press.printed for leaf in page.leaves) for page in pages)

    def printing(done: float) -> None:
        report(LAID_OUT + (RENDERED - LAID_OUT) * done, f"Печать страниц: {round(done * total)} из {total}")

    press.print(missing, printing)
    # The rendered pages have the last word, should a page have run over.
    anchors = all_anchors(press.printed[page.leaves[0]] for page in pages)
    pages = with_contents(document, pages, {name: anchors[name].page + 1 for name in numbers})
    press.print(press.missing(leaf for page in pages for leaf in page.leaves))

    report(RENDERED, "Сборка файла")
    data = merge(document, [[press.printed[leaf] for leaf in page.leaves] for page in pages])
    report(1, "Готово")
    return data
