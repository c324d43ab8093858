"""Splits a large field among the workers. Release 1.0.0 offered it; a run now uses `spreading.py`."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from apps.dispersion.scenario import Grid, Scenario
from apps.dispersion.study.fields import in_process
from apps.dispersion.tiles import join_tiles, tiles

# Source-and-node pairs in a tile: enough work to repay sending it to another worker.
PAIRS_A_TILE = 1_000_000
FEWEST_NODES = 300


def fields_by_tiles(
    fan_out: Callable[[Any, Any], Iterable[Any]], scenario: Scenario, grid: Grid, background: bool
) -> Mapping[str, ArrayLike]:
    parts = tiles(grid, max(PAIRS_A_TILE // max(len(scenario.sources), 1), FEWEST_NODES))
    fields = fan_out(partial(in_process, scenario, background=background), parts)
    return join_tiles(grid, zip(parts, fields, strict=True))
