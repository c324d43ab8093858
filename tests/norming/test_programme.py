from itertools import combinations

import highspy
import numpy as np
import pytest

from apps.common.errors import InputError
from apps.norming.programme import equal_cut, optimal_cut


def best_vertex(load, room, floor, weight):
    """The optimum, by trying every corner of the feasible region."""
    size = len(floor)
    rows = np.vstack([load, np.eye(size), -np.eye(size)])
    bounds = np.concatenate([room, np.ones(size), -floor])
    chosen = np.array(list(combinations(range(len(rows)), size)))
    chosen = chosen[np.abs(np.linalg.det(rows[chosen])) > 1e-12]
    corners = np.linalg.solve(rows[chosen], bounds[chosen, None])[..., 0]
    return (corners[(corners @ rows.T <= bounds + 1e-9).all(axis=1)] @ weight).max()


@pytest.mark.parametrize("seed", range(25))
def test_the_optimum_is_the_best_corner(seed):
    rng = np.random.default_rng(seed)
    load = rng.lognormal(0, 1.5, (5, 4)) * (rng.random((5, 4)) < 0.8)
    floor = rng.uniform(0, 0.3, 4) * (rng.random(4) < 0.5)
    room, weight = load @ floor + rng.uniform(0.1, 2, 5), rng.lognormal(0, 2, 4)
    kept = optimal_cut(load, room, floor, weight)
    assert (load @ kept <= room * 1.0001).all()
    assert ((floor <= kept) & (kept <= 1)).all()
    assert weight @ kept == pytest.approx(best_vertex(load, room, floor, weight), rel=2e-4)


def test_a_tiny_rate_beside_a_huge_one_is_not_lost():
    kept = optimal_cut(np.array([[1e9, 0], [0, 2]]), np.ones(2), np.zeros(2), np.array([1e12, 1e-9]))
    assert kept == pytest.approx([1e-9, 0.5], rel=1e-6)


def test_a_far_leak_is_not_closed_for_a_millionth():
    kept = optimal_cut(np.array([[2, 1e-6]]), np.ones(1), np.zeros(2), np.array([1, 1e-7]))
    assert kept.tolist() == [pytest.approx(0.5), 1]


def test_the_equal_cut_keeps_floors_and_spares_bystanders():
    # 2·0.3 + 2·f + 1·f + 0.001 = 1
    kept = equal_cut(np.array([[2, 2, 1, 0.001, 0]]), np.ones(1), np.array([0.3, 0, 0, 0, 0]), np.ones(5))
    assert kept == pytest.approx([0.3, 0.133, 0.133, 1, 1])


def solver_that_gives_up(monkeypatch, times):
    real, left = highspy.Highs.getModelStatus, [times]

    def status(solver):
        left[0] -= 1
        return highspy.HighsModelStatus.kUnknown if left[0] >= 0 else real(solver)

    monkeypatch.setattr(highspy.Highs, "getModelStatus", status)
    # Both sources load the one point alike, there is room for one and a half, and the first is worth more.
    return optimal_cut(np.ones((1, 2)), np.array([1.5]), np.zeros(2), np.array([2.0, 1.0]))


def test_a_solver_that_gives_up_is_asked_again(monkeypatch):
    assert solver_that_gives_up(monkeypatch, 2) == pytest.approx([1, 0.5])


def test_a_solver_that_always_gives_up_is_reported_in_russian(monkeypatch):
    with pytest.raises(InputError, match="не удалось подобрать допустимые выбросы"):
        solver_that_gives_up(monkeypatch, 3)
