"""Times the default wind search against plain NumPy, and how it scales with sources, nodes, cores, groups.

python -m benchmarks.dispersion [--sample NODES] [--no-scaling]

The baseline takes minutes on the whole grid; --sample times it on that many nodes and scales the time up.
"""

import argparse
import json
import resource
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from apps.dispersion.model import Model
from apps.dispersion.scenario import Scenario
from apps.dispersion.tiles import nodes
from tests.dispersion import oracle
from tests.dispersion.plants import shop

PLANT = Path(__file__).parent.parent / "tests/cases/plant-200.json"
SPEEDS, DIRECTIONS = 14, 360
NODES_AT_ONCE = 4  # the fastest for the baseline: its arrays stay in the processor's cache
T = TypeVar("T")


def timed(work: Callable[[], T], clock: Callable[[], float] = time.process_time) -> tuple[T, float]:
    start = clock()
    return work(), clock() - start


def baseline(plant: dict[str, Any], places: NDArray[np.float64]) -> NDArray[np.float64]:
    """The shares as [substance, place]. A source's plume is computed once for all its substances."""
    limits = {substance["code"]: substance["limit_mg_m3"] for substance in plant["substances"]}
    speeds = np.geomspace(0.5, plant["climate"]["max_wind_m_s"], SPEEDS)[:, None]
    directions = np.linspace(0, 360, DIRECTIONS, endpoint=False)
    result = []
    for start in range(0, len(places), NODES_AT_ONCE):
        x, y = places[start : start + NODES_AT_ONCE].T[:, :, None, None]
        totals = {code: np.zeros((len(x), SPEEDS, DIRECTIONS)) for code in limits}
        for source in plant["sources"]:
            offsets = x - source["x_m"], y - source["y_m"]
            unit = oracle.point_source(plant, source, 1.0, "summer", *offsets, directions, speeds)
            for emission in source["emissions"]:
                totals[emission["code"]] += emission["g_s"] / limits[emission["code"]] * unit
        result.append([total.max(axis=(1, 2)) for total in totals.values()])
    return np.concatenate(result, axis=1)


def field(plant: dict[str, Any], threads: int | None = 1) -> NDArray[np.float64]:
    """The product from the file's contents on, as [substance, node]."""
    scenario = Scenario.model_validate(plant)
    assert scenario.grid
    return np.array([values.ravel() for values in Model(scenario, threads).field(scenario.grid).values()])


def more_sources(plant: dict[str, Any], times: int) -> dict[str, Any]:
    """The same stacks again and again, at new places on the same site."""
    random = np.random.default_rng(1)
    sources = [
        {**source, "number": str(number), "x_m": random.uniform(-500, 500), "y_m": random.uniform(-500, 500)}
        for number, source in enumerate(plant["sources"] * times)
    ]
    return {**plant, "sources": sources}


def more_nodes(plant: dict[str, Any], times: int) -> dict[str, Any]:
    grid = plant["grid"]
    side = round(grid["columns"] * times**0.5)
    step = grid["step_m"] * (grid["columns"] - 1) / (side - 1)
    return {**plant, "grid": {**grid, "columns": side, "rows": side, "step_m": step}}


def compare_groups() -> None:
    """A shop's field with 8 of its 12 units running, against all 12 and against 20 of 40."""
    grid = {"x_min_m": -2500, "y_min_m": -2500, "step_m": 50, "columns": 101, "rows": 101}
    field(shop(3, 2) | {"grid": grid | {"rows": 1}})  # the search over groups is compiled apart
    for units, running in ((12, 12), (12, 8), (40, 40), (40, 20)):
        _, seconds = timed(partial(field, shop(units, running) | {"grid": grid}))
        print(f"{f'{running} of {units} units at once':<33}{seconds:7.2f} s CPU")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, metavar="NODES")
    parser.add_argument("--no-scaling", action="store_true")
    args = parser.parse_args()
    plant = json.loads(PLANT.read_text(encoding="utf-8"))
    grid = Scenario.model_validate(plant).grid
    assert grid
    places = nodes(grid)
    chosen = np.random.default_rng(0).permutation(len(places))[: args.sample]

    _, loading = timed(lambda: field({**plant, "grid": {**plant["grid"], "columns": 1, "rows": 1}}))
    print(f"loading or compiling the kernel  {loading:7.2f} s CPU, not counted below")
    shares, before = timed(lambda: field(plant))
    plain, slow = timed(lambda: baseline(plant, places[chosen]))
    slow *= len(places) / len(chosen)
    fast = float(np.median([before, *(timed(lambda: field(plant))[1] for _ in range(2))]))
    print(f"NumPy, {SPEEDS} speeds × {DIRECTIONS} directions{slow:7.1f} s CPU, timed on {len(chosen)} nodes")
    print(f"default search, one core         {fast:7.2f} s CPU, median of 3: {slow / fast:.0f} times faster")
    ratios = shares[:, chosen] / plain - 1
    print(f"its shares against the baseline's: {ratios.min():+.2%} to {ratios.max():+.2%}")
    if args.no_scaling:
        return
    one, every = (timed(lambda n=n: field(plant, n), time.perf_counter)[1] for n in (1, None))  # type: ignore[misc]
    print(f"all cores                        {every:7.2f} s wall: {one / every:.1f} times faster than one")
    for name, larger in (("sources", more_sources(plant, 10)), ("nodes", more_nodes(plant, 10))):
        _, seconds = timed(lambda larger=larger: field(larger))  # type: ignore[misc]
        print(f"10 × {name:<28}{seconds:7.2f} s CPU: {seconds / fast:.1f} times the time")
    compare_groups()
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")


if __name__ == "__main__":
    main()
