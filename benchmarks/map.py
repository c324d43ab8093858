"""Processor time of one drawing of the map, by the number of sources: python -m benchmarks.map"""

import time

import numpy as np

from apps.dispersion.plan import Plan, Surface
from apps.dispersion.plan.screen import draw_screen
from apps.dispersion.study.result import SourceOutline

VIEWS = {"whole field": 0.1, "plant": 0.3, "one shop": 3.0}  # pixels in a metre


def plant(count: int) -> Plan:
    """Sources over 2 by 2 km, every fifth an area, under a field of 101 by 101 nodes."""
    places = np.random.default_rng(1).uniform(-1000, 1000, (count, 2)).tolist()
    sources = [SourceOutline(number=f"{n:04}", x_m=x, y_m=y) for n, (x, y) in enumerate(places, 1)]
    for area in sources[::5]:
        area.x2_m, area.y2_m, area.width_m = area.x_m + 20, area.y_m + 5, 8
    x, y = np.meshgrid(*[np.linspace(-2500, 2500, 101)] * 2)
    return Plan(sources, surface=Surface(-2500, -2500, 50, 3 / (1 + (np.hypot(x, y) / 400) ** 2)))


def main() -> None:
    for count in (50, 200, 2000):
        for name, scale in VIEWS.items():
            for with_field in (True, False):
                spent = []
                for _ in range(3):
                    plan = plant(count) if with_field else Plan(plant(count).sources)
                    started = time.process_time()
                    screen = draw_screen(plan, 0, 0, scale, 1000, 600)
                    spent.append(time.process_time() - started)
                what = f"{count:5} sources, {name}{'' if with_field else ', no field'}"
                print(f"{what:38}{min(spent) * 1000:6.0f} ms {len(screen.map) // 1024:5} KB")


if __name__ == "__main__":
    main()
