"""The working arrays of the compiled search. A run makes thousands of searches, so each thread keeps them."""

import math
import threading

import numpy as np

from apps.dispersion.kernel import layout
from apps.dispersion.kernel.layout import LANES, WIDE, Room

_kept = threading.local()


def room_for(shapes: int, plumes: int, tables: tuple[int, int, int], pieces: int, seeds: int) -> Room:
    """It is valid until this thread asks again. `tables` counts the targets, the directions and the rungs."""
    room: Room | None = getattr(_kept, "room", None)
    if room is None or room.tables.shape[1:] != tables[1:]:
        room = _new_room(shapes, plumes, tables, pieces, seeds)
    held = (len(room.starts) - 1, len(room.highest), len(room.tables), len(room.pieces))
    if shapes > held[0] or plumes > held[1] or tables[0] > held[2] or pieces > held[3]:
        shapes_, plumes_, targets_, pieces_ = map(max, held, (shapes, plumes, tables[0], pieces))
        room = _new_room(shapes_, plumes_, (targets_, *tables[1:]), pieces_, seeds)
    _kept.room = room
    return room._replace(starts=room.starts[: shapes + 1], tables=room.tables[: tables[0]])


def _new_room(shapes: int, plumes: int, tables: tuple[int, int, int], pieces: int, seeds: int) -> Room:
    _, directions, rungs = tables
    return Room(
        starts=np.zeros(shapes + 1, np.int64),
        pieces=np.empty((pieces, 3)),
        sights=np.empty(pieces, layout.SIGHT),
        near=np.empty(pieces, layout.NEAR),
        tables=aligned_zeros(*tables),
        highest=aligned_zeros(plumes, rungs),
        own=aligned_zeros(2 * directions, WIDE),
        tops=aligned_zeros(max(3 * rungs + WIDE, (4 + layout.CONE_ROWS) * WIDE)),
        crests=np.empty(directions * rungs, layout.CREST),
        seeds=np.empty(seeds, layout.SEED),
        winds=aligned_zeros(3, LANES),
    )


def aligned_zeros(*shape: int) -> layout.Singles:
    """Lanes that straddle two cache lines are slow to store."""
    size = math.prod(shape)
    memory = np.zeros(size + 16, np.float32)
    start = -memory.ctypes.data % 64 // 4
    return memory[start : start + size].reshape(shape)
