import itertools
import random

import pytest

from apps.common.errors import InputError
from apps.dispersion.running import Claim, heaviest, heaviest_load, selection_graph


def is_allowed(entries, at_most):
    choices = [entry.choice for entry in entries if entry.choice]
    fits = all(sum(entry.uses.get(group, 0) for entry in entries) <= most for group, most in at_most.items())
    return fits and len(choices) == len(set(choices))


def test_two_of_three_are_the_two_heaviest_and_a_free_entry_always_runs():
    entries = [Claim({"ГПА": 1}), Claim({}), Claim({"ГПА": 1}), Claim({"ГПА": 1})]
    assert heaviest([5, 0, 7, 6], entries, {"ГПА": 2}) == [1, 2, 3]
    assert heaviest([5, 1, 5, 5], entries, {"ГПА": 2}) == [0, 1, 2]
    assert heaviest([0, 1, 0, 5], entries, {"ГПА": 2}) == [1, 3]
    assert heaviest([], [], {}) == []


def test_the_heaviest_entry_gives_way_to_two_that_weigh_more_together():
    entries = [Claim({"a": 2}), Claim({"a": 1}), Claim({"a": 1})]
    assert heaviest([10, 6, 6], entries, {"a": 2}) == [1, 2]


def test_it_agrees_with_trying_every_subset():
    rng = random.Random(1)
    binding = 0
    for _ in range(200):
        at_most = {group: rng.randint(1, 3) for group in "abc"}
        entries = [
            Claim(
                {group: rng.randint(1, 2) for group in rng.sample("abc", rng.randint(0, 2))},
                rng.choice(["", "", "x", "y"]),
            )
            for _ in range(7)
        ]
        loads = [rng.choice([0, rng.random(), rng.random()]) for _ in entries]
        best = max(
            sum(itertools.compress(loads, on))
            for on in itertools.product([0, 1], repeat=7)
            if is_allowed(list(itertools.compress(entries, on)), at_most)
        )
        assert is_allowed([entries[index] for index in heaviest(loads, entries, at_most)], at_most)
        assert heaviest_load(loads, entries, at_most) == pytest.approx(best)
        binding += best < sum(loads) - 1e-9
    assert binding > 100


def test_interleaved_groups_do_not_multiply_the_work():
    entries = [Claim({f"цех {index % 10}": 1}) for index in range(120)]
    at_most = {f"цех {shop}": 8 for shop in range(10)}
    assert len(selection_graph(entries, at_most)) < 10 * 12 * 2 * 5
    assert heaviest(range(120), entries, at_most) == list(range(40, 120))


def test_a_tangle_of_groups_is_refused_by_name(monkeypatch):
    monkeypatch.setattr("apps.dispersion.running.MOST_STEPS", 50)
    with pytest.raises(InputError, match="«цех»"):
        selection_graph([Claim({"цех": 1})] * 30, {"цех": 15})
