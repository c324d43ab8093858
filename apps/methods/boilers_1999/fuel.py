"""The fuel of one boiler, and the flue gas it gives."""

from typing import NamedTuple

from apps.methods.boilers_1999.coefficients import UNITS, VOLUME, look_up
from apps.methods.core import Inputs, Sheet, Term, choice, hours, material, number
from apps.methods.shared import gas as analysis
from apps.methods.shared.conditions import ZERO_C, volume_basis
from apps.methods.shared.materials import GasAnalysis

GAS = {"fuel": "gas"}
OIL = {"fuel": "fuel_oil"}
PASSPORT = {"gas_from": "passport"}
STANDARD_ALPHA = 1.4
BALANCE = "материальный баланс горения"


class FuelInputs(Inputs):
    fuel: str = choice("Топливо", {"gas": "природный газ", "fuel_oil": "мазут"}, group="Топливо")
    gas_m3_h: Term = number(
        "Наибольший часовой расход газа", "B_{ч}", "м³/ч", gt=0, le=5000, when=GAS, quarter="state"
    )
    gas_thousand_m3_year: Term = number(
        "Расход газа за год", "B_{год}", "тыс. м³", ge=0, le=44_000, when=GAS, quarter="sum"
    )
    volume_at_c: str = volume_basis(
        when=GAS, help="Счётчики и паспорта газа обычно дают 20 °C. То же относится к теплоте и плотности."
    )
    oil_kg_h: Term = number(
        "Наибольший часовой расход мазута", "B_{ч}", "кг/ч", gt=0, le=4000, when=OIL, quarter="state"
    )
    oil_t_year: Term = number(
        "Расход мазута за год", "B_{год}", "т", ge=0, le=35_000, when=OIL, quarter="sum"
    )
    hours_year: Term = hours("Время работы котла за год")
    gas_from: str = choice(
        "Свойства газа заданы",
        {"passport": "по паспорту газа", "analysis": "по компонентному составу"},
        default="passport",
        when=GAS,
    )
    gas: GasAnalysis = material(
        "Состав газа", when={"gas_from": "analysis"}, help="В составе нужна и низшая теплота сгорания."
    )
    heat_mj_m3: Term = number(
        "Низшая теплота сгорания газа", "Q_{н}", "МДж/м³", ge=15, le=120, when=PASSPORT, quarter="state"
    )
    heat_mj_kg: Term = number(
        "Низшая теплота сгорания мазута", "Q_{н}", "МДж/кг", ge=30, le=46, when=OIL, quarter="state"
    )
    hydrogen_mass_percent: Term | None = number(
        "Содержание водорода в мазуте",
        "H^{r}",
        "%",
        ge=5,
        le=16,
        optional=True,
        when=OIL,
        help="По массе. Без него расход дымовых газов считается без водяных паров, что идёт в запас.",
    )
    q4_percent: Term | None = number(
        "Потери тепла от механического недожога",
        "q_{4}",
        "%",
        ge=0,
        le=10,
        optional=True,
        when=OIL,
        help="По режимной карте. Если не заданы, принимается 0,1 %.",
    )


class Fuel(NamedTuple):
    """Amounts are m³ of gas at the user's reference temperature, or kg of oil."""

    unit: str
    rate: Term  # per second
    year: Term  # thousands per year
    burnt_rate: Term  # less the unburnt share q4
    burnt_year: Term
    heat: Term
    q4: Term
    power: Term  # MW


def read_fuel(given: FuelInputs, s: Sheet) -> Fuel:
    s.section("Расход топлива")
    if given.fuel == "gas":
        unit, hourly, year, heat = "м³", given.gas_m3_h, given.gas_thousand_m3_year, given.heat_mj_m3
        if given.gas_from == "analysis":
            heat = analysis.heating_value(s, given.gas, given.volume_at_c)
    else:
        unit, hourly, year, heat = "кг", given.oil_kg_h, given.oil_t_year, given.heat_mj_kg
    _check_year(s, hourly, year, given.hours_year)
    rate = s.step("B", hourly / 3600, f"{unit}/с", "Наибольший расход топлива", UNITS)
    q4 = given.q4_percent
    if q4 is None:
        q4 = look_up(s, "q4", given.fuel, "q_{4}", "Потери тепла от механического недожога", VOLUME, "%")
    burnt_rate, burnt_year = rate, year
    if q4 > 0:
        title = "Расчётный расход топлива"
        burnt_rate = s.step("B_{р}", rate * (1 - q4 / 100), f"{unit}/с", title, VOLUME)
        burnt_year = s.step("B_{р.год}", year * (1 - q4 / 100), "т", f"{title} за период", VOLUME)
    power = s.step("Q_{т}", burnt_rate * heat, "МВт", "Тепловая мощность по введённому топливу", VOLUME)
    # The limit is on output; at an efficiency of 83 % or more, 25 MW takes no more than 30 MW of fuel.
    scope = f"мощность по топливу {power} МВт, а методика 1999 г. охватывает котлы до 25 МВт и 30 т пара/ч"
    if power > 30:
        s.refuse(f"{scope}; расход задаётся на один котёл", hourly)
    if power > 25:
        s.warn(f"Проверьте область применения: {scope}.")
    return Fuel(unit, rate, year, burnt_rate, burnt_year, heat, q4, power)


def _check_year(s: Sheet, hourly: Term, year: Term, hours_year: Term) -> None:
    most = hourly * hours_year / 1000
    cause = f"расход за период ({year}) больше, чем даёт наибольший часовой расход за время работы ({most})"
    if year > 10 * most:
        s.refuse(f"{cause}; он задаётся в тысячах м³ или в тоннах", year)
    if year > 1.02 * most:
        s.warn(f"Проверьте топливо и время работы: {cause}.")


def flue_volumes(given: FuelInputs, s: Sheet, fuel: Fuel, alpha: Term) -> tuple[Term, Term]:
    """Normal m³ per unit of fuel: the dry gas at α = 1.4, and the wet gas at `alpha`."""
    s.section("Объём дымовых газов")
    unit = f"нм³/{fuel.unit}"
    dry_title, wet_title = "Объём сухих газов при α = 1,4 и 0 °C", "Объём газов в трубе при 0 °C"
    if given.gas_from == "analysis":
        flue = analysis.flue_gas(s, given.gas, alpha)
        dry, wet = flue.dry + (STANDARD_ALPHA - alpha) * flue.air, flue.wet
        if given.volume_at_c == "20":
            dry, wet = (volume * ZERO_C / (ZERO_C + 20) for volume in (dry, wet))
        dry = s.step("V_{сг.н}", dry, unit, dry_title, VOLUME)
        return dry, s.step("V_{г.н}", wet, unit, wet_title, UNITS)
    factor = look_up(s, "dry_gas", given.fuel, "K_{V}", "Коэффициент, учитывающий вид топлива", VOLUME)
    dry = s.step("V_{сг.н}", factor * fuel.heat, unit, dry_title, VOLUME)
    if given.fuel == "gas":
        wet = (9.52 * alpha + 1) * fuel.heat / 35.82
        note = "Состав не задан, поэтому газ принят за метан: 9,52 м³ воздуха и 35,82 МДж на 1 нм³."
    elif given.hydrogen_mass_percent is None:
        wet, note = dry * alpha / STANDARD_ALPHA, "Без водяных паров: содержание водорода не задано."
    else:
        wet = dry * alpha / STANDARD_ALPHA + 0.111 * given.hydrogen_mass_percent
        note = "Каждый процент водорода даёт 0,111 нм³ водяного пара на 1 кг мазута."
    return dry, s.step("V_{г.н}", wet, unit, wet_title, BALANCE, note=note)


def set_stack(s: Sheet, fuel: Fuel, wet: Term, temperature_c: Term | None) -> None:
    if temperature_c is not None:
        expression = fuel.burnt_rate * wet * (ZERO_C + temperature_c) / ZERO_C
        flow = s.step("V_{1}", expression, "м³/с", "Расход дымовых газов в устье трубы", BALANCE)
        s.set_outlet(flow_m3_s=flow, temperature_c=temperature_c)


def by_concentration(fuel: Fuel, dry: Term, highest: Term, mean: Term) -> tuple[Term, Term]:
    """g/s and tonnes from mg per normal m³ of dry gas at α = 1.4."""
    return highest * dry * fuel.burnt_rate * 1e-3, mean * dry * fuel.burnt_year * 1e-6
