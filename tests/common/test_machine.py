import os

import pytest

from apps.common.machine import fair_threads, give_way, sharing_cores


def test_workers_that_share_a_step_divide_the_threads_and_get_them_back():
    with sharing_cores(3):
        assert [fair_threads(cores) for cores in (1, 2, 6, 8)] == [1, 1, 2, 2]
    assert fair_threads(8) == 8


@pytest.mark.parametrize(("before", "after"), [(0, 10), (4, 10), (10, 10), (15, 15)])
def test_giving_way_never_raises_a_priority_nor_lowers_it_twice(monkeypatch, before, after):
    steps = [before]
    monkeypatch.setattr(os, "nice", lambda step: steps.append(step) or sum(steps))
    give_way()
    assert sum(steps) == after
