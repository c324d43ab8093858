"""The plant's own share on and outside its boundary, by which a substance counts as minor or not."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
import shapely

from apps.dispersion.model import Model
from apps.dispersion.study.footprint import footprint
from apps.dispersion.study.maxima import searched_land, survey_of
from apps.dispersion.study.steps import MaximaQuery, maxima_of
from apps.dispersion.study.territory import Territory, Zone
from apps.dispersion.work import Work, directly

if TYPE_CHECKING:
    from apps.dispersion.study.air import Air, Criterion

MINOR_SHARE = 0.1


def outside_territory(model: Model, territory: Territory) -> Territory:
    """A territory whose normed area is the land on and outside the site's boundary.

    The sanitary zone is no part of the site. Housing and the user's normed points count wherever they are.
    With no boundary nothing is known to be the site's own land, so the area is the whole plain.
    """
    zones = [zone for zone in territory.zones if zone.kind != "sanitary"]
    shapes = [footprint(source) for source in model.scenario.sources if source.emissions]
    if shapes and not territory.has("boundary"):
        corners = shapely.get_coordinates(searched_land(model, shapes, shapes[0]))[:-1]
        zones.append(Zone(kind="housing", points=corners.tolist()))
    points = [point for point in territory.points if point.kind != "other"]
    return territory.model_copy(update={"zones": zones, "points": points})


def deciding_criteria(air: Air, code: str) -> list[Criterion]:
    """The one-time limit. A substance that has none must be minor by each of its means."""
    criteria = [criterion for criterion in air.criteria if criterion.code == code]
    return [criterion for criterion in criteria if criterion.averaging == "one_time"] or criteria


def own_shares(air: Air, codes: Iterable[str], work: Work = directly) -> dict[str, float]:
    """Each substance's highest share without background in the `outside_territory`. No grid is used."""
    criteria = [criterion for code in codes for criterion in deciding_criteria(air, code)]
    if not criteria:
        return {}
    territory = outside_territory(air.model, air.request.territory)
    survey = survey_of(air.model, territory, work)
    points = np.array([(point.x_m, point.y_m) for point in territory.receptors()], float).reshape(-1, 2)
    one_time = [criterion.code for criterion in criteria if criterion.averaging == "one_time"]
    together = {query.code: query for query in air.model.queries(one_time, background=False)}
    queries = [MaximaQuery(criterion, False, together.get(criterion.code)) for criterion in criteria]
    highest: dict[str, float] = {}
    for criterion, maxima in zip(criteria, maxima_of(air, survey, queries, work), strict=True):
        at_points = air.shares(criterion, points, background=False).tolist()
        highest[criterion.code] = max(
            highest.get(criterion.code, 0.0), *(m.share for m in maxima), *at_points
        )
    return highest
