"""The worst wind at each place: a survey of a coarse mesh of winds, then a climb from its likely peaks."""

import math

import numpy as np

from apps.dispersion.kernel.climb import UNSURE, Box, climb, gather, leap, within
from apps.dispersion.kernel.compiling import entry, inner
from apps.dispersion.kernel.exact import concentration
from apps.dispersion.kernel.layout import ALL_WINDS, Doubles, Mesh, Records, Room, Targets
from apps.dispersion.kernel.pieces import divide_all
from apps.dispersion.kernel.seeds import seeds_of
from apps.dispersion.kernel.survey import sight, survey

FEW = 8  # so few pieces are cheap enough for the slower and more exact climb
WIDEST_TURN = 0.5  # radians from a seed


@inner
def _improve(
    targets: Targets, target: int, mesh: Mesh, index: int, level: float, room: Room, best: np.void
) -> None:
    """Replaces `best` if the target, over a background `level`, is higher in one region of winds."""
    region, scale = mesh.regions[index], targets.scale[target]
    if level > best["share"]:  # all there is when no source is upwind
        best["share"], best["target"], best["region"] = level, target, index
        best["direction"], best["speed"] = (region["left"] + region["right"]) / 2, region["slowest"]
    seeds, quick = room.seeds, targets.quick
    count = seeds_of(targets, target, mesh, index, room, (best["share"] - level) / scale)
    for _ in range(count):
        chosen = 0
        for other in range(count):
            chosen = other if seeds[other]["bound"] > seeds[chosen]["bound"] else chosen
        seed, to_beat = seeds[chosen], (best["share"] - level) / scale
        if seed["bound"] <= to_beat:
            return
        seed["bound"] = -1
        direction = within(seed["direction"] * mesh.step, region["left"], region["right"])
        start = within(seed["speed"], region["slowest"], region["fastest"])
        left = within(region["left"] - direction, -WIDEST_TURN, 0.0)
        right = within(region["right"] - direction, 0.0, WIDEST_TURN)
        box = Box(left, right, region["slowest"], region["fastest"])
        size = gather(targets, target, room, direction, start)
        value, turn, speed = UNSURE, 0.0, start
        if size > FEW and not targets.rough:
            value, turn, speed = leap(quick, room.near, size, room.winds, box, start, seed["sharp"])
        if value == UNSURE:
            value, turn, speed = climb(quick, room.near, size, room.winds, box, start, to_beat)
        if value > to_beat:
            best["share"], best["target"], best["region"] = value * scale + level, target, index
            # Single precision may have rounded the wind over the region's edge.
            best["direction"] = within(direction + turn, region["left"], region["right"])
            best["speed"] = within(speed, region["slowest"], region["fastest"])


@entry
def worst_winds(
    shapes: Records, plumes: Records, targets: Targets, mesh: Mesh, room: Room, xy: Doubles, found: Records
) -> int:
    """Fills found[place, code]. Returns how many places are done: fewer than all if the room is too small."""
    starts = room.starts
    for place in range(len(xy)):
        divide_all(shapes, xy[place, 0], xy[place, 1], room.pieces, starts)
        needed = 0
        for index in range(len(plumes)):
            needed += starts[plumes[index]["shape"] + 1] - starts[plumes[index]["shape"]]
        if needed >= len(room.pieces):
            return place
        sight(room)
        survey(targets, mesh, room)
        for code in range(len(targets.background)):
            best, background = found[place, code], targets.background[code]
            by_wind = targets.by_wind[code]
            best["share"] = -1.0
            for target in range(targets.of_code[code], targets.of_code[code + 1]):
                for region in range(0 if by_wind else ALL_WINDS, ALL_WINDS if by_wind else ALL_WINDS + 1):
                    if mesh.regions[region]["slowest"] <= mesh.regions[region]["fastest"]:
                        _improve(
                            targets, target, mesh, region, background[region] if by_wind else 0.0, room, best
                        )
            sin, cos = math.sin(best["direction"]), math.cos(best["direction"])
            share = background[best["region"] if by_wind else 0]
            for position in range(targets.terms[best["target"]], targets.terms[best["target"] + 1]):
                term = targets.by_target[position]
                unit = concentration(plumes[term["plume"]], room.pieces, starts, sin, cos, best["speed"])
                share += term["weight"] * unit
            best["share"], best["direction"] = share, (best["direction"] * 180 / math.pi + 720) % 360
    return len(xy)
