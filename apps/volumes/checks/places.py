"""Sources that stand so far from the rest that their coordinates must be mistyped."""

import math
from collections.abc import Iterator
from statistics import median_low

from apps.common.numbers import significant
from apps.dispersion.checks import SCOPE_M
from apps.inventory.models import Site
from apps.volumes.checks.items import Item, Level, about_source

# A field's wells may lie kilometres apart, so a source is doubted only when it is far beyond the others too.
DOUBTFUL_M = 10_000
TIMES_THE_USUAL = 10


def far_sources(site: Site) -> Iterator[Item]:
    placed = site.sources.filter(active=True, x_m__isnull=False, y_m__isnull=False)
    working = placed.exclude(equipment=None, hoods=None).values_list("pk", "number", "x_m", "y_m")
    sources = [(pk, number, (x or 0, y or 0)) for pk, number, x, y in working]
    # Zones and points vote on where the site is, which settles it between just two sources.
    places = [place for _, _, place in sources] + list(site.points.values_list("x_m", "y_m"))
    places += [tuple(points[0]) for points in site.zones.values_list("points", flat=True) if points]
    if not sources:
        return
    middle = median_low(x for x, _ in places), median_low(y for _, y in places)
    usual = median_low(math.dist(place, middle) for place in places)
    for pk, number, place in sources:
        distance = math.dist(place, middle)
        if distance > min(SCOPE_M, max(DOUBTFUL_M, TIMES_THE_USUAL * usual)):
            level: Level = "blocking" if distance > SCOPE_M else "notice"
            cause = (
                f"стоит в {significant(distance / 1000, 4)} км от остального объекта; проверьте координаты"
            )
            yield about_source(level, "far_source", pk, number, cause)
