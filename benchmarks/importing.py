"""CPU time to read a source table and write it to a site, to import it again, and to change every source.

python -m benchmarks.importing [SOURCES]    5,000 sources of five substances; also a half and a quarter
"""

import os
import random
import sys
import tempfile
import time

import django

CODES = (301, 304, 330, 337, 410)
HEAD = [
    *("Номер источника", "Наименование источника", "Высота, м", "Диаметр, м", "Скорость, м/с"),
    *("Температура, °C", "X1", "Y1", "Код вещества", "Выброс, г/с", "Выброс, т/год"),
]


def table(size: int, seed: int) -> list[list[object]]:
    chance = random.Random(seed)
    rows: list[list[object]] = [list(HEAD)]
    for number in range(1, size + 1):
        if number % 100 == 1:
            rows.append([f"Цех {number // 100 + 1}. Котельная"])
        place = [round(chance.uniform(-2000, 2000), 1) for _ in "xy"]
        own = [number, f"Труба {number}", chance.randint(5, 60), 0.5, 6.2, 160, *place]
        for code in CODES:
            rate = round(chance.uniform(0.001, 0.9), 5)
            rows.append([*(own if code == CODES[0] else [None] * len(own)), code, rate, round(rate * 9, 4)])
    return rows


def measure(largest: int) -> None:
    from django.core.management import call_command

    from apps.accounts.models import Enterprise, Membership, Role, User
    from apps.exchange.importing import import_table
    from apps.inventory.models import Site
    from tests.exchange.tables import as_csv, as_xlsx

    call_command("migrate", verbosity=0)
    enterprise, user = Enterprise.objects.create(name="Завод"), User.objects.create_user("ecologist")
    Membership.objects.create(enterprise=enterprise, user=user, role=Role.ECOLOGIST)
    climate = {"coefficient_a": 200, "summer_temperature_c": 25, "max_wind_m_s": 9}

    def seconds(site: Site, data: bytes, lines: int) -> float:
        started = time.process_time()
        plan = import_table(user, site, data, "таблица")
        spent = time.process_time() - started
        assert sum(line.kind != "workshop" for line in plan.lines) == lines
        return spent

    print("format  sources    rows  new, s  ms a source  again, s  all changed, s")
    for save, size in [
        (as_xlsx, largest // 4),
        (as_xlsx, largest // 2),
        (as_xlsx, largest),
        (as_csv, largest),
    ]:
        kind, data = save.__name__.removeprefix("as_"), save(table(size, 1))
        site = Site.objects.create(enterprise=enterprise, name=f"{kind} {size}", **climate)
        new, again = seconds(site, data, 2 * size), seconds(site, data, 0)
        changed = seconds(site, save(table(size, 2)), 2 * size)
        figures = f"{new:7.1f} {1000 * new / size:12.2f} {again:9.1f} {changed:15.1f}"
        print(f"{kind:6} {size:8} {size * len(CODES):7} {figures}", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name in ("DATABASE_URL", "REDIS_URL"):  # never the user's own data
            os.environ.pop(name, None)
        os.environ.update(
            PREDEL_DATA_DIR=folder, PREDEL_LOG_LEVEL="WARNING", DJANGO_SETTINGS_MODULE="config.settings"
        )
        django.setup()
        measure(int(sys.argv[1]) if len(sys.argv) > 1 else 5000)


if __name__ == "__main__":
    main()
