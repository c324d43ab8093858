"""The dispersion formulas in plain NumPy, sharing no code with the product.

A scenario is the dictionary of its JSON file, or a `Scenario`. The background is taken as given: a
`background_post` is ignored.
"""

from functools import reduce
from itertools import combinations, product

import numpy as np

SIDES = ("north", "east", "south", "west")


def plain(scenario):
    return scenario if isinstance(scenario, dict) else scenario.model_dump(exclude_none=True)


def peak(source, climate, settling=1.0, season="summer"):
    """Cm per 1 g/s, Xm and Um on flat ground."""
    a, h = climate["a"], max(source["height_m"], 2)
    d, w = source.get("diameter_m", 0), source.get("speed_m_s", 0)
    area = np.pi * d * d / 4
    if "mouth_length_m" in source:
        sides = source["mouth_length_m"], source["mouth_width_m"]
        area, d = sides[0] * sides[1], 2 * sides[0] * sides[1] / sum(sides)
    if source.get("flow_m3_s"):
        w = source["flow_m3_s"] / area
    v1 = np.pi * d * d * w / 4
    air = climate["air_temperature_c"]
    if season == "winter":
        air = climate.get("winter_air_temperature_c", air)
    dt = source.get("temperature_c", air) - air
    vc = 1.3 * w * d / h

    def n(v):
        return 1 if v >= 2 else 0.532 * v * v - 2.13 * v + 3.13

    if v1 == 0 or dt < 0.5 or 1000 * w * w * d / (h * h * dt) >= 100:
        cm = a * 0.9 / h ** (7 / 3) if vc < 0.5 else a * n(vc) * (d / 8 / v1) / h ** (4 / 3)
        if vc <= 0.5:
            length, um = 5.7, 0.5
        elif vc <= 2:
            length, um = 11.4 * vc, vc
        else:
            length, um = 16 * vc**0.5, 2.2 * vc
    else:
        f, fe, vm = 1000 * w * w * d / (h * h * dt), 800 * vc**3, 0.65 * (v1 * dt / h) ** (1 / 3)
        g = fe if fe < f else f
        m = 1 / (0.67 + 0.1 * g**0.5 + 0.34 * g ** (1 / 3))
        cm = a * 2.86 * m / h ** (7 / 3) if vm < 0.5 else a * m * n(vm) / (h * h * (v1 * dt) ** (1 / 3))
        if vm <= 0.5:
            length, um = 2.48 * (1 + 0.28 * fe ** (1 / 3)), 0.5
        elif vm <= 2:
            length, um = 4.95 * vm * (1 + 0.28 * f ** (1 / 3)), vm
        else:
            length, um = 7 * vm**0.5 * (1 + 0.28 * f ** (1 / 3)), vm * (1 + 0.12 * f**0.5)
    return cm * settling, (5 - settling) / 4 * length * h, um


def s1(t, height, settling, standard):
    t = np.maximum(t, 1e-30)
    t2 = t * t
    near = 3 * t2 * t2 - 8 * t2 * t + 6 * t2
    if height < 10:
        near = 0.125 * (10 - height) + 0.125 * (height - 2) * near
    mrr = standard == "mrr-2017"
    with np.errstate(divide="ignore"):
        if settling <= 1.5:
            far = t / ((3.556 if mrr else 3.58) * t2 - 35.2 * t + 120)
        else:
            far = 1 / (0.1 * t2 + (2.456 if mrr else 2.47) * t - 17.8)
    result = np.where(t <= 1, near, np.where(t <= 8, 1.13 / (0.13 * t2 + 1), far))
    if mrr:
        farthest = t > 100
        result[farthest] = (144.3 if settling <= 1.5 else 37.76) * t[farthest] ** (-7 / 3)
    return result


def point_source(scenario, source, settling, season, dx, dy, direction, speed):
    """mg/m³ per 1 g/s at (dx, dy) from the source. The last four arguments broadcast."""
    climate, standard = scenario["climate"], scenario.get("standard", "mrr-2017")
    cm, xm, um = peak(source, climate, settling, season)
    height = max(source["height_m"], 2)
    q = np.asarray(speed, float) / um
    r = np.where(q <= 1, 0.67 * q + 1.67 * q**2 - 1.34 * q**3, 3 * q / (2 * q**2 - q + 2))
    p = np.where(q <= 0.25, 3, np.where(q <= 1, 8.43 * (1 - q) ** 5 + 1, 0.32 * q + 0.68))
    sin, cos = np.sin(np.radians(direction)), np.cos(np.radians(direction))
    x, y = np.atleast_1d(-(dx * sin + dy * cos)), dx * cos - dy * sin
    downwind = x > 0
    x = np.maximum(x, 1e-12)
    t = x / (p * xm)
    along = s1(t, height, settling, standard)
    eta = source.get("terrain", climate.get("terrain", 1))
    if eta > 1:
        rough = eta * s1(t * (eta + 0.2) ** 0.5 / 1.1, height, settling, standard)
        along = np.where(t < 6.2 * (eta - 1) ** 0.5, rough, along)
    ty = np.minimum(speed, 5) * (y / x) ** 2
    across = 1 / (1 + ty * (5 + ty * (12.8 + ty * (17 + 45.1 * ty)))) ** 2
    return cm * r * along * across * downwind


def cells(source, x, y, fineness):
    """(dx, dy, weight) of cell centres. Cells are halved until under `fineness` of their distance."""
    start = np.array([x - source["x_m"], y - source["y_m"]], float)
    axis = np.array([source.get(f"{c}2_m", source[f"{c}_m"]) - source[f"{c}_m"] for c in "xy"], float)
    length, width = np.hypot(*axis), source.get("width_m", 0)
    if length == 0:
        return start[:1], start[1:], np.ones(1)
    normal = np.array([-axis[1], axis[0]]) / length * width
    centres, sides, done = np.array([[0.5, 0.0]]), np.ones(2), []
    while len(centres):
        offsets = start - centres[:, :1] * axis - centres[:, 1:] * normal
        metres = sides * (length, width)
        small = metres.max() < np.maximum(fineness * np.hypot(*offsets.T), 0.1 * fineness)
        done.append(np.column_stack([offsets[small], np.full(small.sum(), sides.prod())]))
        shift = np.eye(2)[metres.argmax()] * sides / 4
        centres = np.concatenate([centres[~small] - shift, centres[~small] + shift])
        sides = sides - 2 * shift
    return np.concatenate(done).T


def unit_concentration(scenario, source, settling, season, x, y, directions, speeds, fineness=0.02):
    """mg/m³ per 1 g/s from a point, line or area, as [speed, direction]."""
    directions, speeds = np.atleast_1d(directions), np.atleast_1d(speeds)[:, None]
    dx, dy, weight = cells(source, x, y, fineness)
    total = np.zeros((speeds.size, directions.size))
    sin, cos = np.sin(np.radians(directions)), np.cos(np.radians(directions))
    step = max(1, 30_000 // total.size)
    for part in (slice(start, start + step) for start in range(0, len(dx), step)):
        offsets = dx[part, None, None], dy[part, None, None]
        felt = (offsets[0] * sin + offsets[1] * cos < 0).any(axis=(0, 1))  # other winds bring exactly 0
        values = point_source(scenario, source, settling, season, *offsets, directions[felt], speeds)
        # Not a matrix product: on a busy machine its threads cost more than all the formulas.
        total[:, felt] += np.einsum("c,csd->sd", weight[part], values)
    return total


def cases(scenario):
    """Every (mode, season)."""
    scenario = plain(scenario)
    modes = {mode for source in scenario["sources"] for mode in source.get("modes", [])} or {None}
    winter = "winter_air_temperature_c" in scenario["climate"] or any(
        source.get("season") == "winter" for source in scenario["sources"]
    )
    return [(mode, season) for mode in modes for season in ["summer", "winter"][: 1 + winter]]


def line_ups(scenario, entries):
    """Every set of these sources that may run together and has no room for another, by trying all sets."""
    sources, groups = scenario["sources"], scenario.get("equipment_groups", [])

    def is_allowed(on):
        choices = [sources[entry]["choice"] for entry in on if sources[entry].get("choice")]
        return len(choices) == len(set(choices)) and all(
            sum(sources[entry].get("uses", {}).get(group["name"], 0) for entry in on) <= group["at_most"]
            for group in groups
        )

    sets = (on for size in range(len(entries) + 1) for on in combinations(entries, size))
    allowed = {frozenset(on) for on in sets if is_allowed(on)}
    return sorted(
        sorted(on) for on in allowed if not any(on | {e} in allowed for e in entries if e not in on)
    )


def shares(
    scenario,
    code,
    x,
    y,
    directions,
    speeds,
    mode=None,
    season="summer",
    background=True,
    fineness=0.02,
    plumes=None,
):
    """A substance's or a group's share of its limit, as [speed, direction].

    Calls for the same place and winds may share a dictionary of `plumes`, so that each is computed once.
    """
    scenario, plumes = plain(scenario), {} if plumes is None else plumes
    directions, speeds = np.atleast_1d(directions), np.atleast_1d(speeds)
    group = next((g for g in scenario.get("groups", []) if g["code"] == code), {"members": [code]})
    members = {s["code"]: s for s in scenario["substances"] if s["code"] in group["members"]}
    total, grouped = np.zeros((speeds.size, directions.size)), {}
    for entry, source in enumerate(scenario["sources"]):
        if mode not in (source.get("modes") or [mode]) or source.get("season", season) != season:
            continue
        by_settling = {}
        for emission in (e for e in source["emissions"] if e["code"] in members):
            weight = emission["g_s"] / members[emission["code"]]["limit_mg_m3"]
            settling = emission.get("settling", 1)
            by_settling[settling] = by_settling.get(settling, 0) + weight
        for settling, weight in by_settling.items():
            if (key := (entry, settling, season)) not in plumes:
                where = x, y, directions, speeds, fineness
                plumes[key] = unit_concentration(scenario, source, settling, season, *where)
            if source.get("uses") or source.get("choice"):
                grouped[entry] = grouped.get(entry, 0) + weight * plumes[key]
            else:
                total += weight * plumes[key]
    if grouped:
        total += reduce(np.maximum, (sum(grouped[e] for e in on) for on in line_ups(scenario, list(grouped))))
    for substance in members.values() if background else ():
        level = substance.get("background_mg_m3", 0)
        if by_wind := substance.get("background_by_wind"):
            sector = np.array([by_wind[side] for side in SIDES])[((directions + 45) // 90).astype(int) % 4]
            level = np.where(speeds[:, None] <= 2, by_wind["calm"], sector)
        total += level / substance["limit_mg_m3"]
    return total / group.get("factor", 1)


def dense_maximum(scenario, code, *place_and_mesh, **mesh):
    return dense_maxima(scenario, [code], *place_and_mesh, **mesh)[code]


def directions_that_matter(scenario, codes, x, y, background, top, directions, fineness):
    """Leaves out the directions where even five times the plant's share stays under the highest share.

    It looks every degree and at speeds at most 17 % apart. Between those, no plume rises fivefold.
    """
    degrees, speeds, plumes = np.arange(360.0), np.geomspace(0.5, top, 32), {}
    matters = np.zeros(360, bool)
    for code in codes:
        mesh = scenario, code, x, y, degrees, speeds
        own, total = (
            np.array([shares(*mesh, *case, added, fineness, plumes) for case in cases(scenario)])
            for added in (False, background)
        )
        matters |= (total + 4 * own >= total.max()).any(axis=(0, 1))
    below = directions.astype(int)
    return directions[matters[below] | matters[(below + 1) % 360]]


def dense_maxima(scenario, codes, x, y, background=True, speeds=400, step_deg=0.25, fineness=0.02):
    """Each code's highest share over all cases and a dense mesh of winds. Thin it for lines and areas."""
    scenario = plain(scenario)
    top = scenario["climate"]["max_wind_m_s"]
    if scenario.get("standard", "mrr-2017") == "mrr-2017":
        top = max(top, 6)
    directions = np.arange(0, 360, step_deg)
    if speeds >= 100:
        directions = directions_that_matter(scenario, codes, x, y, background, top, directions, fineness)
    # A few speeds at a time keep the arrays in the processor's cache.
    parts = np.array_split(np.geomspace(0.5, top, speeds), max(1, speeds * len(directions) // 15_000))
    highest = dict.fromkeys(codes, 0.0)
    for part in filter(len, parts):
        plumes = {}
        for code, case in product(codes, cases(scenario)):
            found = shares(scenario, code, x, y, directions, part, *case, background, fineness, plumes)
            highest[code] = max(found.max(), highest[code])
    return highest
