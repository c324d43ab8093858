"""The tables of order № 371 of 27.05.2022.

They, and the numbers of its formulas, were read in a public calculator that cites the order
(github.com/snikitenkov2216b/my-project, commit 4283836) and not in the official text. So every value that
comes from here is marked as unchecked. fuels.csv holds the rows of table 1.1 that some method can burn.
"""

from apps.methods.core import Sheet, Term, read_table
from apps.methods.core.greenhouse import FuelKind

ORDER = "приказ № 371"
DOCUMENT = "Приказ Минприроды России от 27.05.2022 № 371"
FUELS = {row["kind"]: row for row in read_table(__file__, "fuels.csv")}
# Table 1.2, in kg/m³ at 101.325 kPa, by the reference temperature.
DENSITIES = {"CO2": {"0": 1.9768, "20": 1.8393}, "CH4": {"0": 0.7170, "20": 0.6680}}
SMOKELESS_UNBURNT, SOOTY_UNBURNT = 0.0006, 0.035  # table 2.2
NATURAL_GAS_CO2_PERCENT = 0.04  # table 3.1


def clause(number: str) -> str:
    return f"{ORDER}, ({number})"


def _tabulated(s: Sheet, symbol: str, value: float, unit: str, title: str, table: str, row: str) -> Term:
    return s.lookup(symbol, value, unit, title, f"{ORDER}, табл. {table}", row, mark="unchecked")


def density(s: Sheet, gas: str, at_c: str) -> Term:
    value = DENSITIES[gas][at_c]
    return _tabulated(s, f"ρ_{{{gas}}}", value, "кг/м³", f"Плотность {gas}", "1.2", f"{at_c} °C")


def heating_value(s: Sheet, kind: FuelKind) -> Term:
    fuel = FUELS[kind]
    value, unit = float(fuel["gj_per_unit"]), f"ГДж/{fuel['unit']}"
    return _tabulated(s, "NCV", value, unit, "Низшая теплота сгорания", "1.1", fuel["name"])


def co2_per_terajoule(s: Sheet, kind: FuelKind) -> Term:
    value, name = float(FUELS[kind]["t_co2_per_tj"]), FUELS[kind]["name"]
    return _tabulated(s, "EF_{CO2}", value, "т/ТДж", "Коэффициент выбросов CO2", "1.1", name)


def oxidation(s: Sheet) -> Term:
    title = "Коэффициент окисления газообразного и жидкого топлива"
    return s.step("OF", 1, "", title, ORDER, note="Значение принято по памяти.", mark="unchecked")


def unburnt_share(s: Sheet, sooty: bool) -> Term:
    value, row = (SOOTY_UNBURNT, "сжигание с сажей") if sooty else (SMOKELESS_UNBURNT, "бессажевое сжигание")
    return _tabulated(s, "CF", value, "", "Коэффициент недожога", "2.2", row)


def natural_gas_co2(s: Sheet) -> Term:
    title = "Содержание CO2 в газе, состав которого не задан"
    return _tabulated(s, "x_{CO2}", NATURAL_GAS_CO2_PERCENT, "% об.", title, "3.1", "природный газ")
