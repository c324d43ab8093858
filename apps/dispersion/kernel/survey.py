"""The first stage of the search: every target at every wind of a coarse mesh."""

import math

import numpy as np
from numpy.typing import NDArray

from apps.dispersion.kernel.compiling import inner
from apps.dispersion.kernel.lanes import greater, lesser, load, spread, store
from apps.dispersion.kernel.layout import LANES, Mesh, Singles, Targets
from apps.dispersion.kernel.pieces import Array
from apps.dispersion.kernel.quick import at_offsets, at_speeds


@inner
def survey(
    plumes: NDArray[np.void],
    targets: Targets,
    mesh: Mesh,
    pieces: Array,
    starts: NDArray[np.int64],
    tables: Singles,
    highest: Singles,
    own: Singles,
) -> None:
    """Fills tables[target, direction, speed], and highest[plume, speed] with each plume's best direction.

    `own` is room for one plume over two turns of directions, zero before and after.
    """
    turn, rungs = tables.shape[1], tables.shape[2]
    speeds, sines, cosines = mesh.speeds, mesh.sines, mesh.cosines
    for cell in range(0, tables.size, LANES):
        store(tables, cell, 0.0)
    for index in range(len(plumes)):
        plume = plumes[index]
        for block in range(0, rungs, LANES):
            speed, cone = load(speeds, block), mesh.cones[block]
            r, per_xmu = at_speeds(plume, speed)
            narrowing = lesser(speed, 5.0)
            first, last = 2 * turn, 0
            for piece in range(starts[plume["shape"]], starts[plume["shape"] + 1]):
                east, north = np.float32(pieces[piece, 0]), np.float32(pieces[piece, 1])
                square = east * east + north * north
                if square == 0:
                    continue
                far = square > plume["far_squared"]
                weight = r * pieces[piece, 2]
                start = int(pieces[piece, 3] * (turn / (2 * math.pi)) - cone + turn + 0.5)
                start -= turn if start >= turn else 0
                end = start + 2 * cone + 1
                first, last = min(first, start), max(last, end)
                for direction in range(start, end):
                    sin, cos = load(sines, direction * LANES), load(cosines, direction * LANES)
                    x, y = east * sin + north * cos, east * cos - north * sin
                    value = weight * at_offsets(plume, x, y, per_xmu, narrowing, far)
                    store(own, direction * LANES, load(own, direction * LANES) + value)
            for direction in range(first + turn, last):  # an area all around: fold the second turn
                cell = (direction - turn) * LANES
                store(own, cell, load(own, cell) + load(own, direction * LANES))
                store(own, direction * LANES, 0.0)
            last = min(last, first + turn)
            for use in range(targets.uses[index], targets.uses[index + 1]):
                term = targets.term_of_use[use]
                weight = spread(targets.scaled[term])
                base = targets.target[term] * turn * rungs + block
                for direction in range(first, last):
                    cell = base + (direction if direction < turn else direction - turn) * rungs
                    store(tables, cell, load(tables, cell) + weight * load(own, direction * LANES))
            top = spread(0.0)
            for direction in range(first, last):
                top = greater(top, load(own, direction * LANES))
                store(own, direction * LANES, 0.0)
            store(highest, index * rungs + block, top)
