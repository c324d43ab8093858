"""CPU time of a run after one edit against a first run, and of the live answer.

python -m benchmarks.rerun [ARCHIVE] [--old FOLDER]

A run is timed as its worker does it, from the snapshot to the stored rows. With `--old`, the same edits are
also timed in a checkout of an earlier release.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import django

DEMOS = Path(__file__).resolve().parents[1] / "fixtures" / "demo"
FIRST, FEW_SOURCES = "a first run", 3


def loaded(archive: Path, user: Any, enterprise: Any) -> Any:
    from apps.common.validation import validate
    from apps.inventory.checking import check_snapshot
    from apps.inventory.loading import load_snapshot
    from apps.inventory.records import Snapshot

    snapshot = json.loads(archive.read_text(encoding="utf-8"))["snapshot"]
    return load_snapshot(user, enterprise, check_snapshot(validate(Snapshot, snapshot))).site


def seconds_of_run(user: Any, site: Any) -> float:
    from apps.jobs.running import run_job
    from apps.jobs.services import start

    job, began = start(user, site, "run"), time.process_time()
    run_job(job.pk)
    spent = time.process_time() - began
    job.refresh_from_db()
    if job.status != "done":
        sys.exit(f"{job}: {job.error}")
    return spent


def edits(site: Any) -> Iterator[tuple[str, Any]]:
    """Each is a row with one change, not yet saved."""
    from apps.inventory.models import Equipment

    def changed(row: Any, field: str, change: Callable[[Any], Any]) -> Any:
        row.refresh_from_db()
        setattr(row, field, change(getattr(row, field)))
        return row

    first = site.sources.all()[0]
    yield "a source's note", changed(first, "note", lambda text: text + " Осмотрен.")
    yield "a source's name", changed(first, "name", lambda text: text + " № 2")
    totals = site.runs.first().result().totals
    codes = {source.number: [total.code for total in source.emissions] for source in totals.sources}
    emitters = Counter(code for own in codes.values() for code in own)
    crowd = {number: max(emitters[code] for code in own) for number, own in codes.items() if own}
    by_crowd = sorted(crowd, key=crowd.__getitem__)
    for number in [number for number in by_crowd if crowd[number] <= FEW_SOURCES][:3] + by_crowd[-1:]:
        unit = Equipment.objects.filter(source__site=site, source__number=number)[0]
        what = f"{len(codes[number])} substance(s) with up to {crowd[number]} source(s)"
        yield f"the rate of {number}: {what}", changed(unit, "count", lambda count: count + 1)


def live_answers(user: Any, site: Any) -> Iterator[tuple[str, float]]:
    """For the source that emits most substances, so the slowest. The first answer also reads the site."""
    from django.conf import settings
    from django.test import Client

    client, totals = Client(), site.runs.first().totals
    client.force_login(user, backend=settings.AUTHENTICATION_BACKENDS[-1])
    client.get("/", SERVER_NAME="localhost")  # imports the views
    source = site.sources.get(number=max(totals.sources, key=lambda one: len(one.emissions)).number)
    for name, shift_m in (("the first live answer", 30), ("the next live answer", 60)):
        drag = {"from-x": source.x_m, "from-y": source.y_m, "to-x": source.x_m + shift_m, "to-y": source.y_m}
        began = time.process_time()
        answer = client.post(f"/sources/{source.pk}/map/preview/", drag, SERVER_NAME="localhost")
        if "Станет" not in answer.text:
            sys.exit(answer.text)
        yield f"{name}, dragging {source.number}", time.process_time() - began


def measure(archive: Path, limit: int | None) -> Iterator[tuple[str, float]]:
    from django.core.management import call_command

    from apps.accounts import writes
    from apps.accounts.models import Enterprise, Membership, User
    from config import cli

    if hasattr(cli, "collect_garbage_less_often"):  # release 1.0.0 ran its workers without it
        cli.collect_garbage_less_often()
    call_command("migrate", verbosity=0)
    user, enterprise = User.objects.create_user("author"), Enterprise.objects.create(name="Завод")
    Membership.objects.create(enterprise=enterprise, user=user, role="ecologist")
    seconds_of_run(user, loaded(DEMOS / "gas-distribution.json", user, enterprise))  # loads the kernel
    site = loaded(archive, user, enterprise)
    yield FIRST, seconds_of_run(user, site)
    for name, row in islice(edits(site), limit):
        writes.save(user, row)
        yield name, seconds_of_run(user, site)
    if limit is None:
        yield from live_answers(user, site)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", nargs="?", type=Path, default=DEMOS / "gas-field.json")
    parser.add_argument("--old", type=Path, help="a checkout of an earlier release")
    parser.add_argument("--edits", type=int, help="only the first so many, and no live answer")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(DATABASE_URL="", REDIS_URL="", PREDEL_LOG_LEVEL="WARNING")  # never the user's data
        os.environ.update(PREDEL_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="config.settings")
        django.setup()
        times = {}
        for name, seconds in measure(args.archive, args.edits):
            times[name] = seconds
            print(f"{name:62}{seconds:7.2f} s{seconds / times[FIRST]:6.0%}", flush=True)
    if args.old:
        # Every edit costs the same there, so one is enough.
        print(f"In {args.old}:", flush=True)
        archive = args.archive.resolve()
        if archive.parent == DEMOS:  # today's demo has fields that an earlier release does not know
            archive = args.old.resolve() / "fixtures/demo" / archive.name
        command = [sys.executable, "-P", __file__, str(archive), "--edits", "1"]
        subprocess.run(command, env={**os.environ, "PYTHONPATH": str(args.old.resolve())}, check=True)


if __name__ == "__main__":
    main()
