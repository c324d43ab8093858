"""Prints a made-up volume, then prints it again after one source is edited.

python -m benchmarks.documents [PAGES]    about that many pages, 500 by default
"""

import io
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from pypdf import PdfReader

from apps.documents.docx import write_docx
from apps.documents.model import Document, Section
from apps.documents.pdf import render_in_pool, write_pdf
from apps.documents.xlsx import write_xlsx
from tests.documents.samples import parameters_table, volume

WHO = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)


def cpu_time() -> float:
    return sum(usage.ru_utime + usage.ru_stime for usage in map(resource.getrusage, WHO))


def timed(name: str, write: Callable[[], bytes]) -> tuple[bytes, float, float]:
    wall, cpu = time.perf_counter(), cpu_time()
    data = write()
    wall, cpu = time.perf_counter() - wall, cpu_time() - cpu
    print(f"{name:<28}{wall:6.1f} s wall {cpu:6.1f} s CPU {len(data) / 2**20:6.1f} MB")
    return data, wall, cpu


def main() -> None:
    pages = int(sys.argv[1]) if len(sys.argv) > 1 else 500
    sheets, maps, sources = (round(share * pages) for share in (0.42, 0.1, 0.64))
    first, edited = (volume(sheets, maps, sources, edit) for edit in (False, True))
    with tempfile.TemporaryDirectory() as folder:
        data, wall, cpu = timed("PDF", lambda: write_pdf(first, render_in_pool, Path(folder)))
        _, rewall, recpu = timed("PDF after an edit", lambda: write_pdf(edited, render_in_pool, Path(folder)))
    main_peak, worker_peak = (resource.getrusage(who).ru_maxrss // 1024 for who in WHO)
    print(
        f"{len(PdfReader(io.BytesIO(data)).pages)} pages; peak {main_peak} MB, in a worker {worker_peak} MB"
    )
    print(f"reprint: {rewall / wall:.0%} of the wall time, {recpu / cpu:.0%} of the CPU time")
    timed("DOCX", lambda: write_docx(first))
    long = Document("Таблица", [Section("table", "Таблица", [parameters_table(2 * pages)])])
    timed(f"DOCX, {10 * pages} rows × 27", lambda: write_docx(long))
    timed(f"XLSX, {10 * pages} rows × 27", lambda: write_xlsx(long))


if __name__ == "__main__":
    main()
