"""The worst wind at each place: a survey of a coarse mesh of winds, then a climb from its likely peaks."""

import math

import numpy as np

from apps.dispersion.kernel import selecting
from apps.dispersion.kernel.climb import UNSURE, Box, climb, gather, leap, within
from apps.dispersion.kernel.compiling import entry, inlined, inner
from apps.dispersion.kernel.exact import concentration
from apps.dispersion.kernel.layout import ALL_WINDS, LANES, Doubles, Mesh, Records, Room, Selections, Targets
from apps.dispersion.kernel.pieces import divide_all
from apps.dispersion.kernel.seeds import seeds_of
from apps.dispersion.kernel.survey import sight, survey

FEW = 8  # so few pieces are cheap enough for the slower and more exact climb
WIDEST_TURN = 0.5  # radians from a seed


@inlined
def _background_alone(target: int, mesh: Mesh, index: int, level: float, best: np.void) -> None:
    """The background is all there is when no source is upwind."""
    if level > best["share"]:
        region = mesh.regions[index]
        best["share"], best["target"], best["region"] = level, target, index
        best["direction"], best["speed"] = (region["left"] + region["right"]) / 2, region["slowest"]


@inner
def _improve(
    targets: Targets, target: int, mesh: Mesh, index: int, level: float, room: Room, best: np.void
) -> None:
    """Replaces `best` if the target, over a background `level`, is higher in one region of winds."""
    region, scale = mesh.regions[index], targets.scale[target]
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


@inner
def _improve_by_trials(
    targets: Targets,
    target: int,
    mesh: Mesh,
    index: int,
    level: float,
    room: Room,
    selections: Selections,
    best: np.void,
) -> None:
    """The same as `_improve`, for a sum in which groups of equipment take turns."""
    scale, tried = targets.scale[target], 0
    to_beat = (best["share"] - level) / scale
    for position in range(selecting.list_probes(targets, target, mesh, index, room, selections, to_beat)):
        if selections.probes[position]["bound"] <= to_beat:
            continue
        selecting.weigh_probe(targets, target, mesh, index, room, selections, position)
        for _ in range(LANES):
            if not selecting.choose_untried(selections, target, tried, to_beat):
                break
            trial = selecting.assemble_trial(targets, target, room, selections, tried)
            _improve(targets, trial, mesh, index, level, room, best)
            if best["target"] == trial:
                best["target"] = target
            tried, to_beat = tried + 1, (best["share"] - level) / scale


@inner
def _exact_sum(
    plumes: Records, targets: Targets, target: int, room: Room, best: np.void, share: float
) -> float:
    """Adds to `share` an ordinary sum, or a part, at the wind found."""
    sin, cos = math.sin(best["direction"]), math.cos(best["direction"])
    for position in range(targets.terms[target], targets.terms[target + 1]):
        term = targets.by_target[position]
        unit = concentration(plumes[term["plume"]], room.pieces, room.starts, sin, cos, best["speed"])
        share += term["weight"] * unit
    return share


@entry
def worst_winds(
    shapes: Records,
    plumes: Records,
    targets: Targets,
    mesh: Mesh,
    room: Room,
    xy: Doubles,
    found: Records,
    selections: Selections | None = None,
) -> int:
    """Fills found[place, code]. Returns how many places are done: fewer than all if the room is too small.

    Numba compiles the case of no `selections` apart, with their branches left out.
    """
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
                if selections is not None and selecting.has_parts(selections, target):
                    selecting.survey_heaviest(selections, target, room)
                for region in range(0 if by_wind else ALL_WINDS, ALL_WINDS if by_wind else ALL_WINDS + 1):
                    if mesh.regions[region]["slowest"] > mesh.regions[region]["fastest"]:
                        continue
                    level = background[region] if by_wind else 0.0
                    _background_alone(target, mesh, region, level, best)
                    if selections is not None and selecting.has_parts(selections, target):
                        _improve_by_trials(targets, target, mesh, region, level, room, selections, best)
                    else:
                        _improve(targets, target, mesh, region, level, room, best)
            worst, share = best["target"], background[best["region"] if by_wind else 0]
            if selections is not None and selecting.has_parts(selections, worst):
                first = selections.parts[worst]
                for part in range(first, selections.parts[worst + 1]):
                    selections.exact_loads[part - first] = _exact_sum(plumes, targets, part, room, best, 0.0)
                share += selecting.heaviest_path(selections, worst, 0)
            else:
                share = _exact_sum(plumes, targets, worst, room, best, share)
            best["share"], best["direction"] = share, (best["direction"] * 180 / math.pi + 720) % 360
    return len(xy)
