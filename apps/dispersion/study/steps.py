"""The costly steps of a study, as pieces of `work`: shares at many places, maxima, and readings.

Each public function makes the keys. The private one beside it is the pure function that a worker runs.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from apps.dispersion.model import NODES_AT_ONCE, CodeQuery, Floats, Model
from apps.dispersion.study.maxima import Maximum, Survey
from apps.dispersion.study.result import Reading
from apps.dispersion.work import Work, digest

if TYPE_CHECKING:
    from apps.dispersion.study.air import Air, Criterion

# A field is divided by place as well as by code, because workers that take all the codes share the plumes.
MOST_TILES = 8
SMALLEST_TILE = 600  # places


class MaximaQuery(NamedTuple):
    criterion: Criterion
    background: bool
    sampling: CodeQuery | None = None  # how the samples are searched; by default as for this code alone
    starts: Sequence[tuple[int, Floats]] = ()  # more places to climb from, as in `Survey.maxima`


def shares_of(air: Air, xy: Floats, queries: Sequence[CodeQuery], work: Work) -> list[Floats]:
    """Each query's one-time shares at the places."""
    size = min(max(math.ceil(len(xy) / MOST_TILES), SMALLEST_TILE), NODES_AT_ONCE)
    starts = range(0, max(len(xy), 1), size)
    tiles = [digest("shares", xy[start : start + size]) for start in starts]
    codes = [air.keys.of_query(query) for query in queries]
    items = [(start, query) for start in starts for query in queries]
    keys = [digest(tile, code) for tile in tiles for code in codes]
    parts = work(partial(_shares, air.model, xy, size), items, keys)
    return [np.concatenate(parts[index :: len(queries)]) for index in range(len(queries))]


def _shares(model: Model, xy: Floats, size: int, items: list[tuple[int, CodeQuery]]) -> list[Floats]:
    shares = []
    for start, of_tile in groupby(items, lambda item: item[0]):
        queries = [query for _, query in of_tile]
        shares += [found.share for found in model.answers(xy[start : start + size], queries)]
    return shares


def mean_fields(air: Air, xy: Floats, criteria: Sequence[Criterion], work: Work) -> list[Floats]:
    """The plant's own shares of the mean limits."""
    places = digest("means", xy)
    keys = [digest(places, air.key(criterion, background=False)) for criterion in criteria]
    return work(partial(_mean_fields, air, xy), criteria, keys)


def _mean_fields(air: Air, xy: Floats, criteria: list[Criterion]) -> list[Floats]:
    return [air.shares(criterion, xy, background=False) for criterion in criteria]


def shares_by_place(air: Air, criterion: Criterion, xy: Floats, background: bool, work: Work) -> Floats:
    key = digest("places", air.key(criterion, background), xy)
    return work(partial(_shares_by_place, air, criterion, background), [xy], [key])[0]


def _shares_by_place(air: Air, criterion: Criterion, background: bool, items: list[Floats]) -> list[Floats]:
    return [air.shares(criterion, xy, background) for xy in items]


def maxima_of(air: Air, survey: Survey, queries: Sequence[MaximaQuery], work: Work) -> list[list[Maximum]]:
    queries = [_with_sampling(air, query) for query in queries]
    keys = []
    for criterion, background, sampling, starts in queries:
        hints = [(region, place.tolist()) for region, place in starts]
        keys.append(digest("maxima", survey.key, air.key(criterion, background), sampling, hints))
    return work(partial(_maxima, air, survey), queries, keys)


def _with_sampling(air: Air, query: MaximaQuery) -> MaximaQuery:
    if query.sampling or query.criterion.averaging == "annual":
        return query
    return query._replace(sampling=air.model.queries([query.criterion.code], query.background)[0])


def _maxima(air: Air, survey: Survey, queries: list[MaximaQuery]) -> list[list[Maximum]]:
    # One search for all codes, since they share their plumes. A daily mean takes its code's samples too.
    asked = list(dict.fromkeys(query.sampling for query in queries if query.sampling))
    xy = survey.xy[np.unique(survey.deputies)]
    one_time = dict(zip(asked, air.model.answers(xy, asked), strict=True))
    found = []
    for criterion, background, sampling, starts in queries:
        shares = partial(air.shares, criterion, background=background)
        sampled = shares(xy, one_time=one_time[sampling].share if sampling else None)
        found.append(survey.maxima_by_deputies(shares, sampled, starts))
    return found


def readings_of(air: Air, items: Sequence[tuple[Criterion, Floats]], work: Work) -> list[list[Reading]]:
    """For each criterion, at its own places."""
    singly = [(criterion, (x, y)) for criterion, xy in items for x, y in xy.tolist()]
    codes = {criterion: air.key(criterion) for criterion, _ in items}
    keys = [digest(("reading", codes[criterion], place)) for criterion, place in singly]
    readings = iter(work(partial(_readings, air), singly, keys))
    return [[next(readings) for _ in xy] for _, xy in items]


def _readings(air: Air, items: list[tuple[Criterion, tuple[float, float]]]) -> list[Reading]:
    readings = []
    for criterion, own in groupby(items, lambda item: item[0]):
        readings += air.readings(criterion, np.array([place for _, place in own]))
    return readings
