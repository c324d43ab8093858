"""Real processes on loopback: a run on two workers against one, and a short run behind large ones.

python -m benchmarks.workers [--only workers|queue] [--sources N] [--share-cores] [--old FOLDER]

These are times by the clock, so they need two idle cores. With `--old`, a checkout of an earlier release is
measured in the same way. It speaks only to the API and the shell, which every release has.
"""

import argparse
import sys
import tempfile
import time
from datetime import datetime
from pathlib import Path
from typing import Any

from benchmarks.load import serving
from tests.installation import ROOT, Installation

POLL_SECONDS, PATIENCE_SECONDS = 0.5, 20
SMALL, BATCH = 5, 40


class Bench:
    def __init__(self, server: Installation, sizes: list[int], batch: int) -> None:
        """Makes a site of each size, each in an enterprise of its own, then a batch of small ones in one."""
        script = (
            "from benchmarks.load import new_site; from benchmarks.load_site import load_site\n"
            f"sites = [new_site(size) for size in {sizes}]\n"
            f"for number in range({batch}):\n"
            "    sites[0].enterprise.sites.filter(pk=sites[-1 if number else 0].pk).update(name=number)\n"
            f"    sites.append(load_site(User.objects.get(), sites[0].enterprise, {SMALL}))\n"
            "print(*[site.pk for site in sites])"
        )
        server.run("migrate")
        self.server, self.sites = server, server.run("shell", "-v", 0, "-c", script).stdout.split()
        self.token = server.token("author")

    def start(self) -> int:
        """A run of the next site, so that nothing of it is remembered."""
        path = f"/api/v1/sites/{self.sites.pop(0)}/run/"
        return int(self.server.request("POST", path, {}, self.token).json()["id"])

    def follow(self, job_id: int, until: str = "finished_at", seconds: float = 3600) -> tuple[Any, float]:
        """The job once it has that time, and the longest that its bar and stage stood still."""
        began = moved = time.monotonic()
        shown, silence = None, 0.0
        while True:
            job, now = self.server.get(f"/api/v1/jobs/{job_id}/", self.token).json(), time.monotonic()
            if job["error"]:
                sys.exit(job["error"])
            silence = max(silence, now - moved)
            if shown != (job["progress"], job["stage"]):
                shown, moved = (job["progress"], job["stage"]), now
            if job[until] or now - began > seconds:
                return job, silence
            time.sleep(POLL_SECONDS)


def between(job: Any, first: str, second: str) -> float:
    return (datetime.fromisoformat(job[second]) - datetime.fromisoformat(job[first])).total_seconds()


def measure_workers(server: Installation, sources: int, core_each: bool) -> None:
    """Each worker serves both queues, so that "one" is one process.

    A worker's search takes every core that it may, so a second worker adds cores only with `core_each`.
    """
    bench, times = Bench(server, [SMALL, sources, SMALL, SMALL, sources], 0), []
    for count in (1, 2):
        with serving(server, *[[]] * count, core_each=core_each):
            for job_id in [bench.start() for _ in range(count)]:  # each worker loads the kernel
                bench.follow(job_id)
            job, silence = bench.follow(bench.start())
        times.append(between(job, "started_at", "finished_at"))
        print(f"{count} worker(s), {sources} sources: {times[-1]:.1f} s, silent for {silence:.1f} s at most")
    print(f"two against one: ×{times[0] / times[1]:.2f}", flush=True)


def measure_queue(server: Installation, sources: int, batch: int) -> None:
    bench = Bench(server, [SMALL, sources, SMALL, SMALL], batch)

    def short_run(behind: str) -> None:
        job, _ = bench.follow(bench.start(), seconds=PATIENCE_SECONDS)
        waited = f"over {PATIENCE_SECONDS}"
        if job["started_at"]:
            waited = f"{between(job, 'created_at', 'started_at'):.1f}"
        print(f"a short run behind {behind} waited {waited} s, and is {job['status']}", flush=True)

    with serving(server, ["--queue", "short"], ["--queue", "long"]):  # as `predel serve` has them
        bench.follow(bench.start())
        bench.follow(bench.start(), until="started_at")
        short_run(f"a run of {sources} sources")
        bench.sites.append(bench.sites.pop(0))
        for _ in range(batch):
            bench.start()
        short_run(f"that and {batch} runs of another enterprise")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["workers", "queue"])
    parser.add_argument("--sources", type=int, default=200, help="of the large site")
    parser.add_argument("--share-cores", action="store_true", help="rather than give each worker one")
    parser.add_argument("--batch", type=int, default=BATCH, help="runs queued at once")
    parser.add_argument("--old", type=Path, help="a checkout of an earlier release")
    args = parser.parse_args()
    for root in filter(None, (ROOT, args.old)):
        print(f"In {root}:", flush=True)
        for part in [args.only] if args.only else ["workers", "queue"]:
            variables = {"PREDEL_LOG_LEVEL": "WARNING", "PYTHONPATH": str(root.resolve())}
            with tempfile.TemporaryDirectory() as folder, Installation(folder, **variables) as server:
                server.program = [sys.executable, str(root.resolve() / "manage.py")]
                if part == "workers":
                    measure_workers(server, args.sources, not args.share_cores)
                else:
                    measure_queue(server, args.sources, args.batch)


if __name__ == "__main__":
    main()
