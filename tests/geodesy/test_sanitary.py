import math
import random

import numpy as np
import shapely
from pytest import approx

from apps.geodesy.sanitary import outlines_around

SQUARE = shapely.box(2_300_000, 400_000, 2_300_200, 400_200)


def reach(outline, start, azimuth):
    far = np.add(start, [5000 * math.sin(math.radians(azimuth)), 5000 * math.cos(math.radians(azimuth))])
    return shapely.LineString([start, far]).intersection(shapely.Polygon(outline)).length


def test_all_round_every_part_of_the_outline_is_that_far_from_any_boundary():
    chance = random.Random(1)
    for _ in range(10):
        angles = np.linspace(0, 2 * math.pi, chance.randint(4, 30), endpoint=False)
        radii = np.array([chance.uniform(50, 400) for _ in angles])
        boundary = shapely.Polygon(np.column_stack([np.cos(angles), np.sin(angles)]) * radii[:, None] + 2e6)
        (outline,) = outlines_around(boundary, [700])
        along = shapely.points(shapely.get_coordinates(shapely.LinearRing(outline).segmentize(20)))
        assert shapely.distance(along, boundary) == approx(700, abs=0.3)


def test_by_rhumb_each_side_and_corner_gets_its_own_distance():
    distances = [300, 1000, 500, 450, 700, 200, 100, 650]
    (outline,) = outlines_around(SQUARE, distances)
    starts = [(100, 200), (200, 200), (200, 100), (200, 0), (100, 0), (0, 0), (0, 100), (0, 200)]
    found = [reach(outline, np.add(start, SQUARE.bounds[:2]), 45 * i) for i, start in enumerate(starts)]
    assert found == approx(distances, abs=0.2)


def test_rhumbs_are_true_on_a_turned_grid():
    """The grid's north looks east, so its northern side gets the eastern distance."""
    (outline,) = outlines_around(SQUARE, [300, 300, 900, 300, 300, 300, 300, 300], turn_deg=90)
    assert reach(outline, (2_300_100, 400_200), 0) == approx(900, abs=0.2)
    assert reach(outline, (2_300_200, 400_100), 90) == approx(300, abs=0.2)


def test_two_grounds_share_a_zone_only_when_they_are_near():
    grounds = shapely.union_all([shapely.box(0, 0, 100, 100), shapely.box(1000, 0, 1100, 100)])
    assert [len(outlines_around(grounds, [distance])) for distance in (300, 500)] == [2, 1]
