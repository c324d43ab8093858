"""CPU time of the pages that compute emissions with no run: first with nothing remembered, and then again.

python -m benchmarks.source_lists [SOURCES]    2,000 sources of the demo gas field by default
"""

import sys
import time

from benchmarks.run_pages import on_scratch_data

PAGES = {
    "source table": "/sites/{}/sources/?page=2",
    "sorted by emission": "/sites/{}/sources/?sort=-emission",
    "equipment": "/sites/{}/equipment/",
    "who emits 0301": "/sites/{}/emitters/?code=0301",
    "overview": "/sites/{}/",
    "search": "/search/?site={}&find=факел",
}


def measure(size: int) -> None:
    from django.core.management import call_command
    from django.test import Client

    from apps.accounts.models import Enterprise, Membership, Role, User
    from apps.inventory import broken, present
    from benchmarks.load_site import load_site

    call_command("migrate", verbosity=0)
    enterprise, user = Enterprise.objects.create(name="Завод"), User.objects.create_user("ecologist")
    Membership.objects.create(enterprise=enterprise, user=user, role=Role.ECOLOGIST)
    site, client = load_site(user, enterprise, size), Client(SERVER_NAME="localhost")
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")

    def milliseconds(path: str) -> float:
        started = time.process_time()
        assert client.get(path.format(site.pk)).status_code == 200
        return 1000 * (time.process_time() - started)

    print(f"{size} sources\n{'page':20} first, ms  again, ms")
    for name, path in PAGES.items():
        milliseconds(path)  # compiles its templates
        present._remembered_result.cache_clear()
        broken._trial.cache_clear()
        print(f"{name:20} {milliseconds(path):9.0f} {milliseconds(path):10.0f}")


if __name__ == "__main__":
    on_scratch_data(measure, int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
