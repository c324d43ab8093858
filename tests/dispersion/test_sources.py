"""Each kind of source at a given wind."""

import numpy as np
import pytest
from pytest import approx

from apps.dispersion.stack import stack_of
from tests.dispersion import oracle
from tests.dispersion.plants import between, model_of, plant, random_plant, source

pytestmark = pytest.mark.slow


def peak_of(**fields):
    return model_of(plant(source(g_s=1, **fields))).peaks()[0]


def test_random_stacks_of_every_branch_peak_as_the_oracle_says():
    scenario = random_plant(1, sources=400)
    scenario["climate"].pop("winter_air_temperature_c", None)
    model, branches = model_of(scenario), set()
    for peak in model.peaks():
        given = scenario["sources"][peak.entry]
        emission = next(one for one in given["emissions"] if one["code"] == peak.code)
        cm, xm, um = oracle.peak(given, scenario["climate"], emission["settling"])
        assert (peak.cm_mg_m3, peak.xm_m, peak.um_m_s) == approx((cm * emission["g_s"], xm, um))
        stack = stack_of(model.scenario.sources[peak.entry], model.scenario.climate)
        branches.add((stack.hot, int(np.digitize(stack.vm if stack.hot else stack.vm_cold, [0.5, 2]))))
    assert len(branches) == 6


def test_a_source_with_no_flow_is_cold_and_slow():
    peak = peak_of(height_m=8)
    assert (peak.cm_mg_m3, peak.xm_m, peak.um_m_s) == approx((200 * 0.9 / 128, 5.7 * 8, 0.5))


def test_the_jump_at_half_a_degree_is_not_smoothed():
    vent = {"height_m": 20, "diameter_m": 0.3, "speed_m_s": 1}
    assert peak_of(temperature_c=25.49, **vent).cm_mg_m3 == approx(0.166, abs=5e-4)
    assert peak_of(temperature_c=25.5, **vent).cm_mg_m3 == approx(0.713, abs=5e-4)


def test_a_rectangular_mouth_is_its_round_equivalent():
    """3 × 1 m and 21 m³/s: w0 = 7 m/s and De = 1.5 m."""
    hot = {"height_m": 35, "temperature_c": 125}
    rectangular = peak_of(mouth_length_m=3, mouth_width_m=1, flow_m3_s=21, **hot)
    assert rectangular == approx(peak_of(diameter_m=1.5, speed_m_s=7, **hot))


@pytest.mark.parametrize("seed", range(8))
def test_plumes_equal_the_oracle_from_the_foot_to_the_far_tail(seed):
    scenario, random = random_plant(seed, sources=12, rough=seed % 2), np.random.default_rng(seed)
    model = model_of(scenario)
    for _ in range(40):
        distance, direction = between(random, 1, 90_000), random.uniform(0, 360)
        bearing = np.radians(direction + 180 + random.normal(0, 8))
        place, wind = distance * np.array([np.sin(bearing), np.cos(bearing)]), between(random, 0.5, 20)
        case = random.integers(len(model.cases))
        unit = model.unit_concentrations(*place, direction, wind, case)
        plumes = {}
        for code in model.codes:
            where = (*place, direction, wind, *model.cases[case])
            expected = oracle.shares(scenario, code, *where, background=False, plumes=plumes)
            assert unit @ (model.rates * model.weights(code)) == approx(expected.item(), rel=1e-9, abs=1e-30)


SHAPES = {
    "line": {"x2_m": 160, "y2_m": 120},
    "strip": {"x2_m": 160, "y2_m": 120, "width_m": 2},
    "pond": {"x2_m": 160, "y2_m": 120, "width_m": 150},
    "wider than long": {"x2_m": 4, "y2_m": 3, "width_m": 90},
}


def places_around(shape):
    """Inside, on and just off the sides, the ends and a corner, and further away."""
    along = np.array([shape["x2_m"], shape["y2_m"]])
    length, half = np.hypot(*along), shape.get("width_m", 0) / 2
    offsets = [(length / 3, half + gap) for gap in (0.05, 1, 20, 400, 5000)]
    offsets += [(-0.5, 0), (length + 30, 0), (length + 0.3, half + 0.3), (-900, -700)]
    offsets += [(length / 2, 0), (length / 5, half), (0, half)] if half else []
    return [(a * along + b * np.array([-along[1], along[0]])) / length for a, b in offsets]


@pytest.mark.parametrize(("height", "terrain"), [(2, 1), (12, 1), (5, 2)])
@pytest.mark.parametrize("name", SHAPES)
def test_line_and_area_integrals_are_within_three_percent(name, height, terrain):
    """At every wind that brings a tenth of the highest concentration or more."""
    given = source(g_s=1, height_m=height, terrain=terrain, **SHAPES[name])
    scenario, directions, speeds = plant(given), np.arange(3, 360, 10), np.array([0.5, 6])
    model = model_of(scenario)
    for x, y in places_around(SHAPES[name]):
        expected = oracle.unit_concentration(scenario, given, 1, "summer", x, y, directions, speeds, 0.03)
        notable = expected > 0.1 * expected.max()
        found = [
            model.unit_concentrations(x, y, directions[d], speeds[u], 0)[0] for u, d in np.argwhere(notable)
        ]
        assert found == approx(expected[notable], rel=0.03), (x, y)


def test_a_long_low_line_across_the_wind_gives_the_closed_form():
    """At H = 2 m and x < Xm, s1 = 1, so c = Cm · x / (L·√u) · ∫ s2(z²) dz."""
    line = source(x_m=-500, g_s=1, height_m=2, x2_m=500, y2_m=0)
    z, step = np.linspace(-3, 3, 6001, retstep=True)
    integral = step * (np.polyval([45.1, 17, 12.8, 5, 1], z * z) ** -2).sum()
    expected = 200 * 0.9 / 2 ** (7 / 3) * 4 / (1000 * 0.5**0.5) * integral
    assert model_of(plant(line)).unit_concentrations(0, 4, 180, 0.5, 0)[0] == approx(expected, rel=0.005)


def test_many_areas_around_one_place_outgrow_the_first_working_arrays():
    pond = {"height_m": 2, "x2_m": 300, "y2_m": 0, "width_m": 200}
    ponds = [source(str(number), g_s=1, **pond) for number in range(30)]
    many, one = (model_of(plant(*given)) for given in (ponds, [source(g_s=30, **pond)]))
    places = [(5000, 0), (100, 20), (0, 900)]
    assert many.search(places)["0330"].share == approx(one.search(places)["0330"].share, rel=1e-3)
    each = one.unit_concentrations(100, 20, 90, 1, 0)[0]
    assert many.unit_concentrations(100, 20, 90, 1, 0) == approx([each] * 30)
