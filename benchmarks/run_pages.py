"""CPU time of each page of a run, first with its parts unread and then with them cached.

python -m benchmarks.run_pages [SOURCES]    2,000 sources of four substances by default
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable

import django

CODES = ("0301", "0304", "0330", "0337")


def measure(size: int) -> None:
    from django.core.management import call_command
    from django.test import Client
    from django.urls import reverse

    from apps.accounts.models import Enterprise, Membership, Role, User
    from apps.runs.links import route_of
    from apps.runs.models import parsed_part
    from apps.runs.urls import PAGES
    from tests.runs.sites import boiler_house, entered, stack, stored_run

    call_command("migrate", verbosity=0)
    enterprise, user = Enterprise.objects.create(name="Завод"), User.objects.create_user("ecologist")
    Membership.objects.create(enterprise=enterprise, user=user, role=Role.ECOLOGIST)
    units = [entered(number, "Котёл", 1 / size, 1 / size, code) for number, code in enumerate(CODES, 1)]
    sources = [stack(f"{n + 1:04d}", *units, x_m=n % 50 * 4, y_m=n // 50 * 4) for n in range(size)]
    run = stored_run(user, enterprise, boiler_house(sources=sources))
    client = Client(SERVER_NAME="localhost")
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")

    def milliseconds(page: str) -> float:
        query = {} if page in PAGES else {"source": "0001", "equipment": 1}
        started = time.process_time()
        assert client.get(reverse(route_of(page, live=False), args=[run.pk]), query).status_code == 200
        return 1000 * (time.process_time() - started)

    print(f"{size} sources\n{'page':20} first, ms  again, ms")
    for page in [*PAGES, "source", "sheet"]:
        milliseconds(page)  # compiles its templates
        parsed_part.cache_clear()
        print(f"{page:20} {milliseconds(page):9.0f} {min(milliseconds(page) for _ in range(3)):10.0f}")


def on_scratch_data(measuring: Callable[[int], None], size: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name in ("DATABASE_URL", "REDIS_URL"):  # never the user's own data
            os.environ.pop(name, None)
        os.environ.update(
            PREDEL_DATA_DIR=folder, PREDEL_LOG_LEVEL="WARNING", DJANGO_SETTINGS_MODULE="config.settings"
        )
        django.setup()
        measuring(size)


def main() -> None:
    on_scratch_data(measure, int(sys.argv[1]) if len(sys.argv) > 1 else 2000)


if __name__ == "__main__":
    main()
