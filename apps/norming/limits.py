"""The largest permissible rates of a scenario's emissions, judged at its points."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from apps.common.errors import InputError, Problem
from apps.common.numbers import exact, significant
from apps.common.text import plural
from apps.dispersion.model import Model
from apps.norming import cuts
from apps.norming.air import ROUNDING, Air, Limit, Place
from apps.norming.choices import Strategy
from apps.norming.programme import Floats
from apps.norming.state import Pair

MOST_NAMED = 200


class PermissibleRates(NamedTuple):
    g_s: Floats  # over `model.emissions`
    warnings: list[str]


def permissible_rates(model: Model, strategy: Strategy = "optimal") -> Floats:
    """г/с over `model.emissions`. Raises InputError naming each point and code that no rates can meet."""
    return rates_with_warnings(model, strategy).g_s


def rates_with_warnings(model: Model, strategy: Strategy = "optimal") -> PermissibleRates:
    """As `permissible_rates`, with a warning where the practical cut had to relax its rules."""
    scenario = model.scenario
    least = np.array([emission.least_g_s for source in scenario.sources for emission in source.emissions])
    places = [Place(point.x_m, point.y_m, point.allowed_share) for point in scenario.points]
    air = Air(model, np.arange(len(least)), places)
    breaches = air.breaches(np.ones(air.size), map(Limit, model.codes))
    broken = list(dict.fromkeys(breach.limit for breach in breaches))
    if not broken:
        return PermissibleRates(model.rates, [])
    if problems := list(_hopeless(model.with_rates(least), [limit.code for limit in broken])):
        if rest := problems[MOST_NAMED:]:
            more = plural(len(rest), "превышение", "превышения", "превышений")
            problems[MOST_NAMED:] = [Problem("points", f"и ещё {more}")]
        raise InputError(problems)
    floor = np.divide(least, model.rates, out=np.ones(air.size), where=model.rates > 0)
    limit = {substance.code: substance.limit_mg_m3 for substance in scenario.substances}
    weight = model.rates / np.array([limit[code] for _, code in model.emissions])
    warnings = []
    if strategy == "practical":
        cut = cuts.practical(air, broken, floor, weight)
        kept = cut.kept
        if note := cut.note(
            [Pair(scenario.sources[entry].number, code).label for entry, code in model.emissions]
        ):
            warnings.append(note)
    elif strategy == "optimal":
        kept = cuts.optimal(air, broken, floor, weight)
    else:
        kept = cuts.equal(air, broken, floor)
    rates = np.where(kept <= floor, least, np.clip(model.rates * kept, least, model.rates))
    return PermissibleRates(rates, warnings)


def _hopeless(at_floors: Model, codes: list[str]) -> Iterator[Problem]:
    points = at_floors.scenario.points
    groups = {group.code: group.members for group in at_floors.scenario.groups}
    xy = [(point.x_m, point.y_m) for point in points]
    lowest = at_floors.search(xy, codes)
    empty = at_floors.with_rates(np.zeros_like(at_floors.rates)).search(xy[:1], codes)
    for index, point in enumerate(points):
        ceiling = point.allowed_share * (1 + ROUNDING)
        for code in codes:
            if (share := lowest[code].share[index]) <= ceiling:
                continue
            what = f"группа {code} ({', '.join(groups[code])})" if code in groups else f"вещество {code}"
            if empty[code].share[0] > ceiling:
                why = f"один только фон даёт {significant(empty[code].share[0], 4)} ПДК"
            else:
                why = f"даже при наименьших выбросах (least_g_s) остаётся {significant(share, 4)} ПДК"
            name = f" «{point.name}»" if point.name else ""
            yield Problem(
                f"points.{index}",
                f"точка{name} (x = {exact(point.x_m)}; y = {exact(point.y_m)}), {what}: "
                f"{why} при допустимых {significant(point.allowed_share)}",
            )
