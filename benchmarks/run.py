"""CPU time of a whole first run, side by side with another checkout, such as one of release 1.0.0.

python -m benchmarks.run OTHER_CHECKOUT [SITE ...] [--repeat N] [--one-core]

Each run is a process of its own, so nothing is remembered from an earlier one. It first computes a tiny
site, which loads or compiles the kernel and is not counted. A virtual machine's speed drifts, so the two
checkouts work at once: ours runs again and again until the other has ended, and the means count. The site
`kernel` is the field of benchmarks.dispersion, on one thread.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SITES = {
    "gas-field": Path("fixtures/demo/gas-field.json"),  # the other checkout's, since both must read it
    "station": ROOT / "tests/cases/compressor-station.json",
    "site-200": ROOT / "tests/cases/site-200.json",
}
# The demo with an area of 1 × 1 km over the whole plant, so that the site's boundary lies inside it.
AREA, PARK, KERNEL = "large-area", "car-park", "kernel"
LEAKING = {"x_m": -590, "y_m": 45, "x2_m": 410, "y2_m": 45, "width_m": 1000}  # source 6003, grown in place
# The car park is the hard case: it emits what is cut, and so it is in every study of the run.
PARK_G_S = {"0301": 0.5, "0304": 0.08, "0328": 0.04, "0330": 0.06, "0337": 4.0, "2732": 0.35}

# These run in the checkout that is measured, and so use only what release 1.0.0 offered.
TIMED_RUN = """
import sys, time, django
from pathlib import Path
django.setup()
from apps.exchange.archive.reading import read_archive
from apps.runs.computing import compute_run
compute_run(read_archive(Path("fixtures/demo/gas-distribution.json")).snapshot)
snapshot = read_archive(Path(sys.argv[1])).snapshot
start = time.process_time()
result = compute_run(snapshot)
print(time.process_time() - start)
Path(sys.argv[2]).write_text(result.model_dump_json(), encoding="utf-8")
"""
TIMED_KERNEL = """
import json
from benchmarks.dispersion import PLANT, field, timed
plant = json.loads(PLANT.read_text(encoding="utf-8"))
field(plant | {"grid": plant["grid"] | {"rows": 1}})
print(timed(lambda: field(plant))[1])
"""


def archive_of(site: str, other: Path) -> dict[str, Any]:
    archive = json.loads(
        (other / SITES["gas-field" if site in (AREA, PARK) else site]).read_text(encoding="utf-8")
    )
    if site == AREA:
        next(one for one in archive["snapshot"]["sources"] if one["number"] == "6003").update(LEAKING)
    if site == PARK:
        emissions = [{"code": code, "g_s": g_s, "t_year": 5 * g_s} for code, g_s in PARK_G_S.items()]
        inputs = {"origin": "Принято условно", "emissions": emissions}
        park = {"number": "6099", "name": "Стоянка", "workshop": "6", "height_m": 5}
        park |= {"x_m": -500, "y_m": 0, "x2_m": 500, "y2_m": 0, "width_m": 1000}
        park["equipment"] = [{"number": 1, "name": "Автомобили", "method": "entered", "inputs": inputs}]
        archive["snapshot"]["sources"].append(park)
    return {name: archive[name] for name in ("format", "version", "snapshot")}


def settings_in(folder: Path) -> dict[str, str]:
    """Never the user's own data."""
    environment = {
        name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")
    }
    return environment | {"PREDEL_DATA_DIR": str(folder), "DJANGO_SETTINGS_MODULE": "config.settings"}


def seconds_in(checkout: Path, cores: list[int], script: str, folder: Path, *arguments: Path) -> float:
    script = f"import os; os.sched_setaffinity(0, {cores})\n{script}"
    environment = settings_in(folder) | {"PYTHONPATH": str(checkout)}
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return float(subprocess.check_output(command, cwd=checkout, env=environment, text=True))


def measure(site: str, other: Path, repeat: int, folder: Path, one_core: bool) -> tuple[float, float]:
    """(the other checkout's time, ours). The results are left in the folder."""
    script, archive = TIMED_KERNEL if site == KERNEL else TIMED_RUN, folder / "site.json"
    if site != KERNEL:
        archive.write_text(json.dumps(archive_of(site, other)), encoding="utf-8")
    cores = sorted(os.sched_getaffinity(0))
    first, second = (cores[:1], cores[-1:]) if one_core else (cores, cores)
    there = partial(seconds_in, other, first, script, folder, archive, folder / f"{site}.theirs.json")
    here = partial(seconds_in, ROOT, second, script, folder, archive, folder / f"{site}.ours.json")
    with ThreadPoolExecutor(1) as pool:
        theirs, ours = [pool.submit(there) for _ in range(repeat)], [here()]
        while not theirs[-1].done():
            ours.append(here())
    return mean(one.result() for one in theirs), mean(ours)


def main() -> None:
    names = [*SITES, AREA, PARK, KERNEL]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, metavar="OTHER_CHECKOUT")
    parser.add_argument("sites", nargs="*", metavar="SITE", help=f"of {', '.join(names)}; all by default")
    parser.add_argument("--repeat", type=int, default=1, metavar="N")
    parser.add_argument(
        "--one-core", action="store_true", help="for each checkout, so that neither uses threads"
    )
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="where to leave the results, as JSON")
    args = parser.parse_args()
    if unknown := set(args.sites) - set(names):
        parser.error(f"no such site: {', '.join(sorted(unknown))}")
    times = {}
    print(f"{'CPU seconds':<12}{'other':>8}{'this':>8}{'ratio':>8}")
    with tempfile.TemporaryDirectory() as folder:
        for site in args.sites or names:
            kept = args.keep.resolve() if args.keep else Path(folder)
            times[site] = theirs, ours = measure(site, args.other.resolve(), args.repeat, kept, args.one_core)
            print(f"{site:<12}{theirs:8.2f}{ours:8.2f}{theirs / ours:8.1f}", flush=True)
    for site in (AREA, PARK):
        if site in times and "gas-field" in times:
            theirs, ours = (area / demo for area, demo in zip(times[site], times["gas-field"], strict=True))
            print(f"{site} takes {ours:.2f} times the demo's time, and {theirs:.2f} in the other checkout.")


if __name__ == "__main__":
    main()
