import pytest
from pytest import approx

from apps.common.errors import InputError
from apps.methods.core import Context, Sheet, const
from apps.methods.core.registry import read_inputs
from apps.methods.shared import gas as analysis
from apps.methods.shared.conditions import absolute_mpa, annual_tonnes, gauge_mpa, rebased
from apps.methods.shared.materials import GasAnalysis, Liquid
from tests.methods.appendix_cases import APPENDIX_GAS, recomputed
from tests.methods.helpers import emissions, example, sheet_of


@pytest.fixture
def s():
    return Sheet(Context())


def gas_of(s, **typed):
    return read_inputs(GasAnalysis, typed, s.context, s.warn)


def test_density_from_the_composition_or_the_passport(s):
    gas = gas_of(s, **APPENDIX_GAS)
    assert analysis.density(s, gas, "20").value == approx(16.259 / 24.055, rel=1e-4)
    assert analysis.density(s, gas, "0").value == approx(16.259 / 22.414, rel=1e-4)
    gas = gas_of(s, **APPENDIX_GAS, density_kg_m3=0.7, heat_mj_m3="8000 ккал/м³", volume_at_c="20")
    assert analysis.density(s, gas, "0").value == approx(0.751254)
    assert analysis.heating_value(s, gas, "0").value == approx(33.4944 * 293.15 / 273.15)


def test_mass_shares_group_by_code_and_leave_out_inerts(s):
    gas = gas_of(s, methane_percent=70, ethane_percent=10, propane_percent=10, nitrogen_percent=10)
    mu = analysis.molar_mass(s, gas)
    assert mu.value == approx(21.4482)
    found = {code: term.value for code, term in analysis.mass_percents(s, gas, mu).items()}
    assert found == approx({"0410": 1123.01 / 21.4482, "0415": 741.67 / 21.4482})


@pytest.mark.parametrize("alpha", [1.0, 1.2, 1.4, 1.6, 1.8, 2.0])
def test_dry_share_of_the_flue_gas_of_methane(s, alpha):
    flue = analysis.flue_gas(s, gas_of(s, methane_percent=100), const(alpha))
    assert flue.dry.value / flue.wet.value == recomputed("r141-dry-wet", f"dry_to_wet_alpha_{alpha}")


def test_flue_gas_counts_every_kind_of_component(s):
    shares = {"hydrogen": 40, "carbon_monoxide": 20, "hydrogen_sulphide": 10, "oxygen": 5}
    shares |= {"carbon_dioxide": 10, "nitrogen": 10, "helium": 5}
    flue = analysis.flue_gas(s, gas_of(s, **{f"{k}_percent": x for k, x in shares.items()}), const(1))
    air = 0.0476 * (20 + 10 + 15 - 5)
    assert [term.value for term in flue] == approx([air, 0.55 + 0.79 * air, 1.05 + 0.79 * air])


@pytest.mark.parametrize(("methane", "warnings"), [(99.5, 0), (99.4, 1), (95, 1)])
def test_a_composition_a_little_off_is_used_as_typed(s, methane, warnings):
    assert analysis.molar_mass(s, gas_of(s, methane_percent=methane)).value == approx(0.16043 * methane)
    assert len(s.warnings) == warnings


@pytest.mark.parametrize(
    ("model", "typed", "cause"),
    [
        (GasAnalysis, {"methane_percent": 94.9}, "от 95 до 105"),
        (GasAnalysis, {"methane_percent": 100, "ethane_percent": 5.1}, "от 95 до 105"),
        (GasAnalysis, {"methane_percent": 100, "density_kg_m3": 0.7}, "при какой температуре"),
        (Liquid, {"vapour": [{"code": "0415", "mass_percent": 70}]}, "от 95 до 105"),
    ],
)
def test_refused_materials(s, model, typed, cause):
    with pytest.raises(InputError, match=cause):
        read_inputs(model, typed, s.context, s.warn)


def test_a_stored_analysis_is_picked_by_name():
    method, inputs = example("flare-d1")
    context = Context(materials={"gas": {"ПНГ": inputs["gas"]}})
    assert emissions(sheet_of(method, {**inputs, "gas": "ПНГ"}, context))["0337"][0] == approx(85.62811)


def test_pressures_volumes_and_the_year(s):
    assert absolute_mpa(s, const(0.3), "gauge").value == approx(0.401325)
    assert gauge_mpa(s, const(0.3), "absolute").value == approx(0.198675)
    assert absolute_mpa(s, const(0.3), "absolute") == gauge_mpa(s, const(0.3), "gauge") == 0.3
    assert rebased(s, const(273.15), "м³", "0", "20").value == approx(293.15)
    assert rebased(s, const(293.15), "кг/м³", "0", "20", per_volume=True).value == approx(273.15)
    assert annual_tonnes(const(1), const(8760)).value == approx(31.536)
