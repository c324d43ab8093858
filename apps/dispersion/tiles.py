"""A grid's nodes, and its division into tiles that can be computed apart."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from apps.dispersion.scenario import Grid


def nodes(grid: Grid) -> NDArray[np.float64]:
    """(x, y) of every node, row by row from the south-west corner."""
    xs = grid.x_min_m + grid.step_m * np.arange(grid.columns)
    ys = grid.y_min_m + grid.step_m * np.arange(grid.rows)
    return np.column_stack([np.tile(xs, grid.rows), np.repeat(ys, grid.columns)])


def tiles(grid: Grid, max_nodes: int) -> list[Grid]:
    """Bands of whole rows, or parts of a row where one row is already too long."""
    if max_nodes < 1:
        raise ValueError("max_nodes must be positive")
    columns = min(grid.columns, max_nodes)
    rows = max_nodes // columns
    return [
        Grid(
            x_min_m=grid.x_min_m + column * grid.step_m,
            y_min_m=grid.y_min_m + row * grid.step_m,
            step_m=grid.step_m,
            columns=min(columns, grid.columns - column),
            rows=min(rows, grid.rows - row),
        )
        for row in range(0, grid.rows, rows)
        for column in range(0, grid.columns, columns)
    ]


def join_tiles(
    grid: Grid, parts: Iterable[tuple[Grid, Mapping[str, ArrayLike]]]
) -> dict[str, NDArray[np.float64]]:
    """Joins (tile, its field) pairs, given in any order. A missing tile is an error, never zeros."""
    whole: dict[str, NDArray[np.float64]] = {}
    for tile, field in parts:
        row = round((tile.y_min_m - grid.y_min_m) / grid.step_m)
        column = round((tile.x_min_m - grid.x_min_m) / grid.step_m)
        for code, values in field.items():
            if code not in whole:
                whole[code] = np.full((grid.rows, grid.columns), np.nan)
            whole[code][row : row + tile.rows, column : column + tile.columns] = values
    if any(np.isnan(values).any() for values in whole.values()):
        raise ValueError("the tiles do not cover the grid")
    return whole
