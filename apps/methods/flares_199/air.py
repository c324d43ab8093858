"""Humid air and the stoichiometry of burning in it: appendices Б and В."""

from typing import NamedTuple

from apps.methods.core import Sheet, Term, exp, total
from apps.methods.flares_199.gas import Molecule

# What one atom takes from the oxidiser, in valences.
_VALENCES = {"c": 4, "h": 1, "s": 4}


class Air(NamedTuple):
    """Atoms in the conventional molecule, and kg/m³."""

    o: Term
    n: Term
    h: Term
    density: Term


def humid_air(s: Sheet, temperature_c: Term, humidity_percent: Term, pressure: Term) -> Air:
    s.section("Влажный воздух")
    saturated = 4.5844 * exp(17.62 * temperature_c / (243.12 + temperature_c))
    vapour = s.step(
        "P_{п}",
        0.01 * humidity_percent * saturated,
        "мм рт. ст.",
        "Парциальное давление водяного пара",
        "прил. Б1",
        note="Номограмма i–d в тексте методики не приведена; вместо неё взята формула Магнуса.",
        mark="unchecked",
    )
    d = s.step("d", 0.622 * vapour / (pressure - vapour), "кг/кг", "Влагосодержание", "прил. Б1")
    table = "прил. Б, табл. 3"
    density = 0.4648 * (pressure - 0.3783 * vapour) / (273.2 + temperature_c)
    return Air(
        s.step("K_{o}", (0.421 + 1.607 * d) / (1 + d), "", "Число атомов кислорода в формуле воздуха", table),
        s.step("K_{n}", 1.586 / (1 + d), "", "Число атомов азота в формуле воздуха", table),
        s.step("K_{h}", 3.215 * d / (1 + d), "", "Число атомов водорода в формуле воздуха", table),
        s.step("ρ_{вв}", density, "кг/м³", "Плотность влажного воздуха", "прил. Б, (5)"),
    )


def air_demand(s: Sheet, gas: Molecule, air: Air) -> Term:
    """The molar coefficient M, which is also m³ of humid air per m³ of gas."""
    atoms = gas.atoms
    demand = total(atoms[e] if v == 1 else v * atoms[e] for e, v in _VALENCES.items() if e in atoms)
    if "o" in atoms:
        demand -= 2 * atoms["o"]
    note = "В примере 2 прил. В2 валентность серы равна 2; для горения до SO2 принята 4."
    return s.step(
        "M",
        demand / (2 * air.o - air.h),
        "м³/м³",
        "Теоретическое количество влажного воздуха",
        "прил. В, (2)",
        note=note if "s" in atoms else "",
        mark="corrected" if "s" in atoms else "",
    )


def product_volume(s: Sheet, gas: Molecule, air: Air, demand: Term) -> Term:
    whole, halved = ([gas.atoms[e] for e in elements if e in gas.atoms] for elements in ("cs", "hn"))
    expression = total([*whole, 0.5 * total([*halved, demand * (air.h + air.n)])])
    return s.step("V_{пс}", expression, "м³/м³", "Объём продуктов сгорания", "прил. В, (3)")
