"""Prints a demo site's volume, prints it again after one source is edited, then prints a very long one.

python -m benchmarks.volume [SITE] [PAGES]    gas-field and 500 by default
python -m benchmarks.volume [SITE] --against CHECKOUT    each format's CPU time, here and in that checkout
"""

import argparse
import json
import math
import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import django

from apps.documents.model import Block, Figure, Formula, Group, Table

ROOT = Path(__file__).resolve().parents[1]
DEMO = ROOT / "fixtures" / "demo"
TARGETS = {"pdf": 1 / 2, "docx": 1 / 3, "xlsx": None}  # of the CPU time of commit 021b6b7
WHO = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)


class Cost(NamedTuple):
    wall_s: float
    cpu_s: float
    silence_s: float  # the longest time without a report of progress
    peak_mb: int  # of the largest process
    pages: int


def measured(work: Callable[[Callable[[float, str], None]], bytes | None]) -> Cost:
    import pypdfium2

    def cpu_time() -> float:
        return sum(usage.ru_utime + usage.ru_stime for usage in map(resource.getrusage, WHO))

    moments, cpu = [time.perf_counter()], cpu_time()
    pdf = work(lambda done, stage: moments.append(time.perf_counter()))
    moments.append(time.perf_counter())
    return Cost(
        moments[-1] - moments[0],
        cpu_time() - cpu,
        max(later - earlier for earlier, later in pairwise(moments)),
        max(resource.getrusage(who).ru_maxrss for who in WHO) // 1024,
        len(pypdfium2.PdfDocument(pdf)) if pdf else 0,
    )


def compute(archive: Path, stored: Path) -> Cost:
    from apps.exchange.archive import read_archive
    from apps.runs.computing import compute_run

    def work(progress: Callable[[float, str], None]) -> None:
        result = compute_run(read_archive(archive).snapshot, None, progress)
        stored.write_text(result.model_dump_json(), encoding="utf-8")

    return measured(work)


def print_volume(archive: Path, stored: Path, cache: Path) -> Cost:
    from apps.exchange.archive import read_archive
    from apps.inventory.snapshots import checksum
    from apps.runs.result import RunResult
    from apps.volumes.writing import write_volume

    result = RunResult.model_validate_json(stored.read_bytes())
    extras = read_archive(archive).volume
    extras.checksum = checksum(result.model_dump(mode="json"))
    return measured(lambda progress: write_volume(result, extras, "pdf", progress, cache=cache))


def varied(block: Block, copy: int) -> Block:
    """Equal pages are rendered once, so each copy must differ."""
    match block:
        case Table():
            columns = [replace(column, width=column.width + copy / 50) for column in block.columns]
            return replace(block, columns=columns, rows=[Group(f"Копия {copy}"), *block.rows])
        case Formula():
            return replace(block, description=f"{block.description} {copy}")
        case Figure():
            return replace(block, caption=f"{block.caption} {copy}")
    return block


def print_repeated(stored: Path, times: int) -> Cost:
    """Every section several times over, which keeps the real mix of tables, formulas and maps."""
    from apps.documents.pdf import pool_renderer, write_pdf
    from apps.runs.result import RunResult
    from apps.volumes.building import build_volume
    from apps.volumes.extras import VolumeExtras

    volume = build_volume(RunResult.model_validate_json(stored.read_bytes()), VolumeExtras())
    copies = [
        replace(one, key=f"{one.key}-copy{n}", blocks=[varied(block, n) for block in one.blocks])
        for n in range(1, times)
        for one in volume.sections
    ]
    long = replace(volume, sections=[*volume.sections, *copies])

    def work(progress: Callable[[float, str], None]) -> bytes:
        with pool_renderer() as render:
            return write_pdf(long, render, None, progress)

    return measured(work)


def edit_one_source(archive: Path, edited: Path) -> None:
    """Doubles the first regular equipment, which changes its sheet, the totals and its substances' maps."""
    data = json.loads(archive.read_bytes())
    units = (unit for source in data["snapshot"]["sources"] for unit in source["equipment"])
    unit = next(unit for unit in units if unit.get("release", "regular") == "regular")
    unit["count"] = 2 * unit.get("count", 1)
    edited.write_text(json.dumps(data), encoding="utf-8")


def stage(name: str, function: Callable[..., Cost], *arguments: Any) -> Cost:
    """In a new process, so that the peak memory is this stage's own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), django.setup) as process:
        cost = process.submit(function, *arguments).result()
    print(
        f"{name:<24}{cost.wall_s:8.1f}{cost.cpu_s:8.1f}{cost.silence_s:11.1f}{cost.peak_mb:10}"
        f"{cost.pages or '':>7}",
        flush=True,
    )
    return cost


def one_step(step: str, archive: Path, stored: Path) -> Cost:
    """Runs in either checkout, so it calls only what release 1.0.0 offered. It uses one process."""
    django.setup()
    if step == "run":
        return compute(archive, stored)
    from apps.documents.pdf import render_chunk, render_in_process
    from apps.exchange.archive import read_archive
    from apps.runs.result import RunResult
    from apps.volumes.writing import write_volume

    result, extras = RunResult.model_validate_json(stored.read_bytes()), read_archive(archive).volume
    render_chunk("")  # a worker loads WeasyPrint once, not for each print

    def work(progress: Callable[[float, str], None]) -> bytes | None:
        data = write_volume(result, extras, step, progress, render=render_in_process)
        return data if step == "pdf" else None

    return measured(work)


def side_by_side(site: str, other: Path, folder: Path) -> None:
    """Each checkout prints its own demo from its own run. The two work at once, so they share any load."""

    def start(checkout: Path, step: str) -> "subprocess.Popen[bytes]":
        stored = folder / f"{'here' if checkout == ROOT else 'other'}.json"
        command = [sys.executable, __file__, site, "--step", step, str(stored)]
        # Nothing is written into the other checkout.
        aside = (
            {}
            if checkout == ROOT
            else {"NUMBA_CACHE_DIR": str(folder / "kernel"), "PYTHONDONTWRITEBYTECODE": "1"}
        )
        return subprocess.Popen(
            command,
            cwd=checkout,
            env={**aside, **os.environ, "PYTHONPATH": str(checkout)},
            stdout=subprocess.PIPE,
        )

    def both(step: str) -> list[Cost]:
        processes = [start(checkout, step) for checkout in (other, ROOT)]
        outputs = [process.communicate()[0] for process in processes]
        if any(process.returncode for process in processes):
            raise SystemExit(f"the step «{step}» failed")
        return [Cost(*json.loads(output)) for output in outputs]

    both("run")
    print("CPU, s            other    here   ratio  target")
    for extension, target in TARGETS.items():
        before, now = both(extension)
        pages = f"  {before.pages} and {now.pages} pages" if now.pages else ""
        ratio, goal = now.cpu_s / before.cpu_s, f"{target:.2f}" if target else ""
        print(f"{extension:<15}{before.cpu_s:8.1f}{now.cpu_s:8.1f}{ratio:8.2f}{goal:>8}{pages}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("site", nargs="?", default="gas-field")
    parser.add_argument("pages", nargs="?", type=int, default=500)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    parser.add_argument("--step", nargs=2, help=argparse.SUPPRESS)  # how `side_by_side` calls this file
    args = parser.parse_args()
    if args.step:
        print(
            json.dumps(
                one_step(args.step[0], Path("fixtures", "demo", f"{args.site}.json"), Path(args.step[1]))
            )
        )
        return
    archive, pages = DEMO / f"{args.site}.json", args.pages
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(PREDEL_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="config.settings")
        if args.against:
            side_by_side(args.site, args.against.resolve(), Path(folder))
            return
        edited, stored, cache = (Path(folder, name) for name in ("edited.json", "run.json", "pages"))
        edit_one_source(archive, edited)
        print(f"{'':24} wall, s  CPU, s  silent, s  peak, MB  pages")
        stage("warming the kernel", compute, DEMO / "gas-distribution.json", stored)
        run = stage("run", compute, archive, stored)
        first = stage("print", print_volume, archive, stored, cache)
        rerun = stage("run after an edit", compute, edited, stored)
        again = stage("print after an edit", print_volume, edited, stored, cache)
        long = stage("long volume", print_repeated, stored, math.ceil(pages / first.pages))
    whole, rewhole = run.wall_s + first.wall_s, rerun.wall_s + again.wall_s
    print(f"\nvolume: {first.wall_s:.1f} s, {whole:.1f} s with its run (target: under 60 s)")
    print(
        f"reprint: {again.wall_s / first.wall_s:.0%} of the first, {rewhole / whole:.0%} with the runs "
        "(target: under 25%)"
    )
    print(f"{long.pages} pages: {long.peak_mb} MB in the largest process (target: under 500 MB)")


if __name__ == "__main__":
    main()
