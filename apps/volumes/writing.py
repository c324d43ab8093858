"""A volume or a document beside it as a file: printed by local processes, or by the workers of a job."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from django.conf import settings

from apps.documents.cache import Cache
from apps.documents.docx import write_docx
from apps.documents.pdf import Progress, Renderer, pool_renderer, render_chunk, write_pdf
from apps.documents.pdf.render import without_collector
from apps.documents.xlsx import write_xlsx
from apps.jobs.context import Context
from apps.runs.result import RunResult
from apps.volumes.building import build_volume
from apps.volumes.extras import VolumeExtras
from apps.volumes.models import check_extension
from apps.volumes.papers.kinds import VOLUME, check_document, document_kind

BUILT = 0.05
CACHE_BYTES = 500 * 2**20


def write_volume(
    result: RunResult,
    extras: VolumeExtras,
    extension: str,
    progress: Progress | None = None,
    *,
    cache: Path | None = None,
    render: Renderer | None = None,
    document: str = VOLUME,
    working: bool = False,
) -> bytes:
    """Needs no database. With a `cache` folder, pages that an earlier print made are reused."""
    check_document(document, check_extension(extension))
    if extension == "pdf" and render is None:
        with pool_renderer() as pool, without_collector():
            return write_volume(
                result,
                extras,
                extension,
                progress,
                cache=cache,
                render=pool,
                document=document,
                working=working,
            )
    report: Callable[[float, str], object] = progress or (lambda share, stage: None)
    report(0, "Составление разделов")
    if document == VOLUME:
        built = build_volume(result, extras, drawings=extension != "xlsx", working=working)
    else:
        built = document_kind(document).build(result, extras, working)

    def writing(share: float, stage: str) -> None:
        report(BUILT + (1 - BUILT) * share, stage)

    if extension == "pdf":
        return write_pdf(built, render, cache, writing)
    if extension == "docx":
        return write_docx(built, cache, writing)
    writing(0, "Запись таблиц")
    return write_xlsx(built)


def render_in_job(
    context: Context,
    result: RunResult,
    extras: VolumeExtras,
    extension: str,
    start: float = 0,
    end: float = 1,
    *,
    document: str = VOLUME,
    working: bool = False,
) -> bytes:
    """Fills the job's bar from `start` to `end`. Not for use inside a transaction."""
    cache, render = Path(settings.DATA_DIR, "cache", "pages"), partial(context.fan_out, render_chunk)
    with without_collector():
        data = write_volume(
            result,
            extras,
            extension,
            context.span(start, end),
            cache=cache,
            render=render,
            document=document,
            working=working,
        )
    Cache(cache).trim(CACHE_BYTES)
    return data
