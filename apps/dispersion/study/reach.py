"""How far a plant is felt: zones of influence, and the wind-rose correction of the sanitary zone.

Both rules are recalled and not checked against the official text.
"""

import math
from collections import defaultdict
from functools import partial
from heapq import nlargest

import numpy as np
import shapely
from numpy.typing import NDArray

from apps.dispersion.checks import SCOPE_M
from apps.dispersion.model import CodeQuery, Floats, Peak
from apps.dispersion.running import heaviest
from apps.dispersion.scenario import Emission, Source
from apps.dispersion.study.air import Air
from apps.dispersion.study.footprint import footprint
from apps.dispersion.study.means import LOG_DISTANCES, lone_profile
from apps.dispersion.study.result import Influence, RhumbCorrection, SourcePeak
from apps.dispersion.study.rose import RHUMBS
from apps.dispersion.study.steps import shares_of
from apps.dispersion.work import Work, digest, directly

Centre = tuple[float, float]

INFLUENCE_SHARE = 0.05
RAYS = 24
SEARCHED_AT_ONCE = 32  # places, on the way in towards the edge of a zone


def centre_of(sources: list[Source]) -> Centre:
    west, south, east, north = shapely.total_bounds([*map(footprint, sources)] or [shapely.Point(0, 0)])
    return float(west + east) / 2, float(south + north) / 2


def source_peaks(air: Air) -> list[SourcePeak]:
    """One for each emission, but one in all for the pieces of grouped equipment that add up in one mouth."""
    scenario = air.model.scenario
    limits = {c.code: c.limit_mg_m3 for c in air.criteria if c.averaging == "one_time"}
    peaks = []
    for peak, emission in _whole_peaks(air):
        source = scenario.sources[peak.entry]
        limit, influence = limits.get(peak.code), 10 * peak.xm_m
        if limit and peak.cm_mg_m3 > INFLUENCE_SHARE * limit:
            shares = lone_profile(scenario, source, emission.settling) * emission.g_s / limit
            influence = max(
                influence, min(_falls_to(INFLUENCE_SHARE, np.exp(LOG_DISTANCES), shares), SCOPE_M)
            )
        peaks.append(
            SourcePeak(
                source=peak.source,
                code=peak.code,
                g_s=emission.g_s,
                settling=emission.settling,
                cm_mg_m3=peak.cm_mg_m3,
                cm_share=peak.cm_mg_m3 / limit if limit else None,
                xm_m=peak.xm_m,
                um_m_s=peak.um_m_s,
                season=peak.season,
                modes=source.modes or [],
                influence_m=round(influence, 1) if limit else None,
            )
        )
    return peaks


def _whole_peaks(air: Air) -> list[tuple[Peak, Emission]]:
    """Entries of one source with the same plume and modes are one row, with the most that runs at once."""
    scenario = air.model.scenario
    emissions = [emission for source in scenario.sources for emission in source.emissions]
    alike = defaultdict(list)
    for peak, emission in zip(air.model.peaks(), emissions, strict=True):
        source = scenario.sources[peak.entry]
        plume = (emission.settling, peak.xm_m, peak.um_m_s, peak.season)
        alike[peak.source, peak.code, plume, tuple(source.modes or ())].append((peak, emission))
    whole = []
    for pairs in alike.values():
        entries = [scenario.sources[peak.entry] for peak, _ in pairs]
        running = heaviest([emission.g_s for _, emission in pairs], entries, scenario.at_most)
        cm_mg_m3 = sum(pairs[index][0].cm_mg_m3 for index in running)
        g_s = sum(pairs[index][1].g_s for index in running)
        peak, emission = pairs[0]
        whole.append((peak._replace(cm_mg_m3=cm_mg_m3), emission.model_copy(update={"g_s": g_s})))
    return whole


def influence(air: Air, centre: Centre, peaks: list[SourcePeak], work: Work = directly) -> list[Influence]:
    """`peaks` are those of `source_peaks`."""
    model = air.model
    codes = [criterion.code for criterion in air.criteria if criterion.averaging == "one_time"]
    corners = [shapely.get_coordinates(footprint(source)) - centre for source in model.scenario.sources]
    outermost = np.array([xy[np.hypot(*xy.T).argmax()] for xy in corners]).reshape(-1, 2)
    offsets = np.hypot(*outermost.T)
    circles: dict[str, float] = {}
    reaching: dict[str, dict[int, float]] = defaultdict(dict)
    for peak, (whole, _) in zip(peaks, _whole_peaks(air), strict=True):
        entry = whole.entry
        if peak.cm_mg_m3 and peak.influence_m:
            circles[peak.code] = max(circles.get(peak.code, 0.0), offsets[entry] + 10 * peak.xm_m)
            reaching[peak.code][entry] = offsets[entry] + peak.influence_m

    # Rays from the centre pass by a remote well pad, so more of them start at the outlying sources.
    leading = {
        entry for by_entry in reaching.values() for entry in nlargest(3, by_entry, by_entry.__getitem__)
    }
    outlying = [entry for entry in sorted(leading) if offsets[entry] > 1]
    directions = np.vstack([_directions(RAYS), outermost[outlying] / offsets[outlying, None]])
    starts = np.concatenate([np.zeros(RAYS), offsets[outlying]])
    origins = centre + directions * starts[:, None]
    queries = model.queries(codes, background=False)
    keys = [digest("zone", air.keys.of_query(query), origins, directions, starts) for query in queries]
    edges = work(partial(_zone_edges, air, origins, directions, starts), queries, keys)
    found = []
    for code, (isoline, beyond_scope) in zip(codes, edges, strict=True):
        ten_xm = max(circles.get(member, 0.0) for member in model.members[code])
        found.append(
            Influence(
                code=code,
                radius_m=round(max(ten_xm, isoline)),
                ten_xm_m=round(ten_xm),
                isoline_m=round(isoline) or None,
                beyond_scope=beyond_scope,
            )
        )
    return found


def _zone_edges(
    air: Air, origins: Floats, directions: Floats, starts: Floats, queries: list[CodeQuery]
) -> list[tuple[float, bool]]:
    """How far from the centre each code is over INFLUENCE_SHARE, and whether that is so at a ray's end.

    A ray begins `starts` metres from the centre.
    """
    distances, places = _along_rays(origins, directions, 1.2)
    return [_zone_edge(air, query, places, distances, starts) for query in queries]


def _zone_edge(
    air: Air, query: CodeQuery, places: Floats, distances: Floats, starts: Floats
) -> tuple[float, bool]:
    """Searches from the outside in, and only where the ceiling is over the level. Most places are spared."""
    model, count = air.model, len(distances)
    if model.ceiling(query.code) <= INFLUENCE_SHARE:
        return 0.0, False
    ceiling = np.zeros(len(places))
    for member, weight in model.members[query.code].items():
        ceiling += weight * air.annual.one_time_ceiling(places, member, model.rates)
    # If a place is the last of its ray to be over the level, the edge lies between it and the next.
    nearest = (starts[:, None] + distances).ravel()
    farthest = (starts[:, None] + np.append(distances[1:], np.inf)).ravel()
    waiting = np.flatnonzero(ceiling > INFLUENCE_SHARE)
    waiting = waiting[np.argsort(-farthest[waiting], kind="stable")]
    shares = np.full(len(places), np.nan)

    def search(indices: NDArray[np.int64]) -> None:
        shares[indices] = next(model.answers(places[indices], [query])).share

    while len(waiting):
        search(waiting[:SEARCHED_AT_ONCE])
        waiting = waiting[SEARCHED_AT_ONCE:]
        waiting = waiting[farthest[waiting] > nearest[shares > INFLUENCE_SHARE].max(initial=0)]
    after = np.flatnonzero(shares[:-1] > INFLUENCE_SHARE) + 1
    search(after[np.isnan(shares[after])])
    reaches = [_falls_to(INFLUENCE_SHARE, distances, along) for along in shares.reshape(-1, count)]
    isoline = max(start + reach if reach else 0.0 for start, reach in zip(starts, reaches, strict=True))
    return float(isoline), max(reaches) >= SCOPE_M


def exceedance_edge(air: Air, work: Work = directly) -> Floats:
    """Places on the outer edge of the area where some one-time limit is broken; (n, 2), perhaps empty."""
    centre, directions = np.array([centre_of(air.request.sources)]), _directions(8)
    reaches = _limit_reaches(air, centre, directions, 1.3, work)
    farthest = np.array([*reaches.values()]).reshape(-1, 8).max(axis=0, initial=0)
    return np.asarray((centre + directions * farthest[:, None])[farthest > 0])


def _can_comply(air: Air) -> list[str]:
    """Where the background alone is over the limit, the total falls to it at no distance."""
    return [c.code for c in air.criteria if c.averaging == "one_time" and air.background_alone(c) < 1]


def sanitary_correction(air: Air, centre: Centre, work: Work = directly) -> list[RhumbCorrection]:
    rose = air.request.wind_rose
    if air.request.standard != "ond-86" or rose is None:
        return []
    rhumbs = _directions(8, air.request.climate.turn_deg)
    reaches = _limit_reaches(air, np.array([centre]), rhumbs, 1.05, work)
    sanitary = air.request.territory.shape("sanitary")
    rows = []
    for side, rhumb in enumerate(RHUMBS):
        base, code = max(((of_code[side], code) for code, of_code in reaches.items()), default=(0.0, None))
        opposite = (side + 4) % 8
        ratio = float(rose.elongation(45 * opposite))
        corrected = base * max(ratio, 1)
        ray = shapely.LineString([centre, centre + 2 * SCOPE_M * rhumbs[side]])
        crossings = shapely.get_coordinates(ray.intersection(sanitary))
        drawn = float(np.hypot(*(crossings - centre).T).max()) if len(crossings) else None
        rows.append(
            RhumbCorrection(
                rhumb=rhumb,
                wind_from=RHUMBS[opposite],
                percent=rose.percent[opposite],
                ratio=ratio,
                code=code if base else None,
                base_m=round(base),
                corrected_m=round(corrected),
                sanitary_m=None if drawn is None else round(drawn),
                enough=None if drawn is None else round(drawn) >= round(corrected),
            )
        )
    return rows


def _directions(rays: int, turn_deg: float = 0) -> Floats:
    """Clockwise from true north, on a grid that is turned by this much."""
    azimuths = np.arange(rays) * 2 * math.pi / rays - math.radians(turn_deg)
    return np.column_stack([np.sin(azimuths), np.cos(azimuths)])


def _along_rays(origins: Floats, directions: Floats, ratio: float) -> tuple[Floats, Floats]:
    """Distances about `ratio` times apart, and the places at them, ray by ray."""
    distances = np.geomspace(5, SCOPE_M, math.ceil(math.log(SCOPE_M / 5, ratio)))
    return distances, (origins[:, None] + directions[:, None] * distances[:, None]).reshape(-1, 2)


def _limit_reaches(
    air: Air, origins: Floats, directions: Floats, ratio: float, work: Work
) -> dict[str, list[float]]:
    """Along each ray: the last distance at which a code is over its limit with the background, or 0."""
    distances, places = _along_rays(origins, directions, ratio)
    queries = air.model.queries(_can_comply(air), background=True)
    reaches = {query.code: [0.0] * len(directions) for query in queries}
    queries = [
        q for q in queries if air.model.ceiling(q.code) + air.background_alone(air.criterion(q.code)) > 1
    ]
    for query, shares in zip(queries, shares_of(air, places, queries, work), strict=True):
        reaches[query.code] = [
            _falls_to(1.0, distances, along) for along in shares.reshape(len(directions), -1)
        ]
    return reaches


def _falls_to(level: float, distances: Floats, shares: Floats) -> float:
    over = np.flatnonzero(shares > level)
    if not len(over):
        return 0.0
    last = over[-1]
    if last == len(distances) - 1:
        return float(distances[-1])
    part = math.log(shares[last] / level) / math.log(shares[last] / max(shares[last + 1], 1e-300))
    return float(distances[last] * (distances[last + 1] / distances[last]) ** part)
