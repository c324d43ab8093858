"""The summation groups in which one member so outweighs the rest that the mix is taken not to sum.

The rule is recalled from the hygienic norms, and is not checked against the official text.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from apps.dispersion.model import Floats
from apps.dispersion.scenario import Group
from apps.dispersion.study.maxima import Survey

if TYPE_CHECKING:
    from apps.dispersion.study.air import Air

DOMINATING_CODES = ("0301", "0333")  # nitrogen dioxide and hydrogen sulphide
DOMINANT_PERCENT = {2: 80, 3: 70, 4: 60}  # by the number of members
MOST_CHECKED = 200  # of the places where a group is over its limit


class Dominance(NamedTuple):
    member: str
    percent: float  # its least part of the group's share, over the places checked
    needed_percent: int


def dominant_members(air: Air, groups: list[Group]) -> dict[str, Dominance]:
    """By group, where a member dominates at the worst normed place and wherever the group is over its limit.

    The rule does not say where to look. A mix that sums in one exceeded place must not be excused by another.
    """
    groups = [
        g for g in groups if len(g.members) in DOMINANT_PERCENT and set(g.members) & set(DOMINATING_CODES)
    ]
    if not groups:
        return {}
    survey = Survey(air.model, air.request.territory)
    found = {}
    for group in groups:
        needed = DOMINANT_PERCENT[len(group.members)]
        readings = air.readings(air.criterion(group.code), _telling_places(air, survey, group.code))
        percents: dict[str, list[float]] = {}
        for reading in readings:
            for member in reading.members:
                if member.code in DOMINATING_CODES and reading.share:
                    percents.setdefault(member.code, []).append(100 * member.share / reading.share)
        for code, values in percents.items():
            if min(values) > needed:
                found[group.code] = Dominance(code, min(values), needed)
    return found


def _telling_places(air: Air, survey: Survey, code: str) -> Floats:
    """The worst normed place and the exceeded ones. There are none where nothing is normed."""
    maxima = survey.of_model(air.model, [code])[code]
    rows = [(peak.x_m, peak.y_m, peak.allowed_share) for peak in maxima]
    rows += [(p.x_m, p.y_m, p.allowed_share) for p in air.request.territory.receptors() if p.allowed_share]
    leading = np.array(rows, float).reshape(-1, 3)
    if not len(leading):
        return np.empty((0, 2))
    load = air.model.search(leading[:, :2], [code])[code].share / leading[:, 2]
    telling = leading[(load > 1) | (load == load.max()), :2]
    if load.max() <= 1:
        return np.asarray(telling)
    exceeded = survey.xy[
        air.model.search(survey.xy, [code])[code].share > survey.area.allowed_share(survey.xy)
    ]
    return np.vstack([telling, exceeded[:: math.ceil(len(exceeded) / MOST_CHECKED) or 1]])
