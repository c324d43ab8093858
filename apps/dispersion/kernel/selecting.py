"""Sums in which groups of equipment take turns: the heaviest allowed selection at a wind.

Such a sum is divided into parts: what always runs, then each entry that may have to stand. Its highest value
over all selections is not smooth, and one selection's peak can hide between the winds of the survey behind
another's. So the search probes a finer lattice of winds wherever the survey is high, and treats each
selection that wins there as an ordinary sum, the trial. A selection is passed over where one that was
already tried is as good to within AS_GOOD.
"""

from apps.dispersion.kernel.climb import SPEED, TURN, VALUE, evaluate, gather, within
from apps.dispersion.kernel.compiling import inner
from apps.dispersion.kernel.lanes import greater, largest, load, spread, store
from apps.dispersion.kernel.layout import LANES, Mesh, Room, Selections, Targets
from apps.dispersion.kernel.seeds import MARGIN, seeds_of

AS_GOOD = 1.001
PROBE_MARGIN = 1.1  # how far a peak may rise above the probes around it
SPEED_SPREAD = 0.055  # a quarter of the step between the survey's speeds


@inner
def has_parts(selections: Selections, target: int) -> bool:
    return bool(selections.parts[target] < selections.parts[target + 1])


@inner
def _heaviest_lanes(selections: Selections, target: int) -> None:
    """From `loads` to `heaviest`, at eight winds at once."""
    steps, totals = selections.steps, selections.totals
    last = steps[selections.paths[target + 1] - 1]["end"]
    for node in range(last + 1):
        store(totals, node * LANES, 0.0)
    for index in range(selections.paths[target], selections.paths[target + 1]):
        step = steps[index]
        total = load(totals, step["start"] * LANES)
        if step["part"] >= 0:
            total = total + load(selections.loads, step["part"] * LANES)
        store(totals, step["end"] * LANES, greater(total, load(totals, step["end"] * LANES)))
    store(selections.heaviest, 0, load(totals, last * LANES))


@inner
def heaviest_path(selections: Selections, target: int, row: int) -> float:
    """The heaviest selection's sum of `exact_loads`. Its parts are marked in tried[row]."""
    steps, totals = selections.steps, selections.exact_totals
    last = steps[selections.paths[target + 1] - 1]["end"]
    for node in range(last + 1):
        totals[node] = -1.0 if node else 0.0
    for index in range(selections.paths[target], selections.paths[target + 1]):
        step = steps[index]
        total = totals[step["start"]] + (selections.exact_loads[step["part"]] if step["part"] >= 0 else 0.0)
        if total > totals[step["end"]]:
            totals[step["end"]], selections.arrivals[step["end"]] = total, index
    for part in range(selections.tried.shape[1]):
        selections.tried[row, part] = False
    node = last
    while node > 0:
        step = steps[selections.arrivals[node]]
        if step["part"] >= 0:
            selections.tried[row, step["part"]] = True
        node = step["start"]
    return totals[last]


@inner
def survey_heaviest(selections: Selections, target: int, room: Room) -> None:
    """Fills the sum's table with the heaviest selection at each wind, from the tables of its parts."""
    tables, first = room.tables, selections.parts[target]
    size = tables.shape[1] * tables.shape[2]
    for cell in range(0, size, LANES):
        contested = spread(0.0)
        for part in range(selections.parts[target + 1] - first):
            value = load(tables, (first + part) * size + cell)
            store(selections.loads, part * LANES, value)
            if part:
                contested = contested + value
        if largest(contested) > 0:
            _heaviest_lanes(selections, target)
            store(tables, target * size + cell, load(selections.heaviest, 0))
        else:
            store(tables, target * size + cell, load(selections.loads, 0))


@inner
def list_probes(
    targets: Targets, target: int, mesh: Mesh, index: int, room: Room, selections: Selections, to_beat: float
) -> int:
    """Fills `probes` with a region's high winds, the highest first, then its cusps and steps."""
    table, region, probes = room.tables[target], mesh.regions[index], selections.probes
    count, top = 0, to_beat if to_beat > 0 else 0.0
    for direction in range(region["first"], region["last"] + 1):
        for rung in range(region["low"], region["high"] + 1):
            value = table[direction % len(table), rung]
            if value * MARGIN > top:
                place = count
                if count and value * MARGIN > probes[0]["bound"]:
                    probes[count], place = probes[0], 0
                probe = probes[place]
                probe["bound"], probe["sharp"] = value * MARGIN, False
                probe["direction"], probe["speed"] = direction, mesh.speeds[rung]
                count, top = count + 1, value if value > top else top
    if count:
        for position in range(seeds_of(targets, target, mesh, index, room, to_beat)):
            if room.seeds[position]["sharp"]:
                probes[count] = room.seeds[position]
                count += 1
    return count


@inner
def weigh_probe(
    targets: Targets, target: int, mesh: Mesh, index: int, room: Room, selections: Selections, position: int
) -> None:
    """Fills `loads` and `heaviest` at eight winds around a probe. A sharp probe keeps its speed."""
    probe, region, winds = selections.probes[position], mesh.regions[index], room.winds
    direction = within(probe["direction"] * mesh.step, region["left"], region["right"])
    apart = 0.0 if probe["sharp"] else SPEED_SPREAD
    for lane in range(LANES):
        turn = (lane - (LANES - 1) / 2) * mesh.step / LANES
        speed = probe["speed"] * (1 + apart if lane % 2 else 1 - apart)
        winds[TURN, lane] = within(turn, region["left"] - direction, region["right"] - direction)
        winds[SPEED, lane] = within(speed, region["slowest"], region["fastest"])
    first = selections.parts[target]
    for part in range(selections.parts[target + 1] - first):
        evaluate(
            targets.quick, room.near, gather(targets, first + part, room, direction, probe["speed"]), winds
        )
        store(selections.loads, part * LANES, load(winds, VALUE * LANES))
    _heaviest_lanes(selections, target)


@inner
def choose_untried(selections: Selections, target: int, tried: int, to_beat: float) -> bool:
    """Whether a selection worth a trial wins at a wind of the probe. If so, it is the next of `tried`."""
    parts, kept = selections.parts[target + 1] - selections.parts[target], len(selections.tried)
    reached = spread(0.0)
    for row in range(tried if tried < kept else kept):
        total = spread(0.0)
        for part in range(parts):
            if selections.tried[row, part]:
                total = total + load(selections.loads, part * LANES)
        reached = greater(reached, total)
    store(selections.reached, 0, reached)
    chosen, least = -1, to_beat / PROBE_MARGIN
    for lane in range(LANES):
        value = selections.heaviest[lane]
        if value > least and value > AS_GOOD * selections.reached[lane]:
            chosen, least = lane, value
    if chosen < 0:
        return False
    for part in range(parts):
        selections.exact_loads[part] = selections.loads[part, chosen]
    heaviest_path(selections, target, tried % kept)
    return True


@inner
def assemble_trial(targets: Targets, target: int, room: Room, selections: Selections, tried: int) -> int:
    """Makes the last target the ordinary sum of the selection just chosen, and returns its index."""
    tables, trial, first = room.tables, len(targets.scale) - 1, selections.parts[target]
    size, end = tables.shape[1] * tables.shape[2], targets.terms[trial]
    for cell in range(0, size, LANES):
        store(tables, trial * size + cell, 0.0)
    for part in range(first, selections.parts[target + 1]):
        if selections.tried[tried % len(selections.tried), part - first]:
            for cell in range(0, size, LANES):
                total = load(tables, trial * size + cell) + load(tables, part * size + cell)
                store(tables, trial * size + cell, total)
            for position in range(targets.terms[part], targets.terms[part + 1]):
                targets.by_target[end] = targets.by_target[position]
                end += 1
    targets.terms[trial + 1], targets.scale[trial] = end, targets.scale[target]
    return trial
