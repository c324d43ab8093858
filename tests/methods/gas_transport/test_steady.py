import pytest

from tests.methods.gas_production.branches import sound_sheets
from tests.methods.gas_production.samples import changed, close, refusal
from tests.methods.helpers import emissions


@pytest.mark.parametrize(
    ("changes", "m3_h"),
    [
        ({}, 8),
        ({"seal": "babbitt_slot", "pressure_mpa": 6.5}, 7.4),
        ({"rate_from": "passport", "m3_h": 3}, 3),
        ({"rate_from": "mass", "g_s": 0.69}, 3.6),
    ],
)
def test_two_seals_for_a_thousand_hours(changes, m3_h):
    sheet = changed("gas-bleed", hours_year=1000, **changes)
    kg_h = 2 * m3_h * 0.69 * 0.97
    assert emissions(sheet) == {"0410": close((kg_h / 3.6, kg_h))}
    assert sheet.outlet.flow_m3_s == close(2 * m3_h / 3600) and sheet.salvo is None


def test_the_table_of_seals_is_not_extrapolated():
    assert refusal("gas-bleed", seal="ceramic_face", pressure_mpa=8).place == "pressure_mpa"


@pytest.mark.parametrize("changes", [{"loss_kg_h": 0.36}, {"loss_from": "top_up", "loss_kg_year": 1800}])
def test_an_oil_vent_emits_its_share_of_the_loss(changes):
    assert emissions(changed("oil-vent", hours_year=5000, **changes)) == {"2735": close((0.005, 0.09))}


def test_oil_is_not_lost_by_a_unit_that_stood_still():
    idle = {"loss_from": "top_up", "hours_year": 0}
    assert emissions(changed("oil-vent", **idle, loss_kg_year=0)) == {"2735": (0, 0)}
    assert refusal("oil-vent", **idle, loss_kg_year=10).place == "hours_year"


USUAL = {
    "gas_from": ["analysis"],
    "pressure_mpa": [3.2, 5.5, 7.4],
    "outlet_pressure_mpa": [5, 7.4],
    "temperature_c": [5, 30],
    "outlet_temperature_c": [5, 40],
    "together": [1, 2],
}


@pytest.mark.parametrize("method", ["gas-vent", "gas-bleed", "oil-vent"])
def test_every_branch_is_sound(method):
    assert all(sheet.emissions for sheet in sound_sheets(method, USUAL))
