"""What follows from a gas analysis: density, mass shares, air demand and flue gas."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from apps.methods.core import Sheet, Term, const, total
from apps.methods.core.substances import short_name
from apps.methods.shared.conditions import rebased
from apps.methods.shared.materials import GasAnalysis, MassShare

BY_COMPOSITION = "по составу газа"
MOLAR_VOLUME = {"0": 22.414, "20": 24.055}  # m³/kmol of an ideal gas at 101.325 kPa


def molar_mass(s: Sheet, gas: GasAnalysis) -> Term:
    expression = 0.01 * total(part.molar_mass * share for part, share in gas.components())
    return s.step("μ", expression, "кг/кмоль", "Молярная масса газа", BY_COMPOSITION)


def density(s: Sheet, gas: GasAnalysis, basis: str, mu: Term | None = None) -> Term:
    """kg/m³ at `basis` °C: the analysis's own figure, or the ideal gas's."""
    if gas.density_kg_m3 is not None and gas.volume_at_c is not None:
        _check_density(s, gas, gas.density_kg_m3, gas.volume_at_c)
        return rebased(s, gas.density_kg_m3, "кг/м³", gas.volume_at_c, basis, per_volume=True)
    mu = molar_mass(s, gas) if mu is None else mu
    return s.step("ρ", mu / MOLAR_VOLUME[basis], "кг/м³", f"Плотность газа при {basis} °C", BY_COMPOSITION)


def _check_density(s: Sheet, gas: GasAnalysis, typed: Term, basis: str) -> None:
    """A passport also lists the density relative to air, which is a sixth lower and easily typed instead."""
    ideal = 0.01 * total(part.molar_mass * share for part, share in gas.components()) / MOLAR_VOLUME[basis]
    if abs(typed.value / ideal.value - 1) > 0.05:
        s.warn(
            f"Плотность по паспорту ({typed} кг/м³ при {basis} °C) расходится с плотностью по составу "
            f"({ideal} кг/м³) больше чем на 5 %. Принята паспортная: проверьте, не относительная ли она "
            "и при какой температуре дана."
        )


def heating_value(s: Sheet, gas: GasAnalysis, basis: str, path: str = "gas") -> Term:
    """MJ/m³ at `basis` °C. `path` is the method's field that holds the analysis."""
    if gas.heat_mj_m3 is None or gas.volume_at_c is None:
        s.refuse("для этой методики в составе газа нужна низшая теплота сгорания", f"{path}.heat_mj_m3")
    return rebased(s, gas.heat_mj_m3, "МДж/м³", gas.volume_at_c, basis, per_volume=True)


def mass_percents(s: Sheet, gas: GasAnalysis, mu: Term) -> dict[str, Term]:
    """Per cent by mass of each pollutant, by code. Inert gases are the rest."""
    by_code = defaultdict(list)
    for part, share in gas.components():
        if part.code:
            by_code[part.code].append(part.molar_mass * share)
    percents = {}
    for code, masses in by_code.items():
        index, name = short_name(code)
        percents[code] = s.step(
            f"c_{{{index}}}", total(masses) / mu, "%", f"Массовая доля: {name}", BY_COMPOSITION
        )
    return percents


def listed_percents(shares: Iterable[MassShare]) -> list[tuple[str, Term]]:
    return [(row.code, row.mass_percent) for row in shares]


def emit_mixture(
    s: Sheet, percents: Iterable[tuple[str, Term]], g_s: Term, t_year: Term | None, clause: str
) -> None:
    """Emits a mixture as its components."""
    for code, percent in percents:
        s.emit(code, g_s * percent / 100, None if t_year is None else t_year * percent / 100, clause)


class FlueGas(NamedTuple):
    """m³ per m³ of fuel, both at the same conditions."""

    air: Term  # stoichiometric
    dry: Term
    wet: Term


def flue_gas(s: Sheet, gas: GasAnalysis, excess_air: Term) -> FlueGas:
    """Formulas 18 and 19 of Р 51-141-89, written by atoms so that they cover every component."""
    parts = gas.components()
    volume, whole = "Р 51-141-89, (18)", "м³/м³"

    def weighted(weights: Iterable[tuple[float, Term]]) -> Term:
        return total(share if weight == 1 else const(weight) * share for weight, share in weights if weight)

    demand = weighted((p.c + p.h / 4 + p.s - p.o / 2, share) for p, share in parts)
    if demand <= 0:
        s.refuse("газ такого состава не горит: в нём нет горючих компонентов или избыток кислорода")
    air = s.step("V^{0}", 0.0476 * demand, whole, "Теоретический объём воздуха", "Р 51-141-89, (19)")
    water = s.step("V_{H2O}", 0.01 * weighted((p.h / 2, x) for p, x in parts), whole, "Водяные пары", volume)
    oxides = s.step(
        "V_{RO2}", 0.01 * weighted((p.c + p.s, x) for p, x in parts), whole, "Трёхатомные газы", volume
    )
    inert = weighted((1 if p.inert_mass else p.n / 2, x) for p, x in parts)
    nitrogen = s.step("V_{N2}", 0.79 * excess_air * air + 0.01 * inert, whole, "Азот", volume)
    oxygen = s.step("V_{O2}", 0.21 * (excess_air - 1) * air, whole, "Избыточный кислород", volume)
    dry = s.step("V_{сг}", oxides + nitrogen + oxygen, whole, "Объём сухих дымовых газов", volume)
    return FlueGas(air, dry, s.step("V_{г}", dry + water, whole, "Объём влажных дымовых газов", volume))
