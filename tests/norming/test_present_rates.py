import pytest

from apps.dispersion.scenario import Source
from apps.norming.state import Pair, present_rates
from tests.norming.plants import so2

YEAR_OF_1_G_S = 365 * 24 * 3600 / 1e6


@pytest.mark.parametrize(
    ("modes", "t_year"),
    [
        ([(2, None), (3, None), (1, None)], 3 * YEAR_OF_1_G_S),
        ([(2, None), (3, 5)], 2 * YEAR_OF_1_G_S + 5),
        ([(2, 4), (3, 5)], 9),
        ([(2, 0), (3, 0)], 0),
    ],
)
def test_only_one_mode_without_tonnes_lasts_all_year(modes, t_year):
    sources = [so2(g_s, t_year=tonnes, modes=[f"режим {g_s}"]) for g_s, tonnes in modes]
    rate = present_rates(map(Source.model_validate, sources))[Pair("0001", "0330")]
    assert (rate.g_s, rate.t_year) == (3, pytest.approx(t_year))
