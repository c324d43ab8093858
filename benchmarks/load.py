"""Many users on a large site while its volume renders, and then one worker against two.

Everything runs as real processes on loopback, in a temporary folder. The exit code is 1 after any error.
"""

import argparse
import os
import shutil
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TYPE_CHECKING

import django

from tests.installation import Installation
from tests.operations.compose import Composed

if TYPE_CHECKING:
    from apps.inventory.models import Site
    from apps.jobs.models import Job


def new_site(size: int) -> "Site":
    from apps.accounts.models import Enterprise, Membership, Role, User
    from benchmarks.load_site import load_site

    user, _ = User.objects.get_or_create(username="author")
    enterprise = Enterprise.objects.create(name="Завод")
    Membership.objects.create(enterprise=enterprise, user=user, role=Role.ECOLOGIST)
    return load_site(user, enterprise, size)


def start_job(site: "Site", kind: str) -> "Job":
    from apps.accounts.models import User
    from apps.jobs.services import start

    return start(User.objects.get(username="author"), site, kind)


def wait_while(job: "Job", stage: str = "", seconds: float = float("inf")) -> bool:
    """Whether the job has ended. With a `stage`, it waits only until the job reaches one so named."""
    deadline = time.monotonic() + seconds
    while job.is_active and time.monotonic() < deadline and not (stage and job.stage.startswith(stage)):
        time.sleep(0.5)
        job.refresh_from_db()
    if job.error:
        sys.exit(f"{job}: {job.error}")
    return not job.is_active


def seconds_of(job: "Job") -> float:
    wait_while(job)
    return (job.finished_at - job.started_at).total_seconds()


def pages_of(site: "Site") -> int:
    from pypdf import PdfReader

    return len(PdfReader(site.volumes.get().file.path).pages)


@contextmanager
def serving(
    server: Installation, *workers: list[str], web: tuple[object, ...] = (), core_each: bool = False
) -> Iterator[None]:
    """The web server, and a worker for each list of arguments. With `core_each`, a worker has one core."""
    shutil.rmtree(server.data_dir / "cache", ignore_errors=True)  # no page of an earlier volume is reused
    try:
        server.spawn("web", "--port", server.port, *web)
        for index, arguments in enumerate(workers):
            worker = server.spawn("worker", *arguments)
            if core_each:
                os.sched_setaffinity(worker.pid, [sorted(os.sched_getaffinity(0))[index]])
        server.wait_until_healthy(long_workers=sum("short" not in arguments for arguments in workers))
        yield
    finally:
        server.stop_processes()


def measure_pages(server: Installation, args: argparse.Namespace) -> list[str]:
    """Returns the errors."""
    from benchmarks.load_users import PAGES, Ecologist, Places, print_table, work_together

    web = ("--processes", args.processes) if args.processes else ()
    with serving(server, ["--queue", "short"], *[["--queue", "long"]] * args.workers, web=web):
        began, site = time.monotonic(), new_site(args.sources)
        print(f"{args.sources} sources, loaded in {time.monotonic() - began:.0f} s", flush=True)
        run = start_job(site, "run")
        print(f"run: {seconds_of(run):.0f} s", flush=True)
        places = Places(site, run)
        users = [Ecologist(server, site, places, index) for index in range(args.users)]
        # An edit before the volume takes its snapshot would make it compute the site again.
        reading = [page for page in PAGES if page != "saving a source"]
        first, alone = ([users[0].click(page) for page in reading * times] for times in (1, 3))

        volume, stop = start_job(site, "volume"), threading.Event()
        places.fixed["job"] = volume.pk
        wait_while(volume, stage="Составление разделов", seconds=30)
        began = time.monotonic()
        with ThreadPoolExecutor(1) as pool:
            working = pool.submit(work_together, users, args.pause, stop)
            try:
                wait_while(volume, seconds=args.seconds)
            finally:
                stop.set()
        clicks, spent = working.result(), time.monotonic() - began
        print(f"{args.users} users for {spent:.0f} s, {len(clicks) / spent:.1f} requests a second")
        print_table(first, alone, clicks)
        if args.whole_volume or not volume.is_active:
            print(
                f"volume: {seconds_of(volume):.0f} s, {pages_of(site)} pages, {args.workers} long worker(s)"
            )
        else:
            print(f"the volume was at {volume.percent} % ({volume.stage}), and is cancelled")
            from apps.jobs.services import cancel

            cancel(volume.user, volume)
    return [click.error for click in (*first, *alone, *clicks) if click.error]


def measure_workers(server: Installation, size: int) -> None:
    """Each worker serves both queues, so that "one" is one process."""
    times = []
    for count in (1, 2):
        with serving(server, *[[]] * count):
            site = new_site(size)
            run, volume = (seconds_of(start_job(site, kind)) for kind in ("run", "volume"))
        times.append((run, volume))
        pages = pages_of(site)
        print(f"{count} worker(s), {size} sources: run {run:.1f} s, volume {volume:.1f} s, {pages} pages")
    run, volume = (one / two for one, two in zip(*times, strict=True))
    print(f"two against one: run ×{run:.2f}, volume ×{volume:.2f}")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    parser.add_argument("--only", choices=["pages", "workers"], help="one of the two measurements")
    parser.add_argument("--services", action="store_true", help="on a PostgreSQL and a Redis of its own")
    parser.add_argument("--sources", type=int, default=2000, help="of the site that the users work on")
    parser.add_argument("--users", type=int, default=50, help="at most one for each source")
    parser.add_argument("--pause", type=float, default=10, help="a user's mean seconds between clicks")
    parser.add_argument("--seconds", type=float, default=240, help="of work, unless the volume ends sooner")
    parser.add_argument("--workers", type=int, default=1, help="long workers beside the users")
    parser.add_argument("--processes", type=int, help="of the web server; by default one for each core")
    parser.add_argument("--whole-volume", action="store_true", help="then wait for the volume, and time it")
    parser.add_argument("--usual", type=int, default=200, help="sources, for one worker against two")
    args = parser.parse_args()
    if not 0 < args.users <= args.sources or min(args.pause, args.seconds, args.workers, args.usual) <= 0:
        parser.error("every number must be positive, with no more users than sources")
    return args


def main() -> None:
    args, errors = arguments(), []
    kind = Composed if args.services else Installation
    with tempfile.TemporaryDirectory() as folder, kind(folder, PREDEL_LOG_LEVEL="WARNING") as server:
        if args.services:
            server.start_stores()
        server.run("migrate")
        os.environ.clear()
        os.environ.update(server.environment, DJANGO_SETTINGS_MODULE="config.settings")
        django.setup()
        print(
            f"{'PostgreSQL and Redis' if args.services else 'embedded'}, {os.cpu_count()} cores", flush=True
        )
        with serving(server, []):
            seconds_of(start_job(new_site(5), "run"))  # compiles the kernel
        if args.only != "workers":
            errors += measure_pages(server, args)
        if args.only != "pages":
            measure_workers(server, args.usual)
        errors += [line for line in server.log().splitlines() if '"level": "ERROR"' in line]
    print(f"{len(errors)} errors", *errors[:10], sep="\n")
    sys.exit(bool(errors))


if __name__ == "__main__":
    main()
