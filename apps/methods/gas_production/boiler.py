"""Small boilers on gas and fuel oil: 3.6, formulas 29–33 and 44, and table 4."""

from typing import NamedTuple

from apps.methods.core import Sheet, Term, method, read_table
from apps.methods.core.greenhouse import BurntGas, BurntMass, FinishedSheet, FuelKind, GasBasis
from apps.methods.gas_production import boiler_nox
from apps.methods.gas_production.boiler_inputs import SmallBoiler
from apps.methods.gas_production.flue import (
    approximate_volume,
    liquid_equivalent,
    set_stack,
)
from apps.methods.gas_production.guide import (
    GUIDE,
    SAMPLE_GAS,
    UNITS,
    formula,
    hydrogen_sulphide,
    mean_hourly,
)
from apps.methods.shared.conditions import ZERO_C
from apps.methods.shared.gas import density, flue_gas, heating_value, molar_mass
from apps.methods.shared.materials import GasAnalysis

TABLE = f"{GUIDE}, табл. 4"
CO_RULE = f"{GUIDE}, п. 3.6.2"
_TABLE_4 = {row["furnace"]: row for row in read_table(__file__, "table4.csv")}


class Fuel(NamedTuple):
    """Amounts are in kg, or in m³ at 0 °C."""

    rated: Term  # a second
    highest: Term  # a second
    thousands: Term  # in the period
    highest_load: Term  # shares of the rated load
    mean_load: Term
    heat: Term
    dry: Term
    wet: Term


def _fuel_burnt(sheet: FinishedSheet) -> list[GasBasis]:
    fuel = sheet.choice("fuel")
    if fuel == "gas":
        return [BurntGas(sheet.number("gas_thousand_m3_year"), sheet.choice("volume_at_c"), sheet.analysis())]
    kind: FuelKind = "fuel_oil" if fuel == "fuel_oil" else "heating_oil"
    return [BurntMass(sheet.number("liquid_t_year"), kind, sheet.number("liquid_heat_mj_kg"))]


@method(
    "small-boiler",
    title="Котёл малой мощности на газе или мазуте",
    document=GUIDE,
    summary="Котлы промысловых котельных; оксиды азота по размерам топки и режиму горения.",
    keywords="котёл котел котельная топка мазут печное топливо теплогенератор водогрейный паровой",
    burns_fuel=True,
    greenhouse=_fuel_burnt,
    example={
        "gas": SAMPLE_GAS,
        "volume_at_c": "20",
        "rated_gas_m3_h": 780,
        "highest_gas_m3_h": 700,
        "gas_thousand_m3_year": 2600,
        "hours_year": 5400,
        "furnace_depth_m": 3,
        "furnace_width_m": 2.8,
        "air_temperature_c": 30,
        "excess_air": 1.1,
        "flue_temperature_c": 160,
    },
)
def small_boiler(given: SmallBoiler, s: Sheet) -> None:
    s.section("Топливо и диоксид серы")
    fuel = _liquid(s, given) if given.gas is None else _gas(s, given, given.gas)
    s.section("Оксид углерода")
    _carbon_monoxide(s, given, fuel)
    s.section("Оксиды азота")
    _nitrogen_oxides(s, given, fuel)
    set_stack(s, fuel.highest * fuel.wet, given.flue_temperature_c)


def _loads(
    s: Sheet, rated: Term, highest: Term, thousands: Term, hours: Term, unit: str
) -> tuple[Term, Term]:
    """Q/Qн of (44), at the highest and at the mean flow."""
    mean = mean_hourly(s, "B_{ср}", thousands, hours, highest, unit)
    if highest > 1.1 * rated.value:
        s.warn(f"Наибольший расход топлива более чем на 10 % выше номинального: см. {formula(44)}.")
    note = "Отношение тепловых нагрузок принято равным отношению расходов топлива."
    return (
        s.step("q", highest / rated, "", "Наибольшая нагрузка в долях номинальной", formula(44), note=note),
        s.step("q_{ср}", mean / rated, "", "Средняя нагрузка в долях номинальной", formula(44)),
    )


def _gas(s: Sheet, given: SmallBoiler, gas: GasAnalysis) -> Fuel:
    def normal(volume: Term) -> Term:
        return volume if given.volume_at_c == "0" else volume * ZERO_C / (ZERO_C + int(given.volume_at_c))

    flows = given.rated_gas_m3_h, given.highest_gas_m3_h, given.gas_thousand_m3_year
    heat = heating_value(s, gas, "0")
    rated = s.step("B_{ном}", normal(flows[0]) / 3600, "м³/с", "Номинальный расход газа при 0 °C", UNITS)
    highest = s.step("B", normal(flows[1]) / 3600, "м³/с", "Наибольший расход газа при 0 °C", UNITS)
    thousands = s.step("B_{год}", normal(flows[2]), "тыс. м³", "Расход газа за период при 0 °C", UNITS)
    loads = _loads(s, *flows, given.hours_year, "м³/ч")
    flue = flue_gas(s, gas, given.excess_air)
    if any(part.s for part, _ in gas.components()):
        mu = molar_mass(s, gas)
        rho, sulphide = density(s, gas, "0", mu), hydrogen_sulphide(s, gas, mu)
        assert sulphide is not None
        share = 0.0188 * sulphide
        s.emit("0330", share * highest * rho * 1000, share * thousands * rho, formula(30))
    return Fuel(rated, highest, thousands, *loads, heat, flue.dry, flue.wet)


def _liquid(s: Sheet, given: SmallBoiler) -> Fuel:
    flows = given.rated_liquid_kg_h, given.highest_liquid_kg_h, given.liquid_t_year
    rated = s.step("B_{ном}", flows[0] / 3600, "кг/с", "Номинальный расход топлива", UNITS)
    highest = s.step("B", flows[1] / 3600, "кг/с", "Наибольший расход топлива", UNITS)
    loads = _loads(s, *flows, given.hours_year, "кг/ч")
    wet = approximate_volume(s, "V_{г}", given.excess_air, liquid_equivalent(s, given.liquid_heat_mj_kg))
    if given.dry_flue_m3_kg is None:
        s.warn(
            f"Объём сухих дымовых газов не задан: в {formula(32)} взят приближённый объём влажных по (20)."
        )
    share = 0.02 * given.sulphur_percent
    if given.fuel == "fuel_oil":
        title, note = "Доля оксидов серы, связываемых золой", "Напечатано «0,∞»; принято 0,02."
        share *= 1 - s.lookup(
            "η′", 0.02, "", title, f"{GUIDE}, п. 3.6.1", "мазут", note=note, mark="corrected"
        )
    else:
        s.warn(f"Для печного топлива оксиды азота рассчитаны по формуле для мазута, {formula(36)}.")
    s.emit("0330", share * highest * 1000, share * given.liquid_t_year, formula(29))
    s.warn(f"{GUIDE}, п. 3.6, не даёт выбросов золы, сажи и бенз(а)пирена: учтите их отдельно.")
    dry = wet if given.dry_flue_m3_kg is None else given.dry_flue_m3_kg
    return Fuel(rated, highest, given.liquid_t_year, *loads, given.liquid_heat_mj_kg, dry, wet)


def _carbon_monoxide(s: Sheet, given: SmallBoiler, fuel: Fuel) -> None:
    row = _TABLE_4["household_gas" if given.household else given.fuel]
    title = "Оксид углерода на единицу теплоты"
    k = s.lookup("K_{CO}", float(row["k_co_kg_gj"]), "кг/ГДж", title, TABLE, row["name"])
    if given.excess_air_measured and (correction := _measured_air(s, given, row)) is not None:
        k *= correction
    s.emit(
        "0337",
        0.001 * (fuel.highest * 1000) * fuel.heat * k,
        0.001 * fuel.thousands * fuel.heat * k,
        formula(31),
        note="Напечатано «0,00180»; прочитано как 0,001·B·Q с расходом топлива в г/с или л/с.",
        mark="corrected",
    )


def _measured_air(s: Sheet, given: SmallBoiler, row: dict[str, str]) -> Term | None:
    alpha = given.excess_air
    if given.standard_excess_air is not None:
        least = most = given.standard_excess_air
    elif row["least_alpha"]:
        title = "Нормативный избыток воздуха"
        least = s.lookup("α_{н}", float(row["least_alpha"]), "", f"{title}, от", TABLE, row["name"])
        most = s.lookup("α′_{н}", float(row["most_alpha"]), "", f"{title}, до", TABLE, row["name"])
    else:
        s.warn(
            f"В {TABLE} нет нормативного избытка воздуха для этой топки: поправка к выбросу CO не введена."
        )
        return None
    title = "Поправка на измеренный избыток воздуха"
    if alpha > most:
        s.warn(
            f"Выброс CO принят равным нулю по {CO_RULE}: избыток воздуха {alpha} выше нормативного {most}. "
            "Это правило руководства, а не результат измерения CO."
        )
        return s.step("k_{α}", 0, "", title, CO_RULE)
    return s.step("k_{α}", least / alpha, "", title, CO_RULE) if alpha < least else None


def _nitrogen_oxides(s: Sheet, given: SmallBoiler, fuel: Fuel) -> None:
    if cause := boiler_nox.outside_formulas(given):
        s.omit_nox(cause)
        return
    title = "Теплота топлива при номинальной нагрузке"
    rated_mw = s.step("Q_{т}", fuel.heat * fuel.rated, "МВт", title, formula(37))
    from_air, from_fuel = boiler_nox.from_air(s, given, rated_mw), boiler_nox.from_fuel(s, given)

    def concentration(load: Term, tag: str, at: str) -> Term:
        value = from_air * s.step(f"K_{{N{tag}}}", load**1.25, "", f"Поправка на нагрузку: {at}", formula(44))
        value = value if from_fuel is None else value + from_fuel
        return s.step(f"C_{{NOx{tag}}}", value, "г/м³", f"Концентрация оксидов азота: {at}", formula(33))

    highest = concentration(fuel.highest_load, "", "наибольшая нагрузка")
    mean = concentration(fuel.mean_load, ",ср", "средняя нагрузка")
    s.emit_nox(
        s.step("M_{NOx}", fuel.highest * fuel.dry * highest, "г/с", "Оксиды азота", formula(32)),
        s.step(
            "G_{NOx}", fuel.thousands * fuel.dry * mean * 1e-3, "т", "Оксиды азота за период", formula(32)
        ),
    )
