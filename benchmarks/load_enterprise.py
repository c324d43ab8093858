"""CPU time of the pages that read reporting figures: of an enterprise as it grows, and of one large site.

python -m benchmarks.load_enterprise [SOURCES]    the large site has 2,000 sources; 0 leaves it out
"""

import os
import statistics
import sys
import tempfile
import time
from typing import TYPE_CHECKING

import django

if TYPE_CHECKING:
    from django.test import Client

    from apps.accounts.models import Enterprise, User

SITE_COUNTS = (32, 33)
SOURCES_OF_A_SITE = 30


def seconds_of(client: "Client", url: str, visits: int = 1) -> float:
    times = []
    for _ in range(visits):
        began = time.process_time()
        if client.get(url, SERVER_NAME="localhost").status_code != 200:
            sys.exit(f"{url} did not open")
        times.append(time.process_time() - began)
    return statistics.median(times)


def new_enterprise(name: str) -> tuple["Enterprise", "User", "Client"]:
    from django.conf import settings
    from django.test import Client

    from apps.accounts.models import Enterprise, Membership, Role, User

    enterprise, user, client = Enterprise.objects.create(name=name), User.objects.create_user(name), Client()
    Membership.objects.create(enterprise=enterprise, user=user, role=Role.ECOLOGIST)
    client.force_login(user, backend=settings.AUTHENTICATION_BACKENDS[-1])
    return enterprise, user, client


def measure_enterprise() -> None:
    from benchmarks.load_site import load_site

    enterprise, user, client = new_enterprise("many")
    url, times = f"/enterprises/{enterprise.pk}/reporting/", {}
    for count in SITE_COUNTS:
        while enterprise.sites.count() < count:
            site = load_site(user, enterprise, SOURCES_OF_A_SITE)
            enterprise.sites.filter(pk=site.pk).update(name=f"Объект {site.pk}")
        seconds_of(client, url)  # the first visit computes the new sites
        times[count] = seconds_of(client, url, visits=5)
        print(f"the enterprise's page with {count} sites: {times[count]:.3f} s", flush=True)
    print(f"33 sites against 32: ×{times[33] / times[32]:.2f}")


def measure_site(size: int) -> None:
    from apps.accounts import writes
    from apps.operations import serving
    from benchmarks.load_site import load_site

    serving._tune_for_threads()  # the web server's own settings of the collector
    enterprise, user, client = new_enterprise("large")
    site = load_site(user, enterprise, size)
    source = site.sources.all()[0]
    print(f"the first visit to {size} sources: {seconds_of(client, f'/sites/{site.pk}/'):.2f} s")
    for url in (f"/sites/{site.pk}/", f"/sites/{site.pk}/reporting/"):
        unchanged = seconds_of(client, url, visits=3)
        source.name += "."
        writes.save(user, source)
        print(f"{url}: {unchanged:.2f} s, and {seconds_of(client, url):.2f} s after an edit")


def main() -> None:
    size = int(sys.argv[1]) if len(sys.argv) > 1 else 2000
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("DATABASE_URL", None)  # never the user's own data
        os.environ.update(
            PREDEL_DATA_DIR=folder, PREDEL_LOG_LEVEL="WARNING", DJANGO_SETTINGS_MODULE="config.settings"
        )
        django.setup()
        from django.core.management import call_command

        call_command("migrate", verbosity=0)
        measure_enterprise()
        if size:
            measure_site(size)


if __name__ == "__main__":
    main()
