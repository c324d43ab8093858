import pytest

from tests.methods.gas_production.samples import changed, close, refusal, warned
from tests.methods.helpers import emissions, hood_part, unprinted


def test_the_tabulated_case():
    inputs, expected = unprinted("metalworking")
    sheet = changed(
        "metalworking",
        wheel_mm=inputs["wheel_mm"],
        hours_year=inputs["hours"],
        busy_s=inputs["seconds_in_1200"],
    )
    assert emissions(sheet) == {
        code: close((expected[dust]["g_s"], expected[dust]["t_year"]))
        for code, dust in (("2930", "abrasive"), ("0123", "metal"))
    }


def test_a_hood_takes_nine_tenths_and_only_the_rest_settles():
    sheet = changed("metalworking", machine="cut_off", hours_year=100, hood=True)
    assert hood_part(sheet) == {"0123": close((0.1827, 0.1827 * 0.36))}
    assert emissions(sheet) == {"0123": close((0.203 * 0.92, 0.203 * 0.92 * 0.36))}


@pytest.mark.parametrize(
    ("machine", "wheel_mm", "metal_g_s", "listed"),
    [
        ("sharpening", 175, 0.012, False),
        ("sharpening", 50, 0.006, False),
        ("gear", 120, 0.008, True),
        ("gear", 200, 0.011, True),
        ("centreless", 500, 0.013, True),
        ("centreless", 490, 0.016, False),
    ],
)
def test_a_wheel_between_rows_takes_the_dustier(machine, wheel_mm, metal_g_s, listed):
    sheet = changed("metalworking", machine=machine, wheel_mm=wheel_mm, settling=1)
    assert emissions(sheet)["0123"][0] == close(metal_g_s)
    assert bool(warned(sheet, "в таблице нет")) != listed


def test_a_wheel_beyond_the_table_is_refused():
    assert refusal("metalworking", wheel_mm=600).place == "wheel_mm"


def test_another_machine_settles_its_dust_and_not_its_mist():
    releases = [{"code": "0123", "g_s": 0.01, "solid": True}, {"code": "2868", "g_s": 1e-5}]
    found = emissions(changed("metalworking", machine="other", origin="Паспорт", releases=releases))
    assert (found["0123"][0], found["2868"][0]) == close((0.002, 1e-5))
