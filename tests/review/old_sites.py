"""A small site for each correction. `results-1.0.0/` holds what release 1.0.0 computed for them.

To store another, run this file with that release: `PYTHONPATH=. python THIS_FILE` in its checkout.
"""

import gzip
import json
from pathlib import Path

FOLDER = Path(__file__).parent / "results-1.0.0"


def sites():
    from tests.runs.sites import boiler_house, entered, stack

    def dioxide(g_s, number=1, **more):
        return entered(number, "Котёл", g_s, g_s / 4, **more)

    cyclone = {"name": "Циклон", "code": "2902", "actual_percent": 90}
    yearly = {"release": "salvo", "salvo_times_year": 1, "salvo_minutes": 30}
    closing = {"source": "0001", "name": "Ликвидация", "kind": "close", "year": 2031}
    return {
        "zero_flow": boiler_house(sources=[stack("0001", dioxide(1), flow_m3_s=0)]),
        "seasons": boiler_house(
            sources=[stack("0001", dioxide(2), season="winter"), stack("0002", dioxide(1), season="summer")]
        ),
        "attained_year": boiler_house(
            sources=[stack("0001", dioxide(40), dioxide(1, 2, code="0337")), stack("0002", dioxide(1))],
            measures=[closing],
        ),
        "control_by_calculation": boiler_house(
            sources=[
                stack("0001", dioxide(10, **yearly)),
                stack("6001", dioxide(10), dioxide(20, 2, code="2902", cleaning=[cyclone], settling=1)),
            ]
        ),
        # Each of the two substances of group 6043 holds under any forecast, and their sum does not.
        "nmu_groups": boiler_house(sources=[stack("0001", dioxide(15), dioxide(0.24, 2, code="0333"))]),
    }


def old_result(name):
    return json.loads(gzip.decompress((FOLDER / f"{name}.json.gz").read_bytes()))


if __name__ == "__main__":
    import os

    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    django.setup()
    from tests.volumes.helpers import computed

    for name, site in sites().items():
        stored = computed(site).model_dump_json().encode()
        (FOLDER / f"{name}.json.gz").write_bytes(gzip.compress(stored, mtime=0))
