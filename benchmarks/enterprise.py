"""CPU time and queries of the pages that list an enterprise's sites, as the sites grow in number.

python -m benchmarks.enterprise [SITES]    200 by default

Each site has 10 sources, a run, a permit, three closed quarters, and five years of entries in the change
log. The run is computed once and stored for every site, since the pages never read its result.
"""

import copy
import os
import sys
import tempfile
import time
from typing import TYPE_CHECKING

import django

from benchmarks.load_enterprise import new_enterprise, seconds_of

if TYPE_CHECKING:
    from apps.accounts.models import Enterprise, User
    from apps.inventory.models import Site

SOURCES, FEW_SITES = 10, 10


def add_sites(user: "User", enterprise: "Enterprise", count: int) -> None:
    from apps.accounts import log
    from apps.inventory.models import Site
    from apps.runs.models import Run
    from tests.reporting.sites import emitter, norm, period, permit, snapshot_of, stored_site
    from tests.runs.helpers import run_site

    numbers = [f"{number:04d}" for number in range(1, SOURCES + 1)]
    codes = ("0301", "0337", "0410")
    units = {number: [emitter(1, *codes)] for number in numbers}
    held = permit(*(norm(number, code, 10) for number in numbers for code in codes))
    for index in range(enterprise.sites.count() + 1, count + 1):
        masses = {number: dict.fromkeys(codes, index % 40 / 11) for number in numbers}
        quarters = [period(quarter, masses, closed=True) for quarter in (1, 2, 3)]
        snapshot = snapshot_of(units, name=f"ГРС-{index}", code=f"53-0156-{index:06d}-П")
        site = stored_site(user, enterprise, snapshot, *quarters, permits=[held])
        Site.objects.filter(pk=site.pk).update(branch=f"ЛПУМГ № {index % 8 + 1}")
        add_history(site)
        run = Run.objects.first() or run_site(user, site)
        if run.site_id != site.pk:
            run.pk, run.site, run.changes_seen = None, site, log.revision(site, feeding_runs=True).entries
            run.save()


def add_history(site: "Site") -> None:
    """As if the quarters of four more years had been entered."""
    from apps.accounts import log

    entries = list(log.history_of(site).filter(model="reporting.activity"))[:SOURCES]
    for entry in entries:
        entry.pk = None
    type(entries[0]).objects.bulk_create([copy.copy(entry) for entry in entries * 16])


def measure(count: int) -> None:
    from django.core.management import call_command
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    from apps.accounts.models import Change
    from apps.reporting.models import DerivedFigures

    call_command("migrate", verbosity=0)
    enterprise, user, client = new_enterprise("Трансгаз")
    front = f"/enterprises/{enterprise.pk}/?year=2026&quarter=3"
    sums = f"/enterprises/{enterprise.pk}/reporting/?year=2026"

    def show(title: str, url: str, visits: int = 5) -> None:
        seconds = seconds_of(client, url, visits)
        with CaptureQueriesContext(connection) as queries:
            seconds_of(client, url)
        print(f"  {title:48} {1000 * seconds:6.0f} ms {len(queries):4} queries", flush=True)

    for size in (FEW_SITES, count):
        add_sites(user, enterprise, size)
        print(f"{size} sites, {Change.objects.count()} entries in the log")
        seconds_of(client, front)  # compiles the templates
        DerivedFigures.objects.all().delete()
        show("the table, with every site's sums out of date", front, 3)
        began = time.process_time()
        seconds_of(client, sums)
        print(f"  {'summing the rest anew':48} {1000 * (time.process_time() - began):6.0f} ms")
        show("the table", front)
        show("the emissions and the fee of the year", sums)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name in ("DATABASE_URL", "REDIS_URL"):  # never the user's own data
            os.environ.pop(name, None)
        os.environ.update(
            PREDEL_DATA_DIR=folder, PREDEL_LOG_LEVEL="WARNING", DJANGO_SETTINGS_MODULE="config.settings"
        )
        django.setup()
        measure(int(sys.argv[1]) if len(sys.argv) > 1 else 200)


if __name__ == "__main__":
    main()
