"""Groups of equipment ("at most N at once") give the norms of the same plant written out as modes."""

import copy
from itertools import combinations

import numpy as np
import pytest

from tests.norming.plants import (
    FULL,
    dense_worst,
    emitting,
    norms_of,
    overloaded,
    rates_of,
    scenario,
    site,
    so2,
    weights,
    with_rates,
)


def in_group(sources, at_most):
    grouped = [source | {"uses": {"ГПА": 1}} for source in sources]
    return grouped, {"equipment_groups": [{"name": "ГПА", "at_most": at_most}]}


def as_modes(sources, at_most):
    line_ups = list(combinations(range(len(sources)), at_most))
    return [
        copy.deepcopy(source) | {"modes": [str(line_up) for line_up in line_ups if index in line_up]}
        for index, source in enumerate(sources)
    ]


@pytest.mark.parametrize("strategy", ["optimal", "equal", "practical"])
def test_the_cut_is_that_of_the_modes_and_passes_the_dense_wind_search(strategy):
    plant = overloaded(31, sources=4, points=2)
    grouped, limit = in_group(plant["sources"], 2)
    written_out = plant | {"sources": as_modes(plant["sources"], 2)}
    cut = with_rates(written_out, rates_of(plant | {"sources": grouped} | limit, strategy))
    expected = weights(with_rates(written_out, rates_of(written_out, strategy))).sum()
    assert weights(cut).sum() == pytest.approx(expected, rel=5e-3)
    assert 0.97 < dense_worst(cut, speeds=30, step_deg=1.5) <= 1


@pytest.mark.parametrize("strategy", ["optimal", "practical"])
def test_eight_of_twelve_units_keep_all_that_their_summation_group_allows(strategy):
    units = [emitting(f"{number:04d}", rates={"0301": 5, "0330": 5}) for number in range(1, 13)]
    sources, limit = in_group(units, 8)
    substances = [{"code": code, "limit_mg_m3": 0.5} for code in ("0301", "0330")]
    groups = [{"code": "6204", "members": ["0301", "0330"], "factor": 1.6}]
    rates = rates_of(scenario(sources, substances=substances, groups=groups, **limit), strategy).reshape(
        12, 2
    )
    # The four idle units can keep no more than the mean of the eight highest.
    assert rates.sum(axis=1) == pytest.approx([0.997 * 1.6 * FULL / 8] * 12, rel=2e-3)
    assert np.sort(rates, axis=0)[4:].sum(axis=0).max() <= FULL


def test_totals_heights_and_nmu_are_those_of_the_modes():
    sources = [so2(24, "0001"), so2(20, "0002"), so2(18, "0003")]
    grouped, limit = in_group(sources, 2)
    stop = [{"name": "Остановить", "source": "0001", "percent": 100}]
    by_group = norms_of(site(grouped, **limit), nmu_measures=stop)
    by_modes = norms_of(site(as_modes(sources, 2)), nmu_measures=stop)
    for norms in (by_group, by_modes):
        (total,) = norms.substances
        assert (total.present.g_s, total.present.t_year) == (24 + 20, 300)
        assert total.permissible.g_s == pytest.approx(FULL, rel=5e-3)
        # The idle unit takes the place of the stopped one.
        assert norms.nmu[0].effects[0].effect_percent == pytest.approx(100 * (1 - 38 / 44), abs=0.01)
    assert by_group.advice.heights == by_modes.advice.heights
    assert len(by_group.advice.heights) == 3


def test_units_that_share_a_stack_add_up_as_far_as_their_group_allows():
    sources, limit = in_group([so2(5, t_year=10), so2(4, t_year=10), so2(3, t_year=10)], 2)
    norms = norms_of(site(sources, **limit))
    assert (norms.sources[0].present.g_s, norms.sources[0].present.t_year) == (9, 30)
    assert norms.control[0].q == pytest.approx(9 / FULL, rel=1e-3)
