"""Turns the features that the user has confirmed into sources, points and zones."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import shapely
from django.db import transaction

from apps.accounts import writes
from apps.accounts.gate import require_write
from apps.accounts.models import User
from apps.common.errors import InputError, Problem
from apps.geodesy.features import Feature
from apps.inventory.forms import SourceForm
from apps.inventory.models import ControlPoint, Site, Source, Zone
from apps.maps.bringing.guessing import NEW_SOURCE, POINT, SKIP, ZONE
from apps.maps.services import put_at

NOTE = "из файла координат"


class ChosenFeature(NamedTuple):
    feature: Feature  # in the site's metres
    role: str
    number: str
    name: str


@transaction.atomic
def save_features(user: User, site: Site, chosen: Sequence[ChosenFeature]) -> Counter[str]:
    """All or nothing. Counts what was done. The place of a problem is the index of its feature."""
    require_write(user, site)
    done: Counter[str] = Counter()
    numbers: set[str] = set()
    problems = []
    for index, one in enumerate(chosen):
        try:
            if one.role.startswith(ZONE):
                done[_save_zone(user, site, one)] += 1
            elif one.role.startswith(POINT):
                done[_save_point(user, site, one)] += 1
            elif one.role != SKIP:
                if one.number in numbers:
                    raise InputError(f"номер {one.number} уже дан другому объекту файла")
                done[_save_source(user, site, one)] += 1
                numbers.add(one.number)
        except InputError as error:
            problems += [Problem(str(index), problem.cause) for problem in error.problems]
        except writes.Conflict:
            problems.append(Problem(str(index), "источник только что изменил другой пользователь: повторите"))
    if problems:
        raise InputError(problems)
    return done


def _save_zone(user: User, site: Site, one: ChosenFeature) -> str:
    kind, points = one.role.removeprefix(ZONE), [list(vertex) for vertex in one.feature.vertices]
    if any(zone.points == points for zone in site.zones.filter(kind=kind)):
        return "уже было на карте"
    writes.save(user, Zone(site=site, kind=kind, name=one.name, points=points), note=NOTE)
    return "добавлено контуров"


def _save_point(user: User, site: Site, one: ChosenFeature) -> str:
    kind, (x_m, y_m) = one.role.removeprefix(POINT), one.feature.vertices[0]
    if site.points.filter(kind=kind, x_m=x_m, y_m=y_m).exists():
        return "уже было на карте"
    if not one.name:
        raise InputError("назовите точку")
    writes.save(user, ControlPoint(site=site, kind=kind, name=one.name, x_m=x_m, y_m=y_m), note=NOTE)
    return "добавлено точек"


def _save_source(user: User, site: Site, one: ChosenFeature) -> str:
    if not one.number:
        raise InputError("задайте номер источника")
    source = site.sources.filter(number=one.number).first()
    if one.role == NEW_SOURCE:
        if source:
            raise InputError(
                f"источник {source} уже есть: дайте другой номер или выберите «Место уже внесённого»"
            )
        source = Source(site=site, number=one.number, name=one.name, **SourceForm.starts_with)
    elif source is None:
        raise InputError(f"источника {one.number} нет: исправьте номер или выберите «Новый источник»")
    if one.feature.shape == "point":
        put_at(source, *one.feature.vertices[0])
    elif one.feature.shape == "line":
        (source.x_m, source.y_m), (source.x2_m, source.y2_m) = one.feature.vertices
    else:
        source.x_m, source.y_m, source.x2_m, source.y2_m, source.width_m = _rectangle(one.feature)
    writes.save(user, source, note=NOTE)
    return "добавлено источников" if one.role == NEW_SOURCE else "поставлено на место источников"


def _rectangle(outline: Feature) -> list[float]:
    """The ends of the long axis of the least rectangle around an outline, and its width."""
    box = shapely.oriented_envelope(shapely.MultiPoint(outline.vertices))
    if not isinstance(box, shapely.Polygon):
        raise InputError("вершины контура лежат на одной прямой")
    a, b, c, d = shapely.get_coordinates(box)[:4]
    if math.dist(a, b) > math.dist(b, c):
        a, b, c, d = b, c, d, a
    return [round(float(value), 2) for value in (*(a + b) / 2, *(c + d) / 2, math.dist(a, b))]
