"""The formulas of order № 371, for one unit of equipment and one of its fuels or gases."""

from typing import NamedTuple

from apps.filings.greenhouse import coefficients
from apps.filings.greenhouse.coefficients import FUELS, clause
from apps.filings.greenhouse.records import SourceCategory
from apps.methods.core import Sheet, Term, const, total
from apps.methods.core.greenhouse import (
    BurntGas,
    BurntMass,
    EmittedMethane,
    FlaredGas,
    FuelKind,
    GasBasis,
    LeakedGas,
    Shares,
    VentedGas,
)
from apps.methods.shared.conditions import rebased
from apps.methods.shared.gas import BY_COMPOSITION
from apps.methods.shared.materials import COMPONENTS

THOUSAND_M3 = "тыс. м³"
GIVEN = "данные периода"
CO2, CH4 = "carbon_dioxide", "methane"  # their keys in an analysis


class BasisResult(NamedTuple):
    """As `GasAmounts`, while the figures are still steps of a sheet."""

    category: SourceCategory
    what: str
    amount: Term
    unit: str
    co2: Term | None
    ch4: Term | None


def compute(s: Sheet, basis: GasBasis) -> BasisResult:
    match basis:
        case BurntGas():
            return _burnt_gas(s, basis)
        case BurntMass():
            return _burnt_mass(s, basis)
        case FlaredGas():
            return _flared(s, basis)
        case VentedGas():
            return _vented(s, basis)
        case LeakedGas():
            return _leaked(s, basis)
        case EmittedMethane():
            s.section("Выброс метана")
            methane = _emission(s, "CH4", basis.tonnes, "расчёт выбросов")
            return BasisResult("leaks", "метан по расчёту выбросов", methane, "т", None, methane)


def _burnt_gas(s: Sheet, gas: BurntGas) -> BasisResult:
    s.section("Сжигание газового топлива")
    volume, unit = _volume(s, gas.thousand_m3, gas.at_c, "Сожжено газа")
    if gas.analysis:
        expression = _carbon(gas.analysis) * coefficients.density(s, "CO2", gas.at_c) / 100
        factor = _factor(s, "CO2", expression, "1.3")
        co2 = _emission(s, "CO2", volume * factor * coefficients.oxidation(s), clause("1.1"))
        return BasisResult("combustion", "газ, по составу", volume, unit, co2, None)
    if gas.heat_mj_m3 is None:
        s.warn("Состав и теплота сгорания газа не заданы: приняты табличные значения, отнесённые к 20 °C.")
        burnt = rebased(s, volume, THOUSAND_M3, gas.at_c, "20")
        heat = coefficients.heating_value(s, gas.kind)
    else:
        burnt, heat_at_c = volume, gas.heat_at_c or gas.at_c
        heat = s.step("NCV", gas.heat_mj_m3, "МДж/м³", f"Низшая теплота сгорания при {heat_at_c} °C", GIVEN)
        heat = rebased(s, heat, "МДж/м³", heat_at_c, gas.at_c, per_volume=True)
    co2 = _by_energy(s, burnt, heat, gas.kind)
    return BasisResult("combustion", _fuel_name(gas.kind), volume, unit, co2, None)


def _burnt_mass(s: Sheet, fuel: BurntMass) -> BasisResult:
    s.section("Сжигание жидкого топлива")
    if fuel.assumption:
        s.warn(fuel.assumption)
    tonnes = s.step("FC", fuel.tonnes, "т", "Сожжено топлива", GIVEN)
    heat = coefficients.heating_value(s, fuel.kind) if fuel.heat_mj_kg is None else fuel.heat_mj_kg
    co2 = _by_energy(s, tonnes, heat, fuel.kind)
    return BasisResult("combustion", _fuel_name(fuel.kind), tonnes, "т", co2, None)


def _by_energy(s: Sheet, burnt: Term, heat: Term, kind: FuelKind) -> Term:
    title = "Расход топлива в энергетическом выражении"
    energy = s.step("FC_{э}", burnt * heat / 1000, "ТДж", title, clause("1.2б"))
    expression = energy * coefficients.co2_per_terajoule(s, kind) * coefficients.oxidation(s)
    return _emission(s, "CO2", expression, clause("1.1"))


def _flared(s: Sheet, gas: FlaredGas) -> BasisResult:
    s.section("Сжигание в факеле")
    volume, unit = _volume(s, gas.thousand_m3, gas.at_c, "Сожжено газа")
    unburnt = coefficients.unburnt_share(s, gas.sooty) if gas.unburnt_share is None else gas.unburnt_share
    carbon = (1 - unburnt) * _carbon({key: share for key, share in gas.analysis.items() if key != CO2})
    if CO2 in gas.analysis:
        carbon = gas.analysis[CO2] + carbon
    factor = _factor(s, "CO2", carbon * coefficients.density(s, "CO2", gas.at_c) / 100, "2.2")
    co2 = _emission(s, "CO2", volume * factor, clause("2.1"))
    expression = _share(gas.analysis, CH4) * unburnt * coefficients.density(s, "CH4", gas.at_c) / 100
    ch4 = _emission(s, "CH4", volume * _factor(s, "CH4", expression, "2.4"), clause("2.1"))
    what = "газ, по составу; с сажей" if gas.sooty else "газ, по составу; без сажи"
    return BasisResult("flaring", what, volume, unit, co2, ch4)


def _vented(s: Sheet, gas: VentedGas) -> BasisResult:
    s.section("Сброс газа без сжигания")
    volume, unit = _volume(s, gas.thousand_m3, gas.at_c, "Сброшено газа")
    if gas.methane_kg_m3 is None:
        what, co2_share = "газ, по составу", _share(gas.analysis, CO2)
        expression = volume * _share(gas.analysis, CH4) * coefficients.density(s, "CH4", gas.at_c) / 100
    else:
        s.warn("Состав сброшенного газа не задан: содержание CO2 принято табличным для природного газа.")
        what, co2_share = "природный газ, по паспорту", coefficients.natural_gas_co2(s)
        given_at = gas.density_at_c or gas.at_c
        title = f"Масса метана в 1 м³ газа при {given_at} °C"
        methane = s.step("m_{CH4}", gas.methane_kg_m3, "кг/м³", title, GIVEN)
        expression = volume * rebased(s, methane, "кг/м³", given_at, gas.at_c, per_volume=True)
    ch4 = _emission(s, "CH4", expression, clause("3.1"))
    co2 = _emission(
        s, "CO2", volume * co2_share * coefficients.density(s, "CO2", gas.at_c) / 100, clause("3.1")
    )
    return BasisResult("venting", what, volume, unit, co2, ch4)


def _leaked(s: Sheet, gas: LeakedGas) -> BasisResult:
    s.section("Утечка газа")
    tonnes = s.step("FC", gas.tonnes, "т", "Утечка газа", GIVEN)
    expression = 0.01 * total(COMPONENTS[key].molar_mass * share for key, share in gas.analysis.items())
    molar_mass = s.step("μ", expression, "кг/кмоль", "Молярная масса газа", BY_COMPOSITION)

    def part(key: str) -> Term:
        mass = tonnes * COMPONENTS[key].molar_mass * _share(gas.analysis, key) / (100 * molar_mass)
        return _emission(s, COMPONENTS[key].formula, mass, BY_COMPOSITION)

    return BasisResult("leaks", "газ, по составу", tonnes, "т", part(CO2), part(CH4))


def _volume(s: Sheet, thousand_m3: Term, at_c: str, title: str) -> tuple[Term, str]:
    """The volume stays at its own temperature, since the order gives densities for each."""
    volume = s.step("FC", thousand_m3, THOUSAND_M3, f"{title}, при {at_c} °C", GIVEN)
    return volume, f"{THOUSAND_M3} при {at_c} °C"


def _carbon(shares: Shares) -> Term:
    """The sum of each component's per cent times the carbon atoms in its molecule."""
    atoms = [(COMPONENTS[key].c, share) for key, share in shares.items()]
    return total(share if count == 1 else count * share for count, share in atoms if count)


def _share(shares: Shares, key: str) -> Term:
    return shares.get(key, const(0))


def _factor(s: Sheet, gas: str, expression: Term, formula: str) -> Term:
    title = f"Коэффициент выбросов {gas} по составу газа"
    return s.step(f"EF_{{{gas}}}", expression, f"т/{THOUSAND_M3}", title, clause(formula), mark="unchecked")


def _emission(s: Sheet, gas: str, expression: Term, source: str) -> Term:
    return s.step(f"E_{{{gas}}}", expression, "т", f"Выброс {gas}", source)


def _fuel_name(kind: FuelKind) -> str:
    name = FUELS[kind]["name"]
    return name[0].lower() + name[1:]
