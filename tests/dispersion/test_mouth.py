import pytest

from apps.dispersion import mouth


def test_the_area_and_the_effective_diameter():
    assert mouth.area(2) == pytest.approx(3.14159265)
    assert (mouth.area(None, 1, 3), mouth.effective_diameter(None, 1, 3)) == (3, 1.5)
    assert (mouth.area(0), mouth.effective_diameter(0)) == (None, None)


@pytest.mark.parametrize(
    ("area", "speed", "flow", "expected"),
    [
        (2, 7, None, (7, 14)),
        (2, 7, 0, (7, 14)),  # a zero flow beside a speed is a blank
        (2, 7, 20, (10, 20)),
        (2, 0, 20, (10, 20)),
        (2, 0, None, (0, 0)),
        (2, None, None, (None, None)),
        (None, 7, 14, (None, None)),
    ],
)
def test_the_flow_wins_unless_it_is_a_blank(area, speed, flow, expected):
    assert mouth.resolve_flow(area, speed, flow) == expected


def test_rounding_and_blanks_are_no_contradiction():
    assert mouth.flow_contradicts(7, 15, 2)
    assert not mouth.flow_contradicts(7, 14.5, 2)
    assert not mouth.flow_contradicts(0.01, 0.028, 2)
    assert not mouth.flow_contradicts(7, 0, 2)


def test_gas_at_twice_the_absolute_temperature_is_twice_as_rich_at_zero():
    assert mouth.normal_mg_m3(1, 10, 273.15) == pytest.approx(200)
    assert mouth.normal_mg_m3(1, 0, 20) is None


def test_the_shape():
    assert [mouth.shape_of(*given) for given in [(None, None), (0, 0), (0, 5)]] == ["point", "line", "area"]


def test_four_times_the_speed_of_sound_doubles_the_diameter():
    assert mouth.widened(1320, 1320 * mouth.area(0.1)) == pytest.approx((0.2, 330))
    assert mouth.widened(330, 5) is None
    assert mouth.widened(None, None) is None
