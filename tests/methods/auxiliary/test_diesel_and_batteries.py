import pytest

from apps.methods.core import read_table
from apps.methods.diesel import engine
from tests.methods.gas_production.samples import changed, close, warned
from tests.methods.helpers import emissions, unprinted

CODES = {
    "CO": "0337",
    "CH": "2732",
    "soot": "0328",
    "SO2": "0330",
    "formaldehyde": "1325",
    "benzo(a)pyrene": "0703",
}


def test_diesel_gives_the_tabulated_case():
    inputs, expected = unprinted("diesel")
    found = emissions(changed("diesel", power_kw=inputs["power_kw"], fuel_t_year=inputs["fuel_t_year"]))
    shares = [(name, code, 1) for name, code in CODES.items()] + [("NOx", "0301", 0.8), ("NOx", "0304", 0.13)]
    assert found == {
        code: close((share * expected[name]["g_s"], share * expected[name]["t_year"]))
        for name, code, share in shares
    }


def test_an_overhauled_unit_of_another_group_takes_its_own_row():
    sheet = changed(
        "diesel", group="v", overhauled=True, power_kw=3600, fuel_t_year=1000, hydrocarbon_code="2754"
    )
    assert emissions(sheet)["0337"] == close((6.4, 26)) and emissions(sheet)["2754"] == close((3, 12.5))


def test_a_foreign_unit_divides_all_but_sulphur_by_marked_inputs():
    domestic, sheet = emissions(changed("diesel")), changed("diesel", foreign=True)
    ratios = {code: domestic[code][1] / mass for code, (_, mass) in emissions(sheet).items()}
    assert ratios == close(dict.fromkeys(domestic, 3.5) | {"0337": 2, "0301": 2.5, "0304": 2.5, "0330": 1})
    assert {line.origin for line in sheet.inputs if line.path.endswith("divisor")} == {"unchecked"}


@pytest.mark.parametrize(
    ("changes", "flow"),
    [
        # 8.72e-6 × 225 g/kWh × 200 kW is 0.3924 kg/s.
        ({}, 0.3924 / 1.31 * 673 / 273),
        ({"density_by": "kelvin"}, 0.3924 / 1.31 * 946 / 273),
        ({"exhaust_from": "given", "exhaust_m3_s": 0.9}, 0.9),
    ],
)
def test_the_exhaust_goes_to_the_stack(changes, flow):
    outlet = changed("diesel", **changes).outlet
    assert (outlet.flow_m3_s, outlet.temperature_c) == close((flow, 400))


def test_diesel_warns_of_a_wrong_group_and_of_kilograms_typed_for_tonnes():
    assert changed("diesel").warnings == []
    assert warned(changed("diesel", group="a"), "73,6 кВт")
    assert warned(changed("diesel", fuel_t_year=3500), "единицы")


def test_the_two_diesel_factors_agree_on_the_fuel_burnt():
    factors = read_table(engine.__file__, "factors.csv")
    assert len(factors) == 4 * 2 * 7
    assert all(3.49 < float(row["g_kg"]) / float(row["g_kwh"]) < 4.6 for row in factors)


def test_batteries_add_their_charges_and_peak_with_the_largest():
    batteries = [
        {"capacity_ah": 190, "charges_year": 40},
        {"capacity_ah": 60, "charges_year": 100},
        {"electrolyte": "alkaline", "capacity_ah": 125, "charges_year": 80},
    ]
    sheet = changed("battery-charging", batteries=batteries, at_once=2)
    assert emissions(sheet) == {"0322": close((9.5e-6, 1.224e-5)), "0150": close((5e-6, 7.2e-6))}
    assert sum(line.origin == "unchecked" for line in sheet.inputs) == 4
